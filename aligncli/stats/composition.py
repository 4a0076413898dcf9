"""How much of a score is left once the letters of the two sequences are allowed for (after Schäffer and others 2001).

Where two stretches are rich in the same few letters, high scores come by chance. Their scale, lambda, is then lower.
"""

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.scheme import Scheme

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
        self.scale = _core.ungapped_scale(self._scores, self._usual, self._usual, 0)  # lambda without gaps, or 0

    def kept(self, aligned: Aligned) -> float:
        """A share of its score, at most 1."""
        if not self.scale:
            return 1
        path, bounds = aligned.path, aligned.bounds
        a = self._shares(
            cut(aligned.a.letters, max(path.a_start - _FLANK, bounds.a_start), min(path.a_end + _FLANK, bounds.a_end))
        )
        b = self._shares(
            cut(aligned.b.letters, max(path.b_start - _FLANK, bounds.b_start), min(path.b_end + _FLANK, bounds.b_end))
        )
        return max(_core.ungapped_scale(self._scores, a, b, self.scale) / self.scale, _LEAST)

    def _shares(self, letters: str) -> Shares:
        codes = self._scheme.encode(letters)
        counts = [codes.count(code) + _PRIOR * usual for code, usual in zip(self._codes, self._usual, strict=True)]
        total = sum(counts)
        return [count / total for count in counts]
