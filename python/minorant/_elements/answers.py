"""The answers of many elements, and the result that a caller gets."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .inputs import Array, Mask

Floats = NDArray[np.float64]

FAILED = "failed"

# Messages may quote an element's numbers, so only this many different outcomes keep theirs.
MOST_MESSAGES = 10_000

_SEE_ALONE = "solve this element alone to see why"

# An array is shown in full up to this many elements, and so many messages are shown.
_MOST_SHOWN, _MOST_MESSAGES_SHOWN = 6, 3

_MEANINGS = {
    "partial": "the proof leaves out some stretches of the interval",
    "budget": "the trials or the time ran out",
    "precision": "rounding keeps the proof from the accuracy that was asked for",
    "unbounded": "the values run off to infinity",
    "undefined": "no point was found at which the function is defined",
    "infeasible": "no point meets the constraints",
    "undecided": "no point was found that meets the constraints",
}


class Outcome(NamedTuple):
    """All but the numbers of an answer. Many elements share one."""

    status: str
    success: bool = False
    message: str = ""
    kind: str = ""
    limit: bool = False

    @classmethod
    def of_optimum(cls, status: str, success: bool, limit: bool, notes: str = "") -> "Outcome":
        return cls(status, success, notes or _MEANINGS.get(status, ""), limit=limit)

    @classmethod
    def of_root(cls, status: str, success: bool, kind: str, notes: str = "") -> "Outcome":
        """`success` is that of the search, which may have found no root."""
        found = {
            "": "there is no root" if status == "proven" else "no root was found",
            "possible": "the values here cannot be told from 0, but may not reach it",
        }
        remarks = [found.get(kind, ""), notes or _MEANINGS.get(status, "")]
        return cls(status, success and kind not in found, "; ".join(filter(None, remarks)), kind)


class Answers:
    """Until it is given an answer, an element has the first outcome."""

    def __init__(self, count: int) -> None:
        self.numbers = np.full((4, count), math.nan)
        self.x, self.fun = self.numbers[:2]
        self.codes = np.zeros(count, np.uint32)
        self.outcomes = [Outcome("budget", message="the time ran out before its turn")]
        self._codes: dict[Outcome, int] = {}

    def code_of(self, outcome: Outcome) -> int:
        if outcome not in self._codes and len(self._codes) >= MOST_MESSAGES and outcome.message:
            outcome = outcome._replace(message=_SEE_ALONE)
        if outcome not in self._codes:
            self._codes[outcome] = len(self.outcomes)
            self.outcomes.append(outcome)
        return self._codes[outcome]

    def take(self, places: Array, others: "Answers", is_taken: Mask) -> None:
        """`places` are where the `others` belong, in rising order."""
        codes = np.array([*map(self.code_of, others.outcomes)], np.uint32)[others.codes]
        numbers = others.numbers
        if not is_taken.all():
            places, codes, numbers = places[is_taken], codes[is_taken], numbers[:, is_taken]
        is_run = len(places) > 0 and places[-1] - places[0] == len(places) - 1
        index = slice(places[0], places[-1] + 1) if is_run else places
        self.numbers[:, index], self.codes[index] = numbers, codes

    def have_status(self, status: str) -> Mask:
        return np.array([outcome.status == status for outcome in self.outcomes])[self.codes]

    def finite_x(self, row: int) -> list[float]:
        return [float(self.x[row])] if math.isfinite(self.x[row]) else []

    def is_attained(self, row: int) -> bool:
        """Whether the function is claimed to take its optimum, or 0, at x."""
        outcome = self.outcomes[self.codes[row]]
        return outcome.success and not outcome.limit


@dataclass(repr=False, eq=False)
class Result:
    """An answer for each element. All its arrays have the shape to which the inputs broadcast.

    x, fun: the best point or the first root, and the value there. They are NaN if there is none.
    low, high: the root's box, or proven bounds on the optimum.
    status: as for one problem, or "failed" for an element that is no problem or raised an exception.
    success: whether the run reached its goal, and in `first_root` also showed that there is a root.
    message: why not, and any other remark on the element.
    kind: whether the root is "unique" in its box, "exists", or is only "possible".
    limit: whether the optimum is only approached, at a hole or at infinity.
    """

    x: Floats
    fun: Floats
    low: Floats
    high: Floats
    # The other arrays are made from these when they are first asked for.
    _codes: NDArray[np.uint32]
    _outcomes: list[Outcome]

    @classmethod
    def _of(cls, answers: Answers, shape: tuple[int, ...]) -> "Result":
        x, fun, low, high = (numbers.reshape(shape) for numbers in answers.numbers)
        return cls(x, fun, low, high, answers.codes.reshape(shape), answers.outcomes)

    def _spread(self, field: str, dtype: type) -> NDArray[Any]:
        table: Array = np.array([getattr(outcome, field) for outcome in self._outcomes], dtype)
        return table[self._codes.reshape(-1)].reshape(self._codes.shape)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        return self._spread("status", str)

    @cached_property
    def success(self) -> Mask:
        return self._spread("success", bool)

    @cached_property
    def message(self) -> NDArray[np.object_]:
        return self._spread("message", object)

    @cached_property
    def kind(self) -> NDArray[np.str_]:
        return self._spread("kind", str)

    @cached_property
    def limit(self) -> Mask:
        return self._spread("limit", bool)

    def _tally(self, field: str) -> list[tuple[Any, int]]:
        tally = Counter[Any]()
        for outcome, count in zip(self._outcomes, np.bincount(self._codes.reshape(-1)), strict=False):
            tally[getattr(outcome, field)] += int(count)
        return [(value, count) for value, count in tally.most_common() if value and count]

    def __repr__(self) -> str:
        indent, messages = " " * len("   success: "), self._tally("message")
        shown = [f"{count} times: {text}" for text, count in messages[:_MOST_MESSAGES_SHOWN]]
        rows = {
            "status": ", ".join(f"{count} {status}" for status, count in self._tally("status")),
            "success": f"{sum(count for _, count in self._tally('success'))} of {self.x.size}",
            **{
                name: np.array2string(getattr(self, name), threshold=_MOST_SHOWN, prefix=indent)
                for name in ("x", "fun", "low", "high")
            },
            "message": f"\n{indent}".join(shown + ["and others"] * (len(messages) > len(shown))),
        }
        return "\n".join(f"{name:>10}: {value}" for name, value in rows.items() if value)
