"""Arrays of problems. The references are closed forms, mpmath, and the function itself on each element."""

import doctest
import math
import multiprocessing
import pickle
import re
import signal
import subprocess
import sys
import threading
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.special
import scipy.stats
import sympy
from numpy.testing import assert_allclose

from minorant import elementwise
from minorant._elements import call
from minorant.elementwise import first_root, maximize, minimize

pytestmark = pytest.mark.filterwarnings("error")

NAN, INF = math.nan, math.inf
ENDLESS = "sin(k*x) + sin(k*pi*x)"


def slowly(solve, *given, **options):
    with pytest.warns(RuntimeWarning, match="one element at a time") as caught:
        got = solve(*given, **options)
    assert [warning.filename for warning in caught] == [__file__]
    return got


def assert_proven(got, x):
    assert np.all(got.status == "proven") and got.x.shape == np.shape(x)
    assert_allclose(got.x, x, rtol=1e-12, atol=1e-14)
    assert np.array_equal(got.success, ~np.isnan(x))


def kepler(anomaly, mean, eccentricity):
    return anomaly - eccentricity * np.sin(anomaly) - mean


def test_each_box_holds_its_root():
    draw = np.random.default_rng(1).uniform
    means, eccentricities = draw(0.01, 6.2, 200), draw(0, 0.95, 200)
    got = first_root(kepler, (0, 2 * np.pi), args=(means, eccentricities))
    assert got.success.all() and np.all(got.kind == "unique") and np.all(got.high - got.low < 1e-13)
    assert_allclose(got.fun, 0, atol=1e-13)
    with mpmath.workdps(50):
        for low, high, mean, e in zip(got.low, got.high, means, eccentricities, strict=True):
            below, above = (end - e * mpmath.sin(end) - mean for end in map(mpmath.mpf, (low, high)))
            assert below <= 0 <= above


@pytest.mark.parametrize("form", ["callable", "string", "sympy"])
def test_each_enclosure_holds_its_optimum(form):
    a, b = np.arange(1.0, 5.0)[:, None], np.array([0.25, 3.0, 7.0])
    if form == "callable":
        got = maximize(lambda x, a, b: -a / x - b * x, (0.01, INF), args=(a, b))
    else:
        text = "-a/x - b*x"
        got = maximize(
            sympy.sympify(text) if form == "sympy" else text, (0.01, None), params={"a": a, "b": b}
        )
    assert_proven(got, np.sqrt(a / b))
    for low, high, product in zip(got.low.flat, got.high.flat, (a * b).flat, strict=True):
        assert Fraction(high) ** 2 <= 4 * product <= Fraction(low) ** 2


def test_everything_broadcasts_across_chunks(monkeypatch):
    monkeypatch.setattr(call, "CHUNK", 7)
    centre, high = np.arange(12.0).reshape(3, 4).T[:, :, None], [2.5, 9, 20]
    got = minimize(lambda x, c, k: k + (x - c) ** 2, ([[[1]]], high), args=(centre, 4))
    assert_proven(got, np.clip(centre, 1, high))
    assert_allclose(got.fun, 4 + (got.x - centre) ** 2)


@pytest.mark.parametrize("shape", [(), (1,), (0,), (2, 0), (1, 1)])
def test_small_shapes_are_kept(shape):
    c = np.full(shape, 0.5)
    for got in (first_root("x - c", (0, 1), params={"c": c}), first_root(np.subtract, (0, 1), args=c)):
        assert_proven(got, c)
        assert got.status.shape == got.message.shape == got.low.shape == shape and "success" in repr(got)


def test_an_element_fails_alone_and_says_why():
    low, c = [0, 4, NAN, 0, 0, 0, INF], np.ma.array([4, 4, 4, -1, 4, NAN, 4], mask=[0, 0, 0, 0, 1, 0, 0])
    got = first_root("x^2 = c", (low, [3] * 6 + [INF]), params={"c": c})
    assert got.status.tolist() == ["proven", "failed", "failed", "proven", "failed", "failed", "failed"]
    assert got.success.tolist() == [True] + [False] * 6 and np.isnan(got.x[1:]).all()
    assert first_root("x - c", (0, 1), params={"c": [NAN]}).status.tolist() == ["failed"]
    words = ["", "reversed", "NaN", "no root", "masked", "not finite", "reversed"]
    assert all(word in message for word, message in zip(words, got.message, strict=True))


