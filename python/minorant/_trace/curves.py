"""Curves through data: a formula between the first knot and the last, and what is put outside them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import Condition, Node, Op, either
from .flaws import Infinity
from .operations import REMAINDER, Operation
from .pieces import Piece, Piecewise
from .propagation import doubt_whole_path
from .run import Run
from .symbol import apply, as_symbol

Floats = NDArray[np.float64]

# Two pieces meet if they differ by at most this share of their terms. That much is rounding.
MEETING_SHARE = 256 * np.finfo(float).eps

# Pieces that are no curve of the language are written out one by one, up to this many.
MOST_WRITTEN_OUT = 256

CUBIC = 3


class Beyond(Enum):
    """What a curve does on one side of its data, if it does not give a fixed number."""

    CONTINUES = auto()
    RAISES = auto()
    # On both sides.
    REPEATS = auto()


def floats(values: Any) -> Floats:
    array = np.asanyarray(values)
    if type(array) is not np.ndarray or array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise ValueError("its data must be finite real numbers")
    return array.astype(np.float64)


def _polynomial(rising: Floats, centre: float, u: Node) -> Node:
    offset = u - centre if centre else u
    highest, *others = map(float, np.trim_zeros(rising, "b")[::-1] if rising.any() else [0])
    return reduce(lambda value, coefficient: value * offset + coefficient, others, u.graph.of(highest))


def _meet(terms: Floats, left: Floats, right: Floats) -> bool:
    """`terms` has the size of each piece, and the others what is compared at each inner knot."""
    return bool(np.all(abs(left - right) <= MEETING_SHARE * (terms[:-1] + terms[1:])))


@dataclass(frozen=True)
class Curve:
    knots: Floats
    # A row for each piece, with its coefficients by rising powers of the distance from its first knot.
    pieces: Floats
    # The last piece again, about the last knot.
    closing: Floats

    def __post_init__(self) -> None:
        if self.knots.shape != (len(self.pieces) + 1,) or self.pieces.ndim != 2 or not len(self.pieces):
            raise ValueError("it must have one value at each of two knots or more")
        if not np.all(np.diff(self.knots) > 0):
            raise ValueError("its knots must increase")

    @classmethod
    def of_lines(cls, xs: Any, ys: Any) -> "Curve":
        knots, values = floats(xs), floats(ys)
        with np.errstate(all="ignore"):
            slopes = floats(np.diff(values) / np.diff(knots))
        return cls(knots, np.stack([values[:-1], slopes], axis=1), np.array([values[-1], slopes[-1]]))

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.knots[0]), float(self.knots[-1])

    def _at_knots(self, power: int) -> Floats:
        return np.append(self.pieces[:, power], self.closing[power])

    def _function(self) -> Op | None:
        """The language's function for these pieces, if they meet as smoothly as its own do."""
        degree, widths = self.pieces.shape[1] - 1, np.diff(self.knots)
        if not 1 <= degree <= CUBIC:
            return None
        powers = np.arange(degree + 1)
        terms = self.pieces * widths[:, None] ** powers
        sizes = abs(terms).sum(axis=1)
        if not _meet(sizes, terms.sum(axis=1)[:-1], self.pieces[1:, 0]):
            return None
        if degree == 1:
            return Op.INTERP
        # A slope that is off moves a piece in proportion to its width.
        slopes = (terms @ powers / widths)[:-1], self.pieces[1:, 1]
        return Op.HERMITE if _meet(sizes, *(slope * widths[:-1] for slope in slopes)) else None

    def _written_out(self, u: Node, first: int, count: int) -> Node:
        if count == 1:
            return _polynomial(self.pieces[first], float(self.knots[first]), u)
        half = count // 2
        left, right = self._written_out(u, first, half), self._written_out(u, first + half, count - half)
        return u.graph.choose(u.is_below(float(self.knots[first + half])), left, right)

    def _call(self, function: Op, u: Node) -> Node:
        lists = [self.knots, self._at_knots(0), *([self._at_knots(1)] if function is Op.HERMITE else [])]
        return u.graph.node(function, u, content=tuple(map(u.graph.curve_data, lists)))

    def within(self, u: Node) -> Node:
        """It is right from the first knot to the last."""
        if function := self._function():
            return self._call(function, u)
        if len(self.pieces) > MOST_WRITTEN_OUT:
            raise ValueError("it has too many pieces")
        return self._written_out(u, 0, len(self.pieces))

    def _repeated(self, u: Node) -> Node:
        graph, (low, high) = u.graph, self.ends
        shifted = low + REMAINDER.formula(u - low, graph.of(high) - low)
        # That lies between the ends, but its bounds need not.
        return self.within(graph.node(Op.MIN, graph.node(Op.MAX, shifted, graph.of(low)), graph.of(high)))

    def _is_closed(self) -> bool:
        size = abs(self._at_knots(0)).max()
        return bool(abs(self.closing[0] - self.pieces[0, 0]) <= MEETING_SHARE * size)

    def _operation(self, before: Beyond | float, after: Beyond | float, sides: list[Condition]) -> Operation:
        if before is Beyond.REPEATS:
            is_plain = either(*sides) is False and self._is_closed()
            return Operation(self.within if is_plain else self._repeated)
        if either(*sides) is False:
            return Operation(self.within)
        if (before, after) == (self.pieces[0, 0], self.closing[0]) and self._function() is Op.INTERP:
            return Operation(lambda u: self._call(Op.INTERPHELD, u))

        def pieces(u: Node) -> list[Piece]:
            outer = []
            for side, rule, rising, end in zip(
                sides, (before, after), (self.pieces[0], self.closing), self.ends, strict=True
            ):
                value = _polynomial(rising, end, u) if rule is Beyond.CONTINUES else rule
                outer.append(Piece(side, math.nan if isinstance(value, Beyond) else value))
            return [*outer, Piece(True, self.within(u))]

        return Piecewise(pieces).operation(Infinity.BOTH)

    def model(self, before: Beyond | float, after: Beyond | float) -> Callable[[Run, Any], Any]:
        """A function of a run and of a number."""

        def scalar(run: Run, value: Any) -> Any:
            symbol, (low, high) = as_symbol(run, value), self.ends
            u, (least, most) = symbol.node, run.trace.ends
            is_x = u is run.graph.x
            sides = [
                not (is_x and least >= low) and u.is_below(low),
                not (is_x and most <= high) and u.is_above(high),
            ]
            if before is Beyond.RAISES:
                doubt_whole_path(run, either(*sides), [symbol.flaws])
            return apply(run, self._operation(before, after, sides), np.float64, symbol)

        return scalar
