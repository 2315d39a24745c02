"""Each name of a Python module that minorant reads has the values that the module gives it."""

import math
import warnings

import numpy as np
import pytest
import scipy.special
import scipy.stats
import sympy

import minorant

MODULES = {
    "math": math,
    "np": np,
    "scipy.special": scipy.special,
    "scipy.stats": scipy.stats,
    "scipy.stats.norm": scipy.stats.norm,
    "sympy": sympy,
}
ARGUMENTS = ["x", "x, 2", "2, x", "x, 0.5, 2"]
POINTS = [-2.25, -0.75, 0.25, 1.75]


def theirs(function, arguments, x):
    """The real value, NaN if there is another number, or None if the call is an error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value = function(*eval(f"({arguments},)", {"x": x}))
            # Below 0, SymPy's numbers for these two have another sign than its own closed forms.
            value = complex(sympy.expand_func(value) if isinstance(value, sympy.jn | sympy.yn) else value)
    except (TypeError, ValueError, ArithmeticError):
        return None
    return value.real if value.imag == 0 else math.nan


def ours(text, x):
    """The value, NaN where there is none, or None if the text is refused."""
    try:
        return minorant.minimize(text, (x, x)).fun
    except ValueError:
        return None


@pytest.mark.parametrize("prefix", MODULES)
def test_a_name_is_read_as_its_module_means_it(prefix):
    compared = 0
    # SymPy's `diff` must be given a symbol, so a number shows nothing of it.
    for name in sorted(set(dir(MODULES[prefix])) - {"diff"}):
        for arguments in ARGUMENTS:
            text = f"{prefix}.{name}({arguments})"
            if ours(text, POINTS[-1]) is None or not callable(function := getattr(MODULES[prefix], name)):
                continue
            for x in POINTS:
                expected, found = theirs(function, arguments, x), ours(text, x)
                if expected is not None and found is not None:
                    assert found == pytest.approx(expected, rel=1e-12, nan_ok=True), f"{text} at {x}"
                    compared += 1
    # Every function of scipy.stats is a distribution or a statistic, and none of them is read.
    assert (compared == 0) == (prefix == "scipy.stats")
