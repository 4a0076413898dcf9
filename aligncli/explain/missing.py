"""Missing data: the letters and gaps of an alignment that say nothing about how B differs from A."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from aligncli.result.aligned import Aligned
from aligncli.result.frame import cut
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Run
from aligncli.sequences.alphabet import encode
from aligncli.sequences.record import Record

_UNSEQUENCED = re.compile("N{10,}")  # the length of such a run is a guess, so a gap beside it is no indel
_AS_BASES = bytes(b"ACGTTACGTT"[k] if (k := b"ACGTUacgtu".find(byte)) >= 0 else ord("N") for byte in range(256))
_UNCERTAIN_RESIDUES = "BJXZbjxz?"
_SLIDE_MISMATCHES = 4  # a gap is slid no further once it has lost about as much as this many mismatches


def as_bases(letters: str) -> str:
    """Return nucleotides in capitals, with T for U and N for any other code."""
    return letters.encode().translate(_AS_BASES).decode()


def called_bases(b: Record, least_quality: int) -> str:
    """Return the record's letters `as_bases`, with N for each base whose quality is too low."""
    bases = as_bases(b.letters)
    if not (least_quality and b.quality):
        return bases
    called = bytearray(bases, "ascii")
    for poor in _poor_qualities(least_quality).finditer(b.quality):
        called[poor.start() : poor.end()] = b"N" * len(poor[0])
    return called.decode()


def differing_sites(aligned: Aligned, least_quality: int) -> tuple[int, int]:
    """Count the columns in which two definite letters differ, and all columns with two definite letters."""
    tally = aligned.path.tally()
    if aligned.scheme.is_text:
        return tally.mismatches, tally.identities + tally.mismatches
    a, b, unknown = aligned.a_letters, aligned.b.letters, re.compile(f"[{_UNCERTAIN_RESIDUES}]+")
    if aligned.scheme.alphabet == "dna":
        a, b, unknown = as_bases(a), called_bases(aligned.b, least_quality), re.compile("N+")
    counts = dict.fromkeys((SAME, DIFFERENT), 0)
    for run in aligned.path.runs():
        if run.kind in counts:
            stretches = (*unknown.finditer(a[run.in_a]), *unknown.finditer(b[run.in_b]))
            counts[run.kind] += run.size - len({k for each in stretches for k in range(*each.span())})
    return counts[DIFFERENT], sum(counts.values())


def missing_gaps(aligned: Aligned, reference: str, read: str, least_quality: int) -> Iterator[Run]:
    """Yield the gaps that stand for missing data, and not for an indel.

    Such a gap holds or touches a long run of N or an end of B, or could slide there at an equal score, or rests on
    poor bases. `reference` is A `as_bases`, and `read` has B's `called_bases`.
    """
    path = aligned.path
    if not path.tally().gap_opens:
        return
    stretches = [list(runs) for _, runs in groupby(path.runs(), lambda run: run.is_gap)]
    slider = _Slider(aligned, reference, read)
    for k, runs in enumerate(stretches):
        if not runs[0].is_gap:
            continue
        before = sum(run.size for run in stretches[k - 1]) if k else 0
        after = sum(run.size for run in stretches[k + 1]) if k + 1 < len(stretches) else 0
        indels = [run for run in runs if run.kind in (DELETION, INSERTION)]
        if indels and slider.meets_missing_data(runs, before, after):  # gaps side by side go together
            yield from indels
        else:
            yield from (run for run in indels if _rests_on_poor_bases(run, aligned.b.quality, least_quality))


class _Slider:
    """Moves the gaps of one alignment along it. Positions count from the alignment's start."""

    def __init__(self, aligned: Aligned, reference: str, read: str) -> None:
        path, scheme = aligned.path, aligned.scheme
        self._start, self._b_size = (path.a_start, path.b_start), path.b_end - path.b_start
        self._a = encode(cut(aligned.a.letters, path.a_start, path.a_end), scheme.alphabet)
        self._b = encode(aligned.b.letters[path.b_start : path.b_end], scheme.alphabet)
        self._runs = [
            [found.span() for found in _UNSEQUENCED.finditer(letters)] if "N" in letters else []
            for letters in (cut(reference, path.a_start, path.a_end), read[path.b_start : path.b_end])
        ]
        self._scores, self._sign = scheme.pair_scores, scheme.sign
        self._most_loss = _SLIDE_MISMATCHES * abs(self._scores[0][0] - self._scores[0][1])

    def meets_missing_data(self, gaps: list[Run], before: int, after: int) -> bool:
        """`gaps` stand side by side, with `before` pairs on their left and `after` on their right."""
        i, j = gaps[0].i - self._start[0], gaps[0].j - self._start[1]
        i_end, j_end = gaps[-1].in_a.stop - self._start[0], gaps[-1].in_b.stop - self._start[1]
        left = self._reach((i - 1, j - 1), (i_end - 1, j_end - 1), -1, before)
        right = self._reach((i_end, j_end), (i, j), 1, after)
        spans = (i - left, i_end + right), (j - left, j_end + right)
        return spans[1][0] == 0 or spans[1][1] == self._b_size or any(map(_touches, self._runs, spans))

    def _reach(self, pair: tuple[int, int], moved: tuple[int, int], step: int, pairs: int) -> int:
        """Return how far the gaps can slide without loss, as each pair in turn is `moved` to their other side."""
        a, b, scores, gain, reach = self._a, self._b, self._scores, 0.0, 0
        for k in range(0, step * pairs, step):
            gain += self._sign * (scores[a[moved[0] + k]][b[moved[1] + k]] - scores[a[pair[0] + k]][b[pair[1] + k]])
            if abs(gain) < 1e-9:
                reach = abs(k) + 1
            elif abs(gain) > self._most_loss:
                break
        return reach


def _touches(runs: list[tuple[int, int]], span: tuple[int, int]) -> bool:
    k = bisect_left(runs, span[0], key=lambda run: run[1])
    return k < len(runs) and runs[k][0] <= span[1]


def _rests_on_poor_bases(gap: Run, quality: str, least_quality: int) -> bool:
    """An insertion does if all its bases are poor, and a deletion if a base beside it is."""
    if not (least_quality and quality):
        return False
    poor = _poor_qualities(least_quality)
    return bool(
        poor.fullmatch(quality[gap.in_b]) if gap.kind == INSERTION else poor.search(quality, gap.j - 1, gap.j + 1)
    )


@cache
def _poor_qualities(least_quality: int) -> re.Pattern[str]:
    return re.compile(f"[!-{re.escape(chr(32 + least_quality))}]+")
