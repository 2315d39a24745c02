"""The list of what is modelled. A library's part of it is loaded once the user has imported that library."""

import sys
from collections.abc import Callable
from enum import Enum, auto
from importlib import import_module
from typing import Any, NamedTuple


class Use(Enum):
    # It is called if an argument depends on x. Otherwise the real function is.
    WITH_SYMBOLS = auto()
    ALWAYS = auto()
    # The real function does nothing with its arguments but what Python code could, so it may be handed
    # symbols.
    NEVER = auto()


class Origin(Enum):
    """Of a value that enters a world."""

    # The caller may see it after the trace, so it must not be written into.
    OUTSIDE = auto()
    # A library has just made it.
    NEW = auto()


class Model(NamedTuple):
    # It is kept so that its id stays its own.
    real: object
    use: Use
    # It takes the world, and then the real function's arguments.
    function: Callable[..., Any]


# By the id of the real function, or of the code of the wrappers that a decorator makes.
MODELS: dict[int, Model] = {}

# By exact type: what stands for such a value in a world, or None if nothing special does.
WRAPPERS: dict[type, Callable[[Any, Any, Origin], Any]] = {}

# The ids of some more functions of libraries, and of the exact types of some objects, that keep no state. The
# value keeps the id its own.
STATELESS: dict[int, object] = {}

_unloaded = {
    "builtins": "python",
    "math": "complex_math",
    "numpy": "numpy",
    "scipy.interpolate": "interpolate",
    "scipy.signal": "signal",
    "scipy.special": "special",
    "scipy.stats": "distributions",
}


def register(real: object, function: Callable[..., Any], use: Use = Use.WITH_SYMBOLS) -> None:
    MODELS[id(real)] = Model(real, use, function)


def register_in(
    library: object, names: str, function: Callable[..., Any], use: Use = Use.WITH_SYMBOLS
) -> None:
    """For those of the names that this version of the library has."""
    for name in names.split():
        if (real := getattr(library, name, None)) is not None:
            register(real, function, use)


def register_stateless(*reals: object) -> None:
    STATELESS.update((id(real), real) for real in reals)


def load() -> None:
    if sys.modules.keys().isdisjoint(_unloaded):
        return
    for library, models in list(_unloaded.items()):
        if library in sys.modules:
            import_module(f"{__package__}.models.{models}")
            _unloaded.pop(library, None)
