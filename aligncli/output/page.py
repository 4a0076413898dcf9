"""Where results go, and how the user wants them to look."""

import functools
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record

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
    width: int = 80
    chosen_width: int | None = None
    colour: bool = False
    costs: bool = True
    header: bool = True
    score_only: bool = False
    references: Sequence[Record] = ()
    scheme: Scheme | None = None
    several_models: bool = False
    grouped: bool = True  # each query's results come together
    command: str = "align"

    def show(self, lines: Iterable[Line]) -> None:
        for line in lines:
            if self.colour:
                self.write("".join(_painter(role)(text) if role else text for text, role in merged(line)) + "\n")
            else:
                self.write("".join([text for text, _ in line]).rstrip() + "\n")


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


def padded(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))


@functools.cache
def _painter(role: str) -> Callable[[str], str]:
    from rich.color import ColorSystem
    from rich.style import Style

    basic = os.environ.get("TERM") in ("linux", "ansi", "vt100", "xterm-color")
    system = ColorSystem.STANDARD if basic else ColorSystem.EIGHT_BIT
    return functools.partial(Style.parse(_STYLES.get(role, role)).render, color_system=system)
