"""The SVG format: a dot plot of each pair or of two genomes, a heat map (--confidence), or an edit graph (--table)."""

from importlib import resources
from itertools import groupby

from aligncli.errors import OptionError
from aligncli.output.page import Page
from aligncli.output.svg.plots import Picture, dot_plot, heat_map
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report

_MOST_PAIRS = 100


def write(report: Report, page: Page) -> None:
    if report.genomes:
        from aligncli.output.svg.genomes import genome_plot, laid_out

        pictures = [genome_plot(*laid_out(report.genomes, report.results()))]
    else:
        pictures = _pictures_of_pairs(report)
    width, height = max(each.width for each in pictures), sum(each.height for each in pictures)
    page.write(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">\n'
        f'<style>\n{style()}</style>\n<rect class="paper" width="{width}" height="{height}"/>\n'
    )
    top = 0
    for picture in pictures:
        page.write(f'<g transform="translate(0 {top})">\n{picture.body}\n</g>\n')
        top += picture.height
    page.write("</svg>\n")


def _pictures_of_pairs(report: Report) -> list[Picture]:
    pictures = []
    for _, group in groupby(report.results(), pair_of):
        results = list(group)
        if tables := results[0].notes.tables:
            from aligncli.output.svg.graph import edit_graph

            pictures.append(edit_graph(tables))
        elif results[0].notes.confidence:
            pictures.append(heat_map(results))
        else:
            pictures.append(dot_plot(results))
        if len(pictures) > _MOST_PAIRS:
            advice = "Choose some with --top, or use --format html."
            raise OptionError(f"--format svg draws up to {_MOST_PAIRS} pairs. {advice}")
    return pictures or [Picture(240, 40, "No alignment", '<text x="120" y="24">No alignment was kept.</text>')]


def pair_of(aligned: Aligned) -> object:
    """Return a key that is equal for all results of one pair of records."""
    return aligned.query, aligned.a.id, aligned.b.id, aligned.a_length


def style() -> str:
    return (resources.files(__name__) / "plots.css").read_text(encoding="utf-8")
