"""A formula as a graph in which equal parts appear once. The native side builds its own from these nodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum, StrEnum, auto
from fractions import Fraction
from typing import Any

from ._native import Column

# Every whole number up to this is a float.
EXACT_INTEGERS = 2**53


class Op(StrEnum):
    """The values are the names that `graph.rs` knows."""

    VARIABLE, PI, FLOAT, DIGITS, NAME, COLUMN = auto(), auto(), auto(), auto(), auto(), auto()
    NEGATE, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER = auto(), auto(), auto(), auto(), auto(), auto()
    MIN, MAX, IF, SUM, PRODUCT = auto(), auto(), auto(), auto(), auto()
    SIN, COS, TAN, SEC, CSC, COT = auto(), auto(), auto(), auto(), auto(), auto()
    ASIN, ACOS, ATAN, ASINH, ACOSH, ATANH = auto(), auto(), auto(), auto(), auto(), auto()
    SINH, COSH, TANH, SECH, EXP, EXP2, EXPM1 = auto(), auto(), auto(), auto(), auto(), auto(), auto()
    LN, LOG2, LOG10, LOG1P, SQRT, CBRT = auto(), auto(), auto(), auto(), auto(), auto()
    ABS, SIGN, FLOOR, CEIL, ERF, ERFC = auto(), auto(), auto(), auto(), auto(), auto()
    GAMMA, LGAMMA, POLYGAMMA, BETA, LBETA, BESSELJ = auto(), auto(), auto(), auto(), auto(), auto()
    NORMCDF, LOGISTIC, ATAN2, FACTORIAL, CHOOSE = auto(), auto(), auto(), auto(), auto()
    BESSELY, BESSELI, BESSELK, SPHERICALJ, SPHERICALY = auto(), auto(), auto(), auto(), auto()
    LAMBERTW, LAMBERTW_LOWER, WRIGHTOMEGA = auto(), auto(), auto()
    ERFINV, ERFCINV, ERFCX, NORMINV = auto(), auto(), auto(), auto()
    # Their constant shapes come first.
    GAMMAP, GAMMAQ, BETAREG = auto(), auto(), auto()
    # Their content is the names of their data.
    INTERP, INTERPHELD, HERMITE = auto(), auto(), auto()
    LESS, AT_MOST = auto(), auto()
    # These conditions are written out as the two above before the native side sees them.
    EQUAL, NOT, AND = auto(), auto(), auto()


CURVES = frozenset({Op.INTERP, Op.INTERPHELD, Op.HERMITE})


class Sign(IntEnum):
    """What is known of a part wherever it is defined."""

    UNKNOWN = 0
    NOT_NEGATIVE = 1
    POSITIVE = 2


# An enum is slow to give a member, and these are needed for each node.
_FLOAT, _SUM, _PRODUCT = Op.FLOAT, Op.SUM, Op.PRODUCT
_UNKNOWN, _NOT_NEGATIVE, _POSITIVE = Sign


def _operator(op: Op) -> Callable[[Node, Operand], Node]:
    return lambda node, other: node.graph.node(
        op, node, other if type(other) is Node else node.graph.of(other)
    )


def _reflected(op: Op) -> Callable[[Node, Operand], Node]:
    return lambda node, other: node.graph.node(op, node.graph.of(other), node)


class Node:
    """A real value or a condition. `content` is a leaf's number or name, or the order of a function."""

    __slots__ = ("constant", "content", "graph", "has_rows", "op", "operands", "sign")

    def __init__(self, graph: Graph, op: Op, operands: tuple[Node, ...], content: Any, sign: Sign) -> None:
        self.graph = graph
        self.op = op
        self.operands = operands
        self.content = content
        self.sign = sign
        # Whether it has one value for each row of the data.
        self.has_rows = False
        # Its value, if it is a plain float.
        self.constant: float | None = None

    __add__, __radd__ = _operator(Op.ADD), _reflected(Op.ADD)
    __sub__, __rsub__ = _operator(Op.SUBTRACT), _reflected(Op.SUBTRACT)
    __mul__, __rmul__ = _operator(Op.MULTIPLY), _reflected(Op.MULTIPLY)
    __truediv__, __rtruediv__ = _operator(Op.DIVIDE), _reflected(Op.DIVIDE)
    __pow__, __rpow__ = _operator(Op.POWER), _reflected(Op.POWER)

    def __neg__(self) -> Node:
        return self.through(Op.NEGATE)

    def __abs__(self) -> Node:
        return self.through(Op.ABS)

    def through(self, function: Op) -> Node:
        return self.graph.node(function, self)

    def of_order(self, function: Op, order: int) -> Node:
        return self.graph.node(function, self, content=order)

    def total(self) -> Node:
        """The sum over its rows, or itself if it has none."""
        return self.through(Op.SUM) if self.has_rows else self

    def is_below(self, other: Operand) -> Condition:
        return self.graph.less(self, self.graph.of(other))

    def is_above(self, other: Operand) -> Condition:
        return self.graph.less(self.graph.of(other), self)

    def is_at_most(self, other: Operand) -> Condition:
        return self.graph.at_most(self, self.graph.of(other))

    def is_at_least(self, other: Operand) -> Condition:
        return self.graph.at_most(self.graph.of(other), self)

    def equals(self, other: Operand) -> Condition:
        other = self.graph.of(other)
        if self.constant is not None and other.constant is not None:
            return self.constant == other.constant
        return self.graph.node(Op.EQUAL, self, other)


