"""Missing data: the bases and gaps of an alignment that say nothing about how B differs from A."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache

from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Run
from aligncli.result.window import cut
from aligncli.sequences.lazy import converted
from aligncli.sequences.record import Record

BLANKS = {"dna": "N", "protein": "X"}  # by alphabet, the letter for missing data
_UNSEQUENCED = 10  # the length of a run of so many blanks is a guess, so a gap beside it is no indel
_AS_BASES = bytes(b"ACGTTACGTT"[k] if (k := b"ACGTUacgtu".find(byte)) >= 0 else ord("N") for byte in range(256))
_UNCERTAIN_RESIDUES = "BJXZbjxz?"
_AS_RESIDUES = str.maketrans(dict.fromkeys(_UNCERTAIN_RESIDUES, "X"))
_SLIDE_MISMATCHES = 4  # a gap slides no further once sliding has added more mismatches than this
_LOST_BY_A_POOR_CALL, _NEAR_A_DELETION = 2, 10  # bases


def as_bases(letters: str) -> str:
    """Return nucleotides in capitals, with T for U and N for any other code."""
    return converted(letters, lambda part: part.encode().translate(_AS_BASES).decode())


def as_called(letters: str, alphabet: str) -> str:
    """Return nucleotides `as_bases`, and residues in capitals with X for any that is uncertain."""
    if alphabet == "dna":
        return as_bases(letters)
    return converted(letters, lambda part: part.translate(_AS_RESIDUES).upper())


def called_bases(b: Record, least_quality: int) -> str:
    """Return the record's letters `as_bases`, with N for each base whose quality is too low."""
    return masked(b, least_quality, "dna").translate(_AS_BASES).decode()


def masked(b: Record, least_quality: int, alphabet: str) -> bytes:
    """Return the record's letters as they are, but with N for each base whose quality is too low."""
    if not (least_quality and b.quality and alphabet == "dna"):
        return b.letters.encode()
    called = bytearray(b.letters, "ascii")
    for poor in _poor_qualities(least_quality).finditer(b.quality):
        called[poor.start() : poor.end()] = b"N" * len(poor[0])
    return bytes(called)


def differing_sites(aligned: Aligned, least_quality: int) -> tuple[int, int]:
    """Count the columns in which two definite letters differ, and all columns with two definite letters."""
    tally = aligned.path.tally()
    if aligned.scheme.is_text:
        return tally.mismatches, tally.identities + tally.mismatches
    a, b, unknown = aligned.a_letters, aligned.b.letters, re.compile(f"[{_UNCERTAIN_RESIDUES}]+")
    if aligned.scheme.alphabet == "dna":
        a, b, unknown = as_bases(a), called_bases(aligned.b, least_quality), re.compile("N+")
    kinds, *rows = aligned.path.pairs(a, b)
    unsure = [kinds[k] for k in {k for row in rows for found in unknown.finditer(row) for k in range(*found.span())}]
    same, different = (kinds.count(kind) - unsure.count(kind) for kind in (SAME, DIFFERENT))
    return different, same + different


def missing_around_gaps(aligned: Aligned, reference: str, read: str, least_quality: int) -> tuple[list[Run], str]:
    """Return the gaps that stand for missing data, and `read` with N for the bases whose place they leave open.

    Such a gap holds or touches a long run of N or an end of B, or could slide there at an equal score, or rests on
    poor bases. `reference` is A `as_called`, and `read` has B's `called_bases`. In proteins, X stands for N.
    """
    path, blank = aligned.path, BLANKS[aligned.scheme.alphabet]
    if not path.tally().gap_opens:
        return [], read
    runs = list(path.moved(-path.a_start, -path.b_start).runs())
    a, b = cut(reference, path.a_start, path.a_end), read[path.b_start : path.b_end]
    differs = b"".join(bytes([run.kind == DIFFERENT]) * len(range(len(b))[run.in_b]) for run in runs)
    gaps = [run for run in runs if run.kind in (DELETION, INSERTION)]
    mirrored = [run._replace(i=len(a) - run.in_a.stop, j=len(b) - run.in_b.stop) for run in gaps]
    leftwards = _slides(a[::-1], b[::-1], differs[::-1], mirrored, blank)
    slides = [*_slides(a, b, differs, gaps, blank), *((len(b) - end, len(b) - start) for start, end in leftwards)]

    open_bases, reached = bytearray(read, "ascii"), bytearray(len(b) + 1)
    for start, end in slides:
        open_bases[path.b_start + start : path.b_start + end] = blank.encode() * (end - start)
        reached[start : end + 1] = b"\1" * (end - start + 1)
    placed = ((gap._replace(i=gap.i + path.a_start, j=gap.j + path.b_start), gap) for gap in gaps)
    missing = [
        gap
        for gap, own in placed
        if reached[own.j] or reached[own.in_b.stop] or _rests_on_poor_bases(gap, aligned.b.quality, least_quality)
    ]
    return missing, open_bases.decode()


def _slides(a: str, b: str, differs: bytes, gaps: Iterable[Run], blank: str) -> Iterator[tuple[int, int]]:
    """Yield the range of B that a gap crosses on its way to the right, if it gets to a long run of N or to B's end.

    It gets there if the diagonal on its left runs on to there with no more mismatches than the alignment has. Gaps on
    the way are taken along, since a linear cost scatters one long gap into many. `differs` marks B's mismatches.
    """
    unsequenced = re.compile(blank * _UNSEQUENCED + "+")
    a_runs, b_runs = ([found.span() for found in unsequenced.finditer(letters)] for letters in (a, b))
    for gap in gaps:
        i, j, i_end, j_end = gap.i, gap.j, gap.in_a.stop, gap.in_b.stop
        pairs = max(min(_next_run(a_runs, i, 2 * len(a) + len(b)) - i_end, _next_run(b_runs, j, len(b)) - j_end), 0)
        excess = 0
        for k in range(min(pairs, len(a) - i)):
            excess += (a[i + k] != b[j + k] and blank not in (a[i + k], b[j + k])) - differs[j_end + k]
            if excess > _SLIDE_MISMATCHES:
                break
        if excess <= 0 and i + pairs <= len(a):
            yield j, j_end + pairs


def _next_run(runs: list[tuple[int, int]], position: int, otherwise: int) -> int:
    """Return the start of the first run that does not end before this position."""
    k = bisect_left(runs, position, key=lambda run: run[1])
    return runs[k][0] if k < len(runs) else otherwise


def _rests_on_poor_bases(gap: Run, quality: str, least_quality: int) -> bool:
    """Return whether an insertion has only poor bases, or a deletion touches one and is short enough to be an error."""
    if not (least_quality and quality):
        return False
    poor = _poor_qualities(least_quality)
    if gap.kind == INSERTION:
        return bool(poor.fullmatch(quality[gap.in_b]))
    if not poor.search(quality, gap.j - 1, gap.j + 1):
        return False
    near = sum(map(len, poor.findall(quality, gap.j - _NEAR_A_DELETION, gap.j + _NEAR_A_DELETION)))
    return gap.size <= _LOST_BY_A_POOR_CALL * near


@cache
def _poor_qualities(least_quality: int) -> re.Pattern[str]:
    return re.compile(f"[!-{re.escape(chr(32 + least_quality))}]+")
