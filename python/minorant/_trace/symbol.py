"""A number that depends on x, and how an operation is applied to it."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NoReturn

from .._graph import Condition, Node, both, either, negation
from .._plane import Pair
from . import complex_rules, kinds, operations, simpler
from .complex_rules import Rule, Value
from .flaws import FLAWLESS, Flaws, Infinity, joined
from .kinds import Kind
from .operations import Operation
from .propagation import doubt_of, doubt_whole_path, flaws_of_result
from .run import Run

Function = Callable[..., Any]

# A `Fraction` beside a float is a float, and beside an integer is exact as a formula is.
_KINDS = {float: kinds.FLOAT, int: kinds.INT, bool: kinds.BOOL, Fraction: kinds.FLOAT, complex: kinds.COMPLEX}


def is_number(value: object) -> bool:
    kind = type(value)
    return kind in _KINDS or issubclass(kind, Symbol) or kinds.is_numpy_number(kind)


def is_infinite(value: object) -> bool:
    return isinstance(value, float) and math.isinf(value)


def as_symbol(run: Run, value: Any) -> Symbol:
    if isinstance(value, Symbol):
        if value.run is not run:
            run.refuse("it keeps a value from one call for the next")
        return value
    kind = _KINDS.get(type(value))
    if kind is None:
        if not kinds.is_numpy_number(type(value)):
            run.refuse(f"it combines x with a {type(value).__name__}")
        kind, value = frozenset({type(value)}), value.item()
    if type(value) is bool:
        return Truth(run, value, kind, FLAWLESS)
    if type(value) is complex:
        return _complex_constant(run, value, kind)
    if type(value) is not float or math.isfinite(value):
        return Symbol(run, run.graph.of(value), kind, FLAWLESS)
    nowhere = run.graph.undefined
    sign = Infinity.PLUS if value > 0 else Infinity.MINUS
    return Symbol(
        run, nowhere, kind, Flaws(nowhere) if math.isnan(value) else Flaws(pole=nowhere, signs=sign)
    )


def _complex_constant(run: Run, value: complex, kind: Kind) -> Complex:
    if not cmath.isfinite(value):
        run.refuse("it combines x with a complex number that is not finite")
    is_above_cut = value.imag == 0 and math.copysign(1, value.imag) > 0
    return Complex(run, Value(Pair(run.graph.of(value.real), run.graph.of(value.imag)), is_above_cut), kind)


def _refuse_kinds(run: Run, function: Function, given: Sequence[Kind]) -> NoReturn:
    types = " and ".join(sorted({number.__name__ for kind in given for number in kind}))
    run.refuse(f"`{function.__name__}` is not modelled for {types}")


def kind_of_result(run: Run, function: Function, operands: Sequence[Symbol]) -> Kind:
    given = [operand.kind for operand in operands]
    return kinds.of_result(function, *given) or _refuse_kinds(run, function, given)


def apply(run: Run, operation: Operation, function: Function, *values: Any) -> Any:
    """What the real `function` gives for these numbers, if it does what `operation` says."""
    run.step()
    nodes, operand_kinds, given, is_flawed = [], [], [], False
    for value in values:
        operand = value if type(value) is Symbol and value.run is run else as_symbol(run, value)
        if type(operand) is Complex:
            return apply_complex(run, complex_rules.rule_of(operation), function, *values)
        nodes.append(operand.node)
        operand_kinds.append(operand.kind)
        given.append(operand.flaws)
        is_flawed |= operand.flaws is not FLAWLESS
    kind = kinds.of_result(function, *operand_kinds) or _refuse_kinds(run, function, operand_kinds)
    if kinds.is_complex(kind):
        return apply_complex(run, complex_rules.rule_of(operation), function, *values)
    result = Symbol(run, operation.formula(*nodes), kind, FLAWLESS)
    if is_flawed:
        result.flaws = flaws_of_result(run, operation, function, nodes, given, result.node, kind)
    elif operation.invalid or operation.pole or operation.unknown:
        # A loop over data tends to make the same call in each round.
        known, key = run.flaws_of_calls, (operation, function, kind, *nodes)
        if key not in known:
            known[key] = flaws_of_result(run, operation, function, nodes, given, result.node, kind)
        result.flaws = known[key]
    return _as_seen(truth_of(result, kind)) if kinds.is_truth(kind) else result


def apply_complex(run: Run, rule: Rule | None, function: Function, *values: Any) -> Symbol:
    """The same where an operand or the result is of a complex type."""
    run.step()
    operands = [as_symbol(run, value) for value in values]
    given, kind = [operand.kind for operand in operands], kind_of_result(run, function, operands)
    if rule is None:
        _refuse_kinds(run, function, given)
    lifted = [
        operand.value if isinstance(operand, Complex) else Value(Pair.of_real(operand.node), True)
        for operand in operands
    ]
    result = rule.formula(*(value.pair for value in lifted))
    if any(issubclass(number, complex) != isinstance(result, Pair) for number in kind):
        _refuse_kinds(run, function, given)
    flaws = [operand.flaws for operand in operands if operand.flaws is not FLAWLESS]
    if rule.unknown or flaws:
        doubt_whole_path(run, rule.unknown(*lifted) if rule.unknown else False, flaws)
    if isinstance(result, Node):
        return Symbol(run, result, kind, FLAWLESS)
    return Complex(run, Value(result, rule.keeps_side and all(value.is_above_cut for value in lifted)), kind)


def power(run: Run, function: Function, base: Any, exponent: Any) -> Any:
    """An integer to a negative power is a float in Python, and an error in NumPy."""
    result = apply(run, operations.POWER, function, base, exponent)
    if (
        kinds.has_family(result.kind, "int")
        and operations.is_negative(as_symbol(run, exponent).node) is not False
    ):
        if not result.kind <= kinds.PYTHON:
            run.refuse("it raises one of NumPy's integers to a power that may be negative")
        result.kind |= kinds.FLOAT
    return result


def truth_of(symbol: Symbol, kind: Kind) -> Truth:
    """Whether it is not 0."""
    if isinstance(symbol, Truth):
        return Truth(symbol.run, symbol.test, kind, symbol.flaws)
    symbol.run.trace.tests_equality = True
    is_zero = symbol.value.pair.is_zero() if isinstance(symbol, Complex) else symbol.node.equals(0)
    return Truth(symbol.run, negation(is_zero), kind, _only_doubt(symbol.run, [symbol]))


def _only_doubt(run: Run, operands: Sequence[Symbol]) -> Flaws:
    doubt = None
    for operand in operands:
        doubt = doubt if operand.flaws is FLAWLESS else joined(doubt, doubt_of(run, operand.flaws))
    return FLAWLESS if doubt is None else Flaws(doubt=doubt)


COMPARISONS: dict[Function, Callable[[Node, Node], Condition]] = {
    operator.lt: Node.is_below,
    operator.le: Node.is_at_most,
    operator.gt: Node.is_above,
    operator.ge: Node.is_at_least,
    operator.eq: Node.equals,
    operator.ne: lambda left, right: negation(left.equals(right)),
}


def compare(run: Run, relation: Function, function: Function, *values: Any) -> Any:
    """`relation` is one of the `COMPARISONS`, and `function` the real one that stands for it."""
    run.step()
    sides = [as_symbol(run, value) for value in values]
    kind = kind_of_result(run, function, sides)
    run.trace.tests_equality |= relation in (operator.eq, operator.ne)
    if relation in (operator.eq, operator.ne) and any(isinstance(side, Complex) for side in sides):
        differs = truth_of(sides[0] - sides[1], kind)
        return _as_seen(
            differs if relation is operator.ne else Truth(run, negation(differs.test), kind, FLAWLESS)
        )
    finite = [side for side, value in zip(sides, values, strict=True) if not is_infinite(value)]
    if len(finite) == len(sides):
        test = COMPARISONS[relation](*(side.node for side in sides))
    else:
        test = bool(relation(*(value if is_infinite(value) else 0 for value in values)))
    if test in run.trace.links and isinstance(test, Node):
        return _as_seen(Truth(run, test, kind, _flaws_of_link(run, test, sides)))
    truth = Truth(run, test, kind, _only_doubt(run, finite))
    if truth.flaws is not FLAWLESS and relation is not operator.ne:
        # A comparison with NaN fails.
        rest = [side.flaws if side.flaws.is_complex else side.flaws._replace(invalid=None) for side in finite]
        truth.doubt_if_required = reduce(joined, (doubt_of(run, flaws) for flaws in rest))
    return _as_seen(truth)


def _flaws_of_link(run: Run, test: Node, sides: Sequence[Symbol]) -> Flaws:
    """A side may be NaN or infinite. An infinity against the claim is noted, to be ruled out later."""
    doubt = None
    for side in sides:
        flaws = side.flaws
        adverse = (Infinity.PLUS, Infinity.MINUS)
        for node, sign in zip(test.operands, adverse, strict=True):
            if node is side.node and flaws.pole is not None and flaws.signs & sign:
                run.trace.adverse_poles[flaws.pole] = None
        rest = flaws._replace(pole=None, invalid=flaws.invalid if flaws.is_complex else None)
        doubt = joined(doubt, doubt_of(run, rest))
    return FLAWLESS if doubt is None else Flaws(doubt=doubt)


def _as_seen(truth: Truth) -> Any:
    if not truth.run.trace.tests_identity or bool not in truth.kind:
        return truth
    if truth.kind != kinds.BOOL:
        truth.run.refuse("it uses `is`, and a comparison may give Python's or NumPy's kind of truth")
    return bool(truth)


CONNECTIVES: dict[Function, Callable[..., Condition]] = {
    operator.and_: both,
    operator.or_: either,
    operator.xor: lambda first, second: both(either(first, second), negation(both(first, second))),
    operator.invert: negation,
}


def connect(run: Run, connective: Function, function: Function, *values: Any) -> Truth:
    """`connective` is one of the `CONNECTIVES`, for a real `function` that gives a truth value."""
    run.step()
    operands = [as_symbol(run, value) for value in values]
    kind = kind_of_result(run, function, operands)
    if not kinds.is_truth(kind):
        run.refuse("it takes the bits of an integer")
    truths = [truth_of(operand, kind) for operand in operands]
    return Truth(
        run, CONNECTIVES[connective](*(truth.test for truth in truths)), kind, _only_doubt(run, truths)
    )


def _binary(function: Function, model: Callable[..., Any]) -> tuple[Function, Function]:
    """An operator and its reflection. An array or an object of the callable's own gets its turn."""

    def direct(symbol: Symbol, other: Any) -> Any:
        return model(symbol.run, symbol, other) if is_number(other) else _declined(symbol, function, other)

    def reflected(symbol: Symbol, other: Any) -> Any:
        return model(symbol.run, other, symbol) if is_number(other) else _declined(symbol, function, other)

    return direct, reflected


