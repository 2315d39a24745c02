"""Turns a callable into a formula by running each of its paths, and tests that the two agree."""

import math
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any

from . import _native
from ._symbol import UNDEFINED, Context, Symbol, Term, UntraceableError

MOST_PATHS = 256

# Where a trace is compared with its callable, as shares of the interval.
PROBES = (0.0171, 0.1803, 0.4142, 0.618, 0.8284, 0.9871)

# A float may differ from the proven bounds by this many times their width, and by this share of its size.
WIDTHS_ALLOWED = 64
SHARE_ALLOWED = 1e-12


class Paths:
    """The runs of a callable, one for each way through its comparisons."""

    def __init__(self, context: Context, function: Callable[[Any], Any], ignored: float) -> None:
        """`ignored` is the infinity with which the function may mark where it has no value."""
        self.context, self.function, self.ignored = context, function, ignored
        self.count = 0
        self.error: Exception | None = None
        # The formula, and one that is 1 where the callable raises an exception and 0 elsewhere.
        self.text, self.raises = self._follow([])

    def _value(self, result: Any) -> str:
        if isinstance(result, Symbol):
            return result.text
        if not isinstance(result, Term) and getattr(result, "size", 0) == 1:
            result = result.item()
        if isinstance(result, Real) and (result == self.ignored or math.isnan(result)):
            return UNDEFINED
        if isinstance(result, tuple | list) or getattr(result, "ndim", 0) > 0:
            raise UntraceableError("it gives more than one number")
        return self.context.operand(result)

    def _follow(self, script: list[bool]) -> tuple[str, str]:
        """All paths that start with these outcomes, as one choice."""
        context = self.context
        self.count += 1
        if self.count > MOST_PATHS:
            raise UntraceableError(
                f"it has more than {MOST_PATHS} paths; write np.where, np.minimum or np.maximum"
            )
        context.script, context.decisions = script, {}
        try:
            text, raises = self._value(self.function(Symbol(context, context.variable))), "0"
        except UntraceableError:
            raise
        except Exception as error:
            self.error, text, raises = self.error or error, UNDEFINED, "1"
        if context.obstacle:
            raise UntraceableError(context.obstacle)
        tests, outcomes = list(context.decisions), list(context.decisions.values())
        for fork in reversed(range(len(script), len(tests))):
            other, other_raises = self._follow([*outcomes[:fork], False])
            text = context.shortened(f"if({tests[fork]},{text},{other})")
            if raises != other_raises:
                raises = context.shortened(f"if({tests[fork]},{raises},{other_raises})")
        return text, raises


def trace(context: Context, function: Callable[[Any], Any], ignored: float) -> Paths:
    paths = Paths(context, function, ignored)
    if paths.raises == "1":
        raise UntraceableError(f"on a symbolic x it raises {paths.error!r}")
    if Paths(context, function, ignored).text != paths.text:
        raise UntraceableError("it computes something else each time, as with noise or hidden state")
    return paths


def probes(a: float, b: float) -> list[float]:
    if math.isfinite(a) and math.isfinite(b):
        return [a * (1 - share) + b * share for share in PROBES]
    reaches = [share / (1 - share) for share in PROBES]
    if math.isfinite(a) or math.isfinite(b):
        return [a + reach if math.isfinite(a) else b - reach for reach in reaches]
    return [math.log(reach) for reach in reaches]


def _value_or_nan(function: Callable[[Any], Any], x: float) -> Any:
    """The value where a formula is not sure to have one, so that warnings and domain errors are expected."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return function(x)
        except (ArithmeticError, ValueError):
            return math.nan


def compare(formula: _native.Formula, function: Callable[[Any], Any], points: list[float]) -> None:
    """Refuses a formula that differs from the callable at one of the points."""
    for x, bounds in zip(points, formula.bounds(points), strict=True):
        is_plain = bounds is not None and math.isfinite(bounds[1] - bounds[0])
        value = function(x) if is_plain else _value_or_nan(function, x)
        if not isinstance(value, float) and hasattr(value, "item"):
            value = value.item()
        if bounds is None:
            agrees = not (isinstance(value, Real) and math.isfinite(value))
        elif is_plain:
            low, high = bounds
            margin = WIDTHS_ALLOWED * (high - low) + SHARE_ALLOWED * abs(high)
            agrees = isinstance(value, (float, int)) and low - margin <= value <= high + margin
        else:
            agrees = True
        if not agrees:
            raise UntraceableError(
                f"at x = {x} it gives {value}, unlike its trace; "
                "it may test the type of x, keep state, or compute in lower precision"
            )
