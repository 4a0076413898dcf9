"""Reads a sample's changes to one coding sequence as changes to its protein."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from aligncli.explain import hgvs
from aligncli.explain.genes import UNSEEN, Gene
from aligncli.explain.hgvs import Effect
from aligncli.sequences.genetic_code import STOP, UNKNOWN

_UNKNOWN = Effect(hgvs.UNKNOWN_EFFECT)


class CodingEdit(NamedTuple):
    """`bases` in the place of the bases [start, end) of a coding sequence."""

    start: int
    end: int
    bases: str
    variant: int  # the index of the variant that it comes from
    runs_off: bool = False  # it goes on past the end of the coding sequence


class MutantGene:
    """A sample's copy of a gene. `unseen` are its ranges of missing data, and `flank` the bases that follow it."""

    def __init__(self, gene: Gene, edits: list[CodingEdit], unseen: Iterable[tuple[int, int]], flank: str) -> None:
        self._gene, self._edits = gene, sorted(edits)
        seen = bytearray(gene.bases, "ascii")
        for start, end in unseen:
            seen[max(start, 0) : max(end, 0)] = UNSEEN.encode() * (max(end, 0) - max(start, 0))
        shown, parts, done = seen.decode(), [], 0
        for edit in self._edits:
            parts += [shown[done : edit.start], edit.bases]
            done = edit.end
        self._bases = "".join(parts) + shown[done:] + UNSEEN * (-len(shown) % 3) + flank + UNSEEN * 3
        # How far the edits before each one have moved the bases after them.
        self._shifts = list(accumulate((len(each.bases) - each.end + each.start for each in self._edits), initial=0))

    def effects(self) -> Iterator[tuple[int, Effect]]:
        """Yield the index of each edit's variant, with the effect of all the edits that are read with it."""
        groups, first = [], 0
        while first < len(self._edits):
            groups.append((first, first := self._group_end(first)))
        limit = len(self._gene.protein)
        for first, last in reversed(groups):
            effect = self._effect(first, last, limit)
            if effect.kind != hgvs.SYNONYMOUS:  # an indel before it must not slide into it
                limit = self._edits[first].start // 3
            yield from ((edit.variant, effect) for edit in self._edits[first:last])

    def _group_end(self, first: int) -> int:
        """Return the end of the edits that share codons with the `first` or that restore the frame it shifts."""
        edits, shifts = self._edits, self._shifts
        last = own = self._sharing_codons(first)
        if (shifts[last] - shifts[first]) % 3:
            reach = self._end_of_reading(edits[first].start // 3 * 3 + shifts[first])
            while last < len(edits) and edits[last].start + shifts[last] < reach and not edits[last].runs_off:
                last = self._sharing_codons(last)
                if (shifts[last] - shifts[first]) % 3 == 0:
                    return last
        return own

    def _sharing_codons(self, first: int) -> int:
        edits, last = self._edits, first + 1
        while last < len(edits) and (
            edits[last].start < _codons(edits[last - 1].end) * 3 or edits[last].variant == edits[last - 1].variant
        ):
            last += 1
        return last

    def _end_of_reading(self, place: int) -> int:
        """Return the end of the first codon from `place` on that is a stop or is not known."""
        plain = self._gene.code.amino_acids
        while True:
            codon = self._bases[place : place + 3]
            if (plain.get(codon) or self._gene.translate(codon, {})) in (STOP, UNKNOWN, ""):
                return place + 3
            place += 3

    def _effect(self, first: int, last: int, limit: int) -> Effect:
        gene, protein, final = self._gene, self._gene.protein, self._edits[last - 1]
        start, end = self._edits[first].start // 3, _codons(final.end)
        place, growth = 3 * start + self._shifts[first], self._shifts[last] - self._shifts[first]
        old, bases = protein[start:end], self._bases[place : 3 * end + self._shifts[last]]
        shifted = bool(growth % 3 or final.runs_off)
        if UNSEEN in bases or UNKNOWN in old or start == len(protein):
            return _UNKNOWN
        initial = ""
        if start == 0 and gene.has_start:
            if not gene.keeps_start(codon := self._bases[:3]):
                return _UNKNOWN if UNSEEN in codon else hgvs.LOST_START
            initial = "M" if bases or shifted else ""
        special = {gene.bases[3 * k : 3 * k + 3]: letter for k, letter in gene.exceptions.items() if start <= k < end}
        if not shifted:
            new = initial + gene.translate(bases[3 * len(initial) :], special)
            return _UNKNOWN if UNKNOWN in new else hgvs.replacement(protein, start, end, new, limit)

        new = initial + gene.translate(self._bases[place + 3 * len(initial) : self._end_of_reading(place)], special)
        same = hgvs.common_start(protein[start : start + len(new)], new)
        if STOP in new[:same]:
            return hgvs.replacement(protein, start, start + same, new[:same], limit)
        differing, residue = min(start + same, len(protein) - 1), new[same : same + 1] or UNKNOWN
        if protein[differing] == STOP and residue == UNKNOWN:
            return _UNKNOWN
        if final.runs_off and protein[differing] != STOP and residue != STOP:
            return hgvs.lost_stop(protein, differing, end - 1, "") if protein.endswith(STOP) else _UNKNOWN
        return hgvs.frameshift(protein, differing, residue)


def _codons(bases: int) -> int:
    """Count the codons that so many bases begin."""
    return -(-bases // 3)
