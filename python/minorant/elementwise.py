"""Arrays of problems, each with a proof of its own. This module needs NumPy.

>>> first_root(lambda x, c: x * x - c, (0, 3), args=([4.0, -1.0, 1.0],)).x
array([ 2., nan,  1.])
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypedDict, Unpack

try:
    from numpy.typing import ArrayLike, NDArray
except ImportError as error:
    raise ImportError("minorant.elementwise needs NumPy: pip install numpy") from error

from ._elements.answers import Result
from ._elements.call import Call
from ._elements.settings import Settings
from ._options import Number, Objective
from ._trace.paths import Purpose

__all__ = ["Options", "Result", "first_root", "maximize", "minimize"]

Bounds = Sequence[ArrayLike | Number | None] | NDArray[Any]


class Options(TypedDict, total=False):
    """The keywords of `first_root`, `minimize` and `maximize`.

    args: further arguments of a callable. It is given one element of each array, and anything else as it is.
    params: the same for the names in a string or a SymPy expression.
    data: columns that a string sums over, which all elements share.
    constraints, eps, strict, max_trials: as for one problem, and for each element.
    timeout: the seconds for the whole call. An element that is not done by then has the status "budget".
    progress: True to show the count on standard error, or a function that is called with (done, total).
    """

    args: tuple[Any, ...]
    params: Mapping[str, ArrayLike | Number]
    data: Mapping[str, Iterable[Number]]
    constraints: Objective | Iterable[Objective]
    eps: Number | None
    strict: bool
    max_trials: int | None
    timeout: float | None
    progress: bool | Callable[[int, int], object]


def first_root(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """For each element, the leftmost root of `function` between the two `bounds`, which may be infinite.

    The bounds, `args` and `params` broadcast as NumPy's arrays do. Where there is proven to be no root, `x`
    is NaN and `success` is false. An element that fails does not stop the others.
    """
    return Call(function, bounds, Purpose.ROOTS, Settings(function, options)).result()


def minimize(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """As `first_root`, for the global minimum.

    >>> minimize("(x - c)^2", (0, 2), params={"c": [1, 3]}).x
    array([1., 2.])
    """
    return Call(function, bounds, Purpose.MINIMUM, Settings(function, options)).result()


def maximize(function: Objective, bounds: Bounds, **options: Unpack[Options]) -> Result:
    """As `first_root`, for the global maximum."""
    return Call(function, bounds, Purpose.MAXIMUM, Settings(function, options)).result()