def _declined(symbol: Symbol, function: Function, other: object) -> Any:
    is_unequal = function in (operator.eq, operator.ne) and (other is None or type(other) is str)
    if not is_unequal and getattr(type(other), "__array_ufunc__", NotImplemented) is not None:
        symbol.run.refuse(f"it combines x with a {type(other).__name__}")
    return NotImplemented


def _by(operation: Operation, function: Function) -> Callable[..., Any]:
    return lambda run, *values: apply(run, operation, function, *values)


def _related(relation: Function) -> Callable[..., Any]:
    return lambda run, *values: compare(run, relation, relation, *values)


def _connected(connective: Function) -> Callable[..., Any]:
    return lambda run, *values: connect(run, connective, connective, *values)


_ARITHMETIC: dict[Function, Operation] = {
    operator.add: operations.ADD,
    operator.sub: operations.SUBTRACT,
    operator.mul: operations.MULTIPLY,
    operator.truediv: operations.DIVIDE,
    operator.floordiv: operations.FLOOR_DIVIDE,
    operator.mod: operations.REMAINDER,
    operator.neg: operations.NEGATE,
    operator.pos: operations.IDENTITY,
    operator.abs: operations.ABS,
}

# Each of Python's operators, as a function of a run and of numbers.
OPERATORS: dict[Function, Callable[..., Any]] = {
    **{function: _by(operation, function) for function, operation in _ARITHMETIC.items()},
    **{relation: _related(relation) for relation in COMPARISONS},
    **{connective: _connected(connective) for connective in CONNECTIVES},
    operator.pow: lambda run, base, exponent: power(run, operator.pow, base, exponent),
}


