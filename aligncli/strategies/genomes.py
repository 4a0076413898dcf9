"""Aligns the blocks of two genomes, each as a pair of its own from end to end."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.result.aligned import PRIMARY, SUPPLEMENTARY, SURE, Aligned, Placement
from aligncli.result.genomes import BlockOf, Genomes, Stretch, along_b
from aligncli.result.window import Window
from aligncli.runtime.resources import Resources
from aligncli.runtime.workers import in_order
from aligncli.scheme.ends import Ends
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record
from aligncli.strategies.strand_view import StrandView

_LETTERS_AT_ONCE = 50_000  # of short blocks, which a thread takes together
_QUALITY_OF_A_SEED = 10


class _Done(NamedTuple):
    results: list[Aligned]
    fault: AlignError | None = None


def aligned_blocks(
    work: Workspace, genomes: Genomes, a: Sequence[Record], b: Sequence[Record], blocks: Sequence[Stretch]
) -> Iterator[Aligned]:
    """Yield the optimum of each block, in their order along B. The best block of a contig is its primary one."""
    work = work.varied(ends=Ends(), circular=False, circles=frozenset())
    best = {each.b_contig: each for each in sorted(blocks, key=lambda each: each.score)}
    turned = cache(lambda contig: reverse_complement(b[contig]))

    def aligned(own: Workspace, block: Stretch) -> Aligned:
        query = turned(block.b_contig) if block.strand == "-" else b[block.b_contig]
        window = Window(block.a_start, block.a_end, block.b_start, block.b_end)
        found = StrandView(own, a[block.a_contig], query, "+").solve(window)
        assert found
        role = PRIMARY if block is best[block.b_contig] else SUPPLEMENTARY
        notes = found.notes._replace(
            placement=Placement(role, min(_QUALITY_OF_A_SEED * block.unique_seeds, SURE)),
            block=BlockOf(genomes, block.a_contig, block.b_contig),
        )
        return found._replace(strand=block.strand, query=block.b_contig, notes=notes)

    def each_of(resources: Resources, some: list[Stretch]) -> _Done:
        own, results = work.with_resources(resources), list[Aligned]()
        try:
            results.extend(aligned(own, block) for block in some)
        except AlignError as fault:
            return _Done(results, fault)
        return _Done(results)

    for _, done in in_order(each_of, _in_portions(along_b(blocks, genomes.b)), work.resources):
        yield from done.results


def _in_portions(blocks: Sequence[Stretch]) -> Iterator[list[Stretch]]:
    portion, letters = list[Stretch](), 0
    for block in blocks:
        portion.append(block)
        if (letters := letters + block.size) >= _LETTERS_AT_ONCE:
            yield portion
            portion, letters = [], 0
    if portion:
        yield portion
