"""Aligns a query in blocks if it is plainly rearranged, since one collinear alignment would have false variants.

This is for the formats that list differences, under any mode. See docs/methods/genomes.md.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from aligncli.batches.blocks import Block, References, Stage
from aligncli.batches.results import BlockResults, Hit
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, quoted, warn
from aligncli.io.pairing import QueryPairs
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.genomes import MOST_FACING, Genome, Genomes, Stretch, breakpoints, neighbours
from aligncli.result.window import on_strand
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record
from aligncli.strategies.chains import BlockFinder
from aligncli.strategies.genomes import aligned_blocks

_SHORTEST, _SHORTEST_OF_A_CLONE = 500, 200  # letters of a query that is looked at
_CONTIG, _CHROMOSOME = 2000, 500_000  # letters of a query that is probably a contig, and of its reference
_GENOME = 200_000  # letters of a query whose parts take too long to be placed one by one
# Related letters between two blocks would have been found if the blocks differ by at most _CLOSE. The closer they are,
# the shorter the stretch that shows it: from MOST_FACING letters of each genome up to this many more.
_CLOSE, _MORE_FACING = 0.1, 460


def may_be_rearranged(scheme: Scheme) -> bool:
    return scheme.alphabet == "dna" and not scheme.introns and scheme.can_align


class Rearrangements:
    """Threads may share one. `passes` applies the user's filters to a block."""

    def __init__(
        self, work: Workspace, passes: Callable[[Aligned], bool] = lambda block: True, *, of_a_clone: bool = False
    ) -> None:
        self._passes, self._warned = passes, of_a_clone  # a clone's verdict says so itself
        self._shortest = _SHORTEST_OF_A_CLONE if of_a_clone else _SHORTEST
        self._finder = lru_cache(maxsize=2)(lambda *records: BlockFinder(work, records))

    def before(self, stage: Stage) -> Stage:
        """Return a stage that aligns the rearranged queries of a block of pairs itself, and hands the others on."""

        def run(work: Workspace, pairs: Block) -> BlockResults:
            if min(pairs.longest) < self._shortest:
                return stage(work, pairs)
            done = BlockResults([])
            try:
                for part in self._parts(work, pairs, stage):
                    done = BlockResults([*done.parts, *part.parts], part.fault, done.unplaced + part.unplaced)
                    if done.fault:
                        break
            except AlignError as fault:
                return done._replace(fault=fault)
            return done

        return run

    def _parts(self, work: Workspace, pairs: Block, stage: Stage) -> Iterator[BlockResults]:
        found = ((row, self.hits(work, pairs.references, row)) for row in pairs.rows())
        for collinear, run in groupby(found, lambda each: each[1] is None):
            if collinear:
                yield stage(work, Block.of(pairs.references, [row for row, _ in run]))
            else:
                yield BlockResults([hits or NoHit(row.number, row.query) for row, hits in run])

    def hits(self, work: Workspace, references: References, row: QueryPairs) -> list[Hit] | None:
        """Return the blocks of a query as a hit for each reference, or None if it is not rearranged."""
        query, partners = row.query, row.partners
        if len(query.letters) < self._shortest:
            return None
        a = references.listed[partners.start : partners.stop]
        blocks = self._finder(*a).blocks(work.varied(strand="both"), [query])
        if not is_rearranged(blocks, a, query):
            if len(query.letters) >= _CONTIG and references.records.letters >= _CHROMOSOME * len(references.records):
                warn("each record of B is a sample of its own. For the contigs of a genome, use --preset assembly.")
            return None
        if not self._warned:
            self._warned = True
            warn(
                f"{quoted(query.id)} is rearranged against A, or has long unrelated stretches. So it was aligned in "
                "blocks, as --preset assembly does, and so is any other such record."
            )
        blocks = [each for each in blocks if each.strand in work.scheme.strands]
        genomes, by_reference = Genomes(Genome.of("a", a), Genome.of(query.id, [query])), dict[int, list[Aligned]]()
        for each in filter(self._passes, aligned_blocks(work, genomes, a, [query], blocks)):
            assert each.notes.block
            by_reference.setdefault(partners[each.notes.block.a_contig], []).append(each._replace(query=row.number))
        return [
            Hit(sum(each.merit for each in own), row.number, reference, query, own[0], tuple(own[1:]))
            for reference, own in sorted(by_reference.items())
        ]


def is_rearranged(blocks: Sequence[Stretch], a: Sequence[Record], b: Record) -> bool:
    """One breakpoint is a chimera or another origin of a circle, which placement handles. An inversion has two."""
    genome = Genome.of("", [b])
    if len(list(breakpoints(blocks, genome))) > (len(b.letters) < _GENOME):
        return True
    for k, *gaps in neighbours(blocks, genome):
        one, other = blocks[k], blocks[k + 1]
        divergence = (one.edits + other.edits) / (one.size + other.size)
        if divergence <= _CLOSE and min(gaps) > (most := MOST_FACING + _MORE_FACING * divergence / _CLOSE):
            in_b = on_strand(one.b_end, other.b_start, len(b.letters), one.strand)
            between = a[one.a_contig].letters[one.a_end : other.a_start], b.letters[slice(*in_b)]
            if min(len(letters) - letters.upper().count("N") for letters in between) > most:
                return True
    return False
