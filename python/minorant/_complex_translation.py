"""SymPy's complex terms, inside the functions that lead from them back to real numbers."""

import operator
import sys
from collections.abc import Callable
from functools import reduce
from typing import Any

from ._graph import Condition, Graph, Node, Op, all_operands, needed_operands, reached
from ._plane import Pair

TO_REAL: dict[str, Callable[[Pair], Node]] = {
    "Abs": Pair.size,
    "arg": Pair.angle,
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
}

_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "conjugate")

_RANGES = {"Sum": operator.add, "Product": operator.mul}

# A range of complex terms is written out, up to this many.
MOST_TERMS = 256

# These are defined wherever their operands are.
_TOTAL = frozenset(
    {Op.VARIABLE, Op.PI, Op.FLOAT, Op.DIGITS, Op.NAME, Op.COLUMN, Op.NEGATE, Op.ADD, Op.SUBTRACT, Op.MULTIPLY}
    | {Op.SIN, Op.COS, Op.SINH, Op.COSH, Op.EXP, Op.ABS}
)


def _is_total(node: Node) -> bool:
    constant = node.operands[-1].constant if node.operands else None
    if constant is not None and node.op in (Op.DIVIDE, Op.POWER):
        return constant > 0 and constant % 1 == 0
    return node.op in _TOTAL


def is_own_conjugate(expression: Any) -> bool:
    """For real values of its symbols. SymPy turns `Abs(z)` into the root of such a sum."""
    sympy = sys.modules["sympy"]
    reals = {symbol: sympy.Dummy(real=True) for symbol in expression.free_symbols}
    own = expression.xreplace(reals | {part: sympy.Rational(part) for part in expression.atoms(sympy.Float)})
    difference = own - own.conjugate()
    # One value rules out most, without a long expansion.
    sample = difference.xreplace(dict.fromkeys(reals.values(), sympy.Rational(5, 13))).evalf(chop=True)
    return not (sample.is_finite and sample.is_zero is False) and difference.as_numer_denom()[0].expand() == 0


def _terms(expression: Any) -> list[Any]:
    """Those of a sum or a product, if it runs upwards between two numbers that are not far apart."""
    *inner, (index, first, last) = expression.limits
    if not (first.is_Integer and last.is_Integer) or last - first >= MOST_TERMS:
        return []
    term = expression.func(expression.function, *inner) if inner else expression.function
    return [term.subs(index, place) for place in range(first, last + 1)]


class ComplexTranslator:
    """For one call of a function of `TO_REAL`."""

    def __init__(
        self,
        graph: Graph,
        real_value: Callable[[Any], Node],
        is_infinite: Callable[[Any], Condition],
        class_of: Callable[[Any], str],
    ) -> None:
        self._graph, self._real_value, self._class_of = graph, real_value, class_of
        self._is_infinite = is_infinite
        self._done: dict[Any, Pair] = {}
        # The whole has no value where one of these has none, even if its formula drops that one.
        self._required: list[Node] = []

    def value(self, function: str, argument: Any) -> Node:
        value = TO_REAL[function](self._pair(argument))
        needed = set(reached([value], needed_operands))
        for part in dict.fromkeys(self._required):
            if part not in needed and not all(map(_is_total, reached([part], all_operands))):
                value += 0 * part
        return value

    def has_complex_term(self, expression: Any) -> bool:
        kind = self._class_of(expression)
        return kind == "ImaginaryUnit" or (
            kind not in TO_REAL and any(map(self.has_complex_term, expression.args))
        )

    def _pair(self, expression: Any) -> Pair:
        if expression not in self._done:
            self._done[expression] = self._translated(expression)
        return self._done[expression]

    def _translated(self, expression: Any) -> Pair:
        kind = self._class_of(expression)
        if kind == "ImaginaryUnit":
            return Pair(self._graph.of(0), self._graph.of(1))
        if not self.has_complex_term(expression):
            self._required.append(self._real_value(expression))
            return Pair.of_real(self._required[-1])
        if kind == "Add":
            return reduce(operator.add, map(self._pair, expression.args))
        if kind == "Mul":
            return self._product(expression.args)
        if kind == "Pow":
            return self._power(expression)
        if kind in _RANGES and (terms := _terms(expression)):
            return reduce(_RANGES[kind], map(self._pair, terms))
        if kind not in _FUNCTIONS or len(expression.args) > 1:
            raise ValueError(f"SymPy's {kind} of a complex term is not in minorant's language")
        result: Pair = getattr(self._pair(expression.args[0]), kind)()
        return result

    def _product(self, factors: tuple[Any, ...]) -> Pair:
        """SymPy writes a quotient as a product with a power of -1."""
        divisors = [
            part for part in factors if part.is_Pow and part.exp == -1 and self.has_complex_term(part)
        ]
        divisors = [part for part in divisors if self._is_infinite(part.base) is False]
        one = Pair.of_real(self._graph.of(1))
        product = reduce(operator.mul, (self._pair(part) for part in factors if part not in divisors), one)
        return product / reduce(operator.mul, (self._divisor(part.base) for part in divisors), one)

    def _divisor(self, expression: Any) -> Pair:
        """A quotient by a number on an axis may have a part that is plainly 0."""
        divisor = self._pair(expression)
        if divisor.is_on_an_axis:
            self._required.append(1 / divisor.size())
        return divisor

    def _power(self, expression: Any) -> Pair:
        """A negative power of SymPy's complex infinity is 0."""
        base, exponent = expression.args
        is_nothing = bool(exponent.is_negative) and self._is_infinite(base)
        if is_nothing is False:
            return self._finite_power(base, exponent)
        done, count = dict(self._done), len(self._required)
        power = self._finite_power(base, exponent)
        self._done = done
        self._required[count:] = [self._graph.choose(is_nothing, 0, part) for part in self._required[count:]]
        return power.mapped(
            lambda part: part if part.constant == 0 else self._graph.choose(is_nothing, 0, part)
        )

    def _finite_power(self, base: Any, exponent: Any) -> Pair:
        if exponent.is_Integer:
            return (self._divisor(base) if exponent < 0 else self._pair(base)).whole_power(int(exponent))
        if exponent.is_Rational and exponent.q == 2:
            root = (self._divisor(base) if exponent < 0 else self._pair(base)).sqrt()
            return root.whole_power(exponent.p)
        return self._pair(base).power(self._pair(exponent))
