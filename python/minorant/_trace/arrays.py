"""NumPy's arrays in a traced world."""

from __future__ import annotations

import math
import operator
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import Node, with_columns
from .._native import Column
from .._plane import Pair
from . import kinds, operations
from .complex_rules import Value
from .flaws import FLAWLESS
from .kinds import Kind
from .proxy import Foreign, HoldsSymbol, Proxy
from .registry import MODELS, WRAPPERS, Origin
from .run import Run
from .symbol import Complex, Symbol, Truth, apply, as_symbol, is_number
from .world import World

Shape = tuple[int, ...]
Plain = NDArray[Any]

# Data with NaN or infinity in it is taken element by element, up to this many.
MOST_FLAWED_DATA = 1000

_DOUBLE = frozenset[type]({np.float64})


class Array(Proxy):
    """Its content has one of three forms.

    - An array of numbers, while nothing in it depends on x.
    - One symbol for all elements, whose columns are flat copies of arrays of this shape. It stays short
      however large the array is, and so is kept for as long as possible.
    - An array of objects, with a symbol or a NumPy scalar for each element.
    """

    __slots__ = ("__weakref__", "_content", "_labels", "_places", "_shape", "_source", "_views")

    def __init__(self, world: World, content: Plain | Symbol, shape: Shape, labels: Any = None) -> None:
        self._world, self._content, self._shape = world, content, shape
        # The index of a pandas Series.
        self._labels = labels
        # The array whose memory it may share, and the flat places of its elements in that if it surely does.
        self._source: Array | None = None
        self._places: Plain | None = None
        # The arrays of which it is the source.
        self._views: weakref.WeakValueDictionary[int, Array] | None = None

    @property
    def shape(self) -> Shape:
        return self._shape

    @shape.setter
    def shape(self, _: object) -> None:
        self._world.run.refuse("it sets the shape of an array in place; use reshape")

    @property
    def is_symbolic(self) -> bool:
        return isinstance(self._content, Symbol) or self._content.dtype.kind == "O"

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def _lowered(self) -> Plain:
        if isinstance(self._content, Symbol) or self.is_symbolic or self._labels is not None:
            raise HoldsSymbol
        return self._content

    def _example(self) -> Any:
        return np.ones(1) if self._labels is None else self._labels.to_series()

    def __len__(self) -> int:
        if not self._shape:
            raise TypeError("len() of unsized object")
        return self._shape[0]

    def __iter__(self) -> Iterator[Any]:
        if self._labels is not None:
            # pandas gives Python's numbers.
            return iter(list(self._world.call(np.ndarray.tolist, unlabelled(self))))
        if self.ndim == 1:
            return (element(self, place) for place in range(self.size))
        return (self[place] for place in range(len(self)))  # type: ignore[index]

    def __getattr__(self, name: str) -> Any:
        world, member = self._world, getattr(np.ndarray, name, None)
        if self._labels is not None and name not in _SERIES_METHODS:
            return self._of_series(name)
        if member is None:
            raise AttributeError(f"an array has no attribute {name!r}")
        if name in ("resize", "setflags"):
            world.run.refuse(f"`{name}` of an array is not modelled")
        if callable(member):
            return partial(world.call, member, self)
        if not self.is_symbolic:
            return world.lift(getattr(self._content, name))
        if id(member) not in MODELS:
            world.run.refuse(f"`{name}` of an array is not modelled")
        return world.call(member, self)

    def _of_series(self, name: str) -> Any:
        if name == "abs":
            return partial(abs, self)
        if name not in ("values", "to_numpy"):
            self._world.run.refuse(f"`{name}` of a pandas Series is not modelled")
        values = as_view(unlabelled(self), self)
        return values if name == "values" else lambda: values


# These mean for a Series what they mean for an array, once NaN is ruled out.
_SERIES_METHODS = frozenset({"sum", "mean", "prod", "min", "max"})


def _wrapped(world: World, real: Plain, origin: Origin) -> Array | None:
    if real.dtype.kind not in "biuf" and real.dtype != np.complex128:
        return None
    known = world.records.setdefault(Array, {})
    array: Array | None = known[id(real)]() if id(real) in known else None
    if array is not None and array._content is real:
        return array
    content = real if origin is Origin.NEW else real.view()
    array = Array(world, content, real.shape)
    known[id(content)] = weakref.ref(array)
    if origin is Origin.OUTSIDE:
        # Each path is run, so a write could come from one that no x takes.
        content.flags.writeable = False
        world.remember(real, array)
    return array


