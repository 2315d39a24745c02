"""NumPy's functions that work element by element, and the operators of arrays."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._graph import Op
from .. import complex_rules, kinds, operations
from ..arrays import Array, as_array, as_view, cast, elements, elementwise, kind_of, of_elements, overwrite
from ..flaws import FLAWLESS, Flaws, joined
from ..operations import Operation
from ..propagation import doubt_of
from ..registry import register, register_in
from ..run import Run
from ..symbol import (
    OPERATORS,
    Symbol,
    Truth,
    apply,
    apply_complex,
    as_symbol,
    compare,
    connect,
    is_infinite,
    is_number,
    kind_of_result,
    power,
    truth_of,
)
from ..world import World
from .python import is_finite, is_inf, is_nan

# A function of a run and of numbers.
Scalar = Callable[..., Any]

_BESSEL_I0 = Operation(lambda u: u.of_order(Op.BESSELI, 0))

NUMPY_BOOL = frozenset[type]({np.bool_})

_NAMES_IN_NUMPY = {
    "asin": "arcsin", "acos": "arccos", "atan": "arctan", "asinh": "arcsinh", "acosh": "arccosh",
    "atanh": "arctanh", "atan2": "arctan2", "radians": "radians deg2rad", "degrees": "degrees rad2deg",
    "fabs": "fabs absolute",
}  # fmt: skip

OPERATIONS: dict[str, Operation] = {
    **{
        name: operation
        for in_math, operation in operations.ELEMENTARY.items()
        for name in _NAMES_IN_NUMPY.get(in_math, in_math).split()
    },
    "add": operations.ADD,
    "subtract": operations.SUBTRACT,
    "multiply": operations.MULTIPLY,
    "divide": operations.DIVIDE,
    "floor_divide": operations.FLOOR_DIVIDE,
    "remainder": operations.REMAINDER,
    "float_power": operations.POWER,
    "negative": operations.NEGATE,
    "positive": operations.IDENTITY,
    "conjugate": operations.CONJUGATE,
    "square": operations.SQUARE,
    "log": operations.LOG,
    "sign": operations.SIGN,
    "rint": operations.ROUND,
    "hypot": operations.HYPOT,
    "heaviside": operations.HEAVISIDE,
    "logaddexp": operations.LOG_ADD_EXP,
    "fmin": operations.MINIMUM_OF_NUMBERS,
    "fmax": operations.MAXIMUM_OF_NUMBERS,
}

_COMPARISONS: dict[np.ufunc, Callable[..., Any]] = {
    np.less: operator.lt, np.less_equal: operator.le, np.greater: operator.gt,
    np.greater_equal: operator.ge, np.equal: operator.eq, np.not_equal: operator.ne,
}  # fmt: skip

_CONNECTIVES: dict[np.ufunc, Callable[..., Any]] = {
    np.logical_and: operator.and_, np.bitwise_and: operator.and_, np.logical_or: operator.or_,
    np.bitwise_or: operator.or_, np.logical_xor: operator.xor, np.bitwise_xor: operator.xor,
    np.logical_not: operator.invert, np.invert: operator.invert,
}  # fmt: skip

# By ufunc, so that its `reduce` can be modelled too.
SCALARS: dict[object, Scalar] = {}


def store(world: World, target: Array, value: Any) -> Array:
    """`target[...] = value`"""
    (number,) = kind_of(target)
    result = elementwise(
        world, lambda run, item, _: as_symbol(run, cast(run, item, number)), value, _blank(target)
    )
    result = as_array(world, result)
    if result.shape != target.shape:
        raise ValueError("the shapes do not fit")
    overwrite(target, result._content)
    return target


def _blank(array: Array) -> Array:
    return Array(array._world, as_symbol(array._world.run, 0.0), array.shape)


def _into(world: World, target: Any, value: Any) -> Array:
    """The output of a ufunc, which NumPy does not cut to a lesser type."""
    (number,), given = kind_of(target), kind_of(as_array(world, value))
    if not all(np.can_cast(own, number, "same_kind") for own in given):
        raise ValueError("the types do not fit")
    return store(world, target, value)


def register_ufunc(real: Any, scalar: Scalar) -> None:
    def model(world: World, *operands: Any, out: Any = None, where: Any = True) -> Any:
        if len(operands) != real.nin or (out is None and where is not True):
            raise ValueError("an output is modelled only as a keyword")
        is_one_symbol = len(operands) == 1 and type(operands[0]) is Symbol
        result = scalar(world.run, *operands) if is_one_symbol else elementwise(world, scalar, *operands)
        if out is None:
            return result
        return _into(world, out, result if where is True else elementwise(world, select, where, result, out))

    SCALARS[real] = scalar
    register(real, model)


def register_operation(real: Any, operation: Operation) -> None:
    register_ufunc(real, lambda run, *values: apply(run, operation, real, *values))


def _pick(test: Any, then: Any, otherwise: Any) -> Any:
    return np.where(test, then, otherwise)[()]


def select(run: Run, *values: Any) -> Symbol:
    """`np.where`. The flaws of a branch count only where it is taken."""
    run.step()
    test, then, otherwise = operands = [as_symbol(run, value) for value in values]
    kind, truth = kind_of_result(run, _pick, operands), truth_of(test, NUMPY_BOOL)
    if kinds.is_complex(kind):
        return apply_complex(run, complex_rules.chosen_by(truth.test), _pick, truth, then, otherwise)
    joint = truth.flaws
    if then.flaws.is_complex or otherwise.flaws.is_complex:
        # One complex branch makes the other complex too.
        joint = joint.together(Flaws(doubt=joined(doubt_of(run, then.flaws), doubt_of(run, otherwise.flaws))))
    elif then.flaws is not FLAWLESS or otherwise.flaws is not FLAWLESS:
        joint = joint.together(otherwise.flaws.unless(truth.test, then.flaws))
    result = Symbol(run, run.graph.choose(truth.test, then.node, otherwise.node), kind, joint)
    return truth_of(result, kind) if kinds.is_truth(kind) else result


def _extreme(real: Any, operation: Operation) -> Scalar:
    def scalar(run: Run, first: Any, second: Any) -> Any:
        for kept, other in ((first, second), (second, first)):
            if is_infinite(other) and real(0.0, other) == 0:
                return apply(run, operations.REAL, np.float64, kept)
        return apply(run, operation, real, first, second)

    return scalar


def _reciprocal(run: Run, value: Any) -> Any:
    if kinds.has_family(as_symbol(run, value).kind, "int", "bool"):
        run.refuse("the reciprocal of an integer is not modelled")
    return apply(run, operations.DIVIDE, np.divide, 1, value)


def _register_test(real: Any, test: Callable[[Run, Symbol], bool]) -> None:
    def scalar(run: Run, value: Any) -> Truth:
        return Truth(
            run, bool(real(0.0)), NUMPY_BOOL, Flaws(doubt=doubt_of(run, as_symbol(run, value).flaws))
        )

    def model(world: World, value: Any) -> Any:
        if isinstance(value, Array) and value.ndim == 0:
            value = elements(value).flat[0]
        if is_number(value):
            return np.bool_(test(world.run, as_symbol(world.run, value)))
        return elementwise(world, scalar, value)

    register(real, model)


def _where(world: World, condition: Any, then: Any, otherwise: Any) -> Array:
    result = as_array(world, elementwise(world, select, condition, then, otherwise))
    return Array(world, result._content, result.shape)


def _select(world: World, condlist: list[Any], choicelist: list[Any], default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(world, condition, choice, default)
    return default


def _clip(
    world: World, a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None
) -> Any:
    for ufunc, bounds in ((np.maximum, (a_min, min)), (np.minimum, (a_max, max))):
        for bound in bounds:
            a = a if bound is None else world.call(ufunc, a, bound)
    return world.call(np.positive, a)


def _round(world: World, a: Any, decimals: int = 0) -> Any:
    return elementwise(world, lambda run, item: round(cast(run, item, np.float64), decimals), a)


def _isclose(world: World, a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    distance = world.call(np.absolute, world.call(np.subtract, a, b))
    return distance <= atol + rtol * world.call(np.absolute, b)


def mapping(operation: Operation, real: Callable[..., Any]) -> Callable[..., Any]:
    """The model of a function that broadcasts its arguments, but is no ufunc."""
    return lambda world, *values: elementwise(
        world, lambda run, *items: apply(run, operation, real, *items), *values
    )


def _conjugates(world: World, array: Array) -> Array:
    return as_array(world, world.call(np.conjugate, array))


def _angle(world: World, z: Any, deg: bool = False) -> Any:
    angle = elementwise(world, lambda run, item: apply_complex(run, complex_rules.ANGLE, np.angle, item), z)
    return world.call(np.degrees, angle) if deg else angle


def _nan_to_num(world: World, x: Any, *, nan: Any = None, posinf: Any = None, neginf: Any = None) -> Any:
    return mapping(operations.SKIPPING, np.nan_to_num)(world, x)


def _in_place(function: Callable[..., Any]) -> Callable[..., Any]:
    def model(world: World, target: Any, other: Any) -> Array:
        if not isinstance(target, Array):
            raise ValueError("it is no array")
        return _into(world, target, elementwise(world, OPERATORS[function], target, other))

    return model


def _operator(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda world, *operands: elementwise(world, OPERATORS[function], *operands)


def _vectorized(world: World, vectorized: Any, *arguments: Any) -> Array:
    real = vectorized._real
    if (
        real.excluded
        or real.signature
        or real.otypes not in (None, "d")
        or not all(map(is_number, arguments))
    ):
        raise ValueError("it is modelled for plain numbers alone")
    # NumPy hands the function Python's numbers.
    plain = (as_array(world, argument).item() for argument in arguments)
    value = world.call(real.pyfunc, *plain)
    return of_elements(world, [cast(world.run, value, np.float64) if real.otypes else value], ())


for _name, _operation in OPERATIONS.items():
    register_operation(getattr(np, _name), _operation)
for _real, _relation in _COMPARISONS.items():
    register_ufunc(
        _real, lambda run, *values, _real=_real, _own=_relation: compare(run, _own, _real, *values)
    )
for _real, _connective in _CONNECTIVES.items():
    register_ufunc(
        _real, lambda run, *values, _real=_real, _own=_connective: connect(run, _own, _real, *values)
    )
for _function in OPERATORS:
    register(_function, _operator(_function))
    register_in(operator, f"i{_function.__name__.rstrip('_')}", _in_place(_function))

register_ufunc(np.power, lambda run, base, exponent: power(run, np.power, base, exponent))
register_ufunc(np.minimum, _extreme(np.minimum, operations.MINIMUM))
register_ufunc(np.maximum, _extreme(np.maximum, operations.MAXIMUM))
register_ufunc(np.reciprocal, _reciprocal)
_register_test(np.isfinite, is_finite)
_register_test(np.isnan, is_nan)
_register_test(np.isinf, is_inf)
register_in(np.ndarray, "conj conjugate", lambda world, a: as_view(_conjugates(world, a), a))
register(np.where, _where)
register(np.select, _select)
register(np.isclose, _isclose)
register(np.angle, _angle)
register(np.nan_to_num, _nan_to_num)
register(np.i0, lambda world, x: world.call(np.asarray, mapping(_BESSEL_I0, np.exp)(world, x)))
register(np.sinc, mapping(operations.SINC, np.sinc))
register(np.vectorize.__call__, _vectorized)
for _library in (np, np.ndarray):
    register_in(_library, "clip", _clip)
    register_in(_library, "round around", _round)
