"""One strand of a pair, of which any frame can be aligned."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from aligncli import _core
from aligncli.engines import tails
from aligncli.result.aligned import Aligned
from aligncli.result.frame import Frame
from aligncli.scheme.scheme import WHOLE_AS_GIVEN
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record

if TYPE_CHECKING:
    from aligncli.engines.engine import Engine


class Canvas:
    def __init__(self, engine: "Engine", a: Record, b: Record, strand: str) -> None:
        self.engine, self.scheme, self.strand = engine, engine.scheme, strand
        self.a, self.b = a, b if strand == "+" else reverse_complement(b)
        self.whole = Frame.of(engine.scheme, a, b, strand)
        self.bans = _core.Bans()
        self.visited = 0.0  # cells

    def plain(self, **changes: Any) -> "Engine":
        """The engine for the letters of a frame, with these changes to its scheme."""
        return self.engine.varied(**WHOLE_AS_GIVEN, **changes)

    def drop_tail(self, found: Aligned) -> bool:
        """If an outer exon of `found` is a poly-A tail, leave that tail out of `whole` from now on, and return True."""
        if frame := tails.without_tail(found):
            self.whole = frame.along_a(self.whole.a_start, self.whole.a_end)
        return frame is not None

    def solve(
        self, frame: Frame, *, trace: bool = True, floor: Fraction | None = None, **changes: Any
    ) -> Aligned | None:
        """None if it is quickly proved to fall short of the merit `floor`."""
        engine = self.plain(**changes)
        engine = engine.under(engine.scheme.at(frame.origin(self.a, self.b, self.scheme.circular)))
        if bans := self.bans and self.bans.within(*frame):
            engine = engine.banning(bans)
        outcome = engine.optimum(floor, *frame.parts(self.a, self.b), trace=trace)
        engine.resources.check()
        if not outcome:
            return None
        found, cells = outcome
        self.visited += cells
        scheme = next(each for each in self.scheme.by_splice_strand if each.splice_strand == found.scheme.splice_strand)
        path = frame.outwards(found.path)
        return found._replace(strand=self.strand, a=self.a, b=self.b, path=path, scheme=scheme, frame=frame)
