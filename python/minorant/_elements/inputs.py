"""The ends and the arguments of all elements, broadcast chunk by chunk."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import EXACT_INTEGERS

Array = NDArray[Any]
Mask = NDArray[np.bool_]


def _is_array(value: Any) -> bool:
    """A `poly1d` converts to an array too, but is meant as a function."""
    return isinstance(value, list | tuple | range) or (hasattr(value, "__array__") and not callable(value))


def _as_array(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value)
        # NumPy would turn the numbers of a mixed list into text, and round large integers beside floats.
        is_converted = isinstance(value, list | tuple) and (
            array.dtype.kind in "US" or (array.dtype.kind == "f" and _has_rounded_integer(value, array))
        )
        return np.asarray(value, dtype=object) if is_converted else array
    except ValueError as error:
        raise ValueError(f"{name} is no array: {error}") from None


def _has_rounded_integer(value: Any, array: Array) -> bool:
    is_large = np.abs(array) >= EXACT_INTEGERS
    return bool(is_large.any()) and int in map(type, np.asarray(value, dtype=object)[is_large])


def _widened(values: Array) -> Array:
    """Beside a `float32`, NumPy would round x to that too."""
    return values.astype(np.float64) if values.dtype.kind == "f" and values.itemsize < 8 else values


def item(values: Array, place: int) -> Any:
    """As the function is given it."""
    return values.item(place) if values.dtype.kind in "US" else values[place]


def are_floats(values: Array) -> Mask:
    """Where a `float64` holds the very number, be it infinite or NaN."""
    if values.dtype.kind in "iu":
        return (values >= -EXACT_INTEGERS) & (values <= EXACT_INTEGERS)
    if values.dtype.kind == "f":
        with np.errstate(all="ignore"):
            is_kept: Mask = (values.astype(np.float64) == values) | np.isnan(values)
        return is_kept
    if values.dtype.kind == "O":
        return np.fromiter(map(is_float, values), bool, len(values))
    return np.full(len(values), values.dtype.kind == "b")


def is_float(value: Any) -> bool:
    if isinstance(value, int | np.integer):
        return abs(int(value)) <= EXACT_INTEGERS
    return isinstance(value, float)


class Input:
    """An end, an argument or a parameter."""

    def __init__(self, name: str, given: Any) -> None:
        self.name, self.shape = name, tuple[int, ...]()
        self.mask: Mask | None = None
        # It has an array if it varies from element to element, and else this one value.
        self.array: Array | None = None
        self.value = given
        if _is_array(given):
            array = _as_array(name, given)
            self.shape, self.mask = array.shape, _mask_of(given, array.shape)
            if array.ndim == 0:
                self.value = item(_widened(array.reshape(1)), 0)
            else:
                # The native side cannot read one that lies askew in memory.
                self.array = array if array.flags.aligned else array.copy()


def _mask_of(value: Any, shape: tuple[int, ...]) -> Mask | None:
    """NumPy drops the masks of the arrays in a list."""
    if "numpy.ma" not in sys.modules:
        return None
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.getmaskarray(value)
    holders = (list, tuple, np.ma.MaskedArray)
    if not isinstance(value, list | tuple) or not any(
        issubclass(kind, holders) for kind in set(map(type, value))
    ):
        return None
    mask = np.zeros(shape, bool)
    for place, part in enumerate(value):
        if (own := _mask_of(part, shape[1:])) is not None:
            mask[place] = own
    return mask if mask.any() else None


def check_labels(given: Iterable[Any]) -> None:
    """pandas would match elements by their labels, and NumPy by their places."""
    pandas = sys.modules.get("pandas")
    tables = [own for own in given if pandas and isinstance(own, pandas.Series | pandas.DataFrame)]
    for table in tables[1:]:
        if table.ndim != tables[0].ndim or not all(map(pandas.Index.equals, table.axes, tables[0].axes)):  # type: ignore[union-attr]
            raise ValueError(
                "the pandas objects have different labels; align them, or pass `.to_numpy()` to go by place"
            )


@dataclass(frozen=True)
class Batch:
    """Some elements."""

    # In the flat result.
    places: NDArray[np.intp]
    # One for each input that varies.
    columns: dict[Input, Array]

    def __len__(self) -> int:
        return len(self.places)

    def where(self, is_kept: Mask) -> "Batch":
        return self if is_kept.all() else self.rows(np.flatnonzero(is_kept))

    def rows(self, rows: Array | slice) -> "Batch":
        return Batch(self.places[rows], {own: column[rows] for own, column in self.columns.items()})

    def values(self, inputs: Iterable[Input], row: int) -> tuple[Any, ...]:
        return tuple(own.value if own.array is None else item(self.columns[own], row) for own in inputs)


class Elements:
    def __init__(self, inputs: Sequence[Input]) -> None:
        self._inputs = inputs
        try:
            self.shape = np.broadcast_shapes(*(own.shape for own in inputs))
        except ValueError:
            shapes = ", ".join(f"{own.name} has {own.shape}" for own in inputs if own.shape)
            raise ValueError(f"the shapes do not broadcast: {shapes}") from None
        self.size = math.prod(self.shape)

    def _part(self, array: Array, index: slice | Array) -> Array:
        spread = np.broadcast_to(array, self.shape)
        is_flat = spread.ndim == 1 or spread.flags.c_contiguous
        return spread.reshape(-1)[index] if is_flat else spread.flat[index]

    def _batch(self, places: Array, index: slice | Array) -> Batch:
        varying = ((own, own.array) for own in self._inputs if own.array is not None)
        return Batch(places, {own: _widened(self._part(array, index)) for own, array in varying})

    def between(self, start: int, stop: int) -> Batch:
        return self._batch(np.arange(start, stop), slice(start, stop))

    def at(self, places: Array) -> Batch:
        return self._batch(places, places)

    def are_masked(self, batch: Batch) -> Mask:
        found = np.zeros(len(batch), bool)
        for own in self._inputs:
            if own.mask is not None:
                found |= self._part(own.mask, batch.places)
        return found
