"""Sets a score beside those that shuffles of B reach."""

import statistics
import zlib
from collections.abc import Iterator
from functools import lru_cache

import numpy

from aligncli.engines.workspace import Workspace
from aligncli.numbers import Number
from aligncli.result.aligned import Aligned, Shuffled
from aligncli.result.window import cut
from aligncli.sequences.alphabet import encode
from aligncli.sequences.lazy import is_lazy
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items, symbols
from aligncli.stats.calibration import all_pairs


class Shuffler:
    """The shuffles depend on nothing but the letters. The hits of one pair share them."""

    def __init__(self, work: Workspace, count: int) -> None:
        self._work, self._count = work, count
        self._scores = lru_cache(maxsize=1)(self._score)

    def judge(self, aligned: Aligned) -> Shuffled:
        scheme, scores = self._work.scheme, self._scores(aligned.a, aligned.b_as_given)
        varied = max(scores) - min(scores) > 1e-9
        mean, spread = statistics.fmean(scores), statistics.stdev(scores) if varied else 0
        z = scheme.sign * (aligned.score - mean) / spread if varied else None
        return Shuffled(self._count, sum(not scheme.beats(aligned.score, score) for score in scores), mean, z)

    def _score(self, a: Record, b: Record) -> list[Number]:
        translation = self._work.scheme.translation  # a shuffled region need not look like a protein
        work = self._work.varied(b_region=None, translation=translation and translation._replace(guessed=False))
        letters = cut(b.letters, *self._work.scheme.b_region or (0, len(b.letters)))
        if work.scheme.a_region and is_lazy(a.letters):
            a, work = a._replace(letters=cut(a.letters, *work.scheme.a_region)), work.varied(a_region=None)
        done = all_pairs(work, [a], (Record(b.id, each) for each in self._shuffles(letters)), trace=False)
        return [score for results in done for score in results.scores()]

    def _shuffles(self, letters: str) -> Iterator[str]:
        # RandomState's stream is the same in every version of NumPy.
        scheme, text = self._work.scheme, self._work.scheme.is_text
        alphabet = "dna" if scheme.translation and scheme.translation.side == "b" else scheme.alphabet
        chance = numpy.random.RandomState(len(letters) if text else zlib.crc32(encode(letters, alphabet)))
        if not text:
            codes = numpy.frombuffer(letters.encode(), numpy.uint8)
            return (codes[chance.permutation(len(codes))].tobytes().decode() for _ in range(self._count))
        orders = (
            map(symbols(letters).__getitem__, chance.permutation(len(letters)).tolist()) for _ in range(self._count)
        )
        return (Items(order) if isinstance(letters, Items) else "".join(map(str, order)) for order in orders)