WRAPPERS[np.ndarray] = _wrapped


def unlabelled(array: Array) -> Array:
    return array if array._labels is None else Array(array._world, array._content, array.shape)


def as_view(view: Array, of: Array, index: Any = None) -> Array:
    """`index` is the plain index that gave it, if one did. Otherwise it may be a view or a copy."""
    source = view._source = of if of._source is None else of._source
    places = np.arange(of.size).reshape(of.shape) if source is of and index is not None else of._places
    view._places = None if index is None or places is None else places[index]
    if of.is_symbolic and not view.is_symbolic and view.size:
        # NumPy itself would write into plain numbers, and the source would never know.
        view._content = elements(view)
    if source._views is None:
        source._views = weakref.WeakValueDictionary()
    source._views[id(view)] = view
    return view


def _of_objects(items: Iterable[Any], shape: Shape) -> Plain:
    return np.fromiter(items, dtype=object, count=math.prod(shape)).reshape(shape)


def _kind_of(item: Any) -> Kind:
    return item.kind if isinstance(item, Symbol) else frozenset({type(item)})


def kind_of(array: Array) -> Kind:
    content = array._content
    if isinstance(content, Symbol):
        return content.kind
    if array.is_symbolic:
        return frozenset().union(*map(_kind_of, content.flat))
    return frozenset({content.dtype.type})


def _as_numpy(value: Any) -> Any:
    return np.asarray(value)[()]


def cast(run: Run, value: Any, number: Callable[..., Any]) -> Any:
    """A number as one of NumPy's type `number`."""
    if not isinstance(value, Symbol):
        return number(value)
    result = kinds.of_result(number, value.kind)
    if result == _DOUBLE and value.kind == kinds.FLOAT and value.flaws is FLAWLESS and value.run is run:
        return Symbol(run, value.node, _DOUBLE, FLAWLESS)
    is_cut = result is not None and kinds.has_family(result, "int") and kinds.has_family(value.kind, "float")
    if is_cut and number is not _as_numpy:
        return apply(run, operations.SKIPPING, number, apply(run, operations.TRUNCATE, float, value))
    return _as_element(run, value) if value.kind == result else apply(run, operations.REAL, number, value)


def _as_common(*values: Any) -> Any:
    return np.array(values)[0]


def of_elements(world: World, items: list[Any], shape: Shape, labels: Any = None) -> Array:
    """The numbers take one type, as they do in NumPy."""
    items = [_as_element(world.run, item) for item in items]
    item_kinds = set(map(_kind_of, items))
    common = kinds.of_result(_as_common, *item_kinds) if items else frozenset[type]({np.float64})
    if common is None:
        world.run.refuse("it makes an array of a type that is not modelled")
    if item_kinds != {common}:
        items = [
            cast(world.run, item, next(iter(common)) if len(common) == 1 else _as_numpy) for item in items
        ]
        for place, item in enumerate(items if len(common) > 1 else ()):
            symbol = as_symbol(world.run, item)
            items[place] = Symbol(world.run, symbol.node, common, symbol.flaws)
    if not any(isinstance(item, Symbol) for item in items):
        return Array(world, np.array(items).reshape(shape), shape, labels)
    return Array(world, _of_objects(items, shape), shape, labels)


def _of_series(world: World, real: Any) -> Array:
    if (type(real).__module__.partition(".")[0], type(real).__name__) != ("pandas", "Series"):
        world.run.refuse(f"it combines x with a {type(real).__name__}")
    if not isinstance(real.dtype, np.dtype) or real.dtype.kind not in "biuf":
        world.run.refuse(f"it combines x with a Series of {real.dtype}")
    return Array(world, real.to_numpy(), real.shape, real.index)


