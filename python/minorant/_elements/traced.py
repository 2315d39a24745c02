"""The templates of a callable: one trace for each class of elements that take the same steps."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from enum import Enum, auto
from functools import cache
from typing import Any

import numpy as np

from .. import _native
from .._audit import Workshop
from .._callable import TracedCallable
from .._graph import Graph, all_operands, reached
from .._trace.arguments import Step, Steps
from .._trace.paths import Purpose, Traced, trace
from .._trace.run import UntraceableError
from .answers import Answers
from .edges import Edges, is_harmless
from .inputs import Array, Batch, Input
from .interval import Intervals
from .replay import replay
from .rounding import check_parts_without_x, guard_of_edges
from .template import Alone, DisagreementError, Group, Sample

# So many traces are always made. Each further one must be earned by this many elements that a trace has
# served, since it costs as much as a few problems do.
FREE_TRACES, ELEMENTS_PER_TRACE = 16, 4
MOST_TRACES = 1024

# The most values of steps that are held at once.
MOST_VALUES = 1 << 21

# An argument has few values if each is taken this often, on average.
LEAST_REPEATS = 8

_NEAR_EDGE = "a value that comes of its arguments may be within rounding of the edge of a domain"


class Pinning(Enum):
    """Which arguments are constants of a trace from its start."""

    NONE = auto()
    # Those that may serve as a count, an index or the order of a function.
    DISCRETE = auto()


class _Element(TracedCallable):
    """The callable on the numbers of one element, whose doubts the native side has settled."""

    def __init__(self, shared: Traced, *others: Any) -> None:
        self._shared = shared
        super().__init__(*others)

    def _trace(self, ends: tuple[float, float]) -> Traced:
        return self._shared

    def _settle_doubts(self) -> dict[float, float]:
        return {}


class _Formula:
    """A trace, compiled."""

    def __init__(self, source: "TracedSource", args: tuple[Any, ...], steps: Steps) -> None:
        self._source, self._sample = source, Sample()
        graph = self._graph = Graph(source.intervals.hull[0])
        self._traced = trace(graph, source.function, args, source.intervals.hull, source.purpose, steps=steps)
        paths = self._traced.paths
        near_edge = guard_of_edges(self._traced.outside_domains)
        guards = [guard for guard in (paths.doubt, paths.infinite, near_edge) if guard is not None]
        names = {node.content for node in reached([paths.value, paths.label, *guards], all_operands)}
        self._used = [step for step in steps.taken if step.name in names]
        integers = {step.name for step in self._used if isinstance(step.example, int | np.integer)}
        check_parts_without_x(paths.value, integers)
        examples = {step.name: graph.parameters[step.name] for step in self._used}
        workshop = Workshop(graph, source.intervals.hull, "x", examples)
        self._edges = cache(lambda: Edges(workshop, guards))
        try:
            self._compiled: list[_native.Formula] = [*map(workshop.build, [paths.value, *guards])]
        except ValueError as error:
            raise UntraceableError(f"its trace is no formula: {error}") from None
        other_doubt = "it may be infinite" if near_edge is None else _NEAR_EDGE
        self._doubt = str(next(iter(self._traced.suspects.values()), other_doubt))

    def group(self, batch: Batch, known: dict[Step, Array]) -> Group:
        parameters = {step.name: np.ascontiguousarray(known[step], np.float64) for step in self._used}
        formula, *guards = self._compiled
        return Group(batch, formula, parameters, guards, f"somewhere in the interval, {self._doubt}", self)

    def _element(self, group: Group, row: int, ends: tuple[float, float]) -> tuple[_Element, Workshop]:
        source = self._source
        args = group.batch.values(source.args, row)
        workshop = Workshop(self._graph, ends, "x", group.parameters_of(row))
        return _Element(self._traced, workshop, source.function, args, ends, source.purpose), workshop

    def cleared(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        source, batch = self._source, group.batch.rows(rows)
        low, high = (np.full(len(rows), end) for end in source.intervals.floats(batch))
        parameters = {name: values[rows] for name, values in group.parameters.items()}
        at_low, inside, at_high = self._edges().doubts(low, high, parameters)

        def stands(place: int) -> bool:
            args, numbers = batch.values(source.args, place), answers.numbers[:, rows[place]]
            ends = [
                float(end[place]) for end, is_asked in ((low, at_low), (high, at_high)) if is_asked[place]
            ]
            return source.time_left() > 0 and all(
                is_harmless(lambda x: source.function(x, *args), end, source.purpose, numbers) for end in ends
            )

        with nullcontext() if self._traced.catches else np.errstate(all="ignore"):
            return [rows[place] for place in np.flatnonzero(~inside).tolist() if stands(place)]

    def doubted(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        for row in self._sample.pick(rows):
            ends = self._source.intervals.nearest(group.batch, row)
            element, workshop = self._element(group, row, group.guarded_part(ends, answers, row))
            try:
                element.confirm(workshop.build(element.value), answers.finite_x(row))
            except UntraceableError as obstacle:
                raise DisagreementError(str(obstacle)) from None
            except Exception as error:
                raise DisagreementError(f"it raises {type(error).__name__}, unlike its trace") from None
        attained = filter(answers.is_attained, rows) if self._traced.tests_equality else ()
        return [row for row in attained if not self._takes_value(group, answers, row)]

    def _takes_value(self, group: Group, answers: Answers, row: int) -> bool:
        if not self._source.time_left():
            return False
        value = 0.0 if self._source.purpose is Purpose.ROOTS else float(answers.fun[row])
        element, _ = self._element(group, row, self._source.intervals.nearest(group.batch, row))
        try:
            element.confirm_values([(float(answers.x[row]), value)])
        except UntraceableError:
            return False
        return True


class _Template:
    """What a trace of the first element of a batch has led to. Other elements may lead to the same."""

    def __init__(self, source: "TracedSource", batch: Batch, pinning: Pinning) -> None:
        steps, examples = Steps(), batch.values(source.args, 0)
        self._inputs: dict[Step, Input] = {}
        args = list(examples)
        for place, own in enumerate(source.args):
            if own.array is not None:
                is_pinned = pinning is Pinning.DISCRETE and _is_discrete(batch.columns[own])
                args[place] = steps.argument(examples[place], is_pinned)
                self._inputs[args[place]] = own
        self._steps = steps.taken
        self.formula: _Formula | None = None
        self.obstacle = ""
        try:
            self.formula = _Formula(source, tuple(args), steps)
        except UntraceableError as obstacle:
            self.obstacle = str(obstacle)

    @property
    def most_rows(self) -> int:
        return max(MOST_VALUES // (len(self._steps) + 1), 1)

    def members(self, batch: Batch) -> tuple[Array, dict[Step, Array]]:
        return replay(
            self._steps, {step: batch.columns[own] for step, own in self._inputs.items()}, len(batch)
        )


def _is_discrete(values: Array) -> bool:
    return values.dtype.kind != "f" or len(np.unique(values)) * LEAST_REPEATS <= len(values)


class TracedSource:
    def __init__(
        self,
        function: Callable[..., Any],
        args: Sequence[Input],
        intervals: Intervals,
        purpose: Purpose,
        time_left: Callable[[], float],
    ) -> None:
        self.function, self.args, self.intervals, self.purpose = function, args, intervals, purpose
        self.time_left = time_left
        self._templates: dict[Pinning, list[_Template]] = {pinning: [] for pinning in Pinning}
        self._served = 0

    def _may_trace(self) -> bool:
        count = sum(map(len, self._templates.values()))
        return count < min(FREE_TRACES + self._served // ELEMENTS_PER_TRACE, MOST_TRACES)

    def divide(self, batch: Batch) -> Iterator[Group | Alone]:
        return self._divide(batch, Pinning.NONE, "its arguments lead it down too many different paths")

    def _divide(self, batch: Batch, pinning: Pinning, cause: str) -> Iterator[Group | Alone]:
        """`cause` is why an element is left alone if no more traces may be made."""
        templates, tried = self._templates[pinning], 0
        while len(batch) and (tried < len(templates) or self._may_trace()):
            if tried == len(templates):
                templates.append(_Template(self, batch, pinning))
            template, is_left = templates[tried], np.ones(len(batch), bool)
            for start in range(0, len(batch), template.most_rows):
                part = batch.rows(slice(start, start + template.most_rows))
                rows, known = template.members(part)
                is_left[start + rows] = False
                if len(rows):
                    members = part if len(rows) == len(part) else part.rows(rows)
                    yield from self._served_by(template, members, known, pinning)
            batch, tried = batch.where(is_left), tried + 1
        if len(batch):
            yield Alone(batch, cause)

    def _served_by(
        self, template: _Template, batch: Batch, known: dict[Step, Array], pinning: Pinning
    ) -> Iterator[Group | Alone]:
        columns = (batch.columns[own] for own in self.args if own.array is not None)
        if template.formula:
            self._served += len(batch)
            yield template.formula.group(batch, known)
        elif pinning is Pinning.NONE and any(map(_is_discrete, columns)):
            yield from self._divide(batch, Pinning.DISCRETE, template.obstacle)
        else:
            yield Alone(batch, template.obstacle)
