"""The templates of a string and of a SymPy expression, whose parameters have names already."""

from collections.abc import Generator, Iterator, Mapping
from typing import Any

import numpy as np

from .. import _native, _sympy
from .._audit import Workshop
from .._graph import Graph
from .._trace.paths import Purpose
from .._translation import Translator
from .answers import Answers
from .inputs import Array, Batch, Input, are_floats
from .interval import Intervals
from .template import Alone, DisagreementError, Failed, Group, Part, Sample

MOST_CLASSES_KEPT = 1024

_NOT_REAL = "a part of the expression may not be real somewhere in the interval"

# Whether a number has these properties follows from its sign, its being whole, and its being even.
_PLAIN_ASSUMPTIONS = frozenset(
    {
        "commutative",
        "complex",
        "real",
        "hermitian",
        "imaginary",
        "finite",
        "infinite",
        "rational",
        "irrational",
    }
    | {"algebraic", "transcendental", "zero", "nonzero", "positive", "negative", "nonpositive", "nonnegative"}
    | {"integer", "noninteger", "even", "odd"}
)


class Parameters:
    def __init__(self, inputs: Mapping[str, Input]) -> None:
        for own in inputs.values():
            if np.iscomplexobj(own.value if own.array is None else own.array):
                raise ValueError(f"the parameter {own.name} must be real, but is complex")
        self._inputs, self.names = inputs, list(inputs)
        self.varying = {name: own for name, own in inputs.items() if own.array is not None}

    def of(self, batch: Batch, row: int) -> dict[str, Any]:
        values = (_plain(value) for value in batch.values(self._inputs.values(), row))
        return dict(zip(self._inputs, values, strict=True))

    def with_ones(self) -> dict[str, Any]:
        """Each that varies is 1."""
        return {name: _plain(own.value) if own.array is None else 1 for name, own in self._inputs.items()}

    def sift(self, batch: Batch) -> Generator[Part, None, Batch]:
        """Yields the elements with a parameter that is no finite float, and returns the others."""
        for own in self.varying.values():
            is_float = are_floats(batch.columns[own])
            yield Alone(batch.where(~is_float), f"a value of {own.name} is no float")
            batch = batch.where(is_float)
            is_finite = np.isfinite(batch.columns[own].astype(np.float64, copy=False))
            yield Failed(batch.where(~is_finite), f"the parameter {own.name} is not finite")
            batch = batch.where(is_finite)
        return batch

    def floats(self, batch: Batch) -> dict[str, Array]:
        varying = self.varying.items()
        return {name: np.ascontiguousarray(batch.columns[own], np.float64) for name, own in varying}


def _plain(value: Any) -> Any:
    """The text of `True` is no number."""
    return int(value) if isinstance(value, np.bool_ | np.integer) else value


class TextSource:
    def __init__(
        self, text: str, parameters: Parameters, first: Batch, data: dict[str, Any], purpose: Purpose
    ) -> None:
        """`first` has the first element, if there is one."""
        self._parameters, is_equation = parameters, purpose is Purpose.ROOTS
        try:
            self._formula = _native.Formula(text, parameters.with_ones(), data, is_equation)
        except ValueError:
            if len(first) == 0:
                raise
            # It may be the 1 that is refused, as for the branch of `lambertw`.
            self._formula = _native.Formula(text, parameters.of(first, 0), data, is_equation)

    def warnings(self, constraints: list[str]) -> list[str]:
        """Those about how the text was read, which a run on no elements gives too."""
        options, outputs = {"constraints": constraints}, (np.empty(0), np.empty(0, np.uint32))
        return _native.solve_each(
            "minimum", (self._formula, [], [0.0, 1.0], {}), options, None, None, outputs
        )[1]

    def divide(self, batch: Batch) -> Iterator[Part]:
        batch = yield from self._parameters.sift(batch)
        yield Group(batch, self._formula, self._parameters.floats(batch), [], "it takes more precision")


