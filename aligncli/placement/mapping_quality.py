"""Mapping quality: the chance that B comes from another place than the one at which it aligns best."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from aligncli import _core
from aligncli.batches.aligning import align_block
from aligncli.batches.blocks import Block, References
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.placement.support import Support
from aligncli.result.aligned import SURE, Aligned
from aligncli.result.path import Path
from aligncli.result.window import cut
from aligncli.scheme.ends import Ends
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.scheme import WHOLE_AS_GIVEN, Scheme
from aligncli.sequences.alphabet import encode, reverse_complement
from aligncli.sequences.record import Record

CLEAR_CHANCE = -SURE / 10 * math.log(10)  # a chance below this logarithm takes nothing from the quality

_LEAST_ERROR_RATE, _TYPICAL_ERROR_RATE = 0.01, 0.05
_CAUTION = 0.8  # errors cluster, and the read's error rate is only estimated, so a lead is not taken in full
_MARGIN, _LETTERS_PER_INDEL = 10, 16  # a window has this much room for indels on each side


class IndexedReferences:
    """References with an index of their k-mers, which is made when it is first needed. Threads may share one."""

    def __init__(self, references: References, alphabet: str) -> None:
        self.records, self._references, self._alphabet = references.records, references, alphabet
        self._index: _core.KmerIndex | None = None
        self._lock = threading.Lock()

    @property
    def index(self) -> _core.KmerIndex:
        with self._lock:
            self._index = self._index or _core.KmerIndex(self._references.codes(), self._alphabet == "dna")
        return self._index


class Place(NamedTuple):
    """A result whose mapping quality is wanted."""

    aligned: Aligned
    support: Support
    references: IndexedReferences
    record: int  # the number of its reference among those
    partners: range  # the references that the query met
    rivals: Sequence[tuple[int, Aligned]]  # the query's other results for the same part of B, with their references


class _Copy(NamedTuple):
    """A range of a reference, in which the placed part of B is aligned again."""

    record: int
    opposite: bool  # on the other strand than the place
    start: int
    end: int


def mapping_qualities(places: Sequence[Place], work: Workspace) -> list[int]:
    """Return the Phred-scaled chance that each place is wrong, from 0 to 60.

    Copies of each place are found by their k-mers, and B is aligned to each under the user's scores. All those
    alignments go to the core together.
    """
    scheme = work.scheme
    # Costs for each gapped letter hold in global mode only, where a window must have no letters to spare.
    flush = bool(scheme.letter_costs)
    ends = Ends() if flush else Ends(local=True) if scheme.ends.local else Ends(a_start=True, a_end=True)
    work = work.varied(**WHOLE_AS_GIVEN, ends=ends, positional=scheme.positional_with_ends())
    windows = [list(_windows(place, flush=flush)) for place in places]
    pairs = [_pair(place, window) for place, own in zip(places, windows, strict=True) for window in own]
    results, edit = iter(_align_in_turn(pairs, work)), _score_of_an_edit(scheme)
    return [
        _quality(place, (_lead(*pair, edit) for pair in _rivals(place, own, list(islice(results, len(own))))))
        for place, own in zip(places, windows, strict=True)
    ]


def _windows(place: Place, *, flush: bool) -> Iterator[_Copy]:
    """Yield the window of the place itself and one for each likely copy, or nothing if it has no copy."""
    aligned, path, records = place.aligned, place.support.path, place.references.records
    both, span = len(aligned.scheme.strands) > 1, path.a_end - path.a_start
    part = encode(aligned.b.letters[path.b_start : path.b_end], aligned.scheme.alphabet)
    scope = place.partners.start, place.partners.stop, both
    copies = place.references.index.copies(place.record, path.a_start, path.a_end, part, *scope)
    if copies is None:  # it is too short to have k-mers, so all else is searched
        copies = [(place.record, False, 0, path.a_end - 1), (place.record, False, path.a_start + 1, aligned.a_length)]
        copies += [
            (record, opposite, 0, len(records[record].letters))
            for record in place.partners
            for opposite in (False, True)[: 1 + both]
            if opposite or record != place.record
        ]
        margin = 0
    else:
        margin = 0 if flush else _MARGIN + span // _LETTERS_PER_INDEL
    if copies:
        yield _Copy(place.record, False, path.a_start, path.a_end)
    for record, opposite, start, end in copies:
        first, stop = aligned.scheme.a_region or (0, len(records[record].letters))
        if margin and record == place.record and not opposite:  # in a tandem repeat, leave no room for the place itself
            if start > path.a_start:
                first = max(first, (path.a_start + start + 1) // 2)
            else:
                stop = min(stop, path.a_end - (path.a_start - start + 1) // 2)
        if (start := max(start - margin, first)) < (end := min(end + margin, stop)):
            yield _Copy(record, opposite, start, end)


def _pair(place: Place, window: _Copy) -> tuple[Record, Record]:
    path, reference = place.support.path, place.references.records[window.record]
    part = Record("", place.aligned.b.letters[path.b_start : path.b_end])
    letters = cut(reference.letters, window.start, window.end)
    return Record("", letters), reverse_complement(part) if window.opposite else part


def _align_in_turn(pairs: Sequence[tuple[Record, Record]], work: Workspace) -> Iterable[Aligned]:
    if not pairs:
        return ()
    a, b = map(_core.Records, zip(*pairs, strict=True))
    block = Block(References(a, work.scheme), b, _core.Rows.in_turn(0, 1, len(pairs)))
    return align_block(work, block, Goal()).checked().aligned()


def _rivals(place: Place, windows: Sequence[_Copy], results: Sequence[Aligned]) -> Iterator[tuple[Aligned, Aligned]]:
    """Yield for each distinct other place two alignments of the same letters: at the place itself, and there."""
    aligned, path = place.aligned, place.support.path
    seen = {(place.record, False, diagonal) for diagonal in _diagonals(path)}

    def is_new(record: int, opposite: bool, other: Path) -> bool:
        """Two alignments that start or end on one diagonal are the same place."""
        keys = {(record, opposite, diagonal) for diagonal in _diagonals(other)}
        new = other.has_pairs() and seen.isdisjoint(keys)
        seen.update(keys)
        return new

    for record, rival in place.rivals:
        if is_new(record, rival.strand != aligned.strand, rival.path):
            yield aligned, rival
    for window, result in zip(windows[1:], results[1:], strict=True):
        before = aligned.b_length - path.b_end if window.opposite else path.b_start
        if is_new(window.record, window.opposite, result.path.moved(window.start, before)):
            yield results[0], result


def _diagonals(path: Path) -> tuple[int, int]:
    return path.a_start - path.b_start, path.a_end - path.b_end


def _lead(own: Aligned, rival: Aligned, score_of_an_edit: float) -> float:
    """Return by how many edits a rival is behind. Scores count a short indel as several, but it is one error."""
    by_score = max(own.merit - rival.merit, 0) / score_of_an_edit
    own_tally, tally = own.path.tally(), rival.path.tally()
    by_count = max(
        own_tally.identities - tally.identities,
        tally.length - tally.identities - own_tally.length + own_tally.identities,
    )
    return min(by_score, max(by_count, 1))


def _quality(place: Place, leads: Iterable[float]) -> int:
    """`leads` are in edits. Each edit makes a rival less likely by the odds of a sequencing error."""
    tally = place.support.path.tally()
    error_rate = min(max((tally.mismatches + tally.gap_opens) / (tally.length + 1), _LEAST_ERROR_RATE), 0.5)
    odds = _odds(error_rate)
    rivals = math.exp(min(place.support.log_chance, 10)) + sum(odds ** (_CAUTION * lead) for lead in leads)
    return min(int(-10 * math.log10(rivals / (1 + rivals))), SURE) if rivals else SURE


def clear_lead(scheme: Scheme) -> float:
    """Return the score by which a rival must be behind to leave the quality of an accurate read at its highest."""
    return CLEAR_CHANCE / (_CAUTION * math.log(_odds(_TYPICAL_ERROR_RATE))) * _score_of_an_edit(scheme)


def _odds(error_rate: float) -> float:
    """Return the odds of one particular wrong base against the right one."""
    return error_rate / 3 / (1 - error_rate)


def _score_of_an_edit(scheme: Scheme) -> float:
    """Return what a typical substitution loses against a match."""
    codes, scores = encode("".join(BACKGROUNDS[scheme.alphabet]), scheme.alphabet), scheme.pair_scores
    losses = [scheme.sign * (scores[x][x] - scores[x][y]) for x in codes for y in codes if x != y]
    return max(sum(losses) / len(losses), 1e-9)
