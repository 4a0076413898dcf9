"""An alignment that is given as two gapped rows."""

from collections.abc import Hashable, Sequence

from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, OptionError, quoted
from aligncli.result.aligned import Aligned, Notes, Priced
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Path
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import GAP_CODE, encode
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items, symbols
from aligncli.strategies.strands import align_pair


def price_rows(workspaces: Sequence[Workspace], top: Record, bottom: Record, query: int | None) -> Aligned:
    """Price two gapped rows under each workspace's scheme, and set the optimum of their letters beside each price."""
    scheme = workspaces[0].scheme
    check_scheme(scheme)
    given = _from_rows(scheme, *((top, bottom) if scheme.is_text else _without_stops(top, bottom)), query)
    prices = tuple(
        Priced(given.repriced(work.scheme), align_pair(work, given.a, given.b_as_given, trace=False).score)
        for work in workspaces
    )
    return prices[0].rows.with_notes(Notes(prices=prices))


def check_scheme(scheme: Scheme) -> None:
    if scheme.translation:
        raise OptionError(
            "given rows are priced letter by letter, so not a protein against DNA, nor codon by codon. "
            "If both rows are proteins, add --alphabet protein."
        )
    if scheme.has_windows:
        raise OptionError("given rows are priced as they stand, so not with circular, a_region or b_region.")


def _without_stops(top: Record, bottom: Record) -> tuple[Record, Record]:
    """Drop a final `*`, unless it is half of a column."""
    shorter = [row._replace(letters=row.letters.removesuffix("*")) for row in (top, bottom)]
    return (shorter[0], shorter[1]) if len(shorter[0].letters) == len(shorter[1].letters) else (top, bottom)


def _from_rows(scheme: Scheme, top: Record, bottom: Record, query: int | None) -> Aligned:
    """Return the alignment that two rows spell, with no score yet. A gap at a free end is an overhang."""
    names = f"the rows {quoted(top.id)} and {quoted(bottom.id)}"
    if len(top.letters) != len(bottom.letters):
        raise AlignError(
            f"{names} have {len(top.letters):,} and {len(bottom.letters):,} columns, but those of an alignment are "
            "equally long. To align two sequences, leave out 'score'."
        )
    pairs = list(zip(_spelled(scheme, top.letters), _spelled(scheme, bottom.letters), strict=True))
    if (None, None) in pairs:
        advice = "Remove such columns."
        if scheme.is_text and not isinstance(top.letters, Items):
            advice = "In a row '-' is a gap. To price text with hyphens, give Aligner.price lists, with None for a gap."
        raise AlignError(f"{names} both have a gap in column {pairs.index((None, None)) + 1}. {advice}")
    columns = "".join(
        INSERTION if x is None else DELETION if y is None else SAME if x is y or x == y else DIFFERENT for x, y in pairs
    )

    ends = scheme.ends
    lead = _overhang(columns, ends.a_start, ends.b_start)
    trail = _overhang(columns[len(lead) :][::-1], ends.a_end, ends.b_end)
    a, b = without_gaps(top), without_gaps(bottom)
    start = lead.count(DELETION), lead.count(INSERTION)
    path = Path.of_columns(0, start, columns[len(lead) : len(columns) - len(trail)])
    return Aligned(0, "-" if scheme.strand == "minus" else "+", "given", a, b, path, scheme, query)


def _spelled(scheme: Scheme, row: str) -> Sequence[Hashable]:
    """Return what is compared in each column, and None at a gap."""
    if not scheme.is_text:
        return [None if code == GAP_CODE else code for code in encode(row, scheme.alphabet)]
    return symbols(row) if isinstance(row, Items) else [None if letter == "-" else letter for letter in row]


def without_gaps(record: Record) -> Record:
    if isinstance(row := record.letters, Items):
        return record._replace(letters=Items(item for item in row.items if item is not None))
    return record._replace(letters=row.replace("-", ""))


def _overhang(columns: str, a_free: bool, b_free: bool) -> str:
    kind = columns[:1]
    free = (kind == DELETION and a_free) or (kind == INSERTION and b_free)
    return kind * (len(columns) - len(columns.lstrip(kind))) if free else ""
