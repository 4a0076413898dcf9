"""Which results of a search are wanted."""

from fractions import Fraction
from typing import NamedTuple

from aligncli.errors import OptionError, choose, whole_number
from aligncli.numbers import read_number
from aligncli.search.blocks import Shard
from aligncli.search.ranking import GROUPS


class Selection(NamedTuple):
    """As the user gave it; None is an option left out."""

    top: int | None = None
    top_per: str | None = None
    min_score: float | str | None = None
    max_score: float | str | None = None
    shard: str | None = None
    score_only: bool = False

    def check(self, distance: bool) -> None:
        if self.top is not None:
            whole_number("--top", self.top)
        elif self.top_per:
            raise OptionError("--top-per goes with --top.")
        self.group()
        self.least_merit(distance)
        Shard.parse(self.shard)

    def group(self) -> str:
        return choose("--top-per", self.top_per or "b", GROUPS)

    def least_merit(self, distance: bool) -> Fraction | None:
        """The worst score that is kept, with its sign changed under a distance."""
        right, wrong = ("max", "min") if distance else ("min", "max")
        worst, other = (self.max_score, self.min_score) if distance else (self.min_score, self.max_score)
        if other is not None:
            kind = "a distance" if distance else "a similarity"
            raise OptionError(f"--{wrong}-score is not for {kind}. Use --{right}-score.")
        return None if worst is None else (-1 if distance else 1) * read_number(f"--{right}-score", worst)
