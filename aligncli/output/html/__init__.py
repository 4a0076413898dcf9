"""One page that needs no network. Every text from the input is escaped."""

import json
from html import escape
from importlib import resources

from aligncli.output.blocks import Block, blocks
from aligncli.output.html import plots, prices
from aligncli.output.html.lines import in_columns
from aligncli.output.page import Page, merged
from aligncli.output.summary import facts
from aligncli.output.symbols import labels
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.result.tables import TITLES, Tables

_WIDTH = 120
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def write(report: Report, page: Page) -> None:
    begun = False
    for result in report.results():
        if not begun:
            page.write(_head(f"{result.a.id} and {result.b.id}"))
            begun = True
        _write_section(result, page)
    if not begun:
        page.write(_head("No alignment") + "<p>No alignment was kept.</p>\n")
    page.write(f"<script>\n{_asset('page.js')}</script>\n</body>\n</html>\n")


def _asset(name: str) -> str:
    return (resources.files(__name__) / name).read_text(encoding="utf-8")


def _head(title: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{_asset('page.css')}</style>\n</head>\n<body>\n"
    )


def _write_section(alignment: Aligned, page: Page) -> None:
    notes = {"A": alignment.a.description, "B": alignment.b.description}
    page.write(f"<section>\n<h1>{escape(alignment.a.id)} and {escape(alignment.b.id)}</h1>\n<dl>\n")
    for label, text in facts(alignment):
        note = f' <span class="quiet">{escape(notes[label])}</span>' if notes.get(label) else ""
        page.write(f"<dt>{label}</dt><dd>{escape(text)}{note}</dd>\n")
    page.write("</dl>\n")
    if alignment.path.cigar:
        page.write(f'<div class="plots">\n{plots.path(alignment)}\n{plots.running_score(alignment)}\n</div>\n')
    page.write('<h2>Alignment</h2>\n<div class="blocks">\n')
    for block in blocks(
        [price.rows for price in alignment.notes.prices] or [alignment],
        page.view.width or _WIDTH,
        costs=not page.view.no_costs,
    ):
        page.write(_block(block))
    page.write("</div>\n")
    if alignment.notes.tables:
        page.write(_tables(alignment.notes.tables))
    page.write("</section>\n")


def _block(block: Block) -> str:
    lines = (
        "".join(f'<span class="{role}">{in_columns(text)}</span>' for text, role in merged(line))
        for line in block.lines
    )
    return f'<pre data-after="{block.a_before}">' + "\n".join(lines) + "</pre>\n"


def _tables(tables: Tables) -> str:
    """The script draws them from this data."""
    data = {
        "a": tables.a,
        "b": tables.b,
        "recurrence": tables.recurrence,
        "sign": tables.scheme.sign,
        "local": tables.scheme.ends.local,
        "titles": {name: TITLES[name] for name in tables.shown},
        "values": tables.values,
        "marked": {name: sorted(tables.marked[name]) for name in tables.shown},
        "gaps": tables.gaps,
        "letters": tables.letter_costs,
        "pairs": tables.pair_scores_by_place() if tables.scheme.is_text else tables.pair_scores(),
    }
    if tables.prices:
        data["prices"] = prices.as_data(tables.prices, tables.unit)
    if tables.scheme.is_text:
        data |= {"a": labels(tables.a), "b": labels(tables.b), "letters": {"delete": {}, "insert": {}}}
    script = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    return (
        '<h2>Tables</h2>\n<div class="tables">\n'
        f'<script type="application/json">{script}</script>\n'
        '<nav></nav><div class="board"><div class="grid"></div><aside aria-live="polite"></aside></div>\n</div>\n'
    )
