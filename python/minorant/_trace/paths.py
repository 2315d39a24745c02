"""Runs a callable along each of its paths, and joins the results into one formula."""

import math
from collections.abc import Callable
from enum import Enum, auto
from functools import reduce
from types import TracebackType
from typing import Any, NamedTuple

from .._graph import Graph, Node, Op, needed_operands, reached
from . import kinds
from .arguments import Steps
from .flaws import FLAWLESS, Guard, Infinity, chosen, joined
from .proxy import Proxy
from .run import FOLLOWED, MOST_DECISIONS, Cause, Ended, Run, UntraceableError
from .simpler import only_guards_domain
from .symbol import Symbol, Truth, as_symbol, is_number
from .world import World

MOST_PATHS = 256

# A path that cannot be traced does no harm if no x takes it. More of them are not worth the search.
MOST_BROKEN_PATHS = 16


class Purpose(Enum):
    MINIMUM = auto()
    MAXIMUM = auto()
    ROOTS = auto()
    CONSTRAINT = auto()
    CLAIM = auto()


# The infinities that mark a place without a value. Any other would be the answer.
_IGNORED = {
    Purpose.MINIMUM: Infinity.PLUS,
    Purpose.MAXIMUM: Infinity.MINUS,
    Purpose.ROOTS: Infinity.BOTH,
    Purpose.CONSTRAINT: Infinity.NEITHER,
    Purpose.CLAIM: Infinity.NEITHER,
}


class Paths(NamedTuple):
    """Some paths that start alike. Where `doubt` is defined, `value` is the callable."""

    value: Node
    doubt: Guard
    # Undefined where the callable may give the infinity that is sought. `value` is undefined wherever it
    # does.
    infinite: Guard
    # It has another number on each path.
    label: Node
    # For a constraint with one path, the comparison that it gives.
    test: Node | None = None


class Traced(NamedTuple):
    paths: Paths
    # Why each part of the doubt was raised.
    suspects: dict[Node, Cause]
    # A guard against the paths on which the callable raises an exception of its own.
    raises: Guard
    catches: bool
    tests_equality: bool
    # The comparisons that the callable gives as its result, alone or joined by `&`.
    returned: frozenset[Node]
    # These two are as in `Trace`.
    adverse_poles: Guard
    outside_domains: list[Node]


def _place_of(error: BaseException, text: str) -> Cause:
    cause, entry = Cause(text), error.__traceback__
    while isinstance(entry, TracebackType):
        if FOLLOWED in entry.tb_frame.f_globals:
            cause = Cause(text, entry.tb_frame.f_code.co_filename, entry.tb_lineno)
        entry = entry.tb_next
    return cause


class _Memory(Enum):
    """What a run sees of the writes of earlier ones."""

    NONE = auto()
    ALL = auto()


