"""What a scheme's compiled costs are. The planner reads nothing else of a scheme, so their spelling cannot matter."""

from typing import NamedTuple

from aligncli.engines.sides import affine_sides
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.ends import Ends
from aligncli.scheme.translation import Translation


class CostProfile(NamedTuple):
    pieces: int  # how many affine pieces make up the gap cost, or 0 if it is not made of such
    affine: bool  # Gotoh's recurrence is exact: there are pieces, or one for each side and end
    concave: bool
    periodic_terms: int  # how many gaps a cell must try under a cost that repeats itself, or 0
    positional: bool  # a gap's side, end or place matters
    spliced: bool  # there are introns, and all other gaps are affine and cost the same anywhere
    letter_costs: bool  # some letter costs extra in a gap
    exact: bool  # no cost was rounded
    rounded: bool  # scores that are nearly equal count as tied
    uncapped: bool  # each length has one cost, wherever it is, and no score can be out of range
    serves_shorter: bool  # shorter pairs would get the same unit and tolerance, so they may share these costs
    ends: Ends
    alphabet: str
    translation: Translation | None = None

    @classmethod
    def of(cls, costs: IntegerCosts, ends: Ends, alphabet: str, serves_shorter: bool = False) -> "CostProfile":
        sides = affine_sides(costs)
        return cls(
            pieces=len(costs.pieces),
            affine=bool(costs.pieces or (sides and sides.exact)),
            concave=costs.all_concave,
            periodic_terms=0 if costs.all_concave else costs.periodic_terms,
            positional=bool(costs.placed),
            spliced=_is_spliced(costs),
            letter_costs=any(costs.letters) or any(costs.b_letters),
            exact=costs.exact,
            rounded=bool(costs.tolerance),
            uncapped=bool(costs.pieces) or (not costs.placed and costs.uncapped),
            serves_shorter=serves_shorter,
            ends=ends,
            alphabet=alphabet,
        )

    @property
    def by_length_alone(self) -> bool:
        """Whether one matrix, and a cost for each length of a gap, price every pair. Text has codes pair by pair."""
        return not (self.positional or self.letter_costs or self.translation or self.alphabet == "text")

    @property
    def by_side_and_end(self) -> bool:
        """Whether one matrix, and an affine cost for each side and end, price every pair."""
        return (
            self.positional and self.affine and not (self.letter_costs or self.translation or self.alphabet == "text")
        )

    @property
    def table_method(self) -> str:
        """The recurrence with which a table of all three states is filled."""
        return "candidates" if self.concave else "wsb"


def _is_spliced(costs: IntegerCosts) -> bool:
    placed = costs.placed
    if not placed or not placed.positional.introns or placed.positional.introns.shortest < 2 or placed.positional.ends:
        return False
    return all(
        not each.kind.opening and not each.kind.across and (name == "intron" or len(each.formula.pieces) == 1)
        for name, each in placed.kinds.items()
    )
