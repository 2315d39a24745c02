"""An operation that is given piece by piece, as SciPy's are around the edges of their domains."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .._graph import Condition, Node, both, either, negation
from .flaws import Infinity
from .operations import Operation


class Piece(NamedTuple):
    """Where `test` holds and no earlier one does. A float may be NaN or infinite. None is not modelled."""

    test: Condition
    value: Node | float | None


@dataclass(frozen=True)
class Piecewise:
    """A function that is given piece by piece. The last piece takes the rest."""

    pieces: Callable[..., list[Piece]]

    def formula(self, *operands: Node) -> Node:
        graph, value = operands[0].graph, operands[0].graph.undefined
        for test, own in reversed(self.pieces(*operands)):
            is_real = isinstance(own, Node) or (own is not None and math.isfinite(own))
            value = graph.choose(test, own if is_real and own is not None else graph.undefined, value)
        return value

    def where(self, is_sought: Callable[[Node | float | None], bool]) -> Callable[..., Condition]:
        def condition(*operands: Node) -> Condition:
            found: Condition = False
            for test, own in reversed(self.pieces(*operands)):
                found = either(test, found) if is_sought(own) else both(negation(test), found)
            return found

        return condition

    def operation(self, signs: Infinity) -> Operation:
        return Operation(
            self.formula,
            invalid=self.where(lambda value: isinstance(value, float) and math.isnan(value)),
            pole=self.where(lambda value: isinstance(value, float) and math.isinf(value)),
            unknown=self.where(lambda value: value is None),
            signs=signs,
            hides_nan=True,
        )
