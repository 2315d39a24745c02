"""The symbolic x on which a callable is run, and what NumPy and SciPy do with it."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, NoReturn

# A longer part gets a name, so that sharing it costs nothing and the nesting stays shallow.
MOST_INLINE_LETTERS = 160

# The most operations, and the most decisions on one path.
MOST_STEPS = 200_000
MOST_DECISIONS = 40

# Floats that are whole multiples of this are written as the decimals that they are.
SHORT_FRACTION = 2.0**-10
SHORT_SIZE = 1e9

CACHED_LITERALS = 1024

UNDEFINED = "(0/0)"

_SAME = (
    "sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh exp exp2 expm1 log log2 log10"
)
_SAME += " log1p sqrt cbrt fabs sign floor ceil erf erfc gamma gammaln psi j0 j1 expit ndtr"

# By the name of the ufunc.
TEMPLATES = {name: name + "({0})" for name in _SAME.split()} | {
    "add": "({0}+{1})",
    "subtract": "({0}-{1})",
    "multiply": "({0}*{1})",
    "divide": "({0}/{1})",
    "power": "({0}^{1})",
    "float_power": "({0}^{1})",
    "floor_divide": "floor({0}/{1})",
    "remainder": "({0}-{1}*floor({0}/{1}))",
    "negative": "(-{0})",
    "positive": "{0}",
    "conjugate": "{0}",
    "absolute": "abs({0})",
    "square": "({0}^2)",
    "reciprocal": "(1/{0})",
    "trunc": "(sign({0})*floor(abs({0})))",
    "minimum": "min({0},{1})",
    "maximum": "max({0},{1})",
    "hypot": "hypot({0},{1})",
    "deg2rad": "({0}*pi/180)",
    "radians": "({0}*pi/180)",
    "rad2deg": "({0}*180/pi)",
    "degrees": "({0}*180/pi)",
    "heaviside": "if({0}<0,0,if({0}>0,1,{1}))",
    "logaddexp": "ln(exp({0})+exp({1}))",
    "exp10": "(10^{0})",
    "beta": "beta({0},{1})",
    "betaln": "lbeta({0},{1})",
    "jv": "besselj({0},{1})",
    "logit": "ln({0}/(1-{0}))",
    "log_expit": "(-log1p(exp(-{0})))",
    "log_ndtr": "ln(normcdf({0}))",
    "erfcx": "(exp({0}^2)*erfc({0}))",
    "xlogy": "if(abs({0})>0,{0}*ln({1}),0)",
    "entr": "if(abs({0})>0,-{0}*ln({0}),0)",
    "sinc": "np.sinc({0})",
    "where": "if({0}>0,{1},{2})",
}

# These give a truth value.
TESTS = {
    "less": "{0}<{1}",
    "less_equal": "{0}<={1}",
    "greater": "{0}>{1}",
    "greater_equal": "{0}>={1}",
    "equal": "abs({0}-{1})<=0",
    "not_equal": "abs({0}-{1})>0",
    "logical_and": "min(abs({0}),abs({1}))>0",
    "logical_or": "max(abs({0}),abs({1}))>0",
    "logical_not": "abs({0})<=0",
}
TESTS |= {
    "bitwise_and": TESTS["logical_and"],
    "bitwise_or": TESTS["logical_or"],
    "invert": TESTS["logical_not"],
}


class UntraceableError(Exception):
    """What stopped a trace, and how to mend it."""


@lru_cache(maxsize=CACHED_LITERALS)
def literal(value: float) -> str:
    """A float as the very number that it is."""
    if not math.isfinite(value):
        raise UntraceableError(f"it computes with {value}")
    is_short = abs(value) < SHORT_SIZE and value % SHORT_FRACTION == 0
    text = f"{value:.10f}".rstrip("0").rstrip(".") if is_short else float(value).hex()
    return f"({text})" if text[0] == "-" else text


class Context:
    """What the runs of one or more callables on a symbolic x share."""

    def __init__(self, variable: str = "x") -> None:
        self.variable = variable
        self.definitions: dict[str, str] = {}
        self.data: dict[str, Any] = {}
        self.steps = 0
        # The outcomes that this run is to take first, and all that it has taken.
        self.script: list[bool] = []
        self.decisions: dict[str, bool] = {}
        # It counts even if the callable catches the exception.
        self.obstacle: str | None = None

    def refuse(self, obstacle: str) -> NoReturn:
        self.obstacle = self.obstacle or obstacle
        raise UntraceableError(obstacle)

    def shortened(self, text: str) -> str:
        self.steps += 1
        if self.steps > MOST_STEPS:
            self.refuse(f"it takes more than {MOST_STEPS} operations; give data to NumPy as whole arrays")
        if len(text) <= MOST_INLINE_LETTERS:
            return text
        return self.definitions.setdefault(text, f"part_{len(self.definitions) + 1}")

    def preamble(self) -> str:
        return "".join(f"{name}={text};" for text, name in self.definitions.items())

    def decide(self, test: str) -> bool:
        if test not in self.decisions:
            taken = len(self.decisions)
            if taken == MOST_DECISIONS:
                self.refuse("it compares x too often on one path, as a loop until convergence does")
            self.decisions[test] = self.script[taken] if taken < len(self.script) else True
        return self.decisions[test]

    def column(self, array: Any) -> Column:
        numpy = sys.modules["numpy"]
        values = numpy.array(array, dtype=float)
        if not numpy.isfinite(values).all():
            self.refuse("its data are not all finite")
        known = (name for name, other in self.data.items() if numpy.array_equal(other, values))
        name = next(known, f"data_{len(self.data) + 1}")
        self.data[name] = values
        return Column(self, name, len(values), lambda row: float(values[row]))

    def operand(self, value: Any) -> str:
        kind = type(value)
        if kind is int:
            return f"({value})" if value < 0 else str(value)
        if isinstance(value, float) and math.isfinite(value):
            return literal(value)
        if isinstance(value, Term):
            return value.text
        if isinstance(value, Integral) or kind.__name__.startswith("bool"):
            return f"({int(value)})"
        if isinstance(value, Fraction):
            return f"({value})"
        if isinstance(value, Real):
            return literal(float(value)) if math.isfinite(value) else self.refuse(f"it computes with {value}")
        if getattr(value, "shape", None) == ():
            return self.operand(value.item())
        self.refuse(f"it combines x with a {kind.__name__}")

    def apply(self, name: str, *operands: Any) -> Any:
        """The ufunc of this name."""
        if _SCALARS.issuperset(map(type, operands)):
            return self._scalar(name, operands)
        numpy = sys.modules.get("numpy")
        items = [
            numpy.asarray(item) if numpy and isinstance(item, list | tuple) else item for item in operands
        ]
        arrays = [item for item in items if not isinstance(item, Term) and getattr(item, "ndim", 0) > 0]
        if not arrays and not any(isinstance(item, Column) for item in items):
            return self._scalar(name, operands)
        lengths = {len(item) for item in items if isinstance(item, Column) or getattr(item, "ndim", 0) > 0}
        is_flat = all(array.ndim == 1 and array.dtype.kind in "biuf" for array in arrays)
        # The order of a Bessel function must be one number.
        if numpy and not (is_flat and len(lengths) == 1 and 0 not in lengths and name != "jv"):
            each = numpy.frompyfunc(lambda *scalars: self._scalar(name, scalars), len(items), 1)
            return each(*map(as_objects, items))
        items = [self.column(item) if any(item is array for array in arrays) else item for item in items]

        def element(row: int) -> Any:
            return self._scalar(
                name, [item.element(row) if isinstance(item, Column) else item for item in items]
            )

        return Column(self, self._scalar(name, items).text, lengths.pop(), element)

    def _scalar(self, name: str, operands: Any) -> Symbol:
        texts = map(self.operand, operands)
        if name == "where" and isinstance(operands[0], Truth):
            _, then, otherwise = texts
            return Symbol(self, self.shortened(f"if({operands[0].test},{then},{otherwise})"))
        if name in TEMPLATES:
            return Symbol(self, self.shortened(TEMPLATES[name].format(*texts)))
        if name in TESTS:
            return Truth(self, TESTS[name].format(*texts))
        self.refuse(f"the function {name} is not in minorant's language")


def as_objects(value: Any) -> Any:
    """A term as an array of objects, on which NumPy calls Python's operators."""
    if not isinstance(value, Term):
        return value
    array = sys.modules["numpy"].empty(value.shape, dtype=object)
    for index in range(array.size):
        array.flat[index] = value.element(index) if isinstance(value, Column) else value
    return array


