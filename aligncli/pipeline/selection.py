"""Which results of a search are wanted."""

import contextlib
import sys
from fractions import Fraction
from typing import NamedTuple

from aligncli.batches.best import GROUPS
from aligncli.batches.blocks import Shard
from aligncli.errors import OptionError, choose, quoted, whole_number
from aligncli.numbers import read_number
from aligncli.result.aligned import Aligned
from aligncli.result.fields import FIELDS
from aligncli.scheme.options import Scoring

_ALL_HITS = sys.maxsize


class Selection(NamedTuple):
    """The options that choose results, as the user gave them. None stands for one that was left out."""

    top: int | None = None
    top_per: str | None = None
    min_score: float | str | None = None
    max_score: float | str | None = None
    shard: str | None = None
    score_only: bool = False
    hits: int | str | None = None
    evalue: float | str | None = None
    min_identity: float | str | None = None
    min_coverage: float | str | None = None

    def check(self, scoring: Scoring) -> None:
        if self.top is not None:
            whole_number("--top", self.top)
        elif self.top_per and self.evalue is None:
            raise OptionError("--top-per goes with --top or --evalue.")
        self.group()
        least = self.least_merit(scoring.minimises)
        Shard.parse(self.shard)
        self.least_shares()
        if self.most_evalue() is not None and scoring.is_text:
            raise OptionError("E-values need nucleotides or proteins. For any other alignment, use --shuffles 200.")
        if not scoring.may_translate:
            self.check_mode(scoring.ends().mode)
        if self.most_hits() == _ALL_HITS and least is None and self.evalue is None:
            raise OptionError("--hits all needs --min-score, --max-score or --evalue, to tell it where to stop.")
        if self.most_hits() and scoring.circular and scoring.end_gap:
            raise OptionError("--hits cannot go with both --circular and --end-gap: each hit could lie at an end.")

    def check_mode(self, mode: str) -> None:
        if self.evalue is not None and mode != "local":
            raise OptionError(
                "E-values need --mode local, or --preset blastp or blastn. For any other alignment, use --shuffles 200."
            )
        if self.most_hits() and mode not in ("local", "fit"):
            raise OptionError(f"--hits needs --mode local or fit: a {mode} alignment leaves nothing for another.")

    @property
    def filters(self) -> bool:
        """Whether the user has said which results are good enough."""
        return any(each is not None for each in (self.min_score, self.max_score, self.evalue, self.min_identity))

    @property
    def needs_paths(self) -> bool:
        """Whether more than a pair's best score decides."""
        return any(each is not None for each in (self.hits, self.evalue, self.min_identity, self.min_coverage))

    def most_hits(self) -> int:
        """Return how many hits of each pair are wanted, or 0 without --hits."""
        if self.hits is None:
            return 0
        word = str(self.hits).strip().lower()
        if word != "all" and not (word.isascii() and word.isdecimal() and len(word) < 19 and int(word)):
            raise OptionError(f"--hits takes all, or a whole number of 1 or more, not {quoted(word)}.")
        return _ALL_HITS if word == "all" else int(word)

    def most_evalue(self) -> float | None:
        if self.evalue is None:
            return None
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            if (most := float(self.evalue)) > 0 and not isinstance(self.evalue, bool):
                return most
        raise OptionError(f"--evalue takes a number above 0, such as 1e-5, or inf, not {quoted(str(self.evalue))}.")

    def least_shares(self) -> dict[str, float]:
        """Return the least identity and coverage in per cent, by the names of their fields."""
        given = ("identity", "--min-identity", self.min_identity), ("b_coverage", "--min-coverage", self.min_coverage)
        shares = {}
        for name, option, value in given:
            if value is not None:
                shares[name] = float(read_number(option, str(value).removesuffix("%")))
                if not 0 <= shares[name] <= 100:
                    raise OptionError(f"{option} is in per cent, from 0 to 100, not {quoted(str(value))}.")
        return shares

    def has_shares(self, aligned: Aligned) -> bool:
        """Return whether a result has the identity and the coverage that were asked for."""
        return all(FIELDS[name].read(aligned) >= least for name, least in self.least_shares().items())

    def passes(self, aligned: Aligned) -> bool:
        """Return whether a result has those, and the score too."""
        least = self.least_merit(aligned.scheme.distance)
        return (least is None or aligned.merit >= float(least)) and self.has_shares(aligned)

    def group(self) -> str:
        return choose("--top-per", self.top_per or "b", GROUPS)

    def least_merit(self, distance: bool) -> Fraction | None:
        """Return the worst score that is kept, with its sign changed under a distance."""
        right, wrong = ("max", "min") if distance else ("min", "max")
        worst, other = (self.max_score, self.min_score) if distance else (self.min_score, self.max_score)
        if other is not None:
            kind = "a distance" if distance else "a similarity"
            raise OptionError(f"--{wrong}-score is not for {kind}. Use --{right}-score.")
        return None if worst is None else (-1 if distance else 1) * read_number(f"--{right}-score", worst)
