"""What one Sanger read says of a clone: the bases that it covers, its differences, and its mixed peaks."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from aligncli.explain.junctions import LOOSE_END, joined_parts, junction
from aligncli.explain.missing import called_bases, missing_around_gaps
from aligncli.explain.ranges import outside
from aligncli.explain.variants import Differences, Variant, normalised, of_sample
from aligncli.placement.parts import SHORTEST
from aligncli.placement.trimming import good_bases, good_part
from aligncli.result.aligned import SECONDARY, Aligned
from aligncli.result.clone import Clone
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, WILD, Path, Run
from aligncli.result.window import on_strand
from aligncli.scheme.regions import Region
from aligncli.sequences.alphabet import BASES, reverse_complement
from aligncli.sequences.record import Record
from aligncli.sequences.trace import Trace, trace_of

_LONG_INDEL = 10  # so many bases are not lost or gained by one poor call
CROWD, _CROWD_AT_A_LONG_INDEL, _APART = 6, 3, 12  # so many variants, each so near the last, are one change
_AT_AN_END = 5  # the most bases of a linear A that are left where a read runs off it
_AFTER, _DOUBLE = 40, 14  # a trace is double where so many calls have so many mixed ones
_SUDDEN_QUALITY, _STRONG = 35, 0.3  # the mean quality before such calls, and their height as a share of those before


class MixedPeak(NamedTuple):
    position: int  # in A
    bases: str  # on the strand of A, the highest first


class ReadEvidence:
    """`reference` is A `as_called`, and bases under `least_quality` are missing."""

    def __init__(
        self, clone: Clone, number: int, name: str, results: Sequence[Aligned], reference: str, least_quality: int
    ) -> None:
        self.name, self.read, self.trace = name, clone.reads[number], trace_of(clone.reads[number])
        self._clone, self._length, self._least_quality = clone, len(reference), least_quality
        self.good = good_part(self.read, clone.least_quality)
        placed = sorted((each for each in results if each.placement.role != SECONDARY), key=lambda x: x.ranges.b_start)
        self._region = placed[0].scheme.a_region if placed else None
        self.parts = [self._without_loose_ends(each) for each in joined_parts(placed)]  # along the read
        self.places = {call: place for part in self.parts for call, place in _places(part)}  # in A, of paired calls
        aligned = [call for part in self.parts for call in range(*part.ranges[2:])]
        self._onset = self._double_onset(aligned[0], aligned[-1] + 1) if aligned else None
        clear = len(self.read.letters) if self._onset is None else self._onset
        self.mixed_calls = dict(self._mixed_in(call for call in aligned if call < clear))
        self.mixed = [peak for call, bases in self.mixed_calls.items() if (peak := self._in_a(call, bases))]
        letters = "".join("N" if k in self.mixed_calls or k >= clear else x for k, x in enumerate(self.read.letters))
        masked = [each._replace(b=_on_strand(self.read._replace(letters=letters), each.strand)) for each in self.parts]
        found = _with_long_indels(*(of_sample(masked, reference, each) for each in (least_quality, 0)))
        self._uncalled = [
            (part, run) for part in masked for run in _uncalled_insertions(part, reference, found, least_quality)
        ]
        sites = {(run.i - 1) % self._length for _, run in self._uncalled}  # nothing there is known to equal A
        self.found = _with_replacements(found._replace(unknown=[*found.unknown, *sites]), reference)
        self.junctions = [each for pair in pairwise(self.parts) if (each := junction(*pair, reference))]
        self.covered = outside(self.found.missing(self._length), self._length)

    @property
    def why_unused(self) -> str | None:
        if not self.good:
            return f"no stretch of {SHORTEST} good bases"
        return None if self.parts else "good bases that match nothing in A"

    def covers(self, start: int, end: int) -> bool:
        """Return whether it has a good base for each of this range of A, which is cut off at A's ends."""
        k = bisect_left(self.covered, (max(start, 0) + 1,)) - 1
        return k >= 0 and self.covered[k][1] >= min(end, self._length)

    def call_at(self, position: int) -> tuple[int, str] | None:
        """Return the call that is paired with a position of A, or else the nearest, and the read's strand there."""
        if not self.places:
            return None
        call = min(self.places, key=lambda call: abs(self.places[call] - position))
        return call, self._strand_at(call)

    def unmatched(self) -> Iterator[tuple[Region, int | None]]:
        """Yield each range of good calls that matches nothing, and the position of A at which the read leaves it.

        Calls beyond the end of a linear A do not count. They are the vector, of which A says nothing.
        """
        if not self.good:
            return
        edges = [self.good[0], *(edge for each in self.parts for edge in each.ranges[2:]), self.good[1]]
        stretches: list[tuple[Region, int | None]] = [
            (on_strand(run.j, run.in_b.stop, part.b_length, part.strand), (run.i - 1) % self._length)
            for part, run in self._uncalled
        ]
        for k, stretch in enumerate(zip(edges[::2], edges[1::2], strict=True)):
            place = self._leaves_at(self.parts[max(k - 1, 0)], onward=k > 0) if self.parts else None
            if place is None or not self._is_an_end(place):
                stretches.append((stretch, place))
        for stretch, place in stretches:
            is_double = self._onset is not None and self._onset < stretch[1]
            if not is_double and good_bases(self.read, stretch, self._least_quality) >= SHORTEST:
                yield stretch, place

    def _without_loose_ends(self, part: Aligned) -> Aligned:
        """Cut off an end with a gap or two mismatches. It is more likely the start of a change than those changes.

        An end at which A ends too is kept.
        """
        kinds = part.path.columns()
        ends = []
        for last, place in (kinds[:LOOSE_END], part.path.a_start), (kinds[: -LOOSE_END - 1 : -1], part.path.a_end - 1):
            is_loose = DELETION in last or INSERTION in last or last.count(DIFFERENT) > 1
            ends.append(len(last.rstrip(SAME + WILD)) if is_loose and not self._is_an_end(place % self._length) else 0)
        path = part.path.part(ends[0], len(kinds) - ends[1]) if any(ends) else part.path
        path = _without_end_gaps(path)
        return part._replace(path=path.moved(-self._length * (path.a_start >= self._length), 0)) if path.cigar else part

    @property
    def double_from(self) -> int | None:
        """The position of A from which the trace has two peaks for most calls, if there is one."""
        return None if self._onset is None else self._place_near(self._onset)

    def _double_onset(self, start: int, end: int) -> int | None:
        """Return the call at which a good trace suddenly turns double, as two templates that differ by an indel do.

        The calls after it are mostly poor, so it may lie just beyond the aligned ones, which end at `end`.
        """
        if not self.trace:
            return None
        if not self._is_an_end(self._leaves_at(self.parts[-1], onward=True)):
            end += _AFTER
        mixed = [call for call, _ in self._mixed_in(range(start, min(end, len(self.read.letters))))]
        dense = (call for call, later in zip(mixed, mixed[_DOUBLE - 1 :], strict=False) if later - call < _AFTER)
        if (onset := next(dense, None)) is None or onset - start < _AFTER:
            return onset
        before, after = range(onset - _AFTER, onset), range(onset, min(onset + _AFTER, len(self.read.letters)))
        qualities = [code - 33 for code in self.read.quality[before.start : onset].encode()]
        is_sudden = not qualities or fmean(qualities) >= _SUDDEN_QUALITY
        return onset if is_sudden and _height(self.trace, after) >= _STRONG * _height(self.trace, before) else None

    def _place_near(self, call: int) -> int:
        return self.places[call if call in self.places else min(self.places, key=lambda other: abs(other - call))]

    def _strand_at(self, call: int) -> str:
        return next(each.strand for each in self.parts if call < each.ranges.b_end)

    def _leaves_at(self, part: Aligned, *, onward: bool) -> int:
        """Return the position of A at a part's last call or, unless `onward`, at its first."""
        return (part.path.a_end - 1) % self._length if onward == (part.strand == "+") else part.path.a_start

    def _is_an_end(self, position: int) -> bool:
        start, end = self._region or (0, self._length)
        return not self._clone.circular and min(position - start, end - 1 - position) <= _AT_AN_END

    def _mixed_in(self, calls: Iterable[int]) -> Iterator[tuple[int, str]]:
        """Yield each call with several bases, by the trace's channels or else by its ambiguity code."""
        letters = self.read.letters
        for call in calls:
            bases = self.trace.bases_at(call, letters) if self.trace else ""
            if len(bases) > 1 or len(bases := BASES.get(letters[call].upper(), "")) == 2:
                yield call, bases

    def _in_a(self, call: int, bases: str) -> MixedPeak | None:
        """Place a mixed call. It is no surprise if A has an ambiguity code for its bases."""
        position = self._place_near(call)
        bases = bases if self._strand_at(call) == "+" else reverse_complement(Record("", bases)).letters[::-1]
        expected = set(bases) <= set(BASES.get(self._clone.reference.letters[position].upper(), ""))
        return None if expected else MixedPeak(position, bases)


