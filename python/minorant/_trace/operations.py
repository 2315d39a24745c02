"""Each operation on floats: its formula, where that is undefined, and what becomes of NaN and infinity in it.

The special values are those of IEEE 754 and of C's Annex F, which Python and NumPy follow.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from .._graph import Condition, Node, Op, Sign, both, either, negation
from . import simpler
from .flaws import Infinity


class InfinityRule(Enum):
    """What an operation makes of an infinite operand, if not NaN."""

    SAME = auto()
    OPPOSITE = auto()
    PLUS = auto()
    EITHER = auto()
    # It may give a finite number.
    LOST = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Operation:
    # Undefined just where an operand is, or one of the next three conditions holds.
    formula: Callable[..., Node]
    # Here NumPy gives NaN. Python raises an exception, or gives a complex number for a power.
    invalid: Callable[..., Condition] | None = None
    # Here NumPy gives NaN or an infinity with one of the `signs`, and Python raises an exception.
    pole: Callable[..., Condition] | None = None
    # Here the value is not modelled.
    unknown: Callable[..., Condition] | None = None
    signs: Infinity = Infinity.BOTH
    # One for all operands, or one for each.
    infinity: InfinityRule | Callable[..., Sequence[InfinityRule]] = InfinityRule.LOST
    # Whether a NaN may give a number, or the formula be defined without an operand.
    hides_nan: bool | Callable[..., bool] = False
    # Whether a complex operand always gives a result of complex type.
    keeps_complex: bool = False


def is_negative(u: Node) -> Condition:
    if u.constant is not None:
        return u.constant < 0
    return u.sign is Sign.UNKNOWN and u.is_below(0)


def is_zero(u: Node) -> Condition:
    if u.constant is not None:
        return u.constant == 0
    return u.sign is not Sign.POSITIVE and u.equals(0)


def is_not_positive(u: Node) -> Condition:
    return u.sign is not Sign.POSITIVE and u.is_at_most(0)


def is_never_zero(divisor: Node) -> bool:
    return bool(divisor.constant) or divisor.sign is Sign.POSITIVE


def is_count(exponent: Node) -> bool:
    return exponent.constant is not None and exponent.constant >= 1 and exponent.constant % 1 == 0


def is_fraction(u: Node) -> Condition:
    return u.through(Op.FLOOR).is_below(u) if u.constant is None else u.constant % 1 != 0


def is_pole_of_gamma(u: Node) -> Condition:
    return both(is_not_positive(u), negation(is_fraction(u)))


def of(function: Op) -> Callable[..., Node]:
    return lambda *operands: operands[0].graph.node(function, *operands)


def _scaled_by(factor: Node) -> InfinityRule:
    if factor.sign is not Sign.UNKNOWN:
        return InfinityRule.SAME
    return InfinityRule.EITHER if factor.constant is None else InfinityRule.OPPOSITE


def _power_infinity_rules(base: Node, exponent: Node) -> tuple[InfinityRule, InfinityRule]:
    if exponent.constant is None or exponent.constant <= 0:
        return InfinityRule.LOST, InfinityRule.LOST
    is_odd = exponent.content % 2 == 1
    return InfinityRule.SAME if is_odd else InfinityRule.PLUS, InfinityRule.LOST


def _power_hides_nan(base: Node, exponent: Node) -> bool:
    """NaN to the power 0 is 1, and so is 1 to the power NaN."""
    return exponent.constant in (None, 0) and base.constant in (None, 1)


def _truncated(u: Node) -> Node:
    return u.through(Op.SIGN) * abs(u).through(Op.FLOOR)


def _nearest_even(u: Node) -> Node:
    up = (u + 0.5).through(Op.FLOOR)
    return u.graph.choose((u + 0.5).is_above(up), up, 2 * (up / 2).through(Op.FLOOR))


def _heaviside(u: Node, at_zero: Node) -> Node:
    return u.graph.choose(u.is_below(0), 0, u.graph.choose(u.is_above(0), 1, at_zero))


def sinc(angle: Node) -> Node:
    return angle.graph.choose(angle.equals(0), 1, angle.through(Op.SIN) / angle)


def _logarithm(function: Op, edge: float = 0) -> Operation:
    def beyond(u: Node) -> Node:
        return u - edge if edge else u

    return Operation(
        of(function),
        invalid=lambda u: is_negative(beyond(u)),
        pole=lambda u: is_zero(beyond(u)),
        signs=Infinity.MINUS,
        infinity=InfinityRule.PLUS,
    )


def _by_divisor(formula: Callable[[Node, Node], Node]) -> Operation:
    return Operation(formula, pole=lambda _, divisor: is_zero(divisor))


IDENTITY = Operation(lambda u: u, infinity=InfinityRule.SAME, keeps_complex=True)
CONJUGATE = Operation(lambda u: u, infinity=InfinityRule.SAME, keeps_complex=True)
NEGATE = Operation(of(Op.NEGATE), infinity=InfinityRule.OPPOSITE, keeps_complex=True)
ADD = Operation(simpler.plus, infinity=InfinityRule.SAME, keeps_complex=True)
SUBTRACT = Operation(
    of(Op.SUBTRACT), infinity=lambda *_: (InfinityRule.SAME, InfinityRule.OPPOSITE), keeps_complex=True
)
MULTIPLY = Operation(
    of(Op.MULTIPLY), infinity=lambda u, v: (_scaled_by(v), _scaled_by(u)), keeps_complex=True
)
DIVIDE = Operation(
    simpler.over,
    pole=lambda _, v: is_zero(v),
    infinity=lambda _, v: (_scaled_by(v), InfinityRule.LOST),
    keeps_complex=True,
)
POWER = Operation(
    of(Op.POWER),
    invalid=lambda u, v: is_fraction(v) and both(is_negative(u), is_fraction(v)),
    pole=lambda u, v: is_negative(v) and both(is_zero(u), is_negative(v)),
    infinity=_power_infinity_rules,
    hides_nan=_power_hides_nan,
    keeps_complex=True,
)
FLOOR_DIVIDE = _by_divisor(lambda u, v: (u / v).through(Op.FLOOR))
REMAINDER = _by_divisor(lambda u, v: u - v * (u / v).through(Op.FLOOR))
NEAREST_REMAINDER = _by_divisor(lambda u, v: u - v * _nearest_even(u / v))

# The real part, or a cast to a float.
REAL = Operation(lambda u: u, infinity=InfinityRule.SAME)
# The same where NaN and infinity are replaced or passed over.
SKIPPING = Operation(lambda u: u, hides_nan=True)

ABS = Operation(of(Op.ABS), infinity=InfinityRule.PLUS)
FLOOR, CEIL = Operation(of(Op.FLOOR)), Operation(of(Op.CEIL))
TRUNCATE, ROUND = Operation(_truncated), Operation(_nearest_even)
MINIMUM, MAXIMUM = Operation(of(Op.MIN)), Operation(of(Op.MAX))
MINIMUM_OF_NUMBERS = Operation(of(Op.MIN), hides_nan=True)
MAXIMUM_OF_NUMBERS = Operation(of(Op.MAX), hides_nan=True)
SQRT = Operation(of(Op.SQRT), invalid=is_negative, infinity=InfinityRule.PLUS)
LOG = _logarithm(Op.LN)
GAMMA = Operation(of(Op.GAMMA), pole=is_pole_of_gamma)
LOG_GAMMA = Operation(of(Op.LGAMMA), pole=is_pole_of_gamma, signs=Infinity.PLUS)
ERF, ERFC = Operation(of(Op.ERF)), Operation(of(Op.ERFC))

# By their names in `math`. NumPy has most of them, some under other names.
ELEMENTARY = {
    "sin": Operation(of(Op.SIN), infinity=InfinityRule.SAME),
    "cos": Operation(of(Op.COS), infinity=InfinityRule.SAME),
    # No float is a pole of the tangent.
    "tan": Operation(of(Op.TAN), infinity=InfinityRule.SAME),
    "asin": Operation(of(Op.ASIN), invalid=lambda u: abs(u).is_above(1), infinity=InfinityRule.SAME),
    "acos": Operation(of(Op.ACOS), invalid=lambda u: abs(u).is_above(1), infinity=InfinityRule.SAME),
    "atan": Operation(of(Op.ATAN)),
    "sinh": Operation(of(Op.SINH), infinity=InfinityRule.SAME),
    "cosh": Operation(of(Op.COSH), infinity=InfinityRule.PLUS),
    "tanh": Operation(of(Op.TANH)),
    "asinh": Operation(of(Op.ASINH), infinity=InfinityRule.SAME),
    "acosh": Operation(of(Op.ACOSH), invalid=lambda u: u.is_below(1), infinity=InfinityRule.PLUS),
    "atanh": Operation(of(Op.ATANH), invalid=lambda u: abs(u).is_above(1), pole=lambda u: abs(u).equals(1)),
    "exp": Operation(of(Op.EXP)),
    "exp2": Operation(of(Op.EXP2)),
    "expm1": Operation(of(Op.EXPM1)),
    "log2": _logarithm(Op.LOG2),
    "log10": _logarithm(Op.LOG10),
    "log1p": _logarithm(Op.LOG1P, edge=-1),
    "sqrt": SQRT,
    "cbrt": Operation(of(Op.CBRT), infinity=InfinityRule.SAME),
    "fabs": ABS,
    "floor": FLOOR,
    "ceil": CEIL,
    "trunc": TRUNCATE,
    "radians": Operation(lambda u: u * u.graph.pi / 180, infinity=InfinityRule.SAME),
    "degrees": Operation(lambda u: u * 180 / u.graph.pi, infinity=InfinityRule.SAME),
    "fmod": _by_divisor(lambda u, v: u - v * _truncated(u / v)),
    # At 0 these two depend on the sign of that zero, which a formula does not know.
    "copysign": Operation(
        lambda u, v: abs(u) * (v / abs(v)).through(Op.SIGN), unknown=lambda _, v: is_zero(v), hides_nan=True
    ),
    "atan2": Operation(of(Op.ATAN2), unknown=lambda v, u: both(is_not_positive(u), is_zero(v))),
}

HYPOT = Operation(lambda first, *others: sum((u**2 for u in others), first**2).through(Op.SQRT))
SQUARE = Operation(lambda u: u**2, infinity=InfinityRule.PLUS, keeps_complex=True)
SIGN = Operation(of(Op.SIGN))
HEAVISIDE = Operation(_heaviside, hides_nan=True)
SINC = Operation(lambda u: sinc(u.graph.pi * u))
LOG_ADD_EXP = Operation(lambda u, v: (u.through(Op.EXP) + v.through(Op.EXP)).through(Op.LN))


def is_outside_domain(operation: Operation, operands: Sequence[Node]) -> Condition:
    invalid = operation.invalid(*operands) if operation.invalid else False
    return either(invalid, operation.pole(*operands) if operation.pole else False)
