"""The score of an alignment that is given."""

import re
from collections.abc import Sequence

from aligncli.alignment import Alignment
from aligncli.engines.engine import Engine
from aligncli.engines.paths import Path, cigar_of
from aligncli.errors import AlignError, quoted
from aligncli.pairwise import align_records
from aligncli.results import Result
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import SPACE, encode, reverse_complement
from aligncli.sequences.record import Record


def price_rows(engines: Sequence[Engine], top: Record, bottom: Record, query: int) -> Result:
    """Two gapped rows under each engine's scheme, with the optimum of their letters beside it."""
    given = _from_rows(engines[0].scheme, *_without_stops(top, bottom))
    b = reverse_complement(given._b) if given.strand == "-" else given._b
    prices = tuple(reprice(given, engine.scheme) for engine in engines)
    optima = tuple(align_records(engine, given._a, b, trace=False).alignment.score for engine in engines)
    return Result(prices[0], query, prices=prices, optima=optima)


def reprice(alignment: Alignment, scheme: Scheme) -> Alignment:
    """The same columns under another scheme, summed in the integers that the engines use."""
    a, b = scheme.encode(alignment._a.letters), scheme.encode(alignment._b.letters)
    costs, total = scheme.integers(max(len(a), len(b))), 0
    for kind, size, i, j in alignment._runs():
        if kind in "DI":
            total -= costs.gaps[size]
        else:
            total += sum(costs.matrix[x][y] for x, y in zip(a[i : i + size], b[j : j + size], strict=True))
    costs.check(total)
    score, path = scheme.sign * costs.value(total, a, b), alignment._path._replace(score=total)
    return Alignment(score, alignment.strand, "given", alignment._a, alignment._b, path, scheme)


def _without_stops(top: Record, bottom: Record) -> tuple[Record, Record]:
    """A final `*` is dropped, unless it is half of a column."""
    shorter = [row._replace(letters=row.letters.removesuffix("*")) for row in (top, bottom)]
    return (shorter[0], shorter[1]) if len(shorter[0].letters) == len(shorter[1].letters) else (top, bottom)


def _from_rows(scheme: Scheme, top: Record, bottom: Record) -> Alignment:
    """With no score yet. A gap at a free end is an overhang."""
    names = f"the rows {quoted(top.id)} and {quoted(bottom.id)}"
    if len(top.letters) != len(bottom.letters):
        raise AlignError(
            f"{names} have {len(top.letters):,} and {len(bottom.letters):,} columns, but those of an alignment are "
            "equally long. To align two sequences, leave out 'score'."
        )
    pairs = zip(encode(top.letters, scheme.alphabet), encode(bottom.letters, scheme.alphabet), strict=True)
    columns = "".join(
        ("-" if x == SPACE else "=") if x == y else "I" if x == SPACE else "D" if y == SPACE else "X" for x, y in pairs
    )
    if "-" in columns:
        raise AlignError(f"{names} both have a gap in column {columns.index('-') + 1}. Remove such columns.")

    ends = scheme.ends
    lead = _overhang(columns, ends.a_start, ends.b_start)
    trail = _overhang(columns[len(lead) :][::-1], ends.a_end, ends.b_end)
    a, b = (row._replace(letters=row.letters.replace("-", "")) for row in (top, bottom))
    a_range = lead.count("D"), len(a.letters) - trail.count("D")
    b_range = lead.count("I"), len(b.letters) - trail.count("I")
    path = Path(0, *a_range, *b_range, cigar_of(columns[len(lead) : len(columns) - len(trail)]))
    return Alignment(0, "-" if scheme.strand == "minus" else "+", "given", a, b, path, scheme)


def _overhang(columns: str, a_free: bool, b_free: bool) -> str:
    run = re.match("D+|I+", columns)
    return run[0] if run and (a_free if run[0][0] == "D" else b_free) else ""
