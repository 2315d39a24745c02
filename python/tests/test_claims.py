"""`prove` on strings, SymPy relations and callables, and certificates."""

import math
import pickle
import random
from decimal import Decimal

import numpy as np
import pytest
import scipy.integrate
import sympy

import minorant
from minorant import prove

t, positive = sympy.Symbol("t"), sympy.Symbol("p", positive=True)
DATA = np.array([1.0, 2.0, 6.0])


def test_only_a_proof_is_true():
    waves = "sin(1e7*x) + sin(1e7*pi*x) > -2"
    found = [
        prove("sin(x) <= x", (0, None)),
        prove("sin(x) < x", (0, 1)),
        prove(waves, (0, 100), max_trials=5),
        prove(waves, (0, 100), max_trials=4e9, timeout=0.05),
        prove("sqrt(x) >= 0", (-2, -1)),
        prove("x > 5", (0, 1), constraints=lambda x: x**2 > 2),
    ]
    assert [own.status for own in found] == [
        "proven",
        "refuted",
        "budget",
        "budget",
        "undefined",
        "infeasible",
    ]
    assert [bool(own) for own in found] == [own.success for own in found] == [True] + [False] * 5
    assert all(pickle.loads(pickle.dumps(own)) == own and own.status in repr(own) for own in found)
    assert len(found[2].reasons) == len(found[2].gaps) > 0 and found[2].x is None


def test_a_decision_names_its_points():
    refuted = prove("sin(x) < 1", (0, 2))
    assert (refuted.exact_x, refuted.x) == ("pi/2", math.pi / 2)
    precise = prove("sin(x) < 1", (0, 2), bits=200).x
    assert abs(precise - Decimal(str((sympy.pi / 2).evalf(70)))) < Decimal("1e-55")
    assert prove("x < k", (0, "2*k"), params={"k": "3/2"}).x >= 1.5
    assert prove("(x - 1)^2 >= 0", (0, 3)).equalities[0][::2] == ("1", True)
    ((low, high),) = prove("sqrt(x) < 2", (-1, 1)).undefined
    assert low == -1 and abs(high) < 1e-9
    assert prove("sum((y - m)^2) > 13.9", (0, 9), data={"y": DATA}, constraints=[sympy.Symbol("m") > 1])


def relu(x, floor=None):
    return x if x > 0 else 0.0 if floor is None else floor


def guarded(x):
    if x < 0:
        return True
    return math.sin(x) <= x


def caught(x):
    try:
        return math.log(x) < x
    except ValueError:
        return False


# Each with its bounds, and whether it holds wherever its sides are real.
CALLABLES = [
    (lambda x: np.sin(x) <= x, (0, 9), True),
    (lambda x: np.sin(x) < x, (0, 9), False),
    (lambda x: np.less_equal(math.sin(x), x), (-1, 9), False),
    (lambda x: 0 < x < 2 * x, (1, 2), True),
    (lambda x: 0 < x < 2 * x, (-1, 2), False),
    (lambda x: 0 < x < 2 * x, (-2, -1), False),
    (lambda x: x - x**3 / 6 <= np.sin(x) <= x, (0, 3), True),
    (lambda x: 4 >= 2 * x > x * x / 2 > 0.25, (1, 2), True),
    (lambda x: 4 > 2 * x > x * x / 2 > 0.25, (1, 2), False),
    (lambda x: 4 >= 2 * x > x * x / 2 > 0.5, (1, 2), False),
    (lambda x: (np.sin(x) > -2) & (np.sin(x) < 0.9), (0, 1), True),
    (lambda x: (np.sin(x) > 0.1) & (np.sin(x) < 0.9), (0, 1), False),
    (lambda x: x * x < 5 and x * x > 0.5, (1, 2), True),
    (lambda x: not x * x > 4, (0, 2), True),
    (lambda x: not x * x >= 4, (0, 2), False),
    (lambda x: ~(np.exp(x) > 2), (0, 1), False),
    (lambda x: x * x > 1 or np.cos(x) > 0.5, (-3, 3), True),
    (lambda x: x * x > 2 or np.cos(x) > 0.5, (-3, 3), False),
    (lambda x: (np.abs(x) > 1) | (np.cos(x) >= 0.6), (-3, 3), False),
    (lambda x: relu(x) <= 1 + x * x, (-3, 3), True),
    (lambda x: relu(x) < 2, (-3, 3), False),
    (lambda x: relu(x) > 0, (-3, 3), False),
    (lambda x: (1.0 if x == 0 else math.sin(x) / x) <= 1, (-1, 1), True),
    (lambda x: np.all(DATA * x < 7), (0, 1), True),
    (lambda x: np.all(DATA * x < 5), (0, 1), False),
    (lambda x: np.any(DATA * x > 5), (1, 2), True),
    (lambda x: np.sum((DATA - x) ** 2) > 13.9, (0, 9), True),
    (lambda x: np.where(x > 0, x > -1, x * x > 1), (-2, 2), False),
    (guarded, (-3, 3), True),
    (caught, (0.5, 1), True),
    (lambda x: (-math.inf if x > 0.5 else x) > -2, (-1, 1), False),
    (lambda x: np.sqrt(x) < x + 1, (-5, 5), True),
    (lambda x: math.sqrt(x) < x + 1, (-5, 5), True),
    (lambda x: np.log(x) <= x - 1, (0, 9), True),
    (lambda x: x * np.log(x) > -0.4, (0, 9), True),
    (lambda x: np.cos(x) < np.sin(x) / x < 1, (-1, 1), True),
    (lambda x: 0 < np.exp(x) < np.inf, (-1, 1), True),
]


