"""Whether a clone equals its design, from all its reads together."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from aligncli.explain import hgvs
from aligncli.explain.effects import AnnotatedReference, Consequence, SampleEffects
from aligncli.explain.missing import as_bases
from aligncli.explain.ranges import merged
from aligncli.explain.reads import ReadEvidence
from aligncli.explain.variants import Differences, Variant
from aligncli.result.aligned import Aligned
from aligncli.result.clone import Clone
from aligncli.result.report import Report
from aligncli.sequences.features import CDS, Feature, Features

MATCHES, DIFFERS, UNSURE = "matches", "differs", "unsure"
_GENES = "gene", CDS, "pseudogene"  # kinds of feature
_PAST_AN_INDEL = 6  # bases
_PAST_A_JUNCTION = 12  # good bases on each side, with which a read speaks against a breakend or a long deletion


class CloneDifference(NamedTuple):
    variant: Variant
    reads_for: list[ReadEvidence]
    reads_against: list[ReadEvidence]
    reads_mixed: list[ReadEvidence]  # these have a peak for it, and one for another base
    effects: Sequence[Consequence] = ()

    @property
    def is_settled(self) -> bool:
        return bool(self.reads_for and not self.reads_against)


class CoveredFeature(NamedTuple):
    feature: Feature
    label: str  # an exon or a domain bears its gene's name, so its kind is added, lest it pass for the whole gene
    share: float


class Doubt(NamedTuple):
    """Something in a read that no difference accounts for."""

    read: ReadEvidence
    position: int | None  # in A
    text: str


class Verdict:
    def __init__(
        self, clone: Clone, results: Iterable[Aligned], features: Features | None, code: int | None, least_quality: int
    ) -> None:
        """`code` overrules the genetic codes of the `features`, and bases under `least_quality` are missing."""
        self.clone, self._features, self._code = clone, features, code
        self.reference, own = as_bases(clone.reference.letters), [list[Aligned]() for _ in clone.reads]
        for each in results:
            own[each.query or 0].append(each)
        self.reads = [
            ReadEvidence(clone, number, name, own[number], self.reference, least_quality)
            for number, name in enumerate(_names(clone))
        ]
        self.covered = merged(each for read in self.reads for each in read.covered)
        self._without_effects = sorted(self._weighed(), key=lambda each: each.variant)
        self.doubts = [doubt for read in self.reads for doubt in _doubts(read)]

    @classmethod
    def of(cls, report: Report, least_quality: int) -> "Verdict":
        assert report.clone
        results = list(report.results())
        features = report.features.get(report.clone.reference.id) or next((x.notes.features for x in results), None)
        code = report.scheme.genetic_code if report.scheme else None
        return cls(report.clone, results, features, code, least_quality)

    @cached_property
    def differences(self) -> list[CloneDifference]:
        """The settled changes of a codon are read together. Any other difference is read as if it stood alone."""
        genes, clone = AnnotatedReference(self.clone.reference, "dna", self._features, self._code), self.consensus()
        together, indexes = SampleEffects(genes, clone), {each: k for k, each in enumerate(clone.variants)}

        def effects(variant: Variant) -> list[Consequence]:
            if variant.is_breakend:
                return genes.in_each_gene(variant.start, variant.end, hgvs.UNKNOWN_EFFECT)
            if variant in indexes:
                return together.of(indexes[variant])
            return SampleEffects(genes, Differences([variant], [], [*self.covered, variant[:2]])).of(0)

        return [each._replace(effects=effects(each.variant)) for each in self._without_effects]

    @property
    def word(self) -> str:
        if any(each.is_settled for each in self.differences):
            return DIFFERS
        return UNSURE if self.differences or self.doubts or not self.covered else MATCHES

    @property
    def unused(self) -> dict[str, str]:
        return {read.name: read.why_unused for read in self.reads if read.why_unused}

    def covered_in(self, start: int, end: int) -> int:
        return sum(max(min(end, stop) - max(start, first), 0) for first, stop in self.covered)

    @cached_property
    def features(self) -> list[CoveredFeature]:
        """A's features along it. A gene that only repeats its CDS is left out."""
        listed = [each for each in self._features or () if each.kind != "source" and _size(each)]
        distinct = {
            (each.name or each.kind, each.spans): each for each in sorted(listed, key=lambda x: x.kind != "gene")
        }
        genes = {each.name for each in listed if each.name and each.kind in _GENES}

        def covered(feature: Feature) -> CoveredFeature:
            is_part = feature.name in genes and feature.kind not in _GENES
            label = f"{feature.name} {feature.kind}" if is_part else feature.name or feature.kind
            bases = sum(self.covered_in(span.start, span.end) for span in feature.spans)
            return CoveredFeature(feature, label, bases / _size(feature))

        return [covered(each) for each in sorted(distinct.values(), key=lambda each: min(each.spans))]

    def consensus(self) -> Differences:
        """Return the clone as one sample. Where its reads disagree or are mixed, its data is missing."""
        settled = [each.variant for each in self._without_effects if each.is_settled]
        variants: list[Variant] = []
        for variant in settled:
            if not variant.is_breakend and (not variants or variants[-1].end <= variant.start):
                variants.append(variant)
        known = merged(each for read in self.reads for each in read.found.known)
        unknown = {i for each in known for i in range(*each)} - {i for each in self.covered for i in range(*each)}
        for start, end, _ in (each.variant for each in self._without_effects if not each.is_settled):
            unknown.update(range(start + (end - start > 1), end))
        unknown -= {i for start, end, _ in variants for i in range(start, end)}
        return Differences(variants, sorted(unknown), known, breakends=[x for x in settled if x.is_breakend])

    def as_object(self) -> dict[str, Any]:
        def described(each: CloneDifference) -> dict[str, Any]:
            start, end, letters = each.variant
            reads = {"for": each.reads_for, "against": each.reads_against, "mixed": each.reads_mixed}
            effects = [{name: text or None for name, text in effect._asdict().items()} for effect in each.effects]
            place = {"position": start + 1, "ref": self.reference[start:end], "alt": letters}
            names = {key: [read.name for read in own] for key, own in reads.items()}
            return {**place, **names, **effects[0], "other_effects": effects[1:]}

        return {
            "verdict": self.word,
            "differences": list(map(described, self.differences)),
            "covered": [[start + 1, end] for start, end in self.covered],
            "unused": self.unused,
            "doubts": [f"{doubt.read.name}: {doubt.text}" for doubt in self.doubts],
            "features": [
                {"name": each.name, "kind": each.kind, "covered_percent": floor_percent(share)}
                for each, _, share in self.features
            ],
        }

    def _weighed(self) -> Iterator[CloneDifference]:
        """Yield each difference that a read shows, with the reads for and against it."""
        shown: dict[Variant, list[ReadEvidence]] = {}
        called = [(variant, read) for read in self.reads for variant in (*read.found.variants, *read.junctions)]
        for variant, read in sorted(called, key=lambda each: each[0].letters.count("N")):
            same = variant if variant in shown else next((x for x in shown if _may_be_same(x, variant)), variant)
            shown.setdefault(same, []).append(read)
        mixed: dict[Variant, list[ReadEvidence]] = {}
        for read in self.reads:
            for position, bases in read.mixed:
                base = next(base for base in bases if base != self.reference[position])
                mixed.setdefault(Variant(position, position + 1, base), []).append(read)
        for variant in shown | mixed:
            for_it = list(dict.fromkeys(shown.get(variant, ())))
            against = [read for read in self.reads if read not in for_it and self._contradicts(read, variant)]
            yield CloneDifference(variant, for_it, against, mixed.get(variant, []))

    def _contradicts(self, read: ReadEvidence, variant: Variant) -> bool:
        """Return whether a read that lacks a variant has good bases wherever it would show."""
        start, end, letters = variant
        if variant.is_breakend:
            return read.covers(start - _PAST_A_JUNCTION, end + _PAST_A_JUNCTION)
        if not variant.growth:
            return read.covers(start, end)
        # An indel in a repeat shows only beyond the repeat's end.
        unit, room = letters[1:] or self.reference[start + 1 : end], 0
        while unit and self.reference[end + room : end + room + 1] == unit[room % len(unit)]:
            room += 1
        deleted = range(start + 1 + room, end - 2 * _PAST_A_JUNCTION + 1, _PAST_A_JUNCTION)
        first, stop = start - _PAST_AN_INDEL, end + room + _PAST_AN_INDEL
        if any(each.start < stop and first < each.end for each in read.found.variants):
            return False  # it differs there too, and may only have been aligned in another way
        return read.covers(first, stop) or any(read.covers(i, i + 2 * _PAST_A_JUNCTION) for i in deleted)


