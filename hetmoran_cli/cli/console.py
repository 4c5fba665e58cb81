"""The terminal: results on standard output, notes and progress on standard error."""

import codecs
import io
import json
import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, ProgressColumn, Task, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar
from rich.text import Text as StyledText

from hetmoran_cli.messages import with_flags
from hetmoran_cli.results.display import Block, as_lines, printable

if TYPE_CHECKING:
    from hetmoran_cli.results.answers import Answer
    from hetmoran_cli.results.explanation import Explanation
    from hetmoran_cli.results.sweep_tables import Sweep

# No markup: a node may be called [red].
output, errors = (
    Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    for stderr in (False, True)
)

_IN_ASCII = {
    **dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ", (f"^{digit}" for digit in "0123456789n"), strict=True)),
    **dict.fromkeys("−–—", "-"),
    **{"×": "x", "·": "*", "…": "...", "≤": "<=", "≥": ">=", "±": "+/-", "≈": "~", "→": "->", "’": "'"},
}


@dataclass
class CtrlC:
    is_caught: bool = False
    was_pressed: bool = False

    @contextmanager
    def answering(self) -> Iterator[None]:
        """For a command that can print its answer so far."""
        self.is_caught = True
        try:
            yield
        finally:
            self.is_caught = False
        if self.was_pressed:
            sys.stdout.flush()
            raise KeyboardInterrupt


ctrl_c = CtrlC()


def say(text: str, style: str | None = None) -> None:
    output.print(printable(text), style=style)


def note(text: str, style: str | None = None) -> None:
    errors.print(printable(text), style=style)


def say_json(result: "Answer | Sweep | Explanation") -> None:
    warnings = [*map(with_flags, result.warnings)]
    print(json.dumps(result.to_json() | {"warnings": warnings}, allow_nan=False))


def show(blocks: Iterable[Block]) -> None:
    for line in as_lines(blocks, with_flags):
        say(line.text, line.style)


class TimeLeft(ProgressColumn):
    """Of the current stage, at its mean pace since it first reported, which leaves out compiling."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self._clock = clock
        self._stage, self._share = "", 0.0
        self._first = 0.0, 0.0
        self._end: float | None = None

    def report(self, stage: str, share: float) -> None:
        now = self._clock()
        began, share_then = self._first
        if stage != self._stage or share < self._share or not self._share:
            self._first, self._end = (now, share), None
        elif share > share_then:
            self._end = now + (now - began) * (1 - share) / (share - share_then)
        self._stage, self._share = stage, share

    def render(self, task: Task | None = None) -> StyledText:
        seconds = round((self._end or 0) - self._clock())
        return StyledText(
            f"about {timedelta(seconds=min(seconds, 10**12))} left" if seconds > 0 else "", "dim"
        )


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    time_left = TimeLeft()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn(), time_left
    with ProgressBar(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task("Starting (the first run compiles for some seconds)", total=1.001)

        def report(stage: str, share: float) -> None:
            time_left.report(stage, share)
            bar.update(task, description=stage, completed=share)

        yield report


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warning = record.levelno >= logging.WARNING
        text = with_flags(record.msg)
        if isinstance(record.args, tuple) and record.args:
            text %= tuple(with_flags(part) if isinstance(part, str) else part for part in record.args)
        note(("Warning: " if warning else "") + text, "yellow" if warning else "dim")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """For a terminal that lacks a character: our symbols in ASCII, and a label's letters as escapes."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _IN_ASCII.get(character, ascii(character)[1:-1]), error.start + 1


def set_up() -> None:
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")
    log = logging.getLogger("hetmoran_cli")
    log.setLevel(logging.INFO)
    log.handlers = [_Notes()]
