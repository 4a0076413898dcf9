"""One strand of a pair, of which any window can be aligned."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.window import Window
from aligncli.scheme.scheme import WHOLE_AS_GIVEN
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record
from aligncli.strategies import tails

if TYPE_CHECKING:
    from aligncli.engines.engine import Engine


class StrandView:
    def __init__(self, engine: "Engine", a: Record, b: Record, strand: str) -> None:
        self.engine, self.scheme, self.strand = engine, engine.scheme, strand
        self.a, self.b = a, b if strand == "+" else reverse_complement(b)
        self.whole = Window.of(engine.scheme, a, b, strand)
        self.bans = _core.Bans()
        self.visited = 0.0  # cells

    def plain(self, **changes: Any) -> "Engine":
        """The engine for the letters of a window, with these changes to its scheme."""
        return self.engine.varied(**WHOLE_AS_GIVEN, **changes)

    def drop_tail(self, found: Aligned) -> bool:
        """If an outer exon of `found` is a poly-A tail, leave that tail out of `whole` from now on, and return True."""
        if window := tails.without_tail(found):
            self.whole = window.along_a(self.whole.a_start, self.whole.a_end)
        return window is not None

    def solve(
        self, window: Window, *, trace: bool = True, floor: Fraction | None = None, **changes: Any
    ) -> Aligned | None:
        """None if it is quickly proved to fall short of the merit `floor`."""
        engine = self.plain(**changes)
        engine = engine.under(engine.scheme.at(window.origin(self.a, self.b, self.scheme.circular)))
        if bans := self.bans and self.bans.within(*window):
            engine = engine.banning(bans)
        outcome = engine.optimum(floor, *window.parts(self.a, self.b), trace=trace)
        engine.resources.check()
        if not outcome:
            return None
        found, cells = outcome
        self.visited += cells
        scheme = next(each for each in self.scheme.by_splice_strand if each.splice_strand == found.scheme.splice_strand)
        path = window.outwards(found.path)
        return found._replace(strand=self.strand, a=self.a, b=self.b, path=path, scheme=scheme, window=window)
