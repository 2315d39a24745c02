"""Each model has the values of the function that it stands for, at and beyond its domain's edges too."""

import itertools
import math
import operator

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Chebyshev, Legendre, Polynomial
from programs import value_at
from scipy import special, stats

import minorant
from minorant._audit import Workshop
from minorant._graph import Graph
from minorant._trace import laws, operations
from minorant._trace.models import bessel, incomplete, ufuncs
from minorant._trace.models import special as special_models
from minorant._trace.paths import Purpose, trace
from minorant._trace.run import UntraceableError

pytestmark = pytest.mark.filterwarnings("ignore")

POINTS = [-2.5, -2.0, -1.0, -0.5, 0.0, 0.25, 0.5, 1.0, 1.5, 2.0, 3.75]
WHOLE_LINE = (-math.inf, math.inf)

Y = np.array([-1.25, 0.75, 3.0])
M = np.array([[1.0, -2.0, 0.5], [0.25, 1.0, 3.0]])
SERIES = pd.Series(Y, index=list("abc"))


def compare(function):
    """Holds the bare trace against the function, and counts the real values."""
    graph = Graph()
    paths = trace(graph, function, (), WHOLE_LINE, Purpose.MINIMUM).paths
    workshop = Workshop(graph, WHOLE_LINE, "x", {})
    value, doubt, infinite = (
        workshop.build(part or graph.of(0)).bounds(POINTS)
        for part in (paths.value, paths.doubt, paths.infinite)
    )
    count = 0
    for x, bounds, trusted, is_finite in zip(POINTS, value, doubt, infinite, strict=True):
        real = value_at(function, x)
        if trusted is None or not trusted[2] or (bounds and not bounds[2]):
            continue
        if bounds is None:
            assert not math.isfinite(real), f"at {x} it is {real}, and has no formula"
            assert real != -math.inf or not (is_finite and is_finite[2]), f"at {x} it is -inf unforeseen"
        else:
            margin = 1e-11 * (1 + abs(real))
            assert bounds[0] - margin <= real <= bounds[1] + margin, f"at {x} it is {real}, not in {bounds}"
            count += 1
    return count


# Between them these are NaN, infinite with each sign, complex, and whole numbers of both kinds.
OPERANDS = [
    lambda x: x,
    lambda x: np.float64(x),
    lambda x: np.log(x),
    lambda x: 1 / np.float64(x),
    lambda x: x**0.5,
    lambda x: math.floor(x),
]
OTHERS = [-1.0, 0, 0.5, 1, 2, math.inf]
OPERATORS = "add sub mul truediv floordiv mod pow lt le gt ge eq ne"

ONE_ARGUMENT = [
    *(getattr(math, name) for name in operations.ELEMENTARY if name not in ("fmod", "copysign", "atan2")),
    *(math.log, math.erf, math.erfc, math.gamma, math.lgamma, float, int, round, abs, operator.neg),
    *(
        np.sinc,
        np.round,
        np.nan_to_num,
        np.logical_not,
        np.isnan,
        np.isinf,
        np.isfinite,
        math.isfinite,
        math.isnan,
    ),
]
TWO_ARGUMENTS = [
    *(math.fmod, math.copysign, math.atan2, math.hypot, math.pow, math.log, math.isclose, min, max),
    *(getattr(operator, name) for name in OPERATORS.split()),
    *(np.power, np.minimum, np.maximum, np.less, np.not_equal, np.logical_or, np.logical_xor, np.isclose),
]
ONE_ARGUMENT += [np.i0, special.factorial, lambda u: math.factorial(int(u))]
TWO_ARGUMENTS += [special.comb, lambda u, v: math.comb(int(u), int(v))]
for library, table in ((np, ufuncs.OPERATIONS), (special, special_models.OPERATIONS)):
    for name in table:
        (ONE_ARGUMENT if getattr(library, name).nin == 1 else TWO_ARGUMENTS).append(getattr(library, name))


def compare_if_traced(function):
    try:
        return compare(function)
    except UntraceableError:
        return 0


@pytest.mark.parametrize("function", ONE_ARGUMENT, ids=repr)
def test_a_function_of_one_number(function):
    counts = [compare_if_traced(lambda x, inner=inner: function(inner(x))) for inner in OPERANDS]
    assert counts[0] > 0


@pytest.mark.parametrize("function", TWO_ARGUMENTS, ids=repr)
def test_a_function_of_two_numbers(function):
    assert compare(lambda x: function(x, x / 2 + 1)) > 0
    for inner, other in itertools.product(OPERANDS, OTHERS):
        compare_if_traced(lambda x, inner=inner, other=other: function(inner(x), other))
        compare_if_traced(lambda x, inner=inner, other=other: function(other, inner(x)))


