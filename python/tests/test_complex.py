"""Python's complex arithmetic, held against itself on both sides of each cut."""

import cmath
import itertools
import math
import operator

import numpy as np
import pytest
from scipy import signal, special
from test_models import POINTS, compare, compare_if_traced

import minorant

pytestmark = pytest.mark.filterwarnings("ignore")

Z = np.array([-1 + 2j, -1 - 2j, 0.5 + 0j])
T = np.array([0.5, 1.25, 3.0])

# Between them these cross the cut, run along it with each sign of zero, pass through 0, and are NaN.
OPERANDS = [
    lambda x: complex(x / 2 - 1, x),
    lambda x: 1j * x,
    lambda x: x + 0j,
    lambda x: 1 - complex(x),
    lambda x: np.complex128(x) - 1,
    lambda x: np.where(x > 0, 1j * x, x),
    lambda x: complex(x, 0),
    lambda x: complex(x, -0.0),
    lambda x: complex(x).conjugate(),
    lambda x: -(x + 0j),
    lambda x: np.complex128(1 + 1j) * x,
    lambda x: np.log(x) + 1j,
    lambda x: x**0.5 * 1j,
    lambda x: x,
]
VIEWS = [np.real, np.imag, abs, cmath.phase]

NAMES = "exp log log10 sqrt sin cos tan sinh cosh tanh"
FUNCTIONS = [
    *(getattr(library, name) for library in (cmath, np) for name in NAMES.split()),
    *(
        np.log2,
        np.expm1,
        np.log1p,
        np.square,
        np.reciprocal,
        np.conj,
        np.negative,
        np.angle,
        np.abs,
        operator.pos,
        complex,
    ),
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=repr)
def test_a_function_of_a_complex_number(function):
    assert compare(lambda x: np.real(function(OPERANDS[0](x)))) >= len(POINTS) - 1
    for inner, view in itertools.product(OPERANDS, VIEWS):
        compare_if_traced(lambda x, inner=inner, view=view: view(function(inner(x))))


@pytest.mark.parametrize(
    "function", [operator.add, operator.sub, operator.mul, operator.truediv, pow, np.power]
)
def test_an_operator(function):
    assert compare(lambda x: function(1 + 1j * x, 2j - x).imag) == len(POINTS)
    for inner, other, view in itertools.product(OPERANDS, (-3, -2.0, 0, 0.5, 1.5, 6, 2j, 1 - 1j), VIEWS[:2]):
        compare_if_traced(lambda x, inner=inner, other=other, view=view: view(function(inner(x), other)))
        compare_if_traced(lambda x, inner=inner, other=other, view=view: view(function(other, inner(x))))


CODE = """
abs(np.polyval([1, 2, 3], 1j * x)); np.poly1d([2, 1j, 1])(x).imag
np.polynomial.Polynomial([1, 2, 3])(1j * x).real; abs(np.prod(1j * x - Z)); abs(np.exp(1j * x * T).sum())
np.abs(1 / (1 + 1j * x * T)).mean(); (Z * x).real.sum(); np.imag(Z * x)[1]
np.angle(Z + 1j * x + 2, deg=True)[0]; np.vdot(Z * x, Z + x).imag; np.dot(Z * x, Z).real; np.var(Z * x)
np.linalg.norm(Z - x); (Z * x).conj()[0].imag; abs(np.array([1j * x, 2, x]).sum())
abs((np.array([[1, 1j * x], [0, 1]]) @ np.array([[1, 0], [1j * x, 1]]))[0, 0]); cmath.rect(x, 2 * x).imag
cmath.polar(1 + 1j * x)[1]; cmath.log(1 + 1j * x, 3).imag; ((1 + 1j * x) * (1 - 1j * x)).real
x.imag + x.conjugate(); (np.e ** (1j * x)).imag; np.asarray(T * x, dtype=complex).sum().real
cmath.sqrt(x).imag; abs(sum(1j * x * T)); x * isinstance(1j * x, complex); abs((1 + 1j * x) ** -7)
np.cumsum(Z * x)[1].imag; abs(((T + 1j) * x)[1:].sum())
np.where(x * T > 1, 1j * x, 2 + x).sum().imag; x + (1j * x + 1 == 1) + (x != 2 + 0j); 2.0 if 1j * x else x
np.sqrt(complex(x) - 1).imag; signal.freqs([1, 2], [1, 1, 3], [x])[1][0].imag
signal.freqs_zpk([], Z, 2, x * T)[1].sum().real; signal.freqz(T, [2, 1], worN=x, fs=10)[1].imag.item()
abs(signal.freqz([1, 0, 2])[1][3]) * signal.freqz(T, worN=[x, 1])[1].sum().imag
"""


