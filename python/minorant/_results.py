"""What a run hands back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from . import _picture

Real = float | Decimal
Box = tuple[Real, Real]
Status = Literal[
    "proven", "partial", "converged", "budget", "precision", "unbounded", "undefined",
    "infeasible", "undecided", "refuted"
]  # fmt: skip

_MOST_SHOWN = 6
_MOST_FORMULA_LETTERS = 200


def _listed(items: tuple[object, ...]) -> str:
    more = f" and {len(items) - _MOST_SHOWN} more" if len(items) > _MOST_SHOWN else ""
    return ", ".join(map(_shown, items[:_MOST_SHOWN])) + more


def _shown(value: object) -> str:
    return f"[{value[0]}, {value[1]}]" if isinstance(value, tuple) else str(value)


def _lines(rows: dict[str, object], formula: str | None, label: str = "formula") -> str:
    if formula:
        rows[label] = formula[:_MOST_FORMULA_LETTERS] + "…" * (len(formula) > _MOST_FORMULA_LETTERS)
    return "\n".join(f"{name:>10}: {value}" for name, value in rows.items() if value != "")


@dataclass(slots=True, repr=False)
class Result:
    """The best point of a run, and how far it can be trusted.

    status: "proven" if the optimum is certain to lie in `enclosure`, and every optimiser in one of
        `minimizers`; "partial" if that holds outside the `gaps`; "converged" for an estimate from samples.
    success: whether the status is one of those three.
    x, fun: the best point, and the value there.
    limit: whether the optimum is only approached, at a hole or at infinity.
    active: the constraints that hold with equality.
    trials, failed: the evaluations at a point, and those among them that gave no finite value.
    trace: each trial as (x, f), if that was asked for or the function was sampled.
    notes: why the run stopped early or could not prove, and warnings.
    formula: what was solved, if it was a formula or was traced to one.
    """

    status: Status
    success: bool
    x: Real
    fun: Real
    enclosure: Box | None
    minimizers: tuple[Box, ...]
    gaps: tuple[Box, ...]
    limit: bool
    active: tuple[str, ...]
    method: str
    trials: int
    failed: int
    verdict: Literal["confirmed", "refuted", "undecided"] | None
    trace: tuple[tuple[float, float], ...]
    notes: tuple[str, ...]
    formula: str | None = None
    _scene: _picture.Scene | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        warning = f", but {self.failed} of {self.trials} trials failed" * (2 * self.failed > self.trials)
        rows: dict[str, object] = {
            "status": self.status + (f", {self.verdict}" if self.verdict else "") + warning,
            "x": f"{self.x}" + " (only approached)" * self.limit,
            "fun": self.fun,
            "enclosure": _shown(self.enclosure or ""),
            "minimizers": _listed(self.minimizers),
            "gaps": _listed(self.gaps),
            "active": _listed(self.active),
            "trials": f"{self.trials}, by {self.method}" + (f"; {self.failed} failed" if self.failed else ""),
            "notes": "; ".join(self.notes),
        }
        return _lines(rows, self.formula)

    def _repr_svg_(self) -> str:
        places = [(float(low) + float(high)) / 2 for low, high in self.minimizers] or [float(self.x)]
        marks = [(x, float(self.fun)) for x in places]
        return _picture.draw(f"{self.status}: f = {self.fun} at x = {self.x}", self._scene, self.trace, marks)


class Root(NamedTuple):
    """A box that holds exactly one root ("unique"), at least one ("exists"), or perhaps one ("possible")."""

    x: Real
    box: Box
    kind: Literal["unique", "exists", "possible"]


@dataclass(slots=True, repr=False)
class Roots:
    """The roots in an interval, in order. It can be iterated and indexed, and has a length.

    status: "proven" or "partial" if there is no root outside their boxes and the `gaps`. With "converged" the
        function was sampled, so there may be others, and a root's kind is only what the samples suggest.
    """

    status: Status
    success: bool
    roots: list[Root]
    gaps: tuple[Box, ...]
    trials: int
    notes: tuple[str, ...]
    formula: str | None = None
    _scene: _picture.Scene | None = field(default=None, compare=False)

    def __iter__(self) -> Iterator[Root]:
        return iter(self.roots)

    def __len__(self) -> int:
        return len(self.roots)

    def __getitem__(self, place: int) -> Root:
        return self.roots[place]

    def __bool__(self) -> bool:
        """A result is true even if it has no root, as any other result is. Ask for its length."""
        return True

    def __repr__(self) -> str:
        roots = tuple(f"{root.x} ({root.kind})" for root in self.roots)
        rows: dict[str, Any] = {"status": self.status, "roots": _listed(roots) or "none"}
        rows |= {"gaps": _listed(self.gaps), "trials": self.trials, "notes": "; ".join(self.notes)}
        return _lines(rows, self.formula)

    def _repr_svg_(self) -> str:
        marks = [(float(root.x), 0.0) for root in self.roots]
        return _picture.draw(f"{self.status}: {len(marks)} roots", self._scene, (), marks)


class Equality(NamedTuple):
    """A place at which two sides of a claim are equal if it is `proven`, and else may be."""

    # An exact decimal or a constant formula, if the place is one point and has such a form.
    exact_x: str | None
    box: Box
    proven: bool


@dataclass(slots=True, repr=False)
class Decision:
    """Whether a claim holds. It is true only if the claim is proven, so false need not mean refuted.

    status: "proven" or "refuted"; "undecided" or "budget" if the claim holds outside the `gaps`; "undefined"
        or "infeasible" if it speaks of no point.
    success: whether it is proven.
    exact_x: a point at which it fails, as an exact decimal or a constant formula such as "pi/2".
    x: that point rounded. The claim may hold at the rounded one.
    reasons: for each gap, why it was left.
    undefined: outside these, the sides are defined wherever the constraints hold.
    equalities: outside these and the gaps, each comparison holds strictly.
    trials, boxes: the evaluations at a point, and over an interval.
    bits: the highest precision that the proof used.
    claim: what was decided, in minorant's own syntax.
    """

    status: Status
    success: bool
    x: Real | None
    exact_x: str | None
    gaps: tuple[Box, ...]
    reasons: tuple[str, ...]
    undefined: tuple[Box, ...]
    equalities: tuple[Equality, ...]
    trials: int
    boxes: int
    bits: int
    notes: tuple[str, ...]
    claim: str | None = None

    def __bool__(self) -> bool:
        return self.success

    def __repr__(self) -> str:
        places = ((place.exact_x or _shown(place.box), place.proven) for place in self.equalities)
        rows: dict[str, object] = {
            "status": self.status + ", where its sides are defined" * bool(self.success and self.undefined),
            "fails at": self.exact_x or "",
            "gaps": _listed(self.gaps),
            "reasons": "; ".join(dict.fromkeys(self.reasons)),
            "undefined": _listed(self.undefined) if self.status in ("proven", "undecided") else "",
            "equal at": _listed(tuple(text + " (perhaps)" * (not is_proven) for text, is_proven in places)),
            "trials": self.trials,
            "boxes": self.boxes,
            "bits": self.bits,
            "notes": "; ".join(self.notes),
        }
        return _lines(rows, self.claim, "claim")
