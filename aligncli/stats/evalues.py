"""E-values: how many results as good the whole search would find by chance.

An E-value is the product of two factors. One depends on the pair alone, and results are ranked by it. The other is the
size of the search, which is known only at the end if B streams. `finished` multiplies them.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from aligncli.batches.results import Hit, same_letters
from aligncli.engines.workspace import Workspace
from aligncli.io.pairing import Pairing, QueryPairs
from aligncli.result.aligned import Aligned, Chance, NoHit
from aligncli.scheme.regions import Region
from aligncli.sequences.record import Record
from aligncli.stats.calibration import law_of
from aligncli.stats.composition import CompositionAdjustment
from aligncli.stats.evidence import HomologyEvidence
from aligncli.strategies.mirrors import stem_score
from aligncli.strategies.strands import align_pair

_STEP = 0.25  # a limit that moves as B is read is rounded up to such a step, so that few floors are worked out
_PRECISION = 0.05  # of a floor, in the logarithm of its E-value


class Significance:
    def __init__(self, work: Workspace, pairing: Pairing, group: str, most: float) -> None:
        """`group` names the search that is counted, as --top-per does. `most` is the highest E-value that is kept."""
        scheme, count = work.scheme, len(pairing.references)
        self._scheme, self._law = scheme, law_of(work.varied(itself=False))
        self._evidence = HomologyEvidence(scheme, self._law.rate)
        self._composition = CompositionAdjustment(scheme) if scheme.itself else None
        self._log_most = math.log(most)
        lengths = [] if pairing.zipped else [_length(each, scheme.a_region) for each in pairing.references]
        self.shortest = min(filter(None, lengths), default=1)  # of the references that have letters
        # A record of a database gets a share of chance by its length. Without a database, all pairs get the same.
        crossed = not (pairing.zipped or pairing.all_against_all)
        self._a_is_database, self._b_is_database = crossed and group != "a", crossed and group != "b"
        self._b_letters = 0  # that have been read
        if pairing.all_against_all:
            self._known_size = count * (count - 1) // 2 if group == "run" else count - 1
        elif pairing.zipped:
            self._known_size = count if group == "run" else 1
        else:
            self._known_size = sum(lengths) if self._a_is_database else 1
        self._floor = lru_cache(maxsize=4096)(self._least_score)

    def counting(self, rows: Iterable[QueryPairs]) -> Iterator[QueryPairs]:
        """Pass on the rows, and count the letters of B. These must be all rows, and not only a shard's."""
        for row in rows:
            self._b_letters += _length(row.query, self._scheme.b_region)
            yield row

    @property
    def limit(self) -> float:
        """An unfinished figure above this cannot be kept, however much of B is still to come."""
        return self._log_most - self._log_size() + 1e-9

    def at_best(self, score: float, a: Record, b: Record) -> float:
        """Return the unfinished figure of a raw score. Allowing for composition and repeats can only raise it."""
        return self._figure(score, _length(a, self._scheme.a_region), _length(b, self._scheme.b_region))

    def floor(self, a_length: int, b_length: int) -> Fraction:
        """Return a score below which nothing is kept, if so many letters are aligned, or more."""
        limit = self.limit
        if self._b_is_database and limit < math.inf:
            limit = _STEP * math.ceil(limit / _STEP)
        return self._floor(_rounded_down(a_length), _rounded_down(b_length), limit)

    def judged_pair(self, work: Workspace, a: Record, b: Record) -> Aligned | None:
        """Return a pair's optimum with the pair's figure, or None if that is too high."""
        if self._scheme.itself:
            return self.judged_hit(align_pair(work, a, b))
        swapped = self._evidence.swaps(a, b)
        optimum = align_pair(work, b, a) if swapped else align_pair(work, a, b)
        chance = self._chance(self._evidence.of_pair(work, optimum), optimum, a, b)
        if chance.log_evalue > self.limit:
            return None
        optimum = align_pair(work, a, b) if swapped else optimum
        return optimum.with_notes(optimum.notes._replace(chance=chance))

    def judged_hit(self, aligned: Aligned) -> Aligned | None:
        """Return one of a pair's several hits with its own figure, or None if that is too high."""
        if self._composition:
            chance = self._chance_of_repeat(aligned, self._composition.factor(aligned) if aligned.path.cigar else 1)
        else:
            chance = self._chance(self._evidence.of_alignment(aligned), aligned, aligned.a, aligned.b)
        return aligned.with_notes(aligned.notes._replace(chance=chance)) if chance.log_evalue <= self.limit else None

    def finished(self, hits: Iterable[Hit | NoHit]) -> Iterator[Hit | NoHit]:
        """Turn figures into E-values, and drop those that are too high. If B is a database, all of it was read."""
        missed, answered = None, None
        for hit in hits:
            if missed and missed.query != hit.query:
                yield missed
                missed = None
            if kept := hit if isinstance(hit, NoHit) else self._finished(hit):
                answered = hit.query
                yield kept
            elif answered != hit.query:
                missed = NoHit(hit.query, hit.b)
        if missed:
            yield missed

    def _finished(self, hit: Hit) -> Hit | None:
        kept: list[Aligned] = []
        for each in hit.results():
            assert each.notes.chance
            chance = each.notes.chance._replace(log_evalue=each.notes.chance.log_evalue + self._log_size())
            if chance.log_evalue <= self._log_most:
                kept.append(each.with_notes(each.notes._replace(chance=chance, hit=each.notes.hit and len(kept) + 1)))
        return hit._replace(aligned=kept[0], further=tuple(kept[1:])) if kept else None

    def _chance(self, evidence: float, aligned: Aligned, a: Record, b: Record) -> Chance:
        """Nothing is better evidence than a query's match with itself, so no figure may be lower than that one."""
        queries = [a, b] if self._a_is_database == self._b_is_database else [b if self._a_is_database else a]
        whole = not (self._scheme.a_region or self._scheme.b_region or self._scheme.translation)
        bounds = [(self._evidence.of_itself(each.letters), each, each) for each in queries if whole]
        if whole and aligned.path.a_start == aligned.path.b_start and same_letters(aligned.a, aligned.b):
            evidence = aligned.score  # it is that match, so the bound is its figure
        bounds.append((evidence, a, b))
        return Chance(self._law.bits(min(each[0] for each in bounds)), max(self.at_best(*each) for each in bounds))

    def _chance_of_repeat(self, aligned: Aligned, unbiased: float) -> Chance:
        """Repeats are what --self looks for, so a score loses only what composition explains, and keeps `unbiased`."""
        a, stem = aligned.a, stem_score(aligned)
        evidence = unbiased * (aligned.score if stem is None else stem)
        figure = self.at_best(evidence, a, a)
        if stem is not None:  # only so many of all pairs of places are as close as a hairpin's arms
            close = min(2 * (aligned.path.a_end - aligned.path.a_start) / max(aligned.bounds.lengths), 1)
            figure = max(figure + math.log(close), self.at_best(aligned.score, a, a))
        return Chance(self._law.bits(evidence), figure)

    def _log_size(self) -> float:
        letters = max(self._b_letters, 1) if self._b_is_database else 1
        halved = self._scheme.itself and self._scheme.a_region == self._scheme.b_region  # the rest is its mirror image
        return math.log(len(self._scheme.strands) * max(self._known_size, 1) * letters / (2 if halved else 1))

    def _figure(self, score: float, a_length: int, b_length: int) -> float:
        """Return the logarithm of the E-value, without the size of the search."""
        shares = (a_length if self._a_is_database else 1) * (b_length if self._b_is_database else 1)
        if translation := self._scheme.translation:  # its law counts codons, and allows for their three frames
            a_length, b_length = translation.in_residues(a_length, b_length)
        return self._law.log_expected(score, a_length, b_length) - math.log(max(shares, 1))

    def _least_score(self, a_length: int, b_length: int, limit: float) -> Fraction:
        # The figure falls by at least lambda for each unit of score, which brackets the answer.
        rate = self._law.rate
        if (high := (self._figure(0, a_length, b_length) - limit) / rate) <= 0:
            return Fraction(0)
        low = max(high + (self._figure(high, a_length, b_length) - limit) / rate - 1e-6, 0)
        while (high - low) * rate > _PRECISION:
            middle = (low + high) / 2
            low, high = (middle, high) if self._figure(middle, a_length, b_length) > limit else (low, middle)
        return Fraction(low)


def _length(record: Record, region: Region | None) -> int:
    return region[1] - region[0] if region else len(record.letters)


def _rounded_down(length: int) -> int:
    """Keep the four leading bits of a length, so that few floors are worked out."""
    dropped = max(length.bit_length() - 4, 0)
    return length >> dropped << dropped
