"""The calls that find an optimum or roots."""

import math
from collections.abc import Callable, Iterable
from typing import Any, Unpack

from . import _certificate, _native
from ._options import Bounds, Objective, Options
from ._problem import Problem, float_ends, is_callable
from ._results import Real, Result, Root, Roots
from ._sampling import OnTrial, ends_of, is_domain_error, sample
from ._scanning import scan
from ._trace.paths import Purpose
from ._trace.run import UntraceableError

_FOR_CALLABLES = ("executor", "jobs", "journal")
_FOR_JOURNALS = ("retry_failed", "trust_journal")
_FOR_FORMULAS = frozenset(
    {"params", "data", "args", "constraints", "certificate", *_FOR_CALLABLES, *_FOR_JOURNALS}
)

# Without a formula these cannot be honoured.
_NEED_A_FORMULA = ("constraints", "digits", "bits", "strict", "verify", "certificate")

# The methods that need nothing but values.
_BY_VALUES = ("qlt", "ge", "lt", "ge_li", "lt_li")

# A trace is compared with its callable at this many of the optimisers or the roots.
_MOST_CONFIRMED = 32

CUT_SHORT = "the time is up, and the run was cut short inside one long evaluation"


class NeedsFiniteBounds(ValueError):
    """A function that can only be sampled was given an infinite interval."""


