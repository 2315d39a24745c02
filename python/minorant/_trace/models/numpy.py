"""NumPy's reductions, products and polynomials. Importing this registers the rest of NumPy too."""

import inspect
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy import polynomial

from .. import kinds, reductions
from ..arrays import as_array, cast, elementwise, kind_of, of_elements, plain
from ..complex_rules import Rule
from ..curves import Beyond, Curve, floats
from ..proxy import Foreign, is_quiet_errstate
from ..reductions import Axis, count_along, count_true, dot, reduced, skipping, total
from ..registry import register, register_in, register_stateless
from ..symbol import Complex, Symbol, apply_complex, is_number
from ..world import World
from . import shapes, ufuncs

__all__ = ["shapes", "ufuncs"]

Model = Callable[..., Any]

# A network for more elements is too long.
MOST_SORTED = 32

# A proof takes a comparison whose sides are equal for a possible jump, so a count is not compared with 0
# itself.
_BETWEEN_COUNTS = 0.5


def _by(ufunc: object) -> Model:
    def model(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
        return reduced(world, a, ufuncs.SCALARS[ufunc], axis, keepdims)

    return model


greatest, _least = _by(np.maximum), _by(np.minimum)


def _without_nan(model: Model) -> Model:
    return lambda world, a, *others, **keywords: model(world, skipping(world, a), *others, **keywords)


def _deviation(world: World, a: Any, *others: Any, **keywords: Any) -> Any:
    return world.call(np.sqrt, reductions.variance(world, a, *others, **keywords))


def _any(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    return count_true(world, a, axis, keepdims=keepdims) > _BETWEEN_COUNTS


def _all(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    return count_true(world, world.call(np.logical_not, a), axis, keepdims=keepdims) < _BETWEEN_COUNTS


def _ptp(world: World, a: Any, axis: Axis = None) -> Any:
    return greatest(world, a, axis) - _least(world, a, axis)


def _reduce(world: World, ufunc: Foreign, array: Any, axis: Axis = 0, *, keepdims: bool = False) -> Any:
    whole = {np.add: total, np.multiply: reductions.product}
    if ufunc._real not in (*whole, np.minimum, np.maximum, np.logaddexp):
        raise ValueError("its reduction is not modelled")
    return whole.get(ufunc._real, _by(ufunc._real))(world, array, axis, keepdims=keepdims)


def _real_floats(world: World, value: Any) -> Any:
    return world.call(np.asarray, plain(world, value), world.lift(np.float64))


def _average(world: World, a: Any, axis: Axis = None, weights: Any = None) -> Any:
    if weights is None:
        return reductions.mean(world, plain(world, a), axis)
    values, weights = plain(world, a), plain(world, weights)
    if values.shape != weights.shape or count_along(values, axis) != values.size:
        raise ValueError("weights are modelled only for one mean, and one for each element")
    # NumPy raises an exception if the weights add up to 0, as Python's division does.
    weighted, weight = (world.call(float, world.call(np.sum, part)) for part in (values * weights, weights))
    return world.call(np.float64, weighted / weight)


def _dot(world: World, a: Any, b: Any) -> Any:
    a, b = plain(world, a), plain(world, b)
    return a * b if 0 in (a.ndim, b.ndim) else dot(world, a, b)


def _inner(world: World, a: Any, b: Any) -> Any:
    if {as_array(world, a).ndim, as_array(world, b).ndim} != {1}:
        raise ValueError("it is modelled for vectors alone")
    return _dot(world, a, b)


def _vdot(world: World, a: Any, b: Any) -> Any:
    return _inner(world, world.call(np.conjugate, a) if _is_complex(world, a) else a, b)


def _is_complex(world: World, value: Any) -> bool:
    return kinds.is_complex(value.kind if isinstance(value, Symbol) else kind_of(as_array(world, value)))


def _outer(world: World, a: Any, b: Any) -> Any:
    return plain(world, a).reshape(-1, 1) * plain(world, b).reshape(1, -1)


def _norm(world: World, x: Any, ord: Any = None, axis: Axis = None) -> Any:
    values = abs(plain(world, x)) if _is_complex(world, x) else _real_floats(world, x)
    is_of_matrix = isinstance(axis, tuple) or (axis is None and values.ndim != 1)
    ord = None if is_of_matrix and ord == "fro" else ord
    if ord is not None and is_of_matrix:
        raise ValueError("the norm of a matrix is not modelled")
    if ord is None or ord == 2:
        return world.call(np.sqrt, total(world, values**2, axis))
    sizes = abs(values)
    if ord == math.inf:
        return greatest(world, sizes, axis)
    if ord < 1:
        raise ValueError("it is no norm")
    return total(world, sizes, axis) if ord == 1 else total(world, sizes**ord, axis) ** (1 / ord)


def _sort(world: World, a: Any) -> Any:
    """By a network of comparisons, which needs no fork: Knuth, TAOCP 5.3.4. NaN would go to the end."""
    values = plain(world, a)
    if values.ndim != 1 or values.size > MOST_SORTED:
        raise ValueError("it is modelled for short vectors alone")
    items = list(skipping(world, values))
    for last in range(1, len(items)):
        for place in range(last, 0, -1):
            pair = items[place - 1 : place + 1]
            items[place - 1 : place + 1] = world.call(np.minimum, *pair), world.call(np.maximum, *pair)
    return world.call(np.asarray, of_elements(world, items, values.shape), values.dtype)


def _median(world: World, a: Any) -> Any:
    ordered = _sort(world, _real_floats(world, a).ravel())
    return (ordered[ordered.size // 2] + ordered[(ordered.size - 1) // 2]) / 2


def _as_floats_if_asked(model: Model) -> Model:
    def with_type(world: World, a: Any, axis: Axis = None, dtype: Any = None, **keywords: Any) -> Any:
        if dtype is not None and (
            np.dtype(world.lower(dtype)) != np.float64 or as_array(world, a)._labels is not None
        ):
            raise ValueError("it is modelled in double precision alone")
        return model(world, a if dtype is None else _real_floats(world, a), axis, **keywords)

    return with_type


def _quietly(world: World, wrapper: Any, *arguments: Any, **keywords: Any) -> Any:
    """A function with the decorator `errstate`."""
    state = inspect.getclosurevars(wrapper).nonlocals["self"]
    world.trace.catches |= not is_quiet_errstate(state)
    return world.invoke(wrapper.__wrapped__, arguments, keywords)


def _diff(world: World, a: Any, n: int = 1) -> Any:
    values = plain(world, a)
    for _ in range(n):
        values = values[..., 1:] - values[..., :-1]
    return values


def _trapezoid(world: World, y: Any, x: Any = None, dx: Any = 1.0) -> Any:
    if kinds.is_truth(kind_of(plain(world, y))):
        raise ValueError("NumPy joins truth values by `or` here")
    values = plain(world, y) * 1.0
    widths = dx if x is None else world.call(np.diff, x)
    return world.call(np.sum, widths * (values[..., 1:] + values[..., :-1]) / 2, -1)


def _interp(
    world: World, x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None
) -> Any:
    xs, ys = (floats(world.lower(plain(world, data))) for data in (xp, fp))
    if period is None:
        before, after = (
            float(end if given is None else world.lower(given))
            for end, given in ((ys[0], left), (ys[-1], right))
        )
        return elementwise(world, Curve.of_lines(xs, ys).model(before, after), plain(world, x))
    # The first point comes again a period later.
    length = abs(float(world.lower(period)))
    order = np.argsort(xs % length)
    xs, ys = (xs % length)[order], ys[order]
    # A table of a whole period has that point twice already.
    is_new = np.append(True, (np.diff(xs) != 0) | (np.diff(ys) != 0))
    curve = Curve.of_lines(np.append(xs[is_new], xs[0] + length), np.append(ys[is_new], ys[0]))
    return elementwise(world, curve.model(Beyond.REPEATS, Beyond.REPEATS), plain(world, x))


def _point(world: World, x: Any) -> Any:
    if is_number(x):
        return cast(world.run, x, np.complex128 if _is_complex(world, x) else np.float64)
    return as_array(world, x) * 1.0  # type: ignore[operator]


def _horner(world: World, highest_first: Sequence[Any], x: Any) -> Any:
    point = _point(world, x)
    first, *others = highest_first
    if not all(map(is_number, highest_first)):
        raise ValueError("the coefficients must be numbers")
    are_real = all(isinstance(own, float | np.integer) and math.isfinite(own) for own in highest_first)
    if isinstance(point, Complex) and others and are_real:
        coefficients = [
            world.run.graph.of(own if isinstance(own, float) else int(own)) for own in highest_first
        ]
        return apply_complex(world.run, Rule(lambda z: z.in_polynomial(coefficients)), np.complex128, point)
    # NumPy's has the shape of x even for a constant.
    value = first if others else first + 0 * point
    for coefficient in others:
        value = value * point + coefficient
    return value


def _polyval(world: World, p: Any, x: Any) -> Any:
    is_poly1d = isinstance(p, Foreign) and type(p._real) is np.poly1d
    return _horner(
        world, list(p.coeffs if is_poly1d else plain(world, p)), x if is_number(x) else plain(world, x)
    )


def _by_rising_powers(world: World, x: Any, c: Any) -> Any:
    return _horner(world, list(plain(world, c))[::-1], x)


def _by_recurrence(step: Callable[[int, Any, Any, Any], Any]) -> Model:
    """For a basis that starts with 1 and x. `step` gives the member after the last two."""

    def model(world: World, x: Any, c: Any) -> Any:
        point = _point(world, x)
        first, *others = plain(world, c).reshape(len(c))
        value, before, last = first + 0 * point if not others else first, 1, point
        for degree, coefficient in enumerate(others, 1):
            value, before, last = value + coefficient * last, last, step(degree, point, before, last)
        return value

    return model


# DLMF 18.9.1, with its table.
_SERIES = {
    polynomial.Polynomial: _by_rising_powers,
    polynomial.Chebyshev: _by_recurrence(lambda _, x, before, last: 2 * x * last - before),
    polynomial.Legendre: _by_recurrence(
        lambda n, x, before, last: ((2 * n + 1) * x * last - n * before) / (n + 1)
    ),
}


def _series(world: World, series: Foreign, arg: Any) -> Any:
    offset, scale = series._real.mapparms()
    point = arg if (offset, scale) == (0, 1) else offset + scale * _point(world, arg)
    return _SERIES[type(series._real)](world, point, series.coef)


# These are methods of an array too.
_METHODS: dict[str, Model] = {
    "sum": _as_floats_if_asked(total),
    "prod": reductions.product,
    "mean": _as_floats_if_asked(reductions.mean),
    "trace": lambda world, a: total(world, plain(world, a).diagonal(), -1),
    "var": reductions.variance,
    "std": _deviation,
    "max amax": greatest,
    "min amin": _least,
    "any": _any,
    "all": _all,
    "cumsum": reductions.running_total,
    "cumprod": reductions.running_product,
    "dot": _dot,
}

_FUNCTIONS: dict[str, Model] = {
    "nansum": _without_nan(total),
    "nanmean": _without_nan(reductions.mean),
    "nanmax": _without_nan(greatest),
    "nanmin": _without_nan(_least),
    "ptp": _ptp,
    "sort": _sort,
    "median": _median,
    "count_nonzero": count_true,
    "average": _average,
    "matmul": dot,
    "inner": _inner,
    "vdot": _vdot,
    "outer": _outer,
    "diff": _diff,
    "trapezoid trapz": _trapezoid,
    "polyval": _polyval,
    "interp": _interp,
}

for _names, _model in _METHODS.items():
    register_in(np.ndarray, _names, _model)
for _names, _model in (_METHODS | _FUNCTIONS).items():
    register_in(np, _names, _model)
register_stateless(np.poly1d, *_SERIES)
register(operator.matmul, dot)
register(np.ufunc.reduce, _reduce)
if hasattr(np.errstate(), "_all"):
    register(np.errstate()(_quietly).__code__, _quietly)
register(np.linalg.norm, _norm)
register(np.poly1d.__call__, _polyval)
register(polynomial.Polynomial.__call__, _series)
register(polynomial.polynomial.polyval, _by_rising_powers)
register(polynomial.chebyshev.chebval, _SERIES[polynomial.Chebyshev])
register(polynomial.legendre.legval, _SERIES[polynomial.Legendre])
