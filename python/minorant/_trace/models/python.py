"""Python's builtins, and `math`."""

import builtins
import collections
import dataclasses
import functools
import itertools
import logging
import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from types import SimpleNamespace
from typing import Any

from ..._graph import Condition, Node, Op, either
from .. import kinds, operations
from ..flaws import FLAWLESS, Flaws, joined
from ..operations import Operation
from ..propagation import doubt_of
from ..proxy import Foreign, HoldsSymbol, Proxy, Super, is_followed
from ..registry import Use, register, register_in, register_stateless
from ..run import FOLLOWED, Fork, Run
from ..symbol import Symbol, apply, as_symbol, is_infinite, is_number
from ..world import World

Model = Callable[..., Any]

# These reach their arguments through operators, iteration and calls alone.
_TRANSPARENT = {
    builtins: "abs all any bool dict divmod enumerate filter format frozenset hash iter len list map"
    " next pow range repr reversed round set slice sorted str sum tuple zip",
    collections: "OrderedDict defaultdict deque",
    functools: "partial reduce",
    itertools: "accumulate chain combinations islice pairwise permutations product repeat starmap"
    " zip_longest",
}

# An array's operators are modelled by way of those of `operator`, so the callable gets wrappers for them.
_OPERATORS = "add sub mul truediv floordiv mod pow neg pos abs lt le gt ge eq ne"


def scalar(world: World, value: Any) -> Any:
    """An array without dimensions counts as its number."""
    return value.item() if isinstance(value, Proxy) and getattr(value, "shape", None) == () else value  # type: ignore[attr-defined]


def _of_numbers(operation: Operation, function: Callable[..., Any]) -> Model:
    def model(world: World, *values: Any) -> Any:
        if len(values) == 1 and type(values[0]) is Symbol:
            return apply(world.run, operation, function, values[0])
        return apply(world.run, operation, function, *(scalar(world, value) for value in values))

    return model


def _log(world: World, value: Any, base: Any = None) -> Any:
    logarithm = apply(world.run, operations.LOG, math.log, scalar(world, value))
    if base is None:
        return logarithm
    of_base = apply(world.run, operations.LOG, math.log, scalar(world, base))
    return apply(world.run, operations.DIVIDE, operator.truediv, logarithm, of_base)


def _has_negative(n: Node, k: Node) -> Condition:
    return either(operations.is_negative(n), operations.is_negative(k))


def _combinations(n: Node, k: Node) -> Node:
    return n.graph.choose(_has_negative(n, k), n.graph.undefined, n.graph.node(Op.CHOOSE, n, k))


def _dist(world: World, p: Iterable[Any], q: Iterable[Any]) -> Any:
    return world.call(math.hypot, *(first - second for first, second in zip(p, q, strict=True)))


def _ldexp(world: World, value: Any, exponent: int) -> Any:
    return world.call(float, value) * math.ldexp(1, exponent)


def _fsum(world: World, values: Iterable[Any]) -> Any:
    items = [scalar(world, value) for value in values]
    if not any(isinstance(item, Symbol) for item in items):
        return world.call_real(math.fsum, items)
    return functools.reduce(operator.add, (world.call(float, item) for item in items))


def _prod(world: World, values: Iterable[Any], *, start: Any = 1) -> Any:
    return functools.reduce(operator.mul, values, start)


def _either_of_two(run: Run, function: Callable[..., Any], first: Any, second: Any) -> Any:
    """`min` or `max`, which keep the first unless the second compares as better."""
    if not isinstance(first, Symbol) and not isinstance(second, Symbol):
        return function(first, second)
    for kept, other in ((first, second), (second, first)):
        if is_infinite(other) and function(0, other) == 0:
            return apply(run, operations.SKIPPING, _unchanged, kept)
    operation = operations.MINIMUM_OF_NUMBERS if function is min else operations.MAXIMUM_OF_NUMBERS
    result = apply(run, operation, _second_as_float, first, second)
    return Symbol(run, result.node, as_symbol(run, first).kind | as_symbol(run, second).kind, result.flaws)


def _unchanged(value: Any) -> Any:
    return value


def _second_as_float(_: Any, second: Any) -> float:
    return float(second)


def _extreme(function: Callable[..., Any]) -> Model:
    def model(world: World, *arguments: Any, **keywords: Any) -> Any:
        items = list(arguments[0] if len(arguments) == 1 else arguments)
        # The result is one of the very objects that were given, which `is` could tell.
        needs_forks = keywords.get("key") is not None or world.trace.tests_identity
        if needs_forks or not items or not all(map(is_number, items)):
            return function(items, **keywords)
        return functools.reduce(functools.partial(_either_of_two, world.run, function), items)

    return model


def _path_doubts(run: Run, flaws: Flaws) -> None:
    if doubt := doubt_of(run, flaws):
        run.doubts.append(doubt)


