"""Curves through data: a formula between the first knot and the last, and what is put outside them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, reduce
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


def _call(function: Op, lists: list[Floats], u: Node) -> Node:
    return u.graph.node(function, u, content=tuple(map(u.graph.curve_data, lists)))


def _is_rounding(sizes: Floats, changes: Floats) -> NDArray[np.bool_]:
    """`sizes` has the size of each piece, and `changes` how far a piece is moved at each inner knot."""
    return abs(changes) <= MEETING_SHARE * (sizes[:-1] + sizes[1:])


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
        if not self._has_ordered_knots():
            raise ValueError("its knots must increase")

    def _has_ordered_knots(self) -> bool:
        return bool((self.knots[:-1] < self.knots[1:]).all())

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
        return np.concatenate((self.pieces[:, power], self.closing[power : power + 1]))

    @cached_property
    def _in_language(self) -> tuple[Op, list[Floats]] | None:
        """The language's function for these pieces and its lists, if they meet as smoothly as its own do."""
        degree, widths = self.pieces.shape[1] - 1, self.knots[1:] - self.knots[:-1]
        if not 1 <= degree <= CUBIC:
            return None
        terms = self.pieces * np.vander(widths, degree + 1, increasing=True)
        sizes, values, slopes = abs(terms).sum(axis=1), self._at_knots(0), self._at_knots(1)
        if not _is_rounding(sizes, terms.sum(axis=1)[:-1] - values[1:-1]).all():
            return None
        if degree == 1:
            return Op.INTERP, [self.knots, values]
        # A slope that is off moves a piece in proportion to its width, so a wide piece may need its own.
        arriving = (terms @ np.arange(degree + 1) / widths)[:-1]
        kinks = arriving - slopes[1:-1]
        suits_left = _is_rounding(sizes, kinks * widths[:-1])
        if not suits_left.all():
            if not np.all(suits_left | _is_rounding(sizes, kinks * widths[1:])):
                return None
            slopes[1:-1] = np.where(suits_left, slopes[1:-1], arriving)
        return Op.HERMITE, [self.knots, values, slopes]

    def _is_before(self, u: Node, knot: float) -> Condition:
        return u.is_below(knot)

    def _written_out(self, u: Node, first: int, count: int) -> Node:
        if count == 1:
            return _polynomial(self.pieces[first], float(self.knots[first]), u)
        half = count // 2
        left, right = self._written_out(u, first, half), self._written_out(u, first + half, count - half)
        return u.graph.choose(self._is_before(u, float(self.knots[first + half])), left, right)

    def within(self, u: Node) -> Node:
        """It is right from the first knot to the last."""
        if self._in_language:
            return _call(*self._in_language, u)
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
        function, lists = self._in_language or (None, [])
        if (before, after) == (self.pieces[0, 0], self.closing[0]) and function is Op.INTERP:
            return Operation(lambda u: _call(Op.INTERPHELD, lists, u))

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


@dataclass(frozen=True)
class Staircase(Curve):
    """Its pieces are constants. Only the first or the last may have no width."""

    # Whether an inner knot belongs to the piece before it.
    is_closed_on_right: bool = False

    def _has_ordered_knots(self) -> bool:
        return bool(np.all(np.diff(self.knots[1:-1]) > 0) and np.all(np.diff(self.knots) >= 0))

    @classmethod
    def of_levels(cls, knots: Floats, levels: Floats, is_closed_on_right: bool) -> "Staircase":
        return cls(knots, levels[:, None], levels[-1:], is_closed_on_right)

    def _is_before(self, u: Node, knot: float) -> Condition:
        return u.is_at_most(knot) if self.is_closed_on_right else u.is_below(knot)
