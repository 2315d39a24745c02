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
        self._inputs = inputs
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


class SymPySource:
    """SymPy's value is the formula's wherever that has one. Elsewhere it takes a search for each element."""

    def __init__(
        self, expression: Any, parameters: Parameters, intervals: Intervals, purpose: Purpose
    ) -> None:
        self._expression = _sympy.as_function(expression, purpose is Purpose.ROOTS)
        self._parameters, self._intervals, self._sample = parameters, intervals, Sample()
        self._assumed = [
            symbol
            for symbol in expression.free_symbols
            if symbol.name in parameters.varying and set(symbol.assumptions0) != {"commutative"}
        ]
        self._by_class: dict[int, list[_native.Formula] | str] = {}

    def _workshop(self, ends: tuple[float, float], values: dict[str, Any]) -> Workshop:
        return Workshop(Graph(), ends, _sympy.variable_of(self._expression, values), values)

    def _compiled(self, values: dict[str, Any]) -> list[_native.Formula] | str:
        """The formula and its guard, or else why there are none."""
        facts = {fact.removeprefix("extended_") for symbol in self._assumed for fact in symbol.assumptions0}
        if not facts <= _PLAIN_ASSUMPTIONS:
            return "the assumptions on a parameter must be checked for each of its values"
        workshop = self._workshop(self._intervals.hull, values)
        graph = workshop.graph
        try:
            translator = Translator(graph, workshop.variable, values)
            bare = translator.whole(self._expression)
            return [
                *map(workshop.build, (graph.choose(translator.assumption(), bare, graph.undefined), bare))
            ]
        except ValueError:
            if not self._assumed:
                raise
            # These values may break the assumptions. Each element then gets the message for its own.
            return ""

    def _classes(self, batch: Batch) -> Array:
        """Numbers that meet the same plain assumptions are in one class."""
        classes, floats = (
            np.zeros(len(batch), object if self._assumed else int),
            self._parameters.floats(batch),
        )
        for symbol in self._assumed:
            values = floats[symbol.name]
            for holds in (values > 0, values < 0, values % 1 == 0, values % 2 == 0):
                classes = 2 * classes + holds
        return classes

    def divide(self, batch: Batch) -> Iterator[Part]:
        batch = yield from self._parameters.sift(batch)
        classes = self._classes(batch)
        for key in set(classes.tolist()):
            members = batch.where(classes == key)
            if key not in self._by_class:
                self._by_class[key] = self._compiled(self._parameters.of(members, 0))
            if isinstance(found := self._by_class[key], str):
                yield Alone(members, found)
            else:
                doubt = "a part of the expression may not be real somewhere in the interval"
                yield Group(members, found[0], self._parameters.floats(members), found[1:], doubt, self)

    def cleared(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        return []

    def doubted(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        for row in self._sample.pick(rows):
            ends, values = self._intervals.nearest(group.batch, row), self._parameters.of(group.batch, row)
            workshop = self._workshop(group.guarded_part(ends, answers, row), values)
            try:
                translation = _sympy.Translation(workshop, self._expression)
                translation.confirm(workshop.build(translation.value), answers.finite_x(row))
            except ValueError as error:
                raise DisagreementError(str(error)) from None
        return []
