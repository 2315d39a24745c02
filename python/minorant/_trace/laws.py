"""The distributions of `scipy.stats` in standard form, under SciPy's names and with its order of shapes.

Each formula is that of the distribution's page in SciPy's reference, and holds strictly inside the support.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any

from .._graph import Condition, Node, Op, both, negation
from .operations import is_not_positive

# A distribution function that is a finite sum is written out, up to this many terms. A longer one has
# far wider bounds than the incomplete gamma or beta function.
MOST_TERMS = 16

Formula = Callable[..., Node]


class NoFormula(Exception):
    """The language cannot express it for these shapes."""


def _all_positive(*shapes: Node) -> Condition:
    tests: list[Condition] = [negation(is_not_positive(shape)) for shape in shapes]
    return reduce(both, tests) if tests else True


@dataclass(frozen=True)
class Law:
    """Its formulas take z and then the shapes. A missing tail is 1 less the other."""

    log_density: Formula
    support: tuple[float, float] = (-math.inf, math.inf)
    density: Formula | None = None
    below: Formula | None = None
    above: Formula | None = None
    quantile: Formula | None = None
    # The point with this chance above it, where 1 less a small chance would lose its digits.
    upper_quantile: Formula | None = None
    is_valid: Callable[..., Condition] = _all_positive


def ln(u: Node) -> Node:
    return u.through(Op.LN)


def log1p(u: Node) -> Node:
    return u.through(Op.LOG1P)


def exp(u: Node) -> Node:
    return u.through(Op.EXP)


def lgamma(u: Node) -> Node:
    return u.through(Op.LGAMMA)


def _log_beta(a: Node, b: Node) -> Node:
    return lgamma(a) + lgamma(b) - lgamma(a + b)


def _ln2(z: Node) -> Node:
    return ln(z.graph.of(2))


def _log_normal(z: Node) -> Node:
    return -(z**2) / 2 - ln(2 * z.graph.pi) / 2


def _normal(z: Node) -> Node:
    return z.through(Op.NORMCDF)


def _normal_quantile(q: Node) -> Node:
    return q.through(Op.NORMINV)


def _log_bessel(u: Node) -> Node:
    return ln(u.of_order(Op.BESSELI, 0))


def _one_less_exp(u: Node) -> Node:
    return -u.through(Op.EXPM1)


def _constant(shape: Node) -> float:
    if shape.constant is None:
        raise NoFormula
    return shape.constant


def _is_count(value: float) -> bool:
    return value % 1 == 0 and 0 <= value <= MOST_TERMS


def _incomplete(function: Op, z: Node, *shapes: float) -> Node:
    return z.graph.node(function, *map(z.graph.of, shapes), z)


def _gamma_above(z: Node, shape: float) -> Node:
    """A finite sum for a shape that is a whole number or a half more: DLMF 8.4.10, 8.4.6 and 8.8.6."""
    if _is_count(shape - 1):
        return exp(-z) * reduce(
            lambda inner, k: 1 + inner * z / k, range(int(shape) - 1, 0, -1), z.graph.of(1)
        )
    if _is_count(shape - 0.5):
        terms = (z ** (k + 0.5) * exp(-z - lgamma(z.graph.of(k + 1.5))) for k in range(int(shape)))
        return reduce(add, terms, z.through(Op.SQRT).through(Op.ERFC))
    return _incomplete(Op.GAMMAQ, z, shape)


def _gamma_below(z: Node, shape: float) -> Node:
    return _incomplete(Op.GAMMAP, z, shape)


def _gamma_tails(argument: Formula, shape: Callable[..., float]) -> dict[str, Any]:
    """For a law that is the gamma distribution of `argument`, which rises with z."""
    return {
        "below": lambda z, *shapes: _gamma_below(argument(z, *shapes), shape(*map(_constant, shapes))),
        "above": lambda z, *shapes: _gamma_above(argument(z, *shapes), shape(*map(_constant, shapes))),
    }


def _binomial_between(first: int, last: int, trials: int, p: Node) -> Node:
    terms = (math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(first, last + 1))
    return reduce(add, terms, p.graph.of(0))


def _beta_below(z: Node, a: float, b: float) -> Node:
    """A finite sum for whole shapes: DLMF 8.17.5."""
    if _is_count(a) and _is_count(b):
        trials = int(a + b) - 1
        return _binomial_between(int(a), trials, trials, z)
    return _incomplete(Op.BETAREG, z, a, b)


def _binomial_at_most(k: float, n: Node, p: Node) -> Node:
    trials = _constant(n)
    return (
        _binomial_between(0, int(k), int(trials), p)
        if _is_count(k)
        else _beta_below(1 - p, trials - k, k + 1)
    )


def _fisher_below(ratio: Node, m: Node, n: Node) -> Node:
    """At the z for which `ratio` is n/(m z): Abramowitz and Stegun, 26.6.2."""
    return _incomplete(Op.BETAREG, 1 / (1 + ratio), _constant(m) / 2, _constant(n) / 2)


def student_below(z: Node, df: Node) -> Node:
    """A finite sum for a whole df: Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    if not _is_count(_constant(df)):
        # (1 + z/sqrt(df + z^2))/2 has the beta distribution with both shapes df/2. Here nothing cancels.
        share = (2 * (z / df.through(Op.SQRT)).through(Op.ASINH)).through(Op.LOGISTIC)
        return _incomplete(Op.BETAREG, share, _constant(df) / 2, _constant(df) / 2)
    count, square_of_cosine = int(_constant(df)), df / (df + z**2)
    series = z.graph.of(1)
    for k in range(count - 2, 1, -2):
        series = 1 + series * square_of_cosine * (k - 1) / k
    if count % 2 == 0:
        return (1 + z / (df + z**2).through(Op.SQRT) * series) / 2
    tangent = z / df.through(Op.SQRT)
    angle = tangent.through(Op.ATAN)
    return 0.5 + (angle if count == 1 else angle + tangent * square_of_cosine * series) / z.graph.pi