class _Explorer:
    def __init__(
        self,
        world: World,
        function: Callable[..., Any],
        args: tuple[Any, ...],
        purpose: Purpose,
        memory: _Memory,
    ) -> None:
        self.world, self.function, self.args, self.purpose = world, function, args, purpose
        self.memory, self.has_forgotten = memory, False
        self.graph = world.trace.graph
        self.count, self.broken = 0, 0
        self.raises: Guard = None
        self.returned: set[Node] = set()

    def follow(self, script: list[bool]) -> Paths:
        """All paths that start with these outcomes."""
        self.count += 1
        if self.count > MOST_PATHS:
            raise UntraceableError(
                f"it has more than {MOST_PATHS} paths; write np.where, np.minimum or np.maximum"
            )
        if self.memory is _Memory.NONE and not self.world.is_pure:
            self._start_afresh()
        run = self.world.run = Run(self.world.trace, script)
        paths = self._one_path(run)
        forks, outcomes = list(run.outcomes), list(run.outcomes.values())
        for place in reversed(range(len(script), len(forks))):
            (test, is_guard), other = forks[place], self.follow([*outcomes[:place], False])
            if is_guard:
                # A test for NaN is harmless if it leads to no value, since the formula has none there either.
                has_value = other.value is not self.graph.undefined or other.doubt or other.infinite
                paths = paths._replace(doubt=joined(paths.doubt, test if has_value else None))
            else:
                value = self._chosen(test, paths.value, other.value)
                label = self.graph.choose(test, paths.label, other.label)
                paths = Paths(
                    value,
                    chosen(test, paths.doubt, other.doubt),
                    chosen(test, paths.infinite, other.infinite),
                    label,
                )
        return paths

    def _chosen(self, test: Node, then: Node, otherwise: Node) -> Node:
        is_of_number = self.purpose not in (Purpose.CONSTRAINT, Purpose.CLAIM)
        if is_of_number and then is self.graph.undefined and only_guards_domain(test, otherwise):
            return otherwise
        return self.graph.choose(test, then, otherwise)

    def _start_afresh(self) -> None:
        if self.world.trace.obstacle or self.world.mirrors.is_any_copy_changed():
            self.world.forget()
            self.has_forgotten = True

    def _one_path(self, run: Run) -> Paths:
        trace, label = run.trace, self.graph.of(self.count)
        raised: BaseException | None = None
        trace.obstacle = None
        try:
            x = Symbol(run, self.graph.x, kinds.FLOAT, FLAWLESS)
            result = self._number(
                run, self.world.invoke(self.function, (x, *map(self.world.lift_argument, self.args)), {})
            )
        except (Ended, Exception, SystemExit) as error:
            raised, result = error, as_symbol(run, math.nan)
        finally:
            run.is_over = True
        if not self.world.is_pure and self.world.mirrors.is_any_real_changed():
            raise UntraceableError("code that is not followed changes the data that it reads")
        if trace.obstacle:
            return Paths(self.graph.undefined, self._broken(run, trace.obstacle), None, label)
        if raised is not None and raised is not run.domain_error:
            cause = _place_of(raised, f"on a symbolic x it raises {type(raised).__name__}")
            self.raises = joined(self.raises, run.path_guard())
            return Paths(self.graph.undefined, self._broken(run, cause), None, label)
        value, doubt = self._with_dropped(run, result.node)
        for guard in dict.fromkeys(run.doubts):
            doubt = joined(doubt, guard)
        if isinstance(result, Truth) and isinstance(result.test, Node):
            parts = reached([result.test], lambda test: test.operands if test.op is Op.AND else ())
            self.returned.update(part for part in parts if part.op in (Op.LESS, Op.AT_MOST))
        flaws = result.flaws
        is_sought = flaws.pole is not None and flaws.signs & ~_IGNORED[self.purpose]
        infinite = flaws.pole if is_sought else None
        if self.purpose is not Purpose.CONSTRAINT or not isinstance(result, Truth):
            return Paths(value, joined(doubt, flaws.doubt), infinite, label)
        test = result.test if isinstance(result.test, Node) and value is result.node else None
        # A comparison that folds to true has no formula to be undefined.
        return Paths(
            value, joined(doubt, flaws.doubt if test is None else result.doubt_if_required), None, label, test
        )

    def _number(self, run: Run, result: Any) -> Symbol:
        if isinstance(result, Proxy) and getattr(result, "size", 0) == 1:
            result = result.item()  # type: ignore[attr-defined]
        if not is_number(result):
            example = result._example() if isinstance(result, Proxy) else result
            is_many = hasattr(example, "__len__") and not isinstance(example, str)
            run.refuse("it gives more than one number" if is_many else f"it gives a {type(example).__name__}")
        symbol = as_symbol(run, result)
        if kinds.is_complex(symbol.kind):
            run.refuse("it gives a complex number; take abs, .real, .imag or its phase")
        if self.purpose in (Purpose.CONSTRAINT, Purpose.CLAIM) and not kinds.is_truth(symbol.kind):
            run.refuse("it gives no comparison, such as x**2 <= 2")
        return symbol

    def _broken(self, run: Run, cause: Cause) -> Node:
        """The doubt of a path that has no formula."""
        self.broken += 1
        is_endless = len(run.outcomes) == MOST_DECISIONS and not run.is_surely_untaken()
        if not run.outcomes or is_endless or self.broken > MOST_BROKEN_PATHS:
            raise UntraceableError(str(cause))
        run.trace.suspects[run.path_guard()] = cause
        return self.graph.undefined

    def _with_dropped(self, run: Run, value: Node) -> tuple[Node, Guard]:
        """Adds a term for each part that the value drops, but without which the callable has none."""
        doubt = None
        if run.required and value is not self.graph.undefined:
            tests = (fork.test for fork in run.outcomes if not fork.is_guard)
            needed = set(reached([value, *tests], needed_operands))
            for part in dict.fromkeys(run.required):
                if part not in needed:
                    value, doubt = value + 0 * part, joined(doubt, run.doubts_if_dropped.get(part))
        return value, doubt


def trace(
    graph: Graph,
    function: Callable[..., Any],
    args: tuple[Any, ...],
    ends: tuple[float, float],
    purpose: Purpose,
    links: frozenset[Node] = frozenset(),
    steps: Steps | None = None,
) -> Traced:
    """`ends` are bounds on x. The formula need not be the callable beyond them.

    Those of the `args` that are among the `steps` become parameters.
    """
    world = World(graph, ends, steps)
    shared = world.trace
    shared.links = links
    while True:
        # What the code is found to do changes how all of it must be run.
        manner = (shared.catches, shared.tests_identity)
        explorer = _Explorer(world, function, args, purpose, _Memory.NONE)
        try:
            paths = explorer.follow([])
        except UntraceableError:
            if manner == (shared.catches, shared.tests_identity):
                raise
        else:
            if manner == (shared.catches, shared.tests_identity):
                break
    # Noise shows in a second trace. So does state, once each path has had its chance to leave some behind.
    may_differ = not world.is_pure and (
        world.may_hide_state or explorer.has_forgotten or world.mirrors.is_any_copy_changed()
    )
    for _ in range(0 if not may_differ else 2 if explorer.has_forgotten else 1):
        shared.steps = 0
        if _Explorer(world, function, args, purpose, _Memory.ALL).follow([]) != paths:
            raise UntraceableError("it computes something else each time, as with noise or hidden state")
    returned, poles = frozenset(explorer.returned), reduce(joined, shared.adverse_poles, None)
    return Traced(
        paths,
        shared.suspects,
        explorer.raises,
        shared.catches,
        shared.tests_equality,
        returned,
        poles,
        list(shared.outside_domains),
    )
