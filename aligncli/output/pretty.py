"""The view for people."""

import textwrap
from collections.abc import Iterable, Iterator

from aligncli.output.blocks import blocks
from aligncli.output.page import Line, Page
from aligncli.output.summary import Fact, facts
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.result.tables import MOST_ON_A_TERMINAL, check_size

_LABEL = 10


def write(report: Report, page: Page) -> None:
    for number, aligned in enumerate(report.results()):
        if aligned.notes.tables:
            check_size(aligned.a_length, aligned.b_length, MOST_ON_A_TERMINAL)
        if number:
            page.write("\n")
        page.show(lines_of(aligned, page.width, costs=not page.view.no_costs))


def lines_of(aligned: Aligned, width: int, *, costs: bool) -> Iterator[Line]:
    yield from fact_lines(facts(aligned), width)
    if not aligned.notes.score_only:
        for block in blocks([price.rows for price in aligned.notes.prices] or [aligned], width, costs=costs):
            yield from ([], *block.lines)
    if aligned.notes.tables:
        from aligncli.output.tables import table_lines

        yield from table_lines(aligned.notes.tables, width)


def fact_lines(found: Iterable[Fact], width: int) -> Iterator[Line]:
    for label, text in found:
        role = "strong" if label in ("Score", "Distance") else ""
        parts = [text]
        if len(text) > width - _LABEL:
            parts = textwrap.wrap(text, max(width - _LABEL, 10), break_long_words=False, break_on_hyphens=False)
        for index, part in enumerate(parts):
            yield [(("" if index else label).ljust(_LABEL - 1) + " ", "quiet"), (part, role)]
