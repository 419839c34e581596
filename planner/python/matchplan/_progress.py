"""Progress on standard error, in a terminal or a notebook."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

#: Takes the task, and the share of it that is done.
Listener: TypeAlias = Callable[[str, float], object]

QUIET_START = 0.3
REDRAW = 0.1
BAR = 30


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Bar:
    """One line, which shows only once the work has proved to be slow."""

    def __init__(self) -> None:
        self._due = time.monotonic() + QUIET_START
        self._width = 0

    def __call__(self, task: str, share: float) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + REDRAW
            self._draw(f"{task:20} [{'=' * round(BAR * share):{BAR}}] {share:4.0%}")

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)
