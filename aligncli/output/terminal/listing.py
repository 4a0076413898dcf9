"""The summary of many results: a line for each, within the width of the page."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from aligncli.numbers import in_full, show
from aligncli.output.page import Line, padded, set_right, shortened, text_width
from aligncli.output.terminal.summary import evalue_text
from aligncli.result.aligned import Aligned
from aligncli.result.fields import FIELDS

_MEASURED = 1000  # results settle the widths
_SHORTEST = {"id": 10, "description": 18}


class Column(NamedTuple):
    head: str
    read: Callable[[Aligned], str]
    kind: str = "number"  # or id or description, which may be shortened
    need: int = 0  # where not all fit, those with the highest go first


def columns_for(results: list[Aligned]) -> list[Column]:
    """Those that tell something of these results."""
    notes = results[0].notes
    traced, parts = not notes.score_only, results[0].scheme.ends.mode in ("local", "fit")

    def per_cent(name: str) -> Callable[[Aligned], str]:
        return lambda each: f"{FIELDS[name].read(each):.1f}%"

    def of_notes(read: Callable[[Aligned], object]) -> Callable[[Aligned], str]:
        return lambda each: "" if (value := read(each)) is None else str(value)

    def z(each: Aligned) -> str | None:
        return None if not each.notes.shuffled or each.notes.shuffled.z is None else f"{each.notes.shuffled.z:.1f}"

    one_a, one_b = (len({getattr(each, side).id for each in results}) == 1 < len(results) for side in "ab")
    wanted = [
        (True, Column("B", lambda each: each.b.id, "id")),
        (True, Column("A", lambda each: each.a.id, "id")),
        (notes.hit, Column("hit", of_notes(lambda each: each.notes.hit), need=3)),
        (True, Column("distance" if results[0].scheme.distance else "score", lambda each: show(round(each.score, 2)))),
        (notes.chance, Column("E-value", of_notes(lambda each: each.notes.chance and evalue_text(each.notes.chance)))),
        (notes.shuffled, Column("z", of_notes(z), need=1)),
        (notes.shuffled, Column("p", of_notes(lambda each: each.notes.shuffled and f"{each.notes.shuffled.p:.2g}"))),
        (notes.total, Column("optima", lambda each: in_full(each.notes.total or 0), need=1)),
        (traced, Column("identity", per_cent("identity"), need=1)),
        (traced, Column("coverage", per_cent("b_coverage"), need=2)),
        (traced and any(each.strand == "-" for each in results), Column("strand", lambda each: each.strand, need=4)),
        (
            traced and parts,
            Column("in A", lambda each: f"{each.ranges[0] + 1}-{each.ranges[1]}", need=4 if notes.hit else 7),
        ),
        (traced and notes.hit, Column("in B", lambda each: f"{each.ranges[2] + 1}-{each.ranges[3]}", need=5)),
        (
            any(each.a.description for each in results),
            Column("about A", lambda each: each.a.description, "description", 8 if one_a else 5),
        ),
        (
            any(each.b.description for each in results),
            Column("about B", lambda each: each.b.description, "description", 9 if one_b else 6),
        ),
    ]
    return [column for needed, column in wanted if needed]


def listing(results: Iterable[Aligned], width: int) -> Iterator[Line]:
    rest = iter(results)
    if not (first := list(islice(rest, _MEASURED))):
        return
    columns = columns_for(first)
    widths = _fitted({each: max(len(each.head), *(text_width(each.read(x)) for x in first)) for each in columns}, width)

    def line(texts: Iterable[str], role: str) -> Line:
        cells = (
            set_right(text, room) if column.kind == "number" else padded(_cut(text, column, room), room)
            for text, (column, room) in zip(texts, widths.items(), strict=True)
        )
        return [("  ".join(cells), role)]

    yield line((column.head for column in widths), "quiet")
    yield from (line((column.read(each) for column in widths), "") for each in chain(first, rest))


def _cut(text: str, column: Column, room: int) -> str:
    """An id such as sp|P69905|HBA_HUMAN loses its first parts, or else its start: ids differ at their ends."""
    if column.kind != "id" or text_width(text) <= room:
        return shortened(text, room)
    parts = text.rstrip("|").split("|")
    tail = next((each for each in ("|".join(parts[k:]) for k in range(1, len(parts))) if text_width(each) <= room), "")
    return tail or shortened(text[::-1], room)[::-1]


def _fitted(wanted: dict[Column, int], width: int) -> dict[Column, int]:
    """Texts are shortened first, and then the columns that are least needed go."""
    widths = {column: min(size, _SHORTEST.get(column.kind, size)) for column, size in wanted.items()}

    def spare() -> int:
        return width - sum(widths.values()) - 2 * (len(widths) - 1)

    while spare() < 0 and (column := max(widths, key=lambda each: each.need)).need:
        del widths[column]
    while (
        spare() < 0
        and widths[column := max((each for each in widths if each.kind == "id"), key=widths.__getitem__)] > 1
    ):
        widths[column] -= 1
    for kinds, most in ((["description"], 24), (["id"], 30), (_SHORTEST, width)):
        while spare() > 0 and (short := [x for x in widths if x.kind in kinds and widths[x] < min(wanted[x], most)]):
            widths[min(short, key=widths.__getitem__)] += 1
    return widths
