"""What a sample's variants do to the genes of its reference."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from aligncli.explain import hgvs
from aligncli.explain.codons import CodingEdit, MutantGene
from aligncli.explain.genes import EXON, UNSEEN, Gene, GeneMap, Zone, on_strand
from aligncli.explain.hgvs import Effect
from aligncli.explain.missing import as_called
from aligncli.explain.variants import Differences, Variant
from aligncli.sequences.features import Features
from aligncli.sequences.genetic_code import UNKNOWN
from aligncli.sequences.record import Record

_FLANK = 6  # the bases after a gene that tell what becomes of its last two codons


class Consequence(NamedTuple):
    gene: str
    effect: str
    protein_change: str = ""


class AnnotatedReference:
    """A record of A, prepared for any number of samples. `code` overrules the genetic codes of its features."""

    def __init__(self, record: Record, alphabet: str, features: Features | None, code: int | None) -> None:
        self.is_protein, self.called = alphabet == "protein", as_called(record.letters, alphabet)
        coding = features.coding if features and not self.is_protein else ()
        self.genes = GeneMap(record, coding, code)

    @property
    def has_genes(self) -> bool:
        return bool(self.genes.genes)

    def names_in(self, start: int, end: int) -> list[str]:
        return list(dict.fromkeys(gene.name for gene in self.genes.overlapping(start, end)))

    def in_each_gene(self, start: int, end: int, effect: str) -> list[Consequence]:
        """Return this effect once for each gene that the range touches, or once for none."""
        return [Consequence(gene, effect) for gene in self.names_in(start, end) or [""]]


prepared = lru_cache(maxsize=2)(AnnotatedReference)


class SampleEffects:
    """The effects of one sample's variants. A gene is read only when one of its variants is asked about."""

    def __init__(self, reference: AnnotatedReference, found: Differences) -> None:
        self._reference, self._letters = reference, reference.called
        self.missing = found.missing(len(reference.called))
        self._changes = [_without_anchor(each, reference.called) for each in found.variants]
        self._genes = [reference.genes.overlapping(start, max(end, start + 1)) for start, end, _ in self._changes]
        self._variants_in: dict[Gene, list[int]] = defaultdict(list)
        for index, (start, end, _) in enumerate(self._changes):
            if start == end == len(reference.called):  # a gene may go on across the origin
                self._genes[index] = reference.genes.overlapping(start - 1, start)
            for gene in self._genes[index]:
                self._variants_in[gene].append(index)
        self._effects: dict[Gene, dict[int, Effect]] = {}

    def of(self, index: int) -> list[Consequence]:
        """Return what the variant of this index does: once for each gene that it lies in, or once for none."""
        if self._reference.is_protein:
            return [Consequence("", *self._in_protein(index))]
        found: dict[Consequence, None] = {}
        for gene in self._genes[index]:
            if gene not in self._effects:
                self._effects[gene] = dict(self._in_gene(gene))
            if effect := self._effects[gene].get(index):
                found[Consequence(gene.name, *effect)] = None
        return list(found) or [Consequence("", hgvs.NON_CODING if self._reference.has_genes else hgvs.UNKNOWN_EFFECT)]

    def _in_protein(self, index: int) -> Effect:
        start, end, residues = self._changes[index]
        if UNKNOWN in residues:
            return Effect(hgvs.UNKNOWN_EFFECT)
        return hgvs.replacement(self._letters, start, end, residues, self._next_start(index))

    def _in_gene(self, gene: Gene) -> Iterator[tuple[int, Effect]]:
        edits, placed = [], {}
        for index in self._variants_in[gene]:
            change = placed[index] = self._mildest(gene, index)
            zones = _touched(gene, change)
            outcome = _outside_codons(gene, change, zones) if zones else None
            if outcome:
                yield index, outcome
            else:
                edits += [_coding_edit(change, zone, index) for zone in zones]
        if edits:
            unseen = (zone.in_gene(*each) for zone in gene.exons for each in self.missing_in(zone.start, zone.end))
            yield from MutantGene(gene, edits, unseen, self._flank(gene.exons[-1], placed)).effects()

    def _mildest(self, gene: Gene, index: int) -> Variant:
        """Place an indel that could slide where it harms the gene least, since the sample is the same either way.

        That is outside the gene, or else in an intron, or else within an exon. Of such places the last one counts.
        """
        start, end, letters = change = self._changes[index]
        if not (room := self._room(index)):
            return change
        shifts = range(room + 1)
        for zone in gene.zones:
            if zone.start < start and end + room < zone.end:
                shifts = shifts[:1] if zone.minus else shifts[-1:]

        def harm(shift: int) -> tuple[int, int]:
            moved = Variant(start + shift, end + shift, letters)
            if not (zones := _touched(gene, moved)):
                return 0, 0
            inside = zones[0].start <= moved.start and moved.end <= zones[0].end
            rank = {hgvs.IN_INTRON: 1, EXON: 2}.get(zones[0].role, 3) if inside and len(zones) == 1 else 3
            return rank, shift if zones[0].minus else -shift

        shift = min(shifts, key=harm)
        turn = shift % len(letters) if letters else 0
        return Variant(start + shift, end + shift, letters[turn:] + letters[:turn])

    def _room(self, index: int) -> int:
        """Return how far an indel can slide to the right, short of the next variant and of missing data."""
        start, end, letters = self._changes[index]
        if letters and start < end:
            return 0
        following = bisect_right(self.missing, end, key=lambda each: each[1])
        bound = min([self._next_start(index), *(first for first, _ in self.missing[following : following + 1])])
        unit, room = letters or self._letters[start:end], 0
        while end + room < bound and self._letters[end + room] == unit[room % len(unit)] != "N":
            room += 1
        return room

    def _next_start(self, index: int) -> int:
        return self._changes[index + 1].start if index + 1 < len(self._changes) else len(self._letters)

    def missing_in(self, start: int, end: int) -> list[tuple[int, int]]:
        first = bisect_right(self.missing, start, key=lambda each: each[1])
        return self.missing[first : bisect_left(self.missing, (end,))]

    def _flank(self, last: Zone, placed: dict[int, Variant]) -> str:
        """Return the sample's next bases after a gene, while they are A's. `placed` are the gene's variants."""
        at, step, bases = (last.start - 1, -1, "") if last.minus else (last.end, 1, "")
        for start, end, _ in placed.values():
            if start < last.start < end if last.minus else start < last.end < end:
                at = start - 1 if last.minus else end
        first = bisect_left(self._changes, at - _FLANK, key=lambda each: each.end)
        others = [each for k, each in enumerate(self._changes[first : first + 4 * _FLANK], first) if k not in placed]
        for place in range(at, at + _FLANK * step, step):
            changed = any(start <= place < end or place + last.minus == start == end for start, end, _ in others)
            if changed or not 0 <= place < len(self._letters) or self.missing_in(place, place + 1):
                break
            bases += on_strand(self._reference.genes.letters[place], last.minus)
        return bases


