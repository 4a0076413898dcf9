"""The variants of one alignment against A, as VCF needs them: anchored, left-aligned and never overlapping."""

from bisect import bisect_right
from collections.abc import Container, Iterable, Iterator, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from aligncli.explain.genomes import gaps_between
from aligncli.explain.missing import BLANKS, as_called, called_bases, missing_around_gaps
from aligncli.explain.ranges import merged, outside
from aligncli.result.aligned import SECONDARY, Aligned
from aligncli.result.path import DELETION, INSERTION, SAME
from aligncli.sequences.alphabet import BASES
from aligncli.sequences.record import Record

_EITHER = {"B": "ND", "Z": "EQ", "J": "IL", "X": ascii_uppercase, "?": ascii_uppercase}


class Variant(NamedTuple):
    """A change that replaces the bases [start, end) of A by `letters`."""

    start: int
    end: int
    letters: str

    @property
    def growth(self) -> int:
        return len(self.letters) - (self.end - self.start)

    @property
    def is_breakend(self) -> bool:
        """Whether `letters` are VCF's notation for a junction with another place, such as `G]chr1:500]`."""
        return ":" in self.letters

    def deleted(self, reference: str) -> tuple[int, int]:
        """Return the range of a deletion without its anchor base, which follows it at the very start of A."""
        if self.letters[0] == reference[self.start]:
            return self.start + 1, self.end
        return self.start, self.end - (self.letters[-1] == reference[self.end - 1])


class Differences(NamedTuple):
    variants: list[Variant]
    unknown: list[int]  # the positions of A at which B's data is missing
    known: list[tuple[int, int]]  # the ranges of A that the alignment covers
    introns: Sequence[tuple[int, int]] = ()  # those parts of them that a spliced B skips
    edits: Sequence[Variant] = ()  # the changes of one alignment where it has them, before they became `variants`
    breakends: Sequence[Variant] = ()

    def missing(self, length: int) -> list[tuple[int, int]]:
        """Return in order the ranges of A, which has this length, that B does not show."""
        return merged([*self.introns, *outside(self.known, length), *((place, place + 1) for place in self.unknown)])


def by_reference(alignments: Iterable[Aligned]) -> list[tuple[Record, list[Aligned]]]:
    """Group a sample's alignments by their record of A, and leave out the secondary ones."""
    groups: dict[str, list[Aligned]] = {}
    for each in alignments:
        if each.placement.role != SECONDARY:
            groups.setdefault(each.a.id, []).append(each)
    return [(group[0].a, group) for group in groups.values()]


def of_sample(alignments: Sequence[Aligned], reference: str, least_quality: int) -> Differences:
    """Call a sample's variants from its alignments with one reference. Where two of them overlap, the better counts."""
    sample, skipped = Differences([], [], []), list[tuple[int, int]]()
    for alignment in sorted(_across_gaps(alignments), key=lambda each: -each.merit):
        variants, unknown, known, introns, *_ = differences(alignment, reference, least_quality)
        if shown := [(first, stop) for first, stop in sample.known if _overlaps(first, stop, known)]:
            variants = [each for each in variants if not _overlaps(each.start, each.end, shown)]
            unknown = [place for place in unknown if not _overlaps(place, place + 1, shown)]
            introns = [each for each in introns if not _overlaps(*each, shown)]
        sample.variants.extend(variants)
        sample.unknown.extend(unknown)
        sample.known.extend(known)
        skipped += introns
    return sample._replace(variants=sorted(sample.variants), introns=skipped)


def _overlaps(start: int, end: int, ranges: Iterable[tuple[int, int]]) -> bool:
    return any(first < end and start < stop for first, stop in ranges)


def _across_gaps(alignments: Sequence[Aligned]) -> list[Aligned]:
    """Join each two blocks that have only an indel between them, so that it is called as any other is."""
    joined = {id(each): each for each in alignments}
    for one, other in reversed(list(gaps_between(alignments))):
        joined[id(one)] = one.joined(joined.pop(id(other)))
    return list(joined.values())


