"""What a trace leaves out to save time changes no answer."""

import collections
import functools
import itertools
import math
import pickle
import tracemalloc
import types

import mpmath
import numpy as np
import pytest
from scipy import interpolate, stats

import minorant
from minorant import _native

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

CENTRE = 0.0


def by_global(x):
    return (x - CENTRE) ** 2


def by_default(x, centre=0.0):
    return (x - centre) ** 2


def by_keyword(x, *, centre=0.0):
    return (x - centre) ** 2


def movable():
    """Functions whose minimiser is `c`, once it has been given to the function beside them."""
    cell, items, table, holder = 0.0, [0.0], {"c": 0.0}, types.SimpleNamespace(c=0.0)
    rows, series, bound = np.zeros(20_001), np.polynomial.Polynomial([0, 0, 1]), functools.partial(by_keyword)
    spline = interpolate.PPoly(np.array([[1.0], [0.0], [0.0]]), [0, 9])

    def move_cell(c):
        nonlocal cell
        cell = c

    return [
        (by_global, lambda c: globals().update(CENTRE=c)),
        (by_default, lambda c: setattr(by_default, "__defaults__", (c,))),
        (by_keyword, lambda c: by_keyword.__kwdefaults__.update(centre=c)),
        (bound, lambda c: bound.keywords.update(centre=c)),
        (lambda x: (x - cell) ** 2, move_cell),
        (lambda x: (x - items[0]) ** 2, lambda c: items.insert(0, c)),
        (lambda x: (x - table["c"]) ** 2, lambda c: table.update(c=c)),
        (lambda x: (x - holder.c) ** 2, lambda c: setattr(holder, "c", c)),
        (lambda x: np.mean((x - rows) ** 2), lambda c: rows.put(12_345, c * rows.size)),
        (series, lambda c: series.coef.put(1, -2 * c)),
        (spline, lambda c: spline.c.put(1, -2 * c)),
    ]


@pytest.mark.parametrize(("function", "move"), movable())
def test_a_change_between_two_calls_is_seen(function, move):
    for centre in (1.0, 2.5, 1.0):
        move(centre)
        best = minorant.minimize(function, (0, 9))
        assert best.status == "proven" and best.x == pytest.approx(centre, abs=1e-6)


def with_state():
    """The changes are too small for a comparison of values to show them."""
    items, queue, table, nested = [0], collections.deque(range(10**4)), {"calls": 0}, ([[0]],)
    members, ticks = set(range(10**4)), itertools.count()
    noise, later = stats.norm(), functools.partial(next, itertools.count())

    class Drifting(stats.rv_continuous):
        def _pdf(self, _):
            return next(ticks)

    drifting = Drifting()()
    return [
        lambda x: x + 1e-30 * len(items.append(0) or items),
        lambda x: x + 1e-30 * queue.popleft(),
        lambda x: x + 1e-30 * (table.update(calls=table["calls"] + 1) or table["calls"]),
        lambda x: x + 1e-30 * len(nested[0][0].append(0) or nested[0][0]),
        lambda x: x + 1e-30 * members.pop(),
        lambda x: x + 1e-30 * later(),
        lambda x: x + 1e-30 * noise.rvs(),
        lambda x: x + 1e-30 * stats.norm.rvs(),
        lambda x: x + 1e-30 * drifting.pdf(0.0),
    ]


@pytest.mark.parametrize("function", with_state())
def test_a_state_in_a_container_or_behind_a_library_is_found(function):
    best = minorant.minimize(function, (1, 2), max_trials=20)
    assert best.status != "proven" and "each time" in best.notes[0]


def test_an_array_that_is_overwritten_keeps_its_values_where_it_was_used():
    def misfit(x):
        rows = np.array([1.0, 2.0, 3.0])
        first = np.sum((x - rows) ** 2)
        rows[1] = 8.0
        return first + np.sum((x - rows) ** 2)

    best = minorant.minimize(misfit, (0, 9))
    assert best.status == "proven" and best.x == pytest.approx((1 + 2 + 3 + 1 + 8 + 3) / 6)


def test_a_logistic_curve_that_overflows_far_from_the_fit_is_proven():
    z = np.linspace(-3, 3, 20)
    y = 1 / (1 + np.exp(-2 * z))
    best = minorant.minimize(lambda b: np.sum((y - np.exp(b * z) / (1 + np.exp(b * z))) ** 2), (-1000, 1000))
    assert best.status == "proven" and best.x == pytest.approx(2)


def test_a_column_is_told_from_any_other():
    rows = np.arange(20_001.0)
    column = _native.Column(rows)
    assert column.holds(rows.copy()) and not column.holds(rows[:-1]) and not column.holds(np.append(rows, 0))
    for place in (0, 8191, 8192, 20_000):
        other = rows.copy()
        other[place] = -1
        assert not column.holds(other) and _native.Column(other).least == -1


