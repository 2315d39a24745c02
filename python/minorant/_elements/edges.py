"""Settles a doubt that touches only an end of the interval, as that of `a/x` does at 0.

The guards are shown to be defined from the next float on, and the callable is asked for its value at the end.
"""

import math
from collections.abc import Callable

import numpy as np

from .. import _native
from .._audit import Workshop
from .._graph import Node, Op, all_operands, reached
from .._sampling import is_domain_error, real_value
from .._trace.paths import Purpose
from .answers import Answers
from .inputs import Array, Mask

_WHOLE_POWERS = range(1, 100)


def _size_of_factors(u: Node) -> Node:
    """It is 0, and is undefined, just where u is. Unlike a product, it does not underflow next to 0."""

    def factors(node: Node) -> tuple[Node, ...]:
        is_whole_power = node.op is Op.POWER and node.operands[1].constant in _WHOLE_POWERS
        return node.operands[:1] if is_whole_power else node.operands if node.op is Op.MULTIPLY else ()

    first, *others = (abs(node) for node in reached([u], factors) if not factors(node))
    for size in others:
        first = u.graph.node(Op.MIN, first, size)
    return first


def _without_underflow(guard: Node) -> Node:
    copies: dict[Node, Node] = {}
    for node in reached([guard], all_operands):
        operands = [copies[operand] for operand in node.operands]
        if node.op is Op.AT_MOST and operands[0].op is Op.ABS and operands[1].constant == 0:
            operands[0] = _size_of_factors(operands[0].operands[0])
        copies[node] = guard.graph.node(node.op, *operands, content=node.content) if operands else node
    return copies[guard]


class Edges:
    def __init__(self, workshop: Workshop, guards: list[Node]) -> None:
        self._guards = [workshop.build(_without_underflow(guard)) for guard in guards]
        # It has no root, so that the guards are followed to the end.
        self._one = workshop.build(workshop.graph.of(1))

    def _are_guarded(self, low: Array, high: Array, parameters: dict[str, Array]) -> Mask:
        answers, problems = Answers(len(low)), (self._one, self._guards, [low, high], parameters)
        endings, _ = _native.solve_each(
            "first_root", problems, {}, None, None, (answers.numbers, answers.codes)
        )
        return np.array([is_guarded for *_, is_guarded, _ in endings])[answers.codes]

    def doubts(self, low: Array, high: Array, parameters: dict[str, Array]) -> tuple[Mask, Mask, Mask]:
        """Whether there is one at the lower end, between the ends, and at the upper end."""
        inner_low, inner_high = (
            np.where(np.isfinite(end), np.nextafter(end, other), end)
            for end, other in ((low, high), (high, low))
        )
        at_low, at_high = (np.isfinite(end) & ~self._are_guarded(end, end, parameters) for end in (low, high))
        inner = np.where(at_low, inner_low, low), np.where(at_high, inner_high, high)
        return at_low, ~self._are_guarded(*inner, parameters), at_high


def is_harmless(function: Callable[[float], object], end: float, purpose: Purpose, numbers: Array) -> bool:
    """Whether an answer stands although, at this end, the callable may not be the formula."""
    x, _, low, high = numbers
    if x == end or (purpose is Purpose.ROOTS and low <= end <= high):
        return False
    try:
        value = real_value(function(end))
    except Exception as error:
        return is_domain_error(error)
    if purpose is Purpose.ROOTS:
        return value != 0
    return math.isnan(value) or bool(value > high if purpose is Purpose.MINIMUM else value < low)
