"""Sets a score beside those that shuffles of B reach."""

import statistics
import zlib
from collections.abc import Iterator

import numpy

from aligncli.batches.aligning import align_rows
from aligncli.batches.blocks import References
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.io.pairing import Row
from aligncli.numbers import Number
from aligncli.result.aligned import Aligned, Shuffled
from aligncli.result.window import cut
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items, symbols


class Shuffler:
    """The shuffles depend on nothing but the letters. The hits of one pair share them."""

    def __init__(self, work: Workspace, count: int) -> None:
        self._work, self._count = work, count
        self._pair: tuple[str, str] | None = None
        self._scores: list[Number] = []

    def judge(self, aligned: Aligned) -> Shuffled:
        scheme, b = self._work.scheme, aligned.b_as_given
        if self._pair != (aligned.a.letters, b.letters):
            self._pair, self._scores = (aligned.a.letters, b.letters), self._score(aligned.a, b)
        scores = self._scores
        varied = max(scores) - min(scores) > 1e-9
        mean, spread = statistics.fmean(scores), statistics.stdev(scores) if varied else 0
        z = scheme.sign * (aligned.score - mean) / spread if varied else None
        return Shuffled(self._count, sum(not scheme.beats(aligned.score, score) for score in scores), mean, z)

    def _score(self, a: Record, b: Record) -> list[Number]:
        work = self._work.varied(b_region=None)
        letters = cut(b.letters, *self._work.scheme.b_region or (0, len(b.letters)))
        rows = (Row(k, Record(b.id, each), range(1)) for k, each in enumerate(self._shuffles(letters)))
        done = align_rows(work, References.shared([a], work.scheme), rows, Goal(trace=False))
        return [score for results in done for score in results.scores()]

    def _shuffles(self, letters: str) -> Iterator[str]:
        # RandomState's stream is the same in every version of NumPy.
        text = self._work.scheme.is_text
        chance = numpy.random.RandomState(len(letters) if text else zlib.crc32(self._work.scheme.encode(letters)))
        if not text:
            codes = numpy.frombuffer(letters.encode(), numpy.uint8)
            return (codes[chance.permutation(len(codes))].tobytes().decode() for _ in range(self._count))
        orders = (
            map(symbols(letters).__getitem__, chance.permutation(len(letters)).tolist()) for _ in range(self._count)
        )
        return (Items(order) if isinstance(letters, Items) else "".join(map(str, order)) for order in orders)
