"""The sorts of value that cross the border of a world."""

from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import EllipsisType, FunctionType, MethodType, ModuleType, NoneType
from types import NotImplementedType as NotImplementedKind
from typing import Any

from . import kinds
from .registry import MODELS, STATELESS, Use

PLAIN = frozenset(
    {
        float,
        int,
        bool,
        complex,
        str,
        bytes,
        range,
        Fraction,
        Decimal,
        NoneType,
        EllipsisType,
        NotImplementedKind,
    }
)


CONTAINERS = frozenset({list, dict, set, defaultdict, OrderedDict, deque})

# What `namedtuple` puts in a class beside the fields. `NamedTuple` adds data alone.
_RECORD_METHODS = frozenset(
    {"__new__", "__repr__", "__getnewargs__", "__replace__", "_make", "_replace", "_asdict"}
)


def is_record(kind: type) -> bool:
    """Whether it is a named tuple with no code of its own."""
    if kind.__bases__ != (tuple,) or not hasattr(kind, "_fields"):
        return False
    is_code = (FunctionType, property, classmethod, staticmethod)
    return all(name in _RECORD_METHODS for name, member in vars(kind).items() if isinstance(member, is_code))


def is_harmless(value: object) -> bool:
    """Whether it is the same inside a world and outside."""
    if isinstance(value, type) and (issubclass(value, BaseException) or is_record(value)):
        return True
    model = MODELS.get(id(value))
    if model is not None:
        return model.use is Use.NEVER
    return kinds.is_numpy_number(type(value)) or isinstance(value, BaseException)


def is_stateless(value: Any) -> bool:
    """Whether it is known to keep nothing from one use for the next, apart from the objects that it holds."""
    if type(value) is MethodType:
        return id(value.__func__) in MODELS and is_stateless(value.__self__)
    return id(value) in STATELESS or id(type(value)) in STATELESS


def empty_like(container: Any, convert: Callable[[Any], Any]) -> Any:
    if type(container) is defaultdict:
        return defaultdict(convert(container.default_factory))
    return deque(maxlen=container.maxlen) if type(container) is deque else type(container)()


def fill(empty: Any, source: Any, convert: Callable[[Any], Any]) -> None:
    if isinstance(empty, dict):
        empty.update((convert(key), convert(item)) for key, item in source.items())
    else:
        items = source if PLAIN.issuperset(map(type, source)) else map(convert, source)
        (empty.update if isinstance(empty, set) else empty.extend)(items)


def name_of(function: object) -> str:
    owner = getattr(function, "__self__", None)
    if owner is not None and not isinstance(owner, ModuleType):
        return f"{type(owner).__name__}.{getattr(function, '__name__', '')}"
    return str(getattr(function, "__name__", type(function).__name__))
