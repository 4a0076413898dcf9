"""Projects a sample onto A's positions, as one row of a multiple alignment.

The row keeps the order of the sample's letters. So it follows the best collinear chain of the sample's alignments, and
every letter outside that chain is an insertion.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aligncli.explain.missing import BLANKS, masked
from aligncli.result.aligned import SECONDARY, Aligned
from aligncli.result.path import DELETION, INSERTION, INTRON
from aligncli.result.window import on_strand

GAP = ord("-")
_GAPS = (DELETION, INSERTION, INTRON)
_NEAR_ORIGIN = 0.1  # the share of a linear A that a sample may skip where it runs from A's end into A's start

# Where an insertion lies: the number of A's letters before it, and whether it leads up to the sample's first pair.
Slot = tuple[int, bool]


class Row(NamedTuple):
    letters: bytearray  # one for each position of A
    insertions: dict[Slot, bytes]
    size: int  # the number of the sample's letters
    rotated: bool = False  # it starts at A's origin, and not at its own
    strays: Sequence[Aligned] = ()  # the alignments that are inverted or out of order, and so count as insertions


class _Stretch(NamedTuple):
    """Pairs without a gap, after `i` letters of A and `j` of B."""

    i: int
    j: int
    size: int

    @property
    def i_end(self) -> int:
        return self.i + self.size

    @property
    def j_end(self) -> int:
        return self.j + self.size

    def grown(self, before: int, after: int) -> "_Stretch":
        return _Stretch(self.i - before, self.j - before, self.size + before + after)


class _Chain(NamedTuple):
    size: int  # about how many pairs it has
    parts: tuple[Aligned, ...]


def parts_of(results: Iterable[Aligned]) -> list[Aligned]:
    """Return the alignments that place a sample. One that crosses the origin of a circle becomes two."""
    placing = (each for each in results if each.placement.role != SECONDARY)
    return [part for each in placing for part in each.unrolled() if part.path.has_pairs()]


def row_of(parts: Sequence[Aligned], least_quality: int) -> Row:
    """Return the row of one record of B, on the strand on which most of it aligns."""
    along_b = sorted(parts, key=lambda each: each.path.b_start)
    by_strand = ([each for each in along_b if each.strand == strand] for strand in "+-")
    chains = max((chains for own in by_strand if own for chains in _readings(own)), key=_size_in_order)
    first = chains[0].parts[0]
    scheme, blank = first.scheme, BLANKS[first.scheme.alphabet].encode()
    read = masked(first.b, least_quality, scheme.alphabet)
    a, b = first.a.letters.encode().upper(), read.upper()
    reach, a_end = scheme.a_region or (0, len(a))
    b_start, b_end = on_strand(*scheme.b_region or (0, len(b)), len(b), first.strand)
    # Each chain, with its range of B and the position of A at which it must end. Past the origin, B's end comes first.
    pieces = [(chains[0], b_start, b_end, a_end)]
    if rotated := len(chains) > 1:
        cut = chains[1].parts[0].path.b_start
        pieces = [(chains[1], cut, b_end, first.path.a_start), (chains[0], b_start, cut, a_end)]

    letters, insertions = bytearray(b"-") * len(a), dict[Slot, bytes]()
    for chain, done, end, limit in pieces:
        before, after = _Stretch(reach, done, 0), _Stretch(limit, end, 0)
        stretches = _over_blanks(_chained(chain.parts, before, after, a, b), before, after, b, blank)
        slot = stretches[0].i if stretches else reach, True
        for each in stretches:
            if done < each.j:
                insertions[slot] = insertions.get(slot, b"") + read[done : each.j]
            letters[each.i : each.i_end] = read[each.j : each.j_end]
            slot, done, reach = (each.i_end, False), each.j_end, each.i_end
        if done < end:
            insertions[slot] = insertions.get(slot, b"") + read[done:end]
    kept = {id(part) for chain in chains for part in chain.parts}
    return Row(letters, insertions, b_end - b_start, rotated, [each for each in parts if id(each) not in kept])


def fill_in(letters: bytearray, parts: Iterable[Aligned], least_quality: int) -> None:
    """Put the pairs of these alignments in the gaps of a row, in any order and on any strand, the best first."""
    read: dict[int, bytes] = {}  # the blocks of a contig share its record
    for part in sorted(parts, key=lambda each: -each.merit):
        if id(part.b) not in read:
            read[id(part.b)] = masked(part.b, least_quality, part.scheme.alphabet)
        for each in _stretches(part):
            old, new = letters[each.i : each.i_end], read[id(part.b)][each.j : each.j_end]
            if old.count(GAP) < each.size:
                new = bytes(y if x == GAP else x for x, y in zip(old, new, strict=True))
            letters[each.i : each.i_end] = new


def _readings(parts: Sequence[Aligned]) -> Iterator[list[_Chain]]:
    """Yield the best chain of parts that are in B's order, and then two chains wherever B goes round A's origin."""
    yield [_best_chain(parts)]
    for k, (one, other) in enumerate(pairwise(parts), 1):
        skipped = one.a_length - one.path.a_end + other.path.a_start
        if other.path.a_start < one.path.a_start and skipped <= one.a_length * (
            1 if one.scheme.circular else _NEAR_ORIGIN
        ):
            yield [_best_chain(parts[:k]), _best_chain(parts[k:])]


def _size_in_order(chains: Sequence[_Chain]) -> int:
    """Count the pairs of one chain or two. Where two overlap in A, as they do on a second turn, only one counts."""
    overlap = chains[1].parts[-1].path.a_end - chains[0].parts[0].path.a_start if chains[1:] else 0
    return sum(chain.size for chain in chains) - max(overlap, 0)


def _best_chain(parts: Sequence[Aligned]) -> _Chain:
    """Return the parts with the most pairs that follow each other in A, as they all do in B."""
    chains: list[_Chain] = []
    for part in parts:
        path = part.path
        size = min(path.a_end - path.a_start, path.b_end - path.b_start)
        best, earlier = size, tuple[Aligned, ...]()
        for chain in chains:
            last = chain.parts[-1].path
            gain = size - max(last.a_end - path.a_start, last.b_end - path.b_start, 0)
            if gain > 0 and chain.size + gain > best:
                best, earlier = chain.size + gain, chain.parts
        chains.append(_Chain(best, (*earlier, part)))
    return max(chains, key=lambda chain: chain.size)


def _stretches(part: Aligned) -> Iterator[_Stretch]:
    i, j, pairs = part.path.a_start, part.path.b_start, 0
    for kind, size in part.path.sizes():
        if kind not in _GAPS:
            pairs += size
            continue
        if pairs:
            yield _Stretch(i, j, pairs)
        i, j, pairs = i + pairs + size * (kind != INSERTION), j + pairs + size * (kind == INSERTION), 0
    if pairs:
        yield _Stretch(i, j, pairs)


def _chained(parts: Sequence[Aligned], before: _Stretch, after: _Stretch, a: bytes, b: bytes) -> list[_Stretch]:
    """Return the stretches of a chain that lie between two points, with no letter in two of them."""
    done: list[_Stretch] = []
    for part in parts:
        is_junction = bool(done)
        for whole in _stretches(part):
            last = done[-1] if done else before
            each = whole.grown(
                min(whole.i - last.i_end, whole.j - last.j_end, 0), min(after.i - whole.i_end, after.j - whole.j_end, 0)
            )
            if each.size > 0:
                done.append(each)
                if is_junction:
                    _left_align(done, a, b)
                is_junction = False
    return done


def _left_align(stretches: list[_Stretch], a: bytes, b: bytes) -> None:
    """Move the last gap to the left end of the repeat that it lies in, as the engines do within an alignment."""
    one, other = stretches[-2:]
    if one.j_end == other.j:
        letters, start, end = a, one.i_end, other.i
    elif one.i_end == other.i:
        letters, start, end = b, one.j_end, other.j
    else:
        return
    shift = 0
    while shift < one.size - 1 and letters[start - shift - 1] == letters[end - shift - 1]:
        shift += 1
    stretches[-2:] = one.grown(0, -shift), other.grown(shift, 0)


def _over_blanks(
    stretches: list[_Stretch], before: _Stretch, after: _Stretch, b: bytes, blank: bytes
) -> list[_Stretch]:
    """Extend each stretch over the unaligned N beside it, as far as A has room. Missing data is no insertion."""
    done = list(stretches)
    for k, each in enumerate(stretches):
        last, following = done[k - 1] if k else before, done[k + 1] if k + 1 < len(done) else after
        left = b[each.j - max(min(each.i - last.i_end, each.j - last.j_end), 0) : each.j]
        right = b[each.j_end : each.j_end + max(min(following.i - each.i_end, following.j - each.j_end), 0)]
        done[k] = each.grown(len(left) - len(left.rstrip(blank)), len(right) - len(right.lstrip(blank)))
    return done
