"""Keeps track of a world's copies of mutable things, and of whether they still match the real ones.

Code outside the world reads and writes the real ones. So it must not reach one whose copy has changed, and
must not change one that has a copy.
"""

import gc
import operator
import sys
import weakref
from types import CellType, FunctionType
from typing import Any, Protocol

from .code import traits
from .proxy import Foreign, Proxy, is_followed, is_library

# A search for what an object leads to is brief while no copy has changed. All the longer ones share a budget,
# and beyond that an object is taken to lead to everything.
BRIEF_SEARCH, ALL_LONG_SEARCHES = 1000, 1_000_000

# Up to this many copies, with this many items in all, are quicker to compare than any search is.
FEW_COPIES, FEW_ITEMS = 16, 256

_ABSENT = object()


class Mirror(Protocol):
    def is_copy_changed(self) -> bool: ...

    def is_real_changed(self) -> bool: ...

    def size(self) -> int: ...


def _contents(holder: Any) -> list[object]:
    if type(holder) is CellType:
        try:
            return [holder.cell_contents]
        except ValueError:
            return []
    return [*holder, *holder.values()] if isinstance(holder, dict) else list(holder)


def _differ(first: list[object], second: list[object]) -> bool:
    return len(first) != len(second) or not all(map(operator.is_, first, second))


class Container:
    """A list or the like, or the cell of a closure."""

    def __init__(self, real: Any, copy: Any) -> None:
        self.real, self.copy = real, copy
        self._in_real, self._in_copy = _contents(real), _contents(copy)

    def is_copy_changed(self) -> bool:
        return _differ(self._in_copy, _contents(self.copy))

    def is_real_changed(self) -> bool:
        return _differ(self._in_real, _contents(self.real))

    def size(self) -> int:
        return len(self._in_copy)


class Names:
    """A module's globals. The copy has only those that followed code uses."""

    def __init__(self, real: dict[str, Any], copy: dict[str, Any]) -> None:
        self.real, self.copy = real, copy
        self._in_real: dict[str, object] = {}
        self._in_copy = dict(copy)

    def add(self, name: str, lifted: object) -> None:
        self._in_real[name] = self.real.get(name, _ABSENT)
        self._in_copy[name] = self.copy[name] = lifted

    def is_set(self, name: str) -> bool:
        """Whether followed code has given it a value."""
        return self.copy.get(name, _ABSENT) is not self._in_copy.get(name, _ABSENT)

    def is_copy_changed(self) -> bool:
        # `warnings` keeps a record under a special name.
        return any(self.is_set(name) for name in self.copy if not name.startswith("__"))

    def is_real_changed(self) -> bool:
        return any(self.real.get(name, _ABSENT) is not value for name, value in self._in_real.items())

    def size(self) -> int:
        return len(self.copy)


class Instance:
    """Its proxy reads the real one afresh each time, and keeps only what is stored in it."""

    def __init__(self, proxy: Foreign) -> None:
        self._proxy = proxy

    def is_copy_changed(self) -> bool:
        return bool(self._proxy._stored)

    def is_real_changed(self) -> bool:
        return False

    def size(self) -> int:
        return 1


def _is_followed_through(value: object) -> bool:
    """A library's classes and modules hold nothing of the user's, and a world's own objects are not real."""
    if isinstance(value, type):
        return is_followed(value)
    if type(value) is dict and type(name := value.get("__name__")) is str:
        return not is_library(name) or getattr(sys.modules.get(name), "__dict__", None) is not value
    return not isinstance(value, Proxy) and not str(type(value).__module__).startswith(str(__package__))


def _hides_references(value: object) -> bool:
    if type(value) is FunctionType:
        return is_followed(value) and not all(map(is_library, traits(value.__code__).imports))
    return type(value) in weakref.ProxyTypes


def _reached_from(start: object, most: int) -> set[int] | None:
    """The ids of all that it refers to, directly or not. None if those are too many, or some are hidden."""
    seen, pending = {id(start)}, [start]
    while pending:
        if len(seen) > most or any(map(_hides_references, pending)):
            return None
        found = gc.get_referents(*filter(_is_followed_through, pending))
        found += [value() for value in pending if type(value) is weakref.ref]
        pending = list({id(value): value for value in found if id(value) not in seen}.values())
        seen.update(map(id, pending))
    return seen


class Mirrors(dict[int, Mirror]):
    """By the id of the real object."""

    _budget = ALL_LONG_SEARCHES

    def is_any_copy_changed(self) -> bool:
        return any(mirror.is_copy_changed() for mirror in self.values())

    def is_any_real_changed(self) -> bool:
        return any(mirror.is_real_changed() for mirror in self.values())

    def is_stale(self, real: object) -> bool:
        """Whether code that is handed this object could read a value that the world has replaced."""
        are_few = len(self) <= FEW_COPIES and sum([mirror.size() for mirror in self.values()]) <= FEW_ITEMS
        if are_few and not self.is_any_copy_changed():
            return False
        reached = _reached_from(real, BRIEF_SEARCH)
        if reached is None:
            if not self.is_any_copy_changed():
                return False
            reached = _reached_from(real, self._budget)
            self._budget -= self._budget if reached is None else len(reached)
        return reached is None or any(self[key].is_copy_changed() for key in reached if key in self)
