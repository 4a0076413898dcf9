"""Runs a search: pairs are cut into blocks, aligned, filtered, placed, ranked and handed on in batches."""

import dataclasses
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from aligncli.batches import blocks
from aligncli.batches.aligning import align_block, budget, on_threads
from aligncli.batches.best import EITHER, GROUPS, Top
from aligncli.batches.blocks import Block, References, Stage
from aligncli.batches.results import BlockResults, Hit
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import warn
from aligncli.io.pairing import Pairing, QueryPairs
from aligncli.pipeline import clones, filters, ranking, screening
from aligncli.pipeline.progress import Progress, Watcher
from aligncli.pipeline.selection import Selection
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.clone import Clone
from aligncli.result.excerpts import ExcerptSearch
from aligncli.result.report import ResultBatch, warn_of_unplaced
from aligncli.runtime.resources import Effort

if TYPE_CHECKING:
    from aligncli.placement.placer import Rules
    from aligncli.stats.evalues import Significance

_WIDER = {"a": "b", "b": "a"}


class Search:
    genomes = None  # its results are no blocks

    def __init__(
        self, work: Workspace, pairing: Pairing, selection: Selection, watcher: Watcher, rules: "Rules | None" = None
    ) -> None:
        """With `rules`, each query is placed on A, as formats such as SAM need."""
        region = work.scheme.a_region
        self._excerpt = ExcerptSearch(pairing.excerpt, region) if pairing.excerpt and region else None
        work = work.varied(a_region=self._excerpt.inner_region) if self._excerpt else work
        self.clone: Clone | None = None
        if rules and rules.purpose.trims_at is not None:
            pairing, self.clone = clones.clone_of(pairing, work.scheme, rules.purpose.trims_at)
        scheme, group, most_evalue = work.scheme, selection.group(), selection.most_evalue()
        if not selection.top_per and (selection.top or most_evalue is not None):
            pairing, group = ranking.default_group(pairing, scheme)
        self._pairing, self._selection, self._rules = pairing, selection, rules
        self._shard = blocks.Shard.parse(selection.shard)
        self.progress = Progress(pairing, self._shard.parts, len(scheme.strands), watcher)
        resources = dataclasses.replace(work.resources, report=self.progress.report, effort=Effort())
        self._work = work.with_resources(resources)
        self._references = References.shared([] if pairing.zipped else pairing.references, scheme)
        self._group = ranking.group_in(pairing, group, limited=bool(selection.top))
        if scheme.itself and selection.top and not selection.top_per:
            self._group = "run"  # a record is in one pair only, so the records compete
        self._significance: Significance | None = None
        if most_evalue is not None:
            from aligncli.stats import evalues

            uncounted = work.with_resources(dataclasses.replace(resources, effort=Effort()))
            self._significance = evalues.Significance(uncounted, pairing, group, most_evalue)

        # Zipped pairs are each a group of their own, so --top has nothing to rank unless the group is the run.
        self._ranks = most_evalue is not None or (bool(selection.top) and (self._group == "run" or not pairing.zipped))
        self._top = (selection.top or 0) if self._ranks else 0
        self.by_query = not self._ranks or self._group == "b"  # each query's results come together
        # Where scores alone rank the pairs, only the winners are traced, in a second pass.
        self._scores_decide = not (rules or selection.needs_paths or scheme.itself)
        trace = not self._scores_decide or not (self._ranks or selection.score_only)
        self._goal = Goal(trace, selection.least_merit(scheme.distance))
        self._stage = self._first_stage()
        self.unplaced = 0  # the queries so far that chance explains

    def batches(self, *, misses: bool = False) -> Iterator[ResultBatch]:
        """Yield the results. With `misses`, a query that has none gets a NoHit, provided that they come by query."""
        found = self._found(misses=misses)
        found = map(self._excerpt.in_whole, found) if self._excerpt else found
        return clones.noted(found, self.clone) if self.clone else found

    def _found(self, *, misses: bool) -> Iterator[ResultBatch]:
        if self._ranks:
            yield from self._ranked(misses=misses and self.by_query)
        else:
            for block, results in self._first_pass():
                yield from _batches(block, results, misses=misses and not self._rules)
        if self._selection.top:
            self._warn_if_nothing_competed()

    def why_empty(self) -> str | None:
        """Return the note for a finished search that kept no result, or None if a warning has said so already."""
        if not self.progress.queries:  # the reader has warned of an empty B
            return None
        where = " in this shard" * (self._shard.parts > 1)
        if self._selection.filters or self._selection.least_shares():
            return f"no alignment was found{where} that passes the filters."
        return None if self.unplaced else f"no alignment was found{where}."

    def effort(self) -> str:
        """Say in words what the search took. Its results must have been read."""
        return self.progress.summary(self._work.resources)

    def _first_stage(self) -> Stage:
        """Compose what is done to each block on a worker's thread."""
        selection, rules, top = self._selection, self._rules, self._top if self._group in GROUPS else 0
        stage: Stage
        has_bans = selection.most_hits() or self._work.scheme.itself
        if has_bans or self._significance or (top and selection.least_shares()):
            stage = filters.PairFilter(selection, self._goal.cutoff, self._significance, top, self._group).kept
        elif selection.least_shares():
            stage = partial(filters.with_shares, selection=selection, goal=self._goal)
        else:  # a query is placed by all its best pairs, whichever of them are ranked high among other queries'
            sifts = self._top and (self._group == "b" or not rules)
            best = Top.of(self._top, self._group) if sifts else None
            screened = not rules and (best or self._goal.cutoff is not None)
            stage = (
                screening.ScreenedAligner(self._goal, best).align
                if screened
                else partial(align_block, goal=self._goal, top=best)
            )
        if not rules:
            return stage
        from aligncli.placement.placer import Placer
        from aligncli.placement.rearranged import Rearrangements, may_be_rearranged
        from aligncli.placement.trimming import trimmed

        rules = rules._replace(
            top=self._top if self._group == "b" else 0, cutoff=self._goal.cutoff, passing=self._passing
        )
        stage = Placer(rules, None if self._pairing.zipped else self._references, self._work.scheme, stage).align
        purpose = rules.purpose
        if purpose.lists_variants and may_be_rearranged(self._work.scheme):
            stage = Rearrangements(self._work, selection.passes, of_a_clone=purpose.trims_at is not None).before(stage)
        return stage if purpose.trims_at is None else trimmed(stage, purpose.trims_at, misses=purpose.by_query)

    def _passing(self, part: Aligned) -> Aligned | None:
        """Apply the user's filters to the alignment of a part of B, which placement has found later."""
        if not self._selection.has_shares(part):
            return None
        return self._significance.judged_hit(part) if self._significance else part

    def _first_pass(self) -> Iterator[tuple[Block, BlockResults]]:
        cells = budget(self._work, self._goal, sifts=self._ranks or bool(self._selection.most_hits()))
        if self._pairing.zipped:
            queue = blocks.cut_in_turn(self.progress.in_turn(), self._shard, self._work.scheme, cells)
        else:
            if (self._ranks or self._goal.cutoff is not None) and not self._rules:
                cells = max(cells, screening.block_cells(self._work))
            rows = self._significance.counting(self.progress.rows()) if self._significance else self.progress.rows()
            whole = bool(self._rules)  # a query's place depends on all its pairs
            rows = self._shard.select(rows, whole_rows=whole) if self._shard.parts > 1 else rows
            queue = blocks.cut(rows, self._references, cells, whole_rows=whole)

        def stage(work: Workspace, block: Block) -> BlockResults:
            self.progress.begin(block)
            return self._stage(work, block)

        for block, results in on_threads(self._work, stage, queue):
            self.progress.finish(results, block)
            self.unplaced += results.unplaced
            yield block, results
        warn_of_unplaced(self.unplaced)

    def _ranked(self, *, misses: bool) -> Iterator[ResultBatch]:
        hits = (hit for each in self._first_pass() for hit in _hits(*each, misses=misses))
        winners = ranking.best(hits, self._top, self._group)
        if self._scores_decide and not self._selection.score_only:
            yield from self._traced(winners, misses=misses)
        else:
            yield _bare(self._significance.finished(winners) if self._significance else winners)

    def _traced(self, winners: Iterable[Hit | NoHit], *, misses: bool) -> Iterator[ResultBatch]:
        references = self._references
        if self._pairing.zipped:  # their blocks are gone, and the references with them
            hits = [hit for hit in winners if isinstance(hit, Hit)]
            references = References.shared([hit.aligned.a for hit in hits], self._work.scheme)
            winners = [hit._replace(reference=place) for place, hit in enumerate(hits)]
        rows = (
            QueryPairs(hit.query, hit.b, range(hit.reference, hit.reference + 1) if isinstance(hit, Hit) else range(0))
            for hit in winners
        )
        queue = blocks.cut(rows, references, budget(self._work, Goal(), all_traced=True))
        for block, results in on_threads(self._work, partial(align_block, goal=Goal()), queue):
            self.progress.finish(results)
            yield from _batches(block, results, misses=misses)

    def _warn_if_nothing_competed(self) -> None:
        references, zipped, group = len(self._pairing.references), self._pairing.zipped, self._group
        queries = self.progress.queries
        sizes = {"a": 1 if zipped else queries, "b": 1 if zipped else references, EITHER: references - 1}
        sizes["run"] = max(queries, sizes["b"] - self._pairing.all_against_all)
        if sizes[group] < 2:
            wider = next((other for other in (_WIDER.get(group, "run"), "run") if sizes[other] > 1), None)
            advice = f" To rank them against each other, add --top-per {wider}." if wider else ""
            warn(f"--top dropped nothing, since no group has more than one result.{advice}")


def _batches(block: Block, results: BlockResults, *, misses: bool) -> Iterable[ResultBatch]:
    return [_bare(_hits(block, results, misses=True))] if misses else results.batches()


def _hits(block: Block, results: BlockResults, *, misses: bool) -> Iterator[Hit | NoHit]:
    """Yield the hits of a block. With `misses`, each query that has none gets a NoHit in its turn."""
    if not misses or results.fault:
        yield from results.hits()
        return
    by_query: dict[int, list[Hit | NoHit]] = {}
    for hit in results.hits():
        by_query.setdefault(hit.query, []).append(hit)
    for number, query in {row.number: row.query for row in block.rows()}.items():
        yield from by_query.get(number) or [NoHit(number, query)]


def _bare(hits: Iterable[Hit | NoHit]) -> Iterator[Aligned | NoHit]:
    for hit in hits:
        yield from hit.results() if isinstance(hit, Hit) else [hit]
