"""Gap costs that depend on where a gap lies: its side, an end of its row, its position, or splice signals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from aligncli.scheme.gaps.costs import GapCost
from aligncli.scheme.gaps.splice_signals import Signal, Signals


class Gap(NamedTuple):
    """A run of gap columns after `i` residues of A and `j` of B, which have `a_length` and `b_length` in all."""

    deletion: bool
    size: int
    i: int
    j: int
    a_length: int
    b_length: int

    @property
    def end(self) -> str:
        """The end of its row at which the gap lies, such as "a-start", if any. A whole row counts as a start."""
        side, before, letters = ("a", self.j, self.b_length) if self.deletion else ("b", self.i, self.a_length)
        return f"{side}-start" if before == 0 else f"{side}-end" if before == letters else ""


class Introns(NamedTuple):
    cost: GapCost
    shortest: int
    donors: Signals
    acceptors: Signals
    strands: str  # the strands of A on which the signals may be read, with the one that wins a tie first

    def signals(self, strand: str) -> tuple[Signals, Signals]:
        """Return the signals that an intron on this strand may start with along A, and those that it may end with."""
        if strand == "+":
            return self.donors, self.acceptors
        return tuple(map(Signal.reversed, self.acceptors)), tuple(map(Signal.reversed, self.donors))

    def signals_of(self, codes: bytes, strand: str) -> tuple[Signal, Signal]:
        """Return the cheapest signal that an intron's bases start with, and the cheapest that they end with."""
        first, last = self.signals(strand)
        return (
            next(signal for signal in first if signal.matches(codes[: len(signal.pattern)])),
            next(signal for signal in last if signal.matches(codes[-len(signal.pattern) :])),
        )


@dataclass(frozen=True, eq=False)
class PositionalCosts:
    """The costs that replace the scheme's gap cost on one side, at an end or in an intron. None replaces nothing."""

    deletion: GapCost | None
    insertion: GapCost | None
    ends: Mapping[str, GapCost]  # by the names in FREE_ENDS
    introns: Introns | None

    def key(self, gap: Gap) -> str:
        """Return the name in `costs` of the cost that applies to a gap that is not an intron."""
        return gap.end if gap.end in self.ends else "deletion" if gap.deletion else "insertion"

    def costs(self, default: GapCost) -> dict[str, GapCost]:
        """Return each cost by its name: "deletion", "insertion", an end or "intron"."""
        inner = {"deletion": self.deletion or default, "insertion": self.insertion or default}
        return {**inner, **self.ends, **({"intron": self.introns.cost} if self.introns else {})}

    def changed(self, change: Callable[[GapCost, int], GapCost]) -> "PositionalCosts":
        """Return these costs, each replaced by `change(cost, the shortest length that it prices)`."""
        return PositionalCosts(
            self.deletion and change(self.deletion, 1),
            self.insertion and change(self.insertion, 1),
            {end: change(cost, 1) for end, cost in self.ends.items()},
            self.introns and self.introns._replace(cost=change(self.introns.cost, self.introns.shortest)),
        )


class GapSpelling(NamedTuple):
    """The gap costs as the options stated them. Outputs print these, and engines never read them."""

    gap: GapCost
    positional: PositionalCosts | None

    @property
    def costs(self) -> list[GapCost]:
        return [self.gap, *(self.positional.costs(self.gap).values() if self.positional else ())]

    def simplified(self) -> tuple[GapCost, PositionalCosts | None]:
        """Return the gap cost in effect, and those costs by side, end or place that differ from it, if any do."""
        gap, positional = self
        if not positional:
            return gap, None
        deletion, insertion = positional.deletion or gap, positional.insertion or gap
        ends = {
            end: cost
            for end, cost in positional.ends.items()
            if not cost.same_as(deletion if end.startswith("a") else insertion)
        }
        if not deletion.same_as(insertion):
            return gap, replace(positional, ends=ends)
        matters = ends or positional.introns or deletion.has_places
        return deletion, PositionalCosts(None, None, ends, positional.introns) if matters else None
