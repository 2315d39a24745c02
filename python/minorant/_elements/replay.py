"""Takes the steps of a trace for other elements than its example, and finds those for which it holds."""

import operator
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from typing import Any

import numpy as np

from .._graph import EXACT_INTEGERS
from .._trace.arguments import Demand, Step, can_be_parameter, mark_of
from .inputs import Array, Mask

_COMPARED_BY_MARK = (float, int, complex, str, bytes, Decimal, Fraction, np.generic)


def _is_same(value: Any, example: Any) -> bool:
    if type(value) is not type(example):
        return False
    return value is example or (isinstance(value, _COMPARED_BY_MARK) and mark_of(value) == mark_of(example))


def _meets_demand(step: Step, value: Any) -> bool:
    if step.demand is Demand.SAME_VALUE:
        return _is_same(value, step.example)
    return type(value) is type(step.example) and (step.demand is Demand.EXCEPTION or can_be_parameter(value))


def _meet_demand(step: Step, values: Array) -> Mask:
    kind, example = values.dtype.kind, step.example
    found: Mask
    if kind not in "biufU":
        found = np.fromiter((_meets_demand(step, value) for value in values), bool, len(values))
    elif step.demand is Demand.NUMBER:
        found = np.isfinite(values) if kind == "f" else np.abs(values.astype(np.float64)) < EXACT_INTEGERS
    elif kind != "f":
        found = values == example
    elif np.isnan(example):
        found = np.isnan(values)
    else:
        found = (values == example) & (np.signbit(values) == np.signbit(example))
    return found


def _all_at_once(step: Step, known: Mapping[Step, Array]) -> Array | None:
    """None unless NumPy computes for arrays what the function does for numbers."""
    function, example = step.function, step.example
    if function is float and type(example) is float:
        return known[step.operands[0]].astype(np.float64)
    is_operator = getattr(function, "__module__", None) == "_operator"
    if not (is_operator or type(function) is np.ufunc or function is np.clip):
        return None
    # Python's integers do not wrap around. Its floats raise an exception where NumPy's are not finite.
    types = [type(own.example) for own in step.operands if type(own) is Step]
    is_by_numpy = not is_operator or any(issubclass(kind, np.generic) for kind in types)
    is_finite = step.demand is Demand.NUMBER or type(example) is bool
    if int in types or step.demand is Demand.EXCEPTION or not (is_by_numpy or is_finite):
        return None
    # For some exponents NumPy takes a shortcut that rounds otherwise: `**` does for an array, and `power`
    # for a lone exponent.
    if function is operator.pow and isinstance(example, np.floating | float):
        function = np.float_power
    elif function is np.power and type(step.operands[-1]) is Step:
        return None
    # An array of integers wraps around in silence, where one of them raises an exception.
    if step.may_raise and isinstance(example, np.integer):
        return None
    assert function is not None
    try:
        values: Array = function(*(known[own] if type(own) is Step else own for own in step.operands))
    except (ArithmeticError, TypeError, ValueError):
        return None
    return values if values.dtype == np.dtype(type(example)) else None


def _one_by_one(step: Step, known: Mapping[Step, Array], count: int) -> Array:
    def numbers(operand: Any) -> Iterable[Any]:
        if type(operand) is not Step:
            return repeat(operand)
        return known[operand] if isinstance(operand.example, np.generic) else known[operand].tolist()

    def outcome(*operands: Any) -> Any:
        try:
            return function(*operands)
        except (ArithmeticError, TypeError, ValueError) as error:
            return error.with_traceback(None)

    function = step.function
    assert function is not None
    outcomes = list(map(outcome, *map(numbers, step.operands)))
    kind = type(step.example)
    is_uniform = kind in (float, np.float64) and set(map(type, outcomes)) == {kind}
    return np.fromiter(outcomes, np.float64 if is_uniform else object, count)


def replay(
    steps: Iterable[Step], arguments: Mapping[Step, Array], count: int
) -> tuple[Array, dict[Step, Array]]:
    """The rows for which the trace holds, and for those the value of each step that may be a parameter."""
    rows, known = np.arange(count), dict[Step, Array]()
    for step in steps:
        with np.errstate(all="raise" if step.may_raise else "ignore"):
            if step.function is None:
                values = arguments[step] if len(rows) == count else arguments[step][rows]
            elif (computed := _all_at_once(step, known)) is not None:
                values = computed
            else:
                values = _one_by_one(step, known, len(rows))
        holds = _meet_demand(step, values)
        if not holds.all():
            rows, values = rows[holds], values[holds]
            known = {earlier: column[holds] for earlier, column in known.items()}
        if len(rows) == 0:
            break
        if step.demand is Demand.NUMBER:
            known[step] = values.astype(type(step.example), copy=False)
    return rows, known