LIBRARIES = {"signal": signal}


@pytest.mark.parametrize("code", [code for line in CODE.strip().splitlines() for code in line.split("; ")])
def test_code_with_complex_numbers(code):
    assert compare(eval(f"lambda x: {code}", globals() | LIBRARIES)) == len(POINTS)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: math.fabs(np.complex128(1j) * x + 1),
        lambda x: float(np.complex128(1j) * x + 1),
        lambda x: (Z * x).astype(float).sum(),
        lambda x: special.logsumexp(Z * x).imag,
        lambda x: np.sign(1 + 1j * x).real,
        lambda x: np.maximum(1j * x, 0).imag,
        lambda x: cmath.sqrt(-(x + 0j)).imag,
    ],
)
def test_what_is_not_modelled_is_sampled(function):
    assert minorant.minimize(function, (1, 2)).status == "converged"


def test_a_complex_result_is_no_value():
    with pytest.raises(ValueError, match="gives a complex number"):
        minorant.minimize(lambda x: 1j * x, (0, 1), method="prove")


def test_a_sharp_resonance_is_proven_on_the_half_line():
    damping = 0.001
    peak = minorant.maximize(lambda w: abs(1 / ((1j * w) ** 2 + 2 * damping * 1j * w + 1)), (0, math.inf))
    assert peak.status == "proven"
    assert peak.x == pytest.approx(math.sqrt(1 - 2 * damping**2), rel=1e-9)
    assert peak.fun == pytest.approx(1 / (2 * damping * math.sqrt(1 - damping**2)), rel=1e-12)


def test_the_jump_of_a_phase_is_no_root():
    found = minorant.roots(lambda w: cmath.phase(cmath.exp(1j * w)), (1, 10))
    assert found.status == "proven"
    assert [root.x for root in found if root.kind != "possible"] == [pytest.approx(math.tau)]


@pytest.mark.parametrize(
    "function",
    [
        lambda u: cmath.sqrt(u * (1 + 1j)).real,
        lambda u: abs((1j * u) ** 0.7),
        lambda u: abs(1j * u) * math.sin(cmath.phase(1j * u)),
        lambda u: math.copysign(abs(u) ** (1 / 3), u),
        lambda u: 1 / (1 / np.float64(u)),
    ],
)
def test_a_root_between_two_floats_is_not_lost_in_a_hole(function):
    found = minorant.roots(lambda x: function(x * x - 2), (0, 3))
    assert [root.x for root in found] == [pytest.approx(math.sqrt(2))]


def test_nothing_is_proven_if_the_search_for_holes_runs_out(monkeypatch):
    search = minorant._native.optimize

    def hurried(formula, a, b, is_maximum, options):
        return search(formula, a, b, is_maximum, {**options, "max_trials": 3})

    monkeypatch.setattr(minorant._native, "optimize", hurried)
    found = minorant.roots(lambda x: 1 / (1 / np.float64(x * x - 2)), (0, 3))
    assert found.status == "converged" and [root.x for root in found] == [pytest.approx(math.sqrt(2))]


def test_a_pole_between_two_floats_is_no_root():
    found = minorant.roots(lambda w: abs(1 / (2 + (1j * w) ** 2)) - 1, (0, 3))
    assert found.status == "proven" and [root.x for root in found] == pytest.approx([1, math.sqrt(3)])


def test_a_part_that_is_dropped_still_has_its_pole():
    found = minorant.roots(lambda w: (w * (w - 1) + 1 / (1j * w)).real, (0, 3))
    assert found.status == "proven" and [root.x for root in found] == [1]
