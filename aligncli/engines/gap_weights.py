"""The weights of gaps at a temperature, in the form that the sums take. They are fitted once for many pairs."""

from weakref import WeakKeyDictionary

from aligncli import _core
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.compiled.prices import FORBIDDEN, GapKindCosts, SideCosts

_OUTWEIGHED = 12  # nats, by which a deletion must cost more than an intron for their sum to stand for the intron
_MOST_KEPT = 64  # fits for one set of costs

_fitted: WeakKeyDictionary[IntegerCosts, dict[object, _core.GapWeights]] = WeakKeyDictionary()


def sides_of(costs: IntegerCosts) -> tuple[SideCosts, SideCosts]:
    """Return the costs of one pair's deletions, and of its insertions."""
    if costs.prices:
        return costs.prices.deletions, costs.prices.insertions
    side = SideCosts(GapKindCosts(costs.gaps, None, None, None, 1, costs.concave), None, None, None)
    return side, side


def of_inner_gaps(
    costs: IntegerCosts, sides: tuple[SideCosts, SideCosts], nats: float, longest: tuple[int, int]
) -> tuple[_core.GapWeights, ...]:
    """Return the weights of deletions, insertions and any introns. `costs` are those that many pairs share."""
    known = _fitted.setdefault(costs, {})
    if len(known) > _MOST_KEPT:
        known.clear()

    def reach(kind: GapKindCosts, length: int) -> int:
        return min(1 << length.bit_length(), len(kind.table) - 1)

    def fitted(kind: GapKindCosts, length: int, listed: int) -> _core.GapWeights:
        key = id(kind.table), nats, reach(kind, length), listed  # the table lives as long as `costs`
        if not (weights := known.get(key)):
            weights = known[key] = _core.GapWeights(kind.table, kind.shortest, nats, reach(kind, length), listed)
        return weights

    deletion, intron, insertion = sides[0].inner, sides[0].intron, sides[1].inner
    listed = _last_rivalry(deletion, intron, nats, reach(deletion, longest[0])) if intron else 0
    plain = fitted(deletion, longest[0], listed), fitted(insertion, longest[1], 0)
    return (*plain, fitted(intron, longest[0], listed)) if intron else plain


def _last_rivalry(deletion: GapKindCosts, intron: GapKindCosts, nats: float, longest: int) -> int:
    """Return the greatest length at which a gap that may be an intron could also weigh something as a deletion."""
    least = sum(min(terms) for terms in (deletion.opening, deletion.across) if terms)
    parts = intron.opening, intron.closing, intron.across
    most = sum(max((term for term in set(terms) if term < FORBIDDEN), default=0) for terms in parts if terms)
    lead = most - least + _OUTWEIGHED / nats
    return next((k for k in range(longest, intron.shortest - 1, -1) if deletion.table[k] - intron.table[k] < lead), 0)
