"""The part of a local score that is evidence of homology: what biased composition and repeats do not explain.

The core's model of repeats says how predictable each letter is from its neighbours. A match of predictable letters is
no surprise, so it loses that much of its score. Two tests use this, and the better one counts:

- The scheme's own scores, which find distant relatives. Their sum is at most the score that composition leaves.
- The odds that one sequence is a nearly exact copy of the other. They let a biased protein find itself.
"""

import math
import re
from fractions import Fraction
from functools import lru_cache

from aligncli import _core
from aligncli.engines.workspace import Workspace
from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, INSERTION, INTRON, SAME, Path
from aligncli.result.translated import Translated
from aligncli.result.window import cut
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import LETTERS, encode, reverse_complement
from aligncli.sequences.record import Record
from aligncli.stats.as_proteins import Interruption, as_proteins
from aligncli.stats.composition import CompositionAdjustment
from aligncli.strategies.strands import align_pair

_SHORT = 1000  # the repeats of a sequence up to this length are found once, and remembered
_CONTEXT = 100  # in a longer one, they are sought in the alignment and so many letters on each side
_IDENTITY, _GAP_START, _GAP_GROWTH = 0.9, 0.01, 0.6  # probabilities in a nearly exact copy
_MARGIN = 10  # nats that the test for a copy gives up, for a bias too slight for the model of repeats
_MOSTLY_REPEAT = 2 / 3  # an optimum that keeps less of its score may be a repeat that hides a real match
LONG_INTRON = 1000  # bases. The law of chance scores allows for the introns up to this length


