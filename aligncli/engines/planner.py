"""The one choice of engines. A new engine is a module of this package, and a row of `ENGINES`."""

from typing import NamedTuple

from aligncli.engines import batch
from aligncli.engines.codon_reference import CodonReference
from aligncli.engines.codons import CodonCeiling, CodonPruned
from aligncli.engines.gotoh import Gotoh
from aligncli.engines.problem import Engine, Task
from aligncli.engines.pruned import Pruned
from aligncli.engines.reference import ReferenceRecurrence
from aligncli.engines.seeded import Seeded, Swept
from aligncli.engines.spliced import Spliced
from aligncli.engines.split import Split
from aligncli.engines.upper_bound import UpperBound
from aligncli.engines.whole_table import CandidateLists, WatermanSmithBeyer

SEEDED, UPPER_BOUND, SPLIT, GOTOH = Seeded(), UpperBound(), Split(), Gotoh()

# From the most special to the most general. --engine NAME starts at the first row with that name.
ENGINES: tuple[Engine, ...] = (
    SEEDED,
    Swept(patience=8),
    UPPER_BOUND,
    SPLIT,
    GOTOH,
    Spliced(),
    Pruned(),
    CandidateLists(),
    WatermanSmithBeyer(),
    CodonCeiling(),
    CodonPruned(),
    ReferenceRecurrence(),
    CodonReference(),
)
_FROM = {"auto": ENGINES} | {engine.name: ENGINES[k:] for k, engine in reversed(list(enumerate(ENGINES)))}
_PATIENT_SEEDS = Seeded(patience=20)


class Plan(NamedTuple):
    engines: tuple[Engine, ...]  # to be tried in turn, until one does not give up
    batched: bool = False  # many such pairs may go to the core in one call
    last_resort: Engine | None = None  # it needs far less memory than the others, but may give up

    def only(self, *, screens: bool) -> "Plan":
        """Return the part of the plan that has the quick first engines, or the part that has all others."""
        return self._replace(engines=tuple(engine for engine in self.engines if engine.screens == screens))

    def __str__(self) -> str:
        return " > ".join(engine.name for engine in self.engines) + ", in batches" * self.batched


def plan(task: Task) -> Plan:
    """Choose the first complete engine that takes the task, and before it those that may be quicker."""
    translated = task.costs.translation is not None
    attempts: list[Engine] = []
    willing = (each for each in _FROM[task.forced] if each.translates == translated and not each.refusal(task))
    while not (last := next(willing)).complete:
        attempts.append(last)
    seconds = last.seconds(task) if attempts else 0
    engines = [each for each in attempts if each.name == task.forced or each.seconds(task) <= seconds]
    seeded = SEEDED in engines
    batched = not batch.refusal(task, seeded=seeded, split=SPLIT in engines)
    return Plan((*engines, last), batched, _PATIENT_SEEDS if seeded else None)