def as_array(world: World, value: Any) -> Array:
    if isinstance(value, Array):
        return value
    if isinstance(value, Foreign):
        return _of_series(world, value._real)
    if isinstance(value, Symbol):
        return Array(world, cast(world.run, value, _as_numpy), ())
    try:
        array = world.lift(np.asarray(world.lower(value)), Origin.NEW)
    except HoldsSymbol:
        if not isinstance(value, list | tuple):
            world.run.refuse(f"it makes an array of a {type(value).__name__}")
        if all(map(is_number, value)):
            return of_elements(world, list(value), (len(value),))
        rows = [elements(as_array(world, row)) for row in value]
        stacked = np.stack(rows)
        return of_elements(world, list(stacked.flat), stacked.shape)
    return (
        array
        if isinstance(array, Array)
        else world.run.refuse("it combines x with data that are not numbers")
    )


def _on_columns(symbol: Symbol, replacement: Callable[[Column], Node]) -> Symbol:
    run = symbol.run
    run.step()

    def changed(node: Node) -> Node:
        return next(with_columns(node, [replacement]))

    if isinstance(symbol, Complex):
        return Complex(run, symbol.value._replace(pair=symbol.value.pair.mapped(changed)), symbol.kind)
    if not symbol.node.has_rows and symbol.flaws is FLAWLESS:
        return symbol
    flaws = symbol.flaws if symbol.flaws is FLAWLESS else symbol.flaws.mapped(changed)
    if isinstance(symbol, Truth):
        return Truth(
            run, symbol.test if isinstance(symbol.test, bool) else changed(symbol.test), symbol.kind, flaws
        )
    return Symbol(run, changed(symbol.node), symbol.kind, flaws)


def _column(run: Run, values: Plain) -> Node:
    flat = np.ascontiguousarray(values, dtype=np.float64).ravel()
    if flat.size == 1:
        return run.graph.of(float(flat[0]))
    return run.graph.column(flat if flat.flags.aligned else flat.copy())


def _rows(column: Column) -> Plain:
    return np.frombuffer(bytes(column), "<f8")


def _number_in_row(run: Run, row: int) -> Callable[[Column], Node]:
    return lambda column: run.graph.of(column[row])


def element(array: Array, place: int) -> Any:
    """By its place in the flat array."""
    content = array._content
    if isinstance(content, Symbol):
        return _on_columns(content, _number_in_row(content.run, place))
    return content.flat[place]


def each_element(array: Array) -> Iterator[Any]:
    """In the order of the flat array, which must not be written into meanwhile."""
    content, places = array._content, range(array.size)
    if type(content) is not Symbol or content.flaws is not FLAWLESS:
        yield from (element(array, place) for place in places)
        return
    run = content.run
    for node in with_columns(content.node, (_number_in_row(run, place) for place in places)):
        run.step()
        yield Symbol(run, node, content.kind, FLAWLESS)


def elements(array: Array) -> Plain:
    """As an array of objects."""
    if array.is_symbolic and not isinstance(array._content, Symbol):
        return array._content
    return _of_objects(each_element(array), array.shape)


def taken_apart(world: World, value: Any) -> Any:
    """For orders and shapes. Each makes a function of its own, so the elements cannot share one symbol."""
    if is_number(value):
        return value
    array = as_array(world, value)
    return Array(world, elements(array), array.shape, array._labels)


def has_one_symbol(array: Array) -> bool:
    """Whether `one_symbol` can stand for it."""
    content = array._content
    if isinstance(content, Symbol):
        return True
    if array.is_symbolic or array.size == 0:
        return False
    if array.ndim == 0 or np.isfinite(content).all():
        return True
    return array.size > MOST_FLAWED_DATA and array._world.run.refuse("its data are not all finite")


def one_symbol(array: Array, shape: Shape) -> Any:
    """What stands for all its elements, once it is broadcast to `shape`."""
    content, run = array._content, array._world.run
    if isinstance(content, Symbol):
        if shape == array.shape:
            return content
        return _on_columns(
            content, lambda column: _column(run, np.broadcast_to(_rows(column).reshape(array.shape), shape))
        )
    if array.size == 1:
        return content.flat[0]
    values = content if content.shape == shape else np.broadcast_to(content, shape)
    if values.dtype.kind == "c":
        parts = (_column(run, part) if part.any() else run.graph.of(0) for part in (values.real, values.imag))
        return Complex(run, Value(Pair(next(parts), next(parts))), kind_of(array))
    return Symbol(run, _column(run, values), kind_of(array), FLAWLESS)


