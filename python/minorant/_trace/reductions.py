"""Sums, products and extremes of arrays that depend on x."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._graph import Node, Op
from .._plane import Pair
from . import kinds, operations
from .arrays import (
    Array,
    as_array,
    cast,
    each_element,
    elements,
    elementwise,
    kind_of,
    of_elements,
    rearranged,
    unlabelled,
)
from .complex_rules import Value
from .flaws import FLAWLESS, Infinity
from .run import Run
from .symbol import Complex, Symbol, Truth, apply, as_symbol, truth_of
from .world import World

Axis = int | tuple[int, ...] | None

# How two numbers are joined, as a function of a run and of them.
Join = Callable[..., Any]


def _add(run: Run, first: Any, second: Any) -> Any:
    return apply(run, operations.ADD, np.add, first, second)


def _multiply(run: Run, first: Any, second: Any) -> Any:
    return apply(run, operations.MULTIPLY, np.multiply, first, second)


def _sum_of_rows(node: Node, count: int) -> Node:
    return node.through(Op.SUM) if node.has_rows else count * node


def _over_rows(symbol: Symbol, join: Join, count: int) -> Symbol:
    """The sum or the product of `count` rows, as one loop."""
    node, flaws = symbol.node, symbol.flaws
    if join is _add:
        total = _sum_of_rows(node, count)
    else:
        total = node.through(Op.PRODUCT) if node.has_rows else node**count
        flaws = flaws if flaws.pole is None else flaws._replace(signs=Infinity.BOTH)
    return Symbol(symbol.run, total, symbol.kind, flaws if flaws is FLAWLESS else flaws.mapped(Node.total))


def _whole(array: Array, join: Join) -> Any:
    run, content = array._world.run, array._content
    if isinstance(content, Complex):
        if join is _add:
            pair = content.value.pair
            real, imag = (
                part if part.constant == 0 else _sum_of_rows(part, array.size)
                for part in (pair.real, pair.imag)
            )
            return Complex(run, Value(Pair(real, imag)), as_symbol(run, content).kind)
    elif isinstance(content, Symbol) and join in (_add, _multiply):
        return _over_rows(as_symbol(run, content), join, array.size)
    return functools.reduce(functools.partial(join, run), each_element(array))


def _axes(array: Array, axis: Axis) -> list[int]:
    given = range(array.ndim) if axis is None else axis if isinstance(axis, tuple) else [axis]
    return sorted(range(array.ndim)[place] for place in given)


def count_along(array: Array, axis: Axis) -> int:
    return math.prod(array.shape[place] for place in _axes(array, axis))


def skipping(world: World, array: Any) -> Any:
    """For a function that passes over NaN."""
    if kinds.is_truth(kind_of(as_array(world, array))):
        return as_array(world, array)
    return elementwise(world, lambda run, item: apply(run, operations.SKIPPING, np.float64, item), array)


def reduced(world: World, value: Any, join: Join, axis: Axis, keepdims: bool) -> Any:
    array = as_array(world, value)
    if array._labels is not None:
        array = unlabelled(skipping(world, array))
    axes, count = _axes(array, axis), count_along(array, axis)
    kept = tuple(size for place, size in enumerate(array.shape) if place not in axes)
    if not kept:
        result = _whole(array, join)
    else:
        table = rearranged(
            array, lambda places: np.moveaxis(places, axes, range(len(axes))).reshape(count, *kept)
        )
        if count <= math.prod(kept):
            result = functools.reduce(functools.partial(elementwise, world, join), table)
        else:
            lines = rearranged(table, lambda places: places.reshape(count, -1).T)
            result = of_elements(world, [_whole(line, join) for line in lines], kept)
    if not keepdims:
        return result
    shape = tuple(1 if place in axes else size for place, size in enumerate(array.shape))
    return rearranged(as_array(world, result), lambda places: places.reshape(shape))


def as_counts(world: World, value: Any) -> Array:
    """NumPy adds up truth values as integers."""
    array = as_array(world, value)
    if not kinds.is_truth(kind_of(array)):
        return array
    return as_array(world, elementwise(world, lambda run, item: cast(run, item, np.int64), array))


def total(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    return reduced(world, as_counts(world, a), _add, axis, keepdims)


def product(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    return reduced(world, as_counts(world, a), _multiply, axis, keepdims)


def mean(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    array = as_array(world, a)
    return total(world, array, axis, keepdims=keepdims) / count_along(array, axis)


def variance(world: World, a: Any, axis: Axis = None, *, ddof: int = 0, keepdims: bool = False) -> Any:
    array = as_array(world, a)
    centre = mean(world, array, axis, keepdims=axis is not None)
    misses = abs(array - centre) if kinds.is_complex(kind_of(array)) else array - centre
    squares = total(world, misses**2, axis, keepdims=keepdims)
    return squares / max(count_along(array, axis) - ddof, 0)


def count_true(world: World, a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    def truth(run: Run, item: Any) -> Truth:
        return truth_of(as_symbol(run, item), frozenset({np.bool_}))

    return total(world, elementwise(world, truth, a), axis, keepdims=keepdims)


def accumulated(world: World, a: Any, join: Join, axis: int | None) -> Array:
    counts = as_counts(world, a)
    if counts._labels is not None:
        world.run.refuse("a running total of a pandas Series is not modelled")
    table = np.moveaxis(elements(counts).ravel() if axis is None else elements(counts), axis or 0, -1).copy()
    for line in table.reshape(-1, table.shape[-1]):
        for place in range(1, len(line)):
            line[place] = join(world.run, line[place - 1], line[place])
    table = np.moveaxis(table, -1, axis or 0)
    return of_elements(world, list(table.flat), table.shape)


def running_total(world: World, a: Any, axis: int | None = None) -> Array:
    return accumulated(world, a, _add, axis)


def running_product(world: World, a: Any, axis: int | None = None) -> Array:
    return accumulated(world, a, _multiply, axis)


def dot(world: World, a: Any, b: Any) -> Any:
    """For operands of one or two dimensions, on which `dot` and `matmul` agree."""
    left, right = as_array(world, a), as_array(world, b)
    has_labels = left._labels is not None or right._labels is not None
    if not {left.ndim, right.ndim} <= {1, 2} or left.shape[-1] != right.shape[0] or has_labels:
        raise ValueError("the shapes do not fit")
    if kinds.is_truth(kind_of(left) | kind_of(right)):
        raise ValueError("a product of truth values is no sum")
    rows = left if right.ndim == 1 else world.call(np.expand_dims, left, -1)
    return total(world, elementwise(world, _multiply, rows, right), axis=left.ndim - 1)
