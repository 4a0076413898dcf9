"""Sets a score beside those that shuffles of B reach."""

import statistics
import zlib
from collections.abc import Iterator

import numpy

from aligncli.engines.engine import Engine
from aligncli.io.pairing import Row
from aligncli.numbers import Number
from aligncli.pipeline import blocks
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.workers import in_order
from aligncli.result.aligned import Aligned, Shuffled
from aligncli.result.window import cut
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items, symbols


class Shuffler:
    """The shuffles depend on nothing but the letters. The hits of one pair share them."""

    def __init__(self, engine: Engine, count: int) -> None:
        self._engine, self._count = engine, count
        self._pair: tuple[str, str] | None = None
        self._scores: list[Number] = []

    def judge(self, aligned: Aligned) -> Shuffled:
        scheme, b = self._engine.scheme, aligned.b_as_given
        if self._pair != (aligned.a.letters, b.letters):
            self._pair, self._scores = (aligned.a.letters, b.letters), self._score(aligned.a, b)
        scores = self._scores
        varied = max(scores) - min(scores) > 1e-9
        mean, spread = statistics.fmean(scores), statistics.stdev(scores) if varied else 0
        z = scheme.sign * (aligned.score - mean) / spread if varied else None
        return Shuffled(self._count, sum(not scheme.beats(aligned.score, score) for score in scores), mean, z)

    def _score(self, a: Record, b: Record) -> list[Number]:
        engine, aligner = self._engine.varied(b_region=None), BlockAligner(trace=False)
        letters = cut(b.letters, *self._engine.scheme.b_region or (0, len(b.letters)))
        rows = (Row(k, Record(b.id, each), range(1)) for k, each in enumerate(self._shuffles(letters)))
        work = blocks.cut(rows, blocks.References.shared([a], engine.scheme), aligner.budget(engine) / 4)
        return [score for _, outcome in in_order(aligner, work, engine) for score in outcome.scores()]

    def _shuffles(self, letters: str) -> Iterator[str]:
        # RandomState's stream is the same in every version of NumPy.
        text = self._engine.scheme.is_text
        chance = numpy.random.RandomState(len(letters) if text else zlib.crc32(self._engine.scheme.encode(letters)))
        if not text:
            codes = numpy.frombuffer(letters.encode(), numpy.uint8)
            return (codes[chance.permutation(len(codes))].tobytes().decode() for _ in range(self._count))
        orders = (
            map(symbols(letters).__getitem__, chance.permutation(len(letters)).tolist()) for _ in range(self._count)
        )
        return (Items(order) if isinstance(letters, Items) else "".join(map(str, order)) for order in orders)
