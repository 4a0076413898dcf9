"""The fields of a result, as Python, JSON and TSV name them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from aligncli.numbers import Number, ThreeDigits, rounded
from aligncli.result.aligned import Aligned
from aligncli.result.translated import Translated
from aligncli.scheme.gaps.positional import PositionalCosts


def per_cent(part: int, whole: int) -> float:
    return round(100 * part / whole, 2) if whole else 0.0


class Field(NamedTuple):
    read: Callable[[Aligned], Any]
    kind: str = "number"  # or: per cent, tenths, figures, word, text (which the user wrote), row, list
    traced: bool = True  # it needs a traceback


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
    "similarities": Field(lambda each: each.similarities()),
    "a_aligned": Field(lambda each: each.a_aligned(), "row"),
    "b_aligned": Field(lambda each: each.b_aligned(), "row"),
    "column_scores": Field(lambda each: each.column_scores(), "list"),
    "mode": Field(lambda each: each.scheme.ends.mode, "word", traced=False),
    "objective": Field(lambda each: each.scheme.objective, "word", traced=False),
    "matrix": Field(lambda each: each.scheme.matrix.name, "text", traced=False),
    "gap": Field(lambda each: each.scheme.spelling.gap.formula, "text", traced=False),
    "engine": Field(lambda each: each.engine, "word", traced=False),
    "a_description": Field(lambda each: each.a.description, "text", traced=False),
    "b_description": Field(lambda each: each.b.description, "text", traced=False),
    "a_coverage": Field(lambda each: per_cent(each.path.a_end - each.path.a_start, each.a_length), "per cent"),
    "b_coverage": Field(lambda each: per_cent(each.path.b_end - each.path.b_start, each.b_length), "per cent"),
    "overall_identity": Field(lambda each: _identity(each, each.overhang), "per cent"),
}

OF_THE_SCHEME = ("mode", "objective", "matrix", "gap", "deletion", "insertion", "end_gap")  # the same for a whole run


def _given(read: Callable[[PositionalCosts], Any], kind: str = "text") -> Field:
    return Field(
        lambda each: (stated := each.scheme.spelling.positional) and (read(stated) or None), kind, traced=False
    )


def _spliced(read: Callable[[Aligned], Any], kind: str = "number") -> Field:
    return Field(lambda each: read(each) if each.scheme.introns else None, kind)


# With introns, JSON has these even if they are None.
SPLICED = {
    "introns": _spliced(lambda each: len(each.path.introns())),
    "splice_strand": _spliced(lambda each: each.splice_strand, "word"),
    "exons": _spliced(lambda each: [[i + 1, i_end, j + 1, j_end] for i, i_end, j, j_end in each.exons()], "list"),
}

# With a translated side, JSON has these.
TRANSLATED = {
    "translated": Field(lambda each: (found := each.scheme.translation) and found.side, "word", traced=False),
    "genetic_code": Field(lambda each: (found := each.scheme.translation) and found.code, traced=False),
    "frameshifts": Field(lambda each: each.frameshifts() if isinstance(each, Translated) else None, "list"),
    "stops": Field(lambda each: each.stops() if isinstance(each, Translated) else None, "list"),
}

# With --shuffles, JSON has these.
SHUFFLED = {
    "z": Field(lambda each: each.notes.shuffled and each.notes.shuffled.z, traced=False),
    "p": Field(lambda each: each.notes.shuffled and each.notes.shuffled.p, traced=False),
}

# These are None, and left out of JSON, unless they were asked for.
ASKED = {
    "deletion": _given(lambda positional: positional.deletion and positional.deletion.formula),
    "insertion": _given(lambda positional: positional.insertion and positional.insertion.formula),
    "end_gap": _given(lambda positional: {end: cost.formula for end, cost in positional.ends.items()}, "list"),
    "intron": _given(lambda positional: positional.introns and positional.introns.cost.formula),
    "wildcards": Field(lambda each: each.path.wildcards() if each.scheme.wildcards else None),
    "hit": Field(lambda each: each.notes.hit, traced=False),
    "bits": Field(lambda each: each.notes.chance and round(each.notes.chance.bits, 1), "tenths", traced=False),
    "evalue": Field(lambda each: each.notes.chance and ThreeDigits(each.notes.chance.evalue), "figures", traced=False),
    "column_confidence": Field(lambda each: each.notes.confidence and list(each.notes.confidence.columns), "list"),
    "confidence": Field(lambda each: each.notes.confidence and each.notes.confidence.mean),
    "temperature": Field(lambda each: each.notes.confidence and each.notes.confidence.temperature),
    "count": Field(lambda each: each.notes.total, traced=False),
    "tables": Field(lambda each: each.notes.tables and each.notes.tables.printed(), "list", traced=False),
    "optimum": Field(lambda each: each.notes.prices[0].optimum if each.notes.prices else None, traced=False),
    "shortfall": Field(lambda each: each.notes.prices[0].shortfall if each.notes.prices else None, traced=False),
}

EVERY = FIELDS | SPLICED | TRANSLATED | ASKED | SHUFFLED

# The fields that add a column to the TSV, in their order, and what asks for each.
ASKED_BY = {
    "count": "--count",
    "hit": "--hits",
    **dict.fromkeys(("bits", "evalue"), "--evalue"),
    **dict.fromkeys(SHUFFLED, "--shuffles"),
    "wildcards": "--wildcard",
    "confidence": "--confidence",
}


def options_of(aligned: Aligned) -> set[str]:
    """Return the options that added fields to this result: any of those in ASKED_BY, and --table."""
    found = {option for name, option in ASKED_BY.items() if EVERY[name].read(aligned) is not None}
    return found | {"--table"} if aligned.notes.tables else found


def by_model(aligned: Aligned) -> Iterator[Aligned]:
    """Yield the alignment once for each gap model that priced it, with only that model's price."""
    prices = aligned.notes.prices
    if len(prices) < 2:
        return iter([aligned])
    return (price.rows.with_notes(aligned.notes._replace(prices=(price,))) for price in prices)


def as_object(aligned: Aligned) -> dict[str, Any]:
    """Return the fields that the JSON output has, with numbers rounded as they are printed."""
    score_only = aligned.notes.score_only
    always = FIELDS | SPLICED if aligned.scheme.introns else FIELDS
    always = always | TRANSLATED if aligned.scheme.translation else always
    found = {name: field.read(aligned) for name, field in always.items() if not (score_only and field.traced)}
    found["score"] = rounded(aligned.score)
    if not score_only:
        found["column_scores"] = _summing(found["column_scores"])
    for name, field in ASKED.items():
        if not (score_only and field.traced) and (value := field.read(aligned)) is not None:
            found[name] = rounded(value) if field.kind == "number" else value
    if shuffled := aligned.notes.shuffled:
        found |= {"z": shuffled.z and rounded(shuffled.z), "p": rounded(shuffled.p)}
    return found


def _summing(scores: list[Number]) -> list[Number]:
    """Round column scores to six decimals, carrying each error forward so that they still sum to the score."""
    if all(rounded(score) == score for score in set(scores)):
        return scores
    printed, owed = [], 0.0
    for score in scores:
        if rounded(score) != score:
            exact = score + owed
            score = rounded(exact)
            owed = exact - score
        printed.append(score)
    return printed