def _operator(function: Function) -> tuple[Function, Function]:
    return _binary(function, OPERATORS[function])


def _quick_operator(
    function: Function,
    formula: Callable[[Node, Node], Node],
    is_harmless: Callable[[Node], bool] | None = None,
) -> tuple[Function, Function]:
    """The same, with a shortcut for what most of any trace is: flawless operands that give a flawless float.

    If the operation has a domain, `is_harmless` says which operands on its right keep it within that.
    """

    def with_shortcut(general: Function, is_reflected: bool) -> Function:
        def method(symbol: Symbol, other: Any) -> Any:
            run, own_type = symbol.run, type(other)
            if own_type is Symbol and other.flaws is FLAWLESS and other.run is run:
                node, kind = other.node, other.kind
            elif (own_type is float or own_type is int) and abs(other) < math.inf:
                node, kind = run.graph.of(other), _KINDS[own_type]
            elif isinstance(other, float) and kinds.is_numpy_number(own_type) and math.isfinite(other):
                node, kind = run.graph.of(float(other)), frozenset({own_type})
            else:
                return general(symbol, other)
            left, right = (node, symbol.node) if is_reflected else (symbol.node, node)
            result = kinds.floats_only(function, symbol.kind, kind)
            if result is None or symbol.flaws is not FLAWLESS or (is_harmless and not is_harmless(right)):
                return general(symbol, other)
            run.step()
            return Symbol(run, formula(left, right), result, FLAWLESS)

        return method

    direct, reflected = _operator(function)
    return with_shortcut(direct, False), with_shortcut(reflected, True)