class HomologyEvidence:
    def __init__(self, scheme: Scheme, rate: float) -> None:
        """Prepare to weigh alignments under `scheme`, whose lambda with gaps is `rate`."""
        self._scheme, self._composition = scheme, CompositionAdjustment(scheme)
        self._rate, self._nats = rate, max(self._composition.scale, rate)  # nats for each unit of score
        background = BACKGROUNDS[scheme.alphabet]
        usual = [background.get(letter, 0) / sum(background.values()) for letter in LETTERS]
        scores = [[float(score) for score in row] for row in scheme.pair_scores]
        odds = [[_copy_odds(p, q, same=x == y) for y, q in enumerate(usual)] for x, p in enumerate(usual)]
        self._model = _core.RepeatModel(usual)
        self._raw, self._by_scheme = _core.StretchScorer(scores, 0), _core.StretchScorer(scores, 1 / self._nats)
        self._as_copy = _core.StretchScorer(odds, 1)
        self._plain = scheme.is_plain and not (scheme.b_letter_costs or scheme.split_gaps)
        symmetric = all(score == scores[y][x] for x, row in enumerate(scores) for y, score in enumerate(row))
        self._can_swap = scheme.is_plain and not scheme.b_letter_costs and symmetric
        self._mask = "N" if scheme.alphabet == "dna" else "X"
        # A masked letter scores as the mildest mismatch, whatever the scheme gives N or X.
        mildest = max((score for row in scores for score in row if score < 0), default=-1.0)
        self._filler = self._mask, Fraction(mildest).limit_denominator(1000)
        self._whole = lru_cache(maxsize=4096)(self._encode_and_predict)
        self._gap_score = lru_cache(maxsize=1024)(lambda size: -float(scheme.gap.at(size)))
        self._masked = lru_cache(maxsize=16)(self._without_repeats)
        self.of_itself = lru_cache(maxsize=1024)(self._of_itself)

    def swaps(self, a: Record, b: Record) -> bool:
        """Return whether this pair is judged with A and B exchanged.

        Which of several optimal alignments is found depends on the sides. So a pair is always judged the same way
        round, whichever file holds which record.
        """
        if not self._can_swap or len(a.letters) > len(b.letters):
            return False
        return len(a.letters) < len(b.letters) or self._scheme.encode(a.letters) < self._scheme.encode(b.letters)

    def of_pair(self, work: Workspace, optimum: Aligned) -> float:
        """Return the evidence in a pair's optimum or, if repeats explain that, in the best match outside them."""
        evidence, unrepeated = self._weigh(optimum)
        if unrepeated >= _MOSTLY_REPEAT * optimum.score:
            return evidence
        if isinstance(optimum, Translated):
            return max(evidence, min(self.of_alignment(self._outside_repeats(work, optimum)), optimum.score))
        a, b = optimum.a, optimum.b_as_given
        masked = (Record(each.id, self._masked(each.letters)) for each in (a, b))
        other = align_pair(work.varied(filler=self._filler), *masked)
        other = other._replace(a=a, b=b if other.strand == "+" else reverse_complement(b), scheme=self._scheme)
        return max(evidence, min(self.of_alignment(other), optimum.score))

    def _outside_repeats(self, work: Workspace, optimum: Translated) -> Aligned:
        """Align the pair again with the protein's repeats masked."""
        translation, masked = optimum.translation, self._masked(optimum.protein.letters)
        given = translation.dna_first(optimum.a, optimum.b)[1]
        if translation.of_both:
            masked = "".join(
                "NNN" if x == self._mask else given.letters[3 * k : 3 * k + 3] for k, x in enumerate(masked)
            )
            masked += given.letters[len(masked) :]
        work = work.varied(filler=self._filler, translation=translation._replace(guessed=False))
        other = align_pair(work, *translation.dna_first(optimum.dna, given._replace(letters=masked)))
        return other._replace(a=optimum.a, b=optimum.b, scheme=optimum.scheme)

    def of_alignment(self, aligned: Aligned) -> float:
        """Return the evidence in this one alignment. It is at most the score."""
        return self._weigh(aligned)[0]

    def _of_itself(self, letters: str) -> float:
        """Return the evidence in a sequence's alignment with itself."""
        record, codes, size = Record("", letters), self._scheme.encode(letters), len(letters)
        path, nothing = Path(0, 0, size, 0, size, f"{size}{SAME}"), bytes(size)
        score = self._raw.best(path.cigar, codes, nothing, codes, nothing, [])
        return self.of_alignment(Aligned(score, "+", "", record, record, path, self._scheme))

    def _weigh(self, aligned: Aligned) -> tuple[float, float]:
        """Return the evidence, and the score that repeats alone leave."""
        score, interruptions = float(aligned.score), None
        if not aligned.path.cigar or score <= 0:
            return score, score
        if isinstance(aligned, Translated):
            aligned, interruptions = as_proteins(aligned, _CONTEXT)
        path, bounds = aligned.path, aligned.bounds
        a, a_repeats = self._predicted(aligned.a.letters, path.a_start, path.a_end, bounds.a_start, bounds.a_end)
        b, b_repeats = self._predicted(aligned.b.letters, path.b_start, path.b_end, bounds.b_start, bounds.b_end)
        columns, sizes = (path.cigar, a, a_repeats, b, b_repeats), path.gap_sizes()
        gaps, in_copy = None, [math.log(_GAP_START) + (size - 1) * math.log(_GAP_GROWTH) for size in sizes]
        if interruptions is not None:
            gaps = [each.score - self._surcharge(each) for each in interruptions]
            score = min(self._raw.best(*columns, gaps), score)
            for k, each in enumerate(interruptions):
                if each.kind not in (DELETION, INSERTION):
                    in_copy[k] = gaps[k] * self._nats
        unrepeated = score
        if a_repeats.count(0) < len(a) or b_repeats.count(0) < len(b):
            if gaps is None:
                gaps = list(map(self._gap_score, sizes) if self._plain else map(float, aligned.gap_scores()))
            unrepeated = min(self._by_scheme.best(*columns, gaps), score)
        as_copy = (self._as_copy.best(*columns, in_copy) - _MARGIN) / self._nats
        if as_copy >= unrepeated:
            return min(as_copy, score), unrepeated
        return max(as_copy, min(unrepeated, score * self._composition.factor(aligned))), unrepeated

    def _surcharge(self, interruption: Interruption) -> float:
        """Return what a long intron must cost besides, for its odds to fall with the square of its length.

        Under a milder cost, long DNA offers so many places for a next exon that chance alone strings exons together.
        """
        introns, size = self._scheme.introns, interruption.size
        if not introns or interruption.kind != INTRON or size <= (usual := max(LONG_INTRON, introns.shortest)):
            return 0
        return max(2 * math.log(size / usual) / self._rate - (introns.cost.at(size) - introns.cost.at(usual)), 0)

    def _predicted(self, letters: str, start: int, end: int, least: int, most: int) -> tuple[bytes, bytes]:
        """Return the codes of a range, and their predictability. The context stays between `least` and `most`."""
        if most - least == len(letters) <= _SHORT and 0 <= start <= end <= len(letters):
            codes, predictability = self._whole(letters)
            return codes[start:end], predictability[start:end]
        first = max(start - _CONTEXT, min(least, start))
        codes, predictability = self._encode_and_predict(cut(letters, first, min(end + _CONTEXT, max(most, end))))
        return codes[start - first : end - first], predictability[start - first : end - first]

    def _encode_and_predict(self, letters: str) -> tuple[bytes, bytes]:
        codes = encode(letters, self._scheme.alphabet)
        return codes, self._model.predictability(codes)

    def _without_repeats(self, letters: str) -> str:
        _, predictability = (self._whole if len(letters) <= _SHORT else self._encode_and_predict)(letters)
        masked = bytearray(letters.encode())
        for repeat in re.finditer(rb"[^\0]+", predictability):
            masked[repeat.start() : repeat.end()] = self._mask.encode() * len(repeat[0])
        return masked.decode()


def _copy_odds(p: float, q: float, *, same: bool) -> float:
    """Return the log odds of a column in a nearly exact copy, given how common its two letters are."""
    if not (p and q):
        return 0  # an ambiguous letter tells nothing
    return math.log(_IDENTITY / p if same else 1 - _IDENTITY)
