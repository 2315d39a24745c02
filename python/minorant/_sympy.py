"""A SymPy expression as a formula. It means what `subs` gives, where that is real and the assumptions hold.

SymPy is already imported by whoever has an expression.
"""

import math
import statistics
import sys
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import Any

from . import _native
from ._audit import Stretch, Workshop, disagreements, spread, with_values
from ._graph import Condition, Node
from ._substitution import Values, is_short_fraction
from ._translation import Translator, name_of

# Where a part is not real, SymPy's values are looked at at these shares of each piece.
SHARES = (0.001, 0.03, 0.17, 0.37, 0.59, 0.83, 0.97, 0.999)

# The most parts that cut such a stretch into pieces, the most pieces, and the most lone points that get
# SymPy's value.
MOST_PARTS, MOST_PIECES, MOST_POINTS = 64, 64, 64

# The roots of a factor are sought with this many trials.
MOST_TRIALS_FOR_FACTOR = 2000

# An imaginary part below this share of the size is rounding.
REAL_SHARE = 1e-20

# A change of its sign is followed for this many halvings. It is a zero if no more than this share is left.
HALVINGS, ZERO_SHARE = 24, 1e-3


def _size(value: complex) -> float:
    """Of a NaN, `abs` raises the error that an earlier overflow has left in `errno`."""
    return math.hypot(value.real, value.imag)


def variable_of(expression: Any, params: Mapping[str, object]) -> str:
    free = sorted({name_of(symbol) for symbol in expression.free_symbols if symbol.name not in params})
    if len(free) > 1:
        raise ValueError(f"the expression has the free symbols {free}; give all but one in params")
    return free[0] if free else "x"


def as_function(expression: Any, may_be_equation: bool) -> Any:
    if may_be_equation and getattr(expression, "is_Equality", False):
        return sys.modules["sympy"].Add(expression.lhs, -expression.rhs, evaluate=False)
    if not hasattr(expression, "as_real_imag") or getattr(expression, "is_Matrix", False):
        raise ValueError(f"expected a SymPy expression, but got the {type(expression).__name__} {expression}")
    return expression


def _check_is_finite(relation: Any) -> None:
    """SymPy compares an infinite piece, where a formula has no value."""
    pieces = (piece for part in relation.atoms(sys.modules["sympy"].Piecewise) for piece, _ in part.args)
    if any(piece.is_infinite for piece in pieces):
        raise ValueError(f"{relation} has an infinite piece; give its condition as a constraint instead")


def check_constraints(constraints: Any) -> None:
    """Those of a claim, as they were given."""
    for given in constraints if isinstance(constraints, list | tuple) else [constraints]:
        if hasattr(given, "free_symbols"):
            _check_is_finite(given)


def inequalities(claim: Any, params: Mapping[str, object]) -> list[Any]:
    """The relations that a claim is made of."""
    kind = type(claim).__name__
    if kind in ("BooleanTrue", "BooleanFalse", "bool"):
        raise ValueError(
            f"the claim was already evaluated to {claim}, whatever the bounds are; write it as a string, "
            "or keep SymPy from evaluating it, as in sympy.Le(u, v, evaluate=False)"
        )
    if not hasattr(claim, "free_symbols"):
        raise ValueError(f"expected a string, a SymPy relation or a callable, but got {claim!r}")
    relations = list(claim.args) if kind == "And" else [claim]
    for relation in relations:
        if not getattr(relation, "is_Relational", False):
            raise ValueError(
                f"a claim is an inequality, or an And of them, but got {relation}; "
                "compare an expression with <, <=, > or >=, and give a condition as a constraint"
            )
        if relation.rel_op in ("==", "!="):
            raise ValueError(
                f"a claim must be an inequality, but got {relation}; for an equation, find its roots"
            )
        _check_is_finite(relation)
    names = [symbol.name for symbol in claim.free_symbols if symbol.name not in params]
    if len(set(names)) < len(names):
        raise ValueError("the claim has two symbols of one name with different assumptions; use one of them")
    return relations


def constraint(workshop: Workshop, relation: Any) -> Condition:
    """A comparison of numbers that are not real is no constraint that holds."""
    if relation.rel_op in ("==", "!="):
        raise ValueError(
            f"a constraint must be an inequality, but got {relation}; for an equation, find its roots"
        )
    left, right = (Translation(workshop, side) for side in relation.args)
    for side in (left, right):
        side.confirm(workshop.build(side.value), [])
    compare = {"<": Node.is_below, "<=": Node.is_at_most, ">": Node.is_above, ">=": Node.is_at_least}
    return compare[relation.rel_op](left.value, right.value)


