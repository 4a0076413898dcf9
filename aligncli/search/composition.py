"""How much of a score is left once the letters of the two sequences are allowed for (after Schäffer and others 2001).

Where two stretches are rich in the same few letters, high scores come by chance. Their scale, lambda, is then lower.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from operator import mul

from aligncli.result.aligned import Aligned
from aligncli.result.frame import cut
from aligncli.scheme.scheme import Scheme
from aligncli.scheme.statistics import BACKGROUNDS

_FLANK = 20  # letters on each side, which count with those of the alignment
_PRIOR = 20  # letters of the usual composition, which each stretch is mixed with
_LEAST = 0.25  # of a score

Shares = list[float]


class Composition:
    def __init__(self, scheme: Scheme) -> None:
        usual = BACKGROUNDS[scheme.alphabet]
        self._scheme, self._codes = scheme, scheme.encode("".join(usual))
        self._usual = [share / sum(usual.values()) for share in usual.values()]
        self._scores = [float(scheme.pair_scores[x][y]) for x in self._codes for y in self._codes]
        self._scale = _scale(self._chances(self._usual, self._usual), None)

    def kept(self, aligned: Aligned) -> float:
        """A share of its score, at most 1."""
        if not self._scale:
            return 1
        path, bounds = aligned.path, aligned.bounds
        a = self._shares(
            cut(aligned.a.letters, max(path.a_start - _FLANK, bounds.a_start), min(path.a_end + _FLANK, bounds.a_end))
        )
        b = self._shares(
            cut(aligned.b.letters, max(path.b_start - _FLANK, bounds.b_start), min(path.b_end + _FLANK, bounds.b_end))
        )
        return max(_scale(self._chances(a, b), self._scale) / self._scale, _LEAST)

    def _shares(self, letters: str) -> Shares:
        codes = self._scheme.encode(letters)
        counts = [codes.count(code) + _PRIOR * usual for code, usual in zip(self._codes, self._usual, strict=True)]
        total = sum(counts)
        return [count / total for count in counts]

    def _chances(self, a: Shares, b: Shares) -> Mapping[float, float]:
        """Of each score."""
        chances: dict[float, float] = defaultdict(float)
        for score, chance in zip(self._scores, [p * q for p in a for q in b], strict=True):
            chances[score] += chance
        return chances


def _scale(chances: Mapping[float, float], most: float | None) -> float:
    """The positive root of sum(chance * exp(scale * score)) = 1, but at most `most`. It is 0 if there is none."""
    highest = max(chances)
    if highest <= 0 or sum(map(mul, chances, chances.values())) >= 0:
        return 0
    scale = most or -math.log(chances[highest]) / highest
    for _ in range(100):  # Newton's steps fall to the root from above, as the sum is convex
        terms = [chance * math.exp(scale * score) for score, chance in chances.items()]
        if (excess := sum(terms) - 1) < 1e-12:
            break
        scale -= excess / sum(map(mul, terms, chances))
    return scale
