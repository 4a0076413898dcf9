"""The HTML page of a clone: the verdict, the map, and the peaks at each difference. It has no script."""

from collections.abc import Iterable, Iterator

from aligncli.explain.reads import ReadEvidence
from aligncli.explain.verdict import Verdict
from aligncli.output.html.document import begin
from aligncli.output.html.sections import fact_list
from aligncli.output.page import Page
from aligncli.output.svg.clone import clone_map
from aligncli.output.svg.peaks import peak_plot
from aligncli.output.svg.plots import as_text
from aligncli.output.terminal.verdict import ListedDifference, headline, rows_of, verdict_facts
from aligncli.result.report import Report

_MOST_DRAWN, _MOST_READS = 100, 4  # the differences that get peaks, and the reads of each kind for one
_KEY = "Peaks are turned to the strand of A. Grey bars are qualities, and a dashed line is where the read skips bases."


def write(report: Report, page: Page) -> None:
    verdict = Verdict.of(report, page.view.least_quality())
    rows, name = rows_of(verdict), verdict.clone.reference.id
    page.write(begin(f"{name}: {verdict.word}", ["verdict.css"]))
    page.write(
        f'<h1><span class="verdict {verdict.word}">{verdict.word.upper()}</span>{as_text(headline(verdict))}</h1>\n'
    )
    page.write(
        fact_list([*verdict_facts(verdict), *(("Unused", f"{read}: {why}") for read, why in verdict.unused.items())])
    )
    page.write(f'<div class="scroller">{clone_map(verdict, rows).in_page("clone")}</div>\n')
    doubts = [each for each in verdict.doubts if each.position is not None]
    page.write(f'<p class="quiet">{_KEY}</p>\n' * bool(rows or doubts))
    for number, row in enumerate(rows, 1):
        sign = '<span class="verdict differs">X</span>' if row.is_settled else '<span class="verdict unsure">?</span>'
        title = as_text(f"{row.position}: {row.change}" + f" ({row.effect})" * bool(row.effect))
        figures = "".join(_figures_of(row, verdict)) if number <= _MOST_DRAWN else ""
        page.write(f'<h2 id="d{number}">{sign} {title}</h2>\n')
        page.write(f'<div class="peaks">{figures}</div>\n' if figures else f"<p>{as_text(row.reads)}</p>\n")
    for read, position, text in doubts:
        page.write(f'<h2><span class="verdict unsure">?</span> {as_text(f"{read.name}: {text}")}</h2>\n')
        page.write(f'<div class="peaks">{"".join(_figures([read], "", position or 0, verdict))}</div>\n')
    page.write("</body>\n</html>\n")


def _figures_of(row: ListedDifference, verdict: Verdict) -> Iterator[str]:
    first = row.differences[0]
    for word, reads in (("for", first.reads_for), ("mixed", first.reads_mixed), ("against", first.reads_against)):
        yield from _figures(reads[:_MOST_READS], word, first.variant.start, verdict)
        if others := ", ".join(read.name for read in reads[_MOST_READS:]):
            yield f"<p>Also {word}: {as_text(others)}</p>"


def _figures(reads: Iterable[ReadEvidence], word: str, position: int, verdict: Verdict) -> Iterator[str]:
    for read in reads:
        picture = peak_plot(read, verdict.reference, position)
        caption = f"<b>{word}</b> {as_text(read.name)}" + ' <span class="quiet">(no trace)</span>' * (not read.trace)
        yield f"<figure><figcaption>{caption}</figcaption>{picture.in_page('trace') if picture else ''}</figure>\n"
