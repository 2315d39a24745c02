"""Arguments that differ from one element of an array to the next, so that one trace serves many elements.

The callable is traced for one element, the example. Whatever it computes from its arguments alone is really
computed, and noted as a *step*. A step's value enters the formula as a parameter. Where the value decides
what the callable does next, as in a branch, it is *pinned*: the trace then holds only for the elements that
share it. This is concolic execution (Godefroid, Klarlund and Sen, "DART", PLDI 2005).
"""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from types import BuiltinFunctionType
from typing import Any

from .._graph import EXACT_INTEGERS, Op
from . import kinds
from .flaws import FLAWLESS
from .run import Run
from .symbol import Symbol, is_number

Function = Callable[..., Any]


class Demand(Enum):
    """What a step must give for another element, if the trace is to hold for it."""

    # A number of the example's type, which a float holds exactly.
    NUMBER = auto()
    SAME_VALUE = auto()
    EXCEPTION = auto()


@dataclass(eq=False)
class Step:
    """An argument itself if it has no `function`, and else a call on constants and on earlier steps."""

    name: str
    function: Function | None
    operands: tuple[Any, ...]
    example: Any
    demand: Demand
    # The callable may have told NumPy to raise an exception for an overflow or the like, and may catch it.
    may_raise: bool = False


def can_be_parameter(value: Any) -> bool:
    """A truth value cannot, since it is there to be branched on."""
    kind = type(value)
    if kind is not float and kind is not int and not kinds.is_numpy_number(kind):
        return False
    if "int" in kind.__name__:
        return abs(int(value)) < EXACT_INTEGERS
    return kind.__name__ in ("float", "float32", "float64") and math.isfinite(value)


def mark_of(value: Any) -> object:
    """Unlike `==`, a text tells 0.0 from -0.0, and finds a NaN. A huge integer has no text."""
    return type(value), value if isinstance(value, int | Fraction) else repr(value)


class Steps:
    """All that a trace has computed from its arguments, in order."""

    def __init__(self) -> None:
        self._by_call: dict[object, Step] = {}
        self.taken: list[Step] = []

    def _add(
        self,
        function: Function | None,
        operands: tuple[Any, ...],
        example: Any,
        demand: Demand,
        may_raise: bool = False,
    ) -> Step:
        self.taken.append(Step(f"arg_{len(self.taken) + 1}", function, operands, example, demand, may_raise))
        return self.taken[-1]

    def argument(self, example: Any, is_pinned: bool) -> Step:
        is_free = can_be_parameter(example) and not is_pinned
        return self._add(None, (), example, Demand.NUMBER if is_free else Demand.SAME_VALUE)

    def call(self, run: Run, function: Function, values: Sequence[Any]) -> Any:
        """Each of the `values` is an `Argument` or a number."""
        run.step()
        operands = tuple(value.step if type(value) is Argument else value for value in values)
        may_raise = run.trace.catches
        key = (function, may_raise, *(own if type(own) is Step else mark_of(own) for own in operands))
        if key not in self._by_call:
            try:
                with sys.modules["numpy"].errstate(all="raise") if may_raise else nullcontext():
                    example = function(*(own.example if type(own) is Step else own for own in operands))
                demand = Demand.NUMBER if can_be_parameter(example) else Demand.SAME_VALUE
            except Exception as error:
                example, demand = error, Demand.EXCEPTION
            self._by_call[key] = self._add(function, operands, example, demand, may_raise)
        return self.seen(run, self._by_call[key])

    def seen(self, run: Run, step: Step) -> Any:
        """What the callable is given for it."""
        if step.demand is Demand.EXCEPTION:
            run.refuse(f"its arguments make it raise {type(step.example).__name__}")
        return Argument(run, step, self) if step.demand is Demand.NUMBER else step.example


def _is_real_constant(value: Any) -> bool:
    return is_number(value) and not isinstance(value, Symbol | complex)


def are_known(values: Sequence[Any]) -> bool:
    """Whether they are real numbers that depend on the arguments, but not on x."""
    constants = [value for value in values if type(value) is not Argument]
    return len(constants) < len(values) and all(map(_is_real_constant, constants))


_OF_PYTHON = (float, int, bool, pow)
_OF_NUMPY = ("float64", "clip", "round")


def is_step(run: Run, function: Any) -> bool:
    """Whether it gives one number for numbers, and does nothing else."""
    if function is min or function is max:
        # The result is one of the very objects that were given, which `is` could tell.
        return not run.trace.tests_identity
    numpy = sys.modules["numpy"]
    if type(function) is numpy.ufunc:
        # One from `frompyfunc` runs any code at all.
        return function.nout == 1 and function.signature is None and not function.types[0].endswith("O")
    if type(function) is BuiltinFunctionType and function.__self__ is math:
        return function.__name__ not in ("frexp", "modf")
    known = (*_OF_PYTHON, *(getattr(numpy, name) for name in _OF_NUMPY))
    return any(function is own for own in known)


def _method(name: str, function: Function, is_reflected: bool = False) -> Function:
    on_symbols = getattr(Symbol, name)

    def method(argument: "Argument", *others: Any) -> Any:
        values = (*others, argument) if is_reflected else (argument, *others)
        if are_known(values):
            return argument.steps.call(argument.run, function, values)
        return on_symbols(argument, *others)

    return method


def _operator(name: str) -> tuple[Function, Function]:
    function = getattr(operator, f"__{name}__")
    return _method(f"__{name}__", function), _method(f"__r{name}__", function, is_reflected=True)


class Argument(Symbol):
    """A number that depends on the arguments alone."""

    __slots__ = ("step", "steps")

    def __init__(self, run: Run, step: Step, steps: Steps) -> None:
        run.graph.parameters[step.name] = float(step.example)
        node = run.graph.node(Op.NAME, content=step.name)
        super().__init__(run, node, frozenset({type(step.example)}), FLAWLESS)
        self.step, self.steps = step, steps

    __add__, __radd__ = _operator("add")
    __sub__, __rsub__ = _operator("sub")
    __mul__, __rmul__ = _operator("mul")
    __truediv__, __rtruediv__ = _operator("truediv")
    __floordiv__, __rfloordiv__ = _operator("floordiv")
    __mod__, __rmod__ = _operator("mod")
    __pow__, __rpow__ = _operator("pow")
    __and__, __rand__ = _operator("and")
    __or__, __ror__ = _operator("or")
    __xor__, __rxor__ = _operator("xor")
    __lt__, __le__ = _method("__lt__", operator.lt), _method("__le__", operator.le)
    __gt__, __ge__ = _method("__gt__", operator.gt), _method("__ge__", operator.ge)
    __eq__, __ne__ = _method("__eq__", operator.eq), _method("__ne__", operator.ne)
    __neg__, __pos__ = _method("__neg__", operator.neg), _method("__pos__", operator.pos)
    __abs__, __invert__ = _method("__abs__", operator.abs), _method("__invert__", operator.invert)
    __round__ = _method("__round__", round)
    __hash__ = Symbol.__hash__

    def __bool__(self) -> bool:
        return bool(self != 0)
