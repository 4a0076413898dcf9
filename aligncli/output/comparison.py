"""Several gap models side by side, for people and as JSON."""

from collections.abc import Iterable, Iterator

from aligncli import output
from aligncli.errors import counted
from aligncli.explain.comparison import Comparison, Region
from aligncli.numbers import show
from aligncli.output import json, summary
from aligncli.output.blocks import blocks
from aligncli.output.grid import grid_lines
from aligncli.output.page import Line, Page
from aligncli.output.pretty import fact_lines
from aligncli.output.splicing import exon_facts
from aligncli.result.fields import as_object, per_cent
from aligncli.result.report import Report

_MOST_REGIONS = 12


def write(comparisons: Iterable[Comparison], page: Page, *, several_models: bool) -> None:
    form = page.view.format
    if form in ("pretty", "json"):
        for number, comparison in enumerate(comparisons):
            page.write("\n" * (number > 0 and form == "pretty"))
            (_write_pretty if form == "pretty" else _write_json)(comparison, page)
    else:
        optima = (each for found in comparisons for each in (found.priced() if form == "html" else found.optima))
        output.write(Report.of(optima)._replace(several_models=several_models), page)


def _write_json(comparison: Comparison, page: Page) -> None:
    differences = [region._asdict() for region in comparison.differences]
    for optimum, prices in zip(comparison.optima, comparison.prices, strict=True):
        under = [{"gap": price.scheme.gap.formula, "score": price.score} for price in prices]
        json.write_object({**as_object(optimum), "priced_under": under, "differences": differences}, page)


def _write_pretty(comparison: Comparison, page: Page) -> None:
    optima = comparison.optima
    models = [(f"Model {n}", summary.describe_gap(optimum.scheme)) for n, optimum in enumerate(optima, 1)]
    scheme = ("Scheme", summary.describe_pairs(optima[0].scheme))
    shared = summary.placing_facts(optima[0].scheme)
    page.show(fact_lines([*summary.pair_facts(optima[0]), scheme, *models, *shared], page.width))
    page.show([[], *_price_lines(comparison), []])
    page.show(fact_lines([("Differ", _describe(comparison.differences))], page.width))

    alike: dict[object, list[int]] = {}
    for index, optimum in enumerate(optima):
        alike.setdefault((optimum.strand, optimum.splice_strand, optimum.ranges, optimum.path.cigar), []).append(index)
    for indexes in alike.values():
        numbers = [index + 1 for index in indexes]
        title = f"Optimum of model{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        page.show([[], [(title + " (minus strand)" * (optima[indexes[0]].strand == "-"), "strong")]])
        page.show(fact_lines(exon_facts(optima[indexes[0]]), page.width))
        for block in blocks(
            [optima[index] for index in indexes], page.width, costs=not page.view.no_costs, numbers=numbers
        ):
            page.show([[], *block.lines])


def _price_lines(comparison: Comparison) -> Iterator[Line]:
    """A star marks an alignment that is optimal under a column's model."""
    optima = comparison.optima
    rows = []
    for number, (optimum, prices) in enumerate(zip(optima, comparison.prices, strict=True), 1):
        texts = [
            (show(price.score), show(price.score) == show(best.score))
            for price, best in zip(prices, optima, strict=True)
        ]
        tally = optimum.path.tally()
        shape = [number, tally.gap_opens, tally.gap_columns, f"{per_cent(tally.identities, tally.length):.2f}%"]
        rows.append([(str(x), "") for x in shape] + [(t + "*", "path") if best else (t + " ", "") for t, best in texts])
    under = [f"under {number} " for number in range(1, len(optima) + 1)]
    yield from grid_lines(["optimum of", "gaps", "spaces", "identity", *under], rows)
    yield [("* optimal under that model", "quiet")]


def _describe(regions: list[Region]) -> str:
    def span(name: str, start: int, end: int) -> str:
        return f"{name} after {end}" if end < start else f"{name} {start}" + f"-{end}" * (end > start)

    if not regions:
        return "nowhere: every model gives the same alignment"
    places = [f"{span('A', *region[:2])} with {span('B', *region[2:])}" for region in regions[:_MOST_REGIONS]]
    more = "; more with --format json" * (len(regions) > _MOST_REGIONS)
    return f"in {counted(len(regions), 'place')}: {'; '.join(places)}{more}"
