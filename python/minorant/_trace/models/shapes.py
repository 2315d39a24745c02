"""NumPy's functions that make arrays, pick from them and write into them."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .. import kinds, operations
from ..arrays import (
    Array,
    Plain,
    as_array,
    as_view,
    cast,
    each_element,
    element,
    elements,
    elementwise,
    kind_of,
    of_elements,
    overwrite,
    rearranged,
    unlabelled,
)
from ..proxy import Foreign
from ..registry import Use, register, register_in, register_stateless
from ..symbol import Symbol, apply, is_number
from ..world import World
from .python import by_type
from .ufuncs import select, store

Model = Callable[..., Any]

_REARRANGING = (
    "reshape ravel squeeze transpose swapaxes moveaxis expand_dims atleast_1d atleast_2d broadcast_to flip"
    " roll tile repeat take diagonal"
)


def _converted(world: World, value: Any, dtype: Any) -> Array:
    """It may be the very array that was given."""
    array = as_array(world, value)
    if array._labels is not None:
        array = as_view(unlabelled(array), array)
    number = None if dtype is None else np.dtype(world.lower(dtype)).type
    if number is None or kind_of(array) == {number}:
        return array
    return as_array(world, elementwise(world, lambda run, item: cast(run, item, number), array))


def _copy(world: World, a: Any, dtype: Any = None, *, ndmin: int = 0) -> Array:
    array = _converted(world, a, dtype)
    padding = (1,) * (ndmin - array.ndim)
    if isinstance(array._content, Symbol):
        return Array(world, array._content, padding + array.shape)
    copy: Array = rearranged(array, lambda places: places.reshape(padding + places.shape))
    return copy


def _asarray(world: World, a: Any, dtype: Any = None) -> Array:
    return _converted(world, a, dtype)


def _fromiter(world: World, values: Iterable[Any], dtype: Any, count: int = -1) -> Any:
    items = list(values)
    if count not in (-1, len(items)):
        world.run.refuse("`fromiter` is modelled only for a whole iterator")
    return world.call(np.array, items, dtype)


def _conversion(number: type) -> Model:
    def model(world: World, value: Any) -> Any:
        array = _converted(world, value, world.lift(number))
        return array if array.ndim else element(array, 0)

    return model


def _full(world: World, shape: Any, fill_value: Any, dtype: Any = None) -> Array:
    lengths = world.lower(shape)
    full: Array = rearranged(
        _converted(world, fill_value, dtype), lambda places: np.broadcast_to(places, lengths)
    )
    return full


def _blank_like(value: Any, world: World) -> Plain:
    array = as_array(world, value)
    (number,) = kind_of(array)
    return np.zeros(array.shape, number)


def _like(real: Callable[..., Any]) -> Model:
    """For a function that asks of its first argument nothing but its shape and its type."""
    return lambda world, a, *others, **keywords: world.call(
        real, world.lift(_blank_like(a, world)), *others, **keywords
    )


def _full_like(world: World, a: Any, fill_value: Any, dtype: Any = None) -> Any:
    blank = _blank_like(a, world)
    return world.call(np.full, blank.shape, fill_value, world.lift(blank.dtype) if dtype is None else dtype)


def _rearranging(real: Callable[..., Any]) -> Model:
    """For a function that moves the elements of its first argument. The result may be a view."""

    def model(world: World, a: Any, *others: Any, **keywords: Any) -> Any:
        array, (given, named) = as_array(world, a), world.lower((others, keywords))
        if "out" in named or any(isinstance(option, str) for option in (*given, *named.values())):
            raise ValueError("an order or a mode is not modelled")
        result = rearranged(array, lambda places: real(places, *given, **named))
        if isinstance(a, Symbol) and isinstance(result, Array) and not result.ndim:
            # Whether a scalar stays one depends on the function and on the scalar's type.
            (stays,) = {np.isscalar(real(example, *given, **named)) for example in kinds.examples(a.kind)}
            return element(result, 0) if stays else result
        return as_view(result, array) if isinstance(result, Array) else result

    return model


def _joining(real: Callable[..., Any]) -> Model:
    def model(world: World, parts: Any, axis: Any = ...) -> Array:
        given = [as_array(world, part) for part in parts]
        arrays = list(map(elements, given))
        whole = real(arrays) if axis is ... else real(arrays, axis=axis)
        joined = of_elements(world, list(whole.flat), whole.shape)
        # An empty array has no elements to show its type by.
        types = frozenset().union(*map(kind_of, given))
        return (
            _converted(world, joined, np.result_type(*types).name)
            if any(part.size == 0 for part in given)
            else joined
        )

    return model


def _append(world: World, arr: Any, values: Any, axis: int | None = None) -> Any:
    return _joining(np.concatenate)(world, (arr, values), axis)


def _linspace(world: World, start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    first, last = (world.call(float, end) for end in (start, stop))
    return first + (last - first) * world.lift(np.linspace(0, 1, num, endpoint=endpoint))


def _is_mask(index: Any) -> bool:
    if isinstance(index, Symbol):
        return kinds.is_truth(index.kind)
    return isinstance(index, Array) and index.is_symbolic and kinds.is_truth(kind_of(index))


def _decided(world: World, index: Any) -> Any:
    """A mask that depends on x decides the shape of the result, so each of its elements is a fork."""
    if type(index) is tuple:
        return tuple(_decided(world, part) for part in index)
    if _is_mask(index):
        mask = as_array(world, index)
        return np.array([bool(item) for item in elements(mask).flat]).reshape(mask.shape)
    return world.lower(index)


def _check_alignment(world: World, array: Any, index: Any) -> None:
    """pandas matches a mask to its target by their labels."""
    own = getattr(array._real, "index", None) if isinstance(array, Foreign) else array._labels
    for part in index if type(index) is tuple else (index,):
        is_by_label = isinstance(part, Array) and part._labels is not None
        if is_by_label and (isinstance(array, Foreign) or own is not None) and not part._labels.equals(own):
            world.run.refuse("pandas aligns a mask by its index")


def _getitem(world: World, array: Any, index: Any) -> Any:
    _check_alignment(world, array, index)
    index = _decided(world, index)
    if isinstance(array, Foreign) or not array.is_symbolic:
        return world.call_real(operator.getitem, array, world.lift(index))
    if type(index) is int and array.ndim == 1 and array._labels is None:
        return element(array, range(array.size)[index])
    result = rearranged(array, lambda places: places[index])
    parts = index if type(index) is tuple else (index,)
    if not isinstance(result, Array) or any(isinstance(part, np.ndarray | list) for part in parts):
        return result
    is_basic = all(part is None or part is ... or type(part) in (int, slice) for part in parts)
    return as_view(result, array, parts if is_basic and result.ndim else None)


def _setitem(world: World, array: Any, index: Any, value: Any) -> None:
    if not isinstance(array, Array):
        raise ValueError("it is no array")
    (number,) = kind_of(array)
    if _is_mask(index) and is_number(value) and as_array(world, index).shape == array.shape:
        store(world, array, elementwise(world, select, index, cast(world.run, value, number), array))
        return
    index, items = _decided(world, index), elements(array).copy()
    given = elements(as_array(world, value)).copy()
    for place in range(given.size):
        given.flat[place] = cast(world.run, given.flat[place], number)
    # One element would otherwise be set to the array itself.
    is_one_element = not isinstance(np.broadcast_to(False, array.shape)[index], np.ndarray)
    items[index] = given.reshape(())[()] if is_one_element else given
    overwrite(array, items)


def _only(array: Array) -> Any:
    (item,) = each_element(array)
    return item


def _python_number(value: Any) -> Any:
    return value.item()


def _item(world: World, array: Array) -> Any:
    return apply(world.run, operations.REAL, _python_number, _only(array))


def _tolist(world: World, array: Any) -> Any:
    array = as_array(world, array)
    return [_tolist(world, row) for row in array] if array.ndim else world.call(np.ndarray.item, array)


def _astype(world: World, array: Array, dtype: Any) -> Array:
    return _copy(world, array, dtype)


def _part(name: str) -> Model:
    """The real or the imaginary part, which of an array is a view."""

    def model(world: World, value: Any) -> Any:
        if not isinstance(value, Array):
            return getattr(value, name)
        if name == "real" and not kinds.is_complex(kind_of(value)):
            return as_view(_copy(world, value), value)
        parts = elementwise(world, lambda run, item: getattr(item, name), unlabelled(value))
        return as_view(as_array(world, parts), value)

    return model


register_stateless(np.arange, np.zeros, np.ones, np.eye, np.geomspace, np.logspace)
register(np.array, _copy)
register_in(np, "asarray asanyarray", _asarray)
register(np.fromiter, _fromiter, Use.ALWAYS)
register(np.float64, _conversion(np.float64))
register(np.complex128, _conversion(np.complex128))
register(np.full, _full)
register(np.full_like, _full_like)
register(np.append, _append)
register(np.linspace, _linspace)
register(np.isscalar, by_type(np.isscalar))
register(operator.getitem, _getitem)
register(operator.setitem, _setitem)
register(operator.truth, lambda world, array: bool(_only(array)))
register(np.ndarray.item, _item)
register(np.ndarray.tolist, _tolist)
register(np.ndarray.astype, _astype)
register(np.ndarray.fill, lambda world, array, value: store(world, array, value) and None)
register(np.ndarray.flatten, lambda world, array: rearranged(array, np.ravel))
register(np.ndarray.T, _rearranging(np.transpose))
register(np.ndarray.dtype, lambda world, array: world.lift(_blank_like(array, world).dtype))
for _name in ["zeros_like", "ones_like", "empty_like", "shape", "ndim", "size"]:
    register_in(np, _name, _like(getattr(np, _name)))
for _name in ["concatenate", "stack", "hstack", "vstack", "column_stack"]:
    register_in(np, _name, _joining(getattr(np, _name)))
for _library in (np, np.ndarray):
    register_in(_library, "copy", lambda world, a: _copy(world, a))
    register_in(_library, "real", _part("real"))
    register_in(_library, "imag", _part("imag"))
    for _name in _REARRANGING.split():
        if hasattr(_library, _name):
            register_in(_library, _name, _rearranging(getattr(_library, _name)))
