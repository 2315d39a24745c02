"""Opens the journal of a callable, if its trials are that callable's."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._fingerprint import Fingerprint, fingerprint

MOST_PARTS_NAMED = 5

_ADVICE = "give another file, or go on with its trials anyway by passing trust_journal="

# By the path of each journal that this process has used, the fingerprint before that run and after it.
_runs: dict[str, tuple[Fingerprint, Fingerprint]] = {}

_open: list[_native.Journal] = []


def _close_in_child() -> None:
    """A pool's worker could outlive a run that is killed, and would keep its lock."""
    while _open:
        _open.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_in_child)


def _name_and_arguments(function: Callable[..., Any], args: tuple[Any, ...]) -> list[str]:
    """All that a journal without a fingerprint knows of its objective."""
    inner = getattr(function, "func", function)
    named = inner if hasattr(inner, "__qualname__") else type(inner)
    bound = (*getattr(function, "args", ()), *getattr(function, "keywords", {}).items(), *args)
    # An object's default text holds its address, which differs from one process to the next.
    return [named.__qualname__, *(repr(argument).split(" at 0x")[0] for argument in bound)]


def _is_within(name: str, wholes: list[str]) -> bool:
    return any(name == whole or name.startswith((f"{whole}.", f"{whole}[")) for whole in wholes)


def _differences(first: Fingerprint, second: Fingerprint) -> list[str]:
    """The outermost parts that differ."""
    outermost: list[str] = []
    for name in sorted(first.keys() | second.keys()):
        if first.get(name) != second.get(name) and not _is_within(name, outermost):
            outermost.append(name)
    return outermost


def _without_own_state(now: Fingerprint, before: Fingerprint, after: Fingerprint) -> Fingerprint:
    """What a run has changed itself, such as a log of calls, counts as before if it is as the run left it."""
    changed_since = _differences(after, now)

    def is_as_left(name: str) -> bool:
        return not _is_within(name, changed_since) and not any(
            _is_within(other, [name]) for other in changed_since
        )

    own = list(filter(is_as_left, _differences(before, after)))
    kept = {name: digest for name, digest in now.items() if not _is_within(name, own)}
    return kept | {name: digest for name, digest in before.items() if _is_within(name, own)}


@contextmanager
def opened(
    path: str | os.PathLike[str],
    function: Callable[..., Any],
    args: tuple[Any, ...],
    ends: tuple[float, float],
    maximize: bool,
    trusted: bool | Iterable[str],
) -> Iterator[_native.Journal]:
    key, objective = os.path.realpath(path), _name_and_arguments(function, args)
    own = fingerprint(function, args)
    if key in _runs and os.path.exists(key):
        own = _without_own_state(own, *_runs[key])

    def objection(stored_objective: list[str], stored: Fingerprint, trials: int) -> str | None:
        if trusted is True or trials == 0 or (not stored and stored_objective == objective):
            return None
        if not stored:
            cause = f"its objective is {stored_objective}, not {objective}"
            return f"it is of another problem: {cause}; {_ADVICE}True"
        ignored = [] if trusted is False else [trusted] if isinstance(trusted, str) else list(trusted)
        names = [name for name in _differences(stored, own) if not _is_within(name, ignored)]
        if not names:
            return None
        listed = ", ".join(f"`{name}`" for name in names[:MOST_PARTS_NAMED])
        fix = "True" if len(names) > MOST_PARTS_NAMED else ignored + names
        more = ", and more" * (len(names) > MOST_PARTS_NAMED)
        return f"it is of another problem, whose code or data differ in {listed}{more}; {_ADVICE}{fix}"

    journal = _native.Journal(path, objective, own, ends, maximize, objection)
    _open.append(journal)
    try:
        yield journal
    finally:
        journal.close()
        _open[:] = [other for other in _open if other is not journal]
        _runs[key] = own, fingerprint(function, args)