Operand = Node | float | Fraction
Condition = Node | bool


def negation(test: Condition) -> Condition:
    if isinstance(test, bool):
        return not test
    return test.operands[0] if test.op is Op.NOT else test.through(Op.NOT)


def both(first: Condition, second: Condition) -> Condition:
    if isinstance(first, bool):
        return first and second
    if isinstance(second, bool):
        return second and first
    return first.graph.node(Op.AND, first, second)


def either(first: Condition, second: Condition) -> Condition:
    return negation(both(negation(first), negation(second)))


class Graph:
    def __init__(self, least: float = -math.inf) -> None:
        """`least` is a lower bound on the variable."""
        self._nodes: dict[object, Node] = {}
        # By name, each a flat array of floats.
        self.columns: dict[str, Column] = {}
        # The same for the data of curves, over which nothing loops.
        self.lists: dict[str, Column] = {}
        # The names in both, by their stem and the digest of their floats.
        self._names: dict[tuple[str, int], list[str]] = {}
        # For each name that stands for an argument of a callable, its value in the element that is traced.
        self.parameters: dict[str, object] = {}
        self.x = self.node(Op.VARIABLE)
        self.x.sign = _sign_from(least)

    def __len__(self) -> int:
        return len(self._nodes)

    def node(self, op: Op, *operands: Node, content: object = None) -> Node:
        key = (op, operands, content)
        node = self._nodes.get(key)
        if node is None:
            rule = _SIGN_RULES.get(op)
            node = self._nodes[key] = Node(self, op, operands, content, rule(*operands) if rule else _UNKNOWN)
            if self.columns and op is not _SUM and op is not _PRODUCT:
                for operand in operands:
                    if operand.has_rows:
                        node.has_rows = True
        return node

    def of(self, value: Operand) -> Node:
        """A finite number as the very number that it is."""
        if isinstance(value, float) or (isinstance(value, int) and abs(value) <= EXACT_INTEGERS):
            return self._nodes.get(value) or self._float(float(value))
        if isinstance(value, Node):
            return value
        if isinstance(value, int):
            return self.node(Op.DIGITS, content=f"{value:#x}p0")
        return self.of(value.numerator) / value.denominator if value.denominator > 1 else self.of(int(value))

    def _float(self, value: float) -> Node:
        node = self._nodes[value] = Node(self, _FLOAT, (), value, _sign_from(value))
        node.constant = value
        return node

    def _name_of_copy(self, values: Any, copies: dict[str, Column], stem: str) -> str:
        """The same floats are copied once, however often they are given."""
        names = self._names.setdefault((stem, Column.digest(values)), [])
        for name in names:
            if copies[name].holds(values):
                return name
        names.append(name := f"{stem}_{len(copies) + 1}")
        copies[name] = Column(values)
        return name

    def column(self, values: Any) -> Node:
        """`values` is a contiguous buffer of finite floats. The graph keeps a copy."""
        name = self._name_of_copy(values, self.columns, "data")
        node = self.node(Op.COLUMN, content=name)
        node.has_rows, node.sign = True, _sign_from(self.columns[name].least)
        return node

    def curve_data(self, values: Any) -> str:
        """The name of a list of knots, values or slopes, which are given as a column's are."""
        return self._name_of_copy(values, self.lists, "curve")

    @property
    def pi(self) -> Node:
        return self.node(Op.PI)

    @property
    def undefined(self) -> Node:
        return self.of(0) / 0

    def less(self, left: Node, right: Node) -> Condition:
        if left.constant is not None and right.constant is not None:
            return left.constant < right.constant
        return self.node(Op.LESS, left, right)

    def at_most(self, left: Node, right: Node) -> Condition:
        if left.constant is not None and right.constant is not None:
            return left.constant <= right.constant
        return self.node(Op.AT_MOST, left, right)

    def choose(self, test: Condition, then: Operand, otherwise: Operand) -> Node:
        """It is defined where the test and the branch that it takes are."""
        if isinstance(test, bool):
            return self.of(then if test else otherwise)
        match test.op, test.operands:
            case Op.NOT, [opposite]:
                return self.choose(opposite, otherwise, then)
            case Op.AND, [first, second]:
                return self.choose(first, self.choose(second, then, otherwise), otherwise)
            case Op.EQUAL, [left, right]:
                distance = abs(left if right.constant == 0 else left - right)
                return self.choose(distance.is_at_most(0), then, otherwise)
        return self.node(Op.IF, test, self.of(then), self.of(otherwise))


