"""The piecewise polynomials and splines of `scipy.interpolate`, with one value at each point."""

import math
from typing import Any

import numpy as np
from scipy import interpolate

from ..arrays import elementwise, plain
from ..curves import Beyond, Curve, Floats, Staircase, floats
from ..proxy import Foreign
from ..registry import register, register_stateless
from ..world import World

Rules = tuple[Beyond | float, Beyond | float]


def _original(instance: Foreign) -> Any:
    """A subclass of the user's may compute something else."""
    real = instance._lowered()
    if not type(real).__module__.startswith("scipy."):
        raise ValueError("a subclass is not modelled")
    return real


def _shifted(rising: list[float], step: float) -> list[float]:
    """A polynomial about a point one step further, by Horner's rule: Knuth, TAOCP 4.6.4."""
    for lowest in range(len(rising) - 1):
        for power in reversed(range(lowest, len(rising) - 1)):
            rising[power] += step * rising[power + 1]
    return rising


def _of_polynomials(ppoly: Any) -> Curve:
    knots, pieces = floats(ppoly.x), floats(ppoly.c)[::-1].T
    if pieces.ndim != 2:
        raise ValueError("it must have one value at each point")
    return Curve(knots, pieces, floats(_shifted(pieces[-1].tolist(), float(knots[-1] - knots[-2]))))


def _of_spline(knots: Any, coefficients: Any, degree: int, order: int) -> Curve:
    """The derivative of this order, between the knots that bound the spline's base interval."""
    spline = interpolate.BSpline(floats(knots), floats(coefficients), degree)
    breaks = np.unique(spline.t[degree:-degree])
    if not 0 <= order < degree or spline.c.ndim != 1:
        raise ValueError("it is not modelled")
    if spline.t[degree] == spline.t[degree + 1] or spline.t[-degree - 1] == spline.t[-degree - 2]:
        raise ValueError("its first or its last piece is empty")
    taylor = [spline(breaks, order + power) / math.factorial(power) for power in range(degree - order + 1)]
    rows = floats(taylor).T
    return Curve(breaks, rows[:-1], rows[-1])


def _by_extrapolation(mode: Any) -> Rules:
    rule = Beyond.REPEATS if mode == "periodic" else Beyond.CONTINUES if mode else math.nan
    return rule, rule


def _values(world: World, curve: Curve, rules: Rules, x: Any) -> Any:
    return world.call(np.asarray, elementwise(world, curve.model(*rules), plain(world, x)))


def _ppoly(world: World, instance: Foreign, x: Any, nu: int = 0, extrapolate: Any = None) -> Any:
    real, order = _original(instance), world.lower(nu)
    if not isinstance(real, interpolate.PPoly) or order < 0:
        raise ValueError("it is not modelled")
    curve = _of_polynomials(real.derivative(order) if order else real)
    mode = real.extrapolate if extrapolate is None else world.lower(extrapolate)
    return _values(world, curve, _by_extrapolation(mode), x)


def _bspline(world: World, instance: Foreign, x: Any, nu: int = 0, extrapolate: Any = None) -> Any:
    real = _original(instance)
    mode = real.extrapolate if extrapolate is None else world.lower(extrapolate)
    return _values(world, _of_spline(real.t, real.c, real.k, world.lower(nu)), _by_extrapolation(mode), x)


def _by_fitpack(world: World, x: Any, tck: Any, order: int, mode: Any) -> Any:
    knots, coefficients, degree = tck
    curve = _of_spline(knots, coefficients, degree, order)
    if mode in (3, "const") and order == 0:
        return _values(world, curve, (float(curve.pieces[0, 0]), float(curve.closing[0])), x)
    rules: dict[object, Beyond | float] = {
        **dict.fromkeys([0, "extrapolate"], Beyond.CONTINUES),
        **dict.fromkeys([1, "zeros"], 0.0),
        **dict.fromkeys([2, "raise"], Beyond.RAISES),
    }
    return _values(world, curve, (rules[mode], rules[mode]), x)


def _univariate(world: World, instance: Foreign, x: Any, nu: int = 0, ext: Any = None) -> Any:
    real, (order, mode) = _original(instance), world.lower((nu, ext))
    return _by_fitpack(world, x, real._eval_args, order, real.ext if mode is None else mode)


def _splev(world: World, x: Any, tck: Any, der: int = 0, ext: int = 0) -> Any:
    spline, order, mode = world.lower((tck, der, ext))
    if type(spline) is interpolate.BSpline and mode == 0:
        return _bspline(world, tck, x, order, True)
    if mode not in range(4):
        raise ValueError("it takes its mode as a number")
    return _by_fitpack(world, x, spline, order, mode)


def _pchip(world: World, xi: Any, yi: Any, x: Any, der: int = 0) -> Any:
    return world.call(interpolate.PchipInterpolator(*world.lower((xi, yi))), x, der)


def _of_steps(kind: str, xs: Floats, ys: Floats) -> Curve:
    """By `interp1d`'s name for them."""
    jumps = {"previous": xs[1:], "next": xs[:-1]}.get(kind, xs[:-1] / 2 + xs[1:] / 2)
    return Staircase.of_levels(np.concatenate([xs[:1], jumps, xs[-1:]]), ys, kind in ("next", "nearest"))


def _interp1d(world: World, instance: Foreign, x: Any) -> Any:
    real = _original(instance)
    if not isinstance(real, interpolate.interp1d) or floats(real.y).ndim != 1:
        raise ValueError("it is not modelled")
    if real._kind == "linear":
        curve = Curve.of_lines(real.x, real.y)
    elif real._kind in ("previous", "next", "nearest", "nearest-up"):
        curve = _of_steps(real._kind, floats(real.x), floats(real.y))
    elif real._spline.k == 0:
        curve = _of_steps("previous", floats(real.x), floats(real.y))
    else:
        curve = _of_spline(real._spline.t, real._spline.c.ravel(), real._spline.k, 0)
    if real._extrapolate or real.bounds_error:
        rule = Beyond.CONTINUES if real._extrapolate else Beyond.RAISES
        return _values(world, curve, (rule, rule), x)
    fills = (float(fill.item()) for fill in (real._fill_value_below, real._fill_value_above))
    return _values(world, curve, (next(fills), next(fills)), x)


register_stateless(
    interpolate.PPoly,
    interpolate.CubicSpline,
    interpolate.CubicHermiteSpline,
    interpolate.PchipInterpolator,
    interpolate.Akima1DInterpolator,
    interpolate.BSpline,
)
register(interpolate.PPoly.__call__, _ppoly)
register(interpolate.BSpline.__call__, _bspline)
register(interpolate.UnivariateSpline.__call__, _univariate)
register(interpolate.splev, _splev)
register(interpolate.pchip_interpolate, _pchip)
if hasattr(interpolate, "interp1d"):
    register(interpolate.interp1d.__call__, _interp1d)
