"""The incomplete gamma and beta functions of `scipy.special`, and the distribution functions among them."""

from collections.abc import Callable
from typing import Any

from scipy import special

from ..._graph import Condition, Node, Op, either
from ..arrays import elementwise, taken_apart
from ..laws import student_below
from ..operations import Operation, is_negative, of
from ..registry import register
from ..run import Run
from ..symbol import Symbol, apply
from ..world import World


def _is_last_negative(*operands: Node) -> Condition:
    return is_negative(operands[-1])


def _is_no_share(a: Node, b: Node, u: Node) -> Condition:
    return either(is_negative(u), u.is_above(1))


def _of_chi_square(function: Op) -> Operation:
    return Operation(
        lambda df, u: u.graph.node(function, u.graph.of(df.content / 2), u / 2), invalid=_is_last_negative
    )


# Each takes its shapes first.
OPERATIONS = {
    "gammainc": Operation(of(Op.GAMMAP), invalid=_is_last_negative),
    "gammaincc": Operation(of(Op.GAMMAQ), invalid=_is_last_negative),
    "betainc": Operation(of(Op.BETAREG), invalid=_is_no_share),
    "betaincc": Operation(lambda a, b, u: u.graph.node(Op.BETAREG, b, a, 1 - u), invalid=_is_no_share),
    "chdtr": _of_chi_square(Op.GAMMAP),
    "chdtrc": _of_chi_square(Op.GAMMAQ),
    "stdtr": Operation(lambda df, u: student_below(u, df)),
}


def _with_shapes(real: Any, operation: Operation) -> Callable[..., Any]:
    def scalar(run: Run, *values: Any) -> Any:
        if any(isinstance(shape, Symbol) or not 0 < shape < float("inf") for shape in values[:-1]):
            run.refuse(f"`{real.__name__}` is modelled only for positive shapes that do not depend on x")
        return apply(run, operation, real, *values)

    def model(world: World, *operands: Any) -> Any:
        if len(operands) != real.nin:
            raise ValueError("an output is not modelled")
        return elementwise(
            world, scalar, *(taken_apart(world, shape) for shape in operands[:-1]), operands[-1]
        )

    return model


for _name, _operation in OPERATIONS.items():
    if _real := getattr(special, _name, None):
        register(_real, _with_shapes(_real, _operation))
