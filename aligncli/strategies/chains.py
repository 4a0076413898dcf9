"""Finds the blocks of two genomes: the stretches that they share, chained across indels.

This is the one heuristic of the package, and it reads none of the user's scores. See docs/methods/genomes.md.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import inf

from aligncli import _core, limits
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, MemoryShortage
from aligncli.result.genomes import MOST_FACING, Genome, Stretch, neighbours
from aligncli.result.window import Window, on_strand
from aligncli.runtime.resources import show_size
from aligncli.scheme.regions import Region
from aligncli.sequences.record import Record

_BYTES_PER_BASE = 4
_SURE_SCORE, _SURE_SIZE = 100, 10_000
_ABOVE_USUAL, _ABOVE_USUAL_IN_REPEATS = 0.17, 0.03  # edits for each letter, beyond twice those of the genomes
_IN_LINE, _LOOKED_BACK = 10_000, 8  # the most letters, and other groups, between two stretches of a group
_LONG_GAP, _SCAR = 100, 8  # letters of a gap, and those that the other genome has in its place
_FLANK, _APART = 2, 6  # in lengths of a long gap: the letters beside it, and those up to a gap in the other genome


class BlockFinder:
    """An index of one genome, in which any number of others can be sought. Threads may share one."""

    def __init__(self, work: Workspace, a: Sequence[Record]) -> None:
        self._a, self._regions = a, [_part(work.scheme.a_region, record) for record in a]
        _check_size(work, a)
        letters = [record.letters[slice(*region)] for record, region in zip(a, self._regions, strict=True)]
        self._index = _core.GenomeIndex(letters, work.job())

    def blocks(self, work: Workspace, b: Sequence[Record]) -> list[Stretch]:
        """Return the blocks in their order along A. No letter of either genome is in two."""
        _check_size(work, b, self._a)
        strands, genome = work.scheme.strands, Genome.of("", b)
        regions = [_part(work.scheme.b_region, record) for record in b]
        letters = [record.letters[slice(*region)] for record, region in zip(b, regions, strict=True)]
        found = map(Stretch._make, self._index.stretches(letters, "+" in strands, "-" in strands, work.job()))

        def bounds(each: Stretch) -> Window:
            in_b = on_strand(*regions[each.b_contig], genome.contigs[each.b_contig].length, each.strand)
            return Window(*self._regions[each.a_contig], *in_b)

        stretches = _credible([_moved(each, bounds(each)) for each in found], bounds)
        return [_joined(part) for chain in _chains(stretches, genome) for part in _with_clear_gaps(chain)]


def _part(region: Region | None, record: Record) -> Region:
    kept = range(len(record.letters))[slice(*region or (None,))]
    return kept.start, kept.stop


def _check_size(work: Workspace, *genomes: Sequence[Record]) -> None:
    sizes = [sum(len(record.letters) + 8 for record in genome) for genome in genomes]
    if sizes[0] > limits.GENOME_LETTERS:
        raise AlignError(f"a genome is past the limit of {limits.GENOME_LETTERS:,} letters.")
    if (needed := _BYTES_PER_BASE * sum(sizes)) > work.resources.memory:
        raise MemoryShortage(f"finding the blocks of these genomes needs --max-memory {show_size(needed)} or more.")


def _moved(stretch: Stretch, bounds: Window) -> Stretch:
    i, j = bounds.a_start, bounds.b_start
    return stretch._replace(
        a_start=stretch.a_start + i, a_end=stretch.a_end + i, b_start=stretch.b_start + j, b_end=stretch.b_end + j
    )


def _credible(stretches: list[Stretch], bounds: Callable[[Stretch], Window]) -> list[Stretch]:
    """Group the stretches that lie in line, and keep each group that scores well or is most of a contig.

    A short group must also not differ far more than the genomes do. It would pair two distant members of a gene family,
    each of which lacks its true partner. In a repeat that is likelier, since an assembly often has only one copy.
    """
    groups: list[list[Stretch]] = []
    for each in stretches:
        recent = range(len(groups))[: -_LOOKED_BACK - 1 : -1]
        found = next((k for k in recent if max(groups[k][-1].gaps_to(each) or [inf]) <= _IN_LINE), None)
        groups.append([] if found is None else groups.pop(found))
        groups[-1].append(each)
    usual = _usual_divergence(stretches)

    def is_credible(group: list[Stretch]) -> bool:
        total, size = _joined(group), sum(each.size for each in group)
        sure = total.score >= _SURE_SCORE or 2 * size >= min(bounds(total).lengths)
        most = 2 * usual + (_ABOVE_USUAL if total.unique_seeds else _ABOVE_USUAL_IN_REPEATS)
        return sure and (total.edits <= most * size or size >= _SURE_SIZE)

    return sorted(each for group in groups if is_credible(group) for each in group)


def _usual_divergence(stretches: list[Stretch]) -> float:
    """Return the median over their letters."""
    ranked = sorted(stretches, key=lambda each: each.divergence)
    letters = list(accumulate(each.size for each in ranked))
    return ranked[bisect_left(letters, letters[-1] / 2)].divergence if ranked else 0.0


def _chains(stretches: list[Stretch], b: Genome) -> Iterator[list[Stretch]]:
    """Yield the series of stretches that have only an indel between each and the next."""
    linked = {k for k, *gaps in neighbours(stretches, b) if min(gaps) <= MOST_FACING}
    ends = [k + 1 for k in range(len(stretches)) if k not in linked]
    return (stretches[start:end] for start, end in pairwise([0, *ends]))


def _with_clear_gaps(chain: list[Stretch]) -> Iterator[list[Stretch]]:
    """Cut a chain at each long gap that an optimum might not keep.

    Under an affine cost, a long deletion and a long insertion cost more than pairing all letters between them at
    random. And a short flank, or a few letters in the gap's place, score more if they are scattered along it. Such
    a gap is left between two blocks.
    """
    shifts = [(other.a_start - one.a_end) - (other.b_start - one.b_end) for one, other in pairwise(chain)]
    places, cuts = [each.a_end for each in chain[:-1]], [-1, len(shifts)]

    def is_clear(k: int) -> bool:
        before, after = cuts[(at := bisect_left(cuts, k)) - 1 : at + 1]
        size, here = abs(shifts[k]), chain[k].a_end
        flank = min(here - chain[before + 1].a_start, chain[after].a_end - chain[k + 1].a_start)
        near = range(bisect_left(places, here - 2 * _APART * size), bisect_left(places, here + 2 * _APART * size))
        scar = min(chain[k].gaps_to(chain[k + 1]) or ())
        return (
            scar < _SCAR
            and flank >= _FLANK * size
            and all(
                _letters_between(chain, k, other) >= _APART * min(size, abs(shifts[other]))
                for other in near
                if before < other < after and shifts[other] * shifts[k] < 0
            )
        )

    long = (k for k, shift in enumerate(shifts) if abs(shift) >= _LONG_GAP)
    uncut, count = sorted(long, key=lambda k: -abs(shifts[k])), 0
    while count < (count := len(cuts)):  # a cut shortens the flanks of other gaps
        for k in list(uncut):
            if not is_clear(k):
                insort(cuts, k)
                uncut.remove(k)
    return (chain[before + 1 : after + 1] for before, after in pairwise(cuts))


def _letters_between(chain: list[Stretch], gap: int, other: int) -> int:
    return chain[max(gap, other)].a_end - chain[min(gap, other) + 1].a_start


def _joined(chain: list[Stretch]) -> Stretch:
    return chain[0]._replace(
        a_end=chain[-1].a_end,
        b_end=chain[-1].b_end,
        score=sum(each.score for each in chain),
        edits=sum(each.edits for each in chain),
        unique_seeds=sum(each.unique_seeds for each in chain),
    )
