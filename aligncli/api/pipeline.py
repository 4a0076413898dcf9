"""Sequences in, results out: every command and every method of `Aligner` runs through here."""

import copy
import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from aligncli.engines.engine import Engine
from aligncli.io.pairing import Pairing
from aligncli.pipeline.progress import Watcher, warn_if_vast
from aligncli.pipeline.search import PlacerMaker, Search
from aligncli.pipeline.shortcut import Shortcut
from aligncli.request import Limits, Questions, Scoring, Selection, options_asked
from aligncli.result.aligned import Aligned
from aligncli.result.report import Group, Report, in_groups
from aligncli.result.template import Template
from aligncli.runtime.resources import Resources
from aligncli.scheme.ends import Ends
from aligncli.scheme.options import SchemeBuilder
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import guess
from aligncli.sequences.record import Record

if TYPE_CHECKING:
    from aligncli.explain.comparison import Comparison


def _unwatched(share: float | None, note: str) -> None:
    pass


class Searched(NamedTuple):
    report: Report
    search: Search
    simd: str

    def effort(self) -> str:
        """In words, once the results have been read."""
        return self.search.progress.effort(self.simd)


class Pipeline:
    """It has one scoring for each gap model. Mistakes in the options are raised before any input is read."""

    def __init__(self, scorings: Sequence[Scoring], limits: Limits) -> None:
        self._builders = [SchemeBuilder(scoring) for scoring in scorings]
        self._prepare(limits)

    def _prepare(self, limits: Limits) -> None:
        self._limits, self._engine_name, self._resources = limits, limits.engine_name(), Resources.settle(limits)
        self._engines: dict[str, list[Engine]] = {}
        self.shortcut = Shortcut()

    def for_purpose(self, purpose: Purpose | None) -> "Pipeline":
        """Return the pipeline with the defaults of a format that places B on A, or this one for any other format."""
        if not purpose:
            return self
        other = copy.copy(self)
        other._builders = [builder.for_purpose(purpose) for builder in self._builders]
        other._prepare(self._limits)
        return other

    def engines(self, a: Record, b: Record) -> list[Engine]:
        """Under the alphabet of this pair."""
        self._builders[0].check_records([a], [b])
        return self._engines_for(self._builders[0].alphabet or guess([a], [b]))

    def align(self, engine: Engine, a: Record, b: Record, *, trace: bool) -> Aligned:
        aligned = engine.align(a, b, trace=trace).aligned
        self.shortcut.learn(engine, len(a.letters), len(b.letters))
        return aligned

    def search(
        self, pairing: Pairing, selection: Selection, questions: Questions, watcher: Watcher = _unwatched
    ) -> Searched:
        options = self._builders[0].options
        linear = bool(questions.about_the_table or (selection.hits and options.end_gap))
        (engine,) = self._settled(pairing, watcher, linear=linear)
        # The optima that --all lists are those of the mode as it stands, so they are judged once they are all known.
        placer = None if questions.all else self._placer(engine.scheme, pairing, selection)
        search = Search(engine, pairing, selection, watcher, placer)

        def by_query(template: Template | None) -> tuple[Iterable[Record], Iterator[Group]]:
            if not search.by_query:
                return pairing.references, in_groups(_by_number(results()))
            found = search.with_misses(None if questions.asked else template)
            return pairing.references, in_groups(questions.answer(found, engine))

        def results() -> Iterator[Aligned]:
            return questions.answer(search.results(), engine)

        printed = None if questions.asked else search.printed
        report = Report(results, by_query, engine.scheme, selection.score_only, printed=printed, placed=bool(placer))
        report = report._replace(options=options_asked(options, selection, questions))
        return Searched(report, search, engine.resources.simd)

    def _placer(self, scheme: Scheme, pairing: Pairing, selection: Selection) -> PlacerMaker | None:
        """Return what makes the step that places each query, if the format has one."""
        builder = self._builders[0]
        options, purpose = builder.options, builder.options.purpose
        if not (purpose and purpose.judges(scheme.alphabet, scheme.distance)):
            return None
        from aligncli.placement.placer import Placer, Rules

        splits = not (options.types_mode or selection.hits or purpose.distances) and scheme.ends != Ends()
        each_pair = pairing.mutual or purpose.distances
        rules = Rules(purpose, selection.filters, builder.may_go_local(scheme), splits, each_pair)
        return lambda references: Placer(rules, selection, references, scheme).align

    def price(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Report:
        """The pairing is of gapped rows."""
        from aligncli.explain.given import price_rows, without_gaps

        engines = self._settled(pairing, watcher, linear=True)
        warn_if_vast(pairing.total_pairs())
        results = (price_rows(engines, top, bottom, number) for number, top, bottom in pairing.pairs())
        return Report(
            lambda: results,
            lambda _: ([without_gaps(row) for row in pairing.references], in_groups(results)),
            engines[0].scheme,
            False,
            len(engines) > 1,
            options=options_asked(self._builders[0].options, Selection(), Questions()),
        )

    def compare(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Iterator["Comparison"]:
        from aligncli.explain.comparison import compare

        engines = self._settled(pairing, watcher)
        warn_if_vast(pairing.total_pairs())
        return (compare([engine.align(a, b).aligned for engine in engines]) for _, a, b in pairing.pairs())

    def _settled(self, pairing: Pairing, watcher: Watcher, *, linear: bool = False) -> list[Engine]:
        """Settle the alphabet for all pairs and, unless the run must be `linear`, which references are circles."""
        self._builders[0].check_records(pairing.references, pairing.first_query)
        engines = self._engines_for(self._builders[0].alphabet or pairing.guess_alphabet())
        options = self._builders[0].options
        if options.alphabet is None:
            pairing.keep_to(engines[0].scheme.alphabet)
        if pairing.circular and not (linear or options.linear or options.circular or options.a_region):
            some = any(record.id not in pairing.circular for record in pairing.references)
            engines = [
                Engine(
                    builder.on_circles(engine.scheme, frozenset(pairing.circular) if some else None),
                    self._resources,
                    self._engine_name,
                )
                for builder, engine in zip(self._builders, engines, strict=True)
            ]
        resources = dataclasses.replace(self._resources, report=lambda share: watcher(share, ""))
        return [engine.with_resources(resources) for engine in engines]

    def _engines_for(self, alphabet: str) -> list[Engine]:
        if alphabet not in self._engines:
            schemes = (builder.scheme(alphabet) for builder in self._builders)
            self._engines[alphabet] = [Engine(scheme, self._resources, self._engine_name) for scheme in schemes]
        return self._engines[alphabet]


def _by_number(results: Iterable[Aligned]) -> Iterator[Aligned]:
    yield from sorted(results, key=lambda each: each.query or 0)
