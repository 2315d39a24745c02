"""The three calls on strings, and what they hand back."""

import doctest
import math
import pickle
import re
import signal
import subprocess
import sys
import threading
import typing
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.optimize
import scipy.special
import sympy

import minorant
from minorant import _options, _sampling, _solve

ENDLESS = "sin(1e7*x) + sin(1e7*pi*x)"


def test_a_proof_encloses_the_minimum_and_each_minimiser():
    best = minorant.minimize("x^4 - 2*x^2", (-math.inf, None))
    assert (best.status, best.success, best.fun) == ("proven", True, -1)
    assert best.enclosure[0] <= -1 <= best.enclosure[1]
    assert [low <= x <= high for x, (low, high) in zip((-1, 1), best.minimizers, strict=True)] == [True] * 2


def test_digits_are_decimals():
    best = minorant.maximize("x*exp(-x)", (0, math.inf), digits=50)
    assert abs(Fraction(best.fun) - Fraction(str(sympy.exp(-1).evalf(70)))) < Fraction(1, 10**50)
    assert type(best.x) is type(best.enclosure[0]) is Decimal


def test_floats_bound_what_more_precision_found():
    low, high = minorant.minimize("x + 1/3", (0, 1), strict=True, eps="1e-30").enclosure
    assert Fraction(low) <= Fraction(1, 3) <= Fraction(high)


@pytest.mark.parametrize("method", typing.get_args(_options.Method))
def test_every_method_finds_the_minimum(method):
    best = minorant.minimize(lambda x: np.cos(x), (0, 6), method=method, eps=1e-4)
    assert best.method == method and abs(best.x - math.pi) < 1e-2


def test_parameters_data_and_constraints():
    options = {"params": {"w": "1/2"}, "data": {"y": np.array([1.0, 2.0, 6.0])}}
    assert minorant.minimize("sum(w*(y - m)^2)", (0, 9), **options).x == pytest.approx(3)
    held = minorant.minimize("sum(w*(y - m)^2)", (0, 9), constraints="m <= 2", **options)
    assert (held.x, held.active) == (2, ("m <= 2",))
    assert minorant.minimize("x", (0, 1), constraints=[lambda x: x**2 >= 2]).status == "infeasible"


def test_a_lone_further_argument_needs_no_tuple():
    assert minorant.minimize(lambda x, centre: abs(x - centre), (0, 3), args=2.0).x == 2


def test_roots():
    found = minorant.roots(np.sin, (1, 10))
    assert len(found) == 3 and found[0] == found.roots[0]
    assert [root.x for root in found] == pytest.approx([math.pi, 2 * math.pi, 3 * math.pi])
    assert [root.kind for root in minorant.roots("sin(x)", (1, 10), first=True).roots] == ["unique"]


@pytest.mark.parametrize(
    ("function", "bounds", "options", "cause"),
    [
        ("sinn(x)", (0, 1), {}, "sin"),
        ("x", (1, 0), {}, "reversed"),
        ("x", (0, math.nan), {}, "finite"),
        ("x", 3, {}, "pair"),
        (3, (0, 1), {}, "callable"),
        ("x", (0, 1), {"method": "newton"}, "newton"),
        ("x", (0, 1), {"digits": -1}, "digits"),
        ("sum(y*x)", (0, 1), {"data": {"y": [1, math.inf]}}, "finite"),
        ("x*c", (0, 1), {"params": {"c": np.complex128(1 + 2j)}}, "complex"),
        ("sum(y*x)", (0, 1), {"data": {"y": [1.0, np.complex128(1 + 2j)]}}, "complex"),
        (scipy.special.zeta, (2, 3), {"digits": 30}, "zeta"),
    ],
)
def test_bad_input_names_its_cause(function, bounds, options, cause):
    with pytest.raises(ValueError, match=cause):
        minorant.minimize(function, bounds, **options)


def test_results_are_pickled_printed_and_drawn():
    results = [
        minorant.minimize("if(x < 1, 1/x, x)", (0, math.inf)),
        minorant.minimize(math.cos, (0, 6), method="qlt"),
        minorant.roots(np.cos, (0, 6)),
    ]
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and result.status in repr(copy)
        assert ElementTree.fromstring(copy._repr_svg_()).find("{*}circle") is not None


def test_ctrl_c_interrupts_a_proof_while_other_threads_run():
    # A background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        minorant.minimize(ENDLESS, (0, 100), max_trials=10**9)


# Its first value alone takes minutes.
STALLING = "minorant.minimize('gamma(x)', (1.1, 2.1), method='ge', eps=0.1, bits=300_000, {})"


def in_another_process(code):
    """The work that is left behind would slow the other tests."""
    script = f"import signal, threading, minorant\n{code}"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)


def test_a_timeout_ends_one_long_evaluation():
    run = in_another_process(f"cut = {STALLING.format('timeout=0.1')}; print(cut.status, cut.notes)")
    assert run.stdout.startswith("budget") and "cut short" in run.stdout and run.returncode == 0


def test_a_run_that_is_cut_short_keeps_its_best_point():
    # The two ends take no time, since the gamma function of a whole number is a factorial.
    call = STALLING.replace("(1.1, 2.1)", "(2, 3)").replace("(x)", "(x)^2").format("timeout=2")
    run = in_another_process(f"cut = {call}; print(cut.status, float(cut.x), float(cut.fun), cut.notes)")
    assert run.stdout.startswith("budget 2.0 1.0") and "cut short" in run.stdout


def test_ctrl_c_ends_one_long_evaluation():
    run = in_another_process(
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start(); {STALLING.format('')}"
    )
    assert "KeyboardInterrupt" in run.stderr


def test_a_callback_runs_on_the_callers_thread():
    threads = set()
    options = {"timeout": 60, "callback": lambda _: threads.add(threading.get_ident())}
    best = scipy.optimize.minimize_scalar(
        np.cos, bounds=(0, 5), method=minorant.scipy_method, options=options
    )
    assert best.message == "proven" and threads == {threading.get_ident()}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_on_each_page_run(page):
    examples = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / page).read_text(), re.DOTALL)
    assert examples and all("assert" in example for example in examples)
    exec("\n".join(examples), {})


def test_it_needs_no_other_package():
    script = """
import math, sys, minorant
assert minorant.minimize(lambda x: math.cos(x), (0, 3)).status == "proven"
assert not {"numpy", "scipy", "sympy"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("module", [minorant, _sampling, _solve])
def test_the_docstrings_are_right(module):
    failed, tried = doctest.testmod(module)
    assert tried > 0 and failed == 0
