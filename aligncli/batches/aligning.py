"""Aligns one block of pairs: in a single call to the core where their plan allows it, and otherwise one by one."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby, product

from aligncli import _core
from aligncli.batches import blocks
from aligncli.batches.best import BestN, Top
from aligncli.batches.blocks import Block, References
from aligncli.batches.results import BlockResults, Hit, hits_of
from aligncli.engines import batch
from aligncli.engines.models import QUICK
from aligncli.engines.planner import SEEDED, SPLIT, Plan, plan
from aligncli.engines.problem import Goal, Task
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.io.pairing import QueryPairs
from aligncli.numbers import rounded
from aligncli.result.in_core import CoreResults, result_maker
from aligncli.result.renaming import pair_kinds
from aligncli.runtime.workers import in_order
from aligncli.strategies.strands import align_for, screen_pair

_SAMPLE = 8  # pairs

_Known = dict[tuple[int, int], Hit | None]  # by query and reference, the pairs that need not be aligned one by one


def plan_of(work: Workspace, a_length: int, b_length: int) -> Plan:
    """Return the plan for two records of these lengths. The rotations of a circle are searched one pair at a time."""
    scheme = work.scheme
    steps = plan(Task.of(work, *blocks.aligned_lengths(scheme, a_length, b_length)))
    return steps._replace(batched=False) if scheme.has_circles else steps


def budget(work: Workspace, goal: Goal, *, sifts: bool = False, all_traced: bool = False) -> float:
    """Return the cells that a block should have. `sifts` says that scores will drop most pairs before any is traced."""
    scheme, sifts = work.scheme, sifts or goal.cutoff is not None
    batched = plan_of(work, 1, 1).batched
    if not (batched and scheme.is_affine):
        return blocks.BOUNDED_CELLS if batched or (sifts and scheme.ends.local) else blocks.GENERAL_CELLS
    in_lanes = sifts or not goal.trace or scheme.strand == "both" or scheme.ends.mode == "fit"
    return blocks.LANE_CELLS if in_lanes and not all_traced else blocks.STRIP_CELLS


def align_rows(
    work: Workspace, references: References, rows: Iterable[QueryPairs], goal: Goal
) -> Iterator[BlockResults]:
    """Align a few hundred rows on all threads, and yield their results in order."""
    small = blocks.cut(rows, references, budget(work, goal) / 8)
    return (results for _, results in on_threads(work, partial(align_block, goal=goal), small))


def on_threads(work: Workspace, stage: blocks.Stage, queue: Iterable[Block]) -> Iterator[tuple[Block, BlockResults]]:
    """Run a stage on each block, on the workspace's threads. A fault is raised after all results that precede it."""
    return in_order(lambda resources, block: stage(work.with_resources(resources), block), queue, work.resources)


def align_block(work: Workspace, block: Block, goal: Goal, top: Top | None = None) -> BlockResults:
    """Return the results that reach the goal's cutoff. With `top`, some that cannot be among the best are left out."""
    cutoffs, known = [goal.cutoff] * len(block.queries), _Known()
    with contextlib.suppress(AlignError):  # one of the pairs will fail again, after the results that precede it
        if block.pairs > 1:
            steps, by_seeds = plan_of(work, *block.longest), False
            if SEEDED in steps.engines and not work.scheme.has_circles:
                cutoffs = [_cutoff_of(work, block, row, goal, top) for row in block.rows()]
                by_seeds = not steps.batched or _mostly_settled(work, block, cutoffs)
            if steps.batched and not by_seeds:
                return BlockResults([_together(work, block, goal, top)])
            known = {} if by_seeds else _short_pairs(work, block, goal, top) or _hopeless_pairs(work, block, goal)
    return _one_by_one(work, block, goal, cutoffs, known)


def _one_by_one(
    work: Workspace, block: Block, goal: Goal, cutoffs: Sequence[Fraction | None], known: _Known
) -> BlockResults:
    hits: list[Hit] = []
    scheme, least = work.scheme, -math.inf if goal.cutoff is None else float(goal.cutoff)
    try:
        for (number, query, partners), cutoff in zip(block.rows(), cutoffs, strict=True):
            for i in partners:
                if (number, i) in known:
                    hits += filter(None, [known[number, i]])
                    continue
                if found := align_for(work, block.references.records[i], query, Goal(goal.trace, cutoff)):
                    inexact = scheme.integers(max(found.bounds.lengths)).tolerance
                    if (merit := scheme.sign * (rounded(found.score) if inexact else found.score)) >= least:
                        found = found._replace(query=number) if block.numbered else found
                        hits.append(Hit(merit, number, i, query, found))
                work.resources.check()
    except AlignError as fault:
        return BlockResults([hits], fault)
    return BlockResults([hits])


