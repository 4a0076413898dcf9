"""Sequences in, results out: every command and every method of `Aligner` runs through here."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from aligncli.engines.engine import Engine
from aligncli.engines.resources import Resources
from aligncli.request import Limits, Questions, Scoring, Selection
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.report import Report, in_groups
from aligncli.scheme.options import SchemeBuilder
from aligncli.search.progress import Watcher, warn_if_vast
from aligncli.search.search import Search
from aligncli.sequences.alphabet import guess
from aligncli.sequences.pairing import Pairing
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

    def __getstate__(self) -> tuple[list[SchemeBuilder], Limits]:
        """Engines and resources belong to one process on one machine."""
        return self._builders, self._limits

    def __setstate__(self, state: tuple[list[SchemeBuilder], Limits]) -> None:
        self._builders = state[0]
        self._prepare(state[1])

    def engines(self, a: Record, b: Record) -> list[Engine]:
        """Under the alphabet of this pair."""
        self._builders[0].check_records([a], [b])
        return self._engines_for(self._builders[0].alphabet or guess([a], [b]))

    def search(
        self, pairing: Pairing, selection: Selection, questions: Questions, watcher: Watcher = _unwatched
    ) -> Searched:
        pairing, (engine,) = self._settled(pairing, watcher)
        search = Search(engine, pairing, selection, watcher)

        def results() -> Iterator[Aligned]:
            found = questions.answer(search.results(misses=False), engine)
            return (each for each in found if isinstance(each, Aligned))

        def by_query() -> tuple[Sequence[Record], Iterator[list[Aligned] | NoHit]]:
            found: Iterable[Aligned | NoHit] = questions.answer(search.results(misses=True), engine)
            return pairing.references, in_groups(found if search.by_query else _by_number(found))

        return Searched(Report(results, by_query, engine.scheme, selection.score_only), search, engine.resources.simd)

    def price(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Report:
        """The pairing is of gapped rows."""
        from aligncli.explain.given import price_rows

        pairing, engines = self._settled(pairing, watcher)
        warn_if_vast(pairing.total_pairs())
        results = (price_rows(engines, top, bottom, number) for number, top, bottom in pairing.pairs())
        return Report(
            lambda: results,
            lambda: (pairing.references, in_groups(results)),
            engines[0].scheme,
            False,
            len(engines) > 1,
        )

    def compare(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Iterator["Comparison"]:
        from aligncli.explain.comparison import compare

        pairing, engines = self._settled(pairing, watcher)
        warn_if_vast(pairing.total_pairs())
        return (compare([engine.align(a, b).aligned for engine in engines]) for _, a, b in pairing.pairs())

    def _settled(self, pairing: Pairing, watcher: Watcher) -> tuple[Pairing, list[Engine]]:
        """The alphabet is settled once for all pairs."""
        first = list(islice(pairing.rows, 1))
        self._builders[0].check_records(pairing.references, [row.query for row in first])
        engines = self._engines_for(self._builders[0].alphabet or pairing.guess_alphabet())
        resources = dataclasses.replace(self._resources, report=lambda share: watcher(share, ""))
        pairing = dataclasses.replace(pairing, rows=chain(first, pairing.rows))
        return pairing, [engine.with_resources(resources) for engine in engines]

    def _engines_for(self, alphabet: str) -> list[Engine]:
        if alphabet not in self._engines:
            schemes = (builder.scheme(alphabet) for builder in self._builders)
            self._engines[alphabet] = [Engine(scheme, self._resources, self._engine_name) for scheme in schemes]
        return self._engines[alphabet]


def _by_number(results: Iterable[Aligned | NoHit]) -> Iterator[Aligned | NoHit]:
    yield from sorted(results, key=lambda each: each.query or 0)
