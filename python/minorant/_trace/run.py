"""One run of a callable along one path, and what all its runs share."""

import linecache
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from types import FrameType
from typing import Any, NamedTuple, NoReturn

from .._audit import Workshop, spread
from .._graph import Condition, Graph, Node, Op
from .flaws import Flaws

# The most operations in all runs together, and the most decisions on one path.
MOST_STEPS = 600_000
MOST_DECISIONS = 200

MOST_SOURCE_LETTERS = 100

# The globals of every function that is followed have this key.
FOLLOWED = "<followed by minorant>"


class UntraceableError(Exception):
    """Why a callable has no formula that can be trusted."""


class Ended(BaseException):
    """Unwinds a run that has met an obstacle. An `except Exception` in the callable lets it pass."""


class Cause(NamedTuple):
    """Something that a callable does, and where."""

    text: str
    file: str = ""
    line: int = 0

    @classmethod
    def here(cls, text: str) -> "Cause":
        frame: FrameType | None = sys._getframe()
        while frame and FOLLOWED not in frame.f_globals:
            frame = frame.f_back
        return cls(text, frame.f_code.co_filename, frame.f_lineno) if frame else cls(text)

    def __str__(self) -> str:
        if not self.file:
            return self.text
        source = linecache.getline(self.file, self.line).strip()[:MOST_SOURCE_LETTERS]
        return f"{self.text}, in line {self.line} of {os.path.basename(self.file)}" + f": {source}" * bool(
            source
        )


@dataclass
class Trace:
    """What the runs share."""

    graph: Graph
    # Bounds on x.
    ends: tuple[float, float]
    # An attribute of a NumPy scalar that depends on x.
    scalar_attribute: Callable[[Any, str], Any]
    # Whether the code may catch an exception, so that one must be raised where floats raise it.
    catches: bool = False
    # Whether it uses `is`, so that a comparison must give Python's own True or False.
    tests_identity: bool = False
    # Whether it tests two numbers for equality, which may hold at a real x but at no float.
    tests_equality: bool = False
    # The comparisons that a claim consists of. It does not speak of a point at which a side is NaN.
    links: frozenset[Node] = frozenset()
    # Undefined where a side of one of them may be the infinity that makes it fail.
    adverse_poles: dict[Node, None] = field(default_factory=dict)
    # With parameters: each condition under which an operation is outside its domain.
    outside_domains: dict[Node, None] = field(default_factory=dict)
    steps: int = 0
    # What has ended the current run. It counts even if the callable catches every exception.
    obstacle: Cause | None = None
    # Why each part of a doubt was raised.
    suspects: dict[Node, Cause] = field(default_factory=dict)


class _Edge(IntEnum):
    """Orders the bounds of a range at one number."""

    JUST_BELOW = -1
    AT = 0
    JUST_ABOVE = 1


_Range = tuple[tuple[float, _Edge], tuple[float, _Edge]]


class Fork(NamedTuple):
    """A place at which paths part."""

    # A condition. If `is_guard`, a value instead, which is defined just where the outcome is true.
    test: Node
    is_guard: bool = False


class Run:
    def __init__(self, trace: Trace, script: list[bool]) -> None:
        """`script` has the outcomes of the first forks. Later ones are taken to be true."""
        self.trace, self.graph, self.script = trace, trace.graph, script
        self.is_over = False
        self.outcomes: dict[Fork, bool] = {}
        # Each is undefined wherever the callable may have taken another path than this one's forks say.
        self.doubts: list[Node] = []
        # The callable has no value on this path where one of these has none, even if it drops that one.
        self.required: list[Node] = []
        # The doubt that each of those raises if it is dropped.
        self.doubts_if_dropped: dict[Node, Node] = {}
        # The flaws of each call on flawless operands. Its demands on the path are met once it has been made.
        self.flaws_of_calls: dict[tuple[object, ...], Flaws] = {}
        # The exception last raised for an argument outside a domain, and how many forks have led to one.
        self.domain_error: Exception | None = None
        self.domain_forks = 0
        self._forks_seen_taken = 0
        self._range: _Range = ((trace.ends[0], _Edge.AT), (trace.ends[1], _Edge.AT))

    def refuse(self, text: str) -> NoReturn:
        self.trace.obstacle = self.trace.obstacle or Cause.here(text)
        raise Ended

    def step(self) -> None:
        self.trace.steps += 1
        if self.is_over:
            self.refuse("it keeps a value from one call for the next")
        if self.trace.steps > MOST_STEPS:
            self.refuse(f"it takes more than {MOST_STEPS} operations; give data to NumPy as whole arrays")

    def suspect(self, guard: Node, text: str) -> Node:
        """Notes why the formula is not to be trusted where `guard` is undefined."""
        if guard not in self.trace.suspects:
            self.trace.suspects[guard] = Cause.here(text)
        return guard

    def fork(self, fork: Fork) -> bool:
        self.step()
        if fork not in self.outcomes:
            taken = len(self.outcomes)
            if taken == MOST_DECISIONS:
                self.refuse("it compares x too often on one path, as a loop until convergence does")
            self.outcomes[fork] = self.script[taken] if taken < len(self.script) else True
        return self.outcomes[fork]

    def decide(self, test: Condition) -> bool:
        if isinstance(test, bool):
            return test
        if test.op is Op.NOT:
            return not self.decide(test.operands[0])
        if test.op is Op.AND:
            return all(map(self.decide, test.operands))
        ranges = self._ranges(test)
        if ranges is None:
            return self.fork(Fork(test))
        can_hold, can_fail = (low <= high for low, high in ranges)
        holds = self.fork(Fork(test)) if can_hold and can_fail else can_hold
        self._range = ranges[not holds]
        return holds

    def path_guard(self) -> Node:
        """Undefined on the path that it has taken so far."""
        guard = self.graph.undefined
        for (test, is_guard), outcome in reversed(self.outcomes.items()):
            if not is_guard:
                guard = self.graph.choose(test, guard, 0) if outcome else self.graph.choose(test, 0, guard)
            elif not outcome:
                guard = test
        return guard

    def _findings(self) -> list[bool | None]:
        """For some places, whether they are off its path. If all are, they cover the interval."""
        workshop = Workshop(self.graph, self.trace.ends, "x", self.graph.parameters)
        try:
            guard = workshop.build(self.path_guard())
        except ValueError:
            return [None]
        if None in guard.bounds(spread(*self.trace.ends)):
            return [False]
        return [stretch.is_defined for stretch in workshop.glance(guard)]

    def is_surely_untaken(self) -> bool:
        return all(self._findings())

    def is_surely_taken(self) -> bool:
        """Whether some x goes the way that it has gone so far."""
        if self._forks_seen_taken < len(self.outcomes) and False in self._findings():
            self._forks_seen_taken = len(self.outcomes)
        return self._forks_seen_taken == len(self.outcomes)

    def _ranges(self, test: Node) -> tuple[_Range, _Range] | None:
        """Where on this path a comparison of x itself with a number holds, and where it fails."""
        (left, right), (low, high) = test.operands, self._range
        level = right.constant if left is self.graph.x else left.constant if right is self.graph.x else None
        if level is None:
            return None
        below, at, above = ((level, edge) for edge in _Edge)
        if test.op is Op.EQUAL:
            return (max(low, at), min(high, at)), self._range
        is_level_below = (test.op is Op.AT_MOST) == (left is self.graph.x)
        lower = (low, min(high, at if is_level_below else below))
        upper = (max(low, above if is_level_below else at), high)
        return (lower, upper) if left is self.graph.x else (upper, lower)
