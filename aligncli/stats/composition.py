"""Composition-based adjustment of local scores (after Schäffer and others 2001).

Where two stretches are rich in the same few residues, high scores come by chance. Their lambda is then lower, and
the score is scaled down in proportion.
"""

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import encode

_FLANK = 20  # residues on each side of the alignment that count towards its composition
_PRIOR = 20  # pseudocounts, in the background frequencies
_LEAST = 0.25  # the smallest fraction of a score that is kept


class CompositionAdjustment:
    def __init__(self, scheme: Scheme) -> None:
        background = BACKGROUNDS[scheme.alphabet]
        self._scheme, self._codes = scheme, scheme.encode("".join(background))
        self._background = [share / sum(background.values()) for share in background.values()]
        self._scores = [float(scheme.pair_scores[x][y]) for x in self._codes for y in self._codes]
        self.scale = _core.ungapped_scale(self._scores, self._background, self._background, 0)  # lambda, or 0

    def factor(self, aligned: Aligned) -> float:
        """Return the fraction of an alignment's score, at most 1, that its composition does not explain."""
        if not self.scale:
            return 1
        path, bounds = aligned.path, aligned.bounds
        a = self._frequencies(aligned.a.letters, path.a_start, path.a_end, bounds.a_start, bounds.a_end)
        b = self._frequencies(aligned.b.letters, path.b_start, path.b_end, bounds.b_start, bounds.b_end)
        return max(_core.ungapped_scale(self._scores, a, b, self.scale) / self.scale, _LEAST)

    def _frequencies(self, letters: str, start: int, end: int, least: int, most: int) -> list[float]:
        """Return the residue frequencies of a range and its flanks, which stay between `least` and `most`."""
        codes = encode(cut(letters, max(start - _FLANK, least), min(end + _FLANK, most)), self._scheme.alphabet)
        counts = [codes.count(code) + _PRIOR * share for code, share in zip(self._codes, self._background, strict=True)]
        total = sum(counts)
        return [count / total for count in counts]