@pytest.mark.parametrize("name", [*bessel.OF_ANY_ORDER, *bessel.DERIVATIVES, *bessel.SPHERICAL])
def test_a_bessel_function(name):
    function = getattr(special, name)
    assert compare(lambda x: function([0, 3], x).sum()) > 0
    for order, inner in itertools.product((-3, 0, 1, 2.5), OPERANDS):
        compare_if_traced(lambda x, order=order, inner=inner: function(order, inner(x)))
    for order in (0, 1, 4) if name in bessel.SPHERICAL else ():
        assert compare(lambda x, order=order: function(order, x, derivative=True)) >= len(POINTS) - 1


@pytest.mark.parametrize("name", incomplete.OPERATIONS)
def test_an_incomplete_function(name):
    function = getattr(special, name)
    others = (1.5,) * (function.nin - 2)
    assert compare(lambda x: function([0.75, 4], *others, x).sum()) > 0
    assert compare_if_traced(lambda x: function(x, *others, 0.5)) == 0
    for shape, inner in itertools.product((-1, 0, 0.3, 3), OPERANDS):
        compare_if_traced(lambda x, shape=shape, inner=inner: function(shape, *others, inner(x)))


@pytest.mark.parametrize("branch", [0, -1, 1])
def test_lamberts_function(branch):
    counts = [
        compare_if_traced(lambda x, inner=inner, view=view: view(special.lambertw(inner(x) / 4, branch)))
        for inner in [*OPERANDS, lambda x: x + 1j, lambda x: -(x + 0j)]
        for view in (np.real, np.imag, abs)
    ]
    assert counts[0] == {0: 9, -1: 2, 1: 0}[branch]


@pytest.mark.parametrize(
    "function",
    [
        lambda x: stats.norm.ppf(x, 1, 2) + stats.lognorm.isf(x, 0.5) + stats.halfnorm.ppf(x),
        lambda x: (
            stats.gamma.cdf(x, 0.3) + stats.chi2.sf(x, 2.2) + stats.t.cdf(-x, 7.3) + stats.f.sf(x, 3, 8)
        ),
        lambda x: (
            stats.binom.cdf(300, 1000, x) + stats.poisson.sf(400, 1600 * x) + stats.nbinom.cdf(3, 2.5, x)
        ),
        lambda x: stats.poisson.cdf([1, 3], x).sum() + stats.beta.sf(x, [0.5, 2], 3.5).sum(),
    ],
)
def test_tails_and_quantiles_with_any_constant_shapes(function):
    assert compare(function) >= 2


def shapes_of(family, values):
    return values[: family.numargs]


@pytest.mark.parametrize("name", laws.LAWS)
def test_a_continuous_distribution(name):
    family, counts = getattr(stats, name), {}
    for method in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"):
        at = getattr(family, method)
        for values in ((3, 2), (1, 4), (2.5, 0.5), (4, 1)):
            shapes = shapes_of(family, values)
            frozen = family(*shapes, loc=-0.5, scale=2)
            counts[method] = counts.get(method, 0) + compare_if_traced(lambda x, s=shapes, at=at: at(x, *s))
            compare_if_traced(getattr(frozen, method))
            compare_if_traced(lambda x, s=shapes, at=at: at(0.5, *s, loc=x / 4, scale=x))
            compare_if_traced(
                lambda x, s=shapes, m=method: getattr(family(*(x * k for k in s), scale=x), m)(0.75)
            )
    assert counts["pdf"] > 0 and counts["logpdf"] > 0
    assert (counts["cdf"] > 0) == (counts["sf"] > 0) == (name not in ("skewnorm", "rice", "vonmises"))


@pytest.mark.parametrize("name", laws.DISCRETE_LAWS)
def test_a_discrete_distribution(name):
    family = getattr(stats, name)
    counts = np.array([1, 1]) if name == "bernoulli" else np.array([1, 4, 2])
    first = (5,) * (family.numargs - 1)
    assert compare(lambda x: family.logpmf(counts, *first, x).sum()) > 0
    for method, k in itertools.product(("pmf", "cdf", "logsf"), (-1, 0, 1, 2.5, 3, 5, 6)):
        compare_if_traced(lambda x, method=method, k=k: getattr(family, method)(k, *first, x))


