"""Checks the options for gap costs by side and end, and for introns."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from aligncli.errors import OptionError, choose, whole_number
from aligncli.scheme.ends import FREE_ENDS, Ends
from aligncli.scheme.gaps import costs as gap_costs
from aligncli.scheme.gaps.positional import Introns, PositionalCosts
from aligncli.scheme.gaps.splice_signals import ACCEPTORS, DONORS, Signals, read_signals
from aligncli.scheme.scheme import STRAND_SIGNS
from aligncli.scheme.translation import SIGNAL_FACTOR

if TYPE_CHECKING:
    from aligncli.scheme.options import Scoring

SHORTEST_INTRON = 20
_NAMED_END = re.compile(r"\s*([A-Za-z][\w-]*)\s*=(?!=)(.*)", re.DOTALL)


def read_positional(
    options: "Scoring", ends: Ends, gap: gap_costs.GapCost, preset_intron: str | None, *, translated: bool = False
) -> PositionalCosts | None:
    """Read the costs by side, end and place, or return None if none is given. `gap` applies where no other does."""
    deletion, insertion = (
        None if each is None else gap_costs.read(each) for each in (options.deletion, options.insertion)
    )
    positional = PositionalCosts(
        deletion, insertion, _read_ends(options, ends), _read_introns(options, preset_intron, translated)
    )
    costs = positional.costs(gap).values()
    if options.split_gaps and any(cost.has_places for cost in costs):
        raise OptionError("--split-gaps cannot go with terms in i or j: the best split would differ at each place.")
    return positional if gap.has_places or deletion or insertion or positional.ends or positional.introns else None


def _read_ends(options: "Scoring", ends: Ends) -> dict[str, gap_costs.GapCost]:
    given = options.end_gap
    items: list[tuple[str, object]] = []
    if isinstance(given, Mapping):
        items = [(str(end), cost) for end, cost in given.items()]
    elif given is not None:
        for cost in given if isinstance(given, list | tuple) else [given]:
            found = _NAMED_END.fullmatch(cost) if isinstance(cost, str) else None
            items.append((found[1], found[2]) if found else ("", cost))
    if not items:
        return {}
    if ends.local:
        raise OptionError("--end-gap cannot go with --mode local, where an alignment starts and ends with a pair.")

    priced = [end for end in FREE_ENDS if end not in ends.free and not (ends.extend and end.endswith("end"))]
    costs: dict[str, gap_costs.GapCost] = {}
    for typed, cost in items:
        end = typed and choose("the end of --end-gap", typed.replace("_", "-"), FREE_ENDS)
        if end in costs:
            raise OptionError(f"--end-gap is given twice for {end or 'all ends'}.")
        if end and end not in priced:
            reason = "extend mode has only starts" if ends.extend else f"that end is free in {ends.mode} mode here"
            raise OptionError(f"--end-gap cannot price {end}: {reason}.")
        if not priced:
            raise OptionError("--end-gap has nothing to price, since all ends are free. Add --mode global.")
        costs[end] = gap_costs.read(cost)
    return {end: costs.get(end) or costs[""] for end in priced if end in costs or "" in costs}


def _read_introns(options: "Scoring", preset_intron: str | None, translated: bool) -> Introns | None:
    cost = preset_intron if options.intron is None else options.intron
    if cost is None:
        for name in ("min_intron", "donor", "acceptor", "splice_strand"):
            if getattr(options, name) is not None:
                raise OptionError(f"--{name.replace('_', '-')} goes with --intron or --preset cdna.")
        return None
    if options.letter_costs:
        raise OptionError("--letter-costs price every gapped letter, so they cannot go with introns.")
    shortest = SHORTEST_INTRON if options.min_intron is None else whole_number("--min-intron", options.min_intron)

    def signals(option: str, given: str | Mapping[str, float] | None, default: str) -> Signals:
        factor = SIGNAL_FACTOR if translated and given is None else 1
        found = read_signals(option, default if given is None else given, shortest)
        return tuple(signal._replace(cost=factor * signal.cost) for signal in found)

    strand = "plus" if translated else choose("--splice-strand", options.splice_strand or "both", STRAND_SIGNS)
    donors, acceptors = signals("--donor", options.donor, DONORS), signals("--acceptor", options.acceptor, ACCEPTORS)
    return Introns(gap_costs.read(cost), shortest, donors, acceptors, STRAND_SIGNS[strand])