class _Order(Enum):
    DIRECT = auto()
    REFLECTED = auto()


def _operator(name: str) -> Callable[..., Any]:
    return lambda *operands: operands[0].context.apply(name, *operands)


def _reflected(name: str) -> Callable[..., Any]:
    return lambda term, other: term.context.apply(name, other, term)


def _arithmetic(name: str, order: _Order) -> Callable[[Term, Any], Any]:
    """An operator with a short way for plain numbers, since these are most of a trace."""
    sign, is_direct = TEMPLATES[name].removeprefix("({0}").removesuffix("{1})"), order is _Order.DIRECT

    def operator(term: Term, other: Any) -> Any:
        context, kind = term.context, type(other)
        if type(term) is not Symbol or kind not in _SCALARS:
            return context.apply(name, term, other) if is_direct else context.apply(name, other, term)
        text = other.text if kind is Symbol else context.operand(other)
        whole = f"({term.text}{sign}{text})" if is_direct else f"({text}{sign}{term.text})"
        return Symbol(context, context.shortened(whole))

    return operator


class Term:
    """A value that depends on x."""

    __slots__ = ("context", "text")
    shape: tuple[int, ...] = ()

    def __init__(self, context: Context, text: str) -> None:
        self.context, self.text = context, text

    __add__, __radd__ = _arithmetic("add", _Order.DIRECT), _arithmetic("add", _Order.REFLECTED)
    __sub__, __rsub__ = _arithmetic("subtract", _Order.DIRECT), _arithmetic("subtract", _Order.REFLECTED)
    __mul__, __rmul__ = _arithmetic("multiply", _Order.DIRECT), _arithmetic("multiply", _Order.REFLECTED)
    __truediv__, __rtruediv__ = _arithmetic("divide", _Order.DIRECT), _arithmetic("divide", _Order.REFLECTED)
    __pow__, __rpow__ = _arithmetic("power", _Order.DIRECT), _arithmetic("power", _Order.REFLECTED)
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _reflected("floor_divide")
    __mod__, __rmod__ = _operator("remainder"), _reflected("remainder")
    __and__, __rand__ = _operator("logical_and"), _reflected("logical_and")
    __or__, __ror__ = _operator("logical_or"), _reflected("logical_or")
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")
    __floor__, __ceil__, __trunc__ = _operator("floor"), _operator("ceil"), _operator("trunc")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")
    __invert__ = _operator("logical_not")

    def __float__(self) -> NoReturn:
        self.context.refuse("it turns x into a float, as the math module does; write np.sin for math.sin")

    def __int__(self) -> NoReturn:
        self.context.refuse("it turns x into an integer; write np.floor for int or round")

    def __hash__(self) -> NoReturn:
        self.context.refuse("it uses x as a key, as a cache does")

    def __repr__(self) -> NoReturn:
        self.context.refuse("it turns x into text")

    def __round__(self, digits: int | None = None) -> NoReturn:
        self.__int__()

    def __format__(self, style: str) -> NoReturn:
        self.__repr__()

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def sum(self) -> Any:
        return self._total("sum")

    def mean(self) -> Any:
        return self._total("mean")

    def prod(self) -> Any:
        return self._total("prod")

    def dot(self, other: Any) -> Any:
        return (
            (self * other).sum()
            if getattr(other, "ndim", 1) == self.ndim == 1
            else as_objects(self) @ as_objects(other)
        )

    def __matmul__(self, other: Any) -> Any:
        return self.dot(other)

    def _total(self, name: str) -> Any:
        return Symbol(self.context, self.context.shortened(f"{name}({self.text})")) if self.shape else self

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **keywords: Any) -> Any:
        if method != "__call__" or keywords or ufunc.__name__ == "matmul":
            return getattr(ufunc, method)(*map(as_objects, operands), **keywords)
        name = ufunc.__name__
        if len(operands) == 1 and type(self) is Symbol and name in TEMPLATES:
            return Symbol(self.context, self.context.shortened(TEMPLATES[name].format(self.text)))
        return self.context.apply(name, *operands)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        match function.__name__, arguments:
            case _ if keywords:
                pass
            case "sum" | "mean" | "prod" as name, [Term() as term]:
                return term._total(name)
            case "dot", [Column() as column, other] | [other, Column() as column] if (
                getattr(other, "ndim", 1) == 1
            ):
                return column.dot(other)
            case "where", [test, then, otherwise]:
                return self.context.apply(
                    "where", test if isinstance(test, Truth) else test != 0, then, otherwise
                )
            case "sinc", [term]:
                return self.context.apply("sinc", term)
            case "clip", [term, low, high] if low is not None and high is not None:
                return self.context.apply("minimum", self.context.apply("maximum", term, low), high)
            case "norm", [Term() as term]:
                return self.context.apply("sqrt", (term**2).sum())
        return function._implementation(*map(as_objects, arguments), **keywords)