def unaligned(rows):
    return np.frombuffer(b"\0" + rows.tobytes(), offset=1)


LAYOUTS = [
    lambda rows: rows[::-1],
    lambda rows: np.repeat(rows, 2)[::2],
    lambda rows: np.asfortranarray(rows.reshape(2, 2)),
    lambda rows: rows.astype(np.int64),
    lambda rows: rows.astype(np.dtype(float).newbyteorder("<")),
    lambda rows: rows.astype(np.dtype(float).newbyteorder(">")),
    unaligned,
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_data_are_read_in_any_layout(layout):
    rows = layout(np.array([1.0, 2.0, 4.0, 9.0]))
    best = minorant.minimize(lambda x: np.sum((x - rows) ** 2), (0, 9))
    assert best.status == "proven" and (best.x, best.fun) == pytest.approx((4, 38))


def test_a_result_shares_the_one_copy_of_the_data():
    rows = np.linspace(0, 2, 100_000)
    tracemalloc.start()
    best = minorant.minimize(lambda x: np.sum((x - rows) ** 2), (0, 9))
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    # The copy itself is not in Python's memory.
    assert best.status == "proven" and kept < rows.nbytes / 2


def test_a_picture_outlasts_pickling_and_a_change_of_the_data():
    rows = np.array([1.0, 2.0, 6.0])
    best = minorant.minimize(lambda x: np.sum((x - rows) ** 2), (0, 9))
    picture = best._repr_svg_()
    rows[:] = 0
    assert "<path" in picture or "<polyline" in picture
    assert pickle.loads(pickle.dumps(best))._repr_svg_() == picture


LEVELS, WEIGHTS = [3.0, 5.0, 4.5, 7.0, 6.0, 6.5, 9.0], np.array([0.25, 1.0, 4.0])


def smoothed(share):
    level, total = LEVELS[0], 0
    for value in LEVELS[1:]:
        total += (value - level) ** 2
        level = level + share * (value - level)
    return total


def shares(part, weights):
    return (part / (weights + part) - 0.3) ** 2


@pytest.mark.parametrize(
    ("function", "exact"),
    [
        (smoothed, smoothed),
        (lambda x: shares(x, WEIGHTS).sum(), lambda x: sum(shares(x, w) for w in WEIGHTS.tolist())),
        (
            lambda x: shares(10.0 ** (x - 1), WEIGHTS).sum(),
            lambda x: sum(shares(10 ** (x - 1), w) for w in WEIGHTS.tolist()),
        ),
        (
            lambda x: shares(np.exp(WEIGHTS * x), 9).sum(),
            lambda x: sum(shares(mpmath.exp(w * x), 9) for w in WEIGHTS.tolist()),
        ),
    ],
)
def test_a_single_use_form_has_the_same_minimum(function, exact):
    best = minorant.minimize(function, (0.125, 1.5), digits=30)
    with mpmath.workdps(60):
        x = mpmath.findroot(lambda x: mpmath.diff(exact, x), mpmath.mpf(str(best.x)))
        assert best.status == "proven" and abs(exact(x) - mpmath.mpf(str(best.fun))) < 1e-28


RETURNS = np.array([-0.5, 1.0])


@pytest.mark.parametrize(
    ("function", "best_x", "has_guard"),
    [
        (lambda x: -math.inf if np.any(1 + x * RETURNS <= 0) else np.log(1 + x * RETURNS).sum(), 0.5, False),
        (lambda x: -math.inf if 2 - x <= 0 else math.log(2 - x) + x, 1, False),
        (lambda x: -math.inf if 2 - x < 1.5 else math.log(2 - x) + x, 0.5, True),
        (lambda x: -math.inf if 0.5 - x < 0 else math.log(2 - x) + x, 0.5, True),
        (lambda x: -math.inf if 2 - x < 0 else np.where(x < 1, np.log(2 - x), x), 2, True),
    ],
)
def test_a_guard_goes_only_where_the_domain_says_the_same(function, best_x, has_guard):
    best = minorant.maximize(function, (0, 4))
    assert best.status == "proven" and best.x == pytest.approx(best_x)
    assert ("0/0" in best.formula) == has_guard


def test_a_function_is_compared_where_its_formula_is_undefined():
    asked = []

    def with_two_gaps(x):
        asked.append(x)
        return x + math.sqrt(abs(x - 0.4) - 0.001) + math.sqrt(abs(x - 0.8) - 0.001)

    assert minorant.minimize(with_two_gaps, (0, 1)).status == "proven"
    assert all(any(abs(x - middle) < 0.001 for x in asked) for middle in (0.4, 0.8))


def test_a_survey_on_the_callers_thread_ends_after_its_timeout():
    nowhere_settled = _native.Formula("sqrt(sin(x)^2 + cos(x)^2 - 1)", None, None, False)
    with pytest.raises(_native.CutShort):
        nowhere_settled.survey((1, 2), False, 2**60, 0.0)
