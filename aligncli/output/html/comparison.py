"""The HTML page of `align compare`, which sets gap models side by side."""

from collections.abc import Iterable
from html import escape
from itertools import chain

from aligncli.explain.comparison import Comparison
from aligncli.output.html.data import PageData
from aligncli.output.html.document import begin, end
from aligncli.output.html.lines import preformatted
from aligncli.output.html.sections import WIDTH, fact_list, section
from aligncli.output.page import Page
from aligncli.output.svg import plots
from aligncli.output.terminal import disagreement, summary


def write(comparisons: Iterable[Comparison], page: Page) -> None:
    rest = iter(comparisons)
    first, data, number = next(rest, None), PageData([], listed=False), 0
    page.write(begin(f"Gap models for {first.optima[0].a.id} and {first.optima[0].b.id}" if first else "No alignment"))
    for comparison in chain([first], rest) if first else ():
        optima, priced = comparison.optima, list(comparison.priced())
        page.write(f"<article>\n<h1>Gap models for {escape(optima[0].a.id)} and {escape(optima[0].b.id)}</h1>\n")
        page.write(fact_list(summary.model_facts(optima)) + _prices(comparison))
        key = [f"model {k}: {each.scheme.spelling.gap.formula}" for k, each in enumerate(optima, 1)]
        pictures = plots.costs(disagreement.cost_curves(comparison), key), plots.paths(optima, key)
        page.write(f'<div class="plots">{"".join(f"<figure>{each.in_page()}</figure>" for each in pictures)}</div>\n')
        page.write(f'<h2>They differ {disagreement.describe(comparison.differences)}</h2>\n<div class="stacks">\n')
        page.write(
            "".join(map(preformatted, disagreement.region_blocks(comparison, page.view.width or WIDTH))) + "</div>\n"
        )
        for indexes in disagreement.group_by_optimum(comparison):
            number += 1
            page.write(f"<details><summary>{summary.optimum_title(optima, indexes)}</summary>\n")
            page.write("".join(section(priced[indexes[0]], number, page.view, data)) + "</details>\n")
        page.write("</article>\n")
    page.write(end(data))


def _prices(comparison: Comparison) -> str:
    heads, rows = summary.price_table(comparison)
    lines = ("".join(f'<td class="{role}">{text}</td>' for text, role in row) for row in rows)
    return (
        f'<div class="scroller"><table class="prices"><tr>{"".join(f"<th>{head}</th>" for head in heads)}</tr>\n'
        + "".join(f"<tr>{line}</tr>\n" for line in lines)
        + '</table></div>\n<p class="quiet">* optimal under that model</p>\n'
    )
