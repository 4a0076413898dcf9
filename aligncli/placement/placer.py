"""Turns the results of each query into its placement on A.

The steps are the same for every format that places B on A:

1. Results that chance explains are dropped. In the default mode, they are first tried again locally, and so are those
   with an end that chance explains.
2. Parts of B that no result covers are searched for elsewhere in A.
3. Each result is called primary, supplementary or secondary, and gets a mapping quality.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.errors import AlignError, quoted
from aligncli.io.pairing import Row
from aligncli.pipeline import ranking
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.blocks import Block, References
from aligncli.pipeline.found import Hit, InCore, Outcome
from aligncli.pipeline.selection import Selection
from aligncli.placement import parts
from aligncli.placement.mapping_quality import CLEAR_CHANCE, IndexedReferences, Place, clear_lead, mapping_qualities
from aligncli.placement.support import END_TOLERANCE, MOST_CHANCE, Support, evidence_for, support_of
from aligncli.result.aligned import PRIMARY, SECONDARY, SUPPLEMENTARY, Aligned, NoHit, Placement
from aligncli.result.window import turned
from aligncli.scheme.ends import Ends
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.regions import Region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record

_PART_CHANCE = math.log(0.001)  # every adapter is a part, so a part must beat chance by more than a whole query
_NO_LIMIT = 2**31 - 1


class Rules(NamedTuple):
    """Which of the steps apply to a run."""

    purpose: Purpose
    filtered: bool = False  # the user's own filter takes the place of the test against chance
    retries: bool = False  # the mode is the default one, which gives way to local mode
    splits: bool = False  # no mode was typed, so clipped parts are searched for
    mutual: bool = False  # the records of one file meet each other, so each pair stands for itself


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
        path = self.support.path
        return turned(path.b_start, path.b_end, self.aligned.b_length, self.aligned.strand)


@dataclass
class _Query:
    row: Row
    results: list[_Result] = field(default_factory=list)


class Placer:
    """Places the queries of a run. A block must hold all the pairs of its queries. Threads may share one."""

    def __init__(self, rules: Rules, selection: Selection, references: References | None, scheme: Scheme) -> None:
        """`references` are those that every query meets, or None if each has its own."""
        self._rules, self._selection = rules, selection
        self._shared = references and IndexedReferences(references, scheme.alphabet)
        self._letters = references.records.letters if references and not rules.mutual else 0

        @lru_cache(maxsize=2)
        def indexed(*records: Record) -> IndexedReferences:
            return IndexedReferences(References(_core.Records(records), scheme), scheme.alphabet)

        self._indexed = indexed

    def align(self, aligner: BlockAligner, engine: Engine, block: Block) -> Outcome:
        """Align a block and place its queries. The core keeps, and may print, those whose place is plain."""
        outcome = _traced(aligner, engine, block)
        try:
            if isinstance(outcome.found, InCore) and not self._rules.purpose.differences:
                return self._sort_in_core(outcome.found, aligner, engine, block)._replace(visited=outcome.visited)
            hits, rows = list(outcome.hits()), block.rows()
            if outcome.fault:  # the later queries were not aligned
                numbers = {hit.query for hit in hits}
                rows = (row for row in rows if row.number in numbers)
            placed = self.place(list(rows), hits, aligner, engine, block.references)
        except AlignError as fault:
            return Outcome([], outcome.visited, fault)
        return outcome._replace(found=[hit for own in placed for hit in own], unplaced=self._unplaced(placed))

    def place(
        self, rows: Sequence[Row], hits: Iterable[Hit], aligner: BlockAligner, engine: Engine, references: References
    ) -> list[list[Hit]]:
        """Return for each row the hits that place its query. A query that cannot be placed has none."""
        rules, queries = self._rules, {row.number: _Query(row) for row in rows}
        for hit in hits:
            queries[hit.query].results += self._judged(hit)
        if rules.retries:
            self._retry_locally(queries, aligner, engine, references)
        for query in queries.values():
            self._drop_chance(query, aligner.top_of_each)
        if rules.splits:
            self._add_parts(queries, aligner, engine, references)
        self._rank(queries.values(), engine, references)
        return [list(self._hits(query)) for query in queries.values()]

    def _unplaced(self, placed: Sequence[list[Hit]]) -> int:
        return 0 if self._rules.filtered else sum(not own for own in placed)

    def _sort_in_core(self, found: InCore, aligner: BlockAligner, engine: Engine, block: Block) -> Outcome:
        rules, scheme, unique = self._rules, engine.scheme, self._rules.purpose.mapping_quality
        plain, others, other_rows = _core.sort_hits(
            found.native,
            evidence_for(scheme.alphabet),
            self._shared.index if self._shared and unique else None,
            self._letters * len(scheme.strands),
            math.inf if rules.filtered else MOST_CHANCE,
            CLEAR_CHANCE if unique else MOST_CHANCE,
            END_TOLERANCE,
            parts.SHORTEST - 1 if rules.splits else _NO_LIMIT,
            rules.mutual,
            unique,
            math.ceil(clear_lead(scheme) * found.unit),
        )
        rows, found = list(block.rows(other_rows)), found._replace(native=plain)
        placed = self.place(rows, found._replace(native=others).hits(), aligner, engine, block.references)
        text = aligner.template.print_hits(plain, scheme, found.unit) if aligner.template else None
        if text is None:
            hits = sorted([*found.hits(), *(hit for own in placed for hit in own)], key=lambda hit: hit.query)
            return Outcome(hits, 0, unplaced=self._unplaced(placed))

        # Each plain query has one line, so the others go between those by their rows.
        lines, done = text.splitlines(keepends=True) if rows else [text], 0
        printed: list[str | Aligned | NoHit] = []
        for count, (place, row, own) in enumerate(zip(other_rows, rows, placed, strict=True)):
            printed.append("".join(lines[done : (done := place - count)]))
            printed += [each for hit in own for each in hit.results()] or [NoHit(row.number, row.query)]
        return Outcome(found, 0, printed=[*printed, "".join(lines[done:])], unplaced=self._unplaced(placed))

    def _places(self, aligned: Aligned) -> float:
        return (self._letters or aligned.a_length) * len(aligned.scheme.strands)

    def _judged(self, hit: Hit, *, local: bool = False) -> Iterator[_Result]:
        """With `local`, they come from a second try, and lose an end that cheap gaps have let them run on into."""
        for each in hit.results():
            places = self._places(each)
            support = support_of(each, places)
            if local and support.beats_chance and support.path is not each.path:
                each = parts.without_junk(each, places)
                support = support_of(each, places)
            yield _Result(each, support, hit.reference, hit)

    def _retry_locally(
        self, queries: dict[int, _Query], aligner: BlockAligner, engine: Engine, references: References
    ) -> None:
        rows: list[Row] = []
        for query in queries.values():
            row, results = query.row, query.results
            if not any(each.whole for each in results):
                rows.append(row)
                results.clear()
                continue
            again = [each for each in results if not each.whole and (each.support.beats_chance or self._rules.mutual)]
            rows += [row._replace(partners=range(each.reference, each.reference + 1)) for each in again]
            results[:] = [each for each in results if not any(each is other for other in again)]
        local = engine.varied(ends=Ends(local=True)) if rows else engine
        for hit in _search(rows, aligner, local, references):
            queries[hit.query].results += self._judged(hit, local=True)

    def _drop_chance(self, query: _Query, top: int) -> None:
        """Keep the results that are placements, of the `top` best references if that is not 0."""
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
        if top and len(query.results) > 1:
            best = sorted({each.reference: each.hit for each in query.results}.values(), key=lambda hit: -hit.merit)
            kept = {hit.reference for hit in best[:top]}
            query.results = [each for each in query.results if each.reference in kept]

    def _add_parts(
        self, queries: dict[int, _Query], aligner: BlockAligner, engine: Engine, references: References
    ) -> None:
        """Search A for each part of B that no result covers, and then for what those leave, until none is found."""
        scheme, searcher = engine.scheme, BlockAligner(True, aligner.least_merit, top_of_each=1)
        waiting = [
            (query, part)
            for query in queries.values()
            if query.results
            for part in parts.uncovered(query.row.query, scheme.b_region, [each.in_b for each in query.results])
        ]
        if waiting:
            ends = Ends(a_start=True, a_end=True) if scheme.distance else Ends(local=True)
            engine = engine.varied(ends=ends, b_region=None)
        while waiting:
            sharing: dict[tuple[str, range], list[tuple[_Query, Region]]] = {}  # many reads have the same adapter
            for query, part in waiting:
                sharing.setdefault((query.row.query.letters[slice(*part)], query.row.partners), []).append(
                    (query, part)
                )
            rows = [Row(k, Record("", letters), partners) for k, (letters, partners) in enumerate(sharing)]
            owners, waiting = list(sharing.values()), []
            for k, hits in groupby(_search(rows, searcher, engine, references), lambda hit: hit.query):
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
        most_chance = min(_PART_CHANCE, math.log(self._selection.most_evalue() or 1))
        if found.support.log_chance > most_chance or not self._selection.has_shares(found.aligned):
            return ()
        query.results.append(found._replace(hit=max((each.hit for each in query.results), key=lambda each: each.merit)))
        return parts.uncovered(query.row.query, part, [found.in_b])

    def _rank(self, queries: Iterable[_Query], engine: Engine, references: References) -> None:
        """Give each result its role and, if the format has one, its mapping quality."""
        wanted: list[tuple[list[_Result], int, Place]] = []
        for query in queries:
            results = query.results
            for number, (k, rivals) in enumerate(_by_part_of_b(results)):
                _assign(results, k, Placement(SUPPLEMENTARY if number else PRIMARY))
                for other in rivals:
                    _assign(results, other, Placement(SECONDARY, 0))
                if self._rules.purpose.mapping_quality:
                    wanted.append((results, k, self._place_of(query, k, rivals, references)))
        qualities = mapping_qualities([place for _, _, place in wanted], engine) if wanted else ()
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
                if self._rules.purpose.differences
                else each.aligned
                for each in own
            )
            yield own[0].hit._replace(aligned=first, further=tuple(further))


def _traced(aligner: BlockAligner, engine: Engine, block: Block) -> Outcome:
    """Align a block with tracebacks. Under --top, the core first sifts each query's pairs by their scores."""
    sieve = ranking.sieve(aligner.top_of_each, "b") if aligner.top_of_each else None
    return aligner._replace(trace=True, sieve=sieve, template=None, place=None).align(engine, block)


def _search(rows: Sequence[Row], aligner: BlockAligner, engine: Engine, references: References) -> Iterable[Hit]:
    if not rows:
        return ()
    outcome = _traced(aligner, engine, Block.of(references, rows))
    if outcome.fault:
        raise outcome.fault
    return outcome.hits()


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
        results[k] = results[k]._replace(aligned=aligned.noted(aligned.notes._replace(placement=placement)))
