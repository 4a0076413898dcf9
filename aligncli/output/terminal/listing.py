"""The output of --summary: a table with a line for each result, fitted to the width of the page."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple

from aligncli.numbers import in_full, show
from aligncli.output.page import Line, pad_left, pad_right, shortened, shortened_at_start, text_width
from aligncli.output.terminal.summary import evalue_text
from aligncli.result.aligned import Aligned
from aligncli.result.fields import EVERY, FIELDS

_MEASURED = 1000  # the first so many results decide the columns' widths
_SHORTEST = {"id": 10, "description": 18}


class ListingColumn(NamedTuple):
    head: str
    read: Callable[[Aligned], str]
    kind: str = "number"  # or id or description, which may be shortened
    drop_rank: int = 0  # if not all columns fit, the highest rank is dropped first. Rank 0 always stays


def columns_for(results: list[Aligned]) -> list[ListingColumn]:
    """Choose the columns that say something about these results."""
    notes, scheme, column = results[0].notes, results[0].scheme, ListingColumn

    def per_cent(name: str) -> Callable[[Aligned], str]:
        return lambda each: f"{FIELDS[name].read(each):.1f}%"

    def z(each: Aligned) -> str:
        return "" if not each.notes.shuffled or each.notes.shuffled.z is None else f"{each.notes.shuffled.z:.1f}"

    def count(name: str) -> Callable[[Aligned], str]:
        return lambda each: str(len(EVERY[name].read(each) or ()))

    def confidence(each: Aligned) -> str:
        return f"{each.notes.confidence.mean:.2f}" if each.notes.confidence else ""

    def span(start: int, end: int) -> str:
        return f"{start + 1}-{end}"

    columns = [column("B", lambda each: each.b.id, "id"), column("A", lambda each: each.a.id, "id")]
    if notes.hit:
        columns.append(column("hit", lambda each: str(each.notes.hit or ""), drop_rank=3))
    columns.append(column("distance" if scheme.distance else "score", lambda each: show(round(each.score, 2))))
    if notes.chance:
        columns.append(column("E-value", lambda each: evalue_text(each.notes.chance) if each.notes.chance else ""))
    if notes.shuffled:
        columns.append(column("z", z, drop_rank=1))
        columns.append(column("p", lambda each: f"{each.notes.shuffled.p:.2g}" if each.notes.shuffled else ""))
    if notes.total:
        columns.append(column("optima", lambda each: in_full(each.notes.total or 0), drop_rank=1))
    if not notes.score_only:
        columns.append(column("identity", per_cent("identity"), drop_rank=1))
        columns.append(column("coverage", per_cent("b_coverage"), drop_rank=2))
        if notes.confidence:
            columns.append(column("confidence", confidence, drop_rank=1))
        if any(each.strand == "-" for each in results):
            columns.append(column("strand", lambda each: each.strand, drop_rank=4))
        if scheme.ends.mode in ("local", "fit"):
            columns.append(
                column(
                    "in A", lambda each: span(*each.ranges[:2]), drop_rank=4 if notes.hit or scheme.translation else 7
                )
            )
        if notes.hit or (scheme.translation and scheme.ends.mode in ("local", "fit")):
            columns.append(column("in B", lambda each: span(*each.ranges[2:]), drop_rank=5))
        for name in ("exons", "frameshifts", "stops") if scheme.translation else ():
            if any(map(EVERY[name].read, results)):
                columns.append(column(name, count(name), drop_rank=3))
    for side, rank in (("a", 5), ("b", 6)):
        read = attrgetter(f"{side}.description")
        if any(map(read, results)):
            same_record = len({getattr(each, side).id for each in results}) == 1 < len(results)
            columns.append(column(f"about {side.upper()}", read, "description", rank + 3 * same_record))
    return columns


def listing(results: Iterable[Aligned], width: int) -> Iterator[Line]:
    rest = iter(results)
    if not (first := list(islice(rest, _MEASURED))):
        return
    wanted = {each: max(len(each.head), *map(text_width, map(each.read, first))) for each in columns_for(first)}
    widths = _fit_widths(wanted, width)

    def line(texts: Iterable[str], role: str) -> Line:
        cells = (
            pad_left(text, room) if column.kind == "number" else pad_right(_shorten_cell(text, column, room), room)
            for text, (column, room) in zip(texts, widths.items(), strict=True)
        )
        return [("  ".join(cells), role)]

    yield line((column.head for column in widths), "quiet")
    yield from (line((column.read(each) for column in widths), "") for each in chain(first, rest))


def _shorten_cell(text: str, column: ListingColumn, room: int) -> str:
    """Shorten a cell to fit. An id such as sp|P69905|HBA_HUMAN keeps its end, where ids tend to differ."""
    if column.kind != "id" or text_width(text) <= room:
        return shortened(text, room)
    parts = text.rstrip("|").split("|")
    tail = next((each for each in ("|".join(parts[k:]) for k in range(1, len(parts))) if text_width(each) <= room), "")
    return tail or shortened_at_start(text, room)


def _fit_widths(wanted: dict[ListingColumn, int], width: int) -> dict[ListingColumn, int]:
    """Choose the column widths: shorten texts, drop columns by rank if need be, and share out the room left."""
    widths = {column: min(size, _SHORTEST.get(column.kind, size)) for column, size in wanted.items()}

    def spare() -> int:
        return width - sum(widths.values()) - 2 * (len(widths) - 1)

    while spare() < 0 and (column := max(widths, key=lambda each: each.drop_rank)).drop_rank:
        del widths[column]
    ids = [column for column in widths if column.kind == "id"]
    while spare() < 0 and widths[column := max(ids, key=widths.__getitem__)] > 1:
        widths[column] -= 1
    for kinds, most in ((["description"], 24), (["id"], 30), (_SHORTEST, width)):
        while spare() > 0 and (short := [x for x in widths if x.kind in kinds and widths[x] < min(wanted[x], most)]):
            widths[min(short, key=widths.__getitem__)] += 1
    return widths
