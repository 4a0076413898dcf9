"""E-values: how many results as good a query would find by chance, in all that it meets."""

import math
from fractions import Fraction
from functools import lru_cache

from aligncli.engines.engine import Engine
from aligncli.result.aligned import Aligned, Chance
from aligncli.scheme.parts import Region
from aligncli.search.calibration import law_of
from aligncli.search.composition import Composition
from aligncli.sequences.pairing import Pairing
from aligncli.sequences.record import Record


class Significance:
    def __init__(self, engine: Engine, pairing: Pairing, most: float) -> None:
        self._scheme, self._law, self._composition = engine.scheme, law_of(engine), Composition(engine.scheme)
        self.log_most = math.log(most) if most else -math.inf
        lengths = [] if pairing.zipped else [_length(each, engine.scheme.a_region) for each in pairing.references]
        self._shortest = min(filter(None, lengths), default=1)
        # A reference gets a share of chance by its length. Where either record could be the query, all get the same.
        self._letters = 0 if pairing.mutual else sum(lengths)
        self._partners = len(lengths) - 1 if pairing.mutual else 1
        self._floor = lru_cache(maxsize=4096)(self._least_score)

    def at_best(self, score: float, a: Record, b: Record) -> float:
        """The logarithm of the E-value before composition is allowed for, which can only raise it."""
        return self._log_evalue(score, _length(a, self._scheme.a_region), _length(b, self._scheme.b_region))

    def floor(self, b: Record, a: Record | None = None) -> Fraction:
        """A lower score is not kept, with this reference or with any."""
        a_length = _length(a, self._scheme.a_region) if a else self._shortest
        return self._floor(a_length, _length(b, self._scheme.b_region))

    def judged(self, aligned: Aligned) -> Aligned:
        score = aligned.score * self._composition.kept(aligned)
        chance = Chance(self._law.bits(score), self.at_best(score, aligned.a, aligned.b))
        return aligned.noted(aligned.notes._replace(chance=chance))

    def _log_evalue(self, score: float, a_length: int, b_length: int) -> float:
        trials = len(self._scheme.strands) * (self._letters / max(a_length, 1) if self._letters else self._partners)
        return self._law.log_expected(score, a_length, b_length) + math.log(trials)

    def _least_score(self, a_length: int, b_length: int) -> Fraction:
        low, high = 0.0, 800 / self._law.rate
        for _ in range(24):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._log_evalue(middle, a_length, b_length) > self.log_most else (low, middle)
            )
        return Fraction(low)


def _length(record: Record, region: Region | None) -> int:
    return region[1] - region[0] if region else len(record.letters)