@pytest.mark.parametrize(("claim", "bounds", "holds"), CALLABLES)
def test_a_callable_is_read_as_it_runs(claim, bounds, holds):
    found = prove(claim, bounds)
    assert found.status == ("proven" if holds else "refuted"), found
    assert holds or not claim(found.x)
    assert "data_" in found.claim or prove(found.claim, bounds).status == found.status


def test_a_callable_takes_arguments_and_constraints():
    assert prove(lambda x, k: np.sin(k * x) < k * x, (0, 1), args=2, constraints=lambda x: x > 0)
    assert prove(lambda x: 1 / np.abs(x) > -1 / np.abs(x), (-1, 1), constraints="abs(x) > 0")


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (lambda x: np.sin(x) - x, "no comparison"),
        (lambda x: True, "same answer"),
        (lambda x: 1 < 2 < np.pi, "same answer"),
        (lambda x: DATA * x < 7, "more than one number"),
        (lambda x: np.sin(x) ** 2 + np.cos(x) ** 2 == 1, "inequality"),
        (lambda x: x * x != 2, "inequality"),
        (lambda x: x * x < 5 and np.sin(x) < 3, "no chain"),
        (lambda x: x * x < 2 if x > 0 else x * x <= 2, "other comparisons"),
        (lambda x: x + random.random() < 9, "noise"),
        (lambda x: scipy.integrate.quad(np.exp, 0, x)[0] < 9, "traced"),
        (lambda x: {}["missing"] < x, "KeyError"),
        # Each of these is false at points at which its formula is undefined.
        (lambda x: 0 <= x < 1 + np.sqrt(x), "another side"),
        (lambda x: x > 0 and math.log(x) < x, "another side"),
        (lambda x: max(0.0, np.sqrt(x)) + 1 > 1 - x, "NaN"),
        (lambda x: max(0.0, np.sin(x) / x) > 0.5, "gives False"),
        (lambda x: (0 if np.sqrt(x) < 2 else 5) < 3, "NaN"),
        (lambda x: np.where(x > 0.5, np.inf, x) < 2, "infinite"),
        (lambda x: np.where(x == 0.5, np.inf, x) < 2, "infinite"),
        (lambda x: np.where(x > 0.5, -np.inf, x) > -2, "infinite"),
        (lambda x: np.where(x == 0, np.inf, np.sin(x) / x) <= 1, "infinite"),
        (caught, "no chain"),
        (lambda x: not np.isnan(np.sqrt(x)) and x * x < 2, "NaN"),
    ],
)
def test_what_is_no_plain_claim_is_refused(claim, cause):
    with pytest.raises(ValueError, match=cause):
        prove(claim, (-1, 1))