def test_an_exception_fails_its_element_unless_all_raise():
    def picky(x, c):
        if c < 0:
            raise RuntimeError("negative")
        return x - c

    got = slowly(first_root, picky, (0, 3), args=([-1.0, 2.0],))
    assert got.message.tolist() == ["RuntimeError: negative", ""] and got.x[1] == 2
    with pytest.raises(RuntimeError, match="negative"), pytest.warns(RuntimeWarning):
        first_root(picky, (0, 3), args=([-1.0, -2.0],))
    with pytest.raises(TypeError, match="positional"), pytest.warns(RuntimeWarning):
        first_root(picky, (0, 3), args=(np.linspace(0, 1, 10**6), 2))


def test_limits_and_poles_are_told():
    got = minimize("exp(-x) + c*x", (0, INF), params={"c": [0, 1, -1]})
    assert got.status.tolist() == ["proven", "proven", "unbounded"] and got.limit[:2].tolist() == [
        True,
        False,
    ]


FLOATS = np.array([-2.5, -1.0, -0.0, 0.0, 0.1, 0.3, 1.0, 2.0, 7.5, NAN, INF])
INTEGERS = np.array([-7, -1, 0, 1, 2, 3, 3, 2**21 + 1, 2**32, 2**53 + 1])
TABLE = [0.5, 1.5, 2.5, 3.5]

