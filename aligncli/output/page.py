"""Where results go, and lines of styled text."""

import functools
import os
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import TextIO

from aligncli.output.view import View

_NARROWEST, _WIDTH_IN_A_PIPE = 20, 80

Span = tuple[str, str]  # text, and a role or a style that rich knows
Line = list[Span]

# Middle tones, which can be read on a light background and on a dark one.
_STYLES = {
    "identical": "color(34)",
    "similar": "color(32)",
    "different": "bold color(166)",
    "gap": "bold color(133)",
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
        terminal = hasattr(stream, "isatty") and stream.isatty()
        wanted = terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        width = max(view.width or (_terminal_width(stream) if terminal else _WIDTH_IN_A_PIPE), _NARROWEST)
        return cls(
            stream.write, view, width, {"always": True, "never": False}.get(view.color, wanted), terminal=terminal
        )

    def show(self, lines: Iterable[Line]) -> None:
        for line in lines:
            if self.colour:
                self.write("".join(_painter(role)(text) if role else text for text, role in merged(line)) + "\n")
            else:
                self.write("".join([text for text, _ in line]).rstrip() + "\n")


def _terminal_width(stream: TextIO) -> int:
    columns = os.environ.get("COLUMNS", "")
    return int(columns) if columns.isdecimal() else os.get_terminal_size(stream.fileno()).columns or _WIDTH_IN_A_PIPE


def merged(line: Line) -> Line:
    """Neighbours of one role joined, and no white space at the end."""
    spans = [("".join(text for text, _ in run), role) for role, run in groupby(line, key=lambda span: span[1])]
    while spans and spans[-1][0][-1:] in ("", " "):
        text, role = spans.pop()
        if text.rstrip():
            spans.append((text.rstrip(), role))
    return spans


def text_width(text: str) -> int:
    """In cells of the terminal."""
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


def padded(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))


def set_right(text: str, width: int) -> str:
    return " " * (width - text_width(text)) + text


@functools.cache
def _painter(role: str) -> Callable[[str], str]:
    from rich.color import ColorSystem
    from rich.style import Style

    basic = os.environ.get("TERM") in ("linux", "ansi", "vt100", "xterm-color")
    system = ColorSystem.STANDARD if basic else ColorSystem.EIGHT_BIT
    return functools.partial(Style.parse(_STYLES.get(role, role)).render, color_system=system)