def test_a_point_at_which_the_callable_raises_is_not_spoken_of():
    def below_two(x):
        math.log(x)
        return x < 2

    assert prove(below_two, (-2, -1)).status == "undefined"
    partly = prove(below_two, (-2, 1))
    assert partly and [tuple(map(float, place)) for place in partly.undefined] == [(-2, 0)]


def test_a_failure_that_the_callable_lacks_is_no_counterexample():
    def raises_where_it_would_fail(x):
        math.sqrt(0.5 - x)
        return x < 0.75

    with pytest.raises(ValueError, match="callable itself does not"):
        prove(raises_where_it_would_fail, (0, 1))


def test_sympy_relations_chains_and_assumptions():
    assert prove(sympy.log(1 + t) <= t, (-5, 9))
    assert prove(sympy.And(t / (1 + t) <= sympy.log(1 + t), t >= sympy.log(1 + t)), (0, 9))
    assert prove(sympy.And(t > 1, t < 2), (1, 1.5)).exact_x == "1"
    assert prove(sympy.Symbol("k") * t <= 2, (0, 1), params={"k": 2})
    assert prove(sympy.sin(t) < t, (-1, 1)).status == "refuted"
    assumed = prove(sympy.sin(positive) < positive, (-1, 1))
    assert assumed and not assumed.undefined and "p > 0" in assumed.notes[-1]
    assert prove(sympy.Gt(positive, 0, evaluate=False), (-2, -1)).status == "infeasible"


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (positive > 0, "already evaluated"),
        (1 < 2, "already evaluated"),
        (sympy.Eq(t, 1), "roots"),
        (sympy.sin(t), "compare an expression"),
        (sympy.Or(t < 0, t**2 < 9), "as a constraint"),
        (sympy.And(t**2 < 9, sympy.sin(t) < 2), "no chain"),
        (sympy.And(t > 0, sympy.log(t) < t), "another side"),
        (sympy.Symbol("p") < positive + 1, "two symbols"),
        (sympy.sqrt(t) * sympy.sqrt(t - 1) > 0, "real value"),
        (sympy.Symbol("n", integer=True) < 5, "all real values"),
        (sympy.Le(sympy.Piecewise((sympy.oo, t < 0), (t, True)), 5, evaluate=False), "infinite piece"),
        (sympy.atanh(t) < 9 / (2 - t) + sympy.atanh(t), "side is infinite"),
        ("sin(x)", "no comparison"),
        ("x = 1", "equation"),
        (5, "expected a string"),
    ],
)
def test_other_bad_claims_name_their_cause(claim, cause):
    with pytest.raises(ValueError, match=cause):
        prove(claim, (-1, 1))


def test_certificates_state_what_was_proven(tmp_path):
    path = tmp_path / "bound.v"
    assert prove(lambda x: np.sin(x) <= x, (0, 1), certificate=path)
    assert "Theorem claim : forall x : R, 0 <= x <= 1 -> sin x <= x." in path.read_text()
    minorant.minimize("(x - 1)^2 + 2", (0, 3), certificate=str(path))
    assert "0 <= x <= 3 -> 2 <= (x - 1) ^ 2 + 2." in path.read_text()
    minorant.maximize(lambda x: 2 - (x - 1) ** 2, (0, 3), certificate=path)
    assert "2 - (x - 1) ^ 2 <= 2." in path.read_text() and "Theorem attained" in path.read_text()


def test_without_a_certificate_the_cause_is_named(tmp_path):
    path = tmp_path / "bound.v"
    assert "no certificate" in prove("x < 1", (0, 1), certificate=path).notes[-1]
    for call, cause in [
        (lambda: prove("gamma(x) > 0.8", (1, 2), certificate=path), "gamma"),
        (
            lambda: prove(lambda x: np.where(x > 0.5, np.inf, x) < 2, (0, 1), certificate=path),
            "infinite|certificate",
        ),
        (lambda: minorant.minimize("x^2", (0, 1), method="lt", certificate=path), "converged"),
        (lambda: minorant.minimize(lambda x: x + random.random(), (0, 1), certificate=path), "traced"),
        (lambda: prove("x < 2", (0, 1), certificate=tmp_path / "my-bound.v"), "coqc takes"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
    assert not list(tmp_path.iterdir())
