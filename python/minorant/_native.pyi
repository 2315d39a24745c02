"""The compiled part. The functions give the fields of `Result`, `Roots` and `Decision`, in their order."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, final

from ._graph import Node

class CutShort(Exception):
    """Work was left behind after its timeout. A run gives its trials, and its best x and f if it has any."""

@final
class Column:
    """A copy of some floats, which formulas share as data. `values` is a flat array of floats."""

    def __new__(cls, values: object) -> Column:
        """It also takes the `bytes` of a column."""
    @staticmethod
    def digest(values: object) -> int:
        """A hash of their bits, for which no copy is made."""
    def holds(self, values: object) -> bool:
        """Whether it has the same numbers."""
    @property
    def least(self) -> float: ...
    def __len__(self) -> int: ...
    def __getitem__(self, row: int, /) -> float: ...
    def __bytes__(self) -> bytes:
        """In little-endian order."""

@final
class Formula:
    def __new__(
        cls, text: str, params: dict[str, Any] | None, data: dict[str, Any] | None, is_equation: bool
    ) -> Formula: ...
    @staticmethod
    def of_graph(root: Node, variable: str, params: dict[str, Any], data: dict[str, Any]) -> Formula: ...
    @property
    def variable(self) -> str | None: ...
    def values(self, points: Sequence[float]) -> list[float]: ...
    def bounds(
        self, points: Sequence[float], timeout: float | None = None
    ) -> list[tuple[float, float, bool] | None]:
        """Proven bounds at each point and whether it is surely defined there, or None if surely not."""
    def survey(
        self, ends: tuple[float, float], by_level: bool, most_boxes: int, timeout: float | None
    ) -> list[tuple[float, float, bool | None, float | None]]:
        """The floats between the ends, as the fields of each `Stretch` in turn."""
    def number(self, value: object) -> float:
        """A finite constant, which may use the parameters."""

@final
class Claim:
    def __new__(cls, text: str, params: dict[str, Any], data: dict[str, Any]) -> Claim: ...
    @staticmethod
    def of_graph(
        first: Node,
        later: list[tuple[str, Node]],
        variable: str,
        params: dict[str, Any],
        data: dict[str, Any],
    ) -> Claim:
        """Each later side comes with the sign of the comparison before it."""
    @property
    def variable(self) -> str | None: ...

@final
class Stepper:
    def __new__(cls, a: object, b: object, is_maximum: bool, options: Mapping[str, object]) -> Stepper: ...
    def hand_out(self) -> float | None: ...
    def tell(self, x: float, f: float, df: float | None) -> None: ...
    def fields(self) -> tuple[Any, ...]: ...

@final
class Journal:
    def __new__(
        cls,
        path: str | PathLike[str],
        objective: list[str],
        fingerprint: dict[str, str],
        ends: tuple[float, float],
        is_maximum: bool,
        objection: Callable[[list[str], dict[str, str], int], str | None],
    ) -> Journal: ...
    @property
    def known(self) -> list[tuple[float, float, float | None]]: ...
    def record(self, x: float, f: float, df: float | None) -> None: ...
    def close(self) -> None: ...

def optimize(
    formula: Formula,
    a: object,
    b: object,
    is_maximum: bool,
    options: Mapping[str, object],
    on_trial: Callable[[float, float], bool] | None = None,
    wants_certificate: bool = False,
) -> tuple[tuple[Any, ...], list[tuple[float, float]] | None, str | None]:
    """A finished proof adds intervals outside which the formula is defined, and a certificate's text."""

def solve_each(
    goal: str,
    problems: tuple[Formula, list[Formula], list[Any], dict[str, Any]],
    options: Mapping[str, object],
    timeout: float | None,
    on_progress: Callable[[int], None] | None,
    outputs: tuple[Any, Any],
) -> tuple[list[tuple[str, bool, str, bool, bool, str]], list[str]]:
    """Fills the numbers and the codes of an `Answers`. It gives what each code means, and the warnings."""

def prove(
    claim: Claim, a: object, b: object, options: Mapping[str, object], wants_certificate: bool
) -> tuple[tuple[Any, ...], str | None]: ...
def roots(
    formula: Formula, a: object, b: object, is_first_only: bool, options: Mapping[str, object]
) -> tuple[Any, ...]: ...