class Forgiving:
    """The same function, with NaN where Python raises an exception for an argument outside a domain."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._error: Exception | None = None
        self._has_given_value = False

    def __call__(self, x: float, *args: Any) -> Any:
        try:
            value = self._function(x, *args)
        except (ZeroDivisionError, ValueError) as error:
            if not is_domain_error(error):
                raise
            self._error = error
            return math.nan
        self._has_given_value = True
        return value

    def raise_if_it_always_failed(self) -> None:
        if self._error and not self._has_given_value:
            raise self._error


def _needs(options: dict[str, Any]) -> str | None:
    """The first option that only a formula can honour."""
    if options.keys().isdisjoint(_NEED_A_FORMULA):
        return None
    given = (name for name in _NEED_A_FORMULA if options.get(name) not in (None, False, [], (), ""))
    return next(given, None)


def as_arguments(args: Any) -> tuple[Any, ...]:
    """As in SciPy, a lone further argument needs no tuple."""
    return () if args is None else tuple(args) if isinstance(args, Iterable) else (args,)


def _copied(options: Options) -> dict[str, Any]:
    copy: dict[str, Any] = dict(options)
    if (args := copy.get("args")) is not None:
        copy["args"] = as_arguments(args)
    return copy


def _note_on_sampling(obstacle: UntraceableError, options: dict[str, Any]) -> str:
    if need := _needs(options) or (options.get("method") == "prove" and "prove"):
        raise ValueError(f"{need} needs a traced function, but {obstacle}") from None
    return f"the function was sampled, so nothing is proven: {obstacle}"


def _proven(
    objective: Any, ends: Any, maximize: bool, options: dict[str, Any], on_trial: OnTrial | None
) -> Result:
    path = options.pop("certificate", None)
    problem = Problem(objective, ends, options, Purpose.MAXIMUM if maximize else Purpose.MINIMUM)
    fields, undefined, text = _native.optimize(
        problem.formula, ends[0], ends[1], maximize, options, on_trial, path is not None
    )
    result = Result(*fields)
    try:
        # A proof under constraints makes no map of where the formula is undefined.
        _confirm(problem, result, None if options.get("constraints") else undefined)
    except _native.CutShort:
        raise _native.CutShort(result.trials, result.x, result.fun) from None
    result.formula, result._scene = problem.shown()
    _certificate.deliver(path, text, result)
    return result


def _confirm(problem: Problem, result: Result, undefined: list[tuple[float, float]] | None) -> None:
    if result.status != "unbounded":
        problem.rule_out_infinity(undefined)
    others = [float(low) / 2 + float(high) / 2 for low, high in result.minimizers[1:_MOST_CONFIRMED]]
    problem.confirm([float(result.x), *others], undefined)
    if result.enclosure and not result.limit:
        problem.confirm_values([(float(result.x), float(result.fun))])


def _cut_short(method: str, trials: int = 0, x: Real = math.nan, fun: Real = math.nan) -> Result:
    note = CUT_SHORT + "; this is the best point so far" * (not math.isnan(x))
    return Result("budget", False, x, fun, None, (), (), False, (), method, trials, 0, None, (), (note,))


def optimize(
    objective: Any, bounds: Bounds, maximize: bool, options: dict[str, Any], on_trial: OnTrial | None = None
) -> Result:
    path = options.get("certificate")
    _certificate.check_path(path)
    try:
        return _optimum(objective, bounds, maximize, options, on_trial)
    except _native.CutShort as cut:
        result = _cut_short(options.get("method") or "prove", *cut.args)
    _certificate.deliver(path, None, result)
    return result


def _optimum(
    objective: Any, bounds: Bounds, maximize: bool, options: dict[str, Any], on_trial: OnTrial | None
) -> Result:
    a, b = ends = ends_of(bounds)
    if type(objective) is str and _FOR_FORMULAS.isdisjoint(options):
        formula = _native.Formula(objective, None, None, False)
        result = Result(*_native.optimize(formula, a, b, maximize, options, on_trial)[0])
        result.formula, result._scene = objective, (objective, None, None, False, a, b)
        return result
    if options:
        options = {name: value for name, value in options.items() if value is not None}
        for name in _FOR_JOURNALS if "journal" not in options else ():
            if options.pop(name, False):
                raise ValueError(f"{name} needs a journal")
        need, is_distributed = _needs(options), not options.keys().isdisjoint(_FOR_CALLABLES)
        if is_distributed and (need or not is_callable(objective)):
            raise ValueError(f"{need or 'a formula'} does not go with an executor, jobs or a journal")
        if is_distributed or (options.get("method") in _BY_VALUES and is_callable(objective) and not need):
            return sample(objective, bounds, maximize, options, on_trial)
    try:
        return _proven(objective, ends, maximize, dict(options), on_trial)
    except UntraceableError as obstacle:
        note = _note_on_sampling(obstacle, options)
        if not all(map(math.isfinite, float_ends(ends))):
            raise NeedsFiniteBounds(f"an infinite interval needs a traced function, but {obstacle}") from None
    function = Forgiving(objective)
    result = sample(function, bounds, maximize, options, on_trial)
    function.raise_if_it_always_failed()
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
    return optimize(function, bounds, False, _copied(options))


def maximize(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """As `minimize`, for the maximum."""
    return optimize(function, bounds, True, _copied(options))


def _proven_roots(function: Any, ends: Any, first: bool, options: dict[str, Any]) -> Roots:
    a, b = ends
    is_plain = type(function) is str and _FOR_FORMULAS.isdisjoint(options)
    problem = None if is_plain else Problem(function, ends, options, Purpose.ROOTS)
    formula = problem.formula if problem else _native.Formula(function, None, None, True)
    status, success, boxes, gaps, trials, notes = _native.roots(formula, a, b, first, options)
    found = Roots(status, success, list(map(Root._make, boxes)), gaps, trials, notes)
    if problem:
        shown = found.roots[:_MOST_CONFIRMED]
        problem.confirm([float(root.x) for root in shown])
        problem.confirm_values([(float(root.x), 0.0) for root in shown if root.kind != "possible"])
        if success:
            places = [(float(root.box[0]), float(root.box[1])) for root in found]
            problem.rule_out_hidden_roots(places, places[-1][1] if first and places else math.inf)
    found.formula, found._scene = (
        problem.shown() if problem else (function, (function, None, None, True, a, b))
    )
    return found


def roots(function: Objective, bounds: Bounds, *, first: bool = False, **options: Unpack[Options]) -> Roots:
    """Every root of `function`, or only the `first`, with a proof that there is no other.

    A string or a SymPy expression may be an equation. A callable that cannot be traced is sampled: the status
    is then "converged", there may be further roots, and a note says why.

    >>> [root.x for root in roots("x^2 = 4", (-9, 9))]
    [-2.0, 2.0]
    """
    ends = ends_of(bounds)
    try:
        return _proven_roots(function, ends, first, _copied(options))
    except _native.CutShort as cut:
        trials, *_ = cut.args or [0]
        return Roots(
            "budget", False, [], (float_ends(ends, _copied(options).get("params")),), trials, (CUT_SHORT,)
        )
    except UntraceableError as obstacle:
        note = _note_on_sampling(obstacle, dict(options))
    assert callable(function), "only a callable is traced"
    forgiving = Forgiving(function)
    found = scan(forgiving, float_ends(ends), first, _copied(options))
    forgiving.raise_if_it_always_failed()
    found.notes = (note, *found.notes)
    return found
