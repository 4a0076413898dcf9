"""Two genomes as a comparison knows them, and how two of their blocks can lie to each other."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from aligncli.result.window import on_strand
from aligncli.sequences.record import Record

# Where each genome has more letters than this between two blocks, they are unrelated stretches, and not an indel.
MOST_FACING = 40
_ELEMENT = 5000  # the length under which a block may be a mobile element
_FAR, _FAR_IN_LENGTHS = 1000, 4  # the distance in A from its neighbours at which it is one


class Contig(NamedTuple):
    id: str
    length: int


class Genome(NamedTuple):
    name: str  # after its file
    contigs: tuple[Contig, ...]

    @classmethod
    def of(cls, name: str, records: Iterable[Record]) -> "Genome":
        return cls(name, tuple(Contig(record.id, len(record.letters)) for record in records))

    @property
    def length(self) -> int:
        return sum(contig.length for contig in self.contigs)


class Genomes(NamedTuple):
    a: Genome
    b: Genome


class BlockOf(NamedTuple):
    """Marks a result as a block of two genomes, and gives the indexes of its contigs in them."""

    genomes: Genomes
    a_contig: int
    b_contig: int


class Stretch(NamedTuple):
    """A range of a contig of each genome. That of B counts along its `strand`, as a path does."""

    a_contig: int
    a_start: int
    a_end: int
    b_contig: int
    b_start: int
    b_end: int
    strand: str
    score: int = 0  # this and the following are as the search for blocks found them
    edits: int = 0
    unique_seeds: int = 0  # the sampled k-mers that A has nowhere else

    @property
    def size(self) -> int:
        return self.a_end - self.a_start

    @property
    def divergence(self) -> float:
        return self.edits / self.size

    def b_as_given(self, length: int) -> tuple[int, int]:
        """Return the range of B, on the plus strand of its contig of this length."""
        return on_strand(self.b_start, self.b_end, length, self.strand)

    def gaps_to(self, later: "Stretch") -> tuple[int, int] | None:
        """Return the letters of A and of B between the two, or None unless `later` follows in both genomes."""
        same = (self.a_contig, self.b_contig, self.strand) == (later.a_contig, later.b_contig, later.strand)
        gaps = later.a_start - self.a_end, later.b_start - self.b_end
        return gaps if same and min(gaps) >= 0 else None


def along_b(stretches: Iterable[Stretch], b: Genome) -> list[Stretch]:
    return sorted(stretches, key=lambda each: (each.b_contig, each.b_as_given(b.contigs[each.b_contig].length)))


def neighbours(along_a: Sequence[Stretch], b: Genome) -> Iterator[tuple[int, int, int]]:
    """Yield the index of each stretch that the next one follows in both genomes, and the letters between in each."""
    ranks = {each: rank for rank, each in enumerate(along_b(along_a, b))}
    for k, (one, other) in enumerate(pairwise(along_a)):
        if abs(ranks[one] - ranks[other]) == 1 and (gaps := one.gaps_to(other)):
            yield k, *gaps


def breakpoints(blocks: Iterable[Stretch], b: Genome) -> Iterator[tuple[Stretch, Stretch]]:
    """Yield each two blocks that follow each other in a contig of B, and in a contig of A lie in another way.

    A short block from far away does not count. It is a mobile element, or another copy of a repeat.
    """
    for _, contig in groupby(along_b(blocks, b), lambda each: each.b_contig):
        own = list(contig)
        kept = [each for k, each in enumerate(own) if not _has_moved(each, own[max(k - 1, 0) : k], own[k + 1 : k + 2])]
        for one, other in pairwise(kept):
            if one.a_contig == other.a_contig and not (one.gaps_to(other) if one.strand == "+" else other.gaps_to(one)):
                yield one, other


def _has_moved(block: Stretch, before: list[Stretch], after: list[Stretch]) -> bool:
    """Return whether a short block is far, in A, from where its neighbours in B meet it."""
    ends = [
        (other.a_contig, other.a_end if other.strand == strand else other.a_start)
        for others, strand in ((before, "+"), (after, "-"))
        for other in others
    ]
    far = max(_FAR, _FAR_IN_LENGTHS * block.size)
    return block.size < _ELEMENT and all(
        contig != block.a_contig or max(end - block.a_end, block.a_start - end) > far for contig, end in ends
    )
