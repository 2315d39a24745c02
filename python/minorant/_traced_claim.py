"""A callable that gives a truth value, as a chain, and what must be shown for a verdict to carry over."""

import math
import sys
from collections.abc import Callable, Iterable

from ._callable import MIDDLE, NEAR_SHARE, TracedCallable
from ._chain import Chain, Reader
from ._graph import Op, all_operands, reached
from ._trace.paths import Traced, trace
from ._trace.run import UntraceableError


class TracedClaim(TracedCallable):
    chain: Chain
    # Whether it may raise an exception at points at which the sides are defined.
    is_padded: bool

    def _trace(self, ends: tuple[float, float]) -> Traced:
        """A NaN in a test is a doubt, but in a side it only drops the point. A first trace tells which."""
        graph = self._workshop.graph
        traced = trace(graph, self._function, self._args, ends, self._purpose)
        reader = Reader(traced.tests_equality)
        reading = reader.read(traced.paths.value, {})
        if not isinstance(reading, Chain):
            self._traced = traced
            self._settle_doubts()
            raise ValueError(
                "the callable gives the same answer for every x, and no comparison to prove; "
                "return the comparison itself, as in lambda x: np.sin(x) <= x"
            )
        self.chain, self.is_padded = reading, reader.has_met_padding
        if traced.paths.doubt is None:
            return traced
        links = traced.returned.difference(reached(reading.sides, all_operands))
        again = trace(graph, self._function, self._args, ends, self._purpose, links)
        if Reader(again.tests_equality).read(again.paths.value, {}) != reading:
            raise UntraceableError("it computes something else each time, as with noise or hidden state")
        return again

    def _fails_without_nan(self, x: float) -> bool:
        """An invalid operation shows that a side is NaN, unless it may be in a branch that is not taken."""
        may_discard = any(node.op is Op.IF for node in reached(self.chain.sides, all_operands))
        numpy = None if self._traced.catches or may_discard else sys.modules.get("numpy")
        with numpy.errstate(all="ignore", invalid="raise") if numpy else self._quietly():
            return self._at(x) == 0

    def rule_out_failures(
        self, undefined: Iterable[tuple[float, float]], is_feasible: Callable[[float], bool]
    ) -> None:
        """The callable must not be false where the chain is silent, unless a side is NaN there."""
        for x, value in self._answers.items():
            if value == 0 and is_feasible(x):
                raise UntraceableError(f"at x = {x} it gives False: {self._cause_at(x)}")
        (low, high), guard = self._workshop.ends, self._traced.adverse_poles
        if guard is None:
            return
        formula = self._build(guard.total())
        for start, end in undefined:
            for stretch in self._workshop.survey(formula, (max(start, low), min(end, high))):
                floats = [] if stretch.is_defined else stretch.floats()
                if floats is None or any(self._fails_without_nan(x) and is_feasible(x) for x in floats):
                    raise UntraceableError(f"a side may be infinite at x = {stretch.points(MIDDLE)[0]:.6g}")

    def confirm_truth(self, answers: list[float]) -> None:
        self.confirm(self._build(self.value), answers)

    def confirm_counterexample(self, x: float) -> None:
        """`x` is the float next to it. Rounding may hide the failure there, but nothing else may."""
        margins = self._margins(x)
        with self._quietly():
            value = self._at(x)
        if self._answers.get(x, 0) != 0 or (value is not None and math.isnan(value) and margins):
            raise UntraceableError(f"its trace fails at x = {x}, where the callable itself does not")
        if self._traced.tests_equality and value == 1 and margins and min(margins) > NEAR_SHARE:
            raise UntraceableError(f"near x = {x} its value turns on whether two rounded numbers are equal")

    def _margins(self, x: float) -> list[float]:
        """By what share of its sides each comparison holds. There are none unless all are surely defined."""
        margins = []
        for link in self.chain.links():
            sides = (
                self._build(side).bounds([x], self._workshop.time_left())[0]
                for side in link.ascending().sides
            )
            lesser, greater = sides
            if not (lesser and greater and lesser[2] and greater[2]):
                return []
            margins.append((greater[0] - lesser[1]) / (1 + abs(greater[0]) + abs(lesser[1])))
        return margins
