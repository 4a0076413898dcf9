"""From pairs to results: the stages of a search, in order."""

import dataclasses
from collections.abc import Iterable, Iterator

from aligncli.engines.engine import Engine
from aligncli.errors import warn
from aligncli.result.aligned import Aligned, NoHit
from aligncli.search import blocks, ranking
from aligncli.search.aligning import BlockAligner, Hit, with_misses
from aligncli.search.progress import Progress, Watcher
from aligncli.search.selection import Selection
from aligncli.search.workers import in_order
from aligncli.sequences.pairing import Pairing, Row

_WIDER = {"a": "b", "b": "a"}


class Search:
    def __init__(self, engine: Engine, pairing: Pairing, selection: Selection, watcher: Watcher) -> None:
        self._pairing, self._selection, self._shard = pairing, selection, blocks.Shard.parse(selection.shard)
        self.progress = Progress(pairing, self._shard.parts, len(engine.scheme.strands), watcher)
        self._engine = engine.with_resources(dataclasses.replace(engine.resources, report=self.progress.report))
        self._references = blocks.References(pairing.references, engine.scheme)
        self._group = ranking.EITHER if pairing.mutual and selection.group() != "run" else selection.group()
        self.by_query = not selection.top or self._group == "b"  # each query's results come together

    def results(self, *, misses: bool) -> Iterator[Aligned | NoHit]:
        """With `misses`, and if results come by query, one that is left with none gets a NoHit."""
        selection, misses = self._selection, misses and self.by_query
        aligner = BlockAligner(not selection.score_only, selection.least_merit(self._engine.scheme.distance))
        rows = self._shard.select(self.progress.rows()) if self._shard.parts > 1 else self.progress.rows()
        hits = self._top(aligner, rows, selection.top, misses) if selection.top else self._align(aligner, rows, misses)
        return (hit.aligned if isinstance(hit, Hit) else hit for hit in hits)

    def _top(self, aligner: BlockAligner, rows: Iterable[Row], top: int, misses: bool) -> Iterator[Hit | NoHit]:
        """Scores decide, and only the winners are traced."""
        scores = self._align(aligner._replace(trace=False, sieve=ranking.sieve(top, self._group)), rows, misses)
        winners = ranking.best(scores, top, self._group)
        if aligner.trace:
            again = (
                Row(hit.query, hit.b, range(hit.reference, hit.reference + 1) if isinstance(hit, Hit) else range(0))
                for hit in winners
            )
            winners = self._align(aligner._replace(least_merit=None), again, misses, again=True)
        yield from winners
        self._warn_if_nothing_competed()

    def _align(
        self, aligner: BlockAligner, rows: Iterable[Row], misses: bool, *, again: bool = False
    ) -> Iterator[Hit | NoHit]:
        work = blocks.cut(rows, self._references, aligner.budget(self._engine, sifts=not again))
        for block, outcome in in_order(aligner, work, self._engine, None if again else self.progress.begin):
            self.progress.finish(block, outcome, again=again)
            yield from with_misses(block, outcome.hits) if misses and not outcome.fault else outcome.hits

    def _warn_if_nothing_competed(self) -> None:
        references, zipped, group = len(self._pairing.references), self._pairing.zipped, self._group
        queries = self.progress.queries
        sizes = {"a": 1 if zipped else queries, "b": 1 if zipped else references, ranking.EITHER: references - 1}
        sizes["run"] = max(queries, sizes["b"] - self._pairing.mutual)
        if sizes[group] < 2:
            wider = next((other for other in (_WIDER.get(group, "run"), "run") if sizes[other] > 1), None)
            advice = f" To rank them against each other, add --top-per {wider}." if wider else ""
            warn(f"--top dropped nothing, since no group has more than one result.{advice}")
