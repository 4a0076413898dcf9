"""What lies between the parts of a read that is placed in several: an indel, a duplication or a breakend."""

from collections.abc import Sequence

from aligncli.explain.missing import as_bases
from aligncli.explain.variants import Variant, normalised
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut

LOOSE_END = 15  # the last columns of a part, which may match by chance


def joined_parts(parts: Sequence[Aligned]) -> list[Aligned]:
    """Join each two parts of a read that follow each other along A. A clone is a circle, whatever its file says."""
    joined = list(parts[:1])
    for part in parts[1:]:
        one, other = _along_a(joined[-1], part)
        path, later, length = one.path, other.path, one.a_length
        later = later.moved(length, 0) if later.a_end <= path.a_start else later
        skipped = later.a_start - path.a_end
        follows = one.strand == other.strand and skipped >= 0 and later.a_end - path.a_start <= length
        if follows and (later.a_start < length or 2 * skipped < length):  # else a duplication is the smaller change
            path = path.part(0, max(path.size() - LOOSE_END, 1))  # so that the junction is sought anew
            later = later.part(min(LOOSE_END, later.size() - 1), later.size())
            joined[-1] = one._replace(path=path).joined(other._replace(path=later))
        else:
            joined.append(part)
    return joined


def _along_a(first: Aligned, second: Aligned) -> tuple[Aligned, Aligned]:
    return (first, second) if second.strand == "+" else (second, first)


def junction(first: Aligned, second: Aligned, reference: str) -> Variant | None:
    """Return the change, if any, by which a read goes on in another part. If it steps back, that is a duplication."""
    one, other = _along_a(first, second)
    if one.strand != other.strand:
        return _breakend(first, second, reference)
    length, between = len(reference), as_bases(one.b.letters[one.path.b_end : other.path.b_start])
    end, again = (one.path.a_end - 1) % length + 1, other.path.a_start
    if 2 * (skipped := (again - end) % length) < length:  # it has gone on into a second turn of the circle
        if between == cut(reference, end, end + skipped):
            return None
        start = end % length
        change = Variant(start, start + skipped, between) if start + skipped <= length else None
    else:
        change = Variant(end, end, between + reference[again:end]) if again < end else None
    return normalised(change, reference) if change else _breakend(first, second, reference)


def _breakend(one: Aligned, other: Aligned, reference: str) -> Variant:
    """Return a junction in VCF's notation. Both strands give the same one."""
    size = len(reference)
    # Each side has its last base, and whether the letters before that base are the ones in the clone.
    sides = [
        ((part.path.a_end - 1) % size, True) if (part.strand == "+") == leaves else (part.path.a_start, False)
        for part, leaves in ((one, True), (other, False))
    ]
    (here, keeps_left), (there, joins_left) = sorted(sides)
    bracket, base = "]" if joins_left else "[", cut(reference, here, here + 1)
    mate = f"{bracket}{one.a.id}:{there + 1}{bracket}"
    return Variant(here, here + 1, base + mate if keeps_left else mate + base)
