"""The Python types that a value may have when the callable runs on floats.

They decide what `isinstance` says, whether `1/0` raises or gives infinity, and whether `+` means "or". The
type of a result is found by trying the real function on examples, so NumPy's rules of promotion are not
restated here.
"""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import lru_cache
from itertools import product
from typing import Any

# There is more than one type where a value is one of two, as that of `max(0, x)` is.
Kind = frozenset[type]

FLOAT, INT, BOOL, COMPLEX = (frozenset[type]({number}) for number in (float, int, bool, complex))
PYTHON = FLOAT | INT | BOOL

# Smaller integers wrap around, and `float16` keeps only three digits.
_MODELLED_NAMES = frozenset(
    {"float", "int", "bool", "complex", "bool_", "float64", "float32", "int64", "complex128"}
)

_CACHED_KINDS = 4096


def _is_numpy_number(number: type) -> bool:
    numpy = sys.modules.get("numpy")
    is_own = numpy is not None and number.__module__ == "numpy" and number is not numpy.timedelta64
    if not is_own or numpy is None:
        return False
    return issubclass(number, numpy.bool_ | numpy.integer | numpy.floating | numpy.complex128)


is_numpy_number: Callable[[type], bool] = lru_cache(maxsize=_CACHED_KINDS)(_is_numpy_number)


@lru_cache(maxsize=_CACHED_KINDS)
def has_family(kind: Kind, *families: str) -> bool:
    """Whether some type has a name that starts so, as `int` and `int64` do."""
    return any(number.__name__.startswith(families) for number in kind)


@lru_cache(maxsize=_CACHED_KINDS)
def is_truth(kind: Kind) -> bool:
    return all(number.__name__.startswith("bool") for number in kind)


@lru_cache(maxsize=_CACHED_KINDS)
def is_complex(kind: Kind) -> bool:
    """Whether some type is."""
    return has_family(kind, "complex")


def examples(kind: Kind) -> list[Any]:
    return [number(1) for number in kind]


def _type_of_result(function: Callable[..., Any], operands: tuple[Any, ...]) -> type:
    try:
        return type(function(*operands))
    except (ValueError, ZeroDivisionError):
        # The example lies outside the domain of a function of `math`.
        return float


def _needs_real_operands(function: Callable[..., Any]) -> bool:
    """These take NumPy's complex numbers, but drop their imaginary parts with a warning."""
    is_cast = isinstance(function, type) and not issubclass(function, complex)
    return is_cast or getattr(function, "__module__", None) == "math"


@lru_cache(maxsize=_CACHED_KINDS)
def of_result(function: Callable[..., Any], *kinds: Kind) -> Kind | None:
    """None if the function refuses such operands, or gives a type that is not modelled."""
    if _needs_real_operands(function) and any(map(is_complex, kinds)):
        return None
    numpy = sys.modules.get("numpy")
    with numpy.errstate(all="ignore") if numpy else nullcontext():
        try:
            kind = frozenset(
                _type_of_result(function, operands) for operands in product(*map(examples, kinds))
            )
        except TypeError:
            return None
    return kind if all(number.__name__ in _MODELLED_NAMES for number in kind) else None


@lru_cache(maxsize=_CACHED_KINDS)
def floats_only(function: Callable[..., Any], first: Kind, second: Kind) -> Kind | None:
    """The kind of an operator's result, if that is a float, and the same one in either order."""
    kind = of_result(function, first, second)
    is_float = kind is not None and all(number.__name__.startswith("float") for number in kind)
    return kind if is_float and kind == of_result(function, second, first) else None
