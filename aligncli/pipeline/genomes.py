"""Runs the search of --preset assembly: all of A and all of B are a genome each, and the results are their blocks."""

import dataclasses
from collections.abc import Iterator
from itertools import groupby

from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, OptionError, counted
from aligncli.io.pairing import Pairing
from aligncli.pipeline.progress import Watcher, effort_summary
from aligncli.pipeline.selection import Selection
from aligncli.result.aligned import UNTRACED, Aligned, NoHit
from aligncli.result.genomes import Genome, Genomes
from aligncli.result.report import ResultBatch
from aligncli.runtime.resources import Effort

_ONE_GENOME = 1.5  # times the length of A


class GenomeSearch:
    """It has the interface of `Search`. Its blocks need no rules of placement."""

    by_query, clone = True, None

    def __init__(self, work: Workspace, pairing: Pairing, selection: Selection, watcher: Watcher) -> None:
        if pairing.all_against_all or (pairing.zipped and len(pairing.references) > 1):
            raise OptionError("--preset assembly compares two genomes, so it needs two files, and no --pairs zip.")
        if work.scheme.alphabet != "dna":
            raise AlignError("--preset assembly is for two genomes of nucleotides.")
        self._a = list(pairing.references)
        self._b = [b for _, _, b in pairing.pairs()] if pairing.zipped else [row.query for row in pairing.rows]
        self.genomes = Genomes(*map(Genome.of, pairing.stems, (self._a, self._b)))
        if len(pairing.stems) > 2 and self.genomes.b.length > _ONE_GENOME * self.genomes.a.length:
            raise AlignError(
                f"the {len(pairing.stems) - 1} files of B would be read as one genome, but are far longer than A. "
                "Compare one genome at a time or, if they are one, join them into one file."
            )
        self._selection, self._watcher = selection, watcher
        self._blocks = self._letters = self._letters_done = self._cells = 0
        self._engines: dict[str, None] = {}
        self._work = work.with_resources(dataclasses.replace(work.resources, report=self._report, effort=Effort()))

    def batches(self, *, misses: bool = False) -> Iterator[ResultBatch]:
        """Yield the blocks of each contig of B. With `misses`, one that has none gets a NoHit."""
        seen = 0
        for contig, results in groupby(self._results(), lambda each: each.query or 0):
            yield from ([NoHit(k, self._b[k])] for k in range(seen, contig) if misses)
            yield list(results)
            seen = contig + 1
        yield from ([NoHit(k, self._b[k])] for k in range(seen, len(self._b)) if misses)

    def why_empty(self) -> str | None:
        if self._blocks:
            return "no block was found that passes the filters."
        return "no block was found: the genomes share no long stretch of over about 80% identity." if self._b else None

    def effort(self) -> str:
        resources = self._work.resources
        return effort_summary(resources, self._engines, counted(self._blocks, "block"), self._cells)

    def _results(self) -> Iterator[Aligned]:
        from aligncli.strategies.chains import BlockFinder
        from aligncli.strategies.genomes import aligned_blocks

        work, selection = self._work, self._selection
        blocks = BlockFinder(work, self._a).blocks(work, self._b)
        self._blocks, self._letters = len(blocks), sum(block.size for block in blocks)
        for each in aligned_blocks(work, self.genomes, self._a, self._b, blocks):
            rows, columns = each.bounds.lengths
            self._engines[each.engine] = None
            self._letters_done, self._cells = self._letters_done + rows, self._cells + rows * columns
            self._report(0)
            if selection.passes(each):
                yield each.with_notes(UNTRACED._replace(block=each.notes.block)) if selection.score_only else each

    def _report(self, _: float) -> None:
        if self._letters:
            self._watcher(self._letters_done / self._letters, counted(self._blocks, "block"))
        else:
            self._watcher(None, "finding blocks")
