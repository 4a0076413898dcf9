"""Several alignments of one pair, the best first."""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from itertools import takewhile

from aligncli import _core
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.result.aligned import Aligned
from aligncli.sequences.record import Record
from aligncli.strategies import circles, mirrors
from aligncli.strategies.peaks import Peaks
from aligncli.strategies.sections import Sections
from aligncli.strategies.strand_view import StrandView
from aligncli.strategies.translated_view import view_of


def several_hits(work: Workspace, a: Record, b: Record, floor: Fraction | None) -> Iterator[Aligned]:
    """Yield the alignments that reach the merit `floor`, the best first. Each is found only when it is asked for."""
    find = _local if work.scheme.ends.local else _fitted
    strands = [find(view_of(work, a, b, strand), Goal(cutoff=floor)) for strand in work.scheme.strands]
    merged = heapq.merge(*strands, key=lambda each: -each.merit)
    return takewhile(lambda each: floor is None or each.merit >= float(floor), merged)


def _local(view: StrandView, goal: Goal) -> Iterator[Aligned]:
    """Yield local alignments of which no two share a pair of positions (Waterman and Eggert 1987)."""
    size, circular = len(view.a.letters), view.scheme.circular
    line = view.whole.along_a(0, size + min(view.reach() or size, size)) if circular else view.whole
    peaks = (Sections if view.scheme.translation else Peaks).if_worthwhile(view, line)
    view.bans = bans = view.bans or _core.Bans()
    while True:
        found = peaks.best(goal.cutoff) if peaks else circles.best_window(view, goal)
        if peaks and found and circular:
            fits = found.path.a_end - found.path.a_start <= size
            found = circles.in_least_rotation(found) if fits else circles.best_window(view, goal)
        if not found or not found.path.cigar:
            return
        if view.drop_tail(found):
            peaks = None  # they are those of B with its tail
            continue
        yield (found if circular else found._replace(window=view.as_result(view.whole))).without_window()
        diagonals = mirrors.in_each_turn(view.diagonals(found), size) if circular else view.diagonals(found)
        bans.add(diagonals)
        if peaks:
            latest = _core.Bans()
            latest.add(diagonals)
            peaks.ban(latest)


def _fitted(view: StrandView, goal: Goal) -> Iterator[Aligned]:
    """Yield fits of which no two overlap in A. Each stretch that the earlier ones leave is a problem of its own."""
    whole, window, scheme = view.a_range, view.as_result(view.whole), view.scheme
    size = whole[1]  # of the circle, if A is one
    waiting: list[tuple[circles.Rank, int, int, int, Aligned]] = []

    def solve(start: int, end: int) -> Aligned | None:
        touched = [name for name, touches in (("b-start", start == whole[0]), ("b-end", end == whole[1])) if touches]
        found = view.solve(view.along_a(start, end), goal, positional=scheme.positional_with_ends(*touched))
        if found and view.drop_tail(found):
            return solve(start, end)
        return found and (circles.in_least_rotation(found) if scheme.circular else found._replace(window=window))

    def around_the_circle() -> Aligned | None:
        found = circles.best_window(view, goal)
        return around_the_circle() if found and view.drop_tail(found) else found

    def offer(start: int, end: int) -> None:
        if start >= size:
            start, end = start - size, end - size
        parts = [(start, end), *[(0, end - size)] * (end > size)]  # a tie goes to what does not cross the origin
        found = [
            (circles.rank(each), each.path.a_end, each) for part in parts if start < end and (each := solve(*part))
        ]
        if found:
            rank, a_end, best = min(found, key=lambda entry: entry[:2])
            heapq.heappush(waiting, (rank, a_end, start, end, best))

    if not scheme.circular:
        offer(*whole)
    elif (first := around_the_circle()) and first.path.has_pairs():
        yield first
        offer(first.path.a_end, first.path.a_start + size)
    while waiting:
        *_, start, end, found = heapq.heappop(waiting)
        if not found.path.has_pairs():
            return
        yield found.without_window()
        a_start, a_end = view.range_in_a(found)
        turn = size * (a_start < start)
        offer(start, a_start + turn)
        offer(a_end + turn, end)
