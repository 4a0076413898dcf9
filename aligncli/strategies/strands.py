"""Aligns one pair of records, and makes the one choice of its strand.

docs/methods/strands.md says why the loser is cheap.
"""

from fractions import Fraction

from aligncli.engines.executor import execute, plan_for
from aligncli.engines.planner import UPPER_BOUND
from aligncli.engines.problem import GaveUp, Goal, Outcome, Problem, Solution
from aligncli.engines.upper_bound import find_ceilings
from aligncli.engines.workspace import Workspace
from aligncli.result.aligned import UNTRACED, Aligned
from aligncli.sequences.record import Record
from aligncli.strategies import circles, tails
from aligncli.strategies.strand_view import StrandView
from aligncli.strategies.translated_view import view_of


def align_pair(work: Workspace, a: Record, b: Record, *, trace: bool = True) -> Aligned:
    """Return the optimum on the better strand. Without `trace`, only its score and its strand have a meaning."""
    found = align_for(work, a, b, Goal(trace))
    assert found
    return found


def align_for(work: Workspace, a: Record, b: Record, goal: Goal) -> Aligned | None:
    """Return the optimum, or None if a bound shows that it is below the cutoff. A result may be below it too."""
    views = [view_of(work, a, b, strand) for strand in work.scheme.strands]
    if work.scheme.translation or not (work.scheme.introns and tails.may_have_tail(b.letters)):
        return _StrandChoice(views, goal).best()
    found = _StrandChoice(views, goal._replace(trace=True)).best()
    view = next(view for view in views if not found or view.strand == found.strand)
    while found and view.drop_tail(found):
        found = circles.best_window(view, Goal())
    return found if goal.trace or not found else found.with_notes(UNTRACED)


def screen_pair(work: Workspace, a: Record, b: Record, goal: Goal) -> tuple[bool, Fraction | None]:
    """Run only the quickest engines. Returns whether they settle the pair, and the cutoff as they have raised it."""
    choice = _StrandChoice([view_of(work, a, b, strand) for strand in work.scheme.strands], goal)
    choice.screen()
    return not choice.open, choice.goal.cutoff


class _StrandChoice:
    """The likelier strand is solved first, and its score becomes the cutoff of the other."""

    def __init__(self, views: list[StrandView], goal: Goal) -> None:
        self.goal, self._scheme = goal, views[0].scheme
        self.open: dict[StrandView, Problem] = {view: view.problem(view.whole) for view in views}
        self._plan = plan_for(self.open[views[0]])
        self._screened: dict[StrandView, Goal] = {}
        self._best: Aligned | None = None

    def screen(self) -> None:
        """Try the quick engines on each strand, and then again if the other strand has raised the cutoff."""
        if not self._plan.engines[0].screens:
            return
        for view in [*self.open] * 2:
            if view in self.open and self._screened.get(view) != self.goal:
                if self._scheme.circular:
                    self._note(view, circles.screen(view, self.goal))
                else:
                    self._note(view, execute(self._plan.only(screens=True), self.open[view], self.goal))
                self._screened[view] = self.goal

    def best(self) -> Aligned | None:
        self.screen()
        if len(self.open) > 1 and UPPER_BOUND in self._plan.engines:
            find_ceilings(list(self.open.values()))
        rest = self._plan.only(screens=False) if self._screened else self._plan
        for view, problem in sorted(self.open.items(), key=lambda item: item[1].ceiling[1] if item[1].ceiling else 0):
            if self._scheme.circular:
                self._offer(circles.best_window(view, self.goal))
            else:
                self._note(view, execute(rest, problem, self.goal))
        return self._best

    def _note(self, view: StrandView, outcome: Outcome | Aligned) -> None:
        if isinstance(outcome, GaveUp):
            self.goal = self.goal if outcome.reached is None else self.goal.at_least(outcome.reached)
            return
        del self.open[view]
        if isinstance(outcome, Solution):
            self._offer(view.result(outcome, view.whole, self.goal))
        elif isinstance(outcome, Aligned):
            self._offer(outcome)

    def _offer(self, found: Aligned | None) -> None:
        """Keep the better of this and the best so far. Of two that tie, the plus strand wins."""
        if not found:
            return
        best, beats = self._best, self._scheme.beats
        if not best or beats(found.score, best.score) or (found.strand == "+" and not beats(best.score, found.score)):
            self._best = found
        if len(self._scheme.strands) > 1 or self._screened:
            self.goal = self.goal.at_least(Fraction(found.merit) - Fraction(1, 10**6))
