"""Results that stay in the core's memory, where they are filtered and printed without an object for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from aligncli import _core
from aligncli.numbers import Number
from aligncli.result import pricing
from aligncli.result.aligned import Aligned, blank
from aligncli.result.window import Window
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import complements, reverse_complement

_LARGEST_STEP = 2**32  # beyond it, a double lacks six decimals


def result_maker(scheme: Scheme, costs: IntegerCosts, *, trace: bool) -> _core.ResultMaker:
    """Return what makes an `Aligned` of each result that the core finds under this scheme."""
    model = blank(scheme, traced=trace)._replace(window=Window(0, 0, 0, 0) if scheme.has_windows else None)
    return _core.ResultMaker(model, reverse_complement, costs.unit, scheme.sign)


@dataclass(frozen=True)
class CoreResults:
    native: _core.Hits
    maker: _core.ResultMaker
    scheme: Scheme
    costs: IntegerCosts
    queries: _core.Records
    numbered: bool  # the results carry the numbers of their queries

    def __iter__(self) -> Iterator[Aligned]:
        return self.native.results(self.maker, self.numbered)

    def scores(self) -> list[Number]:
        return self.native.scores(self.maker)

    def engines(self) -> list[str]:
        return self.native.engines()

    def take(self, places: Sequence[int]) -> "CoreResults":
        """Return the results at these places."""
        return replace(self, native=self.native.take(places))

    def printed(self, printer: _core.Printer, *, columns: bool) -> str | None:
        """Return a line for each result, or None if the core cannot print one. `columns` asks for their scores."""
        scheme, steps = self.scheme, []
        if columns:
            if scheme.positional:
                return None
            steps = pricing.gap_scores(scheme, self.native.longest_gap)
            if scheme.split_gaps or any(abs(step) > _LARGEST_STEP for step in steps):
                return None
        pairs, strands = scheme.pair_scores if columns else [], map(complements, ("dna", "rna"))
        kind = scheme.sign, scheme.ends.stop_anywhere, scheme.renames_pairs
        prices = _core.Pricing(self.costs.unit, *kind, pairs, steps, *strands)
        return printer.print_hits(self.native, prices)
