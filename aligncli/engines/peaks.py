"""Finds the best local alignment of a large table again and again, as pairs are banned. See docs/method.md."""

import math
from fractions import Fraction

from aligncli import _core
from aligncli.engines.canvas import Canvas
from aligncli.engines.introns import TIED_STEPS
from aligncli.engines.models import COARSE
from aligncli.result.aligned import Aligned
from aligncli.result.frame import Frame

WORTH_TILES = 1e6  # cells
LEAST_SIDE = 512  # of a tile


class Peaks:
    """The core keeps each tile's best score, under the cost or a bound on it. A window around the best is solved."""

    def __init__(self, canvas: Canvas, frame: Frame, a: bytes, b: bytes) -> None:
        self._canvas, self._frame, self._engine = canvas, frame, canvas.plain()
        models = self._engine.models(len(a), len(b))
        self._costs, self._scale, self._exact = models.costs, Fraction(1), bool(models.costs.pieces)
        if self._exact:
            model = models.gotoh
        else:
            bound, model = models.bound(COARSE)
            self._scale = bound.scale
        self._solved: dict[Frame, Aligned] = {}
        with self._engine.guarded(len(a), len(b)):
            self._table = _core.PeakTable.of(model, a, b, self._exact, LEAST_SIDE, self._engine.job())
        canvas.visited += self._table.cells

    @classmethod
    def if_worthwhile(cls, canvas: Canvas, frame: Frame) -> "Peaks | None":
        if canvas.scheme.placing or math.prod(frame.lengths) < WORTH_TILES or canvas.engine.is_forced:
            return None
        a, b = canvas.scheme.encode_pair(*(record.letters for record in frame.parts(canvas.a, canvas.b)))
        return cls(canvas, frame, a, b) if isinstance(a, bytes) and isinstance(b, bytes) else None

    def ban(self, latest: _core.Bans) -> None:
        before = self._table.cells
        with self._engine.guarded(*self._frame.lengths):
            self._table.ban(latest.within(*self._frame), self._engine.job())
        self._canvas.visited += self._table.cells - before

        def untouched(found: Aligned) -> bool:
            return not latest.within(*found.path[1:5])

        self._solved = {window: found for window, found in self._solved.items() if untouched(found)}

    def best(self, floor: Fraction | None) -> Aligned | None:
        """None if nothing scores above 0, or reaches the merit `floor`."""
        highest, least = self._table.highest, max(self._threshold(floor or 0), 1)
        if highest < least:
            return None
        if self._exact:
            least = highest
        else:  # the best tile gives a true score, which tells the tiles that could hold a better one
            found = self._solve(self._window(self._table.peaks(highest)[0], highest))
            least = max(least, self._threshold(found.score))

        best, best_rank, area = None, None, 0
        peaks = self._table.peaks(least)
        for peak in peaks:
            top, bottom, left, right = self._placed(peak.tile)
            if self._exact and best and best.merit >= highest / self._costs.unit - 1e-6 and top >= best.path.a_end:
                break
            window = self._window(peak, least)
            area += 0 if window in self._solved else math.prod(window.lengths)
            if area > math.prod(self._frame.lengths):
                return self._solve(self._frame)
            found = self._solve(window)
            i, j = found.path.a_end, found.path.b_end
            rank = -found.merit, i, j, not (top < i <= bottom and left < j <= right)  # its own tile's window is sure
            if best_rank is None or rank < best_rank:
                best, best_rank = found, rank
        return best

    def _threshold(self, merit: Fraction | float) -> int:
        """Under the table's costs, no alignment that ties with this scores less."""
        doubt = 0 if self._costs.exact else self._costs.unit // 10**6 + TIED_STEPS * self._costs.tolerance
        return math.floor((Fraction(merit) * self._costs.unit - doubt) * self._scale)

    def _window(self, peak: _core.Peak, least: int) -> Frame:
        with self._engine.guarded(*self._frame.lengths):
            return self._placed(self._table.window(peak, least, self._engine.job()))

    def _placed(self, window: tuple[int, int, int, int]) -> Frame:
        i, j = self._frame.a_start, self._frame.b_start
        return Frame(window[0] + i, window[1] + i, window[2] + j, window[3] + j)

    def _solve(self, window: Frame) -> Aligned:
        if window not in self._solved:
            found = self._canvas.solve(window)
            assert found
            self._solved[window] = found
        return self._solved[window]
