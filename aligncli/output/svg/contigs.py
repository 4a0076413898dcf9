"""Lays the contigs of two genomes end to end, in the order and on the strands that bring their blocks to a diagonal."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from aligncli.result.genomes import Genome, Genomes, Stretch

_MOST_CHROMOSOMES = 30  # a genome with more contigs that have blocks is taken for a draft


class ContigAxis:
    """A genome along an axis: the `placed` contigs in that order, and then those without a block."""

    def __init__(self, genome: Genome, placed: Sequence[int], turned: Collection[int] = ()) -> None:
        self.genome, self.placed, self.turned = genome, placed, turned
        self.unplaced = sorted(set(range(len(genome.contigs))) - set(placed))
        self._order = [*placed, *self.unplaced]
        self._edges = list(accumulate((genome.contigs[k].length for k in self._order), initial=0))
        self.starts = dict(zip(self._order, self._edges, strict=False))
        self.placed_length, self.length = self._edges[len(placed)], self._edges[-1]

    def place(self, contig: int, position: int) -> int:
        """Return where the point after so many bases of a contig lies on the axis."""
        length = self.genome.contigs[contig].length
        return self.starts[contig] + (length - position if contig in self.turned else position)

    def base_at(self, place: int) -> tuple[int, int]:
        """Return the contig and the index of the base that follows this point of the axis."""
        contig = self._order[bisect_right(self._edges, place) - 1]
        offset = place - self.starts[contig]
        return contig, self.genome.contigs[contig].length - 1 - offset if contig in self.turned else offset


class _Link(NamedTuple):
    """A block, with its contig and its middle in each genome."""

    contigs: tuple[int, int]
    middles: tuple[int, int]
    minus: bool
    size: int


class GenomeLayout(NamedTuple):
    a: ContigAxis
    b: ContigAxis

    @classmethod
    def of(cls, genomes: Genomes, blocks: Iterable[Stretch]) -> "GenomeLayout":
        """Order and turn B's contigs along A or, if A is in more pieces, A's along B."""
        links = list(_links(genomes.b, blocks))
        in_a, in_b = (sorted({link.contigs[side] for link in links}) for side in (0, 1))
        a = ContigAxis(genomes.a, in_a)
        if len(in_a) <= min(len(in_b), _MOST_CHROMOSOMES):
            return cls(a, _along(a, genomes.b, 1, links))
        if len(in_b) <= _MOST_CHROMOSOMES:
            b = ContigAxis(genomes.b, in_b)
            return cls(_along(b, genomes.a, 0, links), b)
        a = _along(_along(_scaffolded(genomes, links), genomes.b, 1, links), genomes.a, 0, links)
        return cls(a, _along(a, genomes.b, 1, links))

    def is_inverted(self, block: Stretch) -> bool:
        """Return whether the block falls from left to right, now that contigs have been turned."""
        return (block.strand == "-") ^ (block.a_contig in self.a.turned) ^ (block.b_contig in self.b.turned)

    def span_in_a(self, block: Stretch) -> list[int]:
        return sorted(self.a.place(block.a_contig, end) for end in (block.a_start, block.a_end))


def _links(b: Genome, blocks: Iterable[Stretch]) -> Iterator[_Link]:
    for each in blocks:
        middles = (each.a_start + each.a_end) // 2, sum(each.b_as_given(b.contigs[each.b_contig].length)) // 2
        yield _Link((each.a_contig, each.b_contig), middles, each.strand == "-", each.size)


def _along(guide: ContigAxis, genome: Genome, side: int, links: Iterable[_Link]) -> ContigAxis:
    """Put each contig where its median aligned base lies in the guide, and on the strand that has the most."""
    places, forward = defaultdict[int, list[tuple[int, int]]](list), defaultdict[int, int](int)
    for contigs, middles, minus, size in links:
        own, other = contigs[side], contigs[1 - side]
        places[own].append((guide.place(other, middles[1 - side]), size))
        forward[own] += -size if minus ^ (other in guide.turned) else size
    order = sorted(places, key=lambda contig: _weighted_median(places[contig]))
    # A complete genome may well have an inversion of over half its length, so it takes three quarters to turn it.
    least = sum(size for _, size in places[0]) // 2 if order and len(genome.contigs) == 1 else 0
    return ContigAxis(genome, order, {contig for contig in order if -forward[contig] > least})


def _scaffolded(genomes: Genomes, links: Sequence[_Link]) -> ContigAxis:
    """Order and turn the contigs of one draft, A, by those of another that join them. The longest blocks decide."""
    shared = Counter[tuple[int, int]]()
    for link in links:
        shared[link.contigs] += link.size
    joins = defaultdict[tuple[int, int], list[_Link]](list)  # by side and contig
    for link in links:
        if 2 * shared[link.contigs] >= _overlap(genomes, link):  # else it is a repeat inside both
            joins[0, link.contigs[0]].append(link)
            joins[1, link.contigs[1]].append(link)

    lengths = {link.contigs[0]: genomes.a.contigs[link.contigs[0]].length for link in links}
    laid: dict[tuple[int, int], tuple[int, int, int]] = {}  # the scaffold, the place of the first base, and 1 or -1
    for scaffold, first in enumerate(sorted(lengths, key=lambda contig: -lengths[contig])):
        waiting = [(0, 0, first, 0, 1)]
        while waiting:
            _, side, contig, origin, sign = heappop(waiting)
            if (side, contig) in laid:
                continue
            laid[side, contig] = scaffold, origin, sign
            for contigs, middles, minus, size in joins[side, contig]:
                its_sign = -sign if minus else sign
                its_origin = origin + sign * middles[side] - its_sign * middles[1 - side]
                heappush(waiting, (-size, 1 - side, contigs[1 - side], its_origin, its_sign))

    def middle(contig: int) -> tuple[int, int]:
        scaffold, origin, sign = laid[0, contig]
        return scaffold, origin + sign * lengths[contig] // 2

    return ContigAxis(genomes.a, sorted(lengths, key=middle), {contig for contig in lengths if laid[0, contig][2] < 0})


def _overlap(genomes: Genomes, link: _Link) -> int:
    """Return the bases by which the two contigs overlap, if they are laid side by side at this block."""
    a, b = (
        (at, genome.contigs[k].length - at) for genome, k, at in zip(genomes, link.contigs, link.middles, strict=True)
    )
    return sum(map(min, a, b[::-1] if link.minus else b))


def _weighted_median(weighted: Iterable[tuple[int, int]]) -> int:
    values, weights = zip(*sorted(weighted), strict=True)
    totals = list(accumulate(weights))
    return int(values[bisect_right(totals, (totals[-1] - 1) // 2)])
