"""A progress bar on standard error, for runs that turn out to be long."""

import contextlib
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 0.5  # seconds without output before the bar appears
_REDRAW = 0.1  # seconds between two drawings


class ProgressBar(contextlib.AbstractContextManager["ProgressBar"]):
    """A bar that appears on a terminal after a short delay. The thread that calls `update` draws it."""

    def __init__(self) -> None:
        self._on_terminal = bool(sys.stderr and sys.stderr.isatty())
        self._next_drawing = time.monotonic() + _DELAY
        self._bar: Progress | None = None
        self._share = 0.0

    def __exit__(self, *_: object) -> None:
        self.hide()

    def update(self, share: float | None, note: str = "") -> None:
        """Show the fraction of work done, or None if the total is unknown. A lower one starts a new pass."""
        if not self._on_terminal or time.monotonic() < self._next_drawing:
            return
        self._next_drawing = time.monotonic() + _REDRAW
        bar = self._bar or self._start()
        (task,) = bar.task_ids
        if share is not None and share < self._share - 0.2:
            bar.reset(task)
        self._share = share or 0.0
        bar.update(task, total=None if share is None else 1, completed=min(self._share, 0.999), note=note, refresh=True)

    def hide(self) -> None:
        self._next_drawing = time.monotonic() + _DELAY
        if self._bar:
            self._bar.stop()
            self._bar = None

    def hiding_before(self, write: Callable[[str], object]) -> Callable[[str], object]:
        """Wrap `write` so that it hides the bar first, if the results go to the same terminal."""

        def hide_and_write(text: str) -> object:
            self.hide()
            return write(text)

        return hide_and_write if self._on_terminal and sys.stdout and sys.stdout.isatty() else write

    def _start(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

        columns = ("aligning", BarColumn(), TaskProgressColumn(), TimeRemainingColumn(), "left", "{task.fields[note]}")
        console = Console(file=sys.stderr)
        self._bar = Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False)
        self._bar.add_task("", total=None, note="")
        self._bar.start()
        return self._bar