def differences(alignment: Aligned, reference: str, least_quality: int) -> Differences:
    """Call the variants of an alignment. `reference` is A `as_called`, and bases under `least_quality` are missing."""
    alignment = alignment.without_clips()
    parts = sorted(alignment.unrolled(), key=lambda part: part.path.a_start)
    alphabet, blank = alignment.scheme.alphabet, BLANKS[alignment.scheme.alphabet]
    read = called_bases(alignment.b, least_quality) if alphabet == "dna" else as_called(alignment.b.letters, alphabet)
    gaps, read = missing_around_gaps(alignment, reference, read, least_quality)
    missing = {(gap.kind, gap.j) for gap in gaps}
    edits: list[Variant] = []
    unknown: list[int] = []  # positions in the sequence that the edits turn A into
    growth = 0
    for edit in (edit for part in parts for edit in _edits(part, reference, read, missing)):
        if edit.growth == 0 and edit.letters == blank:
            unknown.append(edit.start + growth)
            continue
        growth += edit.growth
        if edits and edits[-1].end == edit.start and edits[-1].growth * edit.growth < 0:  # one stretch replaces another
            edit = Variant(edits[-1].start, edit.end, edits.pop().letters + edit.letters)
        edits.append(edit)
    variants, unknown = _place_unknown(_left_aligned(edits, reference), unknown, reference, blank)
    variants = _left_aligned(variants, reference)

    def with_variants(start: int, end: int) -> tuple[int, int]:
        """Widen a covered range to the left, where left-aligning has moved an indel out of it."""
        is_first = start == parts[0].path.a_start
        return min([start, *(each.start for each in variants if is_first and each.start < end)]), end

    known = [with_variants(part.path.a_start, part.path.a_end) for part in parts]
    introns = [(run.i, run.in_a.stop) for part in parts for run in part.path.introns()]
    return Differences(variants, unknown, known, introns, edits)


def _edits(alignment: Aligned, reference: str, read: str, missing: Container[tuple[str, int]]) -> Iterator[Variant]:
    """Yield each indel and each substitution, and an N for each letter of A at which B's data is missing."""
    blank = BLANKS[alignment.scheme.alphabet]
    allowed = _allowed if alignment.scheme.alphabet == "dna" else _allowed_residues
    for run in alignment.path.runs():
        if (run.kind, run.j) in missing:
            yield from (Variant(i, i + 1, blank) for i in range(run.i, run.in_a.stop))
        elif run.kind in (DELETION, INSERTION):
            yield Variant(run.i, run.in_a.stop, read[run.in_b])
        elif not run.is_gap and (run.kind != SAME or blank in (own := read[run.in_b]) or own != reference[run.in_a]):
            for i, letter in enumerate(read[run.in_b], run.i):
                if letter == blank or (letter != reference[i] and letter not in allowed(alignment.a.letters[i])):
                    yield Variant(i, i + 1, letter)


def _allowed(code: str) -> str:
    """Return the bases that a letter of A stands for. One that is no IUPAC code, such as the X of a mask, is any."""
    return BASES.get(code.upper(), BASES["N"])


def _allowed_residues(code: str) -> str:
    return _EITHER.get(code.upper(), code)


def _left_aligned(edits: list[Variant], reference: str) -> list[Variant]:
    """Normalise each edit. One that then overlaps the edit before it is merged with that."""
    done: list[tuple[Variant, Variant]] = []  # each edit, before and after normalising
    for edit in edits:
        while (normal := normalised(edit, reference)) and done and normal.start < done[-1][1].end:
            before = done.pop()[0]
            edit = Variant(before.start, edit.end, before.letters + reference[before.end : edit.start] + edit.letters)
        if normal:
            done.append((edit, normal))
    return [normal for _, normal in done]


def normalised(variant: Variant, reference: str) -> Variant | None:
    """Trim and left-align a variant, keeping both alleles non-empty (Tan and others 2015). None means no change."""
    start, end, letters = variant
    if reference[start:end] == letters:
        return None
    while True:
        if start and (start == end or not letters):
            start, letters = start - 1, reference[start - 1] + letters
        if start == end or not letters or reference[end - 1] != letters[-1]:
            break
        end, letters = end - 1, letters[:-1]
    if start == end or not letters:  # before the first letter, the anchor follows
        return Variant(start, end + 1, letters + reference[end])
    while min(end - start, len(letters)) > 1 and reference[start] == letters[0]:
        start, letters = start + 1, letters[1:]
    return Variant(start, end, letters)


def _place_unknown(
    variants: list[Variant], unknown: list[int], reference: str, blank: str
) -> tuple[list[Variant], list[int]]:
    """Map B's unknown bases to positions of A, now that indels have moved. One inside a variant becomes an N of it."""
    variants, places, starts, growth = list(variants), [], [], 0
    for variant in variants:
        starts.append(variant.start + growth)
        growth += variant.growth
    for place in unknown:
        if (k := bisect_right(starts, place) - 1) < 0:
            places.append(place)
            continue
        (start, end, letters), within = variants[k], place - starts[k]
        if within >= len(letters):
            places.append(end + within - len(letters))
        elif within == 0 and letters[0] == reference[start] and min(end - start, len(letters)) == 1:
            places.append(start)  # the anchor of a plain gap
        else:
            variants[k] = Variant(start, end, f"{letters[:within]}{blank}{letters[within + 1 :]}")
    return variants, places