def _unary(function: Function) -> Function:
    return lambda symbol: OPERATORS[function](symbol.run, symbol)


def _refusal(text: str) -> Callable[..., NoReturn]:
    def refuse(symbol: Symbol, *_: object) -> NoReturn:
        symbol.run.refuse(text)

    return refuse


def real_part(number: Any) -> Any:
    return number.real


def imaginary_part(number: Any) -> Any:
    return number.imag


def _conjugate(number: Any) -> Any:
    return number.conjugate()


class Symbol:
    """It offers what a float offers. Whatever would need its value ends the trace."""

    __slots__ = ("flaws", "kind", "node", "run")
    # NumPy's scalars leave an operation to an operand that says this.
    __array_ufunc__ = None

    def __init__(self, run: Run, node: Node, kind: Kind, flaws: Flaws) -> None:
        self.run, self.node, self.kind, self.flaws = run, node, kind, flaws

    __add__, __radd__ = _quick_operator(operator.add, simpler.plus)
    __sub__, __rsub__ = _quick_operator(operator.sub, Node.__sub__)
    __mul__, __rmul__ = _quick_operator(operator.mul, Node.__mul__)
    __truediv__, __rtruediv__ = _quick_operator(operator.truediv, simpler.over, operations.is_never_zero)
    __floordiv__, __rfloordiv__ = _operator(operator.floordiv)
    __mod__, __rmod__ = _operator(operator.mod)
    __pow__, __rpow__ = _quick_operator(operator.pow, Node.__pow__, operations.is_count)
    __and__, __rand__ = _operator(operator.and_)
    __or__, __ror__ = _operator(operator.or_)
    __xor__, __rxor__ = _operator(operator.xor)
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = (_operator(relation)[0] for relation in COMPARISONS)
    __neg__, __pos__ = _unary(operator.neg), _unary(operator.pos)
    __abs__, __invert__ = _unary(operator.abs), _unary(operator.invert)

    __float__ = __complex__ = _refusal("it hands x to code that is not modelled")
    __lshift__ = __rshift__ = __rlshift__ = __rrshift__ = _refusal("it takes the bits of an integer")
    __getitem__, __iter__ = _refusal("it indexes a number"), None
    __repr__ = __str__ = __format__ = _refusal("it turns x into text")

    def __index__(self) -> int:
        self.run.refuse("it uses x as an index or a count")

    def __int__(self) -> int:
        return Symbol.__index__(self)

    def __hash__(self) -> int:
        self.run.refuse("it uses x as a key")

    def __bool__(self) -> bool:
        return bool(truth_of(self, kinds.BOOL))

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __round__(self, digits: int | None = None) -> Any:
        if digits is None:
            return apply(self.run, operations.ROUND, round, self)
        unit = Fraction(10) ** -operator.index(digits)
        rounding = Operation(lambda u: operations.ROUND.formula(u / unit) * unit)
        return apply(self.run, rounding, operator.pos, self)

    def __getattr__(self, name: str) -> Any:
        if not any(hasattr(example, name) for example in kinds.examples(self.kind)):
            raise AttributeError(f"a number has no attribute {name!r}")
        if name == "real":
            return apply(self.run, operations.REAL, operator.pos, self)
        if name == "imag":
            return apply_complex(self.run, complex_rules.IMAGINARY_PART, imaginary_part, self)
        if name == "conjugate":
            return lambda: apply(self.run, operations.CONJUGATE, _conjugate, self)
        if self.kind & (kinds.PYTHON | kinds.COMPLEX) or name.startswith("_"):
            self.run.refuse(f"`{name}` of a number is not modelled")
        return self.run.trace.scalar_attribute(self, name)


