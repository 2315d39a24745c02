"""A model computes exactly with the arguments, where the callable rounds or wraps around.

Where x is involved, rounding only shifts a jump or an edge a little. Without x, it may change the whole
function: the squares of 0.6 and 0.8 add up to 1 in floats, but to more than 1 in fact.
"""

from collections.abc import Iterable
from functools import reduce

from .._graph import Condition, Node, Op, all_operands, reached
from .._trace.flaws import Guard, guard_against, joined
from .._trace.run import UntraceableError

# Rounding is taken to move a part by less than this share of its terms. That is thousands of roundings.
ROUNDING_SHARE = 1e-12

_COMPARISONS = frozenset({Op.LESS, Op.AT_MOST, Op.EQUAL})
_JUMPS = frozenset({Op.FLOOR, Op.CEIL, Op.SIGN, Op.LESS, Op.AT_MOST})
_NEVER_ROUND = _JUMPS | {Op.EQUAL, Op.NAME, Op.FLOAT, Op.COLUMN, Op.NEGATE, Op.ABS, Op.MIN, Op.MAX, Op.IF}

# These may be near 0 although their operands are not, and then have the error of those.
_CANCELLING = frozenset(
    {Op.ADD, Op.SUBTRACT, Op.NEGATE, Op.ABS, Op.MIN, Op.MAX, Op.SUM}
    | {Op.SIN, Op.COS, Op.TAN, Op.ACOS, Op.ACOSH, Op.LN, Op.LOG2, Op.LOG10, Op.LGAMMA}
)


def _parts_without_x(roots: Iterable[Node]) -> list[Node]:
    """Each comes after its operands."""
    parts: dict[Node, None] = {}
    for node in reached(roots, all_operands):
        if node.op is not Op.VARIABLE and all(operand in parts for operand in node.operands):
            parts[node] = None
    return list(parts)


def _resting_on(sources: Iterable[Node], parts: list[Node]) -> set[Node]:
    found = set(sources)
    for node in parts:
        if not found.isdisjoint(node.operands):
            found.add(node)
    return found


def _with_argument(parts: list[Node]) -> set[Node]:
    return _resting_on((node for node in parts if node.op is Op.NAME), parts)


def _rounded(parts: list[Node]) -> set[Node]:
    """Those that come of an argument, and that the callable may have rounded."""
    return _with_argument(parts) & _resting_on((node for node in parts if node.op not in _NEVER_ROUND), parts)


def check_parts_without_x(root: Node, integers: set[str]) -> None:
    """`integers` are the names of the parameters that have such a type."""
    parts = _parts_without_x([root])
    if any(node.op in _JUMPS for node in _rounded(parts)):
        raise UntraceableError("it may turn on how a value that comes of its arguments is rounded")
    floats = (node for node in parts if node.op is Op.NAME and node.content not in integers)
    if any(node.op in (Op.MULTIPLY, Op.POWER) for node in _with_argument(parts) - _resting_on(floats, parts)):
        raise UntraceableError("a product of its integer arguments may wrap around")


def _sizes(parts: list[Node]) -> dict[Node, Node]:
    """What the error of each is a share of. After Higham, "Accuracy and Stability", 2002, section 3.3."""
    sizes: dict[Node, Node] = {}
    for node in parts:
        own = [sizes[operand] for operand in node.operands if operand in sizes]
        if node.op is Op.MULTIPLY:
            sizes[node] = own[0] * own[1]
        elif node.op is Op.DIVIDE:
            sizes[node] = own[0] / abs(node.operands[1])
        elif node.op in _CANCELLING:
            terms = reduce(Node.__add__, own)
            sizes[node] = abs(node) + (terms.total() if node.op is Op.SUM else terms)
        elif node.op is Op.IF:
            sizes[node] = node.graph.choose(node.operands[0], *own)
        elif node.op not in (*_COMPARISONS, Op.NOT, Op.AND):
            sizes[node] = abs(node)
    return sizes


def _is_close_call(node: Node, sizes: dict[Node, Node]) -> Condition:
    if node.op is Op.FLOOR:
        (u,) = node.operands
        return abs(u - (u + 0.5).through(Op.FLOOR)).is_at_most(ROUNDING_SHARE * sizes[u])
    left, right = node.operands
    return abs(left - right).is_at_most(ROUNDING_SHARE * (sizes[left] + sizes[right]))


def guard_of_edges(outside_domains: Iterable[Node]) -> Guard:
    """Undefined for an element if rounding may decide whether one of these conditions holds."""
    parts = _parts_without_x(outside_domains)
    rounded = _rounded(parts)
    calls = [node for node in parts if node in rounded and (node.op in _COMPARISONS or node.op is Op.FLOOR)]
    sizes = _sizes(reached(calls, all_operands))
    guards = (guard_against(_is_close_call(node, sizes), node) for node in calls)
    return reduce(joined, (guard and guard.total() for guard in guards), None)
