"""A private copy of all that a callable can reach, in which its code runs on a symbol.

A value is *lifted* as it enters: a number stays, a container is copied, and anything else gets a proxy. A
function of the user's is rebuilt on lifted globals and a lifted closure. Any other is called with *lowered*
arguments, or, if one of those depends on x, replaced by its model. So no symbol reaches code that is neither
followed nor modelled, and nothing that other threads can see is changed.
"""

import builtins
import math
import operator
import sys
from contextlib import suppress
from dataclasses import is_dataclass
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from .._graph import Graph
from . import registry
from .arguments import Step, Steps, are_known, is_step
from .code import traits
from .handover import Callback, Handover
from .mirrors import Container, Instance, Mirrors, Names
from .proxy import Foreign, Proxy, in_class, is_followed
from .registry import MODELS, WRAPPERS, Origin, Use
from .run import FOLLOWED, Ended, Run, Trace
from .symbol import Symbol
from .values import CONTAINERS, PLAIN, empty_like, fill, is_harmless, is_record, is_stateless, name_of

_OWN = (Symbol, Proxy)

_OWN_GLOBALS = "it reaches its own globals as a dictionary"

# What NumPy may be told to do outside a domain, without raising an exception.
_QUIET_MODES = frozenset({"ignore", "warn", "print", "log"})

_CALL_OF_A_CLASS = vars(type)["__call__"]


def _is_plain_math(real: Any, arguments: tuple[Any, ...]) -> bool:
    """Such a call has nothing to hand over but numbers, and gives one back."""
    return getattr(real, "__self__", None) is math and PLAIN.issuperset(map(type, arguments))


