"""Complex arithmetic on pairs of real formulas. Roots and logarithms are the principal ones.

A part that is the constant 0 is left out of sums and products, so that `1j*x` costs no more than `x`. A
result may therefore be defined where an operand is not, and the caller must see to that.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ._graph import Condition, Node, Op, both, negation
from ._trace.operations import is_not_positive, is_zero


def _vanishes(u: Node) -> bool:
    return u.constant == 0


def _negated(u: Node) -> Node:
    if u.constant is not None:
        return u.graph.of(-u.constant)
    return u.operands[0] if u.op is Op.NEGATE else -u


def _sum(u: Node, v: Node) -> Node:
    return u if _vanishes(v) else v if _vanishes(u) else u + v


def _difference(u: Node, v: Node) -> Node:
    return u if _vanishes(v) else _negated(v) if _vanishes(u) else u - v


def _product(u: Node, v: Node) -> Node:
    if _vanishes(u) or v.constant == 1:
        return u
    if _vanishes(v) or u.constant == 1:
        return v
    return u**2 if u is v else u * v


def _quotient(u: Node, v: Node) -> Node:
    return u if _vanishes(u) or v.constant == 1 else u / v


def _even(function: Op, u: Node) -> Node:
    """For a function that is 1 at 0."""
    return u.graph.of(1) if _vanishes(u) else u.through(function)


def _odd(function: Op, u: Node) -> Node:
    return u if _vanishes(u) else u.through(function)


@dataclass(frozen=True, slots=True)
class Pair:
    real: Node
    imag: Node
    # Its modulus, where the way in which it was made gives a shorter formula than its parts do.
    known_size: Node | None = None

    @classmethod
    def of_real(cls, u: Node) -> Pair:
        return cls(u, u.graph.of(0))

    @classmethod
    def polar(cls, size: Node, angle: Node) -> Pair:
        """`size` must not be negative."""
        return cls(_product(size, _even(Op.COS, angle)), _product(size, _odd(Op.SIN, angle)), size)

    @property
    def is_real(self) -> bool:
        return _vanishes(self.imag)

    @property
    def is_on_an_axis(self) -> bool:
        return _vanishes(self.real) or self.is_real

    def mapped(self, change: Callable[[Node], Node]) -> Pair:
        return Pair(change(self.real), change(self.imag), self.known_size and change(self.known_size))

    def is_zero(self) -> Condition:
        return both(is_zero(self.imag), is_zero(self.real))

    def is_on_cut(self) -> Condition:
        """Whether it is real and not positive."""
        return both(is_not_positive(self.real), is_zero(self.imag))

    def _square_of_size(self) -> Node:
        return _sum(_product(self.real, self.real), _product(self.imag, self.imag))

    def size(self) -> Node:
        if self.is_on_an_axis:
            part = _sum(self.real, self.imag)
            return abs(part) if part.constant is None else part.graph.of(abs(part.constant))
        return self.known_size or self._square_of_size().through(Op.SQRT)

    def angle(self) -> Node:
        """In (-pi, pi], and undefined at 0."""
        return self.real.graph.node(Op.ATAN2, self.imag, self.real)

    def conjugate(self) -> Pair:
        return Pair(self.real, _negated(self.imag), self.known_size)

    def __neg__(self) -> Pair:
        return Pair(_negated(self.real), _negated(self.imag), self.known_size)

    def __add__(self, other: Pair) -> Pair:
        return Pair(_sum(self.real, other.real), _sum(self.imag, other.imag))

    def __sub__(self, other: Pair) -> Pair:
        return Pair(_difference(self.real, other.real), _difference(self.imag, other.imag))

    def _parts_of_product(self, other: Pair) -> tuple[Node, Node]:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return _difference(_product(a, c), _product(b, d)), _sum(_product(a, d), _product(b, c))

    def __mul__(self, other: Pair) -> Pair:
        if other.real is self.real and other == self.conjugate():
            return Pair.of_real(self._square_of_size())
        return Pair(*self._parts_of_product(other), _product(self.size(), other.size()))

    def in_polynomial(self, highest_first: list[Node]) -> Pair:
        """By Horner's rule, for real coefficients."""
        value = Pair.of_real(highest_first[0])
        for coefficient in highest_first[1:]:
            real, imag = value._parts_of_product(self)
            value = Pair(_sum(real, coefficient), imag)
        return value

    def __truediv__(self, other: Pair) -> Pair:
        if other.is_real:
            top, divisor = self, other.real
        elif other.is_on_an_axis:
            top, divisor = Pair(self.imag, _negated(self.real)), other.imag
        else:
            top, divisor = self * other.conjugate(), other._square_of_size()
        size = _quotient(self.size(), other.size())
        return Pair(_quotient(top.real, divisor), _quotient(top.imag, divisor), size)

    def whole_power(self, exponent: int) -> Pair:
        """By repeated squaring."""
        one = Pair.of_real(self.real.graph.of(1))
        if exponent < 0:
            return one / self.whole_power(-exponent)
        if exponent <= 1:
            return self if exponent else one
        if self.is_on_an_axis:
            zero, part = one.imag, _sum(self.real, self.imag) ** exponent
            quarter_turns = 0 if self.is_real else exponent % 4
            power = Pair(zero, part) if quarter_turns % 2 else Pair(part, zero)
            return -power if quarter_turns >= 2 else power
        half = self.whole_power(exponent // 2)
        power = half * half * self if exponent % 2 else half * half
        return replace(power, known_size=self.size() ** exponent)

    def power(self, exponent: Pair) -> Pair:
        """At 0 it is 0 if the exponent has a positive real part, and else undefined."""
        graph, size, (a, b) = self.real.graph, self.size(), (exponent.real, exponent.imag)
        is_nothing = both(negation(is_not_positive(a)), is_zero(size))
        logarithm = self.log()
        scale, angle = (
            part if _vanishes(part) else graph.choose(is_nothing, 0, part)
            for part in (logarithm.real, logarithm.imag)
        )
        stretch = size.through(Op.SQRT) if a.constant == 0.5 else size**a
        return Pair.polar(
            _product(stretch, _even(Op.EXP, _negated(_product(b, angle)))),
            _sum(_product(a, angle), _product(b, scale)),
        )

    def exp(self) -> Pair:
        return Pair.polar(_even(Op.EXP, self.real), self.imag)

    def log(self) -> Pair:
        is_positive = self.is_real and is_not_positive(self.real) is False
        return Pair(self.size().through(Op.LN), self.imag if is_positive else self.angle())

    def sqrt(self) -> Pair:
        graph, size = self.real.graph, self.size().through(Op.SQRT)
        if self.is_real and is_not_positive(self.real) is False:
            return Pair.of_real(self.real.through(Op.SQRT))
        if self.is_real:
            real, imag = (
                graph.node(Op.MAX, u, graph.of(0)).through(Op.SQRT) for u in (self.real, -self.real)
            )
            return Pair(real, imag, size)
        if self.is_on_an_axis:
            above, below = (
                (graph.node(Op.MAX, u, graph.of(0)) / 2).through(Op.SQRT) for u in (self.imag, -self.imag)
            )
            # One of the two is 0. Unlike a factor sign(imag), their difference has no jump.
            return Pair((self.size() / 2).through(Op.SQRT), above - below, size)
        return self.power(Pair.of_real(graph.of(0.5)))

    def _turned(self, function: Callable[[Pair], Pair]) -> Pair:
        """f(iz)/i"""
        value = function(Pair(_negated(self.imag), self.real))
        return Pair(value.imag, _negated(value.real), value.known_size)

    # DLMF 4.35.34 to 4.35.36, and 4.28.8 to 4.28.10.

    def sinh(self) -> Pair:
        a, b = self.real, self.imag
        return Pair(
            _product(_odd(Op.SINH, a), _even(Op.COS, b)), _product(_even(Op.COSH, a), _odd(Op.SIN, b))
        )

    def cosh(self) -> Pair:
        a, b = self.real, self.imag
        return Pair(
            _product(_even(Op.COSH, a), _even(Op.COS, b)), _product(_odd(Op.SINH, a), _odd(Op.SIN, b))
        )

    def tanh(self) -> Pair:
        return self.sinh() / self.cosh()

    def sin(self) -> Pair:
        return self._turned(Pair.sinh)

    def cos(self) -> Pair:
        return Pair(_negated(self.imag), self.real).cosh()

    def tan(self) -> Pair:
        return self._turned(Pair.tanh)
