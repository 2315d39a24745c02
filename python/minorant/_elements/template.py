"""A formula that is compiled once for many elements, and what is asked of whatever makes one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from .. import _native
from .answers import Answers
from .inputs import Array, Batch

# A formula is compared at so many elements of the first group that it serves, and of each later one.
FIRST_COMPARED, LATER_COMPARED = 8, 2


@dataclass(frozen=True)
class Group:
    """Elements that share a formula."""

    batch: Batch
    formula: _native.Formula
    # The values of each parameter that varies.
    parameters: dict[str, Array]
    # The formula is the user's function only for an element on whose whole interval all these are defined.
    guards: list[_native.Formula]
    # What it means if one is not.
    doubt: str
    # Holds the answers against the user's function.
    witness: "Witness | None" = None

    def parameters_of(self, row: int) -> dict[str, object]:
        return {name: float(values[row]) for name, values in self.parameters.items()}

    def guarded_part(self, ends: tuple[float, float], answers: Answers, row: int) -> tuple[float, float]:
        """Where the guards of an answer that stands are defined: between the ends, and up to a first root."""
        low, high = ends
        if not self.guards:
            return ends
        if answers.outcomes[answers.codes[row]].kind:
            high = min(high, float(answers.x[row]))
        first = math.nextafter(low, high) if math.isfinite(low) else low
        last = math.nextafter(high, low) if math.isfinite(high) else high
        return (first, last) if first <= last else (high, high)


class Alone(NamedTuple):
    """Elements that must be solved one at a time, and why."""

    batch: Batch
    cause: str


class Failed(NamedTuple):
    """Elements that are no problems, and why."""

    batch: Batch
    message: str


Part = Group | Alone | Failed


class DisagreementError(Exception):
    """A formula differs from the function that it was made from, so no answer that rests on it stands."""


class Witness(Protocol):
    def cleared(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        """Those of the rows whose answers stand, although a guard was not shown to be defined."""

    def doubted(self, group: Group, answers: Answers, rows: Array) -> list[int]:
        """Those of the rows whose answers do not stand. It may raise a `DisagreementError`."""


class Sample:
    """Picks the elements at which a formula is compared with the function that it was made from."""

    def __init__(self) -> None:
        self._count = FIRST_COMPARED

    def pick(self, rows: Array) -> list[int]:
        if len(rows) == 0:
            return []
        count, self._count = min(self._count, len(rows)), LATER_COMPARED
        return [int(rows[(2 * place + 1) * len(rows) // (2 * count)]) for place in range(count)]


class Source(Protocol):
    def divide(self, batch: Batch) -> Iterator[Part]:
        """Each element is in one of the parts."""


@dataclass(frozen=True)
class OneAtATime:
    """The source of elements that share no formula."""

    cause: str

    def divide(self, batch: Batch) -> Iterator[Part]:
        yield Alone(batch, self.cause)
