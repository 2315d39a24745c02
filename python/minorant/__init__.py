"""The global minimum of a function of one variable on an interval, with a proof.

>>> best = minimize("sin(x) + sin(10*x/3)", (2.7, 7.5))
>>> best.status, round(best.x, 6)
('proven', 5.145735)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._claims import prove
from ._options import Options
from ._results import Decision, Equality, Result, Root, Roots
from ._sampling import Stepper
from ._scipy import scipy_method
from ._solve import maximize, minimize, roots

__all__ = [
    "Decision",
    "Equality",
    "Options",
    "Result",
    "Root",
    "Roots",
    "Stepper",
    "maximize",
    "minimize",
    "prove",
    "roots",
    "scipy_method",
]

if _TYPE_CHECKING:
    from . import elementwise as elementwise
else:

    def __getattr__(name: str) -> object:
        """`elementwise` needs NumPy, so it is imported when it is first used."""
        if name == "elementwise":
            return _import_module(".elementwise", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