def _together(work: Workspace, block: Block, goal: Goal, top: Top | None) -> CoreResults:
    steps, models = plan_of(work, *block.longest), work.models(*block.lengths(work.scheme))
    work.resources.effort.plans[steps] = None
    core = batch.core_models(models, split=SPLIT in steps.engines)
    floor = None if goal.cutoff is None else math.ceil(goal.cutoff * models.costs.unit)
    native = _in_core(work, block, core, models.costs.unit, floor, top, trace=goal.trace)
    maker = result_maker(work.scheme, models.costs, trace=goal.trace)
    return CoreResults(native, maker, work.scheme, models.costs, block.queries, block.numbered)


def _short_pairs(work: Workspace, block: Block, goal: Goal, top: Top | None) -> _Known:
    """Align together those pairs of a block whose own plans allow it, where the longest pair's does not."""
    if not plan_of(work, 1, 1).batched:
        return {}
    lengths = {i: len(block.references.records[i].letters) for row in block.rows() for i in row.partners}
    rows = []
    for row in block.rows():
        plans = {i: plan_of(work, lengths[i], len(row.query.letters)).batched for i in row.partners}
        runs = (list(run) for batched, run in groupby(plans, plans.get) if batched)
        rows += [row._replace(partners=range(run[0], run[-1] + 1, row.partners.step)) for run in runs]
    known: _Known = {(row.number, i): None for row in rows for i in row.partners}
    if len(known) < 2:
        return {}
    found = _together(work, Block.of(block.references, rows, numbered=block.numbered), goal, top)
    return known | {(hit.query, hit.reference): hit for hit in hits_of(found)}


def _hopeless_pairs(work: Workspace, block: Block, goal: Goal) -> _Known:
    """Find the local alignments that fall short of the cutoff even under an affine bound, which runs in lanes.

    The lanes of ceilings.py share one sequence, so for zipped pairs of nucleotides they take several times as long.
    """
    models = work.models(*block.lengths(work.scheme))
    costs, linear = models.profile, not work.scheme.has_circles
    if not (goal.cutoff and costs.ends.local and costs.by_length_alone and costs.uncapped and linear):
        return {}
    if costs.pieces or work.forced != "auto":
        return {}
    bound, model = models.bound(QUICK)
    floor = math.floor((goal.cutoff - Fraction(1, 10**6)) * models.costs.unit * bound.scale)
    hopeless: _Known = dict.fromkeys(pair for row in block.rows() for pair in product([row.number], row.partners))
    for _, number, reference in _in_core(work, block, (model, None, []), 1, floor, None, trace=False).places():
        hopeless.pop((number, reference), None)
    return hopeless


def _cutoff_of(work: Workspace, block: Block, row: QueryPairs, goal: Goal, top: Top | None) -> Fraction | None:
    """Return a row's cutoff. If only a read's best few count, its place in one reference dismisses the others."""
    if not (top and top.group == "b" and top.size < len(row.partners)):
        return goal.cutoff
    best = BestN[None](top.size)
    for i in row.partners:
        if (reached := screen_pair(work, block.references.records[i], row.query, goal)[1]) != goal.cutoff:
            best.add(reached, None)
    return goal.cutoff if best.needed is None else goal.at_least(best.needed).cutoff


def _mostly_settled(work: Workspace, block: Block, cutoffs: Sequence[Fraction | None]) -> bool:
    """Return whether seeds settle so many pairs of a sample that the rest may go without lanes."""
    pairs = [(i, row.query, cutoff) for row, cutoff in zip(block.rows(), cutoffs, strict=True) for i in row.partners]
    misses, sample = 0, pairs[:: -(-len(pairs) // _SAMPLE)]
    for i, query, cutoff in sample:
        misses += not screen_pair(work, block.references.records[i], query, Goal(cutoff=cutoff))[0]
        if 4 * misses >= len(sample):
            return False
    return True


def _in_core(
    work: Workspace,
    block: Block,
    models: batch.CoreModels,
    unit: int,
    floor: int | None,
    top: Top | None,
    *,
    trace: bool,
) -> _core.Hits:
    scheme, lowest, lengths = work.scheme, _core.UNREACHABLE, block.lengths(work.scheme)
    floor = lowest if floor is None else min(max(floor, lowest + 1), -lowest)
    kinds = pair_kinds(scheme.iupac, scheme.wildcards) if scheme.renames_pairs else None
    encoded = block.references.codes(), block.strands(scheme), scheme.strands
    pairs = block.references.records, block.queries, *encoded, block.spans, scheme.a_region, scheme.b_region
    wanted = kinds, unit, floor, top.filter if top else None, trace, batch.engine_names(work.models(*lengths))
    arguments = *models, *pairs, *wanted
    with work.guarded(*lengths):
        try:
            found = _core.align_block(*arguments, work.job())
        except IndexError:
            raise AlignError("a region lies outside a sequence.") from None  # that pair alone will name it
    work.resources.effort.cells += found.cells
    return found
