"""An alignment that is given as two gapped rows."""

from collections.abc import Sequence

from aligncli.engines.engine import Engine
from aligncli.errors import AlignError, quoted
from aligncli.result.aligned import Aligned, Notes, Priced
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Path
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import SPACE, encode
from aligncli.sequences.record import Record


def price_rows(engines: Sequence[Engine], top: Record, bottom: Record, query: int | None) -> Aligned:
    """Under each engine's scheme, with the optimum of their letters beside it."""
    given = _from_rows(engines[0].scheme, *_without_stops(top, bottom))._replace(query=query)
    prices = tuple(
        Priced(given.repriced(engine.scheme), engine.align(given.a, given.b_as_given, trace=False).aligned.score)
        for engine in engines
    )
    return prices[0].rows.noted(Notes(prices=prices))


def _without_stops(top: Record, bottom: Record) -> tuple[Record, Record]:
    """A final `*` is dropped, unless it is half of a column."""
    shorter = [row._replace(letters=row.letters.removesuffix("*")) for row in (top, bottom)]
    return (shorter[0], shorter[1]) if len(shorter[0].letters) == len(shorter[1].letters) else (top, bottom)


def _from_rows(scheme: Scheme, top: Record, bottom: Record) -> Aligned:
    """With no score yet. A gap at a free end is an overhang."""
    names = f"the rows {quoted(top.id)} and {quoted(bottom.id)}"
    if len(top.letters) != len(bottom.letters):
        raise AlignError(
            f"{names} have {len(top.letters):,} and {len(bottom.letters):,} columns, but those of an alignment are "
            "equally long. To align two sequences, leave out 'score'."
        )
    pairs = list(zip(encode(top.letters, scheme.alphabet), encode(bottom.letters, scheme.alphabet), strict=True))
    if (SPACE, SPACE) in pairs:
        raise AlignError(f"{names} both have a gap in column {pairs.index((SPACE, SPACE)) + 1}. Remove such columns.")
    columns = "".join(
        SAME if x == y else INSERTION if x == SPACE else DELETION if y == SPACE else DIFFERENT for x, y in pairs
    )

    ends = scheme.ends
    lead = _overhang(columns, ends.a_start, ends.b_start)
    trail = _overhang(columns[len(lead) :][::-1], ends.a_end, ends.b_end)
    a, b = (row._replace(letters=row.letters.replace("-", "")) for row in (top, bottom))
    start = lead.count(DELETION), lead.count(INSERTION)
    path = Path.of_columns(0, start, columns[len(lead) : len(columns) - len(trail)])
    return Aligned(0, "-" if scheme.strand == "minus" else "+", "given", a, b, path, scheme)


def _overhang(columns: str, a_free: bool, b_free: bool) -> str:
    kind = columns[:1]
    free = (kind == DELETION and a_free) or (kind == INSERTION and b_free)
    return kind * (len(columns) - len(columns.lstrip(kind))) if free else ""
