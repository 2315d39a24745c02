"""Solves one element with the functions for one problem."""

import math
from typing import Any

import numpy as np

from .. import _native, _solve
from .._problem import is_callable
from .._sampling import real_value
from .._trace.paths import Purpose
from .answers import Outcome

# The fields `x`, `fun`, `low` and `high`.
Numbers = tuple[float, float, float, float]


def _value_at(function: Any, x: float, found: Any, args: tuple[Any, ...]) -> float:
    if not is_callable(function):
        text, params, data, is_equation, *_ = found._scene
        return _native.Formula(text, params, data, is_equation).values([x])[0]
    try:
        with np.errstate(all="ignore"):
            return real_value(function(x, *args))
    except (ArithmeticError, ValueError):
        # A root may lie at the very edge of the domain.
        return math.nan


def solve(function: Any, ends: tuple[Any, Any], purpose: Purpose, options: Any) -> tuple[Numbers, Outcome]:
    if purpose is not Purpose.ROOTS:
        best = (_solve.maximize if purpose is Purpose.MAXIMUM else _solve.minimize)(function, ends, **options)
        low, high = best.enclosure or (math.nan, math.nan)
        outcome = Outcome.of_optimum(best.status, best.success, best.limit, "; ".join(best.notes))
        return (float(best.x), float(best.fun), float(low), float(high)), outcome
    found = _solve.roots(function, ends, first=True, **options)
    outcome = Outcome.of_root(
        found.status, found.success, found[0].kind if len(found) else "", "; ".join(found.notes)
    )
    if len(found) == 0:
        return (math.nan, math.nan, math.nan, math.nan), outcome
    x, (low, high) = float(found[0].x), found[0].box
    return (x, _value_at(function, x, found, options.get("args", ())), float(low), float(high)), outcome
