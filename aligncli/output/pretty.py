"""The view for people."""

import textwrap
from collections.abc import Iterable, Iterator

from aligncli.output.blocks import blocks
from aligncli.output.page import Line, Page
from aligncli.output.summary import Fact, facts
from aligncli.results import Result

_LABEL = 10


def write(results: Iterable[Result], page: Page) -> None:
    for number, result in enumerate(results):
        if number:
            page.write("\n")
        page.show(fact_lines(facts(result, score_only=page.score_only), page.width))
        if not page.score_only:
            for block in blocks(result.prices or [result.alignment], page.width, costs=page.costs):
                page.show([[], *block.lines])
        if result.tables:
            from aligncli.output.tables import table_lines

            page.show(table_lines(result.tables, page.width))


def fact_lines(found: Iterable[Fact], width: int) -> Iterator[Line]:
    for label, text in found:
        role = "strong" if label in ("Score", "Distance") else ""
        parts = [text]
        if len(text) > width - _LABEL:
            parts = textwrap.wrap(text, max(width - _LABEL, 10), break_long_words=False, break_on_hyphens=False)
        for index, part in enumerate(parts):
            yield [(("" if index else label).ljust(_LABEL - 1) + " ", "quiet"), (part, role)]
