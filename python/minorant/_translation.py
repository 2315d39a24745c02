"""The list of SymPy's classes that have a formula, and that formula."""

import operator
import sys
from array import array
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from . import _native
from ._complex_translation import TO_REAL, ComplexTranslator, is_own_conjugate
from ._graph import Condition, Graph, Node, Op, both, either, negation
from ._trace.operations import is_fraction, is_negative, is_pole_of_gamma, sinc

# A longer range becomes a loop, unless it has another range or an order in it.
MOST_UNROLLED = 256
MOST_TERMS = 1_000_000

_SAME_NAMES = (
    "sin cos tan sec csc cot asin acos atan sinh cosh tanh sech asinh acosh atanh exp sign floor erf erfc"
    " gamma beta atan2 factorial erfinv erfcinv"
)
_SAME = {
    **{name: Op(name) for name in _SAME_NAMES.split()},
    "Abs": Op.ABS,
    "ceiling": Op.CEIL,
    "log": Op.LN,
}


_OF_ORDER = {
    **{name: Op(name) for name in ("polygamma", "besselj", "bessely", "besseli", "besselk")},
    "jn": Op.SPHERICALJ,
    "yn": Op.SPHERICALY,
}
_BRANCHES = {0: Op.LAMBERTW, -1: Op.LAMBERTW_LOWER}


def _incomplete_gamma(function: Op) -> Callable[[Node, Node], Node]:
    return lambda a, u: a.through(Op.GAMMA) * u.graph.node(function, a, u)


def _beta_share(a: Node, b: Node, start: Node, end: Node) -> Node:
    upper = a.graph.node(Op.BETAREG, a, b, end)
    return upper if start.constant == 0 else upper - a.graph.node(Op.BETAREG, a, b, start)


def _at_zero(u: Node, value: Node | float, otherwise: Node) -> Node:
    return u.graph.choose(u.equals(0), value, otherwise)


def _binomial(n: Node, k: Node) -> Node:
    """For whole n and k with n < 0, SymPy has 0 if k < 0, and else a polynomial's value: DLMF 1.2.6."""
    graph = n.graph
    if k.constant is not None and k.constant in range(MOST_UNROLLED):
        return reduce(lambda value, step: value * (n - step) / (step + 1), range(int(k.constant)), 1 + 0 * n)
    sign = (graph.pi * k).through(Op.COS)
    mirrored = graph.choose(is_negative(k), 0, sign * graph.node(Op.CHOOSE, k - n - 1, k))
    at_pole = graph.choose(is_fraction(k), graph.undefined, mirrored)
    return graph.choose(both(is_negative(n), negation(is_fraction(n))), at_pole, graph.node(Op.CHOOSE, n, k))


_OTHERS: dict[str, Callable[..., Node]] = {
    "coth": lambda u: 1 / u.through(Op.TANH),
    "csch": lambda u: 1 / u.through(Op.SINH),
    "acot": lambda u: _at_zero(u, u.graph.pi / 2, (1 / u).through(Op.ATAN)),
    "asec": lambda u: (1 / u).through(Op.ACOS),
    "acsc": lambda u: (1 / u).through(Op.ASIN),
    "acoth": lambda u: (1 / u).through(Op.ATANH),
    "sinc": sinc,
    "frac": lambda u: u - u.through(Op.FLOOR),
    "conjugate": lambda u: u,
    "binomial": _binomial,
    "lowergamma": _incomplete_gamma(Op.GAMMAP),
    "uppergamma": _incomplete_gamma(Op.GAMMAQ),
    "betainc": lambda a, b, *ends: a.graph.node(Op.BETA, a, b) * _beta_share(a, b, *ends),
    "betainc_regularized": _beta_share,
    "digamma": lambda u: u.of_order(Op.POLYGAMMA, 0),
    "trigamma": lambda u: u.of_order(Op.POLYGAMMA, 1),
    # Below 0 it has an imaginary part even where the gamma function is positive.
    "loggamma": lambda u: u.graph.choose(u.is_above(0), u.through(Op.LGAMMA), u.graph.undefined),
    "Heaviside": lambda u, at_zero: u.graph.choose(
        u.is_below(0), 0, u.graph.choose(u.is_above(0), 1, at_zero)
    ),
    "Mod": lambda u, v: u - v * (u / v).through(Op.FLOOR),
    "Min": lambda *parts: reduce(lambda u, v: u.graph.node(Op.MIN, u, v), parts),
    "Max": lambda *parts: reduce(lambda u, v: u.graph.node(Op.MAX, u, v), parts),
    "Add": lambda *parts: reduce(operator.add, parts),
}

