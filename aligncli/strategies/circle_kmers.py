"""What shared k-mers tell of B's place on a circle: a guess at the rotation, and the pairs that are forced.

docs/methods/circles.md has the proof.
"""

from aligncli import _core
from aligncli.engines.models import TIED_STEPS
from aligncli.result.aligned import Aligned
from aligncli.strategies.strand_view import StrandView

_LEAST_SHARE = 0.45  # of B's k-mers. If the circle has fewer, pairs are seldom forced
_MARGIN_SHARE, _LEAST_MARGIN = 1 / 32, 32  # of B, and letters
_PRINTED = 10**5  # merits that differ by more than one part in this many are not rounded to one

Pair = tuple[int, int]  # a letter of A and one of B, counted from 0


class KmersOnCircle:
    def __init__(self, view: StrandView) -> None:
        """A gap's cost must depend on its length alone, and each sequence must have 16 letters or more."""
        problem = view.problem(view.whole)
        a, b = map(bytes, problem.codes)
        self._view, self._costs = view, problem.models.costs
        with view.work.guarded(*problem.lengths):
            self._kmers = _core.CircleKmers(a, b, view.work.job())
        self._outer = self._kmers.likely()

    @property
    def related(self) -> bool:
        """Whether some k-mers lie in line. The guesses need that."""
        return self._outer is not None

    @property
    def close(self) -> bool:
        """Whether so many k-mers are shared that some pairs may be forced."""
        return self.related and self._kmers.share >= _LEAST_SHARE

    def likely_rotation(self) -> int:
        """Guess a good rotation. It is cut where the ends of B, beyond its outer k-mers, lose least."""
        (first, room, head, tail), ends = self._layout(), self._view.scheme.ends
        spare = room - head - tail
        if spare < 0:
            before = max(room, 0) * head // (head + tail)
        else:
            before = head + (spare // (1 + (ends.a_end or ends.local)) if ends.a_start or ends.local else 0)
        return (first - before) % self._view.whole.lengths[0]

    def likely_range(self) -> tuple[int, int]:
        """Return the range of rotations that cut off little of what the k-mers span. It may pass the origin."""
        (first, room, _, _), (size, length) = self._layout(), self._view.whole.lengths
        margin = max(int(_MARGIN_SHARE * length), _LEAST_MARGIN)
        low = (first - max(room, 0) - margin) % size
        return low, low + abs(room) + 2 * margin

    def forced(self, found: Aligned, inset: int) -> tuple[Pair, Pair] | None:
        """Return the outermost pairs of `found` that every optimum has, `inset` letters or more from B's ends."""
        view, costs, ends = self._view, self._costs, self._view.scheme.ends
        margin = 4 * TIED_STEPS * costs.tolerance + int(costs.unit // _PRINTED)
        a_may_hang = ends.stop_anywhere or ends.a_start or ends.a_end
        b_may_hang = ends.stop_anywhere or ends.b_start or ends.b_end
        model = _core.CircleCosts(costs.matrix, costs.pieces, costs.table, margin, a_may_hang, b_may_hang)
        path = found.path.moved(0, -view.whole.b_start)
        with view.work.guarded(*view.whole.lengths):
            return self._kmers.forced(model, (path.a_start, path.b_start), path.cigar, inset)

    def _layout(self) -> tuple[int, int, int, int]:
        """Return the first k-mer's place, the letters of A from the last round to it, and those of B beyond each."""
        assert self._outer
        ((i, j), (last_i, last_j)), (size, length) = self._outer, self._view.whole.lengths
        span = (last_i - i) % size
        span += size * (last_j - j > span + size // 2)  # B goes round more than once
        return i, size - span, j, length - last_j