def _is_sound(run: Run, symbol: Symbol, guard: Node | None) -> bool:
    """Forks on whether the symbol is free of the flaws that `guard` is against."""
    if guard is None:
        return True
    run.required.append(symbol.node)
    return run.fork(
        Fork(run.suspect(guard, "a NaN or an infinity may be replaced by a number"), is_guard=True)
    )


def is_finite(run: Run, symbol: Symbol) -> bool:
    flaws = symbol.flaws
    _path_doubts(run, flaws if flaws.is_complex else Flaws(doubt=flaws.doubt))
    return _is_sound(run, symbol, joined(flaws.invalid, flaws.pole))


def is_nan(run: Run, symbol: Symbol) -> bool:
    """At a pole there may be either NaN or infinity."""
    flaws = symbol.flaws
    _path_doubts(run, flaws if flaws.is_complex else flaws._replace(invalid=None))
    if flaws.pole is not None:
        return not is_finite(run, symbol)
    return not _is_sound(run, symbol, flaws.invalid)


def is_inf(run: Run, symbol: Symbol) -> bool:
    flaws = symbol.flaws
    _path_doubts(run, flaws if flaws.is_complex else flaws._replace(invalid=None))
    return False


def _classifying(test: Callable[[Run, Symbol], bool]) -> Model:
    return lambda world, value: test(world.run, as_symbol(world.run, scalar(world, value)))


