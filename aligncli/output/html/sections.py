"""One result as a section of the HTML page: its facts, plots, blocks and tables."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

from aligncli.explain.comparison import departures
from aligncli.explain.terms import Recurrence
from aligncli.output.html import prices
from aligncli.output.html.data import PageData
from aligncli.output.html.document import embedded
from aligncli.output.html.lines import preformatted
from aligncli.output.svg import plots
from aligncli.output.terminal.blocks import Blocks
from aligncli.output.terminal.pretty import MANY
from aligncli.output.terminal.summary import Fact, departure_facts, described_facts
from aligncli.output.terminal.tables import effort_text, letters_of
from aligncli.output.view import LONG, View
from aligncli.result.aligned import Aligned
from aligncli.result.tables import TITLES, Tables

WIDTH = 120


def section(aligned: Aligned, number: int, view: View, data: PageData, first: Aligned | None = None) -> Iterator[str]:
    """Yield the HTML of one result. Under --all, columns that differ from the `first` optimum are marked."""
    yield f'<section id="r{number}">\n<h1>{escape(aligned.a.id)} and {escape(aligned.b.id)}</h1>\n'
    yield fact_list([*described_facts(aligned), *(departure_facts(aligned, first) if first else ())])
    translated = aligned.scheme.translation  # the page's script cannot draw codons
    long = aligned.path.size() > LONG and not translated
    plain = bool(translated) and number > MANY  # colours and plots would take ten times the room
    only_python_draws = view.costs or view.context is not None or aligned.scheme.is_text or aligned.notes.prices
    by_script = long and not (only_python_draws or first or aligned.notes.confidence)
    if long:
        data.add_columns(number, aligned)
        shows = f'data-letters="{int(by_script)}" data-costs="{int(not view.no_costs)}"'
        yield f'<div class="long" data-result="{number}" {shows}></div>\n'
    elif aligned.path.cigar and not plain:
        path = plots.heat_map([aligned], (480, 300)) if aligned.notes.confidence else plots.paths([aligned])
        pictures = path, plots.running_score(aligned)
        figures = (f"<figure>{each.in_page('along')}</figure>" for each in pictures)
        yield f'<div class="plots">\n{"".join(figures)}\n</div>\n'
    if not by_script:
        yield '<h2>Alignment</h2>\n<div class="blocks">\n'
        priced, marked = [price.rows for price in aligned.notes.prices], departures(aligned, first) if first else ()
        for block in Blocks(priced or [aligned], view.width or WIDTH, view, marked=marked, styled=not plain):
            yield preformatted(block.lines, f' data-after="{block.a_before}"')
        yield "</div>\n"
    if aligned.notes.tables:
        cells = embedded(_tables(aligned.notes.tables, view.steps), "cells")
        yield f'<h2>Tables</h2>\n<div class="tables">\n{cells}</div>\n'
    yield "</section>\n"


def fact_list(facts: Iterable[Fact]) -> str:
    return "<dl>\n" + "".join(f"<dt>{label}</dt><dd>{escape(text)}</dd>\n" for label, text in facts) + "</dl>\n"


def _tables(tables: Tables, steps: bool) -> dict[str, Any]:
    """Return the data from which the page's script draws the dynamic-programming tables."""
    a, b = letters = letters_of(tables)
    data = {
        "a": a,
        "b": b,
        "recurrence": tables.recurrence,
        "sign": tables.scheme.sign,
        "local": tables.scheme.ends.local,
        "titles": {name: TITLES[name] for name in tables.shown},
        "values": tables.values,
        "marked": {name: sorted(tables.marked[name]) for name in tables.shown},
        "gaps": tables.gaps,
        "letters": {"delete": {}, "insert": {}} if tables.scheme.is_text else tables.letter_costs,
        "pairs": tables.pair_scores_by_place(),
    }
    if tables.prices:
        data["prices"] = prices.as_data(tables.prices, tables.unit)
    if steps:
        recurrence = Recurrence(tables, letters)
        data["effort"] = effort_text(recurrence)
        data["live"] = {"{} {} {}".format(*cell): lengths for cell, lengths in recurrence.live.items()}
    return data
