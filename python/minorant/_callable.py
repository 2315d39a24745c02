"""A callable as a formula: its trace, and all that must be shown before and after a proof of that."""

import math
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from . import _native
from ._audit import PROBES, Stretch, Workshop, disagreements, spread, with_values
from ._graph import Node, Op
from ._sampling import real_value
from ._trace.paths import Purpose, Traced, trace
from ._trace.run import Cause, UntraceableError

# The most single floats at which the callable is asked for a value that its formula cannot tell.
MOST_ASKED = 32

# The most stretches of each sort in which the two are compared.
MOST_COMPARED = 512

# Beside a square root or a cube root, rounding alone moves a value by up to this share.
NEAR_SHARE = 1e-4

MIDDLE = (0.5,)

# A function heads for 0 at a hole if it is less than half as large there as this many widths away.
WIDTHS_AWAY = 2**20


class TracedCallable:
    def __init__(
        self,
        workshop: Workshop,
        function: Callable[..., Any],
        args: tuple[Any, ...],
        outer_ends: tuple[float, float],
        purpose: Purpose,
    ) -> None:
        self._workshop, self._function, self._args, self._purpose = workshop, function, args, purpose
        # The floats at which the callable itself was asked.
        self._asked: list[float] = []
        self._traced = self._trace(outer_ends)
        # Its values at the floats at which the formula cannot tell them.
        values = self._answers = self._settle_doubts()
        self.value = with_values(workshop.graph, self._traced.paths.value, values)
        # The one comparison that a constraint comes to, if it does.
        self.test = None if values else self._traced.paths.test

    def _trace(self, ends: tuple[float, float]) -> Traced:
        return trace(self._workshop.graph, self._function, self._args, ends, self._purpose)

    def _build(self, root: Node) -> _native.Formula:
        try:
            return self._workshop.build(root)
        except ValueError as error:
            raise UntraceableError(f"its trace is no formula: {error}") from None

    def _at(self, x: float) -> float | None:
        try:
            return real_value(self._function(x, *self._args))
        except OverflowError:
            return None
        except (ArithmeticError, ValueError, TypeError):
            # `TypeError` is what becomes of a complex number in `math`.
            return math.nan

    def _overflows(self, x: float) -> bool:
        """In NumPy, which goes on with an infinity where `math` raises an exception."""
        numpy, signals = sys.modules.get("numpy"), list[str]()
        if numpy is not None:
            with numpy.errstate(over="call", call=lambda kind, _: signals.append(kind)):
                self._at(x)
        return "overflow" in signals

    def _quietly(self) -> AbstractContextManager[object]:
        """NumPy warns of what is expected here. Unlike `warnings`, it has a setting for each thread."""
        numpy = sys.modules.get("numpy")
        if numpy is None or self._traced.catches:
            return nullcontext()
        quiet: AbstractContextManager[object] = numpy.errstate(all="ignore")
        return quiet

    def _is_undefined(self, guard: Node, x: float) -> bool:
        (bounds,) = self._build(guard.total()).bounds([x], self._workshop.time_left())
        return bounds is None or not bounds[2]

    def _cause_at(self, x: float) -> Cause:
        suspects = self._traced.suspects.items()
        found = (cause for guard, cause in suspects if self._is_undefined(guard, x))
        return next(found, next(iter(self._traced.suspects.values()), Cause("a part of it is undefined")))

    def _settle_doubts(self) -> dict[float, float]:
        """Shows that the formula is the callable at all but a few floats, and gives the values at those."""
        doubt, raises, values = self._traced.paths.doubt, self._traced.raises, dict[float, float]()
        if doubt is None:
            return values
        stretches = self._workshop.survey(self._build(doubt), self._workshop.ends)
        doubtful = [stretch for stretch in stretches if not stretch.is_defined]
        for stretch in doubtful:
            floats = stretch.floats()
            for x in floats or stretch.points(MIDDLE):
                if raises is not None and self._is_undefined(raises, x):
                    # The callable's own exception is the best thing to tell.
                    self._function(x, *self._args)
            if floats is None or len(doubtful) > MOST_ASKED:
                raise UntraceableError(self._explained(stretch))
            self._asked += floats
            for x in floats:
                with self._quietly():
                    value = self._at(x)
                if value is not None and math.isfinite(value):
                    values[x] = value
                elif self._is_sought_infinity(value):
                    raise UntraceableError(f"at x = {x} it gives {value}: {self._cause_at(x)}")
                elif value is not None and not self._is_undefined(self._traced.paths.value, x):
                    values[x] = math.nan
        return values

    def _explained(self, stretch: Stretch) -> str:
        (x,) = stretch.points(MIDDLE)[:1]
        return f"{'at' if stretch.is_defined is False else 'perhaps near'} x = {x:.6g}, {self._cause_at(x)}"

    def _is_sought_infinity(self, value: float | None) -> bool:
        return value == {Purpose.MINIMUM: -math.inf, Purpose.MAXIMUM: math.inf}.get(self._purpose, math.nan)

    def rule_out_infinity(self, places: list[tuple[float, float]]) -> None:
        """An infinite value would beat the optimum. The formula is defined outside the `places`."""
        guard = self._traced.paths.infinite
        if guard is None or not places:
            return
        formula = self._build(guard)
        for place in places:
            for stretch in self._workshop.survey(formula, place):
                floats = [] if stretch.is_defined else stretch.floats()
                with self._quietly():
                    if floats is None or any(self._is_sought_infinity(self._at(x)) for x in floats):
                        raise UntraceableError(f"it may be infinite at x = {stretch.points(MIDDLE)[0]:.6g}")

    def _heads_for_zero(self, edge: float, width: float, direction: int) -> bool:
        """Towards a hole of this width, from one side."""
        (low, high), step = self._workshop.ends, direction * max(width, math.ulp(edge))
        points = (edge + step, edge + WIDTHS_AWAY * step)
        with self._quietly():
            near, far = (self._at(min(max(x, low), high)) if math.isfinite(x) else None for x in points)
        return near is not None and far is not None and abs(near) < abs(far) / 2

    def rule_out_hidden_roots(self, boxes: list[tuple[float, float]], end: float) -> None:
        """A formula has no root in a hole. The callable may have one there, between two floats."""
        doubt, settled = self._traced.paths.doubt, boxes + [(x, x) for x in self._asked]
        holes = [] if doubt is None else self._workshop.holes(self._build(doubt))
        if holes is None:
            raise UntraceableError("not all of its holes were found, and a root may lie in one")
        for low, high in holes:
            if low > end or any(first <= high and low <= last for first, last in settled):
                continue
            if self._heads_for_zero(low, high - low, -1) or self._heads_for_zero(high, high - low, 1):
                raise UntraceableError(f"a root may lie near x = {low:.6g}, where {self._cause_at(low)}")

    def confirm_values(self, answers: Iterable[tuple[float, float]]) -> None:
        """Two real numbers may be equal where no floats are, and a value there is not the callable's."""
        low, high = self._workshop.ends
        for x, claimed in answers if self._traced.tests_equality else ():
            points = (x, max(math.nextafter(x, -math.inf), low), min(math.nextafter(x, math.inf), high))
            with self._quietly():
                values = [*map(self._at, points)] if math.isfinite(x + claimed) else [None]
            if None in values:
                continue
            gaps = [value - claimed for value in values if value is not None and math.isfinite(value)]
            is_near = any(abs(gap) <= NEAR_SHARE * (1 + abs(claimed)) for gap in gaps)
            if not is_near and not min(gaps, default=0) < 0 < max(gaps, default=0):
                raise UntraceableError(
                    f"near x = {x} its value turns on whether two rounded numbers are equal"
                )

    def _undefined_stretches(
        self, formula: _native.Formula, places: list[tuple[float, float]] | None
    ) -> list[Stretch]:
        if places == []:
            return []
        low, high = self._workshop.ends
        if places:
            low, high = max(low, min(places)[0]), min(high, max(end for _, end in places))
        stretches = self._workshop.glance(formula, place=(low, high)) if low <= high else []
        return [stretch for stretch in stretches if stretch.is_defined is False][:MOST_COMPARED]

    def confirm(
        self,
        formula: _native.Formula,
        answers: list[float],
        undefined: list[tuple[float, float]] | None = None,
    ) -> None:
        """Compares the two on each path, wherever the formula is undefined, and at the answers.

        A proof may have shown that it is defined outside the places in `undefined`.
        """
        workshop, label = self._workshop, self._traced.paths.label
        points = spread(*workshop.ends, PROBES) + answers
        stretches = self._undefined_stretches(formula, undefined)
        if label.op is not Op.FLOAT:
            paths = workshop.glance(self._build(label), by_level=True)
            stretches += [stretch for stretch in paths if stretch.level is not None][:MOST_COMPARED]
        for stretch in stretches:
            points += stretch.points(MIDDLE)
        with self._quietly():
            for x, value in disagreements(formula, self._at, points, workshop.time_left()):
                # A constraint fails alike where it is false and where it is undefined.
                # A claim does not speak of such a point.
                is_moot = self._purpose is Purpose.CLAIM or (
                    self._purpose is Purpose.CONSTRAINT and value == 0
                )
                if is_moot and self._is_undefined(self.value, x):
                    continue
                # An overflow counts as rounding, and a simpler form of the callable may be free of it.
                if math.isnan(value) and x not in answers and self._overflows(x):
                    continue
                raise UntraceableError(
                    f"at x = {x} it gives {value}, unlike its trace; "
                    "it may keep state, or compute in lower precision"
                )
