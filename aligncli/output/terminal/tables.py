"""The output of --table and --steps on a terminal: the dynamic-programming tables, and how each cell is filled."""

from collections.abc import Iterator
from itertools import chain, groupby, zip_longest

from aligncli.explain.terms import TIED, Recurrence, Term
from aligncli.numbers import show
from aligncli.output.page import Line, pad_left, pad_right, text_width, wrapped
from aligncli.output.terminal.symbols import symbol_labels
from aligncli.result.tables import STATES, TITLES, Tables

_ARROWS = dict(zip(STATES, "↖↑←", strict=True))
_GUTTER = 3  # spaces between tables that stand side by side


def letters_of(tables: Tables) -> tuple[list[str], list[str]]:
    return symbol_labels(tables.a), symbol_labels(tables.b)


def effort_text(recurrence: Recurrence) -> str:
    tried, cubic = recurrence.effort()
    live = " Only the live candidates are tried: the starts that can still win." * bool(recurrence.live)
    return f"{tried:,} gap terms are tried, where the cubic recurrence has {cubic:,}.{live}"


def step_lines(tables: Tables, width: int) -> Iterator[Line]:
    recurrence = Recurrence(tables, letters_of(tables))
    yield from ([], [("Steps", "strong")], *wrapped(f"{effort_text(recurrence)} * marks the winner.", width))
    for _, steps in groupby(recurrence.steps(), lambda step: (step.i, step.j)):
        yield []
        for step in steps:
            live = recurrence.live.get(step[:3])
            candidates = f"  live lengths: {', '.join(map(str, live))}" if live else ""
            yield [(f"{step.table}({step.i}, {step.j}) = {show(step.value)}", "strong"), (candidates, "quiet")]
            texts = [_term_text(term) for term in step.terms]
            room = max((text_width(text) for text, _ in texts), default=0)
            for term, (text, value) in zip(step.terms, texts, strict=True):
                wins = step.wins(term)
                yield [(f"  {'*' if wins else ' '} {pad_right(text, room)} = {value}", "path" if wins else "")]


def _term_text(term: Term) -> tuple[str, str]:
    text = f"{term.table}({term.i}, {term.j}){term.label}" if term.table else term.label
    added = f"{show(term.value - term.change)} {'-' if term.change < 0 else '+'} {show(abs(term.change))} = "
    return text, added * bool(term.table and term.label) + show(term.value)


def table_lines(tables: Tables, width: int) -> Iterator[Line]:
    beside: list[list[Line]] = []
    for name in tables.shown:
        panel = [*wrapped(TITLES[name], width, "strong"), *_grid(tables, name, width)]
        if beside and sum(_width(each) + _GUTTER for each in beside) + _width(panel) > width:
            yield from _side_by_side(beside)
            beside = []
        beside.append(panel)
    yield from (*_side_by_side(beside), [])
    legend = "* is on an optimal path. The arrows show the best last column: ↖ a pair, ↑ a deletion, ← an insertion."
    if len(tables.shown) > 1:
        legend += " A number on an arrow is the gap's length, and · is unreachable."
    yield from wrapped(legend, width)


def _width(panel: list[Line]) -> int:
    return max(sum(text_width(text) for text, _ in line) for line in panel)


def _side_by_side(panels: list[list[Line]]) -> Iterator[Line]:
    yield []
    widths = [_width(panel) + _GUTTER for panel in panels]
    for lines in zip_longest(*panels, fillvalue=[("", "")]):
        padded = ([*line, (" " * (room - _width([line])), "")] for line, room in zip(lines, widths, strict=True))
        yield list(chain.from_iterable(padded))


def _grid(tables: Tables, name: str, width: int) -> Iterator[Line]:
    """Draw one table. If it is too wide, its columns are split into parts, one under another."""
    values = tables.values[name]
    texts = [["·" if value is None else show(round(value, 2)) for value in row] for row in values]
    arrows = [[_arrows(tables, name, i, j) for j in range(len(row))] for i, row in enumerate(values)]
    down, along = ([" ", *side] for side in letters_of(tables))
    widest_cell = max(len(arrows[i][j] + texts[i][j]) + 1 for i in range(len(down)) for j in range(len(along)))
    size = max(widest_cell, len(str(len(along) - 1)), *map(text_width, along))
    digits = len(str(len(down) - 1))
    margin = digits + 1 + max(map(text_width, down))
    across = max((width - margin) // (size + 2), 1)
    for first in range(0, len(along), across):
        columns = range(first, min(first + across, len(along)))
        if first:
            yield []
        yield [(" " * margin + "".join(f"{j:>{size + 1}} " for j in columns), "quiet")]
        yield [(" " * margin + "".join(pad_left(along[j], size + 1) + " " for j in columns), "strong")]
        for i, letter in enumerate(down):
            line = [(f"{i:>{digits}} ", "quiet"), (pad_right(letter, margin - digits - 1), "strong")]
            for j in columns:
                marked = (i, j) in tables.marked[name]
                line.append((f"{arrows[i][j]:>{size - len(texts[i][j])}} ", "path" if marked else "quiet"))
                line.append((texts[i][j] + "*", "path") if marked else (texts[i][j] + " ", ""))
            yield line


def _arrows(tables: Tables, name: str, i: int, j: int) -> str:
    value = tables.values[name][i][j]

    def ties(other: float | None) -> bool:
        return value is not None and other is not None and abs(other - value) < TIED

    if name == "pair":
        return _ARROWS[name] * bool(i and j and value is not None)
    if name == "best":
        return "".join(_ARROWS[s] for s in STATES if ties(tables.values[s][i][j]) and (s != "pair" or (i and j)))
    lengths = [str(k) for k, score in tables.gap_terms(name, i, j) if ties(score)]
    return _ARROWS[name] + ",".join(lengths[:2]) + "+" * (len(lengths) > 2) if lengths else ""
