"""The global minimum of a function of one variable on an interval, with a proof.

>>> best = minimize("sin(x) + sin(10*x/3)", (2.7, 7.5))
>>> best.status, round(best.x, 6)
('proven', 5.145735)
"""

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
