"""Applies the rules of placement to finished results, such as those that a program hands to `write`."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

from aligncli import _core
from aligncli.batches.aligning import align_block
from aligncli.batches.blocks import References
from aligncli.batches.results import Hit
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, warn
from aligncli.io.pairing import QueryPairs
from aligncli.placement.placer import Placer, Rules
from aligncli.placement.rearranged import Rearrangements, may_be_rearranged
from aligncli.result.aligned import NoHit
from aligncli.result.report import Group, Report, ResultBatch, in_groups, warn_of_unplaced
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.lazy import in_full
from aligncli.sequences.record import Record


def placed(report: Report, purpose: Purpose) -> Report:
    """Return the report without the results that chance explains, and with a role and a quality for the others.

    Only a rearranged query is aligned again, in blocks. A query's references are those that its results name.
    """
    if (
        report.genomes
        or report.clone
        or not report.scheme
        or not purpose.judges(report.scheme.alphabet, report.scheme.distance)
    ):
        return report
    report = report.in_query_order() if purpose.by_query else report
    groups = (group for batch in report.batches for group in in_groups(batch))
    return report._replace(batches=_placed(groups, purpose), placed=True)


def _placed(groups: Iterable[Group], purpose: Purpose) -> Iterator[ResultBatch]:
    @lru_cache(maxsize=16)
    def workspace_for(scheme: Scheme) -> Workspace:
        return Workspace(scheme, Resources.settle(Limits()))

    @lru_cache(maxsize=2)
    def placer_for(scheme: Scheme, filtered: bool, *records: Record) -> tuple[Placer, References, Rearrangements]:
        references, rules = (
            References(_core.Records(records), scheme),
            Rules(purpose, filtered, all_against_all=purpose.distances),
        )
        placer = Placer(rules, references, scheme, partial(align_block, goal=Goal()))
        return placer, references, Rearrangements(workspace_for(scheme))

    unplaced = 0
    for group in groups:
        if isinstance(group, NoHit):
            yield [group]
            continue
        group = [each._replace(a=in_full(each.a)) for each in group]
        first, numbers = group[0], {a: k for k, a in enumerate(dict.fromkeys(each.a for each in group))}
        placer, references, rearrangements = placer_for(first.scheme, first.notes.filtered, *numbers)
        row = QueryPairs(0, first.b_as_given, range(len(numbers)))
        hits = [Hit(each.merit, 0, numbers[each.a], row.query, each) for each in group]
        checked = purpose.lists_variants and may_be_rearranged(first.scheme)
        if checked and (blocks := rearrangements.hits(workspace_for(first.scheme), references, row)):
            yield [each._replace(query=first.query or 0) for hit in blocks for each in hit.results()]
            continue
        try:
            (kept,) = placer.place([row], hits, workspace_for(first.scheme), references)
        except AlignError:
            if first.scheme.can_align:
                raise
            warn("a result that was saved without its Python gap function was not tested against chance.")
            kept = hits
        unplaced += not kept
        yield [hit.aligned for hit in kept] or [NoHit(first.query or 0, row.query)]
    warn_of_unplaced(unplaced)