class World:
    def __init__(self, graph: Graph, ends: tuple[float, float], steps: Steps | None = None) -> None:
        registry.load()
        self._steps = steps
        self.trace = Trace(graph, ends, self._scalar_attribute)
        numpy = sys.modules.get("numpy")
        self.trace.catches = numpy is not None and not _QUIET_MODES.issuperset(numpy.geterr().values())
        self.run = Run(self.trace, [])
        # Whether all that was reached is free of state, so that a second trace could not differ.
        self.is_pure = True
        # Whether some of that state is not watched. An array cannot be written, and a container has a mirror.
        self.may_hide_state = False
        self.forget()

    def forget(self) -> None:
        """Drops all copies, with whatever has been written into them."""
        self.mirrors = Mirrors()
        # By the id of the real value, which is kept beside what stands for it.
        self._lifted: dict[int, tuple[object, Any]] = {}
        self._rebuilt: dict[FunctionType, FunctionType] = {}
        # By the id of each copy of a function's globals, the real ones.
        self.real_globals: dict[int, dict[str, Any]] = {}
        # For the wrappers of libraries to keep their own records in.
        self.records: dict[object, Any] = {}

    def _scalar_attribute(self, symbol: Symbol, name: str) -> Any:
        """As that of an array without dimensions, except that such an array comes back as a scalar."""

        def unwrapped(value: Any) -> Any:
            is_array = isinstance(value, Proxy) and not isinstance(value, Foreign)
            return value[()] if is_array and value.shape == () else value

        member = getattr(self.call(sys.modules["numpy"].asarray, symbol), name)
        if type(member) is partial:
            return lambda *arguments, **keywords: unwrapped(member(*arguments, **keywords))
        return unwrapped(member)

    def lift(self, value: Any, origin: Origin = Origin.OUTSIDE) -> Any:
        kind = type(value)
        if kind in PLAIN or issubclass(kind, _OWN):
            return value
        if known := self._lifted.get(id(value)):
            return known[1]
        model = MODELS.get(id(value))
        if model is not None and model.use is not Use.NEVER:
            return self.remember(value, Foreign(self, value))
        if kind is ModuleType:
            registry.load()
            return self.remember(value, Foreign(self, value))
        if model is not None or is_harmless(value):
            return value
        if kind is tuple or kind is frozenset or is_record(kind):
            if PLAIN.issuperset(map(type, value)):
                return value
            items = [self.lift(item, origin) for item in value]
            if all(map(operator.is_, items, value)):
                return value
            copy = kind(items) if kind in (tuple, frozenset) else kind._make(items)
            # `is` must find it to be the same each time.
            return self.remember(value, copy) if origin is Origin.OUTSIDE else copy
        if kind is slice:
            return slice(*map(self.lift, (value.start, value.stop, value.step)))
        if kind is FunctionType and is_followed(value):
            return self.remember(value, Foreign(self, value))
        self.is_pure = False
        if kind in WRAPPERS and (wrapped := WRAPPERS[kind](self, value, origin)) is not None:
            return wrapped
        if kind not in CONTAINERS:
            self.may_hide_state |= not is_stateless(value)
            return self.remember(value, Foreign(self, value))
        # The order of a set depends on its past, which no mirror shows.
        self.may_hide_state |= kind is set
        if id(value) in self.mirrors:
            self.run.refuse(_OWN_GLOBALS)
        # It may hold itself, so it is known before it is filled.
        copy = self.remember(value, empty_like(value, self.lift))
        fill(copy, value, partial(self.lift, origin=origin))
        if kind is set and not all(map(operator.is_, copy, map(self.lift, value))):
            # So this one cannot be copied.
            return self.remember(value, Foreign(self, value))
        self.mirrors[id(value)] = Container(value, copy)
        return copy

    def lift_argument(self, value: Any) -> Any:
        return self.lift(self._steps.seen(self.run, value) if self._steps and type(value) is Step else value)

    def remember(self, real: object, lifted: Any) -> Any:
        self._lifted[id(real)] = (real, lifted)
        return lifted

    def lower(self, value: Any) -> Any:
        """The real counterpart of a value that a model only reads, or else `HoldsSymbol`."""
        return Handover(self).lower(value)

    def call(self, real: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """What a real function gives for lifted arguments."""
        return self.invoke(real, arguments, keywords)

    def invoke(self, real: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if self._steps and not keywords and are_known(arguments) and is_step(self.run, real):
            return self._steps.call(self.run, real, arguments)
        model = MODELS.get(id(real))
        if model is None:
            return self._invoke_unlisted(real, arguments, keywords)
        needs_model = Symbol in map(type, arguments) or model.use is Use.ALWAYS
        if not needs_model and not keywords and _is_plain_math(real, arguments):
            return real(*arguments)
        if not needs_model and (call := Handover(self).prepared(real, arguments, keywords)):
            return call()
        try:
            return model.function(self, *arguments, **keywords)
        except Exception as error:
            if error is self.run.domain_error or model.use is Use.ALWAYS:
                raise
        self.run.refuse(f"`{name_of(real)}` is not modelled for these arguments")

    def _invoke_unlisted(self, real: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        kind = type(real)
        if kind is FunctionType and is_followed(real):
            return self._rebuild(real)(*arguments, **keywords)
        if kind is MethodType and (id(real.__func__) in MODELS or is_followed(real.__func__)):
            return self.invoke(real.__func__, (self.lift(real.__self__), *arguments), keywords)
        if kind is Callback:
            return real.function(*arguments, **keywords)
        if kind is partial:
            given = (*self.lift(real.args), *arguments)
            return self.invoke(real.func, given, self.lift(real.keywords) | keywords)
        own_call = in_class(kind.__mro__, "__call__")
        is_plain_class = own_call is _CALL_OF_A_CLASS and in_class(real.__mro__, "__new__") is object.__new__
        if is_plain_class and is_followed(real):
            return self._construct(real, arguments, keywords)
        if kind is FunctionType and id(real.__code__) in MODELS:
            return MODELS[id(real.__code__)].function(self, real, *arguments, **keywords)
        if id(own_call) in MODELS or is_followed(own_call):
            return self.invoke(own_call, (self.lift(real), *arguments), keywords)
        if id(kind) in MODELS and MODELS[id(kind)].use is Use.NEVER:
            self.run.refuse(f"it calls a {kind.__name__} that was made outside")
        # A ufunc's `reduce` is a method that is written in C.
        member = getattr(type(owner := getattr(real, "__self__", None)), getattr(real, "__name__", ""), None)
        if id(member) in MODELS:
            return self.invoke(member, (self.lift(owner), *arguments), keywords)
        return self.call_real(real, *arguments, **keywords)

    def call_real(self, real: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Calls it whether or not there is a model, and so needs arguments that do not depend on x."""
        call = Handover(self).prepared(real, arguments, keywords)
        if call is None or self.mirrors.is_stale(real):
            self.run.refuse(f"`{name_of(real)}` is not modelled")
        return call()

    def _construct(self, kind: type, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        initialise = in_class(kind.__mro__, "__init__")
        has_own_setter = in_class(kind.__mro__, "__setattr__") is not object.__setattr__
        if not is_followed(initialise) or (has_own_setter and not is_dataclass(kind)):
            return self.call_real(kind, *arguments, **keywords)
        instance = self.lift(object.__new__(kind))
        self.invoke(initialise, (instance, *arguments), keywords)
        return instance

    def globals_for(self, code: CodeType, real: dict[str, Any]) -> dict[str, Any]:
        """The copy of some globals, with all the names that `code` takes from them or from the builtins."""
        found = traits(code)
        if found.obstacle:
            self.trace.obstacle = self.trace.obstacle or found.obstacle
            raise Ended
        self.trace.catches |= found.catches
        self.trace.tests_identity |= found.tests_identity
        if found.writes:
            self.is_pure, self.may_hide_state = False, True
        names = self.mirrors.get(id(real))
        if not isinstance(names, Names):
            if names is not None:
                self.run.refuse(_OWN_GLOBALS)
            copy = {FOLLOWED: True, "__builtins__": {"__import__": partial(self._imported, real)}}
            names = self.mirrors[id(real)] = Names(real, copy)
            self.real_globals[id(copy)] = real
        for name in found.global_names.difference(names.copy):
            if name in real:
                names.add(name, self.lift(real[name]))
            elif name in vars(builtins):
                names.add(name, self.lift(vars(builtins)[name]))
        return names.copy

    def in_module(self, module: ModuleType, name: str) -> Any:
        """An attribute of a module, which its functions may have set in their copy of its globals."""
        names = self.mirrors.get(id(vars(module)))
        if type(names) is Names and name in names.copy and names.is_set(name):
            return names.copy[name]
        return self.lift(getattr(module, name))

    def store(self, proxy: Foreign, name: str, value: Any) -> None:
        if id(getattr(proxy._real, "__dict__", None)) in self.mirrors:
            self.run.refuse("it reaches an object's attributes as a dictionary too")
        proxy._stored[name] = value
        self.mirrors[id(proxy._real)] = Instance(proxy)

    def _imported(self, real_globals: dict[str, Any], name: str, _: Any, *others: Any) -> Any:
        return self.lift(__import__(name, real_globals, *others))

    def _rebuild(self, real: FunctionType) -> FunctionType:
        rebuilt = self._rebuilt.get(real)
        if rebuilt is None:
            names = self.globals_for(real.__code__, real.__globals__)
            closure = real.__closure__ and tuple(map(self._cell, real.__closure__))
            rebuilt = FunctionType(real.__code__, names, real.__name__, self.lift(real.__defaults__), closure)
            rebuilt.__kwdefaults__ = self.lift(real.__kwdefaults__)
            self._rebuilt[real] = rebuilt
        return rebuilt

    def _cell(self, real: CellType) -> CellType:
        if id(real) not in self._lifted:
            copy = self.remember(real, CellType())
            with suppress(ValueError):
                copy.cell_contents = self.lift(real.cell_contents)
            self.mirrors[id(real)] = Container(real, copy)
        cell: CellType = self._lifted[id(real)][1]
        return cell
