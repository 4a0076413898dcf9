"""The table of a record against itself: its trivial pairs, and the mirror images. See docs/methods/hits.md."""

from collections.abc import Iterable
from itertools import accumulate, takewhile

from aligncli import _core
from aligncli.result.aligned import Aligned

Diagonal = tuple[int, int, int]  # the first pair of a run, and its length


def trivial_pairs(size: int, strand: str, *, circular: bool) -> _core.Bans:
    """Return bans on each pair of a position with itself. On the minus strand these lie across the diagonals."""
    own = [(0, 0, size)] if strand == "+" else [(i, size - 1 - i, 1) for i in range(size)]
    bans = _core.Bans()
    bans.add(in_each_turn(own, size) if circular else own)
    return bans


def in_each_turn(diagonals: Iterable[Diagonal], size: int) -> list[Diagonal]:
    """Return runs of pairs with their copies one turn of a circular A before and after."""
    return [(i + turn, j, length) for i, j, length in diagonals for turn in (-size, 0, size)]


def mirrored(diagonals: Iterable[Diagonal], size: int, strand: str) -> list[Diagonal]:
    """Return the runs that pair the same positions, with A and B exchanged. One across a circle's origin is cut."""
    images = []
    for start, first, whole in diagonals:
        before = min(whole, size - start % size)
        for i, j, length in ((start % size, first, before), (0, first + before, whole - before)):
            if length:
                images.append((j, i, length) if strand == "+" else (size - j - length, size - i - length, length))
    return images


def without_mirror_image(found: Aligned) -> _core.Bans:
    """Return bans, in the result's window, on the trivial pairs and on those that only its mirror image has."""
    size, circular = found.a_length, found.scheme.circular
    own = [(run.i + k, run.j + k, 1) for run in found.path.runs() if not run.is_gap for k in range(run.size)]
    others = {*mirrored(own, size, found.strand)} - {(i % size, j, 1) for i, j, _ in own}
    bans = trivial_pairs(size, found.strand, circular=circular)
    bans.add(in_each_turn(others, size) if circular else list(others))
    return bans.within(*found.bounds)


def stem_score(found: Aligned) -> float | None:
    """Return the score of a hairpin's stem, which its alignment holds twice. Returns None for any other repeat."""
    path, size = found.path, found.a_length
    if found.strand == "+" or not path.cigar:
        return None
    centre = ((path.a_start + path.b_start) // size + 1) * size  # where i + j is this, the record folds on itself
    if path.a_end + path.b_end <= centre:
        return None
    totals = zip(path.cells(), accumulate(found.column_scores(), initial=0), strict=True)
    before = [total for _, total in takewhile(lambda each: sum(each[0]) <= centre, totals)]
    after = found.score - before[-1]  # a region may have cut the first arm short
    return min(max(*before, after), found.score)
