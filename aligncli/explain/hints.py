"""Hints about likely mistakes in the choice of options, from cheap checks of one result."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, Run
from aligncli.scheme.ends import Ends
from aligncli.sequences.alphabet import encode, reverse_complement

_LONGEST = 1 << 23  # in a longer A, counting k-mers is no longer cheap
_FEWEST_KMERS = 5
_LONG_GAP, _SLIDE = 40, 8  # the shortest deletion that may be an intron, and how far off its signals may lie
_SIGNALS = [(encode(first, "dna"), encode(last, "dna")) for first, last in (("GT", "AG"), ("CT", "AC"))]
_KMER, _END_LENGTH = 14, 1200  # k-mers of this size are looked up from so many bases at each end of B


def hints(aligned: Aligned) -> Iterator[str]:
    """Yield a sentence for each option that would probably suit this pair better."""
    scheme, (a_length, b_length) = aligned.scheme, aligned.bounds.lengths
    spliced = False
    if scheme.alphabet == "dna" and not aligned.notes.score_only and aligned.a_length <= _LONGEST:
        a, b = encode(aligned.a.letters, "dna"), encode(aligned.b.letters, "dna")
        if scheme.strand != "both":
            other = _core.count_shared_kmers(a, encode(reverse_complement(aligned.b).letters, "dna"))
            if other >= _FEWEST_KMERS + 4 * _core.count_shared_kmers(a, b):
                yield "the other strand of B matches far better. Try --strand both."
        about_the_table = aligned.notes.total or aligned.notes.ordinal or aligned.notes.tables
        if not (scheme.circular or scheme.a_region or about_the_table) and _looks_rotated(a, b):
            yield "B seems to run across the origin of A. If A is a circle, add --circular."
        if spliced := not (scheme.introns or scheme.distance or scheme.letter_costs) and _looks_spliced(aligned, a):
            yield "the long gaps have splice signals. For a transcript, try --preset cdna."
    prices_ends = scheme.letter_costs or (scheme.spelling.positional and scheme.spelling.positional.ends)
    if scheme.ends == Ends() and not (spliced or prices_ends or scheme.is_text):
        if a_length > 2 * b_length + 20 and b_length:
            yield "B is much shorter than A. To find it inside A, try --mode fit."
        elif b_length > 2 * a_length + 20 and a_length:
            yield "A is much shorter than B. Name the longer first, and try --mode fit."


def _looks_rotated(a: bytes, b: bytes) -> bool:
    """Return whether the end of B matches A before its start does, as if B crossed a circle's origin."""
    starts = range(0, min(len(b) - _KMER + 1, _END_LENGTH), 3 + len(a) // 50_000)
    first, last = _diagonal(a, b, starts), _diagonal(a, b, (len(b) - _KMER - start for start in starts))
    return first is not None and last is not None and abs(first - last - len(a)) < 0.1 * min(len(a), 2 * len(b))


def _diagonal(a: bytes, b: bytes, starts: Iterable[int]) -> int | None:
    """Return the first diagonal on which two successive k-mers of B are found in A, or None."""
    found = (i - j for j in starts if (i := a.find(b[j : j + _KMER])) >= 0)
    return next((one for one, other in pairwise(found) if one == other), None)


def _looks_spliced(aligned: Aligned, a: bytes) -> bool:
    """Return whether most long deletions have splice signals nearby. One in eight has them by chance."""
    path = aligned.path
    inner = (run for run in path.runs() if path.b_start < run.j < path.b_end)
    gaps = [run for run in inner if run.kind == DELETION and run.size >= _LONG_GAP]

    def has_signals(gap: Run) -> bool:
        starts = range(max(gap.i - _SLIDE, 0), gap.i + _SLIDE)
        return any((a[i : i + 2], a[i + gap.size - 2 : i + gap.size]) in _SIGNALS for i in starts)

    signalled, tally = sum(map(has_signals, gaps)), path.tally()
    if len(gaps) == 1:  # one gap is weak evidence, so the exons must be nearly identical too
        return signalled == 1 and 20 * tally.mismatches < tally.identities
    return signalled > 1 and 2 * signalled >= len(gaps)
