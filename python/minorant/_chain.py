"""A chain of comparisons between the nodes of a graph, and how a traced truth value is read as one."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import NamedTuple

from ._graph import Node, Op

# The most tests that are read in all, and one within another.
MOST_TESTS, MOST_NESTED_TESTS = 4000, 400

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_SIGNS = {Op.LESS: "<", Op.AT_MOST: "<="}
_OPPOSITE_SIGNS = {Op.LESS: ">=", Op.AT_MOST: ">"}


class Chain(NamedTuple):
    sides: tuple[Node, ...]
    # What stands between each side and the next: <, <=, > or >=.
    signs: tuple[str, ...]

    def mirrored(self) -> Chain:
        return Chain(self.sides[::-1], tuple(_MIRRORED[sign] for sign in reversed(self.signs)))

    def ascending(self) -> Chain:
        return self if self.signs[0].startswith("<") else self.mirrored()

    def links(self) -> list[Chain]:
        return [Chain(pair, (sign,)) for pair, sign in zip(pairwise(self.sides), self.signs, strict=True)]

    def followed_by(self, link: Chain) -> Chain | None:
        """None unless the link has a side at one end of this chain."""
        for start in (self, self.mirrored()):
            for end in (link, link.mirrored()):
                if start.sides[-1] is end.sides[0]:
                    return Chain(start.sides + end.sides[1:], start.signs + end.signs).ascending()
        return None


def joined(links: Iterable[Chain]) -> Chain:
    """The chain that says what all these comparisons say."""
    chain, *left = dict.fromkeys(links)
    while left:
        longer = ((link, chain.followed_by(link)) for link in left)
        link, found = next((pair for pair in longer if pair[1]), (left[0], None))
        if found is None:
            raise ValueError(
                "the claim joins comparisons that form no chain such as u < v <= w; prove each on its own"
            )
        chain = found
        left.remove(link)
    return chain


class Constant(Enum):
    """What a callable gives on a path that ends without a comparison of x."""

    TRUE = auto()
    FALSE = auto()
    NOTHING = auto()


Reading = Chain | Constant


def _stand_in(constant: Constant, model: Chain) -> Chain:
    """Numbers between which the model's signs all hold, all fail, or are undefined."""
    graph = model.sides[0].graph
    if constant is Constant.NOTHING:
        return model._replace(sides=(graph.undefined,) * len(model.sides))
    steps = (1 if sign.startswith("<") == (constant is Constant.TRUE) else -1 for sign in model.signs)
    return model._replace(sides=tuple(map(graph.of, accumulate(steps, initial=0))))


def _branched(test: Node, then: Reading, otherwise: Reading) -> Chain:
    """Each side gets the branch."""
    graph = test.graph
    plain = Chain((graph.of(0), graph.of(1)), ("<",))
    model = next((reading for reading in (then, otherwise) if isinstance(reading, Chain)), plain)
    first, second = (own if isinstance(own, Chain) else _stand_in(own, model) for own in (then, otherwise))
    if first.signs != second.signs:
        raise ValueError(
            "the claim makes other comparisons on other branches; "
            "prove each branch on its own, with its condition as a constraint"
        )
    pairs = zip(first.sides, second.sides, strict=True)
    return Chain(tuple(u if u is v else graph.choose(test, u, v) for u, v in pairs), first.signs)


class Reader:
    """Reads a formula whose branches end in 1 for true and 0 for false.

    A test whose other outcome is false is a link of the chain. Any other is a branch within the sides.
    """

    def __init__(self, tests_equality: bool) -> None:
        self._tests_equality = tests_equality
        self._count = 0
        self.has_met_padding = False

    def read(self, value: Node, outcomes: dict[Node, bool]) -> Reading:
        """`outcomes` are those of the tests that lead to this value."""
        if value is value.graph.undefined:
            return Constant.NOTHING
        if value.constant is not None:
            return Constant.TRUE if value.constant else Constant.FALSE
        if _is_padded(value):
            # Without the padding the claim speaks of more points, so a proof of it stands.
            self.has_met_padding = True
            return self.read(value.operands[0], outcomes)
        if value.op is not Op.IF or value.has_rows:
            raise ValueError("the claim computes with truth values; join its comparisons as in u < v <= w")
        test, if_true, if_false = value.operands
        tested = _compared_with_zero(test)
        if tested and tested.op is Op.IF and (if_true.constant, if_false.constant) == (0, 1):
            # A choice between truth values, as `np.where` makes it.
            return self.read(tested, outcomes)
        if test in outcomes:
            return self.read(if_true if outcomes[test] else if_false, outcomes)
        self._count += 1
        if self._count > MOST_TESTS or len(outcomes) > MOST_NESTED_TESTS:
            raise ValueError("the claim makes too many comparisons; compare their np.max or np.min instead")
        then = self.read(if_true, outcomes | {test: True})
        otherwise = self.read(if_false, outcomes | {test: False})
        if then == otherwise:
            return then
        if otherwise is Constant.FALSE and then is not Constant.NOTHING:
            return self._with_link(test, _SIGNS[test.op], then)
        if then is Constant.FALSE and otherwise is not Constant.NOTHING:
            return self._with_link(test, _OPPOSITE_SIGNS[test.op], otherwise)
        return _branched(test, then, otherwise)

    def _with_link(self, test: Node, sign: str, rest: Reading) -> Chain:
        if self._tests_equality and _compared_with_zero(test):
            raise ValueError(
                "the claim turns on == or !=, but must be an inequality; for an equation, find its roots"
            )
        link = Chain(test.operands, (sign,)).ascending()
        return joined([link, *rest.links()]) if isinstance(rest, Chain) else link


def _compared_with_zero(test: Node) -> Node | None:
    """u, if the test is `abs(u) <= 0`, which is how a graph writes `u == 0`."""
    left, right = test.operands
    return left.operands[0] if test.op is Op.AT_MOST and left.op is Op.ABS and right.constant == 0 else None


def _is_padded(value: Node) -> bool:
    """Whether it is `u + 0*v`, by which a trace leaves out the points at which v raises an exception."""
    if value.op is not Op.ADD:
        return False
    padding = value.operands[1]
    return padding.op is Op.MULTIPLY and padding.operands[0].constant == 0
