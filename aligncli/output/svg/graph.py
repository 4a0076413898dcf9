"""The edit graph: a node for each cell of each table, and an edge for each term of its recurrence."""

import math
from collections.abc import Iterator
from html import escape

from aligncli.explain.terms import TIED, CellStep, Recurrence, Term
from aligncli.numbers import show
from aligncli.output.svg.plots import Picture
from aligncli.output.terminal.charts import Point
from aligncli.output.terminal.tables import letters_of
from aligncli.result.tables import MOST_ON_A_TERMINAL, STATES, Tables, check_size

_MARGIN, _RADIUS, _LINE = 70, 15, 18
_OFFSETS = {"best": (0, 0), "pair": (0, 0), "delete": (52, -34), "insert": (-34, 52)}
_SHAPES = {
    "delete": '<rect class="node delete{}" x="-16" y="-12" width="32" height="24"/>',
    "insert": '<path class="node insert{}" d="M-19 0l8-13h22l8 13l-8 13h-22z"/>',
}
_CIRCLE = f'<circle class="node{{}}" r="{_RADIUS}"/>'
_ARROW = (
    '<defs><marker id="head" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8" '
    'markerUnits="userSpaceOnUse" orient="auto"><path class="head" d="M0 0L8 4L0 8z"/></marker></defs>'
)


def edit_graph(tables: Tables) -> Picture:
    check_size(len(tables.a), len(tables.b), MOST_ON_A_TERMINAL)
    return _EditGraph(tables).picture()


class _EditGraph:
    """A drawing with one layer of nodes, or three for affine gaps. A cell's nodes lie together, to keep edges short."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._letters = tables, letters_of(tables)
        self._layers = ("best",) if tables.recurrence == "linear" else STATES
        self._pitch = 84 if len(self._layers) == 1 else 170
        self._origin = _MARGIN + (0 if len(self._layers) == 1 else 40)

    def picture(self) -> Picture:
        tables = self._tables
        if tables.recurrence == "split":  # draw the general recurrence, with each gap at the cost of its cheapest split
            tables = tables._replace(recurrence="general", gaps=tables.split_gaps)
        every_step = Recurrence(tables, self._letters).steps(live_only=False)
        steps = [step for step in every_step if step.table in self._layers]
        edges = sorted((edge for step in steps for edge in self._edges(step)), key=lambda edge: edge[0])
        parts = [_ARROW, *self._headings(), *(text for _, text in edges)]
        for layer in self._layers:
            nodes = (self._node(step) for step in steps if step.table == layer)
            parts += [f'<g class="layer {layer}">', *nodes, "</g>"]
        right, bottom = (edge + self._origin for edge in self._centre("best", len(tables.a), len(tables.b)))
        key = self._key()
        parts += [f'<text class="key" x="16" y="{bottom - 10 + _LINE * k}">{line}</text>' for k, line in enumerate(key)]
        return Picture(int(max(right, 560)), int(bottom + _LINE * len(key)), "Edit graph", "\n".join(parts))

    def _key(self) -> list[str]:
        word = "cost" if self._tables.scheme.distance else "score"
        lines = [f"An edge has its {word}, and a node the best total. Dark edges win; thick ones are optimal."]
        if len(self._layers) > 1:
            lines.append("Circles end in a pair, rectangles in a deletion, and hexagons in an insertion.")
            lines.append("Of a cell's nodes, an edge leaves from the best that it may.")
        if self._tables.recurrence in ("general", "split"):
            lines.append("A gap may be of any length. Of those over one letter, the winners are drawn.")
        return lines

    def _centre(self, table: str, i: int, j: int) -> Point:
        x, y = _OFFSETS[table]
        return self._origin + j * self._pitch + x, self._origin + i * self._pitch + y

    def _headings(self) -> Iterator[str]:
        a, b = self._letters
        for i in range(len(a) + 1):
            y = self._centre("best", i, 0)[1] + 4
            yield f'<text x="34" y="{y}">{i}</text>'
            yield f'<text class="letter" x="16" y="{y}">{escape(a[i - 1])}</text>' if i else ""
        for j in range(len(b) + 1):
            x = self._centre("best", 0, j)[0]
            yield f'<text x="{x}" y="40">{j}</text>'
            yield f'<text class="letter" x="{x}" y="22">{escape(b[j - 1])}</text>' if j else ""

    def _is_marked(self, table: str, i: int, j: int) -> bool:
        return (i, j) in self._tables.marked[table]

    def _node(self, step: CellStep) -> str:
        x, y = self._centre(*step[:3])
        shape = _SHAPES.get(step.table, _CIRCLE).format(" optimal" * self._is_marked(*step[:3]))
        value = f'<text class="value" y="4">{show(round(step.value, 2))}</text>'
        return f'<g transform="translate({x} {y})"><title>{step.table}({step.i}, {step.j})</title>{shape}{value}</g>'

    def _edges(self, step: CellStep) -> Iterator[tuple[int, str]]:
        """Yield the edges into a node, each with a rank by which optimal edges are drawn last, on top."""
        sign = self._tables.scheme.sign
        terms = [term for term in step.terms if term.table]
        for term in terms:
            rivals = [each for each in terms if each[1:4] == term[1:4]]
            long = step.i - term.i + step.j - term.j > 1 and step.table in ("delete", "insert")
            if (long and not step.wins(term)) or any(sign * (each.value - term.value) > TIED for each in rivals):
                continue
            layers = self._layers_of(term)
            for layer in layers or ["pair"]:  # a local alignment starts afresh
                source_marked = self._is_marked(layer if layers else "best", term.i, term.j)
                won = step.wins(term)
                optimal = won and source_marked and self._is_marked(*step[:3])
                yield won + optimal, self._edge(step, term, layer, long, " won" * won + " optimal" * optimal)

    def _layers_of(self, term: Term) -> list[str]:
        """Return the layers that hold the value which this term reads."""
        if term.table in self._layers:
            return [term.table]
        values = {name: self._tables.values[name][term.i][term.j] for name in STATES}
        return [name for name, own in values.items() if own is not None and abs(own + term.change - term.value) < TIED]

    def _edge(self, step: CellStep, term: Term, layer: str, long: bool, kind: str) -> str:
        start, end = self._centre(layer, term.i, term.j), self._centre(*step[:3])
        length = math.dist(start, end)
        dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
        bend = (14 + length / 12) * long * (1 if step.table == "delete" else -1)
        x, y = start[0] + _RADIUS * dx, start[1] + _RADIUS * dy
        x_end, y_end = end[0] - (_RADIUS + 2) * dx, end[1] - (_RADIUS + 2) * dy
        control = (x + x_end) / 2 + 2 * bend * dy, (y + y_end) / 2 - 2 * bend * dx
        curve = f"M{x:.1f} {y:.1f}Q{control[0]:.1f} {control[1]:.1f} {x_end:.1f} {y_end:.1f}"
        along = 1 - 45 / length if long else 0.5 if len(self._layers) == 1 else 0.68
        aside = 4 * along * (1 - along) * bend
        at = x + (x_end - x) * along + (aside + 12) * dy, y + (y_end - y) * along - (aside + 7) * dx + 3
        label = f'<text class="cost{kind}" x="{at[0]:.1f}" y="{at[1]:.1f}">{show(round(term.change, 2))}</text>'
        return f'<path class="edge{kind}" marker-end="url(#head)" d="{curve}"/>{label}'
