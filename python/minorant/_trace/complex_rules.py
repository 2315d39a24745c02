"""What each operation makes of complex operands.

A complex value has no flaws. Wherever floats would raise an exception, leave the finite numbers, or go by the
sign of a zero, the whole path is in doubt instead. At a lone float the callable is then asked for its value.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._graph import Condition, Node, Op
from .._plane import Pair
from . import operations
from .operations import Operation


class Value(NamedTuple):
    pair: Pair
    # Whether the imaginary part is known to be +0.0, so that a negative number lies on the cut's upper side.
    is_above_cut: bool = False


class Rule(NamedTuple):
    # It takes pairs, and gives a node if the result is of a real type.
    formula: Callable[..., Pair | Node]
    # It takes values, and says where the formula may not be what floats give.
    unknown: Callable[..., Condition] | None = None
    # Whether the result is above the cut if all operands are.
    keeps_side: bool = False


def _is_side_unknown(z: Value) -> Condition:
    return z.pair.is_zero() if z.is_above_cut else z.pair.is_on_cut()


def _is_root_unknown(z: Value) -> Condition:
    if z.pair.is_real:
        return not z.is_above_cut and operations.is_negative(z.pair.real)
    return not z.pair.is_on_an_axis and z.pair.is_on_cut()


def _real_constant(z: Pair) -> float | None:
    return z.real.constant if z.is_real else None


def _power(base: Pair, exponent: Pair) -> Pair:
    constant = _real_constant(exponent)
    if constant is not None and constant % 1 == 0:
        return base.whole_power(int(constant))
    return base.sqrt() if constant == 0.5 else base.power(exponent)


def _is_power_unknown(base: Value, exponent: Value) -> Condition:
    constant = _real_constant(exponent.pair)
    if constant is not None and constant % 1 == 0:
        return constant < 0 and base.pair.is_zero()
    return _is_root_unknown(base) if constant == 0.5 else _is_side_unknown(base)


def _logarithm(base: float) -> Rule:
    def formula(z: Pair) -> Pair:
        return z.log() / Pair.of_real(z.real.graph.of(base).through(Op.LN))

    return Rule(formula, _is_side_unknown)


def chosen_by(test: Condition) -> Rule:
    """For a function of a truth value and of the two numbers between which it picks."""

    def formula(_: Pair, then: Pair, otherwise: Pair) -> Pair:
        real, imag = (
            u if u is v else u.graph.choose(test, u, v)
            for u, v in ((then.real, otherwise.real), (then.imag, otherwise.imag))
        )
        return Pair(real, imag)

    return Rule(formula, keeps_side=True)


def _plus(z: Pair, constant: float) -> Pair:
    return z + Pair.of_real(z.real.graph.of(constant))


def _joined(real: Pair, imag: Pair) -> Pair:
    return real + Pair(imag.real.graph.of(0), imag.real.graph.of(1)) * imag


# A real operand has +0.0 for its imaginary part. So has the sum of two such.
SAME = Rule(lambda z: z, keeps_side=True)
ADD = Rule(Pair.__add__, keeps_side=True)
# So has their difference, until Python 3.14 stops making a real operand complex.
SUBTRACT = Rule(Pair.__sub__, keeps_side=math.copysign(1, (1.0 - complex(1)).imag) > 0)
CONJUGATE = Rule(Pair.conjugate)
REAL_PART, IMAGINARY_PART = Rule(lambda z: z.real), Rule(lambda z: z.imag)
SIZE, ANGLE = Rule(Pair.size), Rule(Pair.angle, _is_side_unknown)
FROM_PARTS = Rule(_joined)
FROM_POLAR = Rule(lambda size, angle: size * Pair.polar(size.real.graph.of(1), angle.real))

# By their names in `cmath`.
ELEMENTARY = {
    **{name: Rule(getattr(Pair, name)) for name in ("exp", "sin", "cos", "sinh", "cosh")},
    # No float is a pole of these two.
    **{name: Rule(getattr(Pair, name)) for name in ("tan", "tanh")},
    "sqrt": Rule(Pair.sqrt, _is_root_unknown),
    "log": Rule(Pair.log, _is_side_unknown),
    "log10": _logarithm(10),
}

_BY_OPERATION = [
    *((operations.ELEMENTARY.get(name, operations.LOG), rule) for name, rule in ELEMENTARY.items()),
    (operations.ELEMENTARY["log2"], _logarithm(2)),
    (operations.ELEMENTARY["expm1"], Rule(lambda z: _plus(z.exp(), -1))),
    (
        operations.ELEMENTARY["log1p"],
        Rule(lambda z: _plus(z, 1).log(), lambda z: _plus(z.pair, 1).is_on_cut()),
    ),
    (operations.IDENTITY, SAME),
    (operations.REAL, SAME),
    (operations.CONJUGATE, CONJUGATE),
    (operations.NEGATE, Rule(Pair.__neg__)),
    (operations.ADD, ADD),
    (operations.SUBTRACT, SUBTRACT),
    (operations.MULTIPLY, Rule(Pair.__mul__)),
    (operations.DIVIDE, Rule(Pair.__truediv__, lambda _, divisor: divisor.pair.is_zero())),
    (operations.POWER, Rule(_power, _is_power_unknown)),
    (operations.SQUARE, Rule(lambda z: z.whole_power(2))),
    (operations.ABS, SIZE),
]
_RULES = {id(operation): rule for operation, rule in _BY_OPERATION}


def rule_of(operation: Operation) -> Rule | None:
    return _RULES.get(id(operation))