def _as_element(run: Run, number: Any) -> Any:
    """A number as it enters an array. One that is complex only for some x would make all the others so."""
    if type(number) is complex or (isinstance(number, Complex) and complex in number.kind):
        return cast(run, number, np.complex128)
    is_complex = isinstance(number, Symbol) and number.flaws.is_complex
    return apply(run, operations.REAL, operator.pos, number) if is_complex else number


def elementwise(world: World, function: Callable[..., Any], *operands: Any) -> Any:
    """Broadcasts `function`, which takes a run and numbers."""
    if all(map(is_number, operands)):
        return function(world.run, *operands)
    items = [
        _as_element(world.run, operand) if is_number(operand) else as_array(world, operand)
        for operand in operands
    ]
    arrays = [item for item in items if isinstance(item, Array)]
    shapes, labels = {array._shape for array in arrays}, _common_labels(world, arrays)
    shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    if all(map(has_one_symbol, arrays)):
        result = function(
            world.run, *(one_symbol(item, shape) if isinstance(item, Array) else item for item in items)
        )
        return Array(world, as_symbol(world.run, result), shape, labels) if shape else result
    size = math.prod(shape)
    flat = [
        np.broadcast_to(elements(item), shape).flat if isinstance(item, Array) else [item] * size
        for item in items
    ]
    results = [function(world.run, *numbers) for numbers in zip(*flat, strict=True)]
    return of_elements(world, results, shape, labels) if shape else results[0]


def _common_labels(world: World, arrays: list[Array]) -> Any:
    first, *others = [array._labels for array in arrays if array._labels is not None] or [None]
    if first is not None and not all(first.equals(other) for other in others):
        world.run.refuse("pandas aligns two Series whose indexes differ")
    return first


def rearranged(array: Array, arrange: Callable[[Plain], Any]) -> Any:
    """`arrange` only moves, repeats or drops elements. The result is a copy, or else one number."""
    world, content = array._world, array._content
    if array._labels is not None:
        world.run.refuse("it picks from a pandas Series that depends on x")
    in_order = np.arange(array.size)
    places = arrange(in_order.reshape(array.shape))
    if not isinstance(places, np.ndarray):
        return element(array, int(places))
    if not isinstance(content, Symbol):
        return of_elements(world, [content.flat[place] for place in places.flat], places.shape)
    if places.size == 0:
        return Array(world, np.empty(places.shape, next(iter(content.kind))), places.shape)
    keeps_order = places.base is in_order and places.size == array.size and places.flags.c_contiguous
    if not keeps_order:
        content = _on_columns(content, lambda column: _column(world.run, _rows(column)[places]))
    return Array(world, content, places.shape)


def overwrite(array: Array, content: Plain | Symbol) -> None:
    """Gives it a content that depends on x, and brings its source and all views of that up to date."""
    source = array if array._source is None else array._source
    views = list(source._views.values()) if source._views else []
    sure = [(view, view._places) for view in views if view._places is not None]
    is_unsure = len(sure) < len(views) or source._labels is not None
    if array._places is not None:
        whole = elements(source).copy()
        whole.flat[array._places] = elements(Array(array._world, content, array.shape))
        content = whole
    if is_unsure or not _replace_content(source, content):
        array._world.run.refuse(
            "it writes into an array that may share its memory, or lives on after the call"
        )
    for view, places in sure:
        view._content = elements(source).flat[places]


def _replace_content(array: Array, content: Plain | Symbol) -> bool:
    """Says whether nothing else sees the old one. Plain numbers are such if they are now freed."""
    if array.is_symbolic:
        array._content = content
        return True
    owner: Any = array._content
    while isinstance(owner, np.ndarray) and owner.base is not None:
        owner = owner.base
    memory = weakref.ref(owner) if isinstance(owner, np.ndarray) else None
    array._content = content
    del owner
    return memory is not None and memory() is None


def plain(world: World, value: Any) -> Any:
    """For a function that starts with `asanyarray`, and so keeps the mask of a masked array."""
    if isinstance(value, Foreign) and isinstance(value._real, np.ndarray):
        world.run.refuse(f"it combines x with a {type(value._real).__name__}")
    if type(value) is Array and value._labels is None:
        return value
    return world.call(np.asarray, value)
