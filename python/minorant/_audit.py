"""Holds a formula against the thing that it was made from."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from . import _native
from ._graph import CURVES, Graph, Node, all_operands, reached

# Where a formula is always compared with its original, as shares of the interval.
PROBES = (0.0171, 0.2803, 0.618, 0.9871)

# A float may differ from the proven bounds by this many times their width, and by this share of its size.
WIDTHS_ALLOWED = 256
SHARE_ALLOWED = 1e-11

# A stretch with at most this many floats is looked at float by float.
FEW_FLOATS = 8

# The operations that a survey may spend: one that a proof rests on, and one that only picks points to
# compare.
THOROUGH_WORK, BRIEF_WORK = 40_000_000, 1_000_000
LEAST_BOXES, MOST_BOXES = 300, 50_000
LEAST_BRIEF_BOXES, MOST_BRIEF_BOXES = 4, 4000

# Up to this many columns, with this many numbers in all, are handed to a formula quicker than it is searched.
FEW_COLUMNS, FEW_NUMBERS = 16, 4096

# The value at a float. It is NaN where there is no real one, and None where rounding hides it.
Original = Callable[[float], float | None]


class Stretch(NamedTuple):
    """A run of floats."""

    low: float
    high: float
    # None if that is not known.
    is_defined: bool | None
    # The value, if it is the same throughout and the survey asked for it.
    level: float | None

    def floats(self) -> list[float] | None:
        """All of them, if they are few."""
        found = [self.low]
        while found[-1] < self.high and len(found) <= FEW_FLOATS:
            found.append(math.nextafter(found[-1], math.inf))
        return found if len(found) <= FEW_FLOATS else None

    def points(self, shares: Iterable[float] = PROBES) -> list[float]:
        # A survey ends at the largest floats where the interval is infinite.
        low = -math.inf if self.low == -sys.float_info.max else self.low
        high = math.inf if self.high == sys.float_info.max else self.high
        return self.floats() or spread(low, high, shares)


def spread(a: float, b: float, shares: Iterable[float] = PROBES) -> list[float]:
    """Points between two ends, which may be infinite."""
    if math.isfinite(a) and math.isfinite(b):
        return [min(max(a * (1 - share) + b * share, a), b) for share in shares]
    reaches = [share / (1 - share) for share in shares]
    if math.isfinite(a) or math.isfinite(b):
        return [a + reach if math.isfinite(a) else b - reach for reach in reaches]
    return [math.log(reach) for reach in reaches]


class Workshop:
    """Builds and surveys the formulas of one graph."""

    def __init__(
        self,
        graph: Graph,
        ends: tuple[float, float],
        variable: str,
        params: dict[str, object],
        timeout: float | None = None,
    ) -> None:
        self.graph, self.ends, self.variable, self.params = graph, ends, variable, params
        self._deadline = None if timeout is None else time.monotonic() + timeout

    def time_left(self) -> float | None:
        """Work that goes on well beyond it raises `CutShort`."""
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0.0)

    def columns(self, roots: Iterable[Node]) -> dict[str, object]:
        """The columns and lists that the roots need."""
        known = self.graph.columns | self.graph.lists
        if not known:
            return {}
        nodes = reached(roots, all_operands)
        names = {name for node in nodes for name in (node.content if node.op in CURVES else [node.content])}
        return {name: values for name, values in known.items() if name in names}

    def data_for(self, root: Node) -> dict[str, object]:
        """The same, with perhaps some that it does not need."""
        known: dict[str, Any] = self.graph.columns | self.graph.lists
        are_few = len(known) <= FEW_COLUMNS and sum(map(len, known.values())) <= FEW_NUMBERS
        return known if are_few else self.columns([root])

    def build(self, root: Node, data: dict[str, object] | None = None) -> _native.Formula:
        return _native.Formula.of_graph(
            root, self.variable, self.params, self.data_for(root) if data is None else data
        )

    def _cost(self) -> int:
        """Roughly, the operations in one evaluation."""
        operations_per_row = 10
        return len(self.graph) + operations_per_row * max(map(len, self.graph.columns.values()), default=0)

    def _thorough_boxes(self) -> int:
        return min(max(THOROUGH_WORK // self._cost(), LEAST_BOXES), MOST_BOXES)

    def survey(self, formula: _native.Formula, place: tuple[float, float]) -> list[Stretch]:
        """Where it is defined."""
        return list(
            map(Stretch._make, formula.survey(place, False, self._thorough_boxes(), self.time_left()))
        )

    def holes(self, guard: _native.Formula) -> list[tuple[float, float]] | None:
        """Where it may be undefined, also between two floats, or `None` if the search is too long."""
        options: dict[str, object] = {"max_trials": self._thorough_boxes(), "timeout": self.time_left()}
        return _native.optimize(guard, *self.ends, False, options)[1]

    def glance(
        self, formula: _native.Formula, by_level: bool = False, place: tuple[float, float] | None = None
    ) -> list[Stretch]:
        """The same with less effort. `by_level` also parts the values of a formula that has few."""
        boxes = min(max(BRIEF_WORK // self._cost(), LEAST_BRIEF_BOXES), MOST_BRIEF_BOXES)
        return list(map(Stretch._make, formula.survey(place or self.ends, by_level, boxes, self.time_left())))


def _agrees(value: float, bounds: tuple[float, float, bool] | None) -> bool:
    if bounds is None:
        return not math.isfinite(value)
    low, high, is_defined = bounds
    if math.isfinite(high - low) and is_defined:
        margin = WIDTHS_ALLOWED * (high - low) + SHARE_ALLOWED * abs(high)
        return low - margin <= value <= high + margin
    # Something has overflowed, or lies within rounding of an edge. Only a value far from the bounds tells
    # anything.
    return not is_defined or not (value < low - abs(low) / 2 or value > high + abs(high) / 2)


def disagreements(
    formula: _native.Formula, original: Original, points: list[float], timeout: float | None
) -> Iterator[tuple[float, float]]:
    """The points at which the two differ by more than rounding explains, each with the original's value."""
    for x, bounds in zip(points, formula.bounds(points, timeout), strict=True):
        value = original(x)
        if value is not None and not _agrees(value, bounds):
            yield x, value


def with_values(graph: Graph, formula: Node, values: dict[float, float]) -> Node:
    """The same formula, but with these values at these points. NaN stands for none."""
    for x, value in values.items():
        formula = graph.choose(graph.x.equals(x), graph.undefined if math.isnan(value) else value, formula)
    return formula
