"""The HTML format: one self-contained page that needs no network. Every text from the input is escaped."""

from html import escape
from itertools import chain, groupby, islice

from aligncli.errors import counted
from aligncli.output.html.data import PageData
from aligncli.output.html.document import begin, end
from aligncli.output.html.sections import section
from aligncli.output.page import Page
from aligncli.output.svg import pair_of, plots
from aligncli.output.terminal.pretty import MANY, with_first_optimum
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report

_LISTING = """<div id="listing">
<p><input type="search" placeholder="Filter by id or description" aria-label="Filter by id or description">
<span class="quiet" aria-live="polite"></span></p>
<div class="scroller"><table><thead></thead><tbody></tbody></table></div>
<p><button hidden>Show more</button></p>
</div>
<div id="detail"></div>
"""


def write(report: Report, page: Page) -> None:
    """Write a section for each result or, if they are many, only their data, from which the page's script draws."""
    if report.clone and page.view.wants_report:
        from aligncli.output.html import verdict

        verdict.write(report, page)
        return
    if report.genomes and page.view.wants_report:
        from aligncli.output.html import genomes

        genomes.write(report, page)
        return
    rest = report.results()
    first = list(islice(rest, MANY + 1))
    if not first:
        page.write(begin("No alignment") + "<p>No alignment was kept.</p>\n" + end())
        return
    one_pair = len(set(map(pair_of, first))) == 1
    title = f"{first[0].a.id} and {'itself' if first[0].scheme.itself else first[0].b.id}" if one_pair else "Alignments"
    page.write(begin(title))
    listed = len(first) > 1 and not first[0].notes.ordinal
    data = PageData(first, listed=listed)
    if listed:
        page.write(f'<h1>{escape(title)}</h1>\n<div id="hits" class="plots"></div>\n{_LISTING}')

    number = 0
    dot_plots: list[str] = []
    for _, group in groupby(chain(first, rest), pair_of):
        results = list(group)
        if listed and results[0].notes.hit and len(dot_plots) < MANY:
            dot_plots.append(plots.dot_plot(results, number + 1).in_page("hits"))
        for aligned, first_optimum in with_first_optimum(results):
            number += 1
            drawn = len(first) <= MANY or _needs_a_section(aligned)
            page.write("".join(section(aligned, number, page.view, data, first_optimum)) if drawn else "")
            data.add(number, aligned, drawn=drawn)
    if dot_plots:  # they are known only now, so the page's script moves them to the top
        caption = '<figcaption class="quiet">Choose a hit to see its alignment.</figcaption>'
        figures = "".join(f"<figure>{each}{caption}</figure>\n" for each in dot_plots)
        page.write(f'<div id="dot-plots" aria-label="{counted(len(dot_plots), "dot plot")}">\n{figures}</div>\n')
    page.write(end(data))


def _needs_a_section(aligned: Aligned) -> bool:
    notes = aligned.notes
    explained = notes.tables or notes.ordinal or notes.prices or notes.confidence
    return bool(explained or aligned.scheme.is_text or aligned.scheme.translation)
