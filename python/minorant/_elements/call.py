"""One call on an array of problems, from its inputs to its result."""

import math
import time
from typing import Any

import numpy as np

from .. import _native
from .._problem import is_callable
from .._sampling import ends_of
from .._solve import NeedsFiniteBounds
from .._trace.paths import Purpose
from . import alone
from .answers import FAILED, Answers, Outcome, Result
from .inputs import Batch, Elements, Input, Mask, check_labels
from .interval import Intervals
from .mixing import is_mixing
from .reports import Progress, Warnings
from .settings import Settings
from .template import Alone, DisagreementError, Failed, Group, OneAtATime, Source
from .traced import TracedSource
from .written import Parameters, SymPySource, TextSource

# Enough elements to hide the cost of a native call, and few enough to stay in the cache.
CHUNK = 1 << 15

# These tell of a mistake in the call rather than in an element, if the first so many elements all raise one.
_MISTAKES = (TypeError, NameError, AttributeError, IndexError, NeedsFiniteBounds)
MOST_MISTAKES = 32

_GOALS = {Purpose.ROOTS: "first_root", Purpose.MINIMUM: "minimum", Purpose.MAXIMUM: "maximum"}

_MIXING = (
    "the function combines the elements of an argument, as `np.sum(a)` or `a.mean()` do, but each problem is "
    "solved with its own element alone; if the whole array is meant, let the function read it from outside"
)