# An index of a loop cannot be their order, their shape or the end of their range.
_NEED_CONSTANTS = ("Sum", "Product", "lowergamma", "uppergamma", "betainc", "betainc_regularized", *_OF_ORDER)

_CONSTANTS: dict[str, Callable[[Graph], Node]] = {
    "Pi": lambda graph: graph.pi,
    "Exp1": lambda graph: graph.of(1).through(Op.EXP),
    "NaN": lambda graph: graph.undefined,
    "GoldenRatio": lambda graph: (1 + graph.of(5).through(Op.SQRT)) / 2,
    "EulerGamma": lambda graph: -graph.of(1).of_order(Op.POLYGAMMA, 0),
}

_RELATIONS: dict[str, Callable[[Node, Node], Condition]] = {
    "<": Node.is_below,
    "<=": Node.is_at_most,
    ">": Node.is_above,
    ">=": Node.is_at_least,
    "==": Node.equals,
    "!=": lambda left, right: negation(left.equals(right)),
}

# The assumptions that say no more than the sign of a real number.
_SIGNS: dict[str, tuple[Callable[[Any, Any], Any], str]] = {
    "positive": (operator.gt, ">"),
    "negative": (operator.lt, "<"),
    "nonnegative": (operator.ge, ">="),
    "nonpositive": (operator.le, "<="),
    "nonzero": (operator.ne, "!="),
}

# Past one of these numbers, an argument of such a function leaves the real domain or takes another branch.
_TURNS = {
    **dict.fromkeys(["log", "loggamma", "Abs", "sign", "Heaviside", "acot"], (0,)),
    **dict.fromkeys(["asin", "acos", "acosh", "atanh", "asec", "acsc", "acoth"], (-1, 1)),
}


@cache
def _can_name_variable(name: str) -> bool:
    try:
        _native.Formula.of_graph(Graph().x, name, {}, {})
    except ValueError:
        return False
    return True


def name_of(symbol: Any) -> str:
    """The symbol's name, unless minorant would read that as something else."""
    name: str = symbol.name
    return name if _can_name_variable(name) else f"symbol_{name.encode().hex()}"


def _class_of(expression: Any) -> str:
    """A function that the user declared under the name of one of SymPy's is not that one."""
    kind = type(expression)
    return (
        kind.__name__
        if (kind.__module__ or "").startswith("sympy.")
        else f"undefined function {kind.__name__}"
    )


