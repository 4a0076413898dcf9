"""The default format, for people to read: the facts of each alignment above its wrapped blocks."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from aligncli.explain.comparison import departures
from aligncli.output.differences import has_genes
from aligncli.output.page import Line, Page, wrapped
from aligncli.output.terminal.blocks import Blocks, shown_columns
from aligncli.output.terminal.summary import departure_facts, fact_lines, facts
from aligncli.output.view import LONG, View
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.result.tables import MOST_ON_A_TERMINAL, check_size

MANY = 20  # with more results than this, a terminal gets a summary
_MOST_SORTED = 100_000  # results


def write(report: Report, page: Page) -> None:
    view, results = page.view, report.results()
    if report.clone and view.wants_report:
        from aligncli.explain.verdict import Verdict
        from aligncli.output.terminal.verdict import verdict_lines

        page.show(verdict_lines(Verdict.of(report, view.least_quality()), page.width))
        return
    if report.genomes and view.wants_report:
        from aligncli.explain.genomes import GenomeSummary
        from aligncli.output.terminal.genomes import report_lines

        page.show(report_lines(GenomeSummary.of(report.genomes, list(results)), report.scheme, page.width))
        return
    first: list[Aligned] = []
    if page.terminal and not (view.summary or view.no_summary):
        try:
            first.extend(islice(results, MANY + 1))
        except Exception:  # an error must not hide the results before it
            _write_alignments(first, page)
            raise
    explained = any(each.notes.ordinal or each.notes.tables or each.notes.prices for each in first)
    crowded = len(first) > MANY and not explained
    if view.summary or crowded:
        from aligncli.output.terminal.listing import listing

        results = chain(first, results)
        page.show(listing(_best_first(results) if page.terminal else results, page.width))
        page.show(wrapped("--no-summary shows the alignments.", page.width) if crowded else ())
    else:
        _write_alignments(chain(first, results), page)


def _best_first(results: Iterator[Aligned]) -> Iterator[Aligned]:
    """Yield the results by E-value or else by score. A run that is too long to hold in memory keeps its order."""
    held: list[Aligned] = []
    try:
        held.extend(islice(results, _MOST_SORTED + 1))
    finally:  # an error must not hide the results before it
        if len(held) <= _MOST_SORTED:
            held.sort(key=lambda each: each.notes.chance.log_evalue if each.notes.chance else -each.merit)
        yield from held
    yield from results


def _write_alignments(results: Iterable[Aligned], page: Page) -> None:
    for number, (aligned, first) in enumerate(with_first_optimum(results)):
        if aligned.notes.tables:
            check_size(*aligned.bounds.lengths, MOST_ON_A_TERMINAL)
        if number:
            page.write("\n")
        page.show(result_lines(aligned, page.width, page.view, first, styled=page.colour))


def with_first_optimum(results: Iterable[Aligned]) -> Iterator[tuple[Aligned, Aligned | None]]:
    """Pair each result with its pair's first optimum if it is a later one of --all, and otherwise with None."""
    first = None
    for aligned in results:
        first = aligned if aligned.notes.ordinal == 1 else first
        is_later = first and aligned.notes.ordinal and first is not aligned and first.b == aligned.b
        yield aligned, first if is_later else None


def result_lines(
    aligned: Aligned, width: int, view: View, first: Aligned | None = None, *, styled: bool = True
) -> Iterator[Line]:
    translated = aligned.scheme.translation
    aligned = aligned if translated else aligned._replace(path=aligned.path.listed())
    yield from fact_lines([*facts(aligned), *(departure_facts(aligned, first) if first else ())], width)
    if not aligned.notes.score_only:
        columns = shown_columns(aligned)
        if columns > LONG and not translated:
            from aligncli.output.terminal.overview import overview

            yield from overview(aligned, width, view.least_quality())
        elif has_genes(aligned):
            from aligncli.output.terminal.overview import difference_lines

            yield from difference_lines(aligned, width, view.least_quality())
        if columns and not (view.no_costs or view.shows_each_cost(columns)):
            word = "cost" if aligned.scheme.distance else "score"
            yield []
            yield from wrapped(f"Each block has its {word} on the right, and each gap its length and {word}.", width)
        prices, marked = [price.rows for price in aligned.notes.prices], departures(aligned, first) if first else ()
        for block in Blocks(prices or [aligned], width, view, marked=marked, styled=styled):
            yield from ([], *block.lines)
    if aligned.notes.tables:
        from aligncli.output.terminal.tables import step_lines, table_lines

        yield from step_lines(aligned.notes.tables, width) if view.steps else ()
        yield from table_lines(aligned.notes.tables, width)