ARRAY_CODE = """
np.median(Y * x); np.median(M - x * x); np.sort(Y * x)[0]; np.trace(M * x); np.linalg.norm(M * x, "fro")
np.sum(Y > x, dtype=float); (SERIES * x).abs().sum(); np.append([], x > 0).sum() + np.append([], x > 0)[0]
np.nanmax(Y > x) + np.nanmax(Y > 0); math.dist((x, 1), (2, x)); math.ldexp(x, 3); math.remainder(x, 0.75)
(Y * x).sum(); np.prod(Y - x); (Y * x).mean(); (Y**2 * x).var(); np.std(Y * x, ddof=1); (Y - x).max()
np.amin(M * x); np.ptp(Y * x); (M * x).sum(axis=0)[2]; (M * x).mean(axis=1)[1]
(M + x).max(axis=-1, keepdims=True)[1, 0]; (M * x).var(axis=0)[1]; np.std(M * x, axis=1)[0]
np.average(Y * x, weights=[1, 2, 3]); np.cumsum(Y * x)[1]; np.cumprod(M + x, axis=1)[1, 2]
np.cumsum(M * x)[4]; np.diff(Y * x * Y)[1]; np.trapezoid(np.sin(Y * x), Y); Y @ (Y - x); (M @ (Y * x))[1]
((Y * x) @ M.T)[0]; ((M * x) @ M.T)[0, 1]; np.dot([[2, 0, 1], [1, 1, 1]], Y * x)[1]; np.dot(x, Y)[0]
np.inner(Y, Y + x); np.outer(Y, Y * x)[0, 2]; np.linalg.norm(Y - x); np.linalg.norm(Y - x, 1)
np.linalg.norm(Y - x, np.inf); np.linalg.norm(Y - x, 3); np.linalg.norm(M * x)
np.linalg.norm(M - x, axis=1)[0]; np.any(Y > x); np.all(Y > x); (M > x).any(axis=0)[1]
np.count_nonzero(Y > x); ((Y > x) + (Y > 0)).sum(); np.mean(Y > x); ((Y > x) & (Y < 2 * x)).sum()
(~(Y > x)).sum(); (Y > x).astype(float) @ Y; (Y * x).astype(int).sum(); Y[Y > x].sum(); (Y * x)[[2, 0]][0]
(M * x)[:, 1:].sum(); (M * x).T[2, 1]; (M * x).reshape(3, 2)[1, 0]; (Y * x)[-1]; (M * x).ravel()[4]
(M * x).flatten()[1]; np.roll(Y * x, 1)[0]; np.tile(Y * x, 2)[4]; (Y * x)[:, None].shape[1] * x
np.concatenate([Y, Y * x])[4]; np.stack([Y, Y * x], axis=1)[2, 1]; np.append(Y, x).sum()
np.full(3, x).sum(); np.array([[x, 1], [2, x]]).dot([1, 2])[1]; np.zeros_like(Y * x).sum() + x
np.full_like(Y, x).prod(); np.atleast_1d(x)[0]; np.linspace(0, x, 5).sum()
np.fromiter((x * k for k in range(3)), float).sum(); sum((Y * x).tolist()); np.asarray(x) + 1
np.select([Y > x, Y < -x], [Y, -Y], 5).sum(); np.clip(Y * x, None, 1).sum(); (Y * x).clip(0, 1).sum()
np.round(x, 1); np.add.reduce(Y * x); np.maximum.reduce([x, 1, -x]); np.logaddexp.reduce(Y * x)
np.nanmean(Y * x); np.float64(x).item(); np.divide(Y, Y - x, out=np.zeros(3), where=Y > x).sum()
np.vectorize(lambda v: max(v, 0))(x); np.exp(x).sum(); np.polyval([1, -2, 3], x)
np.polyval([x, 1], Y).sum(); np.poly1d([2, 0, -1])(x); np.polyval(np.poly1d([1, 1]), x)
Polynomial([1, 2, 3], domain=[0, 4])(x); Chebyshev([1, 2, 3, 4])(x)
Legendre([1, 2, 3, 4], domain=[-3, 5])(x); np.polynomial.polynomial.polyval(x, [1, 2, 3])
np.polynomial.chebyshev.chebval(Y * x, [0, 1, 2]).sum(); special.logsumexp(M * x, axis=1)[0]
special.logsumexp(Y * x, b=[1, 2, 3]); special.softmax(Y * x)[0]; special.log_softmax(M * x, axis=0)[1, 1]
special.jv(2, x); special.jv([1, 2], x).sum(); special.polygamma(2, x + 9); ((SERIES - x) ** 2).sum()
np.mean(np.abs(SERIES * x - SERIES)); (SERIES * x).values[1]; np.std(SERIES * x); math.fsum(Y * x)
math.prod([x, 2, x]); divmod(x, 0.75)[1]; round(x, 1); max([x, 1, -x]); min(Y * x); (x > 0) + (x > 1)
"""


@pytest.mark.parametrize(
    "code", [code for line in ARRAY_CODE.strip().splitlines() for code in line.split("; ")]
)
def test_code_with_arrays(code):
    names = {"Chebyshev": Chebyshev, "Legendre": Legendre, "Polynomial": Polynomial, **globals()}
    assert compare(eval(f"lambda x: {code}", names)) >= len(POINTS) - 1


def test_floats_may_be_asked_for_by_name():
    assert compare(lambda x: special.comb(x, 2, exact=False) + special.factorial(x, exact=False)) == len(
        POINTS
    )


def test_a_distribution_function_with_many_terms_is_proven_in_few_trials():
    found = minorant.roots(lambda p: stats.binom.cdf(100, 300, p) - 0.025, (0, 1), max_trials=40)
    assert found.status == "proven" and found[0].x == pytest.approx(stats.beta.isf(0.025, 101, 200))
