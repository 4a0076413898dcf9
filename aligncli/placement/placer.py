"""Turns the results of each query into its placement on A.

The steps are the same for every format that places B on A:

1. Results that chance explains are dropped. In the default mode, they are first tried again locally, and so are those
   with an end that chance explains.
2. Parts of B that no result covers are searched for elsewhere in A.
3. Each result is called primary, supplementary or secondary, and gets a mapping quality.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from aligncli import _core
from aligncli.batches.aligning import align_block
from aligncli.batches.best import BestN, Top
from aligncli.batches.blocks import Block, References, Stage
from aligncli.batches.results import BlockResults, Hit, hits_of
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, quoted
from aligncli.io.pairing import QueryPairs
from aligncli.placement import parts
from aligncli.placement.mapping_quality import CLEAR_CHANCE, IndexedReferences, Place, clear_lead, mapping_qualities
from aligncli.placement.support import END_TOLERANCE, MOST_CHANCE, Support, evidence_for, support_of
from aligncli.result.aligned import PRIMARY, SECONDARY, SUPPLEMENTARY, Aligned, NoHit, Placement
from aligncli.result.in_core import CoreResults
from aligncli.result.window import on_strand
from aligncli.scheme.ends import Ends
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.regions import Region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record

_PART_CHANCE = math.log(0.001)  # every adapter is a part, so a part must beat chance by more than a whole query
_NO_LIMIT = 2**31 - 1
_UNKNOWN_QUALITY = 255  # as SAM and PAF define it


class Rules(NamedTuple):
    """Which of the steps apply to a run."""

    purpose: Purpose
    filtered: bool = False  # the user's own filter takes the place of the test against chance
    retries: bool = False  # the mode is the default one, which gives way to local mode
    splits: bool = False  # no mode was typed, so clipped parts are searched for
    all_against_all: bool = False  # the records of one file meet each other, so each pair stands for itself
    top: int = 0  # if it is not 0, only so many references of each query are kept
    cutoff: Fraction | None = None  # the least merit of a clipped part
    passing: Callable[[Aligned], Aligned | None] = lambda part: part  # gives a part its E-value, or filters it out


class _Result(NamedTuple):
    aligned: Aligned
    support: Support
    reference: int
    hit: Hit  # with which it is ranked

    @property
    def whole(self) -> bool:
        return self.support.beats_chance and self.support.path is self.aligned.path

    @property
    def in_b(self) -> tuple[int, int]:
        """The supported range of B as given."""
        if self.aligned.scheme.translation:
            return self.aligned.ranges[2:]
        path = self.support.path
        return on_strand(path.b_start, path.b_end, self.aligned.b_length, self.aligned.strand)


@dataclass
class _Query:
    row: QueryPairs
    results: list[_Result] = field(default_factory=list)


class Placer:
    """Places the queries of a run. A block must hold all the pairs of its queries. Threads may share one."""

    def __init__(self, rules: Rules, references: References | None, scheme: Scheme, search: Stage) -> None:
        """`search` aligns a block with tracebacks. `references` are those that all queries meet, if there are such."""
        self._rules, self._search = rules, search
        self._shared = references and IndexedReferences(references, scheme.alphabet)
        self._letters = references.records.letters if references and not rules.all_against_all else 0
        if references and self._letters and scheme.a_region:  # chance has only the regions to work on
            self._letters = len(references.records) * len(range(*scheme.a_region))

        @lru_cache(maxsize=2)
        def indexed(*records: Record) -> IndexedReferences:
            return IndexedReferences(References(_core.Records(records), scheme), scheme.alphabet)

        self._indexed = indexed

    def align(self, work: Workspace, block: Block) -> BlockResults:
        """Align a block and place its queries. The results whose place is plain stay in the core."""
        results = self._search(work, block)
        found = next(results.found())
        try:
            if isinstance(found, CoreResults) and not self._rules.purpose.differences:
                plain, others, places = self._sorted_in_core(found)
                rows, hits = list(block.rows(places)), list(hits_of(found.take(others)))
            else:
                rows, hits = list(block.rows()), list(hits_of(found))
                found = []
            if results.fault:  # the later queries were not aligned
                numbers = {hit.query for hit in hits}
                rows = [row for row in rows if row.number in numbers]
            placed = self.place(rows, hits, work, block.references)
        except AlignError as fault:
            return BlockResults([], fault)
        own = [each or NoHit(row.number, row.query) for row, each in zip(rows, placed, strict=True)]
        unplaced = 0 if self._rules.filtered else sum(not each for each in placed)
        if not isinstance(found, CoreResults):
            return BlockResults(own, results.fault, unplaced)
        # Each plain query has one result, so the others go between those by their rows.
        ends = [0, *(place - count for count, place in enumerate(places)), len(plain)]
        runs = [found.take(plain[start:end]) for start, end in pairwise(ends)]
        return BlockResults([runs[0], *chain.from_iterable(zip(own, runs[1:], strict=True))], None, unplaced)

    def place(
        self, rows: Sequence[QueryPairs], hits: Iterable[Hit], work: Workspace, references: References
    ) -> list[list[Hit]]:
        """Return for each row the hits that place its query. A query that cannot be placed has none."""
        rules, queries = self._rules, {row.number: _Query(row) for row in rows}
        for hit in hits:
            queries[hit.query].results += self._judged(hit)
        if rules.retries:
            self._retry_locally(queries, work, references)
        for query in queries.values():
            self._drop_chance(query)
        if rules.splits:
            self._add_parts(queries, work, references)
        self._rank(queries.values(), work, references)
        return [list(self._hits(query)) for query in queries.values()]

    def _sorted_in_core(self, found: CoreResults) -> tuple[list[int], list[int], list[int]]:
        """List the results that plainly place their queries, the results of all other rows, and those rows."""
        rules, scheme, unique = self._rules, found.scheme, self._rules.purpose.mapping_quality
        return _core.sort_hits(
            found.native,
            evidence_for(scheme.alphabet),
            self._shared.index if self._shared and unique else None,
            self._letters * len(scheme.strands),
            math.inf if rules.filtered else MOST_CHANCE,
            CLEAR_CHANCE if unique else MOST_CHANCE,
            END_TOLERANCE,
            parts.SHORTEST - 1 if rules.splits else _NO_LIMIT,
            rules.all_against_all,
            unique,
            math.ceil(clear_lead(scheme) * found.costs.unit),
        )

    def _places(self, aligned: Aligned) -> float:
        return (self._letters or aligned.a_length) * len(aligned.scheme.strands)

    def _judged(self, hit: Hit, *, local: bool = False) -> Iterator[_Result]:
        """Weigh a hit's results. Those of a second, `local` try lose an end into which cheap gaps let them run."""
        for each in hit.results():
            places = self._places(each)
            support = support_of(each, places)
            if local and support.beats_chance and support.path is not each.path:
                each = parts.without_junk(each, places)
                support = support_of(each, places)
            yield _Result(each, support, hit.reference, hit)

    def _retry_locally(self, queries: dict[int, _Query], work: Workspace, references: References) -> None:
        rows: list[QueryPairs] = []
        for query in queries.values():
            row, results = query.row, query.results
            if not any(each.whole for each in results):
                rows.append(row)
                results.clear()
                continue
            again = [
                each
                for each in results
                if not each.whole and (each.support.beats_chance or self._rules.all_against_all)
            ]
            rows += [row._replace(partners=range(each.reference, each.reference + 1)) for each in again]
            results[:] = [each for each in results if not any(each is other for other in again)]
        local = work.varied(ends=Ends(local=True)) if rows else work
        for hit in _hits_of_rows(self._search, local, references, rows):
            queries[hit.query].results += self._judged(hit, local=True)

    def _drop_chance(self, query: _Query) -> None:
        """Keep the results that are placements, of as many of the best references as the rules allow."""
        rules, results = self._rules, sorted(query.results, key=lambda each: each.reference)
        query.results = [
            each for each in results if each.support.beats_chance or (rules.filtered and each.aligned.path.has_pairs())
        ]
        if rules.purpose.distances and len(query.results) < len(results):
            lost = next(each.aligned for each in results if not each.support.beats_chance)
            raise AlignError(
                f"{quoted(lost.a.id)} and {quoted(lost.b.id)} align no better than unrelated sequences would, so they "
                "have no distance. Leave one of them out."
            )
        if rules.top and len(query.results) > 1:
            best = BestN[int](rules.top)
            for reference, hit in {each.reference: each.hit for each in query.results}.items():
                best.add(hit.merit, reference)
            kept = set(best.items())
            query.results = [each for each in query.results if each.reference in kept]

    def _add_parts(self, queries: dict[int, _Query], work: Workspace, references: References) -> None:
        """Search A for each part of B that no result covers, and then for what those leave, until none is found."""
        scheme, search = work.scheme, partial(align_block, goal=Goal(cutoff=self._rules.cutoff), top=Top.of(1, "b"))
        waiting = [
            (query, part)
            for query in queries.values()
            if query.results
            for part in parts.uncovered(query.row.query, scheme.b_region, [each.in_b for each in query.results])
        ]
        if waiting:
            ends = Ends(a_start=True, a_end=True) if scheme.distance else Ends(local=True)
            work = work.varied(ends=ends, b_region=None)
        while waiting:
            sharing: dict[tuple[str, range], list[tuple[_Query, Region]]] = {}  # many reads have the same adapter
            for query, part in waiting:
                sharing.setdefault((query.row.query.letters[slice(*part)], query.row.partners), []).append(
                    (query, part)
                )
            rows = [QueryPairs(k, Record("", letters), partners) for k, (letters, partners) in enumerate(sharing)]
            owners, waiting = list(sharing.values()), []
            for k, hits in groupby(_hits_of_rows(search, work, references, rows), lambda hit: hit.query):
                hit = max(hits, key=lambda hit: hit.merit)
                if support_of(hit.aligned, self._places(hit.aligned)).beats_chance:
                    waiting += [
                        (query, rest)
                        for query, part in owners[k]
                        for rest in self._add_part(query, part, hit, scheme.b_region)
                    ]

    def _add_part(self, query: _Query, part: Region, hit: Hit, region: Region | None) -> Iterable[Region]:
        """Add the hit of a part to its query if it is good enough, and return what it leaves of the part."""
        (found,) = self._judged(hit._replace(aligned=parts.in_whole(hit.aligned, query.row, part, region)), local=True)
        if found.support.log_chance > _PART_CHANCE or not (aligned := self._rules.passing(found.aligned)):
            return ()
        best = max((each.hit for each in query.results), key=lambda each: each.merit)
        query.results.append(found._replace(aligned=aligned, hit=best))
        return parts.uncovered(query.row.query, part, [found.in_b])

    def _rank(self, queries: Iterable[_Query], work: Workspace, references: References) -> None:
        """Give each result its role and, if the format has one, its mapping quality."""
        wanted: list[tuple[list[_Result], int, Place]] = []
        # Shared k-mers cannot find the rival places of a protein in DNA, and under --self they find the trivial one.
        unknown = bool(work.scheme.translation or work.scheme.itself)
        for query in queries:
            results = query.results
            for number, (k, rivals) in enumerate(_by_part_of_b(results)):
                role = SUPPLEMENTARY if number else PRIMARY
                _assign(results, k, Placement(role, _UNKNOWN_QUALITY) if unknown else Placement(role))
                for other in rivals:
                    _assign(results, other, Placement(SECONDARY, 0))
                if self._rules.purpose.mapping_quality and not unknown:
                    wanted.append((results, k, self._place_of(query, k, rivals, references)))
        qualities = mapping_qualities([place for _, _, place in wanted], work) if wanted else ()
        for (results, k, place), quality in zip(wanted, qualities, strict=True):
            _assign(results, k, place.aligned.placement._replace(quality=quality))

    def _place_of(self, query: _Query, k: int, rivals: Iterable[int], references: References) -> Place:
        own, partners = query.results[k], query.row.partners
        first = 0 if self._shared else partners.start
        indexed = self._shared or self._indexed(*references.records[partners.start : partners.stop])
        others = [(query.results[other].reference - first, query.results[other].aligned) for other in rivals]
        partners = range(partners.start - first, partners.stop - first)
        return Place(own.aligned, own.support, indexed, own.reference - first, partners, others)

    def _hits(self, query: _Query) -> Iterator[Hit]:
        by_hit: dict[int, list[_Result]] = {}
        for each in query.results:
            by_hit.setdefault(id(each.hit), []).append(each)
        for own in by_hit.values():
            first, *further = (
                parts.for_differences(each.aligned, each.support, self._places(each.aligned))
                if self._rules.purpose.differences and not each.aligned.scheme.translation
                else each.aligned
                for each in own
            )
            yield own[0].hit._replace(aligned=first, further=tuple(further))


def _hits_of_rows(search: Stage, work: Workspace, references: References, rows: Sequence[QueryPairs]) -> Iterable[Hit]:
    return search(work, Block.of(references, rows)).checked().hits() if rows else ()


def _by_part_of_b(results: Sequence[_Result]) -> list[tuple[int, list[int]]]:
    """Group results that cover mostly the same letters of B. Returns the best of each group with the rest, by index."""
    groups: list[tuple[int, list[int]]] = []
    for k in sorted(range(len(results)), key=lambda k: -results[k].aligned.merit):
        start, end = results[k].in_b
        for best, rivals in groups:
            first, stop = results[best].in_b
            if 2 * (min(end, stop) - max(start, first)) >= min(end - start, stop - first):
                rivals.append(k)
                break
        else:
            groups.append((k, []))
    return groups


def _assign(results: list[_Result], k: int, placement: Placement) -> None:
    aligned = results[k].aligned
    if placement != aligned.placement:
        results[k] = results[k]._replace(aligned=aligned.with_notes(aligned.notes._replace(placement=placement)))