# On an array of objects, `np.sin` calls each one's `sin`. A `__getattr__` would slow every attribute.
for _name in TEMPLATES.keys() - dir(Term):
    setattr(Term, _name, _operator(_name))


class Symbol(Term):
    """One number."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return self.context.decide(TESTS["not_equal"].format(self.text, 0))


class Truth(Symbol):
    """A comparison: 1 or 0 as a number, and a fork in the path as a condition."""

    __slots__ = ("test",)

    def __init__(self, context: Context, test: str) -> None:
        super().__init__(context, context.shortened(f"if({test},1,0)"))
        self.test = test

    def __bool__(self) -> bool:
        return self.context.decide(self.test)


class Column(Term):
    """One number for each row of the data. It stays one term for as long as no row is taken by itself."""

    __slots__ = ("element", "shape")

    def __init__(self, context: Context, text: str, rows: int, element: Callable[[int], Any]) -> None:
        super().__init__(context, text)
        self.shape, self.element = (rows,), element

    def __len__(self) -> int:
        return self.shape[0]

    def __bool__(self) -> NoReturn:
        self.context.refuse("it takes an array for a condition")

    def __iter__(self) -> Iterator[Any]:
        return map(self.element, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        return self.element(range(len(self))[index]) if isinstance(index, int) else as_objects(self)[index]


_SCALARS = frozenset({Symbol, Truth, int, float})
