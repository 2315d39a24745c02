"""The Bessel functions of `scipy.special`, of whole order."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from scipy import special

from ..._graph import Node, Op
from ..arrays import elementwise, taken_apart
from ..flaws import Infinity
from ..operations import Operation, is_negative, is_zero
from ..registry import register
from ..run import Run
from ..symbol import Symbol, apply
from ..world import World

# The highest order that the language has.
MOST_ORDER = 100

# It takes an order, and gives an operation on the argument.
Family = Callable[[int], Operation]


def whole_order(run: Run, order: Any, least: int) -> int:
    if isinstance(order, Symbol) or order != int(order) or not least <= order <= MOST_ORDER:
        run.refuse(f"an order is modelled only if it is one whole number from {least} to {MOST_ORDER}")
    return int(order)


def _family(function: Op, **domain: Any) -> Family:
    return lambda order: Operation(lambda u: u.of_order(function, order), **domain)


def _scaled(family: Family, exponent: Callable[[Node], Node]) -> Family:
    def member(order: int) -> Operation:
        plain = family(order)
        return replace(plain, formula=lambda u: plain.formula(u) * exponent(u).through(Op.EXP))

    return member


def _derivative(family: Family, weights: Callable[[int], tuple[int, int, int]]) -> Family:
    """`weights` gives the factors of the orders below and above, and their divisor."""

    def member(order: int) -> Operation:
        below, above, divisor = weights(order)

        def formula(u: Node) -> Node:
            upper = above * family(order + 1).formula(u)
            return (below * family(order - 1).formula(u) + upper if below else upper) / divisor

        return replace(family(order), formula=formula, signs=Infinity.BOTH)

    return member


_J, _I = _family(Op.BESSELJ), _family(Op.BESSELI)
_Y = _family(Op.BESSELY, invalid=is_negative, pole=is_zero)
_K = _family(Op.BESSELK, invalid=is_negative, pole=is_zero, signs=Infinity.PLUS)
_SCALED_I, _SCALED_K = _scaled(_I, lambda u: -abs(u)), _scaled(_K, lambda u: u)

_FAMILIES = {"j": _J, "y": _Y, "i": _I, "k": _K}
OF_FIXED_ORDER = {
    **{f"{letter}{order}": family(order) for letter, family in _FAMILIES.items() for order in (0, 1)},
    **{f"i{order}e": _SCALED_I(order) for order in (0, 1)},
    **{f"k{order}e": _SCALED_K(order) for order in (0, 1)},
}

OF_ANY_ORDER = {
    # On the real line, the scaled J and Y are the plain ones.
    **dict.fromkeys(["jv", "jve"], _J),
    **dict.fromkeys(["yv", "yn", "yve"], _Y),
    **dict.fromkeys(["kv", "kn"], _K),
    "iv": _I,
    "ive": _SCALED_I,
    "kve": _SCALED_K,
}

# DLMF 10.6.1 and 10.29.1
DERIVATIVES = {
    "jvp": _derivative(_J, lambda _: (1, -1, 2)),
    "yvp": _derivative(_Y, lambda _: (1, -1, 2)),
    "ivp": _derivative(_I, lambda _: (1, 1, 2)),
    "kvp": _derivative(_K, lambda _: (-1, -1, 2)),
}

SPHERICAL = {"spherical_jn": _family(Op.SPHERICALJ), "spherical_yn": _family(Op.SPHERICALY, pole=is_zero)}


def _members(world: World, family: Family, least: int, orders: Any, value: Any) -> Any:
    def member(run: Run, order: Any, item: Any) -> Any:
        return apply(run, family(whole_order(run, order, least)), special.j0, item)

    return elementwise(world, member, taken_apart(world, orders), value)


def _cylindrical(family: Family) -> Callable[..., Any]:
    return lambda world, v, z: _members(world, family, -MOST_ORDER, v, z)


def _first_derivative(family: Family) -> Callable[..., Any]:
    def model(world: World, v: Any, z: Any, n: int = 1) -> Any:
        if world.lower(n) != 1:
            raise ValueError("only the first derivative is modelled")
        return _members(world, family, -MOST_ORDER, v, z)

    return model


def _spherical(family: Family) -> Callable[..., Any]:
    # DLMF 10.51.1
    slopes = _derivative(family, lambda n: (n, -(n + 1), 2 * n + 1))
    return lambda world, n, z, derivative=False: _members(world, slopes if derivative else family, 0, n, z)


for _table, _model in (
    (OF_ANY_ORDER, _cylindrical),
    (DERIVATIVES, _first_derivative),
    (SPHERICAL, _spherical),
):
    for _name, _functions in _table.items():
        register(getattr(special, _name), _model(_functions))