class Translator:
    def __init__(self, graph: Graph, variable: str, params: Mapping[str, object]) -> None:
        self._graph, self._variable, self._params = graph, variable, params
        self._sympy = sys.modules["sympy"]
        # The variable, and SymPy's values for the parameters.
        self.symbol: Any = None
        self.parameter_values: dict[Any, Any] = {}
        # The names of those whose values are built into the translation, as an order is.
        self.built_in: set[str] = set()
        # Each takes another value where some part leaves its domain or takes another branch.
        self.turning_parts: dict[Node, None] = {}
        # Those of each product that depend on the variable, and of each power's exponent.
        self.factors: dict[Node, None] = {}
        # The indices of the ranges that are being written out, and the parts that are done under them.
        self._indices: dict[Any, Any] = {}
        self._done: dict[Any, Node] = {}

    def whole(self, expression: Any) -> Node:
        for symbol in expression.free_symbols:
            self._take(symbol)
        return self._value(expression)

    def assumption(self) -> Condition:
        """What the variable's symbol says of its sign."""
        for name, (_, relation) in _SIGNS.items():
            if self._assumes(name):
                return _RELATIONS[relation](self._graph.x, self._graph.of(0))
        return True

    def _assumes(self, name: str) -> bool:
        facts = {} if self.symbol is None else self.symbol.assumptions0
        opposite = name.removeprefix("non") if name.startswith("non") else None
        return bool(facts.get(name)) or facts.get(opposite) is False

    def is_assumed(self, x: float) -> bool:
        return all(holds(x, 0) for name, (holds, _) in _SIGNS.items() if self._assumes(name))

    def _take(self, symbol: Any) -> None:
        facts = getattr(symbol, "assumptions0", {})
        if symbol.name in self._params:
            value = self.parameter_values[symbol] = self._parameter(symbol.name)
            broken = [name for name, holds in facts.items() if getattr(value, f"is_{name}") is (not holds)]
            if broken:
                raise ValueError(
                    f"the parameter {symbol} = {value} breaks the assumptions of its symbol: {broken}"
                )
            return
        if name_of(symbol) != self._variable or self.symbol is not None:
            raise ValueError(
                f"{symbol} is a second free symbol beside {self._variable}; give all but one in params"
            )
        if (
            any(facts.get(name) is not None for name in ("rational", "integer", "algebraic"))
            or facts.get("real") is False
        ):
            raise ValueError(
                f"the symbol {symbol} is not assumed to take all real values; "
                f"make it Symbol('{symbol}', real=True)"
            )
        self.symbol = symbol

    def _parameter(self, name: str) -> Any:
        sympy = self._sympy
        given: Any = self._params[name]
        try:
            return sympy.Rational(Fraction(given))
        except (TypeError, ValueError, OverflowError):
            if hasattr(given, "free_symbols"):
                return given
        return sympy.Rational(_native.Formula("x", dict(self._params), None, False).number(name))

    def _turns_at(self, test: Condition) -> None:
        if not isinstance(test, bool):
            self.turning_parts[self._graph.choose(test, 1, 0)] = None

    def _note_factors(self, factors: list[Any]) -> None:
        nodes = (self._value(factor) for factor in factors if self.symbol in factor.free_symbols)
        self.factors.update((node, None) for node in nodes if not node.has_rows)

    def _value(self, expression: Any) -> Node:
        if expression not in self._done:
            self._done[expression] = self._translated(expression)
        return self._done[expression]

    def _translated(self, expression: Any) -> Node:
        graph, kind = self._graph, _class_of(expression)
        if expression in self._indices:
            index = self._indices[expression]
            return index if isinstance(index, Node) else graph.of(int(index))
        if expression.is_Symbol and not expression.args:
            return graph.x if expression == self.symbol else graph.node(Op.NAME, content=expression.name)
        if expression.is_Rational:
            return graph.of(Fraction(expression.p, expression.q))
        if expression.is_Float:
            has_minus, significand, exponent, _ = expression._mpf_
            return graph.node(Op.DIGITS, content=f"{'-' * has_minus}{int(significand):#x}p{exponent}")
        if kind in _CONSTANTS:
            return _CONSTANTS[kind](graph)
        if kind in ("Add", "Mul") and expression.has(self._sympy.I):
            terms = self._complex_translator()
            if terms.has_complex_term(expression) and is_own_conjugate(expression):
                return terms.value("re", expression)
        special = {
            "Mul": self._product,
            "Pow": self._power,
            "Piecewise": self._piecewise,
            "Sum": self._range,
            "Product": self._range,
            "LambertW": self._lambert,
            **dict.fromkeys(_OF_ORDER, self._of_order),
        }
        if kind in special:
            return special[kind](expression)
        if kind == "Derivative" and not expression.doit().has(type(expression)):
            return self._value(expression.doit())
        if kind == "ImaginaryUnit":
            raise ValueError(
                "the expression is complex; take Abs, re, im or arg of its complex terms, "
                "with evaluate=False if SymPy rewrites them"
            )
        if kind in TO_REAL and (kind != "Abs" or expression.has(self._sympy.I)):
            return self._complex_translator().value(kind, expression.args[0])
        if kind == "Abs" and expression.args[0].is_Pow and expression.args[0].exp.is_Number:
            # The size of a power is that of its base to the same power, even where the base is negative.
            base, exponent = map(self._value, expression.args[0].args)
            return abs(base) ** exponent
        if kind not in _SAME and kind not in _OTHERS:
            raise ValueError(f"SymPy's {kind} is not in minorant's language")
        parts = [self._value(part) for part in expression.args]
        for level in _TURNS.get(kind, ()):
            self._turns_at(parts[0].is_below(level))
        if kind in ("Min", "Max"):
            self._turns_at(parts[0].is_below(parts[1]))
        if kind == "log" and len(parts) == 2:
            return parts[0].through(Op.LN) / parts[1].through(Op.LN)
        return graph.node(_SAME[kind], *parts) if kind in _SAME else _OTHERS[kind](*parts)

    def _complex_translator(self) -> ComplexTranslator:
        return ComplexTranslator(self._graph, self._value, self._is_infinite, _class_of)

    def _value_or_size(self, expression: Any) -> Node:
        terms = self._complex_translator()
        return (
            terms.value("Abs", expression) if terms.has_complex_term(expression) else self._value(expression)
        )

    def _product(self, expression: Any) -> Node:
        """SymPy writes a quotient as a product with a power of -1."""
        divisors = [part.base for part in expression.args if part.is_Pow and part.exp == -1]
        divisors = [divisor for divisor in divisors if self._is_infinite(divisor) is False]
        factors = [
            part for part in expression.args if not (part.is_Pow and part.exp == -1 and part.base in divisors)
        ]
        self._note_factors(factors)
        product = reduce(operator.mul, map(self._value, factors)) if factors else self._graph.of(1)
        return reduce(operator.truediv, map(self._value, divisors), product)

    def _power(self, expression: Any) -> Node:
        base, exponent = map(self._value, expression.args)
        if not expression.exp.is_integer:
            self._note_factors([expression.exp])
            self._turns_at(base.is_below(0))
        power = base.through(Op.SQRT) if expression.exp == self._sympy.S.Half else base**exponent
        return self._graph.choose(
            bool(expression.exp.is_negative) and self._is_infinite(expression.base), 0, power
        )

    def _is_infinite(self, expression: Any) -> Condition:
        """Where SymPy makes it `zoo`, of which a negative power is 0."""
        kind = _class_of(expression)
        if expression.is_Function and self._complex_translator().has_complex_term(expression):
            return False
        if kind in ("tan", "sec", "cot", "csc"):
            return (
                self._value(expression.args[0])
                .through(Op.COS if kind in ("tan", "sec") else Op.SIN)
                .equals(0)
            )
        if kind in ("gamma", "factorial"):
            argument = self._value(expression.args[0])
            return is_pole_of_gamma(argument if kind == "gamma" else argument + 1)
        if kind == "Pow" and expression.exp.is_Number:
            return (
                self._value_or_size(expression.base).equals(0)
                if expression.exp < 0
                else self._is_infinite(expression.base)
            )
        if kind not in ("Add", "Mul"):
            return False
        poles = [(part, pole) for part in expression.args if (pole := self._is_infinite(part)) is not False]
        if len(poles) != 1:
            return False
        rest = self._value_or_size(
            expression.func(*(part for part in expression.args if part is not poles[0][0]))
        )
        return both(poles[0][1], negation(rest.equals(0)) if kind == "Mul" else rest.is_at_most(rest))

    def _piecewise(self, expression: Any) -> Node:
        chosen = self._graph.undefined
        for value, test in reversed(expression.args):
            has_value = value.is_finite is not False
            chosen = self._graph.choose(
                self._condition(test), self._value(value) if has_value else self._graph.undefined, chosen
            )
        return chosen

    def _condition(self, test: Any) -> Condition:
        kind = _class_of(test)
        if kind in ("BooleanTrue", "BooleanFalse"):
            return bool(test)
        if kind == "Not":
            return negation(self._condition(test.args[0]))
        if kind in ("And", "Or"):
            # A comparison of the bare symbol goes first, since it may guard the domain of another.
            parts = sorted(test.args, key=lambda part: part.count_ops())
            return reduce(both if kind == "And" else either, map(self._condition, parts))
        if kind == "ITE":
            return self._condition(test.to_nnf())
        if not test.is_Relational:
            raise ValueError(f"SymPy's {kind} is not a condition in minorant's language")
        holds = _RELATIONS[test.rel_op](self._value(test.lhs), self._value(test.rhs))
        self._turns_at(holds)
        return holds

    def _whole_number(self, expression: Any, role: str) -> int:
        known = {index: value for index, value in self._indices.items() if not isinstance(value, Node)}
        self.built_in.update(own.name for own in expression.free_symbols if own in self.parameter_values)
        number = expression.subs(known).subs(self.parameter_values)
        if not number.is_Number or not number.is_finite or number % 1:
            raise ValueError(
                f"{role} must be a whole number that does not depend on the variable, but is {expression}"
            )
        return int(number)

    def _of_order(self, expression: Any) -> Node:
        order, argument = expression.args
        kind = _class_of(expression)
        return self._value(argument).of_order(
            _OF_ORDER[kind], self._whole_number(order, f"the order of {kind}")
        )

    def _lambert(self, expression: Any) -> Node:
        argument, *branch = expression.args
        number = self._whole_number(branch[0], "the branch of LambertW") if branch else 0
        if number not in _BRANCHES:
            raise ValueError(f"LambertW is real only on the branches 0 and -1, but the branch is {number}")
        return self._value(argument).through(_BRANCHES[number])

    def _under(self, index: Any, value: Any, term: Any) -> Node:
        outer = self._indices, self._done
        self._indices, self._done = {**self._indices, index: value}, {}
        try:
            return self._value(term)
        finally:
            self._indices, self._done = outer

    def _range(self, expression: Any) -> Node:
        """A range from high to low follows Karr's convention: the inverse of the terms between its ends."""
        sympy, is_sum = self._sympy, _class_of(expression) == "Sum"
        *inner, (index, *ends) = expression.limits
        term = expression.func(expression.function, *inner) if inner else expression.function
        first, last = (self._whole_number(end, "an end of a range") for end in ends)
        indices = range(first, last + 1) if first <= last else range(last + 1, first)
        if len(indices) > MOST_TERMS:
            raise ValueError(f"a range has {len(indices)} terms, but the limit is {MOST_TERMS}")
        if len(indices) > MOST_UNROLLED and not term.has(*(getattr(sympy, name) for name in _NEED_CONSTANTS)):
            rows = self._under(index, self._graph.column(array("d", indices)), term)
            alike = len(indices) * rows if is_sum else rows ** len(indices)
            total = rows.through(Op.SUM if is_sum else Op.PRODUCT) if rows.has_rows else alike
        else:
            terms = [self._under(index, sympy.Integer(place), term) for place in indices]
            total = reduce(
                operator.add if is_sum else operator.mul, terms or [self._graph.of(int(not is_sum))]
            )
        return total if first <= last else -total if is_sum else 1 / total
