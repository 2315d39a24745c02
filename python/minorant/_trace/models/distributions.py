"""`scipy.stats`: what SciPy does around the formulas of `laws.py`, with a location, a scale and the edges."""

import math
from collections.abc import Callable
from enum import StrEnum, auto
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from ..._graph import Condition, Node, either, negation
from ..arrays import elementwise, plain, taken_apart
from ..flaws import Infinity
from ..laws import DISCRETE_LAWS, LAWS, DiscreteLaw, Law, NoFormula, exp, ln
from ..operations import is_not_positive
from ..pieces import Piece, Piecewise
from ..proxy import Foreign, HoldsSymbol, Proxy
from ..registry import register, register_stateless
from ..symbol import apply
from ..world import World


class Method(StrEnum):
    PDF, LOGPDF, PMF, LOGPMF = auto(), auto(), auto(), auto()
    CDF, LOGCDF, SF, LOGSF, PPF, ISF = auto(), auto(), auto(), auto(), auto(), auto()

    @property
    def is_logarithm(self) -> bool:
        return self.startswith("log")


def _as_float(*_: Any) -> Any:
    return np.float64(1)


def _on_scale_of(method: Method, chance: float) -> float:
    return chance if not method.is_logarithm else math.log(chance) if chance else -math.inf


def _tail(law: Law, method: Method, z: Node, shapes: list[Node]) -> Node:
    own, other = (law.below, law.above) if method in (Method.CDF, Method.LOGCDF) else (law.above, law.below)
    if own is None and other is None:
        raise NoFormula
    chance = own(z, *shapes) if own else 1 - other(z, *shapes)  # type: ignore[misc]
    return ln(chance) if method.is_logarithm else chance


def _density_at_edge(
    real: Any, method: Method, edge: float, shapes: list[Node], scale: Node
) -> Node | float | None:
    """It depends on the shapes in too many ways, so SciPy is asked if they are constants."""
    constants = [shape.constant for shape in shapes]
    if None in constants:
        return None
    with np.errstate(all="ignore"):
        value = float(getattr(real, method)(edge, *constants))
    if not math.isfinite(value):
        return value if value < 0 else None
    return value - ln(scale) if method.is_logarithm else value / scale if value else value


def _continuous(real: Any, law: Law, method: Method, x: Node, *parameters: Node) -> list[Piece]:
    *shapes, loc, scale = parameters
    pieces = [Piece(either(is_not_positive(scale), negation(law.is_valid(*shapes))), math.nan)]
    is_unscaled = scale.constant == 1
    if method in (Method.PPF, Method.ISF):
        if law.quantile is None:
            raise NoFormula
        if method is Method.ISF and law.upper_quantile:
            z = law.upper_quantile(x, *shapes)
        else:
            z = law.quantile(x if method is Method.PPF else 1 - x, *shapes)
        outside, edge = either(x.is_below(0), x.is_above(1)), either(x.is_at_most(0), x.is_at_least(1))
        return [*pieces, Piece(outside, math.nan), Piece(edge, None), Piece(True, loc + scale * z)]
    offset = x if loc.constant == 0 else x - loc
    z, (low, high) = offset if is_unscaled else offset / scale, law.support
    # The scale is positive here, so it has no bearing on which side of 0 a point is.
    before: Condition = math.isfinite(low) and (is_not_positive(offset) if low == 0 else z.is_at_most(low))
    after: Condition = math.isfinite(high) and z.is_at_least(high)
    if method not in (Method.PDF, Method.LOGPDF):
        ends = (0.0, 1.0) if method in (Method.CDF, Method.LOGCDF) else (1.0, 0.0)
        pieces += [
            Piece(test, _on_scale_of(method, end)) for test, end in zip((before, after), ends, strict=True)
        ]
        return [*pieces, Piece(True, _tail(law, method, z, shapes))]
    if before is not False:
        pieces += [Piece(offset.is_below(0) if low == 0 else z.is_below(low), _on_scale_of(method, 0.0))]
        pieces += [Piece(before, _density_at_edge(real, method, low, shapes, scale))]
    if after is not False:
        pieces += [Piece(z.is_above(high), _on_scale_of(method, 0.0))]
        pieces += [Piece(after, _density_at_edge(real, method, high, shapes, scale))]
    if method is Method.LOGPDF:
        logarithm = law.log_density(z, *shapes)
        return [*pieces, Piece(True, logarithm if is_unscaled else logarithm - ln(scale))]
    density = law.density(z, *shapes) if law.density else exp(law.log_density(z, *shapes))
    return [*pieces, Piece(True, density if is_unscaled else density / scale)]