def _laplace_below(z: Node) -> Node:
    return z.graph.choose(z.is_below(0), exp(z) / 2, 1 - exp(-z) / 2)


def _anything(*_: Node) -> Condition:
    return True


def _is_not_negative(shape: Node) -> Condition:
    return shape.is_at_least(0)


POSITIVE, UNIT = (0.0, math.inf), (0.0, 1.0)

LAWS = {
    "norm": Law(
        _log_normal,
        below=_normal,
        above=lambda z: _normal(-z),
        quantile=_normal_quantile,
        upper_quantile=lambda q: -_normal_quantile(q),
    ),
    "halfnorm": Law(
        lambda z: _ln2(z) + _log_normal(z),
        POSITIVE,
        below=lambda z: 2 * _normal(z) - 1,
        above=lambda z: 2 * _normal(-z),
        quantile=lambda q: q.graph.of(2).through(Op.SQRT) * q.through(Op.ERFINV),
        upper_quantile=lambda q: -_normal_quantile(q / 2),
    ),
    "lognorm": Law(
        lambda z, s: _log_normal(ln(z) / s) - ln(s * z),
        POSITIVE,
        below=lambda z, s: _normal(ln(z) / s),
        above=lambda z, s: _normal(-ln(z) / s),
        quantile=lambda q, s: exp(s * _normal_quantile(q)),
        upper_quantile=lambda q, s: exp(-s * _normal_quantile(q)),
    ),
    "skewnorm": Law(lambda z, a: _ln2(z) + _log_normal(z) + ln(_normal(a * z)), is_valid=_anything),
    "invgauss": Law(
        lambda z, mu: -(ln(2 * z.graph.pi) + 3 * ln(z) + (z - mu) ** 2 / (z * mu**2)) / 2,
        POSITIVE,
        below=lambda z, mu: _normal((z / mu - 1) / z**0.5) + exp(2 / mu) * _normal(-(z / mu + 1) / z**0.5),
    ),
    "uniform": Law(
        lambda z: z.graph.of(0), UNIT, lambda z: z.graph.of(1), below=lambda z: z, quantile=lambda q: q
    ),
    "expon": Law(
        lambda z: -z,
        POSITIVE,
        below=lambda z: _one_less_exp(-z),
        above=lambda z: exp(-z),
        quantile=lambda q: -log1p(-q),
    ),
    "gamma": Law(
        lambda z, a: (a - 1) * ln(z) - z - lgamma(a), POSITIVE, **_gamma_tails(lambda z, _: z, lambda a: a)
    ),
    "invgamma": Law(
        lambda z, a: -(a + 1) * ln(z) - 1 / z - lgamma(a),
        POSITIVE,
        below=lambda z, a: _gamma_above(1 / z, _constant(a)),
        above=lambda z, a: _gamma_below(1 / z, _constant(a)),
    ),
    "chi2": Law(
        lambda z, df: (df / 2 - 1) * ln(z) - z / 2 - lgamma(df / 2) - df / 2 * _ln2(z),
        POSITIVE,
        **_gamma_tails(lambda z, _: z / 2, lambda df: df / 2),
    ),
    "chi": Law(
        lambda z, df: (df - 1) * ln(z) - z**2 / 2 - lgamma(df / 2) - (df / 2 - 1) * _ln2(z),
        POSITIVE,
        **_gamma_tails(lambda z, _: z**2 / 2, lambda df: df / 2),
    ),
    "maxwell": Law(
        lambda z: _ln2(z) + 2 * ln(z) + _log_normal(z),
        POSITIVE,
        **_gamma_tails(lambda z: z**2 / 2, lambda: 1.5),
    ),
    "nakagami": Law(
        lambda z, nu: _ln2(z) + nu * ln(nu) - lgamma(nu) + (2 * nu - 1) * ln(z) - nu * z**2,
        POSITIVE,
        **_gamma_tails(lambda z, nu: nu * z**2, lambda nu: nu),
    ),
    "rice": Law(
        lambda z, b: ln(z) - (z**2 + b**2) / 2 + _log_bessel(b * z), POSITIVE, is_valid=_is_not_negative
    ),
    "vonmises": Law(
        lambda z, kappa: kappa * z.through(Op.COS) - ln(2 * z.graph.pi) - _log_bessel(kappa),
        is_valid=_is_not_negative,
    ),
    "rayleigh": Law(
        lambda z: ln(z) - z**2 / 2,
        POSITIVE,
        below=lambda z: _one_less_exp(-(z**2) / 2),
        above=lambda z: exp(-(z**2) / 2),
        quantile=lambda q: (-2 * log1p(-q)).through(Op.SQRT),
    ),
    "weibull_min": Law(
        lambda z, c: ln(c) + (c - 1) * ln(z) - z**c,
        POSITIVE,
        below=lambda z, c: _one_less_exp(-(z**c)),
        above=lambda z, c: exp(-(z**c)),
        quantile=lambda q, c: (-log1p(-q)) ** (1 / c),
    ),
    "pareto": Law(
        lambda z, b: ln(b) - (b + 1) * ln(z),
        (1.0, math.inf),
        above=lambda z, b: z**-b,
        quantile=lambda q, b: (1 - q) ** (-1 / b),
    ),
    "lomax": Law(
        lambda z, c: ln(c) - (c + 1) * log1p(z),
        POSITIVE,
        above=lambda z, c: (1 + z) ** -c,
        quantile=lambda q, c: (1 - q) ** (-1 / c) - 1,
    ),
    "beta": Law(
        lambda z, a, b: (a - 1) * ln(z) + (b - 1) * log1p(-z) - _log_beta(a, b),
        UNIT,
        below=lambda z, a, b: _beta_below(z, _constant(a), _constant(b)),
        above=lambda z, a, b: _beta_below(1 - z, _constant(b), _constant(a)),
    ),
    "f": Law(
        lambda z, m, n: (
            (m * ln(m) + n * ln(n) + (m - 2) * ln(z) - (m + n) * ln(n + m * z)) / 2 - _log_beta(m / 2, n / 2)
        ),
        POSITIVE,
        below=lambda z, m, n: _fisher_below(n / (m * z), m, n),
        above=lambda z, m, n: _fisher_below(m * z / n, n, m),
    ),
    "t": Law(
        lambda z, df: (
            lgamma((df + 1) / 2) - lgamma(df / 2) - ln(df * z.graph.pi) / 2 - (df + 1) / 2 * log1p(z**2 / df)
        ),
        below=student_below,
        above=lambda z, df: student_below(-z, df),
    ),
    "cauchy": Law(
        lambda z: -ln(z.graph.pi) - log1p(z**2),
        density=lambda z: 1 / (z.graph.pi * (1 + z**2)),
        below=lambda z: 0.5 + z.through(Op.ATAN) / z.graph.pi,
        quantile=lambda q: (q.graph.pi * (q - 0.5)).through(Op.TAN),
    ),
    "laplace": Law(
        lambda z: -abs(z) - _ln2(z),
        below=_laplace_below,
        above=lambda z: _laplace_below(-z),
        quantile=lambda q: q.graph.choose(q.is_below(0.5), ln(2 * q), -ln(2 - 2 * q)),
    ),
    "logistic": Law(
        lambda z: -2 * ln(2 * (z / 2).through(Op.COSH)),
        below=lambda z: z.through(Op.LOGISTIC),
        above=lambda z: (-z).through(Op.LOGISTIC),
        quantile=lambda q: ln(q / (1 - q)),
    ),
    "gumbel_r": Law(
        lambda z: -z - exp(-z),
        below=lambda z: exp(-exp(-z)),
        above=lambda z: _one_less_exp(-exp(-z)),
        quantile=lambda q: -ln(-ln(q)),
    ),
    "gumbel_l": Law(
        lambda z: z - exp(z),
        below=lambda z: _one_less_exp(-exp(z)),
        above=lambda z: exp(-exp(z)),
        quantile=lambda q: ln(-log1p(-q)),
    ),
}


