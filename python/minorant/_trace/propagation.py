"""How flaws arise in an operation and pass through it, and where it raises an exception instead."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from .._graph import Condition, Node, either, negation
from . import kinds
from .flaws import FLAWLESS, Flaws, Guard, Infinity, guard_against, joined
from .kinds import Kind
from .operations import InfinityRule, Operation
from .run import Run

# In code that catches exceptions, this many operations on a path are followed into their handlers. Any
# further one must be shown not to raise.
MOST_DOMAIN_FORKS = 24

# A handler may read them.
_MESSAGES: dict[type[Exception], str] = {
    ValueError: "math domain error",
    ZeroDivisionError: "float division by zero",
}

_HIDES_NAN = "a NaN may be turned into a number"
_HIDES_INFINITY = "an infinity may be turned into a number"
_HIDES_COMPLEX = "a complex number may be turned into a real one"
_MAY_RAISE = "an operation outside its domain may raise an exception or go on"
_NOT_MODELLED = "a function is called at a point at which it is not modelled"


class Call(NamedTuple):
    """One use of an operation."""

    operation: Operation
    # The real function that it stands for.
    function: Callable[..., Any]
    operands: list[Node]
    flaws: list[Flaws]
    result: Node
    kind: Kind
    # Where the operands meet these two conditions of the operation.
    invalid: Condition
    pole: Condition


def doubt_of(run: Run, flaws: Flaws) -> Guard:
    """The doubt in a result that may be a number whatever the operand with these flaws is."""
    invalid = flaws.invalid and run.suspect(flaws.invalid, _HIDES_COMPLEX if flaws.is_complex else _HIDES_NAN)
    return joined(flaws.doubt, joined(invalid, flaws.pole and run.suspect(flaws.pole, _HIDES_INFINITY)))


def _passed_on(run: Run, flaws: Flaws, rule: InfinityRule, operation: Operation, hides_nan: bool) -> Flaws:
    """What is left of an operand's flaws in the result."""
    if hides_nan or (flaws.is_complex and not operation.keeps_complex):
        return Flaws(doubt=doubt_of(run, flaws))
    if flaws.pole is None or rule is InfinityRule.SAME:
        return flaws
    if rule is InfinityRule.LOST:
        doubt = joined(flaws.doubt, run.suspect(flaws.pole, _HIDES_INFINITY))
        return flaws._replace(pole=None, signs=Infinity.NEITHER, doubt=doubt)
    signs = {
        InfinityRule.OPPOSITE: flaws.signs.opposite(),
        InfinityRule.PLUS: Infinity.PLUS,
        InfinityRule.EITHER: Infinity.BOTH,
    }
    return flaws._replace(signs=signs[rule])


def _inherited(run: Run, call: Call) -> Flaws:
    """The flaws that a result takes over from its operands."""
    operation, nodes = call.operation, call.operands
    rules = operation.infinity(*nodes) if callable(operation.infinity) else [operation.infinity] * len(nodes)
    hides_nan = operation.hides_nan(*nodes) if callable(operation.hides_nan) else operation.hides_nan
    flaws = FLAWLESS
    for own, rule in zip(call.flaws, rules, strict=True):
        flaws = flaws.together(_passed_on(run, own, rule, operation, hides_nan))
    return flaws


def _raise_where(run: Run, trouble: Condition, error: type[Exception], result: Node, flaws: Flaws) -> None:
    """For an operation that raises an exception outside its domain. `flaws` are those of its operands."""
    if trouble is False:
        return
    if not run.trace.catches:
        run.required.append(result)
        # With NaN for an operand it raises nothing, although its formula is undefined.
        if doubt := doubt_of(run, flaws):
            run.doubts_if_dropped[result] = doubt
        return
    if doubt := doubt_of(run, flaws):
        run.doubts.append(doubt)
    run.domain_forks += 1
    if run.domain_forks > MOST_DOMAIN_FORKS:
        _doubt_path(run, guard_against(trouble, result))
    elif not run.decide(negation(trouble)):
        run.domain_error = error(_MESSAGES[error])
        raise run.domain_error


