"""The fields of a result, as Python, JSON and TSV name them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from aligncli.numbers import Number, rounded
from aligncli.result.aligned import Aligned, Priced


def per_cent(part: int, whole: int) -> float:
    return round(100 * part / whole, 2) if whole else 0.0


class Field(NamedTuple):
    read: Callable[[Aligned], Any]
    kind: str = "number"  # or per cent; or word, text, which is the user's own, or list
    traced: bool = True  # it needs the path


def _identity(aligned: Aligned, overhang: int = 0) -> float:
    tally = aligned.path.tally()
    return per_cent(tally.identities, tally.length + overhang)


FIELDS = {
    "a_id": Field(lambda each: each.a.id, "text", traced=False),
    "b_id": Field(lambda each: each.b.id, "text", traced=False),
    "score": Field(lambda each: each.score, traced=False),
    "length": Field(lambda each: each.path.tally().length),
    "identities": Field(lambda each: each.path.tally().identities),
    "mismatches": Field(lambda each: each.path.tally().mismatches),
    "gap_opens": Field(lambda each: each.path.tally().gap_opens),
    "gap_columns": Field(lambda each: each.path.tally().gap_columns),
    "identity": Field(_identity, "per cent"),
    "a_start": Field(lambda each: each.ranges.a_start + 1),
    "a_end": Field(lambda each: each.ranges.a_end),
    "a_length": Field(lambda each: each.a_length),
    "b_start": Field(lambda each: each.ranges.b_start + 1),
    "b_end": Field(lambda each: each.ranges.b_end),
    "b_length": Field(lambda each: each.b_length),
    "strand": Field(lambda each: each.strand, "word"),
    "cigar": Field(lambda each: each.path.printed_cigar, "word"),
    "similarities": Field(Aligned.similarities),
    "a_aligned": Field(Aligned.a_aligned, "text"),
    "b_aligned": Field(Aligned.b_aligned, "text"),
    "column_scores": Field(Aligned.column_scores, "list"),
    "mode": Field(lambda each: each.scheme.ends.mode, "word", traced=False),
    "objective": Field(lambda each: each.scheme.objective, "word", traced=False),
    "matrix": Field(lambda each: each.scheme.matrix.name, "text", traced=False),
    "gap": Field(lambda each: each.scheme.gap.formula, "text", traced=False),
    "engine": Field(lambda each: each.engine, "word", traced=False),
    "a_description": Field(lambda each: each.a.description, "text", traced=False),
    "b_description": Field(lambda each: each.b.description, "text", traced=False),
    "a_coverage": Field(lambda each: per_cent(each.path.a_end - each.path.a_start, each.a_length), "per cent"),
    "b_coverage": Field(lambda each: per_cent(each.path.b_end - each.path.b_start, each.b_length), "per cent"),
    "overall_identity": Field(lambda each: _identity(each, each.overhang), "per cent"),
}

OF_THE_SCHEME = ("mode", "objective", "matrix", "gap")  # the same for all results of a run

# These are None, and left out of JSON, unless they were asked for.
ASKED = {
    "count": Field(lambda each: each.notes.total, traced=False),
    "tables": Field(lambda each: each.notes.tables and each.notes.tables.printed(), "list", traced=False),
    "optimum": Field(lambda each: each.notes.prices[0].optimum if each.notes.prices else None, traced=False),
    "shortfall": Field(lambda each: each.notes.prices[0].shortfall if each.notes.prices else None, traced=False),
}


def by_model(aligned: Aligned) -> Iterator[Aligned]:
    """The alignment under each gap model that it was priced by, with that price alone."""
    prices: tuple[Priced, ...] = aligned.notes.prices
    if len(prices) < 2:
        return iter([aligned])
    return (price.rows.noted(aligned.notes._replace(prices=(price,))) for price in prices)


def as_object(aligned: Aligned) -> dict[str, Any]:
    """JSON's, with its numbers rounded as they print."""
    score_only = aligned.notes.score_only
    found = {name: field.read(aligned) for name, field in FIELDS.items() if not (score_only and field.traced)}
    found["score"] = rounded(aligned.score)
    if not score_only:
        found["column_scores"] = _summing(found["column_scores"])
    for name, field in ASKED.items():
        if (value := field.read(aligned)) is not None:
            found[name] = rounded(value) if field.kind == "number" else value
    return found


def _summing(scores: list[Number]) -> list[Number]:
    """Rounded for print, each within 1e-6, so that the errors do not add up along the row."""
    printed, owed = [], 0.0
    for score in scores:
        if rounded(score) != score:
            exact = score + owed
            score = rounded(exact)
            owed = exact - score
        printed.append(score)
    return printed