def _isclose(world: World, a: Any, b: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> Any:
    a, b = (world.call(float, value) for value in (a, b))
    return abs(a - b) <= world.call(max, rel_tol * world.call(max, abs(a), abs(b)), abs_tol)


def _examples(value: Any) -> list[Any]:
    if isinstance(value, Symbol):
        return kinds.examples(value.kind)
    return [value._example() if isinstance(value, Proxy) else value]


def by_type(function: Callable[..., Any]) -> Model:
    """For a function that asks of its first argument nothing but its type."""

    def model(world: World, value: Any, *others: Any) -> Any:
        try:
            real_others = [_real_types(other) for other in others]
        except HoldsSymbol:
            world.run.refuse(f"`{function.__name__}` is not modelled for these arguments")
        is_changed = isinstance(value, Foreign) and value._stored
        if is_changed and any(getattr(kind, "_is_protocol", False) for kind in _flat(real_others)):
            world.run.refuse("it tests an object that it has changed against a protocol")
        answers = {function(example, *real_others) for example in _examples(value)}
        if len(answers) > 1:
            world.run.refuse("it asks for the type of a value whose type depends on x")
        return world.lift(answers.pop())

    return model


def _flat(values: Iterable[Any]) -> Iterator[Any]:
    for value in values:
        yield from _flat(value) if type(value) is tuple else [value]


def _real_types(value: Any) -> Any:
    if isinstance(value, Symbol):
        raise HoldsSymbol
    return tuple(map(_real_types, value)) if type(value) is tuple else _examples(value)[0]


def _check_name(world: World, name: str) -> None:
    if name.startswith("__") and name != "__name__":
        world.run.refuse(f"it uses `{name}`")


def _attribute(world: World, value: Any, name: str) -> Any:
    if isinstance(value, Foreign):
        return value._attribute(name)
    if isinstance(value, Symbol | Proxy) and not by_type(hasattr)(world, value, name):
        raise AttributeError(name)
    return getattr(value, name)


def _getattr(world: World, value: Any, name: str, *default: Any) -> Any:
    _check_name(world, name)
    try:
        return _attribute(world, value, name)
    except AttributeError:
        if not default:
            raise
    return default[0]


def _hasattr(world: World, value: Any, name: str) -> Any:
    if not isinstance(value, Foreign):
        return by_type(hasattr)(world, value, name)
    try:
        value._attribute(name)
    except AttributeError:
        return False
    return True


def _setattr(world: World, value: Any, name: str, item: Any) -> None:
    _check_name(world, name)
    setattr(value, name, item)


def _set_plainly(world: World, value: Any, name: str, item: Any) -> None:
    if not isinstance(value, Foreign) or not is_followed(type(value._real)):
        world.run.refuse("`object.__setattr__` is followed only in your own classes")
    value._set_plainly(name, item)


def _namespace(world: World, **fields: Any) -> Any:
    namespace = world.lift(SimpleNamespace())
    for name, value in fields.items():
        world.store(namespace, name, value)
    return namespace


def _replace(world: World, record: Foreign, /, **changes: Any) -> Any:
    fields = dataclasses.fields(record._real)
    if len(fields) != len(record._real.__dataclass_fields__):
        raise ValueError("it has variables that are no fields")
    kept = {field.name: record._attribute(field.name) for field in fields if field.init}
    return world.call(type(record._real), **(kept | changes))


def _super(world: World, *arguments: Any) -> Any:
    if not arguments:
        frame = _calling_frame(world)
        arguments = (frame.f_locals["__class__"], frame.f_locals[frame.f_code.co_varnames[0]])
    owner, instance = arguments
    if not isinstance(instance, Foreign) or not isinstance(instance._real, owner._real):
        world.run.refuse("`super` is followed only in an instance's methods")
    return Super(owner._real, instance)


def _calling_frame(world: World) -> Any:
    frame: Any = sys._getframe()
    while frame and FOLLOWED not in frame.f_globals:
        frame = frame.f_back
    is_known = frame is not None and id(frame.f_globals) in world.real_globals
    return frame if is_known else world.run.refuse("it looks at names that are no function's own")


def _eval(world: World, source: Any, names: Any = None, local_names: Any = None) -> Any:
    source = world.lower(source)
    code = compile(source.lstrip(" \t"), "<string>", "eval") if isinstance(source, str) else source
    if names is None:
        frame = _calling_frame(world)
        names = world.real_globals[id(frame.f_globals)]
        local_names = frame.f_locals if local_names is None else local_names
        return eval(code, world.globals_for(code, names), local_names)
    given = {name: value for name, value in names.items() if name != "__builtins__"}
    return eval(code, world.globals_for(code, {}) | given, local_names)


def _print(world: World, *values: Any, **keywords: Any) -> None:
    """What a trace would print is not what the callable prints."""
    target = keywords.get("file")
    if target is not None and _examples(target)[0] not in (sys.stdout, sys.stderr):
        world.run.refuse("it prints to a file")


def _refused(name: str) -> Model:
    return lambda world, *_, **__: world.run.refuse(f"`{name}` is not modelled")


def _through_cache(world: World, cached: Foreign, *arguments: Any, **keywords: Any) -> Any:
    """Its entry for a value of x is what the function gives, unless that can be changed."""
    given = (*arguments, *keywords.values())
    if not any(isinstance(value, Symbol) for value in given):
        raise ValueError("the real cache would have to be asked")
    result = world.invoke(cached._real.__wrapped__, arguments, keywords)
    if not all(map(is_number, result if type(result) is tuple else [result])):
        raise ValueError("a later call would give the same object")
    return result


def _cast(operation: Operation, function: Callable[..., Any]) -> Model:
    def model(world: World, value: Any) -> Any:
        value = scalar(world, value)
        if isinstance(value, Symbol) and value.flaws is FLAWLESS and value.kind == {function}:
            return value
        return apply(world.run, operation, function, value)

    return model


for _library, _names in _TRANSPARENT.items():
    register_in(_library, _names, _unchanged, Use.NEVER)
for _name in _OPERATORS.split():
    # It is called on a symbol itself, unless NumPy's models have taken its place.
    register(getattr(operator, _name), lambda world, *values, _name=_name: getattr(operator, _name)(*values))

_MATH = operations.ELEMENTARY | {
    "erf": operations.ERF,
    "erfc": operations.ERFC,
    "gamma": operations.GAMMA,
    "lgamma": operations.LOG_GAMMA,
    "hypot": operations.HYPOT,
    "remainder": operations.NEAREST_REMAINDER,
    "pow": operations.POWER,
    # These two take integers alone.
    "factorial": Operation(operations.of(Op.FACTORIAL), invalid=operations.is_negative),
    "comb": Operation(_combinations, invalid=_has_negative),
}
for _name, _operation in _MATH.items():
    register(getattr(math, _name), _of_numbers(_operation, getattr(math, _name)))

register_stateless(functools.partial)
register(math.log, _log)
register(math.dist, _dist)
register(math.ldexp, _ldexp)
register(SimpleNamespace, _namespace)
register(dataclasses.replace, _replace)
for _logger in (logging, logging.Logger):
    register_in(_logger, "debug info warning error", _print, Use.ALWAYS)
register(math.isclose, _isclose)
register(math.isfinite, _classifying(is_finite))
register(math.isnan, _classifying(is_nan))
register(math.isinf, _classifying(is_inf))
register(float, _cast(operations.REAL, float))
register(int, _cast(operations.TRUNCATE, int))
register(type(functools.cache(_unchanged)).__call__, _through_cache)

_ALWAYS: dict[object, Model] = {
    math.fsum: _fsum,
    math.prod: _prod,
    min: _extreme(min),
    max: _extreme(max),
    isinstance: by_type(isinstance),
    type: by_type(type),
    callable: by_type(callable),
    hasattr: _hasattr,
    getattr: _getattr,
    setattr: _setattr,
    object.__setattr__: _set_plainly,
    super: _super,
    eval: _eval,
    print: _print,
    # These look at their caller, or at what an object really is.
    **{function: _refused(function.__name__) for function in (exec, globals, locals, vars, dir, id)},
}
for _real, _model in _ALWAYS.items():
    register(_real, _model, Use.ALWAYS)
