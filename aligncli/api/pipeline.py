"""Sequences in, results out: every command and every method of `Aligner` runs through here."""

import copy
import dataclasses
from collections import ChainMap
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from aligncli.api.short_pairs import ShortPairs
from aligncli.engines.workspace import Workspace
from aligncli.errors import OptionError
from aligncli.io.inputs import check_named
from aligncli.io.pairing import Pairing
from aligncli.pipeline.filters import still_passing
from aligncli.pipeline.genomes import GenomeSearch
from aligncli.pipeline.progress import Watcher, warn_if_vast
from aligncli.pipeline.search import Search
from aligncli.request import Limits, Questions, Scoring, Selection, options_asked
from aligncli.result.aligned import Aligned
from aligncli.result.excerpts import ExcerptSearch
from aligncli.result.report import Report
from aligncli.result.tables import check_size
from aligncli.runtime.resources import Resources
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.ends import Ends
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.regions import wanted_records
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import guess
from aligncli.sequences.record import Record
from aligncli.strategies.strands import align_pair

if TYPE_CHECKING:
    from aligncli.explain.comparison import Comparison
    from aligncli.placement.placer import Rules
    from aligncli.stats.confidence import Weigher


def _unwatched(share: float | None, note: str) -> None:
    pass


def _check_table_size(scheme: Scheme, a_length: int, b: Record) -> None:
    """Refuse --table before any pair is aligned, if even the shortest A is too long for it, or the first B is."""
    regions = zip((a_length, len(b.letters)), (scheme.a_region, scheme.b_region), strict=True)
    a_part, b_part = (len(range(length)[slice(*region)]) if region else length for length, region in regions)
    check_size(a_part, b_part)


class Searched(NamedTuple):
    report: Report
    search: Search | GenomeSearch


