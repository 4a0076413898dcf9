"""The differences of one alignment from A, as VCF wants them: anchored, leftmost, and never overlapping."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, INSERTION, SAME

_AS_BASES = bytes(b"ACGTTACGTT"[k] if (k := b"ACGTUacgtu".find(byte)) >= 0 else ord("N") for byte in range(256))


class Variant(NamedTuple):
    """The letters [start, end) of A become `letters`."""

    start: int
    end: int
    letters: str

    @property
    def growth(self) -> int:
        return len(self.letters) - (self.end - self.start)


class Differences(NamedTuple):
    variants: list[Variant]
    unknown: list[int]  # the letters of A in whose place B has an ambiguous one
    known: list[tuple[int, int]]  # the ranges of A of which the alignment tells


def as_bases(letters: str) -> str:
    """In capitals, with T for U and N for any other code."""
    return letters.encode().translate(_AS_BASES).decode()


def differences(alignment: Aligned, reference: str) -> Differences:
    """`reference` is A `as_bases`."""
    parts = sorted(alignment.unrolled(), key=lambda part: part.path.a_start)
    read = as_bases(alignment.b.letters)
    edits: list[Variant] = []
    unknown: list[int] = []  # among the letters that A becomes
    growth = 0
    for edit in (edit for part in parts for edit in _edits(part, reference, read)):
        if edit.growth == 0 and edit.letters == "N":
            unknown.append(edit.start + growth)
        else:
            edits.append(edit)
            growth += edit.growth
    variants, unknown = _placed(_leftmost(edits, reference), unknown, reference)
    variants = _leftmost(variants, reference)

    def with_variants(start: int, end: int) -> tuple[int, int]:
        """A gap may have moved out of the range, and the letters beside it too."""
        own = [
            each for each in variants if each.start < end and (each.start >= start or start == parts[0].path.a_start)
        ]
        return min([start, *(each.start for each in own)]), end

    return Differences(variants, unknown, [with_variants(part.path.a_start, part.path.a_end) for part in parts])


def _edits(alignment: Aligned, reference: str, read: str) -> Iterator[Variant]:
    """Each gap, and each pair whose letter of B is another or is ambiguous."""
    for run in alignment.path.runs():
        if run.kind in (DELETION, INSERTION):
            yield Variant(run.i, run.in_a.stop, read[run.in_b])
        elif run.kind == SAME and (own := read[run.in_b]) == reference[run.in_a]:
            yield from (Variant(run.i + each.start(), run.i + each.end(), "N") for each in re.finditer("N", own))
        elif not run.is_gap:
            letters = enumerate(read[run.in_b], run.i)
            yield from (Variant(i, i + 1, letter) for i, letter in letters if letter == "N" or letter != reference[i])


def _leftmost(edits: list[Variant], reference: str) -> list[Variant]:
    """Each is normalised. One that then reaches the one before is joined with it."""
    done: list[tuple[Variant, Variant]] = []  # as it was, and normalised
    for edit in edits:
        while (normal := _normalised(edit, reference)) and done and normal.start < done[-1][1].end:
            before = done.pop()[0]
            edit = Variant(before.start, edit.end, before.letters + reference[before.end : edit.start] + edit.letters)
        if normal:
            done.append((edit, normal))
    return [normal for _, normal in done]


def _normalised(variant: Variant, reference: str) -> Variant | None:
    """As short and as far left as it can be, with a letter on each side (Tan and others 2015). None for no change."""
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


def _placed(variants: list[Variant], unknown: list[int], reference: str) -> tuple[list[Variant], list[int]]:
    """Finds the ambiguous letters on A, now that the gaps have moved. One that falls within a variant is its N."""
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
            variants[k] = Variant(start, end, f"{letters[:within]}N{letters[within + 1 :]}")
    return variants, places