# Each is a level that depends on the argument alone.
LEVELS = [
    (FLOATS, lambda a: a if a > 0.2 else -3 * a),
    (FLOATS, lambda a: np.floor(a / 0.1) + a // 0.1),
    (FLOATS, lambda a: np.where(np.isnan(a), 5, np.clip(a, 0, 1) * 10 // 1)),
    (FLOATS, lambda a: np.copysign(1, a) + max(a, 0) + (a + 1e16 - 1e16)),
    (FLOATS, lambda a: np.fmax(np.sqrt(a), 0.5) + np.arctan(1 / a)),
    (FLOATS[:-2], lambda a: round(a * 5) + int(a * 10) + math.ceil(a) + round(a, 1) + math.exp(float(a) / 2)),
    (FLOATS.astype(np.float32), lambda a: np.float64(a) / 3),
    (INTEGERS, lambda n: n // 2 + n % 3 + (n & 1)),
    (INTEGERS, lambda n: n**3 % 11 + n * n % 7 + 5 // n),
    (INTEGERS, lambda n: int(n) ** 3 % 11 + isinstance(n, np.int64)),
    (np.array([3, 2000, 2001]), lambda n: math.log(math.factorial(n)) + math.factorial(n) % int(n + 2)),
    (INTEGERS.astype(np.uint8), lambda n: -n),
    (np.arange(40) % 4, lambda n: TABLE[n] + np.array(TABLE)[n] + sum(range(n))),
    (np.array([True, False, True]), lambda flag: (flag + flag) * 3 + ~flag),
    (np.array(["call", "put", "call"]), lambda kind: {"call": 1, "put": -1}[kind]),
    (np.array([1, 2.5, Fraction(1, 3), True], object), lambda a: a * 3),
    (np.array([3 + 4j, 1j, -2]), lambda z: abs(z) + z.imag),
]


@pytest.mark.parametrize(("values", "level"), LEVELS)
def test_arguments_mean_what_they_do_for_one_element(values, level):
    with np.errstate(all="ignore"):
        levels = np.array([level(value) for value in values], float)
        got = first_root(lambda x, a: x - level(a), (-1e18, 1e18), args=(values,))
    assert_proven(got, np.where(np.isfinite(levels), levels, NAN))


@pytest.mark.parametrize(
    ("values", "level"),
    [
        (np.linspace(0.1, 3, 30), lambda a: np.floor(np.array([a, a]) / 0.1)[0]),
        (np.array([2**32, *range(1, 60)]), lambda n: np.prod(np.array([n, n])) / 2**33),
    ],
)
def test_rounding_and_wrapping_inside_arrays_are_not_taken_as_exact(values, level):
    got = slowly(first_root, lambda x, a: x - level(a), (-1e12, 1e12), args=(values,))
    assert_proven(got, np.array([level(value) for value in values]))


@pytest.mark.parametrize(
    "function",
    [
        lambda x, a, b: x - np.sqrt(1 - np.sum(np.array([a, b]) ** 2)),
        lambda x, a, b: x - np.arccos(np.linalg.norm([a, b])),
        lambda x, a, b: x - np.sum(np.sqrt(np.array([1.0, 2.0]) - np.sum([a, b]))) + 1,
        lambda x, a, b: x ** np.sum([a, b]) + 0.5,
        lambda x, a, b: x - 1e-17 / (1 - np.sum([a, b])),
    ],
)
def test_rounding_at_the_edge_of_a_domain_is_that_of_each_element(function):
    a, b = np.linspace(0.1, 0.2, 100), np.full(100, 0.3)
    a[:2], b[:2] = (0.6, 0.1), (0.8, 0.9)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore", category=UserWarning):
        got = first_root(function, (-1, 2), args=(a, b))
        for row in range(3):
            values = function(np.linspace(-1, 2, 300), a[row], b[row])
            assert got.status[row] == "proven" and got.success[row] == np.any(values[:-1] * values[1:] <= 0)


def test_the_lesser_of_two_arguments_is_that_very_object():
    a = np.array([0.0, *range(2, 100)])
    got = first_root(lambda x, a, b: x - (1 if min(a, b) is a else 2), (0, 3), args=(a, np.ones(99)))
    assert_proven(got, np.where(a < 1, 1, 2))


@pytest.mark.parametrize(
    ("odd", "level"),
    [(0, lambda n: 4 // n), (2**62, lambda n: n * 4 % 3), (-800.0, np.exp)],
)
def test_an_exception_that_numpy_is_told_to_raise_is_seen_in_each_element(odd, level):
    def caught(a):
        try:
            with np.errstate(all="raise"):
                return level(a)
        except FloatingPointError:
            return 7

    values = np.array([1, odd, *[1] * 98])
    with warnings.catch_warnings(action="ignore"):
        got = first_root(lambda x, a: x - caught(a), (-1, 9), args=(values,))
    assert_proven(got, np.where(values == odd, 7, level(1)))


@pytest.mark.parametrize("exponent", [2, 0.5, -1])
@pytest.mark.parametrize("power", [lambda a, b: a**b, np.power])
def test_a_power_is_rounded_as_for_one_element(power, exponent):
    a = np.random.default_rng(0).uniform(1, 2, 10_000)
    exact = np.array([power(own, exponent) for own in a])
    for b in (exponent, np.full(len(a), float(exponent))):
        got = first_root(lambda x, a, b, c: x - (power(a, b) == c), (-1, 2), args=(a, b, exact))
        assert_proven(got, np.ones(len(a)))


def test_a_callable_is_called_for_each_branch_and_not_for_each_element(capsys):
    def talkative(x, a):
        print("called")
        return x - (a if a > 0 else math.sqrt(-a))

    a = np.linspace(-4, 4, 2000)
    assert_proven(first_root(talkative, (-9, 9), args=(a,)), np.where(a > 0, a, np.sqrt(abs(a))))
    assert capsys.readouterr().out.count("called") < 200


def test_orders_and_shapes_are_constants_of_their_traces():
    orders = np.arange(60) % 3
    zeros = np.array([scipy.special.jn_zeros(n, 1)[0] for n in orders])
    assert_proven(first_root(lambda x, n: scipy.special.jv(n, x), (1, 9), args=(orders,)), zeros)
    shapes, chances = orders + 1.5, np.linspace(0.1, 0.9, 60)
    got = first_root(lambda x, a, p: scipy.stats.gamma.cdf(x, a) - p, (0.01, 50), args=(shapes, chances))
    assert_proven(got, scipy.special.gammaincinv(shapes, chances))


def test_the_doubt_is_settled_for_each_element():
    """Where the root is NaN, `fmax` makes 0 of it. The formula has no value there."""
    c = np.full(300, -1.0)
    c[123] = 0.25
    with np.errstate(all="ignore"):
        got = minimize(lambda x, c: np.fmax(np.sqrt((x - 1) ** 2 - c), 0) + (x - 1) ** 2, (0, 3), args=(c,))
    assert np.flatnonzero(got.status != "proven").tolist() == [123] and got.status[123] == "converged"
    assert_allclose(got.fun, np.where(c < 0, 1, 0), atol=1e-6)


def test_an_infinity_that_beats_the_formula_is_seen_in_each_element():
    c = np.full(300, -1.0)
    c[123] = 1
    with np.errstate(all="ignore"):
        got = minimize(lambda x, c: np.where(x < c, -INF, x), (0, 3), args=(c,))
    assert np.flatnonzero(got.status != "proven").tolist() == [123]


def test_a_doubt_at_an_end_takes_no_trace_of_its_own():
    a = np.linspace(1, 4, 200)
    assert_proven(minimize(lambda x, a: a / x + x, (0, INF), args=a), np.sqrt(a))
    assert_proven(maximize(lambda x, a: a * np.log(1 - x) + np.log(x), (0, 1), args=a), 1 / (1 + a))
    got = first_root(lambda x, a: np.arctan(1 / (a * x**2)) - np.pi / 4, (0, 9), args=a)
    assert_proven(got, 1 / np.sqrt(a))


def test_a_doubt_beyond_the_first_root_does_no_harm():
    c = np.linspace(2, 3, 200)
    with np.errstate(all="ignore"):
        assert_proven(first_root(lambda x, c: np.fmax(np.sqrt(c - x), 0) - 1, (0, 9), args=c), c - 1)


def test_the_value_at_a_doubtful_end_counts():
    """NumPy's 0/0 is NaN, which `fmin` replaces by the level. The formula has no value there."""

    def function(x, level):
        return np.fmin(np.divide(x, x) + x, np.where(x > 0, 9, level))

    levels = np.full(300, 5.0)
    levels[[50, 123]] = -7, 0
    with np.errstate(all="ignore"):
        least = minimize(lambda x, level: function(x, level) - 2 * x, (0, 3), args=levels)
        root = first_root(function, (0, 3), args=levels)
    assert least.fun[[50, 123]].tolist() == [-7, -2] and np.flatnonzero(root.success).tolist() == [123]


def test_an_equality_that_no_float_meets_is_seen_in_each_element():
    c = np.full(50, 4.0)
    c[11] = 2
    got = minimize(lambda x, c: -1.0 if x * x == c else x, (0, 3), args=(c,))
    assert np.all(got.fun[c == 4] == -1) and got.fun[11] != -1


def test_a_formula_that_differs_from_the_callable_proves_nothing(monkeypatch):
    monkeypatch.setattr(call, "CHUNK", 4)
    # NumPy rounds x to a float32 here, which shows only once s is large.
    function, s = lambda x, s: x + s * float(x * np.float32(1 / 3)) - 1, [1e-30] * 4 + [1.0] * 4
    got = slowly(first_root, function, (0, 3), args=(s,))
    assert got.status.tolist() == ["proven"] * 4 + ["converged"] * 4


def test_what_cannot_be_traced_is_sampled_with_one_warning():
    c = np.array([0.2, 0.5, 2.0])
    got = slowly(first_root, lambda x, c: float(mpmath.sin(x)) - c, (0, 1), args=(c,))
    assert np.all(got.status == "converged") and got.success.tolist() == [True, True, False]
    assert_allclose(got.x[:2], np.arcsin(c[:2]))


@pytest.mark.parametrize(
    "function",
    [
        lambda x, a: x - a + a.mean(),
        lambda x, a: np.sum((x - a) ** 2) - 1,
        lambda x, a: x - a / np.max(a),
        lambda x, a: np.sum(np.ones(50) * (x - a)),
    ],
)
def test_a_function_of_whole_arguments_gets_a_warning(function):
    a = np.ones(50)
    a[7] = 2
    with pytest.warns(UserWarning, match="combines the elements"):
        first_root(function, (-9, 9), args=(a,))


def test_an_array_in_a_closure_is_data_or_is_refused():
    data, shifts = np.array([1.0, 2.0, 6.0]), np.linspace(0, 1, 9)
    assert_proven(minimize(lambda x, s: np.sum((x - s - data) ** 2), (0, 9), args=(shifts,)), 3 + shifts)
    with pytest.raises(ValueError, match="pass that in `args`"):
        first_root(lambda x: x - data, (0, [7, 8, 9]))


def test_the_masks_of_arrays_in_a_list_are_kept():
    row = np.ma.array([1.0, 2.0], mask=[False, True])
    got = first_root(lambda x, a: x - a, (0, 9), args=([[row], [[3.0, 4.0]]],))
    assert got.message.tolist() == [[["", "it is masked"]], [["", ""]]]


def test_an_array_may_lie_askew_in_memory():
    askew = np.frombuffer(bytes(1) + np.array([1.0, 2.0]).tobytes(), offset=1)
    assert_proven(first_root(lambda x, a: 2 * x - a, (0, askew), args=(askew,)), np.array([0.5, 1]))


def test_series_go_by_place_if_their_labels_agree():
    a = pd.Series([1, 2], index=["u", "v"])
    assert_proven(first_root(lambda x, a, b: x - a * b, (0, 9), args=(a, a)), [1, 4])
    with pytest.raises(ValueError, match="labels"):
        first_root(lambda x, a, b: x - a * b, (0, 9), args=(a, a[::-1]))


def test_numbers_that_are_no_floats_stay_exact():
    got = slowly(first_root, "x - (c - 2^60)", (0, 9), params={"c": [2**60 + 1, 2**60 + 3]})
    assert_proven(got, [1, 3])
    assert_proven(slowly(first_root, "sin(k*x)", (1, "pi"), params={"k": [1, 0.5]}), [math.pi, NAN])


def test_a_warning_on_the_reading_comes_once(monkeypatch):
    monkeypatch.setattr(call, "CHUNK", 2)
    with pytest.warns(UserWarning, match="`k` is not used") as caught:
        first_root("x - c", (0, 9), params={"c": np.arange(9), "k": 1})
    assert len(caught) == 1


def test_sympy_keeps_its_meaning_in_each_element():
    x, c, positive = sympy.Symbol("x"), sympy.Symbol("c"), sympy.Symbol("p", positive=True)
    got = first_root(sympy.Eq(x, positive), (-9, 9), params={positive: [1, -1, 2]})
    assert got.status.tolist() == ["proven", "failed", "proven"] and "assumptions" in got.message[1]
    # Below c, SymPy makes this product real.
    got = minimize(sympy.sqrt(x - c) * sympy.sqrt(x - c - 1), (0, 3), params={"c": [-2] * 40 + [1]})
    assert got.status.tolist() == ["proven"] * 40 + ["failed"]


def test_a_whole_number_of_sympy_is_that_of_each_element():
    x, n, k = sympy.symbols("x n k")
    orders = np.array([0.5] + [0, 1, 2] * 20)
    got = first_root(sympy.besselj(n, x), (1, 9), params={"n": orders})
    assert got.status[0] == "failed" and "whole number" in got.message[0]
    assert_allclose(got.x[1:], [scipy.special.jn_zeros(int(order), 1)[0] for order in orders[1:]])
    counts = np.arange(1, 40)
    got = first_root(x - sympy.Sum(k, (k, 1, n)), (0, 999), params={"n": counts})
    assert_proven(got, counts * (counts + 1) / 2)


def test_options_hold_for_each_element():
    c = np.array([0.0, 2.0])
    assert_proven(minimize(lambda x, c: (x - c) ** 2, (-9, 9), args=c, constraints="x >= 1"), [1, 2])
    assert_proven(
        slowly(minimize, "(x - c)^2", (-9, 9), params={"c": c}, constraints=lambda x: x >= 1), [1, 2]
    )
    assert_proven(
        minimize("sum((x - c - y)^2)", (-9, 9), params={"c": c}, data={"y": [1, 3]}, strict=True), c + 2
    )
    got = minimize(ENDLESS, (0, 100), params={"k": [0.01, 1e7]}, max_trials=500)
    assert got.status.tolist() == ["proven", "budget"] and got.fun[1] < 0


def test_a_timeout_keeps_the_best_point_so_far():
    got = minimize(ENDLESS, (0, 100), params={"k": [1e7] * 2000}, max_trials=10**9, timeout=0.5)
    assert np.all(got.status == "budget") and got.fun[0] < 0 and np.isnan(got.x[-1])


@pytest.mark.parametrize(
    ("function", "options", "error", "words"),
    [
        ("x - c", {"params": {"c": [1, 2, 3]}}, ValueError, r"upper end has \(2,\), `c` has \(3,\)"),
        ("x - c", {"params": {"c": [[1], [2, 3]]}}, ValueError, "`c` is no array"),
        ("x - c", {"params": {"c": [1j, 2]}}, ValueError, "`c` must be real"),
        ("x - (c", {"params": {"c": [1, 2]}}, ValueError, r"\("),
        ("x", {"args": ([1, 2],)}, ValueError, "args are for a callable"),
        (np.sin, {"params": {"c": 1}}, ValueError, "a callable takes args"),
        (7, {}, ValueError, "expected a string"),
        ("x", {"digits": 30}, ValueError, "digits is for one problem"),
        ("x", {"tolerances": {}}, TypeError, "no option `tolerances`"),
        ("x", {"eps": -1}, ValueError, "eps"),
        ("x", {"timeout": -1}, ValueError, "timeout"),
        ("x", {"progress": "yes"}, ValueError, "progress"),
    ],
)
def test_bad_input_is_named(function, options, error, words):
    with pytest.raises(error, match=words):
        first_root(function, (0, [1, 2]), **options)


def test_progress_rises_to_the_total(capsys):
    seen = []
    first_root("x - c", (0, 1), params={"c": np.zeros(99)}, progress=lambda *count: seen.append(count))
    assert seen == sorted(seen) and seen[-1] == (99, 99)
    first_root("x - c", (0, 1), params={"c": np.zeros(99)}, progress=True)
    assert capsys.readouterr().err.endswith("99 of 99 elements\n")


def test_progress_is_told_during_a_slow_element_and_may_end_the_call():
    def impatient(done, total):
        raise StopIteration(done, total)

    with pytest.raises(StopIteration, match=r"\(0, 2\)"):
        minimize(ENDLESS, (0, 100), params={"k": [1e7, 2e7]}, max_trials=10**9, progress=impatient)


def test_ctrl_c_ends_a_slow_element_while_other_threads_run():
    # A background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        minimize(ENDLESS, (0, 100), params={"k": [1, 1e7]}, max_trials=10**9)


def test_memory_beyond_the_result_is_flat(monkeypatch):
    def spare_bytes(rows):
        a, b = np.ones((rows, 1), np.float32), np.linspace(1, 2, 500)
        tracemalloc.start()
        got = first_root(lambda x, a, b: x - a * b, (0, 9), args=(a, b))
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert got.x.size == 500 * rows
        return peak - kept

    monkeypatch.setattr(call, "CHUNK", 1000)
    assert spare_bytes(80) < 1.5 * spare_bytes(8)


def square_roots(values):
    return first_root(lambda x, c: x * x - c, (0, 99), args=(values,))


def test_threads_and_forked_processes_give_results_that_pickle():
    blocks = np.arange(1.0, 801.0).reshape(4, -1)
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(square_roots, blocks))
    with warnings.catch_warnings(action="ignore"), multiprocessing.get_context("fork").Pool(2) as pool:
        results += pool.map(square_roots, blocks)
    for got, block in zip(results, [*blocks, *blocks], strict=True):
        assert_proven(pickle.loads(pickle.dumps(got)), np.sqrt(block))


def test_a_result_is_shown_in_brief():
    lines = repr(square_roots(np.arange(-2.0, 998.0))).splitlines()
    assert lines[:2] == ["    status: 1000 proven", "   success: 998 of 1000"]
    assert lines[-1] == "   message: 2 times: there is no root" and len(lines) < 12


def test_the_docstrings_are_right():
    failed, tried = doctest.testmod(elementwise)
    assert tried > 0 and failed == 0


def test_the_manual_runs_on_a_local_cluster(tmp_path):
    page = (Path(__file__).parents[2] / "docs/elementwise.md").read_text()
    script = tmp_path / "examples.py"
    script.write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    assert "LocalCluster" in script.read_text()
    subprocess.run([sys.executable, script], check=True, timeout=300)
