"""What the blocks of two genomes add up to: how much is shared, how it differs, and what only one genome has."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from aligncli.explain.missing import differing_sites
from aligncli.explain.ranges import outside
from aligncli.result.aligned import Aligned
from aligncli.result.fields import per_cent
from aligncli.result.genomes import MOST_FACING, Genome, Genomes, Stretch, along_b, breakpoints, neighbours
from aligncli.result.path import DELETION, INSERTION, Run
from aligncli.scheme.regions import Region

LONG_GAP = 100  # the letters of so long a gap inside a block count as not aligned
_LISTED = 10  # in JSON, of the stretches that only one genome has


class Unaligned(NamedTuple):
    """A range of a contig, half-open and from 0, that the other genome lacks."""

    contig: int
    start: int
    end: int

    @property
    def size(self) -> int:
        return self.end - self.start


class GenomeSummary(NamedTuple):
    genomes: Genomes
    blocks: int
    pairs: int  # of two definite bases
    substitutions: int
    indels: int
    inversions: int
    breakpoints: int  # of any kind
    unaligned: tuple[list[Unaligned], list[Unaligned]]  # of A and of B, the largest first

    @classmethod
    def of(cls, genomes: Genomes, blocks: Sequence[Aligned]) -> "GenomeSummary":
        sites, stretches = [_sites(each) for each in blocks], [stretch_of(each) for each in blocks]
        indels = sum(each.path.tally().gap_opens for each in blocks) + len(list(gaps_between(blocks)))
        turns = sum(one.strand != other.strand for one, other in breakpoints(stretches, genomes.b))
        in_order = pairwise(along_b(stretches, genomes.b))
        joins = sum((one.a_contig, one.b_contig) == (other.a_contig, other.b_contig) for one, other in in_order)
        parts = [part for each in blocks for part in _without_long_gaps(each)]
        in_a = [(each.a_contig, each.a_start, each.a_end) for each in parts]
        in_b = [(each.b_contig, *each.b_as_given(genomes.b.contigs[each.b_contig].length)) for each in parts]
        return cls(
            genomes,
            len(blocks),
            pairs=sum(pairs for _, pairs in sites),
            substitutions=sum(differing for differing, _ in sites),
            indels=indels,
            inversions=(turns + 1) // 2,  # each has two ends, but a contig may show only one
            breakpoints=joins - len(list(neighbours(sorted(stretches), genomes.b))),
            unaligned=(_outside(genomes.a, in_a), _outside(genomes.b, in_b)),
        )

    @property
    def identity(self) -> float:
        return round(100 * (self.pairs - self.substitutions) / self.pairs, 4) if self.pairs else 0.0

    def aligned_percent(self, side: int) -> float:
        """Return the share of A, which is side 0, or of B that is aligned."""
        length = self.genomes[side].length
        return per_cent(length - sum(each.size for each in self.unaligned[side]), length)

    def as_object(self) -> dict[str, Any]:
        def largest(side: int) -> list[dict[str, Any]]:
            contigs, listed = self.genomes[side].contigs, self.unaligned[side][:_LISTED]
            return [{"id": contigs[contig].id, "start": start + 1, "end": end} for contig, start, end in listed]

        counts = "identity", "substitutions", "indels", "inversions", "blocks", "breakpoints"
        return {
            "a": self.genomes.a.name,
            "b": self.genomes.b.name,
            "a_aligned_percent": self.aligned_percent(0),
            "b_aligned_percent": self.aligned_percent(1),
            **{name: getattr(self, name) for name in counts},
            "only_in_a": largest(0),
            "only_in_b": largest(1),
        }


def stretch_of(block: Aligned) -> Stretch:
    path, of = block.path, block.notes.block
    assert of
    return Stretch(of.a_contig, path.a_start, path.a_end, of.b_contig, path.b_start, path.b_end, block.strand)


def gaps_between(results: Iterable[Aligned]) -> Iterator[tuple[Aligned, Aligned]]:
    """Yield each two blocks that have an indel between them: one genome has next to nothing there, and no N."""
    blocks = {stretch_of(each): each for each in results if each.notes.block}
    if not blocks:
        return
    along_a, of = sorted(blocks), next(iter(blocks.values())).notes.block
    assert of
    for k, *gaps in neighbours(along_a, of.genomes.b):
        one, other = blocks[along_a[k]], blocks[along_a[k + 1]]
        if min(gaps) <= MOST_FACING < max(gaps):
            in_a, in_b = slice(one.path.a_end, other.path.a_start), slice(one.path.b_end, other.path.b_start)
            if "N" not in (one.a.letters[in_a] + one.b.letters[in_b]).upper():
                yield one, other


def _sites(block: Aligned) -> tuple[int, int]:
    """Count the substitutions and the pairs of definite bases. The CIGAR tells both, unless there are other letters."""
    path = block.path
    letters = block.a.letters[path.a_start : path.a_end] + block.b.letters[path.b_start : path.b_end]
    if letters.encode().translate(None, b"ACGTUacgtu"):
        return differing_sites(block, 0)
    tally = path.tally()
    return tally.mismatches, tally.identities + tally.mismatches


def _without_long_gaps(block: Aligned) -> Iterator[Stretch]:
    rest = stretch_of(block)
    runs: Iterable[Run] = block.path.runs() if max(block.path.gap_sizes(), default=0) >= LONG_GAP else ()
    for run in runs:
        if run.size >= LONG_GAP and run.kind in (DELETION, INSERTION):
            yield rest._replace(a_end=run.i, b_end=run.j)
            rest = rest._replace(a_start=run.in_a.stop, b_start=run.in_b.stop)
    yield rest


def _outside(genome: Genome, ranges: Iterable[tuple[int, int, int]]) -> list[Unaligned]:
    aligned: list[list[Region]] = [[] for _ in genome.contigs]
    for contig, start, end in ranges:
        aligned[contig].append((start, end))
    found = [
        Unaligned(k, *each) for k, contig in enumerate(genome.contigs) for each in outside(aligned[k], contig.length)
    ]
    return sorted(found, key=lambda each: -each.size)
