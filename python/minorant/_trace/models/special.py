"""`scipy.special`. Importing this registers its functions with orders and shapes too."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ..._graph import Condition, Node, Op, both, either, negation
from ..._plane import Pair
from .. import kinds, operations
from ..arrays import as_array, elementwise, kind_of, plain
from ..complex_rules import Rule, Value
from ..flaws import Infinity
from ..operations import Operation, is_fraction, is_negative, is_pole_of_gamma, is_zero, of
from ..reductions import Axis, skipping, total
from ..registry import register
from ..symbol import apply, apply_complex
from ..world import World
from . import bessel, incomplete
from .ufuncs import mapping, register_operation

__all__ = ["bessel", "incomplete"]


def _times_logarithm(logarithm: Op, edge: float) -> Operation:
    def off_edge(v: Node) -> Node:
        return v - edge if edge else v

    return Operation(
        lambda u, v: u.graph.choose(is_zero(u), 0, u * v.through(logarithm)),
        invalid=lambda u, v: both(negation(is_zero(u)), is_negative(off_edge(v))),
        pole=lambda u, v: both(negation(is_zero(u)), is_zero(off_edge(v))),
        hides_nan=True,
    )


def _has_pole(*arguments: Node) -> Condition:
    first, *others = map(is_pole_of_gamma, arguments)
    for other in others:
        first = either(first, other)
    return first


def _box_cox(u: Node, power: Node) -> Node:
    logarithm = u.through(Op.LN)
    return u.graph.choose(is_zero(power), logarithm, (power * logarithm).through(Op.EXPM1) / power)


def _huber(delta: Node, r: Node) -> Node:
    loss = r.graph.choose(abs(r).is_at_most(delta), r**2 / 2, delta * (abs(r) - delta / 2))
    return r.graph.choose(is_negative(delta), r.graph.undefined, loss)


def _between(function: Op, low: float, high: float) -> Operation:
    """It is infinite at both ends of its domain."""
    return Operation(
        of(function),
        invalid=lambda u: either(u.is_below(low), u.is_above(high)),
        pole=lambda u: either(u.equals(low), u.equals(high)),
    )


def _factorial(u: Node) -> Node:
    return u.graph.choose(is_negative(u), 0, u.through(Op.FACTORIAL))


def _binomial(n: Node, k: Node) -> Node:
    """The second term takes away the values at the poles of gamma(n + 1)."""
    return n.graph.node(Op.CHOOSE, n, k) + 0 * (n + 1).through(Op.LGAMMA)


def _combinations(n: Node, k: Node) -> Node:
    return n.graph.choose(either(is_negative(k), n.is_below(k)), 0, n.graph.node(Op.CHOOSE, n, k))


def _inexact(operation: Operation, real: Callable[..., Any]) -> Callable[..., Any]:
    def model(world: World, *values: Any, exact: bool = False) -> Any:
        if world.lower(exact):
            raise ValueError("only floats are modelled")
        return mapping(operation, real)(world, *values)

    return model


# These are no ufuncs.
WRITTEN_IN_PYTHON = {"factorial": Operation(_factorial), "comb": Operation(_combinations, hides_nan=True)}

OPERATIONS = {
    **{name: operations.ELEMENTARY[name] for name in ("cbrt", "exp2", "expm1", "log1p")},
    "erf": operations.ERF,
    "erfc": operations.ERFC,
    "erfcx": Operation(of(Op.ERFCX)),
    "exp10": Operation(lambda u: 10**u),
    "exprel": Operation(lambda u: u.graph.choose(is_zero(u), 1, u.through(Op.EXPM1) / u)),
    "gamma": operations.GAMMA,
    "gammaln": operations.LOG_GAMMA,
    "loggamma": Operation(
        lambda u: u.graph.choose(is_negative(u), u.graph.undefined, u.through(Op.LGAMMA)),
        invalid=is_negative,
        pole=is_zero,
        signs=Infinity.PLUS,
    ),
    "psi": Operation(lambda u: u.of_order(Op.POLYGAMMA, 0), pole=is_pole_of_gamma),
    # At a pole of one gamma function, SciPy looks at the others.
    "beta": Operation(of(Op.BETA), unknown=_has_pole),
    "betaln": Operation(of(Op.LBETA), unknown=lambda u, v: _has_pole(u, v, u + v)),
    "binom": Operation(_binomial, invalid=lambda n, _: both(is_negative(n), negation(is_fraction(n)))),
    **bessel.OF_FIXED_ORDER,
    "wrightomega": Operation(of(Op.WRIGHTOMEGA)),
    "erfinv": _between(Op.ERFINV, -1, 1),
    "erfcinv": _between(Op.ERFCINV, 0, 2),
    "ndtri": _between(Op.NORMINV, 0, 1),
    "ndtr": Operation(of(Op.NORMCDF)),
    "log_ndtr": Operation(lambda u: u.through(Op.NORMCDF).through(Op.LN)),
    "expit": Operation(of(Op.LOGISTIC)),
    "log_expit": Operation(lambda u: -(-u).through(Op.EXP).through(Op.LOG1P)),
    "logit": Operation(
        lambda u: (u / (1 - u)).through(Op.LN),
        invalid=lambda u: either(is_negative(u), u.is_above(1)),
        pole=lambda u: either(is_zero(u), u.equals(1)),
    ),
    "xlogy": _times_logarithm(Op.LN, 0),
    "xlog1py": _times_logarithm(Op.LOG1P, -1),
    "entr": Operation(
        lambda u: u.graph.choose(is_zero(u), 0, -u * u.through(Op.LN)), pole=is_negative, signs=Infinity.MINUS
    ),
    "boxcox": Operation(_box_cox, invalid=lambda u, _: is_negative(u), unknown=lambda u, _: is_zero(u)),
    "huber": Operation(_huber, pole=lambda delta, _: is_negative(delta), signs=Infinity.PLUS),
}


def _polygamma(world: World, n: Any, x: Any) -> Any:
    order = bessel.whole_order(world.run, n, 0)
    operation = Operation(lambda u: u.of_order(Op.POLYGAMMA, order), pole=is_pole_of_gamma)
    return world.call(
        np.asarray, elementwise(world, lambda run, item: apply(run, operation, special.psi, item), x)
    )


def _lambert(branch: Op) -> Rule:
    """Its result is of a complex type, and is modelled where it is real."""

    def is_not_real(z: Value) -> Condition:
        u = z.pair.real
        is_beyond = both(is_negative(u), u.is_below(-u.graph.of(-1).through(Op.EXP)))
        if branch is Op.LAMBERTW:
            return not z.pair.is_real or is_beyond
        return not z.is_above_cut or either(is_beyond, u.is_at_least(0))

    return Rule(lambda z: Pair.of_real(z.real.through(branch)), is_not_real)


_BRANCHES = {0: _lambert(Op.LAMBERTW), -1: _lambert(Op.LAMBERTW_LOWER)}

# SciPy's default for the last step of Halley's method. The error that is left is rounding.
_LAMBERT_TOLERANCE = 1e-8


def _lambertw(world: World, z: Any, k: int = 0, tol: float = _LAMBERT_TOLERANCE) -> Any:
    if world.lower(tol) > _LAMBERT_TOLERANCE:
        raise ValueError("its error is more than rounding")
    rule = _BRANCHES[world.lower(k)]
    return elementwise(world, lambda run, item: apply_complex(run, rule, special.lambertw, item), z)


def _logsumexp(world: World, a: Any, axis: Axis = None, b: Any = None, keepdims: bool = False) -> Any:
    if any(kinds.is_complex(kind_of(as_array(world, part))) for part in (a, 1 if b is None else b)):
        raise ValueError("SciPy does not take the principal logarithm")
    # A term whose weight is 0 is left out, whatever it is.
    terms = world.call(np.exp, plain(world, a) if b is None else skipping(world, plain(world, a)))
    return world.call(np.log, total(world, terms if b is None else terms * b, axis, keepdims=keepdims))


def _log_softmax(world: World, x: Any, axis: Axis = None) -> Any:
    return plain(world, x) - _logsumexp(world, x, axis, keepdims=axis is not None)


def _softmax(world: World, x: Any, axis: Axis = None) -> Any:
    terms = world.call(np.exp, plain(world, x))
    return terms / total(world, terms, axis, keepdims=axis is not None)


for _name, _operation in OPERATIONS.items():
    register_operation(getattr(special, _name), _operation)
for _name, _operation in WRITTEN_IN_PYTHON.items():
    register(getattr(special, _name), _inexact(_operation, getattr(special, _name)))

_FUNCTIONS: dict[object, Callable[..., Any]] = {
    special.lambertw: _lambertw,
    special.polygamma: _polygamma,
    special.logsumexp: _logsumexp,
    special.log_softmax: _log_softmax,
    special.softmax: _softmax,
}
for _real, _model in _FUNCTIONS.items():
    register(_real, _model)
