"""Runs a plan on one problem."""

from collections.abc import Iterable

from aligncli.engines.planner import Plan, plan
from aligncli.engines.problem import BelowCutoff, Engine, GaveUp, Goal, Outcome, Problem, Solution
from aligncli.errors import MemoryShortage, OptionError, quoted


def execute(steps: Plan, problem: Problem, goal: Goal) -> Outcome:
    """Try the plan's engines in turn, until one finds the optimum or proves that it is below the cutoff.

    An engine that lacks memory gives way to the next. If none is left, the first shortage is raised.
    """
    starved: dict[Engine, MemoryShortage] = {}
    outcome = _try_each(steps.engines, problem, goal, starved)
    if not isinstance(outcome, GaveUp) or not steps.engines[-1].complete:
        return outcome
    again = [engine for engine in starved if not engine.screens]
    if steps.last_resort:
        outcome = _try_each([steps.last_resort], problem, goal, {})
    if isinstance(outcome, GaveUp) and problem.work.references.bytes:
        problem.work.references.clear()
        outcome = _try_each(again, problem, goal, starved)
    if isinstance(outcome, GaveUp):
        raise starved[again[0]]
    return outcome


def _try_each(
    engines: Iterable[Engine], problem: Problem, goal: Goal, starved: dict[Engine, MemoryShortage]
) -> Outcome:
    outcome: Outcome = GaveUp()
    for engine in engines:
        try:
            with problem.work.guarded(*problem.lengths):
                outcome = engine.run(problem, goal)
        except MemoryShortage as shortage:
            starved[engine] = shortage
        if not isinstance(outcome, GaveUp):
            break
    return outcome


def plan_for(problem: Problem, *, every: bool = False) -> Plan:
    """Plan a problem, and note the plan for -v. Raises `OptionError` if --engine names one that the cost rules out."""
    task, scheme = problem.task(every=every), problem.work.scheme
    steps = plan(task)
    if task.forced != "auto":
        if (last := steps.engines[-1]).translates and last.name != task.forced:
            raise OptionError(f"--engine {task.forced} cannot align a protein with DNA. Choose pruned or reference.")
        costs = scheme.positional.costs(scheme.gap).values() if scheme.positional else ()
        # Where a gap's place matters, Gotoh's kernels bound a cost of pieces, and another engine finishes.
        pieces = all(cost.pieces or cost.has_places for cost in costs) if costs else task.costs.pieces
        if (task.forced == "gotoh" and not pieces) or (task.forced == "candidates" and not task.costs.concave):
            shape = "concave" if task.forced == "candidates" else "made of a few affine pieces"
            named = "one of these" if costs else quoted(scheme.gap.formula)
            raise OptionError(f"--engine {task.forced} needs a cost that is {shape}; {named} is not.")
    problem.work.resources.effort.plans[steps] = None
    return steps


def solve(problem: Problem, goal: Goal) -> Solution | None:
    """Plan a problem and run the plan. Returns None if the optimum is proved to be below the goal's cutoff."""
    outcome = execute(plan_for(problem, every=goal.every), problem, goal)
    assert isinstance(outcome, Solution | BelowCutoff)
    return outcome if isinstance(outcome, Solution) else None
