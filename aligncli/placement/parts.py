"""Parts of B: those that a result leaves out, and those of a result that must not be trusted."""

from collections.abc import Iterable, Iterator

from aligncli.io.pairing import QueryPairs
from aligncli.placement.support import Support, support_of
from aligncli.result.aligned import Aligned
from aligncli.result.window import on_strand
from aligncli.scheme.regions import Region
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record

SHORTEST = 20  # known letters of a part that is searched for

_JUNK = 12.0  # nats against an end, at which even a local alignment loses it
_JUNCTION_LETTERS = 5  # with so many letters of B cut off, an alignment ends at a junction with foreign sequence
_JUNCTION_MARGIN = 4.0  # nats by which the matches beyond a difference must outweigh it there


def uncovered(b: Record, region: Region | None, covered: Iterable[Region]) -> Iterator[Region]:
    """Yield the ranges of B's region that lie outside all `covered` ones, and are long enough to be placed."""
    start, stop = region or (0, len(b.letters))
    for first, end in [*sorted(covered), (stop, stop)]:
        if first - start >= SHORTEST and len(b.letters[start:first].encode().translate(None, b"NnXx?")) >= SHORTEST:
            yield start, first
        start = max(start, end)


def in_whole(aligned: Aligned, row: QueryPairs, part: Region, region: Region | None) -> Aligned:
    """Turn the alignment of a part of a row's query into one of the whole query, which has this `region`."""
    b = row.query if aligned.strand == "+" else reverse_complement(row.query)
    before, end = on_strand(*part, len(b.letters), aligned.strand)
    window = aligned.bounds._replace(b_start=before, b_end=end)
    scheme = aligned.scheme.varied(b_region=region) if region else aligned.scheme
    whole = aligned._replace(b=b, path=aligned.path.moved(0, before), query=row.number, window=window, scheme=scheme)
    return repriced(whole) if scheme.has_places else whole  # terms in j count from the start of the whole


def without_junk(aligned: Aligned, places: float) -> Aligned:
    """Cut off an end that is plainly unrelated. Under cheap gaps, a local alignment runs on into anything."""
    support = support_of(aligned, places, _JUNK)
    return aligned if support.path is aligned.path else repriced(aligned._replace(path=support.path))


def for_differences(aligned: Aligned, support: Support, places: float) -> Aligned:
    """Cut an alignment down to the part from which differences may be read. It keeps its score.

    Beside foreign sequence, a few letters often match by chance and make the mismatch before them look real. So there a
    difference needs more matches beyond it than at the true end of B.
    """
    path, bounds = support.path, aligned.bounds
    at_start = min(path.b_start - bounds.b_start, path.a_start + aligned.scheme.circular * aligned.a_length)
    at_end = min(bounds.b_end - path.b_end, aligned.a_length * (1 + aligned.scheme.circular) - path.a_end)
    if max(at_start, at_end) >= _JUNCTION_LETTERS:
        inner = support_of(aligned._replace(path=path), places, -_JUNCTION_MARGIN).path
        first = inner if at_start >= _JUNCTION_LETTERS else path
        last = inner if at_end >= _JUNCTION_LETTERS else path
        path = path.between((first.a_start, first.b_start), (last.a_end, last.b_end))
    return aligned if path is aligned.path else aligned._replace(path=path)


def repriced(aligned: Aligned) -> Aligned:
    return aligned.repriced(aligned.scheme)._replace(engine=aligned.engine, notes=aligned.notes)
