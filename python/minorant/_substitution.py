"""SymPy's own values of an expression, against which its translation is held."""

import math
import sys
from collections.abc import Callable
from typing import Any

DIGITS = 30

# SymPy computes exactly at a float with a numerator and a denominator below this.
SHORT_FRACTION = 2**16

# A range with more terms than this is added up by mpmath, since SymPy would look for a closed form.
MOST_SYMBOLIC_TERMS = 16

# The most terms that mpmath is asked for, at all points together.
MOST_NUMERIC_TERMS = 50_000


def is_short_fraction(x: float) -> bool:
    return max(map(abs, x.as_integer_ratio())) < SHORT_FRACTION


def _stand_ins(sympy: Any) -> dict[Any, Callable[..., Any]]:
    """Equal forms of the functions for which SymPy's numbers fail."""

    def spherical(function: Any, parity: int, at_zero: Callable[[Any], Any]) -> Callable[..., Any]:
        """Its numbers have the wrong sign below 0, and there are none at 0: DLMF 10.47.14."""
        return lambda n, u: sympy.Piecewise(
            (at_zero(n), sympy.Eq(u, 0)),
            (function(n, u), sympy.re(u) >= 0),
            ((-1) ** (n + parity) * function(n, -u), True),
        )

    return {
        sympy.erfcinv: lambda u: sympy.erfinv(1 - u),
        # Below 0 mpmath may never end: DLMF 8.5.1.
        sympy.lowergamma: lambda a, u: u**a / a * sympy.hyper([a], [a + 1], -u),
        sympy.jn: spherical(sympy.jn, 0, lambda n: sympy.KroneckerDelta(n, 0)),
        sympy.yn: spherical(sympy.yn, 1, lambda _: sympy.zoo),
    }


class _TooLong(Exception):
    pass


class Values:
    def __init__(self, expression: Any, symbol: Any) -> None:
        """`symbol` is None if the expression is a constant."""
        sympy = self._sympy = sys.modules["sympy"]
        self._symbol, self._terms_left = sympy.Dummy() if symbol is None else symbol, MOST_NUMERIC_TERMS
        expression = expression.replace(lambda part: part.is_Derivative, lambda part: part.doit(deep=False))
        # Conjugate terms would leave the rounding of a double in the imaginary part.
        expression = expression.xreplace(
            {
                part: sympy.Float(part, DIGITS)
                for part in expression.atoms(sympy.Float)
                if part._prec <= sys.float_info.mant_dig
            }
        )
        for function, rewritten in _stand_ins(sympy).items():
            expression = expression.replace(function, rewritten)
        long = [part for part in expression.atoms(sympy.Sum, sympy.Product) if self._is_long(part)]
        stand_ins = {part: sympy.Dummy() for part in long}
        self._expression = expression.xreplace(stand_ins).doit()
        used = self._expression.free_symbols
        self._ranges = {dummy: self._numeric(part) for part, dummy in stand_ins.items() if dummy in used}

    def _is_long(self, part: Any) -> bool:
        if not part.free_symbols <= {self._symbol}:
            return False
        counts = (abs(last - first) for _, first, last in part.limits)
        return any(count.is_Number and count > MOST_SYMBOLIC_TERMS for count in counts)

    def _numeric(self, part: Any) -> Callable[[float], Any]:
        """A range from high to low follows Karr's convention, as in SymPy."""
        sympy, mpmath = self._sympy, sys.modules["mpmath"]
        *inner, (index, first, last) = part.limits
        term = part.func(part.function, *inner) if inner else part.function
        term_at = sympy.lambdify((self._symbol, index), term.doit(), "mpmath", dummify=True)
        indices = range(int(first), int(last) + 1) if first <= last else range(int(last) + 1, int(first))

        def value(x: float) -> Any:
            self._terms_left -= len(indices)
            if self._terms_left < 0:
                raise _TooLong
            with mpmath.workdps(DIGITS):
                terms = [term_at(mpmath.mpf(x), mpmath.mpf(place)) for place in indices]
                if isinstance(part, sympy.Sum):
                    return sympy.sympify(mpmath.fsum(terms) * (1 if first <= last else -1))
                return sympy.sympify(mpmath.fprod(terms) ** (1 if first <= last else -1))

        return value

    def at(self, x: float) -> complex | None:
        """None if a long range cannot be added up."""
        sympy = self._sympy
        point = sympy.Rational(*x.as_integer_ratio()) if is_short_fraction(x) else sympy.Float(x, DIGITS)
        try:
            sums = {dummy: value(x) for dummy, value in self._ranges.items()}
            return complex(self._expression.subs(self._symbol, point).subs(sums).doit().evalf(DIGITS))
        except (_TooLong, NameError):
            return None
        except (TypeError, ValueError, ArithmeticError):
            # SymPy does not compare, or take the greater of, numbers that are not real.
            return complex(math.nan, math.nan)
