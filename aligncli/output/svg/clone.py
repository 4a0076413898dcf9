"""The map of a clone: its features, what good bases cover, each read, and the differences."""

from collections.abc import Iterable, Iterator

from aligncli.explain.verdict import Verdict
from aligncli.output.page import shortened_inside
from aligncli.output.svg.plots import Axis, Picture, as_text
from aligncli.output.terminal.verdict import ListedDifference, percent
from aligncli.scheme.regions import Region

_LEFT, _RIGHT, _WIDTH, _ROW = 150, 1070, 1100, 20
_LETTER = 6.5  # the pixels of a letter of a label
_MOST_READS = 48


def clone_map(verdict: Verdict, rows: Iterable[ListedDifference]) -> Picture:
    """Each of the `rows` gets a mark that links to `#d1`, `#d2` and so on."""
    axis = Axis("", 0, len(verdict.reference))

    def x(position: float) -> float:
        return axis.place(position, _LEFT, _RIGHT)

    def bars(kind: str, y: int, ranges: Iterable[Region], note: str = "") -> Iterator[str]:
        for start, end in ranges:
            size = f'x="{x(start)}" y="{y}" width="{max(x(end) - x(start), 1):.1f}" height="10"'
            yield f'<rect class="{kind}" {size}><title>{as_text(note)} {start + 1:,}-{end:,}</title></rect>'

    def label(y: int, text: str) -> str:
        return f'<text class="side" x="{_LEFT - 8}" y="{y + 9}">{as_text(text)}</text>'

    parts = [f'<text x="{x(tick)}" y="12">{max(tick, 1):,.0f}</text>' for tick in axis.ticks()]
    lanes: list[list[tuple[float, float]]] = []  # the pixels that the features of each row take, with their labels
    for feature, words, share in verdict.features:
        name, longest = f"{words} {percent(share)}", max(feature.spans, key=lambda x: x.end - x.start)
        size = _LETTER * len(shown := shortened_inside(name, 40))
        left = min(x(longest.start), _WIDTH - size)
        taken = [(x(span.start), x(span.end) + 3) for span in feature.spans] + [(left, left + size + 6)]
        free = (k for k, lane in enumerate(lanes) if all(a >= d or b <= c for a, b in taken for c, d in lane))
        if (k := next(free, len(lanes))) == len(lanes):
            lanes.append([])
        lanes[k] += taken
        parts.append(f'<text class="key name" x="{left}" y="{32 + 26 * k}">{as_text(shown)}</text>')
        parts += bars("feature", 35 + 26 * k, (span[:2] for span in feature.spans), name)
    top = y = 34 + 26 * len(lanes)
    parts += [label(y, "covered"), *bars("uncovered", y, [(0, len(verdict.reference))])]
    parts += bars("covered", y, verdict.covered)
    reads = sorted((read for read in verdict.reads if read.covered), key=lambda read: read.covered)
    for read in reads if len(reads) <= _MOST_READS else ():
        y += _ROW
        arrow = "→" if read.parts[0].strand == "+" else "←"
        parts += [label(y, f"{shortened_inside(read.name, 16)} {arrow}"), *bars("read", y, read.covered, read.name)]
    for number, row in enumerate(rows, 1):
        at, kind = x(row.differences[0].variant.start + 0.5), "settled" if row.is_settled else "doubtful"
        lines = "".join(f'<path class="{each}" d="M{at} {top - 6}V{y + 16}"/>' for each in ("reach", kind))
        parts.append(f'<a href="#d{number}"><title>{as_text(f"{row.position}: {row.change}")}</title>{lines}</a>')
    return Picture(_WIDTH, y + 22, "What the reads cover", "\n".join(parts))
