"""Writing the results of `align compare` in each of its formats."""

from collections.abc import Iterable

from aligncli import output
from aligncli.explain.comparison import Comparison
from aligncli.output.formats import json
from aligncli.output.page import Page
from aligncli.output.terminal import disagreement, summary
from aligncli.output.terminal.blocks import Blocks
from aligncli.output.terminal.charts import chart
from aligncli.output.terminal.grid import grid_lines
from aligncli.output.terminal.splicing import exon_facts
from aligncli.output.terminal.summary import fact_lines
from aligncli.result.fields import as_object
from aligncli.result.report import Report


def write(comparisons: Iterable[Comparison], page: Page, *, several_models: bool) -> None:
    form = page.view.format
    if form in ("pretty", "json"):
        for number, comparison in enumerate(comparisons):
            page.write("\n" * (number > 0 and form == "pretty"))
            (_write_pretty if form == "pretty" else _write_json)(comparison, page)
    elif form == "html":
        from aligncli.output.html import comparison as html

        html.write(comparisons, page)
    else:
        optima = (each for found in comparisons for each in found.optima)
        output.write(Report.of(optima)._replace(several_models=several_models), page)


def _write_json(comparison: Comparison, page: Page) -> None:
    differences = [region._asdict() for region in comparison.differences]
    for optimum, prices in zip(comparison.optima, comparison.prices, strict=True):
        under = [{"gap": price.scheme.spelling.gap.formula, "score": price.score} for price in prices]
        json.write_object({**as_object(optimum), "priced_under": under, "differences": differences}, page)


def _write_pretty(comparison: Comparison, page: Page) -> None:
    optima, width = comparison.optima, page.width
    page.show(fact_lines(summary.model_facts(optima), width))
    page.show([[], *grid_lines(*summary.price_table(comparison)), [("* optimal under that model", "quiet")], []])
    page.show(fact_lines([("Differ", disagreement.describe(comparison.differences))], width))
    for stack in disagreement.region_blocks(comparison, width):
        page.show([[], *stack])
    if comparison.differences:
        page.show([[], *chart("Cost of a gap", "its length", disagreement.cost_curves(comparison), width)])
        paths = [[(i, i - j) for i, j in each.path.corners()] for each in optima]
        page.show([[], *chart("Paths: letters of A less those of B", "position in A", paths, width)])

    for indexes in disagreement.group_by_optimum(comparison):
        page.show([[], [(summary.optimum_title(optima, indexes), "strong")]])
        page.show(fact_lines(exon_facts(optima[indexes[0]]), width))
        for block in Blocks([optima[k] for k in indexes], width, page.view, numbers=[k + 1 for k in indexes]):
            page.show([[], *block.lines])
