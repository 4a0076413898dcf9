"""Applies the rules of placement to finished results, such as those that a program hands to `write`."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.errors import AlignError, warn
from aligncli.io.pairing import Row
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.blocks import References
from aligncli.pipeline.found import Hit
from aligncli.pipeline.selection import Selection
from aligncli.placement.placer import Placer, Rules
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.report import Group, Report, in_groups, warn_of_unplaced
from aligncli.result.template import Template
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record


def placed(report: Report, purpose: Purpose) -> Report:
    """Return the report without the results that chance explains, and with a role and a quality for the others.

    Nothing is aligned again in another mode, and a query's references are those that its results name.
    """
    if report.placed or not report.scheme or not purpose.judges(report.scheme.alphabet, report.scheme.distance):
        return report

    def results() -> Iterator[Aligned]:
        groups = _placed(in_groups(report.results()), purpose)
        return (each for group in groups if isinstance(group, list) for each in group)

    def by_query(_: Template | None) -> tuple[Iterable[Record], Iterator[Group]]:
        references, groups = report.by_query(None)
        return references, _placed(groups, purpose)

    return report._replace(results=results, by_query=by_query, printed=None, placed=True)


def _placed(groups: Iterable[Group], purpose: Purpose) -> Iterator[Group]:
    @lru_cache(maxsize=16)
    def engine_for(scheme: Scheme) -> Engine:
        return Engine(scheme, Resources.settle(Limits()))

    @lru_cache(maxsize=2)
    def placer_for(scheme: Scheme, filtered: bool, *records: Record) -> tuple[Placer, References]:
        references = References(_core.Records(records), scheme)
        return Placer(Rules(purpose, filtered, mutual=purpose.distances), Selection(), references, scheme), references

    unplaced = 0
    for group in groups:
        if not isinstance(group, list):
            yield group
            continue
        first, numbers = group[0], {a: k for k, a in enumerate(dict.fromkeys(each.a for each in group))}
        placer, references = placer_for(first.scheme, first.notes.filtered, *numbers)
        row = Row(0, first.b_as_given, range(len(numbers)))
        hits = [Hit(each.merit, 0, numbers[each.a], row.query, each) for each in group]
        try:
            (kept,) = placer.place([row], hits, BlockAligner(trace=True), engine_for(first.scheme), references)
        except AlignError:
            if first.scheme.can_align:
                raise
            warn("a result that was saved without its Python gap function was not tested against chance.")
            kept = hits
        unplaced += not kept
        yield [hit.aligned for hit in kept] or NoHit(first.query or 0, row.query)
    warn_of_unplaced(unplaced)
