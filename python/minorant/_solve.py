"""The three calls."""

import math
from typing import Any, Unpack

from . import _native
from ._options import Bounds, Objective, Options
from ._problem import Problem, is_callable
from ._results import Result, Root, Roots
from ._sampling import ends_of, sample
from ._symbol import UntraceableError

_FOR_CALLABLES = ("executor", "jobs", "journal")
_FOR_FORMULAS = frozenset({"params", "data", "args", "constraints", *_FOR_CALLABLES})

# Without a formula these cannot be honoured.
_NEED_A_FORMULA = ("constraints", "digits", "bits", "strict", "verify")

# The methods that need nothing but values.
_BY_VALUES = ("qlt", "ge", "lt", "ge_li", "lt_li")

# A trace is compared with its callable at this many of the roots.
_MOST_ROOTS_CONFIRMED = 4


def _optimize(objective: Any, bounds: Bounds, maximize: bool, options: dict[str, Any]) -> Result:
    a, b = ends = ends_of(bounds)
    if type(objective) is str and _FOR_FORMULAS.isdisjoint(options):
        result = Result(
            *_native.optimize(_native.Formula(objective, None, None, False), a, b, maximize, options)
        )
        result.formula, result._scene = objective, (objective, None, None, False, a, b)
        return result
    options = {name: value for name, value in options.items() if value is not None}
    method, needs = options.get("method"), [name for name in _NEED_A_FORMULA if options.get(name)]
    is_distributed = any(name in options for name in _FOR_CALLABLES)
    if is_distributed and (needs or not is_callable(objective)):
        raise ValueError(
            f"{needs[0] if needs else 'a formula'} does not go with an executor, jobs or a journal"
        )
    if is_distributed or (method in _BY_VALUES and is_callable(objective) and not needs):
        return sample(objective, bounds, maximize, options)
    try:
        settings = dict(options)
        problem = Problem(objective, ends, settings, False, -math.inf if maximize else math.inf)
        result = Result(*_native.optimize(problem.formula, a, b, maximize, settings))
        problem.confirm([] if result.limit or math.isnan(result.fun) else [float(result.x)])
    except UntraceableError as obstacle:
        if needs or method == "prove":
            raise ValueError(
                f"{needs[0] if needs else method} needs a traced function, but {obstacle}"
            ) from None
        note = f"the function was sampled, so nothing is proven: {obstacle}"
    else:
        result.formula, result._scene = problem.shown(), problem.scene()
        return result
    result = sample(objective, bounds, maximize, options)
    result.notes = (note, *result.notes)
    return result


def minimize(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """The global minimum of `function` between the two `bounds`, which may be infinite.

    The function is a string, a SymPy expression or a callable. A callable is traced to a formula and then
    proven. If it cannot be, it is sampled: the status is then "converged", and a note says why.
    `Options` lists the keywords. Bad input raises a ValueError.

    >>> minimize(lambda x: x**4 - 3 * x**2 + x, (-math.inf, math.inf)).status
    'proven'
    """
    return _optimize(function, bounds, False, dict(options))


def maximize(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """As `minimize`, for the maximum."""
    return _optimize(function, bounds, True, dict(options))


def roots(function: Objective, bounds: Bounds, *, first: bool = False, **options: Unpack[Options]) -> Roots:
    """Every root of `function`, or only the `first`, with a proof that there is no other.

    A string or a SymPy expression may be an equation. A callable that cannot be traced raises a ValueError.

    >>> [root.x for root in roots("x^2 = 4", (-9, 9)).roots]
    [-2.0, 2.0]
    """
    a, b = ends = ends_of(bounds)
    settings: dict[str, Any] = dict(options)
    is_plain = type(function) is str and _FOR_FORMULAS.isdisjoint(options)
    try:
        problem = None if is_plain else Problem(function, ends, settings, True, math.nan)
        formula = problem.formula if problem else _native.Formula(str(function), None, None, True)
        status, success, boxes, gaps, trials, notes = _native.roots(formula, a, b, first, settings)
        found = Roots(status, success, list(map(Root._make, boxes)), gaps, trials, notes)
        if problem:
            problem.confirm([float(root.x) for root in found.roots[:_MOST_ROOTS_CONFIRMED]])
    except UntraceableError as obstacle:
        raise ValueError(f"roots needs a traced function, but {obstacle}") from None
    found.formula = problem.shown() if problem else str(function)
    found._scene = problem.scene() if problem else (str(function), None, None, True, a, b)
    return found