class Pipeline:
    """The options of a run, checked before any input is read. There is one scoring for each gap model."""

    def __init__(self, scorings: Sequence[Scoring], limits: Limits) -> None:
        self._builders = [SchemeBuilder(scoring) for scoring in scorings]
        self._weighing = self._builders[0].weighing
        self._mea = bool(self._weighing and self._weighing.mea)
        self.only = wanted_records(scorings[0].a_region, scorings[0].b_region)
        self._prepare(limits)

    def _prepare(self, limits: Limits) -> None:
        self._limits, self._engine_name, self._resources = limits, limits.engine_name(), Resources.settle(limits)
        self._workspaces: dict[str, list[Workspace]] = {}
        self.short_pairs = ShortPairs()

    def for_purpose(self, purpose: Purpose | None) -> "Pipeline":
        """Return the pipeline with the defaults of a format that places B on A, or this one for any other format."""
        if not purpose:
            return self
        other = copy.copy(self)
        other._builders = [builder.for_purpose(purpose) for builder in self._builders]
        other._weighing = self._weighing if self._mea else None  # such a format has no place for probabilities
        other._prepare(self._limits)
        return other

    def workspaces(self, a: Record, b: Record) -> list[Workspace]:
        """Return a workspace for each gap model, under the alphabet of this pair."""
        self._check_pairwise("Aligner.search")
        check_named(self.only, a, b)
        self._builders[0].check_records([a], [b])
        return self._workspaces_for(self._builders[0].alphabet_of(lambda: guess([a], [b])))

    def align(self, work: Workspace, a: Record, b: Record, *, trace: bool) -> Aligned:
        if weigher := self.weigher(work, trace=trace):
            return weigher.one(align_pair(work, a, b))
        aligned = align_pair(work, a, b, trace=trace)
        if not (self._weighing or any(self.only)):  # the shortcut's results have no probabilities
            self.short_pairs.learn(work, len(a.letters), len(b.letters))
        return aligned

    def weigher(self, work: Workspace, *, trace: bool = True, heat_map: bool = True) -> "Weigher | None":
        """Return what gives results their probabilities, if any are wanted. A score needs them only under --mea."""
        if not (self._weighing and (trace or self._mea)):
            return None
        from aligncli.stats.confidence import Weigher

        return Weigher(work, self._weighing, heat_map=heat_map and trace)

    def search(
        self,
        pairing: Pairing,
        selection: Selection,
        questions: Questions,
        watcher: Watcher = _unwatched,
        *,
        heat_map: bool = True,
    ) -> Searched:
        options = self._builders[0].options
        if options.purpose and options.purpose.one_reference and not (options.whole and pairing.all_against_all):
            pairing = pairing.with_one_reference()
        linear = bool(questions.about_the_table or options.whole == "genome" or (selection.hits and options.end_gap))
        (work,) = self._settled(pairing, watcher, linear=linear)
        if options.whole or not ExcerptSearch.suits(work.scheme):
            pairing = pairing.without_excerpt()
        selection.check_mode(work.scheme.ends.mode)
        questions.check_scheme(work.scheme)
        if questions.table and pairing.references and pairing.first_query:
            shortest = min(len(a.letters) for a in pairing.whole_references)
            _check_table_size(work.scheme, shortest, pairing.first_query[0])
        weigher, mea = self.weigher(work, heat_map=heat_map), self._mea
        # What --all and --mea give are alignments of the mode as it stands, so they are judged once they are known.
        rules = None if questions.all or mea else self._rules(work.scheme, pairing, selection)
        # An optimum's identity says nothing sure of another alignment's. Only ranking has to go by it.
        of_optima = selection._replace(min_identity=None, min_coverage=None) if mea and not selection.top else selection
        job = work, pairing, of_optima, watcher
        search = GenomeSearch(*job) if options.whole == "genome" else Search(*job, rules)
        misses = bool(options.purpose and options.purpose.by_query)
        batches = questions.answer(search.batches(misses=misses), work)
        if weigher:
            weighed = weigher.each(chain.from_iterable(batches))
            batches = [still_passing(weighed, selection, misses=misses) if mea else weighed]
        report = Report(
            batches,
            work.scheme,
            selection.score_only,
            options=options_asked(options, selection, questions),
            references=pairing.whole_references,
            grouped=search.by_query,
            placed=bool(rules),
            features=pairing.annotation.features,
            partners=pairing.partners,
            genomes=search.genomes,
            clone=search.clone,
        )
        return Searched(report, search)

    def _rules(self, scheme: Scheme, pairing: Pairing, selection: Selection) -> "Rules | None":
        """Return the rules by which each query is placed on A, if the format has any."""
        builder = self._builders[0]
        options, purpose = builder.options, builder.options.purpose
        if not (purpose and purpose.judges(scheme.alphabet, scheme.distance)):
            return None
        from aligncli.placement.placer import Rules

        keeps_mode = options.types_mode or scheme.translation
        return Rules(
            purpose,
            selection.filters,
            retries=builder.may_go_local(scheme),
            splits=not (keeps_mode or selection.hits or purpose.distances) and scheme.ends != Ends(),
            all_against_all=pairing.all_against_all or purpose.distances,
        )

    def price(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Report:
        """Price each pair of gapped rows under each gap model."""
        from aligncli.explain.given import check_scheme, price_rows, without_gaps

        self._check_pairwise("'align A B'")
        workspaces = self._settled(pairing, watcher, linear=True)
        check_scheme(workspaces[0].scheme)
        warn_if_vast(pairing.total_pairs())
        results = (price_rows(workspaces, top, bottom, number) for number, top, bottom in pairing.pairs())
        return Report(
            [results],
            workspaces[0].scheme,
            several_models=len(workspaces) > 1,
            options=options_asked(self._builders[0].options, Selection(), Questions()) - {"--confidence"},
            references=[without_gaps(row) for row in pairing.references],
            grouped=True,
            priced=True,
        )

    def compare(self, pairing: Pairing, watcher: Watcher = _unwatched) -> Iterator["Comparison"]:
        from aligncli.explain.comparison import compare

        self._check_pairwise("'align A B', once with each --gap")
        workspaces = self._settled(pairing, watcher)
        if workspaces[0].scheme.translation:
            raise OptionError(
                "'align compare' is for two sequences of one kind. For a protein against DNA, run 'align' once with "
                "each --gap."
            )
        warn_if_vast(pairing.total_pairs())
        return (
            compare([align_pair(work, a, b) for work in workspaces]) for _, a, b in pairing.without_excerpt().pairs()
        )

    def _check_pairwise(self, remedy: str) -> None:
        if (options := self._builders[0].options).whole:
            raise OptionError(
                f"--preset {options.preset} is for a {options.whole}, and not for one pair. Use {remedy}."
            )

    def _settled(self, pairing: Pairing, watcher: Watcher, *, linear: bool = False) -> list[Workspace]:
        """Settle the alphabet for all pairs and, unless the run must be `linear`, which references are circles."""
        self._builders[0].check_records(pairing.references, pairing.first_query)
        workspaces = self._workspaces_for(self._builders[0].alphabet_of(pairing.guess_alphabet))
        options = self._builders[0].options
        translation = workspaces[0].scheme.translation
        linear = linear or bool(translation and translation.side == "b")  # A is then read as a protein
        if options.alphabet is None and not translation:  # a translated view checks each pair itself
            pairing.require_alphabet(workspaces[0].scheme.alphabet)
        if pairing.circular and not (linear or options.linear or options.circular or workspaces[0].scheme.a_region):
            some = any(record.id not in pairing.circular for record in pairing.references)
            workspaces = [
                Workspace(
                    builder.on_circles(work.scheme, frozenset(pairing.circular) if some else None),
                    self._resources,
                    self._engine_name,
                )
                for builder, work in zip(self._builders, workspaces, strict=True)
            ]
        resources = dataclasses.replace(self._resources, report=lambda share: watcher(share, ""))
        of_a, of_b = pairing.annotation.genetic_codes, pairing.query_annotation.genetic_codes
        codes = of_a if translation and translation.side == "a" else ChainMap(of_a, of_b)
        return [work.with_resources(resources).with_genetic_codes(codes) for work in workspaces]

    def _workspaces_for(self, alphabet: str) -> list[Workspace]:
        if alphabet not in self._workspaces:
            schemes = (builder.scheme(alphabet) for builder in self._builders)
            self._workspaces[alphabet] = [Workspace(scheme, self._resources, self._engine_name) for scheme in schemes]
        return self._workspaces[alphabet]