class Call:
    def __init__(self, function: Any, bounds: Any, purpose: Purpose, settings: Settings) -> None:
        self._function, self._purpose, self._settings = function, purpose, settings
        self._deadline = time.monotonic() + settings.timeout
        ends = ends_of(bounds)
        check_labels([*ends, *settings.args, *settings.params.values()])
        self._intervals = Intervals(*ends)
        self._args = [Input(f"args[{place}]", given) for place, given in enumerate(settings.args)]
        named = {name: Input(f"`{name}`", given) for name, given in settings.params.items()}
        self._parameters = Parameters(named)
        self._elements = Elements([*self._intervals.inputs, *self._args, *named.values()])
        self._progress, self._warnings = Progress(settings.progress, self._elements.size), Warnings()
        self._answers = Answers(self._elements.size)
        # The first exception of an element, and how many were `_MISTAKES`.
        self._error: Exception | None = None
        self._mistakes, self._has_answer = 0, False

    def _source(self) -> Source:
        function, settings = self._function, self._settings
        source: TextSource | TracedSource | SymPySource
        if isinstance(function, str):
            first = self._elements.between(0, min(self._elements.size, 1))
            source = TextSource(function, self._parameters, first, settings.data, self._purpose)
        elif is_callable(function):
            source = TracedSource(function, self._args, self._intervals, self._purpose, self._time_left)
        else:
            source = SymPySource(function, self._parameters, self._intervals, self._purpose)
        for warning in [] if isinstance(source, TracedSource) else source.warnings(settings.constraint_texts):
            self._warnings.give(warning)
        obstacle = settings.obstacle(function)
        return OneAtATime(obstacle) if obstacle else source

    def result(self) -> Result:
        function, source = self._function, self._source()
        may_mix = is_callable(function) and self._elements.size > 0
        if may_mix and is_mixing(function, self._args, self._intervals, self._elements):
            self._warnings.give(_MIXING)
        try:
            self._solve_all(source)
            self._progress.finish()
        finally:
            self._progress.close()
        if self._error and not self._has_answer and self._time_left():
            raise self._error
        return Result._of(self._answers, self._elements.shape)

    def _time_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def _solve_all(self, source: Source) -> None:
        size = self._elements.size
        try:
            for start in range(0, size, CHUNK):
                if self._time_left():
                    self._solve_chunk(self._elements.between(start, min(start + CHUNK, size)), source)
        except DisagreementError as disagreement:
            self._answers, self._progress.done = Answers(size), 0
            self._solve_all(OneAtATime(str(disagreement)))

    def _solve_chunk(self, batch: Batch, source: Source) -> None:
        batch = self._without(batch, self._elements.are_masked(batch), "it is masked")
        are_floats = self._intervals.are_floats(batch)
        exact, batch = batch.where(~are_floats), batch.where(are_floats)
        low, high = self._intervals.floats(batch) if len(batch) else (0.0, 0.0)
        has_nan, is_reversed = (
            np.broadcast_to(own, len(batch)) for own in (np.isnan(low) | np.isnan(high), low > high)
        )
        self._without(batch, is_reversed, "the interval is reversed; give the lower end first")
        self._without(batch, has_nan, "an end of the interval is NaN")
        for part in source.divide(batch.where(~(has_nan | is_reversed))):
            if not self._time_left():
                break
            if isinstance(part, Failed):
                self._fail(part.batch, part.message)
            elif isinstance(part, Alone):
                self._solve_alone(*part)
            elif len(part.batch):
                self._solve_together(part)
        self._solve_alone(exact, "an end of the interval is no float")

    def _fail(self, batch: Batch, message: str) -> None:
        if len(batch):
            self._answers.codes[batch.places] = self._answers.code_of(Outcome(FAILED, message=message))
            self._progress.advance(len(batch))

    def _without(self, batch: Batch, fails: Mask, message: str) -> Batch:
        if not fails.any():
            return batch
        self._fail(batch.where(fails), message)
        return batch.where(~fails)

    def _solve_together(self, group: Group) -> None:
        batch = group.batch
        answers, is_guarded = self._native_answers(group)
        stands = self._standing(group, answers, is_guarded)
        self._answers.take(batch.places, answers, stands)
        self._has_answer |= bool(stands.any())
        self._progress.advance(int(np.count_nonzero(stands)))
        if not stands.all() and self._time_left():
            others = batch.where(~stands)
            self._warnings.of_doubt(len(others), group.doubt)
            self._solve_alone(others, "")

    def _standing(self, group: Group, answers: Answers, is_guarded: Mask) -> Mask:
        """Which answers hold for the user's function, and are as good as those for one problem."""
        # For one problem, the precision is raised as far as it takes.
        is_final, has_failed = ~answers.have_status("precision"), answers.have_status(FAILED)
        stands = is_final & (is_guarded | (not group.guards))
        if group.witness:
            rows = np.flatnonzero(is_final & ~has_failed & ~stands)
            if len(rows) and self._time_left():
                stands[group.witness.cleared(group, answers, rows)] = True
            stands[group.witness.doubted(group, answers, np.flatnonzero(stands & ~has_failed))] = False
        return stands

    def _native_answers(self, group: Group) -> tuple[Answers, Mask]:
        """Also gives for which elements the guards are defined."""
        answers, time_left = Answers(len(group.batch)), self._time_left()
        try:
            endings, warnings = _native.solve_each(
                _GOALS[self._purpose],
                (group.formula, group.guards, self._intervals.floats(group.batch), group.parameters),
                self._settings.of_solver,
                None if math.isinf(time_left) else time_left,
                self._progress.report if self._progress.is_wanted else None,
                (answers.numbers, answers.codes),
            )
        except _native.CutShort:
            return answers, np.zeros(len(group.batch), bool)
        for warning in warnings:
            # Else only the constraints were read from a text. The parameters of a trace are not the user's.
            if isinstance(self._function, str) or (
                self._settings.constraint_texts and "`arg_" not in warning
            ):
                self._warnings.give(warning)
        answers.outcomes, are_guarded = [], []
        for status, success, kind, limit, is_guarded, error in endings:
            if error:
                outcome = Outcome(FAILED, message=error)
            elif self._purpose is Purpose.ROOTS:
                outcome = Outcome.of_root(status, success, kind)
            else:
                outcome = Outcome.of_optimum(status, success, limit)
            answers.outcomes.append(outcome)
            are_guarded.append(is_guarded)
        return answers, np.array(are_guarded)[answers.codes]

    def _solve_alone(self, batch: Batch, cause: str) -> None:
        """`cause` is empty if it is worth no warning."""
        if cause and len(batch) and self._elements.size > 1:
            self._warnings.of_speed(cause)
        for row, place in enumerate(batch.places):
            if not self._time_left():
                return
            try:
                self._answers.numbers[:, place], outcome = self._solve_one(batch, row)
                self._has_answer = True
            except (MemoryError, TimeoutError):
                raise
            except Exception as error:
                outcome = self._failure(error)
            self._answers.codes[place] = self._answers.code_of(outcome)
            self._progress.advance(1)

    def _solve_one(self, batch: Batch, row: int) -> tuple[alone.Numbers, Outcome]:
        options = dict(self._settings.of_one)
        if self._args:
            options["args"] = batch.values(self._args, row)
        if self._settings.params:
            options["params"] = self._parameters.of(batch, row)
        if math.isfinite(time_left := self._time_left()):
            options["timeout"] = time_left
        return alone.solve(self._function, self._intervals.given(batch, row), self._purpose, options)

    def _failure(self, error: Exception) -> Outcome:
        self._error = self._error or error
        self._mistakes += isinstance(error, _MISTAKES)
        if self._mistakes == MOST_MISTAKES and not self._has_answer:
            raise error
        return Outcome(FAILED, message=f"{type(error).__name__}: {error}")