@dataclass(frozen=True)
class DiscreteLaw:
    """Its formulas take a count in the support and then the shapes. They hold where `is_inside` does."""

    log_mass: Formula
    is_inside: Callable[..., Condition]
    # On the edge of that, SciPy has a value that is not modelled. Beyond the edge it has NaN.
    is_valid: Callable[..., Condition]
    # It takes the count as a number.
    at_most: Formula | None = None


def _is_chance(p: Node) -> Condition:
    return both(_all_positive(p), p.is_below(1))


def _may_be_chance(p: Node) -> Condition:
    return both(p.is_at_least(0), p.is_at_most(1))


def _log_choose(n: Node, k: Node) -> Node:
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)


DISCRETE_LAWS = {
    "poisson": DiscreteLaw(
        lambda k, mu: k * ln(mu) - mu - lgamma(k + 1),
        _all_positive,
        lambda mu: mu.is_at_least(0),
        lambda k, mu: _gamma_above(mu, k + 1),
    ),
    "bernoulli": DiscreteLaw(lambda k, p: k * ln(p) + (1 - k) * log1p(-p), _is_chance, _may_be_chance),
    "geom": DiscreteLaw(
        lambda k, p: (k - 1) * log1p(-p) + ln(p), _is_chance, _may_be_chance, lambda k, p: 1 - (1 - p) ** k
    ),
    "binom": DiscreteLaw(
        lambda k, n, p: _log_choose(n, k) + k * ln(p) + (n - k) * log1p(-p),
        lambda _, p: _is_chance(p),
        lambda _, p: _may_be_chance(p),
        _binomial_at_most,
    ),
    "nbinom": DiscreteLaw(
        lambda k, n, p: _log_choose(n + k - 1, k) + n * ln(p) + k * log1p(-p),
        lambda n, p: both(_all_positive(n), _is_chance(p)),
        lambda n, p: both(_all_positive(n), _may_be_chance(p)),
        lambda k, n, p: _incomplete(Op.BETAREG, p, _constant(n), k + 1),
    ),
}
