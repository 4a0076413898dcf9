"""Answers --count, --all, --table and --shuffles for each result."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from aligncli.engines.workspace import Workspace
from aligncli.errors import OptionError, warn, whole_number
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.report import ResultBatch
from aligncli.scheme.scheme import Scheme

LISTED = 100


@dataclass(frozen=True, eq=False, repr=False)
class Questions:
    count: bool = False
    all: bool = False
    limit: int | None = None
    table: bool = False
    shuffles: int | None = None

    def check(self, score_only: bool) -> None:
        if self.limit is not None and whole_number("--limit", self.limit) and not self.all:
            raise OptionError("--limit goes with --all. To keep the best of many pairs, use --top.")
        if self.shuffles is not None:
            whole_number("--shuffles", self.shuffles)
        if score_only and self.all:
            raise OptionError("--all lists alignments, so it cannot go with --score-only.")

    def check_scheme(self, scheme: Scheme) -> None:
        if scheme.translation and (option := self.about_the_table):
            raise OptionError(f"{option} is for two sequences of one kind, and not for a protein against DNA.")

    @property
    def about_the_table(self) -> str:
        """The first given option that needs the whole table, or an empty string."""
        return next((f"--{name}" for name in ("count", "all", "table") if getattr(self, name)), "")

    def answer(self, batches: Iterable[ResultBatch], work: Workspace) -> Iterable[ResultBatch]:
        """Return the results with the answers in their notes. Under --all, each co-optimal alignment is a result."""
        asked = self.about_the_table or self.shuffles
        return [self._answer_each(chain.from_iterable(batches), work)] if asked else batches

    def _answer_each(self, results: Iterable[Aligned | NoHit], work: Workspace) -> ResultBatch:
        if self.shuffles:
            from aligncli.stats.shuffles import Shuffler

            judge = Shuffler(work, self.shuffles).judge
            results = (
                each.with_notes(each.notes._replace(shuffled=judge(each))) if isinstance(each, Aligned) else each
                for each in results
            )
        for result in results:
            yield from self.answer_one(result, work) if isinstance(result, Aligned) else [result]

    def answer_one(self, aligned: Aligned, work: Workspace) -> Iterator[Aligned]:
        from aligncli.explain.cooptimal import Cooptimal
        from aligncli.explain.tables import tables_of

        notes, most = aligned.notes, self.limit or LISTED
        if self.table:
            notes = notes._replace(tables=tables_of(aligned.inside()))
        others = Cooptimal(work, aligned) if self.count or self.all else None
        if others and self.count:
            notes = notes._replace(total=others.count())
        if not (others and self.all):
            yield aligned.with_notes(notes)
            return
        for ordinal, other in enumerate(others, 1):
            if ordinal > most:
                warn(f"--all was cut at {most:,} alignments. --limit raises that, and --count counts all.")
                break
            yield other.with_notes(notes._replace(ordinal=ordinal))
            notes = notes._replace(tables=None)
