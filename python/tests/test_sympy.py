"""A SymPy expression means what `subs` gives, where that is real and its symbol's assumptions hold."""

import math

import pytest
import sympy
from sympy import Abs, I, Piecewise, Product, Rational, Sum, Symbol

import minorant
from minorant import _translation

x, k = sympy.symbols("x k")

POINTS = [Rational(quarters, 4) for quarters in (-10, -8, -4, -2, 0, 1, 4, 6, 15)]

# These take several arguments, or have no value in SymPy outside their domains.
OTHERS = "beta atan2 binomial lowergamma uppergamma betainc betainc_regularized Mod Min Max Add"
OTHERS += " erfinv erfcinv"
OF_ONE_ARGUMENT = [
    *(name for name in (*_translation._SAME, *_translation._OTHERS) if name not in OTHERS.split()),
    "sqrt",
]

EXPRESSIONS = [
    *(getattr(sympy, name)(x) for name in OF_ONE_ARGUMENT),
    sympy.beta(x + 3, 2),
    *(getattr(sympy, name)(2, x) for name in ("besselj", "bessely", "besseli", "besselk")),
    sympy.jn(2, x**2 + 1),
    sympy.im(Sum(sympy.exp(I * k * x) / k, (k, 1, 4)), evaluate=False),
    Abs(Product(I * x + k, (k, 1, 3))),
    (x + 2 * I) * sympy.conjugate(x + 2 * I),
    sympy.yn(1, x**2 + 1),
    sympy.LambertW(x / 4),
    sympy.LambertW(x / 4, -1),
    sympy.erfinv(x / 4),
    sympy.lowergamma(Rational(4, 3), x),
    sympy.uppergamma(Rational(1, 3), x),
    sympy.betainc(Rational(1, 3), 2, 0, (x + 3) / 7),
    sympy.betainc_regularized(3, Rational(3, 2), Rational(1, 2), (x + 3) / 7),
    sympy.polygamma(2, x + 3),
    sympy.Mod(x, -2),
    sympy.atan2(x, -1),
    sympy.atan2(0, x, evaluate=False),
    *(sympy.binomial(*pair) for pair in [(x, 3), (x, Rational(3, 2)), (4, x), (x, 2 * x)]),
    *(view(1 / (x**2 * I - x + 2 * I)) for view in (Abs, sympy.re, sympy.im, sympy.arg)),
    *(
        sympy.im(getattr(sympy, name)(x * (1 + I) - 1))
        for name in ("exp", "log", "sqrt", "sin", "cosh", "tan")
    ),
    sympy.re((1 + I * x) ** Rational(-3, 2), evaluate=False),
    sympy.re((2 + I) ** x, evaluate=False),
    sympy.re(I / x + 1, evaluate=False),
    sympy.re(1 / (I * x), evaluate=False),
    sympy.Max(x, 1, -x),
    sympy.log(x, 3, evaluate=False),
    sympy.Abs(sympy.sqrt(x), evaluate=False),
    x ** Rational(1, 3),
    1 / sympy.gamma(x),
    Piecewise((1 / x, (x > 0) & (x < 2)), (x, x < -1)),
    Sum(x**2 * k, (k, 5, 1)),
    Sum(x / k, (k, 1, 300)),
    Sum(sympy.sqrt(x + k / 7), (k, 30, 1)),
    Product(x + k / 3, (k, 4, 0)),
    sympy.Derivative(sympy.sin(x) ** 2, x),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_a_translation_has_sympys_values(expression):
    for point in POINTS:
        theirs = expression.doit().subs(x, point).evalf(30)
        ours = minorant.minimize(expression, (str(point), str(point)))
        if theirs.is_real:
            assert (ours.status, ours.fun) == ("proven", pytest.approx(float(theirs), abs=1e-13)), point
        else:
            assert ours.status == "undefined", point


@pytest.mark.parametrize("name", ["E", "gamma", "pi", "sin", "x'", "\\lambda"])
def test_a_symbol_may_have_any_name(name):
    symbol = Symbol(name)
    assert minorant.minimize(symbol**2 - 3 * symbol, (0, 5)).fun == pytest.approx(-2.25)


def test_a_function_that_sympy_cannot_evaluate():
    assert minorant.roots(sympy.erfcinv(x) - 1, (0.01, 1))[0].x == pytest.approx(math.erfc(1))


def test_the_gain_of_a_delay_for_a_real_symbol():
    """SymPy turns this size into the root of a sum of complex terms."""
    w = Symbol("w", real=True)
    peak = minorant.maximize(Abs(1 / (1 + sympy.exp(-I * w) / 2)), (0, 5))
    assert peak.status == "proven" and (peak.x, peak.fun) == pytest.approx((math.pi, 2))
    loop = 0.5 * (2 + I * w) / (2 - I * w) * sympy.exp(-I * (math.pi / 4) * w)
    for gain in (1 + loop, 1 / (1 + loop)):
        assert minorant.minimize(Abs(gain), (3, 3)).fun == pytest.approx(abs(complex(gain.subs(w, 3))))
    assert minorant.minimize(sympy.exp(I * x) + sympy.exp(-I * x), (0, 5)).fun == pytest.approx(-2)


def test_a_quotient_by_a_complex_pole_is_zero():
    trap = Abs(1 / (1 + I / (x**2 - 2)), evaluate=False)
    assert [root.x for root in minorant.roots(trap, (0, 3))] == [pytest.approx(math.sqrt(2))]


def test_a_power_of_a_complex_zero():
    power = sympy.re(((x**2 - 2) * (1 + I)) ** Rational(1, 3), evaluate=False)
    assert [root.x for root in minorant.roots(power, (0, 3))] == [pytest.approx(math.sqrt(2))]


def test_functions_whose_numbers_fail_in_sympy_below_zero():
    assert minorant.maximize(sympy.jn(0, x), (-9, 9)).fun == pytest.approx(1)
    # y_0 is -cos(x)/x.
    assert minorant.minimize(x * sympy.yn(0, x), (-8, -1)).x == pytest.approx(-math.tau)
    assert minorant.roots(sympy.lowergamma(1.25, x) - sympy.lowergamma(1.25, 2), (-3, 3))[
        0
    ].x == pytest.approx(2)


def test_parameters_and_equations():
    gamma = Symbol("gamma")
    assert minorant.maximize(sympy.sinc(x - gamma), (0, 5), params={gamma: 2}).x == pytest.approx(2)
    assert minorant.roots(sympy.Eq(x**2, 2), (0, sympy.oo))[0].x == pytest.approx(math.sqrt(2))


def test_a_symbol_keeps_to_its_assumptions():
    positive = Symbol("p", positive=True)
    assert [root.x for root in minorant.roots(positive**3 - positive, (-2, 2))] == [1]


@pytest.mark.parametrize(
    ("expression", "options", "cause"),
    [
        (sympy.zeta(x), {}, "zeta"),
        (sympy.exp(I * x), {}, "is complex"),
        (sympy.re(sympy.gamma(I * x)), {}, "gamma of a complex term"),
        (sympy.re(I * sympy.sqrt(x), evaluate=False), {}, "real value"),
        (sympy.Function("sin")(x), {}, "undefined function"),
        (Symbol("n", integer=True) ** 2, {}, "all real values"),
        (x * Symbol("c", positive=True), {"params": {"c": -1}}, "assumptions"),
        (sympy.sqrt(x) * sympy.sqrt(x - 1), {}, "real value"),
        (sympy.sqrt(x) * (x + 1) ** 2, {}, "real value near x = -1"),
        (sympy.sqrt(x) * sympy.floor(200 * x + 201) ** 2 + x, {}, "real value"),
    ],
)
def test_what_has_no_formula_is_refused(expression, options, cause):
    with pytest.raises(ValueError, match=cause):
        minorant.minimize(expression, (-2, 3), **options)


def test_a_wrong_translation_is_caught(monkeypatch):
    monkeypatch.setitem(_translation._SAME, "sin", _translation.Op.COS)
    with pytest.raises(ValueError, match="unlike minorant's translation"):
        minorant.minimize(sympy.sin(x), (0, 1))
