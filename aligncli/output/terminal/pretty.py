"""The view for people."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from aligncli.explain.comparison import departures
from aligncli.output.page import Line, Page, wrapped
from aligncli.output.terminal.blocks import blocks
from aligncli.output.terminal.summary import Fact, departure_facts, facts
from aligncli.output.view import LONG, View
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.result.tables import MOST_ON_A_TERMINAL, check_size

_LABEL = 10
MANY = 20  # results, beyond which a terminal gets a summary


def write(report: Report, page: Page) -> None:
    view, results = page.view, report.results()
    first = _read_ahead(results, MANY + 1) if page.terminal and not (view.summary or view.no_summary) else ([], None)
    results = _then(*first, results)
    crowded = len(first[0]) > MANY and not any(
        each.notes.ordinal or each.notes.tables or each.notes.prices for each in first[0]
    )
    if view.summary or crowded:
        from aligncli.output.terminal.listing import listing

        page.show(listing(results, page.width))
        page.show(wrapped("--no-summary shows the alignments.", page.width) if crowded else ())
        return
    for number, (aligned, rival) in enumerate(with_first_optimum(results)):
        if aligned.notes.tables:
            check_size(*aligned.bounds.lengths, MOST_ON_A_TERMINAL)
        if number:
            page.write("\n")
        page.show(lines_of(aligned, page.width, view, rival))


def _read_ahead(results: Iterator[Aligned], count: int) -> tuple[list[Aligned], Exception | None]:
    """A fault must not hide the results before it."""
    first: list[Aligned] = []
    try:
        first.extend(islice(results, count))
    except Exception as fault:
        return first, fault
    return first, None


def _then(first: list[Aligned], fault: Exception | None, rest: Iterator[Aligned]) -> Iterator[Aligned]:
    yield from chain(first, () if fault else rest)
    if fault:
        raise fault


def with_first_optimum(results: Iterable[Aligned]) -> Iterator[tuple[Aligned, Aligned | None]]:
    """Each, and if it is a further one of --all, the first."""
    first = None
    for aligned in results:
        first = aligned if aligned.notes.ordinal == 1 else first
        yield (
            aligned,
            first if first and aligned.notes.ordinal and first is not aligned and first.b == aligned.b else None,
        )


def lines_of(aligned: Aligned, width: int, view: View, first: Aligned | None = None) -> Iterator[Line]:
    yield from fact_lines([*facts(aligned), *(departure_facts(aligned, first) if first else ())], width)
    if not aligned.notes.score_only:
        columns = aligned.path.size()
        if columns > LONG:
            from aligncli.output.terminal.overview import overview

            yield from overview(aligned, width)
        if columns and not (view.no_costs or view.shows_each_cost(columns)):
            word = "cost" if aligned.scheme.distance else "score"
            yield from (
                [],
                *wrapped(f"Each block has its {word} on the right, and each gap its length and {word}.", width),
            )
        prices, marked = [price.rows for price in aligned.notes.prices], departures(aligned, first) if first else ()
        for block in blocks(prices or [aligned], width, view, marked=marked):
            yield from ([], *block.lines)
    if aligned.notes.tables:
        from aligncli.output.terminal.tables import step_lines, table_lines

        yield from step_lines(aligned.notes.tables, width) if view.steps else ()
        yield from table_lines(aligned.notes.tables, width)


def fact_lines(found: Iterable[Fact], width: int) -> Iterator[Line]:
    for label, text in found:
        role = "strong" if label in ("Score", "Distance") else ""
        parts = [text]
        if len(text) > width - _LABEL:
            parts = textwrap.wrap(text, max(width - _LABEL, 10), break_long_words=False, break_on_hyphens=False)
        for index, part in enumerate(parts):
            yield [(("" if index else label).ljust(_LABEL - 1) + " ", "quiet"), (part, role)]
