"""What a call tells its caller while it runs: progress and warnings."""

import math
import sys
import time
import warnings
from collections.abc import Callable
from types import FrameType

OnProgress = Callable[[int, int], object]

SECONDS_BETWEEN_REPORTS = 0.1

# A doubt is worth a warning about the speed once it has touched this many elements.
MANY_IN_DOUBT = 100


def _print(done: int, total: int) -> None:
    print(f"\rminorant: {done} of {total} elements", end="", file=sys.stderr, flush=True)


class Progress:
    def __init__(self, wanted: bool | OnProgress | None, total: int) -> None:
        if not (wanted is None or isinstance(wanted, bool) or callable(wanted)):
            raise ValueError(f"progress must be True or a function of (done, total), but is {wanted!r}")
        self._show = wanted if callable(wanted) else _print if wanted else None
        self.is_wanted = self._show is not None
        self.done, self._total = 0, total
        self._shown, self._shown_at = -1, -math.inf

    def advance(self, count: int) -> None:
        self.done += count
        self.report(0)

    def report(self, under_way: int) -> None:
        """The count never falls, and reaches the total only at the end."""
        if self._show and time.monotonic() - self._shown_at >= SECONDS_BETWEEN_REPORTS:
            self._shown = max(self._shown, min(self.done + under_way, self._total - 1))
            self._show(self._shown, self._total)
            self._shown_at = time.monotonic()

    def finish(self) -> None:
        if self._show:
            self._show(self.done, self._total)

    def close(self) -> None:
        if self._show is _print:
            print(file=sys.stderr)


class Warnings:
    """Gives each once."""

    def __init__(self) -> None:
        self._given: set[str] = set()
        self._has_told_of_speed, self._in_doubt = False, 0

    def give(self, text: str, category: type[Warning] = UserWarning) -> None:
        if text in self._given:
            return
        self._given.add(text)
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_globals.get("__name__", "").startswith("minorant."):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, category, stacklevel=level)

    def of_speed(self, cause: str) -> None:
        if not self._has_told_of_speed:
            self._has_told_of_speed = True
            self.give(f"solving one element at a time, at a much slower speed: {cause}", RuntimeWarning)

    def of_doubt(self, count: int, cause: str) -> None:
        self._in_doubt += count
        if self._in_doubt >= MANY_IN_DOUBT:
            self.of_speed(cause)