def _places(part: Aligned) -> Iterator[tuple[int, int]]:
    for run in part.path.runs():
        for i, j in enumerate(() if run.is_gap else range(run.j, run.in_b.stop), run.i):
            yield j if part.strand == "+" else part.b_length - 1 - j, i % part.a_length


def _height(trace: Trace, calls: range) -> float:
    return median(map(trace.height, calls))


def _on_strand(read: Record, strand: str) -> Record:
    return read if strand == "+" else reverse_complement(read)


def _with_long_indels(strict: Differences, loose: Differences) -> Differences:
    """Add the long indels that poor calls in or beside them have hidden. `loose` was called from all bases."""
    hidden = [
        each
        for each in loose.variants
        if abs(each.growth) >= _LONG_INDEL
        and not any(other.start < each.end and each.start < other.end for other in strict.variants)
    ]
    unknown = [place for place in strict.unknown if not any(each.start <= place < each.end for each in hidden)]
    return strict._replace(variants=sorted(strict.variants + hidden), unknown=unknown)


def _without_end_gaps(path: Path) -> Path:
    kinds, gaps = path.columns(), DELETION + INSERTION
    return path.part(len(kinds) - len(kinds.lstrip(gaps)), len(kinds.rstrip(gaps)))


def _uncalled_insertions(part: Aligned, reference: str, found: Differences, least_quality: int) -> Iterator[Run]:
    """Yield the insertions that count as missing data, and have not become variants for being long."""
    for run in missing_around_gaps(part, reference, called_bases(part.b, least_quality), least_quality)[0]:
        if run.kind == INSERTION and not any(each.growth == run.size >= _LONG_INDEL for each in found.variants):
            yield run


def _with_replacements(found: Differences, reference: str) -> Differences:
    """Make one variant of each crowd of them. Each read would pair the bases of a foreign stretch in its own way."""
    variants, unknown = list[Variant](), set(found.unknown)
    for crowd in crowds(found.variants):
        if len(crowd) < (_CROWD_AT_A_LONG_INDEL if max(abs(each.growth) for each in crowd) >= _LONG_INDEL else CROWD):
            variants += crowd
            continue
        start, end = crowd[0].start, crowd[-1].end
        letters = ["N" if i in unknown else reference[i] for i in range(start, end)]
        for each in reversed(crowd):
            letters[each.start - start : each.end - start] = each.letters
        variants += filter(None, [normalised(Variant(start, end, "".join(letters)), reference)])
        unknown -= set(range(start, end))
    return found._replace(variants=variants, unknown=sorted(unknown))


def crowds(variants: Iterable[Variant]) -> list[list[Variant]]:
    """Group variants, which must be in order, so that each is near the one before it."""
    groups: list[list[Variant]] = []
    for each in variants:
        if not groups or each.start - groups[-1][-1].end > _APART:
            groups.append([])
        groups[-1].append(each)
    return groups