def _doubt_path(run: Run, guard: Guard) -> None:
    if guard is not None:
        run.doubts.append(run.suspect(guard.total(), _MAY_RAISE))


def _outside_domain(run: Run, call: Call) -> Flaws:
    """The flaws that an operation adds where its formula is undefined. It may raise an exception instead."""
    operation, node, kind, invalid, pole = call.operation, call.result, call.kind, call.invalid, call.pole
    if invalid is False and pole is False:
        return FLAWLESS
    if kind <= kinds.PYTHON:
        given = FLAWLESS
        for own in call.flaws:
            given = given if own is FLAWLESS else given.together(own)
        if call.function.__module__ == "math":
            _raise_where(run, either(invalid, pole), ValueError, node, given)
            return FLAWLESS
        # Of Python's operators only a power can be invalid, and is complex then. That is no reason to raise.
        raising = node if invalid is False or pole is False else guard_against(pole, node)
        _raise_where(run, pole, ZeroDivisionError, raising or node, given)
        if invalid is False:
            return FLAWLESS
        if not run.trace.catches:
            return Flaws(guard_against(invalid, node), is_complex=True)
        _doubt_path(run, guard_against(invalid, node))
    # NumPy can be told to raise, and its integers divide by 0 in ways of their own.
    elif run.trace.catches or kind & kinds.PYTHON or kinds.has_family(kind, "int"):
        _doubt_path(run, guard_against(either(invalid, pole), node))
    else:
        signs = Infinity.NEITHER if pole is False else operation.signs
        return Flaws(guard_against(invalid, node), False, guard_against(pole, node), signs)
    return FLAWLESS


def _may_raise_for(call: Call, flaws: Flaws) -> bool:
    """Python's functions refuse a complex number, `math.sin` an infinity, and `int` NaN too."""
    is_of_math = getattr(call.function, "__module__", None) == "math"
    if flaws.is_complex:
        return is_of_math or call.function in (float, int, round)
    if call.kind == kinds.INT and (is_of_math or call.function in (int, round)):
        return flaws.invalid is not None or flaws.pole is not None
    return is_of_math and flaws.pole is not None


def _not_modelled(run: Run, call: Call) -> Flaws:
    """The doubt in a result at the points that its operation leaves out."""
    unknown = call.operation.unknown
    guard = unknown and guard_against(unknown(*call.operands), call.result)
    return Flaws(doubt=run.suspect(guard, _NOT_MODELLED)) if guard else FLAWLESS


def doubt_whole_path(run: Run, trouble: Condition, operands: Iterable[Flaws] = ()) -> None:
    """For a call that is not modelled where `trouble` holds or an operand is flawed, and may raise there."""
    guard = guard_against(trouble, run.graph.x)
    doubts = [guard and run.suspect(guard, _NOT_MODELLED)]
    doubts += [doubt_of(run, flaws) for flaws in operands if flaws is not FLAWLESS]
    run.doubts.extend(doubt.total() for doubt in doubts if doubt is not None)


def flaws_of_result(
    run: Run,
    operation: Operation,
    function: Callable[..., Any],
    operands: list[Node],
    of_operands: list[Flaws],
    result: Node,
    kind: Kind,
) -> Flaws:
    invalid = operation.invalid(*operands) if operation.invalid else False
    pole = operation.pole(*operands) if operation.pole else False
    is_flawed = of_operands.count(FLAWLESS) < len(of_operands)
    if not is_flawed and invalid is False and pole is False and not operation.unknown:
        return FLAWLESS
    if run.graph.parameters:
        run.trace.outside_domains |= {test: None for test in (invalid, pole) if isinstance(test, Node)}
    call = Call(operation, function, operands, of_operands, result, kind, invalid, pole)
    flaws = _inherited(run, call) if is_flawed else FLAWLESS
    for given in call.flaws if is_flawed else ():
        if _may_raise_for(call, given):
            _doubt_path(run, joined(given.invalid, given.pole))
    for own in (_outside_domain(run, call), _not_modelled(run, call)):
        flaws = flaws if own is FLAWLESS else own if flaws is FLAWLESS else flaws.together(own)
    return flaws
