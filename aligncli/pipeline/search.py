"""From pairs to results: the stages of a search, in order."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from aligncli.engines.engine import Engine
from aligncli.errors import warn
from aligncli.io.pairing import Pairing, Row
from aligncli.pipeline import blocks, ranking
from aligncli.pipeline.aligning import BlockAligner, with_misses
from aligncli.pipeline.blocks import Block, References
from aligncli.pipeline.found import Hit, Outcome
from aligncli.pipeline.progress import Progress, Watcher
from aligncli.pipeline.selection import Selection
from aligncli.pipeline.workers import in_order
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.report import warn_of_unplaced
from aligncli.result.template import Template

if TYPE_CHECKING:
    from aligncli.pipeline.examining import Examiner
    from aligncli.stats.evalues import Significance

_WIDER = {"a": "b", "b": "a"}

# From the references that all queries meet, if there are such, it makes the step that places each block's queries.
PlacerMaker = Callable[[References | None], Callable[[BlockAligner, Engine, Block], Outcome]]


class Search:
    def __init__(
        self,
        engine: Engine,
        pairing: Pairing,
        selection: Selection,
        watcher: Watcher,
        placer: PlacerMaker | None = None,
    ) -> None:
        group, self._significance = selection.group(), None
        if not selection.top_per and (selection.top or selection.evalue is not None):
            pairing, group = ranking.default_group(pairing, engine.scheme.alphabet)
        self._pairing, self._selection, self._shard = pairing, selection, blocks.Shard.parse(selection.shard)
        self.progress = Progress(pairing, self._shard.parts, len(engine.scheme.strands), watcher)
        self._engine = engine.with_resources(dataclasses.replace(engine.resources, report=self.progress.report))
        self._references = References.shared([] if pairing.zipped else pairing.references, engine.scheme)
        self._group = ranking.group_in(pairing, group, limited=bool(selection.top))
        if (most := selection.most_evalue()) is not None:
            self._significance = self._significance_for(group, most)
        # Zipped pairs are each a group of their own, so --top has nothing to rank unless the group is the run.
        self._ranks = most is not None or (bool(selection.top) and (self._group == "run" or not pairing.zipped))
        self.by_query = not self._ranks or self._group == "b"  # each query's results come together
        self._aligner = BlockAligner(not selection.score_only, selection.least_merit(engine.scheme.distance))
        if selection.examines:
            self._aligner = self._aligner._replace(examine=self._examiner().examine)
        if placer:
            self._aligner = self._aligner._replace(place=placer(None if pairing.zipped else self._references))

    def _significance_for(self, group: str, most: float) -> "Significance":
        from aligncli.stats.evalues import Significance

        return Significance(self._engine, self._pairing, group, most)

    def _examiner(self) -> "Examiner":
        from aligncli.pipeline.examining import Examiner

        group = self._group if self._ranks else None
        return Examiner(self._selection, self._significance, self._engine.scheme.distance, group)

    def results(self) -> Iterator[Aligned]:
        if self._ranks:
            return (each for each in _bare(self._top(misses=False)) if isinstance(each, Aligned))
        return chain.from_iterable(outcome.aligned() for _, outcome in self._all(self._aligner))

    def printed(self, template: Template) -> Iterator[Aligned | str]:
        """The same, with those that the core can print as their lines."""
        if self._ranks:
            yield from self.results()
            return
        for _, outcome in self._all(self._aligner._replace(template=template)):
            items = outcome.aligned() if outcome.printed is None else outcome.printed
            yield from (each for each in items if each and not isinstance(each, NoHit))

    def with_misses(self, template: Template | None = None) -> Iterator[Aligned | NoHit | str]:
        """If results come by query, one that is left with none gets a NoHit."""
        if not self.by_query:
            yield from self.results()
        elif self._ranks:
            yield from _bare(self._top(misses=True))
        else:
            for block, outcome in self._all(self._aligner._replace(template=template if self._aligner.place else None)):
                yield from outcome.printed or _bare(_hits(block, outcome, misses=True))

    def _all(self, aligner: BlockAligner) -> Iterator[tuple[Block, Outcome]]:
        yield from self._first_pass(aligner)
        if self._selection.top:
            self._warn_if_nothing_competed()

    def _top(self, *, misses: bool) -> Iterator[Hit | NoHit]:
        """Scores decide, and only the winners are traced."""
        aligner, top = self._aligner, self._selection.top or 0
        sieve, of_each = ranking.sieve(top, self._group) if top else None, top if self._group == "b" else 0
        scored = self._first_pass(aligner._replace(trace=False, sieve=sieve, top_of_each=of_each))
        winners = ranking.best((hit for each in scored for hit in _hits(*each, misses=misses)), top, self._group)
        if aligner.trace and not (aligner.examine or aligner.place):
            winners = self._traced(winners, misses=misses)
        yield from self._significance.finished(winners) if self._significance else winners
        if top:
            self._warn_if_nothing_competed()

    def _first_pass(self, aligner: BlockAligner) -> Iterator[tuple[Block, Outcome]]:
        budget = aligner.budget(self._engine)
        if self._pairing.zipped:
            work = blocks.cut_in_turn(self.progress.in_turn(), self._shard, self._engine.scheme, budget)
        else:
            rows = self._significance.counting(self.progress.rows()) if self._significance else self.progress.rows()
            whole = bool(aligner.place)  # a query's place depends on all its pairs
            rows = self._shard.select(rows, whole_rows=whole) if self._shard.parts > 1 else rows
            work = blocks.cut(rows, self._references, budget, whole_rows=whole)
        unplaced = 0
        for block, outcome in self._align(aligner, work):
            unplaced += outcome.unplaced
            yield block, outcome
        warn_of_unplaced(unplaced)

    def _traced(self, winners: Iterable[Hit | NoHit], *, misses: bool) -> Iterator[Hit | NoHit]:
        aligner, references = self._aligner._replace(least_merit=None), self._references
        if self._pairing.zipped:  # their blocks are gone, and the references with them
            hits = [hit for hit in winners if isinstance(hit, Hit)]
            references = References.shared([hit.aligned.a for hit in hits], self._engine.scheme)
            winners = [hit._replace(reference=place) for place, hit in enumerate(hits)]
        rows = (
            Row(hit.query, hit.b, range(hit.reference, hit.reference + 1) if isinstance(hit, Hit) else range(0))
            for hit in winners
        )
        work = blocks.cut(rows, references, aligner.budget(self._engine, sifts=False))
        for block, outcome in self._align(aligner, work, again=True):
            yield from _hits(block, outcome, misses=misses)

    def _align(
        self, aligner: BlockAligner, work: Iterable[Block], *, again: bool = False
    ) -> Iterator[tuple[Block, Outcome]]:
        for block, outcome in in_order(aligner, work, self._engine, None if again else self.progress.begin):
            self.progress.finish(block, outcome, again=again)
            yield block, outcome

    def _warn_if_nothing_competed(self) -> None:
        references, zipped, group = len(self._pairing.references), self._pairing.zipped, self._group
        queries = self.progress.queries
        sizes = {"a": 1 if zipped else queries, "b": 1 if zipped else references, ranking.EITHER: references - 1}
        sizes["run"] = max(queries, sizes["b"] - self._pairing.mutual)
        if sizes[group] < 2:
            wider = next((other for other in (_WIDER.get(group, "run"), "run") if sizes[other] > 1), None)
            advice = f" To rank them against each other, add --top-per {wider}." if wider else ""
            warn(f"--top dropped nothing, since no group has more than one result.{advice}")


def _hits(block: Block, outcome: Outcome, *, misses: bool) -> Iterable[Hit | NoHit]:
    return with_misses(block, outcome.hits()) if misses and not outcome.fault else outcome.hits()


def _bare(hits: Iterable[Hit | NoHit]) -> Iterator[Aligned | NoHit]:
    for hit in hits:
        yield from hit.results() if isinstance(hit, Hit) else [hit]
