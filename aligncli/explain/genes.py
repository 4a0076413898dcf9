"""The coding sequences of a reference: where their exons, introns and splice sites lie, and what they code for."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from aligncli.errors import AlignError, OptionError, quoted
from aligncli.explain.hgvs import ACCEPTOR, DONOR, IN_INTRON, UNKNOWN_EFFECT
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.features import Feature, Span
from aligncli.sequences.genetic_code import STANDARD, UNKNOWN, GeneticCode, genetic_code
from aligncli.sequences.lazy import converted
from aligncli.sequences.record import Record

EXON = "exon"
UNSEEN = "?"  # in a coding sequence, a base that the data does not show
_SHORTEST_INTRON = 10  # a shorter gap between two spans stands for a ribosome's slip, or mends the frame
_STRONG_STARTS = {STANDARD: {"ATG"}, 11: {"ATG", "GTG", "TTG"}}  # these tables also list starts that seldom work
_SITE = 2  # the bases at each end of an intron that are its splice site


class Zone(NamedTuple):
    """The bases [start, end) of the reference, which all have one role in a gene."""

    start: int
    end: int
    role: str  # EXON, or else the effect of a change here
    minus: bool
    offset: int = 0  # of an exon's first base in the coding sequence

    def in_gene(self, start: int, end: int) -> tuple[int, int]:
        """Convert the part of a range that lies in this exon to a range of the coding sequence."""
        start, end = max(start, self.start), min(end, self.end)
        first = self.offset + (self.end - end if self.minus else start - self.start)
        return first, first + end - start


class Gene:
    """One CDS on its reference. Its coding sequence is counted from its first whole codon."""

    def __init__(self, feature: Feature, letters: str, code: int | None) -> None:
        self.name, self._feature, self._letters = feature.name, feature, letters
        self._code_number = code or feature.genetic_code or STANDARD
        self.zones = list(_zones(feature, len(letters)))  # in the order in which they are read
        self.exons = [zone for zone in self.zones if zone.role == EXON]

    @cached_property
    def code(self) -> GeneticCode:
        try:
            return genetic_code(self._code_number)
        except OptionError as error:
            raise AlignError(f"the CDS {quoted(self.name)}: {error} --genetic-code overrules it.") from None

    @cached_property
    def bases(self) -> str:
        parts = (on_strand(self._letters[zone.start : zone.end], zone.minus) for zone in self.exons)
        return "".join(parts)[self._feature.phase :]

    @cached_property
    def has_start(self) -> bool:
        """Whether it begins with a start codon, which is read as methionine whatever it means elsewhere."""
        return not (self._feature.open_start or self._feature.phase) and self.bases[:3] in self.code.starts

    def keeps_start(self, codon: str) -> bool:
        """Return whether translation still starts at this codon, in place of its own."""
        return codon == self.bases[:3] or codon in _STRONG_STARTS.get(self._code_number, self.code.starts)

    @cached_property
    def exceptions(self) -> dict[int, str]:
        """The amino acid of each codon that is not read by the genetic code, by its index."""
        places = ((zone, at, letter) for at, letter in self._feature.exceptions for zone in self.exons)
        return {zone.in_gene(at, at + 1)[0] // 3: letter for zone, at, letter in places if zone.start <= at < zone.end}

    @cached_property
    def protein(self) -> str:
        """Its translation, with the stop. A last codon that is not whole is X."""
        residues = list(self.translate(self.bases + UNSEEN * (-len(self.bases) % 3), {}))
        for index, letter in (self.exceptions | ({0: "M"} if self.has_start else {})).items():
            if index >= 0:
                residues[index] = letter
        return "".join(residues)

    def translate(self, bases: str, special: Mapping[str, str]) -> str:
        """Translate whole codons, the `special` ones as they say. One with missing data is X."""
        known = {**self.code.amino_acids, **special} if special else self.code.amino_acids
        codons = [bases[k : k + 3] for k in range(0, len(bases) - 2, 3)]
        return "".join(
            [known.get(each) or (UNKNOWN if UNSEEN in each else self.code.amino_acid(each)) for each in codons]
        )


class GeneMap:
    """The genes of one reference, which can be looked up by position. `code` overrules their own genetic codes."""

    def __init__(self, record: Record, coding: Iterable[Feature], code: int | None = None) -> None:
        self.letters = converted(record.letters, lambda part: part.upper().replace("U", "T").replace(UNSEEN, "N"))
        self.genes = [Gene(feature, self.letters, code) for feature in coding]
        self._zones = sorted((zone.start, zone.end, k) for k, gene in enumerate(self.genes) for zone in gene.zones)
        self._reaches = list(accumulate((end for _, end, _ in self._zones), max))

    def overlapping(self, start: int, end: int) -> list[Gene]:
        """Return the genes with an exon or an intron in this range, in the order of their annotation."""
        nearby = self._zones[bisect_right(self._reaches, start) : bisect_left(self._zones, (end,))]
        return [self.genes[k] for k in sorted({k for _, stop, k in nearby if stop > start})]


def on_strand(bases: str, minus: bool) -> str:
    return reverse_complement(Record("", bases)).letters if minus else bases


def _zones(feature: Feature, length: int) -> Iterator[Zone]:
    offset, before = -feature.phase, None
    for span in feature.spans:
        if span.start < span.end:
            yield from _between(before, span, length) if before else ()
            yield Zone(span.start, span.end, UNKNOWN_EFFECT if feature.elsewhere else EXON, span.minus, offset)
            offset, before = offset + span.end - span.start, span


def _between(before: Span, after: Span, length: int) -> Iterator[Zone]:
    """Yield the zones of the intron between two spans. Spans that overlap or are spliced in trans have none."""
    left, right = (after, before) if before.minus else (before, after)
    start, size = left.end, (right.start - left.end) % length
    across_origin = right.start < left.end
    if before.minus != after.minus or (across_origin and (right.end > left.start or 2 * size > length)):
        return
    roles = [(size, UNKNOWN_EFFECT)]
    if size >= _SHORTEST_INTRON:
        first, last = (ACCEPTOR, DONOR) if before.minus else (DONOR, ACCEPTOR)
        roles = [(_SITE, first), (size - 2 * _SITE, IN_INTRON), (_SITE, last)]
    zones = []
    for count, role in roles:
        ranges = (start, min(start + count, length)), (max(start - length, 0), start + count - length)
        zones += [Zone(*each, role, before.minus) for each in ranges if each[0] < each[1]]
        start += count
    yield from reversed(zones) if before.minus else zones
