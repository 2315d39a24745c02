"""Objectives that can only be sampled: step by step, or on an executor, with a journal."""

import math
import os
from collections.abc import Callable
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    as_completed,
    wait,
)
from contextlib import ExitStack, suppress
from typing import Any, Unpack

from . import _journal, _native
from ._options import Bounds, Options
from ._results import Result

# It is shown each trial's x and f, and ends the run by giving true.
OnTrial = Callable[[float, float], bool]

# It gives None once there is no point to evaluate, or none before an answer has come.
NextPoint = Callable[[], float | None]

# How the messages of `math` start, before Python 3.14 and since.
_DOMAIN_ERRORS = (
    "math domain error",
    "expected a positive input",
    "expected a nonnegative input",
    "expected a number",
)


def ends_of(bounds: Bounds) -> tuple[Any, Any]:
    """The two ends. As in SciPy, None is no bound."""
    try:
        a, b = () if isinstance(bounds, str) else bounds
    except (TypeError, ValueError):
        raise ValueError(f"bounds must be a pair (a, b), but is {bounds!r}") from None
    return "-inf" if a is None else a, "inf" if b is None else b


def real_value(value: Any) -> float:
    """What a function gave, as a float. A complex number is no value."""
    if isinstance(value, float):
        return float(value)
    if hasattr(value, "item") and getattr(value, "size", 1) == 1:
        value = value.item()
    return math.nan if isinstance(value, complex) else float(value)


def is_domain_error(error: Exception) -> bool:
    """Whether it is Python's way to say that a function of `math`, or a quotient, has no value here."""
    return type(error) is ZeroDivisionError or (
        type(error) is ValueError and str(error).startswith(_DOMAIN_ERRORS)
    )


def _sample(value: Any) -> tuple[float, float | None]:
    try:
        if isinstance(value, tuple | list):
            f, df = value
            return float(f), float(df)
        return real_value(value), None
    except (TypeError, ValueError):
        raise ValueError(f"the function must give f or (f, df) as real numbers, but gave {value!r}") from None


class Stepper:
    """A run whose function is evaluated elsewhere: ask for points, and tell their values in any order.

    >>> stepper = Stepper((0, 4))
    >>> while (x := stepper.ask()) is not None:
    ...     stepper.tell(x, abs(x - 3))
    >>> round(stepper.result().x, 4)
    3.0
    """

    def __init__(self, bounds: Bounds, *, maximize: bool = False, **options: Unpack[Options]) -> None:
        settings = {**options, "method": options.get("method") or "qlt", "trace": True}
        self._native = _native.Stepper(*ends_of(bounds), maximize, settings)

    def ask(self) -> float | None:
        """A new point, or None if the run has ended or needs an answer first. Only qlt gives several."""
        return self._native.hand_out()

    def tell(self, x: float, f: float, df: float | None = None) -> None:
        """The value at a point that was asked for, or is known from earlier work. NaN marks a failure."""
        self._native.tell(x, f, df)

    def result(self) -> Result:
        """The result, or the best so far with the status "budget"."""
        return Result(*self._native.fields())


class _Sampler:
    """Evaluates points, and brings each value to the stepper and to the journal."""

    def __init__(
        self,
        function: Callable[..., Any],
        args: tuple[Any, ...],
        stepper: Stepper,
        journal: _native.Journal | None,
        on_trial: OnTrial | None,
    ) -> None:
        self._function, self._args, self._stepper = function, args, stepper
        self._journal, self._on_trial = journal, on_trial
        self._is_stopped = False

    def _tell(self, x: float, value: Any) -> None:
        f, df = _sample(value)
        if self._journal:
            self._journal.record(x, f, df)
        self._stepper.tell(x, f, df)
        self._is_stopped |= self._on_trial is not None and self._on_trial(x, f)

    def in_turn(self, next_point: NextPoint) -> None:
        while not self._is_stopped and (x := next_point()) is not None:
            self._tell(x, self._function(x, *self._args))

    def at_once(self, next_point: NextPoint, pool: Executor, jobs: int) -> None:
        running: dict[Future[Any], float] = {}
        try:
            while not self._is_stopped:
                while len(running) < jobs and (x := next_point()) is not None:
                    running[pool.submit(self._function, x, *self._args)] = x
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    self._tell(running.pop(future), future.result())
        finally:
            started = {future: x for future, x in running.items() if not future.cancel()}
            self._salvage(started)

    def _salvage(self, started: dict[Future[Any], float]) -> None:
        """Journals the trials that are under way when a run ends. Ctrl-C ends the wait."""
        if self._journal is None:
            return
        for future in as_completed(started):
            # A failure may be due to whatever ended the run, so only values are kept.
            with suppress(CancelledError, ValueError):
                f, df = (math.nan, None) if future.exception() else _sample(future.result())
                if math.isfinite(f):
                    self._journal.record(started[future], f, df)


def _jobs(executor: Executor | None, given: object) -> int:
    jobs = ((os.cpu_count() or 1) if executor else 1) if given is None else given
    if not isinstance(jobs, int) or jobs < 1:
        raise ValueError(f"jobs must be a whole number of at least 1, but is {jobs!r}")
    return jobs


def sample(
    function: Callable[..., Any],
    bounds: Bounds,
    maximize: bool,
    options: dict[str, Any],
    on_trial: OnTrial | None,
) -> Result:
    args, path, executor = (
        options.pop("args", ()),
        options.pop("journal", None),
        options.pop("executor", None),
    )
    is_retrying, trusted = options.pop("retry_failed", False), options.pop("trust_journal", False)
    jobs = _jobs(executor, options.pop("jobs", None))
    stepper = Stepper(bounds, maximize=maximize, **options)
    with ExitStack() as stack:
        journal = None
        if path is not None:
            a, b = map(_native.Formula("x", None, None, False).number, ends_of(bounds))
            journal = stack.enter_context(_journal.opened(path, function, args, (a, b), maximize, trusted))
        known = journal.known if journal else []
        failed = [x for x, f, _ in known if math.isnan(f)]
        for x, f, df in known:
            if not (is_retrying and math.isnan(f)):
                stepper.tell(x, f, df)
        sampler, retries = (
            _Sampler(function, args, stepper, journal, on_trial),
            iter(failed if is_retrying else ()),
        )
        pool = executor or (stack.enter_context(ThreadPoolExecutor(jobs)) if jobs > 1 else None)
        # The stepper must hear of all retries first, or it could hand out one of their points again.
        for next_point in (lambda: next(retries, None), stepper.ask):
            if pool is None:
                sampler.in_turn(next_point)
            else:
                sampler.at_once(next_point, pool, jobs)
    result = stepper.result()
    if failed and not is_retrying:
        note = f"{len(failed)} of the journal's trials had failed; retry_failed=True tries them again"
        result.notes = (*result.notes, note)
    return result