class _Translated:
    """A SymPy expression, compiled for one class of elements."""

    def __init__(self, source: "SymPySource", workshop: Workshop, translator: Translator) -> None:
        self._source, self._graph = source, workshop.graph
        bare = translator.whole(source.expression)
        self._value = self._graph.choose(translator.assumption(), bare, self._graph.undefined)
        self._formula, self._guard = workshop.build(self._value), workshop.build(bare)

    def group(self, batch: Batch) -> Group:
        return Group(
            batch, self._formula, self._source.parameters.floats(batch), [self._guard], _NOT_REAL, self
        )

    def cleared(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        return []

    def doubted(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        source = self._source
        for row in source.sample.pick(rows):
            ends = group.guarded_part(source.intervals.nearest(group.batch, row), answers, row)
            own = source.workshop(ends, source.parameters.of(group.batch, row))
            formula = Workshop(self._graph, ends, own.variable, own.params).build(self._value)
            try:
                _sympy.Translation(own, source.expression).confirm(formula, answers.finite_x(row))
            except ValueError as error:
                raise DisagreementError(str(error)) from None
        return []


class SymPySource:
    """SymPy's value is the formula's wherever that has one. Elsewhere it takes a search for each element."""

    def __init__(
        self, expression: Any, parameters: Parameters, intervals: Intervals, purpose: Purpose
    ) -> None:
        self.expression = _sympy.as_function(expression, purpose is Purpose.ROOTS)
        self.parameters, self.intervals, self.sample = parameters, intervals, Sample()
        self._assumed = [
            symbol
            for symbol in expression.free_symbols
            if symbol.name in parameters.varying and set(symbol.assumptions0) != {"commutative"}
        ]
        # The parameters that vary, and whose values a translation has built in.
        self._pinned: list[str] = []
        self._by_class: dict[bytes, _Translated | str] = {}

    def warnings(self, constraints: list[str]) -> list[str]:
        """The solver knows whether a constraint uses a parameter."""
        used = {symbol.name for symbol in self.expression.free_symbols}
        unused = [] if constraints else [name for name in self.parameters.names if name not in used]
        return [f"the parameter `{name}` is not used" for name in unused]

    def workshop(self, ends: tuple[float, float], values: dict[str, Any]) -> Workshop:
        return Workshop(Graph(), ends, _sympy.variable_of(self.expression, values), values)

    def _compiled(self, values: dict[str, Any]) -> _Translated | str:
        """If there is no formula, it gives the cause for `Alone`."""
        facts = {fact.removeprefix("extended_") for symbol in self._assumed for fact in symbol.assumptions0}
        if not facts <= _PLAIN_ASSUMPTIONS:
            return "the assumptions on a parameter must be checked for each of its values"
        workshop = self.workshop(self.intervals.hull, values)
        translator = Translator(workshop.graph, workshop.variable, values)
        try:
            return _Translated(self, workshop, translator)
        except ValueError:
            if not self._assumed and translator.built_in.isdisjoint(self.parameters.varying):
                raise
            # These values may be to blame. Each element then gets the message for its own.
            return ""
        finally:
            self._pinned += translator.built_in.intersection(self.parameters.varying).difference(self._pinned)

    def _classes(self, batch: Batch) -> Iterator[tuple[bytes, Array]]:
        """The rows that meet the same plain assumptions, and have the same values for what is pinned."""
        floats = self.parameters.floats(batch)
        traits = [floats[name] for name in self._pinned]
        for values in (floats[symbol.name] for symbol in self._assumed):
            traits += [np.sign(values), values % 1 == 0, values % 2 == 0]
        if not traits:
            yield b"", np.arange(len(batch))
            return
        keys, classes, counts = np.unique(
            np.stack(traits, axis=1), axis=0, return_inverse=True, return_counts=True
        )
        ordered = np.argsort(classes.reshape(-1), kind="stable")
        yield from zip((key.tobytes() for key in keys), np.split(ordered, counts.cumsum()[:-1]), strict=True)

    def divide(self, batch: Batch) -> Iterator[Part]:
        batch = yield from self.parameters.sift(batch)
        pinned, is_left = len(self._pinned), np.ones(len(batch), bool)
        for key, rows in self._classes(batch) if len(batch) else ():
            members = batch.rows(rows)
            found = self._by_class.get(key)
            if found is None:
                found = self._compiled(self.parameters.of(members, 0))
            if len(self._pinned) > pinned:
                # The classes were too wide.
                self._by_class.clear()
                yield from self.divide(batch.where(is_left))
                return
            if len(self._by_class) < MOST_CLASSES_KEPT:
                self._by_class[key] = found
            is_left[rows] = False
            yield Alone(members, found) if isinstance(found, str) else found.group(members)
