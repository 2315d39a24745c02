"""A formula as a graph in which equal parts appear once. The native side builds its own from these nodes."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable
from enum import IntEnum, StrEnum, auto
from fractions import Fraction
from typing import Any

# Every whole number up to this is a float.
EXACT_INTEGERS = 2**53

# How far down a part is searched for the reason that it is positive.
SIGN_DEPTH = 6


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


# An enum is slow to give a member, and this one is needed for each number.
_FLOAT = Op.FLOAT


CURVES = frozenset({Op.INTERP, Op.INTERPHELD, Op.HERMITE})


class Sign(IntEnum):
    """What is known of a part wherever it is defined."""

    UNKNOWN = 0
    NOT_NEGATIVE = 1
    POSITIVE = 2


def _operator(op: Op) -> Callable[[Node, Operand], Node]:
    return lambda node, other: node.graph.node(op, node, node.graph.of(other))


def _reflected(op: Op) -> Callable[[Node, Operand], Node]:
    return lambda node, other: node.graph.node(op, node.graph.of(other), node)


class Node:
    """A real value or a condition. `content` is a leaf's number or name, or the order of a function."""

    __slots__ = ("constant", "content", "graph", "has_rows", "op", "operands")

    def __init__(
        self, graph: Graph, op: Op, operands: tuple[Node, ...], content: Any, has_rows: bool
    ) -> None:
        self.graph, self.op, self.operands, self.content = graph, op, operands, content
        # Whether it has one value for each row of the data.
        self.has_rows = has_rows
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
        self.least = least
        self._nodes: dict[object, Node] = {}
        # By name, each a flat array of floats.
        self.columns: dict[str, array[float]] = {}
        self._least_in_column: dict[str, float] = {}
        # The same for the data of curves, over which nothing loops.
        self.lists: dict[str, array[float]] = {}
        self._list_names: dict[bytes, str] = {}
        # For each name that stands for an argument of a callable, its value in the element that is traced.
        self.parameters: dict[str, object] = {}
        self.x = self.node(Op.VARIABLE)

    def __len__(self) -> int:
        return len(self._nodes)

    def node(self, op: Op, *operands: Node, content: object = None) -> Node:
        key = (op, operands, content)
        node = self._nodes.get(key)
        if node is None:
            has_rows = bool(self.columns) and _has_rows(op, operands)
            node = self._nodes[key] = Node(self, op, operands, content, has_rows)
        return node

    def of(self, value: Operand) -> Node:
        """A finite number as the very number that it is."""
        if isinstance(value, Node):
            return value
        if isinstance(value, float) or (isinstance(value, int) and abs(value) <= EXACT_INTEGERS):
            return self._nodes.get(value) or self._float(float(value))
        if isinstance(value, int):
            return self.node(Op.DIGITS, content=f"{value:#x}p0")
        return self.of(value.numerator) / value.denominator if value.denominator > 1 else self.of(int(value))

    def _float(self, value: float) -> Node:
        node = self._nodes[value] = Node(self, _FLOAT, (), value, False)
        node.constant = value
        return node

    def column(self, values: Any) -> Node:
        """`values` is a contiguous buffer of finite floats. The graph keeps a copy."""
        content = bytes(values)
        node = self._nodes.get(content)
        if node is None:
            name = f"data_{len(self.columns) + 1}"
            self.columns[name] = array("d", content)
            self._least_in_column[name] = values.min() if hasattr(values, "min") else min(values)
            node = self._nodes[content] = self.node(Op.COLUMN, content=name)
        return node

    def curve_data(self, values: Any) -> str:
        """The name of a list of knots, values or slopes, which are given as a column's are."""
        content = bytes(values)
        if content not in self._list_names:
            name = self._list_names[content] = f"curve_{len(self.lists) + 1}"
            self.lists[name] = array("d", content)
        return self._list_names[content]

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

    def sign(self, node: Node, depth: int = SIGN_DEPTH) -> Sign:
        if node.constant is not None:
            return _sign_from(node.constant)
        if node is self.x:
            return _sign_from(self.least)
        if node.op in _POSITIVE:
            return Sign.POSITIVE
        if node.op is Op.COLUMN:
            return _sign_from(self._least_in_column[node.content])
        if depth == 0 or node.op not in _KEEP_SIGN:
            return Sign.UNKNOWN
        signs = [self.sign(operand, depth - 1) for operand in node.operands]
        if node.op is Op.ADD:
            return min(signs) and max(signs)
        if node.op is Op.MAX:
            return max(signs)
        is_square = node.op is Op.MULTIPLY and node.operands[0] is node.operands[1]
        if node.op is Op.POWER:
            exponent = node.operands[1].constant
            signs, is_square = signs[:1], exponent is not None and exponent % 2 == 0
        is_magnitude = is_square or node.op in (Op.ABS, Op.SQRT)
        return max(min(signs), Sign.NOT_NEGATIVE if is_magnitude else Sign.UNKNOWN)


_POSITIVE = frozenset(
    {Op.PI, Op.EXP, Op.EXP2, Op.COSH, Op.ERFC, Op.ERFCX, Op.NORMCDF, Op.LOGISTIC, Op.BESSELK, Op.WRIGHTOMEGA}
)
_KEEP_SIGN = frozenset(
    {Op.ADD, Op.MULTIPLY, Op.DIVIDE, Op.POWER, Op.MIN, Op.MAX, Op.ABS, Op.SQRT, Op.SUM, Op.EXPM1, Op.LOG1P}
)


def _sign_from(least: float) -> Sign:
    return Sign.POSITIVE if least > 0 else Sign.NOT_NEGATIVE if least == 0 else Sign.UNKNOWN


def _has_rows(op: Op, operands: tuple[Node, ...]) -> bool:
    if op is Op.SUM or op is Op.PRODUCT:
        return False
    return op is Op.COLUMN or any(operand.has_rows for operand in operands)


def reached(roots: Iterable[Node], onward: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The roots, and all that `onward` leads to from them. Each node comes after those that it leads to."""
    seen: set[Node] = set()
    ordered: list[Node] = []
    pending = [(root, False) for root in roots]
    while pending:
        node, is_finished = pending.pop()
        if is_finished:
            ordered.append(node)
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending.extend((operand, False) for operand in onward(node))
    return ordered


def all_operands(node: Node) -> tuple[Node, ...]:
    return node.operands


def needed_operands(node: Node) -> tuple[Node, ...]:
    """Those without which the node is undefined."""
    return node.operands[:1] if node.op is Op.IF or node.op is Op.AND else node.operands


def with_columns(root: Node, replacement: Callable[[Node], Node]) -> Node:
    """The same part on other columns, or on one number from each. Its finished sums stay as they are."""
    copies: dict[Node, Node] = {}
    for node in reached([root], lambda node: (operand for operand in node.operands if operand.has_rows)):
        if node.op is Op.COLUMN:
            copies[node] = replacement(node)
        elif node.has_rows:
            operands = (copies.get(operand, operand) for operand in node.operands)
            copies[node] = root.graph.node(node.op, *operands, content=node.content)
    return copies.get(root, root)