def _sign_from(least: float) -> Sign:
    return _POSITIVE if least > 0 else _NOT_NEGATIVE if least == 0 else _UNKNOWN


def _weaker_sign(u: Node, v: Node) -> Sign:
    return u.sign if u.sign < v.sign else v.sign


def _stronger_sign(u: Node, v: Node) -> Sign:
    return u.sign if u.sign > v.sign else v.sign


def _sign_of_size(u: Node) -> Sign:
    return u.sign or _NOT_NEGATIVE


def _sign_of_power(base: Node, exponent: Node) -> Sign:
    is_even = exponent.constant is not None and exponent.constant % 2 == 0
    return _sign_of_size(base) if is_even else base.sign


_ALWAYS_POSITIVE = (
    Op.PI, Op.EXP, Op.EXP2, Op.COSH, Op.ERFC, Op.ERFCX, Op.NORMCDF, Op.LOGISTIC, Op.BESSELK, Op.WRIGHTOMEGA
)  # fmt: skip

# The sign of a result, from its operands.
_SIGN_RULES: dict[Op, Callable[..., Sign]] = {
    Op.SUM: lambda u: u.sign,
    Op.EXPM1: lambda u: u.sign,
    Op.LOG1P: lambda u: u.sign,
    Op.ABS: _sign_of_size,
    Op.SQRT: _sign_of_size,
    Op.DIVIDE: _weaker_sign,
    Op.MIN: _weaker_sign,
    Op.ADD: lambda u, v: u.sign and v.sign and _stronger_sign(u, v),
    Op.MULTIPLY: lambda u, v: _sign_of_size(u) if u is v else u.sign and _weaker_sign(u, v),
    Op.MAX: _stronger_sign,
    Op.POWER: _sign_of_power,
}
_SIGN_RULES |= dict.fromkeys(_ALWAYS_POSITIVE, lambda *_: _POSITIVE)


def reached(roots: Iterable[Node], onward: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The roots, and all that `onward` leads to from them. Each node comes after those that it leads to."""
    seen: set[Node] = set()
    ordered: list[Node] = []
    # A long sum is too deep for recursion. Each node on the way down has an iterator over what it leads to.
    way: list[Node] = []
    pending = [iter(roots)]
    while pending:
        for node in pending[-1]:
            if node not in seen:
                seen.add(node)
                way.append(node)
                pending.append(iter(onward(node)))
                break
        else:
            pending.pop()
            if way:
                ordered.append(way.pop())
    return ordered


def all_operands(node: Node) -> tuple[Node, ...]:
    return node.operands


def needed_operands(node: Node) -> tuple[Node, ...]:
    """Those without which the node is undefined."""
    return node.operands[:1] if node.op is Op.IF or node.op is Op.AND else node.operands


def with_columns(root: Node, replacements: Iterable[Callable[[Column], Node]]) -> Iterator[Node]:
    """The same part on other columns, or on one number from each, for each of the replacements in turn.

    Its finished sums stay as they are.
    """
    graph, parts = root.graph, reached([root], lambda node: node.operands if node.has_rows else ())
    columns = [(node, graph.columns[node.content]) for node in parts if node.has_rows and not node.operands]
    inner = [node for node in parts if node.has_rows and node.operands]
    copies = {node: node for node in parts}
    copy_of = copies.__getitem__
    for replacement in replacements:
        for node, column in columns:
            copies[node] = replacement(column)
        for node in inner:
            copies[node] = graph.node(node.op, *map(copy_of, node.operands), content=node.content)
        yield copies[root]