def floor_percent(share: float) -> float:
    """Round down to a tenth of a per cent, so that only a whole has 100."""
    return int(1000 * share + 1e-9) / 10


def _names(clone: Clone) -> list[str]:
    """Return the reads' ids. Those that several share get their read's number."""
    counts = Counter(read.id for read in clone.reads)
    return [read.id + f"#{number}" * (counts[read.id] > 1) for number, read in enumerate(clone.reads, 1)]


def _size(feature: Feature) -> int:
    return sum(span.end - span.start for span in feature.spans)


def _may_be_same(one: Variant, other: Variant) -> bool:
    """Two reads may differ in the poor bases of an insertion, and by a few bases in where they put a breakend."""
    if one.is_breakend or other.is_breakend:
        sides = [(each.is_breakend, "]" in each.letters, each.letters[0].isalpha()) for each in (one, other)]
        return sides[0] == sides[1] and abs(one.start - other.start) <= _PAST_A_JUNCTION
    alike = one[:2] == other[:2] and len(one.letters) == len(other.letters)
    return alike and all(x == y or "N" in (x, y) for x, y in zip(one.letters, other.letters, strict=True))


def _doubts(read: ReadEvidence) -> Iterator[Doubt]:
    if (double := read.double_from) is not None:
        yield Doubt(read, double, f"its peaks are double from position {double + 1:,} on, as from two templates")
    for (start, end), position in read.unmatched():
        beside = "" if position is None else f", beside position {position + 1:,},"
        yield Doubt(read, position, f"its good bases {start + 1:,}-{end:,}{beside} match nothing in A")