class Translation:
    def __init__(self, workshop: Workshop, expression: Any) -> None:
        self._workshop = workshop
        translator = Translator(workshop.graph, workshop.variable, workshop.params)
        graph, bare = workshop.graph, translator.whole(expression)
        self.assumption = translator.assumption()
        self.value = graph.choose(self.assumption, bare, graph.undefined)
        self._complex_at = Values(expression.subs(translator.parameter_values), translator.symbol).at
        self._factors = translator.factors
        self._is_assumed = translator.is_assumed
        self._parts = translator.turning_parts
        values = self._values_beyond_formula()
        self.value = with_values(graph, self.value, values)
        # The same where the assumption holds, and not cut off where it fails.
        self.bare = with_values(graph, bare, values)

    def extended_at(self, x: float) -> float:
        """SymPy's value if it is real or an infinity with a sign, and otherwise NaN."""
        value = self._complex_at(x)
        return value.real if value is not None and value.imag == 0 else math.nan

    def _at(self, x: float) -> float | None:
        if not self._is_assumed(x):
            return math.nan
        value = self._complex_at(x)
        if value is None or (math.isinf(value.real) and value.imag == 0):
            return None
        return value.real if abs(value.imag) <= REAL_SHARE * _size(value) else math.nan

    def _values_beyond_formula(self) -> dict[float, float]:
        """SymPy goes on with infinity and with complex numbers, and may come back to a real value."""
        values, workshop = dict[float, float](), self._workshop
        stretches = [
            stretch for stretch in workshop.glance(workshop.build(self.value)) if stretch.is_defined is False
        ]
        for stretch in stretches[:MOST_PIECES]:
            pieces = [stretch] if stretch.floats() else self._pieces(stretch)
            for piece in pieces:
                if piece.floats() is None:
                    self._rule_out_real_values(piece)
            for x in {x for piece in pieces for x in piece.floats() or (piece.low, piece.high)}:
                if is_short_fraction(x) and (value := self._at(x)) is not None and math.isfinite(value):
                    values[x] = value
        return dict(sorted(values.items())[:MOST_POINTS])

    def _pieces(self, stretch: Stretch) -> list[Stretch]:
        """On each, SymPy's value is analytic: no part leaves its domain or changes its branch."""
        starts = {stretch.low}
        for part in list(self._parts)[:MOST_PARTS]:
            levels = self._workshop.glance(self._workshop.build(part.total()), by_level=True)
            starts |= {level.low for level in levels if stretch.low < level.low <= stretch.high}
        ordered = sorted(starts)[:MOST_PIECES]
        ends = [math.nextafter(start, -math.inf) for start in ordered[1:]] + [stretch.high]
        return [Stretch(low, high, False, None) for low, high in zip(ordered, ends, strict=True)]

    def _value_or_refusal(self, x: float) -> complex:
        value = self._complex_at(x)
        if value is None:
            raise ValueError(
                f"a part of the expression is not real at {self._workshop.variable} = {x:.6g}, and "
                "SymPy cannot tell soon enough whether the whole is; narrow the bounds to leave it out"
            )
        return value

    def _zeros_of_factors(self, piece: Stretch) -> Iterator[float]:
        """A product is real where a factor is 0, however complex the others are."""
        ends = (math.nextafter(piece.low, math.inf), math.nextafter(piece.high, -math.inf))
        for factor in list(self._factors)[:MOST_PARTS]:
            formula = self._workshop.build(factor)
            _, _, boxes, *_ = _native.roots(formula, *ends, False, {"max_trials": MOST_TRIALS_FOR_FACTOR})
            middles = (low / 2 + high / 2 for _, (low, high), _ in boxes[:MOST_POINTS])
            yield from (x for x in middles if ends[0] < x < ends[1] and self._is_assumed(x))

    def _rule_out_real_values(self, piece: Stretch) -> None:
        points = [(x, self._value_or_refusal(x)) for x in piece.points(SHARES) if self._is_assumed(x)]
        finite = [(x, value) for x, value in points if math.isfinite(_size(value))]
        size = statistics.median(abs(value.imag) for _, value in finite) if finite else 0
        real = (x for x, value in finite if abs(value.imag) <= REAL_SHARE * _size(value))
        changes = (pair for pair in pairwise(points) if pair[0][1].imag * pair[1][1].imag < 0)
        crossings = (self._zero_between(*pair) for pair in changes)
        zeros = self._zeros_of_factors(piece) if finite else ()
        touches = (x for x in zeros if abs(self._value_or_refusal(x).imag) <= ZERO_SHARE * size)
        x = next((x for x in chain(real, crossings, touches) if x is not None), None)
        if x is not None:
            raise ValueError(
                f"SymPy gives the expression a real value near {self._workshop.variable} = {x:.6g}, "
                "although a part of it is not real there; narrow the bounds or give the symbol an "
                "assumption, to leave such points out, or write their values with Piecewise"
            )

    def _zero_between(self, first: tuple[float, complex], last: tuple[float, complex]) -> float | None:
        """Of the imaginary part, unless it changes sign by a pole or a jump."""
        (left, at_left), (right, at_right) = first, last
        for _ in range(HALVINGS):
            middle = left / 2 + right / 2
            value = self._value_or_refusal(middle)
            if value.imag * at_left.imag > 0:
                left, at_left = middle, value
            else:
                right, at_right = middle, value
        step = abs(first[1].imag - last[1].imag)
        return left if abs(at_left.imag - at_right.imag) <= ZERO_SHARE * step else None

    def confirm(self, formula: _native.Formula, answers: list[float]) -> None:
        points = spread(*self._workshop.ends) + answers[:MOST_POINTS]
        for x, value in disagreements(formula, self._at, points, self._workshop.time_left()):
            raise ValueError(
                f"SymPy gives {value} at {self._workshop.variable} = {x}, "
                f"unlike minorant's translation {formula}; write the formula as a string"
            )
