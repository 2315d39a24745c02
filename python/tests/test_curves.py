"""Interpolants, held against themselves at their knots, between them and outside them."""

import numpy as np
import pytest
from programs import value_at
from scipy import interpolate as sp
from test_models import OPERANDS, POINTS, compare, compare_if_traced

import minorant

pytestmark = pytest.mark.filterwarnings("ignore")

X = np.array([-2.0, -1.0, -0.25, 0.5, 0.8, 1.25, 2.0])
Y = np.array([1.0, -0.5, 0.25, 0.25, 3.0, 2.0, 1.0])
INSIDE = sum(X[0] <= x <= X[-1] for x in POINTS)

EVERYWHERE = """
lambda x: np.interp(x, X, Y); lambda x: np.interp(x, list(X), list(Y), left=7, right=-1)
lambda x: np.interp(x, X, Y, period=3.125); lambda x: np.interp(x * X, X, Y).sum()
sp.interp1d(X, Y, fill_value="extrapolate"); sp.interp1d(X[::-1], Y, bounds_error=False, fill_value=(4, 5))
sp.interp1d(X, Y, "cubic", fill_value="extrapolate")
sp.interp1d(X, Y, "quadratic", bounds_error=False, fill_value=0); sp.CubicSpline(X, Y)
sp.CubicSpline(X, Y, bc_type="natural"); sp.CubicSpline(X, Y, bc_type="periodic")
sp.CubicSpline(X[:2], Y[:2])
sp.CubicSpline(X, Y).antiderivative(); sp.CubicSpline(X, Y).derivative(); sp.PchipInterpolator(X, Y)
lambda x: sp.CubicSpline(X, Y)(x, 2); lambda x: sp.CubicSpline(X, Y)(x, 3)
lambda x: sp.PchipInterpolator(X, Y)(x, 1); lambda x: sp.PchipInterpolator(X, Y)(x, 2)
lambda x: sp.Akima1DInterpolator(X, Y)(x, extrapolate=True); sp.CubicHermiteSpline(X, Y, X)
sp.PPoly([Y[1:], X[1:], X[:-1], Y[:-1]], X); sp.PPoly([Y[1:], X[1:]], X, "periodic")
sp.make_interp_spline(X, Y, 1); sp.make_interp_spline(X, Y, 5); sp.BSpline(X, Y[:4], 2)
sp.UnivariateSpline(X, Y, s=1); sp.InterpolatedUnivariateSpline(X, Y, ext="const")
lambda x: sp.splev(x, sp.splrep(X, Y), der=1, ext=1); lambda x: sp.CubicSpline(X, Y)(x - X).sum()
lambda x: np.interp(x, X, Y, period=4); lambda x: sp.pchip_interpolate(X, Y, x, 1)
lambda x: sp.splev(x, sp.make_interp_spline(X, Y))
sp.interp1d(X, Y, "nearest", fill_value="extrapolate"); sp.interp1d(X, X, "zero", fill_value="extrapolate")
sp.interp1d([-1, 0, 1, 2], Y[:4], "nearest-up", fill_value="extrapolate")
sp.interp1d([-1, 0, 1, 2], Y[:4], "nearest", bounds_error=False, fill_value=(4, 5))
sp.interp1d(X, X, "next", bounds_error=False, fill_value=9)
"""
WITHIN_THE_DATA = """
sp.interp1d(X, Y); sp.interp1d(X, Y, "slinear", bounds_error=False); sp.CubicSpline(X, Y, extrapolate=False)
sp.Akima1DInterpolator(X, Y); sp.UnivariateSpline(X, Y, ext=2); sp.interp1d(X, X, "previous")
lambda x: np.interp(x, X, Y, left=-np.inf, right=np.nan)
"""


def cases(text, count):
    return [(code, count) for line in text.strip().splitlines() for code in line.split("; ")]


@pytest.mark.parametrize(("code", "count"), cases(EVERYWHERE, len(POINTS)) + cases(WITHIN_THE_DATA, INSIDE))
def test_an_interpolant_has_its_own_values(code, count):
    curve = eval(code)
    assert compare(curve) == count
    for inner in OPERANDS:
        compare_if_traced(lambda x, inner=inner: curve(inner(x)))


@pytest.mark.parametrize("make", [sp.CubicSpline, sp.PchipInterpolator, sp.Akima1DInterpolator])
@pytest.mark.parametrize("bounds", [(-2, 2), (-3, 3)])
def test_each_crossing_is_proven(make, bounds):
    curve = make(X, Y)
    expected = [x for x in curve.solve(0.6) if bounds[0] <= x <= bounds[1]]
    found = minorant.roots(lambda x: curve(x) - 0.6, bounds)
    assert found.status == "proven" and [root.x for root in found] == pytest.approx(expected)
    assert {root.kind for root in found} == {"unique"}


def test_an_error_outside_the_data_passes_through():
    lines = sp.interp1d(X, Y)
    assert minorant.maximize(lambda x: lines(2 * x), (-1, 1), method="prove").x == pytest.approx(0.4)
    with pytest.raises(ValueError, match="interpolation range"):
        minorant.maximize(lambda x: (lines(x), x)[1], (0, 3))


class Doubled(sp.CubicSpline):
    def _evaluate(self, x, nu, extrapolate, out):
        super()._evaluate(x, nu, extrapolate, out)
        out *= 2


@pytest.mark.parametrize(
    "curve",
    [
        Doubled(X, Y),
        sp.BPoly([Y[1:], X[1:]], X),
        lambda x: np.interp(x, [0, 0.5, 0.5, 1], [0, 1, 2, 3]),
        lambda x: np.interp(0.3, X, x * Y),
    ],
)
def test_what_is_not_modelled_is_sampled(curve):
    best = minorant.minimize(curve, (0, 1))
    assert best.status == "converged" and best.fun == value_at(curve, best.x)


@pytest.mark.parametrize("make", [lambda xs, ys: lambda x: np.interp(x, xs, ys), sp.PchipInterpolator])
def test_a_long_record(make):
    xs, ys = np.arange(100_000) / 7, np.random.default_rng(1).normal(size=100_000)
    peak = minorant.maximize(make(xs, ys), (xs[0], xs[-1]), method="prove")
    assert peak.status == "proven" and peak.fun == pytest.approx(ys.max())
    assert peak.x == pytest.approx(xs[ys.argmax()])


@pytest.mark.parametrize("kind", ["previous", "next", "nearest", "zero"])
def test_steps_are_proven(kind):
    steps = sp.interp1d(X, Y, kind)
    best = minorant.minimize(lambda x: steps(x) + (x + 1) ** 2, (-2, 2))
    assert best.status == "proven" and best.fun == pytest.approx(Y[1])


def test_the_slope_of_a_long_spline_on_uneven_knots():
    random = np.random.default_rng(0)
    xs = np.cumsum(random.exponential(size=20_000))
    slope = sp.CubicSpline(xs, np.sin(xs / 500) + random.normal(size=xs.size) / 1000).derivative()
    peak = minorant.maximize(slope, (xs[0], xs[-1]), method="prove")
    places = [xs[0], xs[-1], *slope.derivative().roots(extrapolate=False)]
    assert peak.status == "proven" and peak.fun == pytest.approx(slope(places).max())