class Truth(Symbol):
    """A comparison: 1 or 0 as a number, and a fork in the path as a condition."""

    __slots__ = ("doubt_if_required", "test")

    def __init__(self, run: Run, test: Condition, kind: Kind, flaws: Flaws) -> None:
        super().__init__(run, run.graph.choose(test, 1, 0), kind, flaws)
        self.test = test
        # The doubt that is left if a place where it fails counts the same as one where it is undefined.
        self.doubt_if_required = flaws.doubt

    def __bool__(self) -> bool:
        self.run.step()
        if self.flaws.doubt is not None:
            self.run.doubts.append(self.flaws.doubt)
        return self.run.decide(self.test)

    def __index__(self) -> int:
        return int(bool(self)) if self.kind == kinds.BOOL else super().__index__()

    def __hash__(self) -> int:
        return hash(bool(self))


class Complex(Symbol):
    """A number of a complex type. Code for real numbers asks for its node, and so gives up."""

    __slots__ = ("value",)

    def __init__(self, run: Run, value: Value, kind: Kind) -> None:
        self.run, self.value, self.kind, self.flaws = run, value, kind, FLAWLESS

    __add__, __radd__ = _operator(operator.add)
    __sub__, __rsub__ = _operator(operator.sub)
    __mul__, __rmul__ = _operator(operator.mul)
    __truediv__, __rtruediv__ = _operator(operator.truediv)
    __pow__, __rpow__ = _operator(operator.pow)

    def __getattr__(self, name: str) -> Any:
        if name == "node":
            self.run.refuse("it takes a complex number for a real one; use abs, .real, .imag or its phase")
        if name == "real":
            return apply_complex(self.run, complex_rules.REAL_PART, real_part, self)
        return super().__getattr__(name)
