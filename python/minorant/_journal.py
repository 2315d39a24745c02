"""Opens the journal of a callable, if its trials are that callable's."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._fingerprint import ARRAY, Fingerprint, fingerprint

MOST_PARTS_NAMED = 5

_ADVICE = "give another file, or pass trust_journal=True to go on with its trials anyway"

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
    """What a run has changed itself, such as a log of calls, counts as it was before.

    An array may hold data beside such state, so it must be as the run has left it.
    """
    changed = _differences(before, after)
    own = [
        name for name in changed if not now.get(name, "").startswith(ARRAY) or now[name] == after.get(name)
    ]
    kept = {name: digest for name, digest in now.items() if not _is_within(name, own)}
    return kept | {name: digest for name, digest in before.items() if _is_within(name, own)}


@contextmanager
def opened(
    path: str | os.PathLike[str],
    function: Callable[..., Any],
    args: tuple[Any, ...],
    ends: tuple[float, float],
    maximize: bool,
    is_trusted: bool,
) -> Iterator[_native.Journal]:
    key, objective = os.path.realpath(path), _name_and_arguments(function, args)
    own = fingerprint(function, args)
    if key in _runs and os.path.exists(key):
        own = _without_own_state(own, *_runs[key])

    def objection(stored_objective: list[str], stored: Fingerprint, trials: int) -> str | None:
        if is_trusted or trials == 0 or stored == own or (not stored and stored_objective == objective):
            return None
        if not stored:
            return (
                f"it is of another problem: its objective is {stored_objective}, not {objective}; {_ADVICE}"
            )
        names = [f"`{name}`" for name in _differences(stored, own)]
        listed = ", ".join(names[:MOST_PARTS_NAMED]) + ", and more" * (len(names) > MOST_PARTS_NAMED)
        return f"it is of another problem, whose code or data differ in {listed}; {_ADVICE}"

    journal = _native.Journal(path, objective, own, ends, maximize, objection)
    _open.append(journal)
    try:
        yield journal
    finally:
        journal.close()
        _open[:] = [other for other in _open if other is not journal]
        _runs[key] = own, fingerprint(function, args)