def _discrete(law: DiscreteLaw, method: Method, k: Node, *shapes: Node) -> list[Piece]:
    pieces = [Piece(negation(law.is_valid(*shapes)), math.nan), Piece(negation(law.is_inside(*shapes)), None)]
    if method in (Method.PMF, Method.LOGPMF):
        logarithm = law.log_mass(k, *shapes)
        return [*pieces, Piece(True, logarithm if method.is_logarithm else exp(logarithm))]
    if law.at_most is None or k.constant is None or method in (Method.PPF, Method.ISF):
        raise NoFormula
    at_most = law.at_most(k.constant, *shapes)
    chance = at_most if method in (Method.CDF, Method.LOGCDF) else 1 - at_most
    return [*pieces, Piece(True, ln(chance) if method.is_logarithm else chance)]


def _check_counts(world: World, name: str, method: Method, k: Any, shapes: list[Any]) -> None:
    """The counts must be constants in the support, and short of its end for a distribution function."""
    counts = np.asarray(world.lower(k), dtype=float)
    most = np.asarray(world.lower(shapes[0]) if name == "binom" else 1 if name == "bernoulli" else math.inf)
    is_short = counts <= most if method in (Method.PMF, Method.LOGPMF) else counts < most
    is_whole = (counts % 1 == 0) & (np.floor(most) == most)
    if not np.all(is_whole & (counts >= (name == "geom")) & is_short):
        raise NoFormula


def _name_of(real: Any) -> str | None:
    """A frozen distribution has its own copy of SciPy's instance."""
    original = getattr(stats, str(real.name), None)
    is_original = type(original) is type(real) and (real.a, real.b) == (original.a, original.b)  # type: ignore[union-attr]
    return str(real.name) if is_original else None


def _evaluate(
    world: World, real: Any, method: Method, x: Any, arguments: Any, keywords: dict[str, Any]
) -> Any:
    name = _name_of(real)
    if name not in LAWS and name not in DISCRETE_LAWS:
        world.run.refuse(f"the distribution {real.name} is not modelled")
    # This only binds arguments to names, as a call does.
    shapes, loc, scale = real._parse_args(*arguments, **keywords)
    try:
        if name in LAWS:
            function = Piecewise(lambda *nodes: _continuous(real, LAWS[name], method, *nodes))
            operands = (x, *shapes, loc, scale)
        else:
            operands = (x - loc if isinstance(x, int | float) else world.call(np.subtract, x, loc), *shapes)
            _check_counts(world, name, method, operands[0], shapes)
            function = Piecewise(lambda *nodes: _discrete(DISCRETE_LAWS[name], method, *nodes))
        operation = function.operation(Infinity.MINUS)
        numbers = [
            operand if not isinstance(operand, Foreign) else plain(world, operand) for operand in operands
        ]
        evaluate = partial(elementwise, world, lambda run, *values: apply(run, operation, _as_float, *values))
        try:
            return evaluate(*numbers)
        except NoFormula:
            # Shapes and counts in an array are constants only one by one.
            return evaluate(*(taken_apart(world, number) for number in numbers))
    except (NoFormula, HoldsSymbol):
        world.run.refuse(f"the language cannot express {name}.{method} for these arguments")


class _Frozen(Proxy):
    """A distribution whose parameters depend on x."""

    def __init__(self, world: World, real: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        self._world, self._parts = world, (world, real, arguments, keywords)

    def _lowered(self) -> Any:
        raise HoldsSymbol

    def _example(self) -> Any:
        family = self._parts[1]
        return family(*[1] * family.numargs)

    def __getattr__(self, name: str) -> Any:
        world, real, arguments, keywords = self._parts
        if name not in list(Method):
            world.run.refuse(f"`{name}` of a distribution that depends on x is not modelled")
        return lambda x: world.call(getattr(real, name), x, *arguments, **keywords)


def _of_family(method: Method) -> Callable[..., Any]:
    def model(world: World, family: Foreign, *arguments: Any, **keywords: Any) -> Any:
        x, *parameters = arguments or [keywords.pop(name) for name in ("x", "q", "k") if name in keywords]
        return _evaluate(world, family._real, method, x, parameters, keywords)

    return model


def _of_frozen(method: Method) -> Callable[..., Any]:
    def model(world: World, frozen: Foreign, x: Any) -> Any:
        return _evaluate(world, frozen._real.dist, method, x, frozen.args, frozen.kwds)

    return model


register_stateless(*(type(getattr(stats, name)) for name in (*LAWS, *DISCRETE_LAWS)))
for _family, _frozen in (
    (stats.rv_continuous, type(stats.norm())),
    (stats.rv_discrete, type(stats.poisson(1))),
):
    register_stateless(_frozen)
    register(
        _family.__call__, lambda world, family, *given, **named: _Frozen(world, family._real, given, named)
    )
    for _method in Method:
        if hasattr(_family, _method):
            register(getattr(_family, _method), _of_family(_method))
            register(getattr(_frozen, _method), _of_frozen(_method))
