"""A callable is proven only if its trace is the same function."""

import functools
import itertools
import math
import random

import numpy as np
import pytest
import scipy.special

import minorant
from minorant import _symbol

Y = np.array([-1.0, 0.25, 3.0])


def clamped(x):
    if x < 0.2:
        return 1 - x
    return min(x, 0.7) ** 2 + max(0, x - 0.8)


def checked(x):
    if x < -5:
        raise ValueError("too small")
    return abs(x - 0.3)


def horner(x):
    total = 0.0
    for coefficient in (1.0, -0.3, -0.9, 0.1):
        total = total * x + coefficient
    return total


TRACED = [
    clamped,
    checked,
    horner,
    lambda x: np.where(x > 0.5, np.cos(9 * x), x),
    lambda x: np.clip(3 * x, 0.5, 2) + np.sinc(5 * x),
    lambda x: np.sum(np.log1p((Y - x) ** 2)),
    lambda x: np.mean(np.abs(Y - x)) + np.linalg.norm(Y * x - 1),
    lambda x: sum((y - x) ** 2 for y in Y),
    lambda x: Y @ np.cos(Y * x),
    lambda x: np.max(np.abs(Y - x)),
    lambda x: np.polyval([1, -1, 0.2], x),
    lambda x: np.array([x, x**2]).dot([-1, 2]),
    lambda x: scipy.special.jv(2, 20 * x) * scipy.special.expit(x),
    lambda x: (7 * x) % 2 + (x - 0.5) ** 2,
    lambda x: math.inf if x < 0.4 else x,
]


@pytest.mark.parametrize("function", TRACED)
def test_a_proof_agrees_with_a_grid(function):
    best = minorant.minimize(function, (0, 1))
    on_a_grid = min(function(x) for x in np.linspace(0, 1, 4001))
    assert best.status == "proven" and best.formula, best
    assert -1e-12 <= on_a_grid - best.fun < 2e-3


UFUNCS = [getattr(np, name, None) or getattr(scipy.special, name) for name in _symbol.TEMPLATES]


@pytest.mark.parametrize("ufunc", [ufunc for ufunc in UFUNCS if isinstance(ufunc, np.ufunc)])
def test_each_ufunc_means_what_it_does_in_numpy(ufunc):
    x = 1.7 if ufunc is np.arccosh else 0.7
    others = (2,) * (ufunc.nin - 1)
    best = minorant.minimize(lambda x: ufunc(*others, x), (x, x), method="prove")
    assert best.fun == pytest.approx(ufunc(*others, x), rel=1e-13)


def swallowing(x):
    try:
        return math.sin(x)
    except Exception:
        return -x


COUNTER = itertools.count()

UNTRACEABLE = [
    (lambda x: math.cos(3 * x), "np.sin for math.sin"),
    (swallowing, "np.sin for math.sin"),
    (lambda x: x * x + random.random() * 1e-15, "noise"),
    (lambda x: x * x + next(COUNTER) * 1e-20, "hidden state"),
    (lambda x: x * x if isinstance(x, float) else -x, "type of x"),
    (lambda x: -9.0 if isinstance(x, float) and x == 0 else x, "type of x"),
    (functools.cache(lambda x: x), "cache"),
    (lambda x: scipy.special.zeta(x + 2), "zeta"),
    (lambda x: sum(1 if x > k / 100 else 0 for k in range(30)), "paths"),
]


@pytest.mark.parametrize(("function", "cause"), UNTRACEABLE)
def test_what_cannot_be_traced_is_sampled_with_a_note(function, cause):
    best = minorant.minimize(function, (0, 1), max_trials=300)
    assert best.status != "proven" and best.enclosure is None and cause in best.notes[0]


def test_a_narrow_branch_is_not_missed():
    best = minorant.minimize(lambda x: -1 if abs(x - 0.3) < 1e-12 else x, (0, 1))
    assert (best.status, best.fun) == ("proven", -1)


def test_a_float_is_its_binary_value():
    assert minorant.minimize(lambda x: x - 0.1, (0.1, 1)).enclosure == (0, 0)


def test_the_functions_own_exception_passes_through():
    with pytest.raises(ValueError, match="too small"):
        minorant.minimize(checked, (-9, 1))
    with pytest.raises(KeyError):
        minorant.minimize(lambda x: {}["missing"], (0, 1))