def _without_anchor(variant: Variant, reference: str) -> Variant:
    start, end, letters = variant
    if variant.growth and not start and letters[-1] == reference[end - 1]:  # at A's very start, the anchor follows
        return Variant(start, end - 1, letters[:-1])
    if variant.growth and letters[0] == reference[start]:
        return Variant(start + 1, end, letters[1:])
    return variant


def _touched(gene: Gene, change: Variant) -> list[Zone]:
    """Return the zones that a change lies in. An insertion beside a splice site leaves the site whole."""
    start, end, _ = change
    zones = [zone for zone in gene.zones if zone.start < end and start < zone.end]
    if zones or start < end:
        return zones
    # Each of these has a neighbour on the side of the insertion, unless that is an end of the gene.
    beside = [
        zone
        for k, zone in enumerate(gene.zones)
        if (k > 0 and start == (zone.end if zone.minus else zone.start))
        or (k < len(gene.zones) - 1 and start == (zone.start if zone.minus else zone.end))
    ]
    return sorted(beside, key=lambda zone: zone.role not in (EXON, hgvs.IN_INTRON))[:1]


def _outside_codons(gene: Gene, change: Variant, zones: list[Zone]) -> Effect | None:
    """Return the effect of a change to these zones, or None if that depends on the codons."""
    first, roles = zones[0], [zone.role for zone in zones]
    runs_in = first == gene.zones[0] and (change.end > first.end if first.minus else change.start < first.start)
    takes_start = first.role == EXON and first.in_gene(change.start, change.end)[0] < 3
    if takes_start and (runs_in or set(roles) != {EXON}) and gene.has_start:
        return hgvs.LOST_START
    if site := next((role for role in roles if role in (hgvs.DONOR, hgvs.ACCEPTOR)), None):
        return Effect(site)
    if set(roles) == {hgvs.IN_INTRON}:
        return Effect(hgvs.IN_INTRON)
    one_base = change.end - change.start == len(change.letters) == 1
    if (
        runs_in or set(roles) != {EXON} or (len(zones) > 1 and not one_base)
    ):  # it takes the place where a ribosome slips
        return Effect(hgvs.UNKNOWN_EFFECT)
    past_end = change.start < first.start if first.minus else change.end > first.end
    if first.in_gene(change.start, change.end)[0] < 0 or (past_end and first != gene.zones[-1]):
        return Effect(hgvs.UNKNOWN_EFFECT)
    return None


def _coding_edit(change: Variant, exon: Zone, index: int) -> CodingEdit:
    bases = on_strand(change.letters, exon.minus).replace("N", UNSEEN)
    runs_off = change.start < exon.start or change.end > exon.end
    return CodingEdit(*exon.in_gene(change.start, change.end), bases, index, runs_off)
