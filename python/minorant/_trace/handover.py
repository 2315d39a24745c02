"""Calls from a world to real code, which is given no symbol and must leave the world's copies true."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .mirrors import Container
from .proxy import HoldsSymbol, Proxy, is_followed
from .registry import MODELS, STATELESS, WRAPPERS, Origin
from .symbol import Symbol, is_number
from .values import CONTAINERS, PLAIN, empty_like, fill, is_harmless, is_record, name_of

if TYPE_CHECKING:
    from .world import World

# The functions of these only compute.
_NUMERICAL_PACKAGES = ("math", "cmath", "numpy", "scipy")


def _is_self_contained(function: object, arguments: list[Any]) -> bool:
    """Whether a call can reach no object but the arrays and containers that it is given."""
    owner = getattr(function, "__self__", None)
    is_free = owner is None or isinstance(owner, ModuleType | type)
    is_code = callable(function) and not is_followed(function) and not is_followed(type(function))
    return is_free and is_code and all(_is_data(argument) for argument in arguments)


def _is_data(value: Any) -> bool:
    kind = type(value)
    is_type = isinstance(value, type) or kind.__module__ == "numpy.dtypes"
    is_numbers = kind in WRAPPERS and value.dtype.kind in "biufc"
    return kind in PLAIN or is_numbers or kind in (list, tuple, slice) or is_type or is_number(value)


def _only_computes(function: object) -> bool:
    package = str(getattr(function, "__module__", None)).partition(".")[0]
    return id(function) in MODELS or package in _NUMERICAL_PACKAGES


class Callback:
    """A function that was made in a world, as a library sees it. `quad` is given its integrand so."""

    def __init__(self, handover: Handover, function: Callable[..., Any]) -> None:
        self._handover, self.function, self._thread = handover, function, threading.get_ident()

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        world, given, answer = self._handover.world, self._handover, Handover(self._handover.world)
        given.link()
        try:
            if threading.get_ident() != self._thread or world.mirrors.is_any_real_changed():
                raise HoldsSymbol
            named = {name: world.lift(value) for name, value in keywords.items()}
            result = answer.lower(self.function(*map(world.lift, arguments), **named))
            if any(container.is_copy_changed() for container in given.containers.values()):
                raise HoldsSymbol
        except HoldsSymbol:
            world.run.refuse("it hands a function of x, or one with a state, to code that is not modelled")
        answer.link()
        return result


class Handover:
    """The real counterparts of the values in one call."""

    def __init__(self, world: World) -> None:
        self.world = world
        # By the id of the world's container. One that is met twice has one counterpart.
        self.containers: dict[int, Container] = {}

    def lower(self, value: Any) -> Any:
        """It raises `HoldsSymbol` if there is no counterpart."""
        kind, lower = type(value), self.lower
        if kind in PLAIN:
            return value
        if isinstance(value, Proxy):
            return value._lowered()
        if kind is tuple or kind is frozenset:
            return value if PLAIN.issuperset(map(type, value)) else kind(map(lower, value))
        if kind in CONTAINERS:
            if id(value) not in self.containers:
                real = empty_like(value, lower)
                # It may hold itself, so it is known before it is filled.
                self.containers[id(value)] = Container(real, value)
                fill(real, value, lower)
                self.containers[id(value)] = Container(real, value)
            return self.containers[id(value)].real
        if kind is slice:
            return slice(*lower((value.start, value.stop, value.step)))
        if kind is MethodType:
            return MethodType(lower(value.__func__), lower(value.__self__))
        if kind is FunctionType or kind is partial:
            return Callback(self, value)
        if is_record(kind):
            return kind._make(map(lower, value))
        if not isinstance(value, Symbol) and is_harmless(value):
            return value
        raise HoldsSymbol

    def link(self) -> None:
        """For a function that may keep the real containers, or give them back."""
        for container in self.containers.values():
            self.world.remember(container.real, container.copy)
            self.world.mirrors[id(container.real)] = container

    def _take_back_changes(self) -> None:
        changed = [container for container in self.containers.values() if container.is_real_changed()]
        if changed:
            self.link()
        for container in changed:
            container.copy.clear()
            fill(container.copy, container.real, self.world.lift)
            self.containers[id(container.copy)] = Container(container.real, container.copy)
            self.world.mirrors[id(container.real)] = self.containers[id(container.copy)]

    def prepared(
        self, real: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Callable[[], Any] | None:
        """The call, or None if something in it depends on x."""
        try:
            named = {name: self.lower(value) for name, value in keywords.items()}
            return partial(self._call, real, [*map(self.lower, arguments)], named)
        except HoldsSymbol:
            return None

    def _call(self, real: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        world, run = self.world, self.world.run
        is_self_contained = _is_self_contained(real, [*arguments, *keywords.values()])
        world.may_hide_state |= not (is_self_contained and (id(real) in MODELS or id(real) in STATELESS))
        if not (is_self_contained and _only_computes(real)) and not run.is_surely_taken():
            # It may write to something real, which the callable itself would never do.
            run.refuse(f"it calls `{name_of(real)}` on a path that perhaps no x takes")
        try:
            result = real(*arguments, **keywords)
        except ValueError as error:
            # An array from outside is lifted as a view that cannot be written.
            if "read-only" in str(error):
                run.refuse("it writes into an array that lives on after the call")
            raise
        finally:
            self._take_back_changes()
            if not is_self_contained and world.mirrors.is_any_real_changed():
                run.refuse(f"`{name_of(real)}` is not followed, and changes data that the function reads")
        if not (is_self_contained and (type(result) in WRAPPERS or is_number(result))):
            self.link()
        return world.lift(result, Origin.NEW if is_self_contained else Origin.OUTSIDE)
