"""Forms that have the value and the domain of what a callable computes, but are quicker to prove.

Interval arithmetic takes two uses of an operand for independent, and overestimates. With one use, its bounds
are the range itself (Moore, "Interval Analysis", 1966, chapter 3). A sum or a quotient is brought into that
form where its overestimate would add up, along a recurrence or over the rows of data.
"""

from .._graph import Node, Op, Sign, needed_operands, reached

_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE = Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE

_LOGARITHMS = (Op.LN, Op.LOG2, Op.LOG10)


def plus(u: Node, v: Node) -> Node:
    """A step u + a (c - u) towards a constant, as in a filter, is c - (1 - a) (c - u)."""
    if v.op is _MULTIPLY and (u.op is _ADD or u.op is _SUBTRACT):
        for share, way in (v.operands, v.operands[::-1]):
            if way.op is _SUBTRACT and way.operands[1] is u and way.operands[0].constant is not None:
                return way.operands[0] - (1 - share) * way
    return u.graph.node(_ADD, u, v)


def _over_positive(c: Node, u: Node) -> Node | None:
    """c / u, if u is positive and no underflow can make that look like a division by 0."""
    if u.op is Op.EXP:
        return c * (-u.operands[0]).through(Op.EXP)
    if u.op is Op.POWER and u.operands[0].constant is not None and u.sign is Sign.POSITIVE:
        return c * u.operands[0] ** -u.operands[1]
    return c / u if u is u.graph.x and u.sign is Sign.POSITIVE else None


def over(u: Node, v: Node) -> Node:
    """A share u / (c + u) in a row, as of a ridge penalty or a logistic curve, is 1 / (c / u + 1)."""
    if v.has_rows and v.op is _ADD and u in v.operands:
        c = v.operands[v.operands[0] is u]
        if (c.constant is not None or c.op is Op.COLUMN) and (ratio := _over_positive(c, u)):
            return 1 / (ratio + 1)
    return u.graph.node(_DIVIDE, u, v)


def _in_some_row(test: Node) -> Node:
    """The comparison that must hold in some row for this one to hold, or else this one."""
    level, count = test.operands
    if test.op is Op.LESS and level.constant is not None and level.constant >= 0 and count.op is Op.SUM:
        (term,) = count.operands
        if term.op is Op.IF and term.operands[1].constant == 1 and term.operands[2].constant == 0:
            return term.operands[0]
    return test


def only_guards_domain(test: Node, value: Node) -> bool:
    """Whether `value` is defined only where the test fails, as ln u is for `u <= 0` or `any(u <= 0)`."""
    comparison = _in_some_row(test)
    u, level = comparison.operands
    if comparison.op not in (Op.LESS, Op.AT_MOST) or level.constant != 0:
        return False
    return any(part.op in _LOGARITHMS and part.operands[0] is u for part in reached([value], needed_operands))
