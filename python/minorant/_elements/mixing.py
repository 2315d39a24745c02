"""Finds a callable that was written for whole arrays, and means something else for one element."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._audit import spread
from .inputs import Array, Batch, Elements, Input
from .interval import Intervals

# The callable is tried on this many evenly spaced elements, and on those with an extreme argument.
SPACED = 5

# It is tried at this share of an interval, where no symmetry is likely.
X_SHARE = 0.618

# It is given all elements at once only if there are no more than this.
MOST_AT_ONCE = 1 << 20

# Values that differ by less than this share of the largest differ by rounding.
ROUNDING_SHARE = 1e-6


class ClosureError(ValueError):
    """A callable gives many numbers for one element."""


def _places(elements: Elements, args: Sequence[Input]) -> Array:
    places = {place * (elements.size - 1) // (SPACED - 1) for place in range(SPACED)}
    for own in args:
        if own.array is not None and own.array.dtype.kind in "biuf" and own.array.flags.c_contiguous:
            shape = (1,) * (len(elements.shape) - own.array.ndim) + own.shape
            for extreme in (own.array.argmin(), own.array.argmax()):
                places.add(int(np.ravel_multi_index(np.unravel_index(extreme, shape), elements.shape)))
    return np.array(sorted(places))


class _Probe:
    def __init__(self, function: Callable[..., Any], args: Sequence[Input], x: float) -> None:
        self._function, self._args, self._x = function, args, x

    def one_by_one(self, batch: Batch) -> Array:
        values = [self._function(self._x, *batch.values(self._args, row)) for row in range(len(batch))]
        if (count := np.size(values[0])) > 1:
            raise ClosureError(
                f"the function gives {count} numbers for one element; if it reads an array "
                "that has a value for each element, pass that in `args`"
            )
        return np.array(values, complex).reshape(len(batch))

    def at_once(self, batch: Batch) -> Array:
        given = (own.value if own.array is None else batch.columns[own].copy() for own in self._args)
        return np.asarray(self._function(self._x, *given), complex).reshape(-1)

    def is_mixing(self, elements: Elements, sample: Batch) -> bool:
        apart = self.one_by_one(sample)
        if all(own.array is None or own.array.size == 1 for own in self._args):
            return False
        try:
            together, count, rows = self.at_once(sample), len(sample), np.arange(len(sample))
        except ValueError:
            # It may combine them with an array of its own, which is as long as they are.
            if not len(sample) < elements.size <= MOST_AT_ONCE:
                return False
            together, count, rows = (
                self.at_once(elements.between(0, elements.size)),
                elements.size,
                sample.places,
            )
        if len(together) not in (1, count):
            return True
        rounding = ROUNDING_SHARE * np.abs(apart[np.isfinite(apart)]).max(initial=0)
        if np.allclose(np.broadcast_to(together, count)[rows], apart, 0, rounding, equal_nan=True):
            return False
        # Noise is another matter.
        return np.array_equal(apart, self.one_by_one(sample), equal_nan=True)


def is_mixing(
    function: Callable[..., Any], args: Sequence[Input], intervals: Intervals, elements: Elements
) -> bool:
    """Whether an element's value depends on the others if it is given arrays, as with `a - a.mean()`.

    One that raises an exception for arrays can only be meant for one element.
    """
    sample = elements.at(_places(elements, args))
    for row in range(len(sample)):
        with suppress(ValueError):
            (x,) = spread(*intervals.nearest(sample, row), [X_SHARE])
            break
    else:
        return False
    try:
        with np.errstate(all="ignore"):
            return _Probe(function, args, x).is_mixing(elements, sample)
    except ClosureError as error:
        raise ValueError(str(error)) from None
    except Exception:
        return False
