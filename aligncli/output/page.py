"""The destination of results, with its width and colours, and helpers for lines of styled text."""

import functools
import os
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import TextIO

from aligncli.output.view import View

_NARROWEST, _WIDTH_IN_A_PIPE = 20, 80

StyledText = tuple[str, str]  # the text, and either a key of _STYLES or a style in the syntax of rich
Line = list[StyledText]
_TEXT = itemgetter(0)

# Middle tones, which can be read on a light background and on a dark one.
_STYLES = {
    "identical": "color(34)",
    "similar": "color(32)",
    "different": "bold color(166)",
    "gap": "bold color(133)",
    "broken": "bold reverse color(160)",
    "quiet": "color(244)",
    "strong": "bold",
    "path": "bold color(166)",
}


@dataclass(frozen=True)
class Page:
    write: Callable[[str], object]
    view: View
    width: int = _WIDTH_IN_A_PIPE
    colour: bool = False
    command: str = "align"
    terminal: bool = False

    @classmethod
    def on(cls, stream: TextIO, view: View) -> "Page":
        """Make a page that writes to `stream`. Width and colour suit the stream, unless the view sets them."""
        terminal = hasattr(stream, "isatty") and stream.isatty()
        wanted = terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        width = max(view.width or (_terminal_width(stream) if terminal else _WIDTH_IN_A_PIPE), _NARROWEST)
        colour = {"always": True, "never": False}.get(view.color, wanted)
        return cls(stream.write, view, width, colour, terminal=terminal)

    def show(self, lines: Iterable[Line]) -> None:
        for line in lines:
            if self.colour:
                self.write(
                    "".join(_colouriser(role)(text) if role else text for text, role in merge_spans(line)) + "\n"
                )
            else:
                self.write("".join(map(_TEXT, line)).rstrip() + "\n")


def _terminal_width(stream: TextIO) -> int:
    columns = os.environ.get("COLUMNS", "")
    return int(columns) if columns.isdecimal() else os.get_terminal_size(stream.fileno()).columns or _WIDTH_IN_A_PIPE


def merge_spans(line: Line) -> Line:
    """Join neighbouring spans that have the same style, and strip white space from the end of the line."""
    spans = [("".join(text for text, _ in run), role) for role, run in groupby(line, key=lambda span: span[1])]
    while spans and spans[-1][0][-1:] in ("", " "):
        text, role = spans.pop()
        if text.rstrip():
            spans.append((text.rstrip(), role))
    return spans


def text_width(text: str) -> int:
    """Return the number of terminal columns that the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrapped(text: str, width: int, role: str = "quiet") -> list[Line]:
    return [[(line, role)] for line in textwrap.wrap(text, width)]


def shortened(text: str, width: int) -> str:
    if text_width(text) <= width:
        return text
    text = text[: width - 1]
    while text_width(text) >= width and text:
        text = text[:-1]
    return f"{text}…"


def shortened_at_start(text: str, width: int) -> str:
    return shortened(text[::-1], width)[::-1]


def shortened_inside(text: str, width: int) -> str:
    """Keep both ends, for names that may differ only in their last letters, as a forward and a reverse read do."""
    if text_width(text) <= width:
        return text
    end = shortened_at_start(text, width // 2 + 1).removeprefix("…")
    return shortened(text, width - width // 2) + end


def pad_right(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))


def pad_left(text: str, width: int) -> str:
    return " " * (width - text_width(text)) + text


@functools.cache
def _colouriser(role: str) -> Callable[[str], str]:
    from rich.color import ColorSystem
    from rich.style import Style

    basic = os.environ.get("TERM") in ("linux", "ansi", "vt100", "xterm-color")
    system = ColorSystem.STANDARD if basic else ColorSystem.EIGHT_BIT
    return functools.partial(Style.parse(_STYLES.get(role, role)).render, color_system=system)
