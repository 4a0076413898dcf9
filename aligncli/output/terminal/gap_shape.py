"""The output of `align gap`: gap costs as a table and a plot."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from aligncli.errors import printable
from aligncli.explain.gap_shape import GapShape
from aligncli.numbers import show
from aligncli.output.formats.json import write_object
from aligncli.output.formats.spreadsheet import as_cell
from aligncli.output.page import Page
from aligncli.output.terminal.charts import chart
from aligncli.output.terminal.grid import grid_lines
from aligncli.output.terminal.summary import Fact, fact_lines

_EIGHTHS = ["", *"▏▎▍▌▋▊▉"]
_KINDS = {
    "linear": "linear: each letter costs the same",
    "constant": "constant: the length does not matter",
    "affine": "affine: each letter after the first costs the same",
    "piecewise affine": "piecewise affine and concave: the least of a few affine costs",
    "concave": "concave: no letter costs more than the one before (some courses say convex)",
    "convex": "convex: from the second on, no letter costs less than the one before",
    "arbitrary": "arbitrary: neither concave nor convex",
}
_ENGINES = {
    "gotoh": "gotoh: Gotoh's recurrence on vectors, in {} time",
    "candidates": "candidates: bound and prune, then candidate lists, in {} time at worst",
    "wsb": "wsb: bound and prune, then Waterman-Smith-Beyer, in {} time at worst",
}


def write(form: str, shapes: Sequence[GapShape], page: Page) -> None:
    if len(shapes) == 1 or form == "json":
        for shape in shapes:
            _write_one(form, shape, page)
        return
    rows = [[k, *costs] for k, costs in enumerate(zip(*(shape.values for shape in shapes), strict=True), 1)]
    if form == "tsv":
        page.write("\t".join(["k", *(as_cell(printable(shape.gap.formula)) for shape in shapes)]) + "\n")
        page.write("".join("\t".join(map(show, row)) + "\n" for row in rows))
        return
    facts = ((f"Model {k}", _describe(shape)) for k, shape in enumerate(shapes, 1))
    heads = ["k", *(f"model {k}" for k in range(1, len(shapes) + 1))]
    page.show([*fact_lines(facts, page.width), []])
    page.show([*grid_lines(heads, [[(show(round(number, 2)), "") for number in row] for row in rows]), []])
    page.show(chart("Cost of a gap", "its length", [list(enumerate(shape.values, 1)) for shape in shapes], page.width))


def _describe(shape: GapShape) -> str:
    splits = "not subadditive" if shape.cheaper_split else "subadditive"
    return f"g(k) = {printable(shape.gap.formula)}; {shape.kind}, {splits}, {shape.complexity}"


def _write_one(form: str, shape: GapShape, page: Page) -> None:
    rows = [(k, cost, cost - before) for k, (before, cost) in enumerate(pairwise([0, *shape.values]), 1)]
    if form == "json":
        split = shape.cheaper_split
        facts = {"gap": shape.gap.formula, "class": shape.kind, "tested_to": shape.tested, "subadditive": not split}
        more = {"counter_example": split and list(split), "engine": shape.engine, "complexity": shape.complexity}
        write_object({**facts, **more, "costs": shape.values}, page)
    elif form == "tsv":
        page.write("k\tcost\tstep\n" + "".join("\t".join(map(show, row)) + "\n" for row in rows))
    else:
        page.show([*fact_lines(_facts(shape), page.width), []])
        lines = list(grid_lines(["k", "g(k)", "step"], [[(show(number), "") for number in row] for row in rows]))
        room = max(page.width - sum(len(text) for text, _ in lines[0]), 8)
        bars = [round(8 * room * cost / (max(shape.values) or 1)) for cost in [0, *shape.values]]
        page.show([*line, ("█" * (bar // 8) + _EIGHTHS[bar % 8], "gap")] for line, bar in zip(lines, bars, strict=True))


def _facts(shape: GapShape) -> Iterator[Fact]:
    formula = printable(shape.gap.formula)
    synonyms = sorted(set(re.findall(r"(?<![a-z_])[nq](?![a-z_0-9(])", formula.lower())))
    yield "Cost", f"g(k) = {formula}" + f", where {' = '.join(synonyms)} = k, the gap's length" * bool(synonyms)
    if shape.cheaper_split and shape.values[0] == 0:
        yield "Opening", f"none, so a gap of one letter is free. To charge for it, add a constant: 12 + {formula}"
    yield "Class", _KINDS[shape.kind]
    if shape.cheaper_split:
        (x, y), g = shape.cheaper_split, shape.gap.at
        yield "Splits", f"not subadditive: g({x}) + g({y}) = {show(g(x) + g(y))}, but g({x + y}) = {show(g(x + y))}"
    else:
        yield "Splits", "subadditive: one gap never costs more than two that add up to it"
    yield "Engine", _ENGINES[shape.engine].format(shape.complexity)
    if shape.tested:
        fault = f"; at the next, the cost is {shape.fault}" if shape.fault else ""
        yield "Tested", f"up to length {shape.tested:,}{fault}"
