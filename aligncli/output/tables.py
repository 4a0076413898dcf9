"""The dynamic-programming tables on a terminal."""

import textwrap
from collections.abc import Iterator

from aligncli.numbers import show
from aligncli.output.page import Line, padded, set_right, text_width
from aligncli.output.symbols import labels
from aligncli.result.tables import STATES, TITLES, Tables

_ARROWS = dict(zip(STATES, "↖↑←", strict=True))
_TIED = 1e-9


def table_lines(tables: Tables, width: int) -> Iterator[Line]:
    for name in tables.shown:
        yield []
        yield [(TITLES[name], "strong")]
        yield from _grid(tables, name, width)
    yield []
    legend = "* is on an optimal path. The arrows show the best last column: ↖ a pair, ↑ a deletion, ← an insertion."
    if len(tables.shown) > 1:
        legend += " A number on an arrow is the gap's length, and · is unreachable."
    yield from ([(line, "quiet")] for line in textwrap.wrap(legend, width))


def _grid(tables: Tables, name: str, width: int) -> Iterator[Line]:
    """In panels side by side, or one under another if the terminal is too narrow."""
    values = tables.values[name]
    texts = [["·" if value is None else show(value) for value in row] for row in values]
    arrows = [[_arrows(tables, name, i, j) for j in range(len(row))] for i, row in enumerate(values)]
    size = max(len(text) for row in texts for text in row)
    lead = 1 + max(len(arrow) for row in arrows for arrow in row)
    down, along = ([" ", *(labels(side) if tables.scheme.is_text else side)] for side in (tables.a, tables.b))
    margin, lead = max(map(text_width, down)), max(lead, max(map(text_width, along)) - size)
    across = max((width - margin) // (lead + size + 2), 1)
    for first in range(0, len(values[0]), across):
        columns = range(first, min(first + across, len(values[0])))
        if first:
            yield []
        yield [(" " * margin + "".join(set_right(along[j], lead + size + 1) + " " for j in columns), "strong")]
        for i, letter in enumerate(down):
            line = [(padded(letter, margin), "strong")]
            for j in columns:
                marked = (i, j) in tables.marked[name]
                line.append((f"{arrows[i][j]:>{lead + size - len(texts[i][j])}} ", "path" if marked else "quiet"))
                line.append((texts[i][j] + "*", "path") if marked else (texts[i][j] + " ", ""))
            yield line


def _arrows(tables: Tables, name: str, i: int, j: int) -> str:
    value = tables.values[name][i][j]

    def ties(other: float | None) -> bool:
        return value is not None and other is not None and abs(other - value) < _TIED

    if name == "pair":
        return _ARROWS[name] * bool(i and j)
    if name == "best":
        return "".join(_ARROWS[s] for s in STATES if ties(tables.values[s][i][j]) and (s != "pair" or (i and j)))
    lengths = [str(k) for k, score in tables.gap_terms(name, i, j) if ties(score)]
    return _ARROWS[name] + ",".join(lengths[:2]) + "+" * (len(lengths) > 2) if lengths else ""
