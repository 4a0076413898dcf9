"""Finds the best local alignment of a large table again and again, as pairs are banned. See docs/methods/hits.md."""

import math
from fractions import Fraction

from aligncli import _core
from aligncli.engines.models import COARSE, TIED_STEPS
from aligncli.engines.problem import Goal
from aligncli.result.aligned import Aligned
from aligncli.result.window import Window
from aligncli.strategies.strand_view import StrandView

WORTH_TILES = 1e6  # cells
LEAST_SIDE = 512  # of a tile
_AMPLE_BYTES = 128 << 20  # for the edges of the tiles of all strands
_PROBES, _PROBE_LETTERS, _PROBES_FOUND = 48, 16, 6  # so many are found in sequences that are about 88% alike


class Peaks:
    """The core keeps each tile's best score, under the cost or a bound on it. A window around the best is solved."""

    def __init__(self, view: StrandView, window: Window, a: bytes, b: bytes) -> None:
        self._view, self._window, self._work, self._codes = view, window, view.work, (a, b)
        models = self._work.models(len(a), len(b))
        self._costs, self._scale, self._exact = models.costs, Fraction(1), bool(models.costs.pieces)
        if self._exact:
            self._model = models.gotoh
        else:
            bound, self._model = models.bound(COARSE)
            self._scale = bound.scale
        self._solved: dict[Window, Aligned] = {}
        self._tiles: _core.PeakTable | None = None

    @classmethod
    def if_worthwhile(cls, view: StrandView, window: Window) -> "Peaks | None":
        if view.scheme.positional or math.prod(window.lengths) < WORTH_TILES or view.work.forced != "auto":
            return None
        a, b = view.scheme.encode_pair(*(record.letters for record in window.parts(view.a, view.b)))
        return cls(view, window, a, b) if isinstance(a, bytes) and isinstance(b, bytes) else None

    @property
    def _table(self) -> _core.PeakTable:
        """The tiles, which are computed when they are first needed, with the bans of that time."""
        if not self._tiles:
            work, bans = self._work, self._view.bans
            model = _core.banning(self._model, bans.within(*self._window)) if bans else self._model
            ample = _AMPLE_BYTES // len(work.scheme.strands)
            with work.guarded(*self._window.lengths):
                self._tiles = _core.PeakTable.of(model, *self._codes, self._exact, LEAST_SIDE, ample, work.job())
            work.resources.effort.cells += self._tiles.cells
        return self._tiles

    def ban(self, latest: _core.Bans) -> None:
        """Take note of pairs that have been added to the view's bans."""
        if not self._tiles:
            return
        before = self._table.cells
        with self._work.guarded(*self._window.lengths):
            self._table.ban(latest.within(*self._window), self._work.job())
        self._work.resources.effort.cells += self._table.cells - before

        def untouched(found: Aligned) -> bool:
            return not latest.within(*found.path[1:5])

        self._solved = {stretch: found for stretch, found in self._solved.items() if untouched(found)}

    def best(self, floor: Fraction | None) -> Aligned | None:
        """Return the best alignment that is left, or None if none scores above 0 and reaches the merit `floor`."""
        if not self._view.bans and _are_alike(*self._codes):  # the first hit would change most tiles
            return self._view.solve(self._window, Goal(cutoff=floor))
        highest, least = self._table.highest, max(self._threshold(floor or 0), 1)
        if highest < least:
            return None
        if self._exact:
            least = highest
        else:  # the best tile gives a true score, which tells the tiles that could hold a better one
            stretch = self._around(self._table.peaks(highest)[0], highest)
            if 2 * math.prod(stretch.lengths) > math.prod(
                self._window.lengths
            ):  # a second window would be larger still
                return self._solve(self._window)
            found = self._solve(stretch)
            least = max(least, self._threshold(found.score))

        best, best_rank, area = None, None, 0
        peaks = self._table.peaks(least)
        for peak in peaks:
            top, bottom, left, right = self._placed(peak.tile)
            if self._exact and best and best.merit >= highest / self._costs.unit - 1e-6 and top >= best.path.a_end:
                break
            stretch = self._around(peak, least)
            area += 0 if stretch in self._solved else math.prod(stretch.lengths)
            if area > math.prod(self._window.lengths):
                return self._solve(self._window)
            found = self._solve(stretch)
            i, j = found.path.a_end, found.path.b_end
            rank = -found.merit, i, j, not (top < i <= bottom and left < j <= right)  # its own tile's stretch is sure
            if best_rank is None or rank < best_rank:
                best, best_rank = found, rank
        return best

    def _threshold(self, merit: Fraction | float) -> int:
        """Return the least that an alignment which ties with this merit can score under the table's costs."""
        doubt = 0 if self._costs.exact else self._costs.unit // 10**6 + TIED_STEPS * self._costs.tolerance
        return math.floor((Fraction(merit) * self._costs.unit - doubt) * self._scale)

    def _around(self, peak: _core.Peak, least: int) -> Window:
        with self._work.guarded(*self._window.lengths):
            return self._placed(self._table.window(peak, least, self._work.job()))

    def _placed(self, stretch: tuple[int, int, int, int]) -> Window:
        i, j = self._window.a_start, self._window.b_start
        return Window(stretch[0] + i, stretch[1] + i, stretch[2] + j, stretch[3] + j)

    def _solve(self, stretch: Window) -> Aligned:
        if stretch not in self._solved:
            found = self._view.solve(stretch)
            assert found
            self._solved[stretch] = found
        return self._solved[stretch]


def _are_alike(a: bytes, b: bytes) -> bool:
    """Return whether some k-mers from all along B lie near the main diagonal, as those of two related genomes do."""
    reach = len(a) // 8
    if abs(len(a) - len(b)) > 2 * reach or len(b) < _PROBES * _PROBE_LETTERS:
        return False
    places = ((k * len(a) // _PROBES, k * len(b) // _PROBES) for k in range(_PROBES))
    found = sum(a.find(b[j : j + _PROBE_LETTERS], max(i - reach, 0), i + reach) >= 0 for i, j in places)
    return found >= _PROBES_FOUND
