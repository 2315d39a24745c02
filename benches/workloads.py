"""Work that people wait for: arrays of problems, fits to data, and objectives written in Python."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats
from scipy.optimize import elementwise

import minorant

PROBLEMS = ROWS = 100_000

# Brent's method gives no more digits of a minimiser than this.
BRENT_TOLERANCE = 1e-8


class Pair(NamedTuple):
    """Two ways to one answer, each of which has an `x`."""

    name: str
    ours: Callable[[], Any]
    theirs: Callable[[], Any]


def black_call(sigma: Any, moneyness: Any, expiry: Any) -> Any:
    """The price of a call as a share of the forward."""
    deviation = sigma * np.sqrt(expiry)
    upper = deviation / 2 - np.log(moneyness) / deviation
    return special.ndtr(upper) - moneyness * special.ndtr(upper - deviation)


def arrays() -> Iterator[Pair]:
    rng = np.random.default_rng(2013)

    def between(low: float, high: float) -> Any:
        return rng.uniform(low, high, PROBLEMS)

    def roots(name: str, f: Callable[..., Any], ends: tuple[float, float], *args: Any) -> Pair:
        solvers = (minorant.elementwise.first_root, elementwise.find_root)
        return Pair(name, *(partial(solve, f, ends, args=args) for solve in solvers))

    orbits = between(0.01, 6.2), between(0, 0.95)
    yield roots("Kepler", lambda u, m, e: u - e * np.sin(u) - m, (0, math.tau), *orbits)

    options = between(0.8, 1.2), between(0.25, 2)
    quotes = black_call(between(0.15, 0.8), *options)
    yield roots("volatility", lambda s, k, t, c: black_call(s, k, t) - c, (0.01, 3), *options, quotes)

    def yearly_cost(q: Any, per_order: Any, per_unit: Any) -> Any:
        return per_order / q + per_unit * q + np.sqrt(q)

    rates = between(5, 500), between(0.1, 5)
    yield Pair(
        "lot size",
        partial(minorant.elementwise.minimize, yearly_cost, (0.01, 1000), args=rates),
        partial(elementwise.find_minimum, yearly_cost, (0.01, 10, 1000), args=rates),
    )


def beside_brent(name: str, f: Callable[[Any], Any], ends: tuple[float, float]) -> Pair:
    brent = partial(optimize.minimize_scalar, f, bounds=ends, options={"xatol": BRENT_TOLERANCE})
    return Pair(name, partial(minorant.minimize, f, ends), brent)


def cauchy(rows: int) -> Pair:
    sample = 3 + np.random.default_rng(1).standard_cauchy(rows)
    return beside_brent("Cauchy", lambda centre: np.log1p((sample - centre) ** 2).sum(), (-20, 20))


def box_cox(rows: int) -> Pair:
    sample = np.random.default_rng(4).lognormal(1, 0.5, rows)
    level = np.log(sample).mean()
    return beside_brent(
        "Box-Cox", lambda a: 0.5 * np.log(np.var((sample**a - 1) / a)) + (1 - a) * level, (-2, 2.5)
    )


def fits() -> Iterator[Pair]:
    yield cauchy(ROWS)

    ages = 40 * np.random.default_rng(2).weibull(1.7, ROWS)
    level = np.log(ages).mean()
    yield beside_brent("Weibull", lambda k: np.log((ages**k).mean() / k) + (1 - k) * level, (0.2, 10))

    rng = np.random.default_rng(3)
    logits = rng.normal(0, 4, ROWS)
    wrongness = np.where(rng.logistic(0, 1.8, ROWS) < logits, -logits, logits)
    yield beside_brent("temperature", lambda t: np.log1p(np.exp(wrongness / t)).mean(), (0.2, 10))

    yield box_cox(ROWS // 10)


def objectives() -> Iterator[Pair]:
    rng = np.random.default_rng(5)
    residuals, gains, counts = rng.standard_t(5, 120), rng.normal(0.05, 0.25, 50), rng.poisson(3, 25).tolist()
    times = np.arange(15.0)
    readings = 3 * np.exp(-0.2 * times) + rng.normal(0, 0.05, times.size)

    def lennard_jones(r: float) -> float:
        return 4 * 0.997 * (math.pow(3.4 / r, 12) - math.pow(3.4 / r, 6))

    def tin_can(radius: float, litres: float = 0.33) -> float:
        height = litres * 1000 / (math.pi * radius**2)
        return math.tau * radius * (radius + height)

    def log_loss(share: float) -> Any:
        capital = 1 + share * gains
        return math.inf if capital.min() <= 0 else -np.log(capital).sum()

    def poisson_deviance(rate: float) -> float:
        return sum(rate - count * math.log(rate) for count in counts)

    def two_modes(x: float) -> Any:
        return -(0.3 * stats.norm.pdf(x, 1, 0.8) + 0.7 * stats.norm.pdf(x, 3, 1))

    yield beside_brent("Lennard-Jones", lennard_jones, (3, 8))
    yield beside_brent("tin can", tin_can, (1, 10))
    yield beside_brent("stake", log_loss, (0, 1.5))
    yield beside_brent("Poisson", poisson_deviance, (0.1, 20))
    yield beside_brent("mixture", two_modes, (0, 6))
    yield beside_brent("Student", lambda df: -stats.t.logpdf(residuals, df).sum(), (1, 50))
    yield beside_brent("decay", lambda k: np.sum((readings - 3 * np.exp(-k * times)) ** 2), (0.01, 2))
    yield box_cox(50)
