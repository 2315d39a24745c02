"""The interval of each element."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .._problem import float_ends
from .inputs import Array, Batch, Input, Mask, are_floats, is_float


def _as_float(end: Any) -> Any:
    """The float that is the very number, if one is. The functions for one problem judge any other end."""
    if isinstance(end, str) and end in ("inf", "-inf"):
        return float(end)
    try:
        return float(end) if is_float(end) or Fraction(end) == float(end) else end
    except (TypeError, ValueError, ArithmeticError):
        return end


class Intervals:
    def __init__(self, low: Any, high: Any) -> None:
        self.inputs = (Input("the lower end", low), Input("the upper end", high))
        for own in self.inputs:
            if own.array is None:
                own.value = _as_float(own.value)
            elif own.array.dtype.kind not in "biufOU":
                raise ValueError(f"{own.name} must be real, but has the type {own.array.dtype}")
        # Bounds on x, for all elements whose ends are floats.
        self.hull = (
            _extreme(self.inputs[0], np.fmin, -math.inf),
            _extreme(self.inputs[1], np.fmax, math.inf),
        )

    def are_floats(self, batch: Batch) -> Mask:
        found = np.ones(len(batch), bool)
        for own in self.inputs:
            found &= is_float(own.value) if own.array is None else are_floats(batch.columns[own])
        return found

    def floats(self, batch: Batch) -> list[float | Array]:
        """For elements whose ends are floats."""
        return [
            own.value if own.array is None else np.ascontiguousarray(batch.columns[own], np.float64)
            for own in self.inputs
        ]

    def given(self, batch: Batch, row: int) -> tuple[Any, Any]:
        low, high = (
            end.item() if isinstance(end, np.integer | np.bool_) else end
            for end in batch.values(self.inputs, row)
        )
        return low, high

    def nearest(self, batch: Batch, row: int) -> tuple[float, float]:
        low, high = self.given(batch, row)
        return float_ends((_as_float(low), _as_float(high)))


def _extreme(end: Input, pick: np.ufunc, otherwise: float) -> float:
    if end.array is None:
        found = end.value if is_float(end.value) else math.nan
    elif end.array.dtype.kind in "biuf" and end.array.size:
        found = pick.reduce(end.array, axis=None)
    else:
        found = math.nan
    return otherwise if math.isnan(found) else float(found)
