"""Says when many pairs may go to the core in one call, and gives the models that such a call takes.

The core then runs Gotoh's algorithm with a pair in each lane of a vector (Rognes 2011). Under any other gap cost it
runs an affine bound that way, and keeps a result only where the bound proves it optimal.
"""

from aligncli import _core
from aligncli.engines import pruning
from aligncli.engines.gotoh import kernel_names
from aligncli.engines.models import Models
from aligncli.engines.problem import Task
from aligncli.scheme.ends import Ends

_WIDEST_BAND = 64  # letters by which two lengths may differ
_BEYOND_LANES = 1 << 21  # letters of a reference in which reads gain nothing by going together


def refusal(task: Task, *, seeded: bool, split: bool) -> str | None:
    """Say why such pairs must go one by one. `seeded` and `split` say whether the plan has those engines."""
    costs = task.costs
    if task.every or task.banned or not costs.by_length_alone or costs.ends.extend:
        return "each pair needs costs or a table of its own"
    if task.forced != "auto" and not (task.forced == "gotoh" and costs.pieces):
        return "--engine asks for another engine"
    if costs.pieces:
        if split or (seeded and task.rows > _BEYOND_LANES):
            return "long pairs are quicker one by one"
        return None if costs.exact else "the rounding of the costs depends on the lengths"
    if not (costs.serves_shorter and costs.uncapped):
        return "the pairs cannot share one table of gap costs"
    banded = costs.ends == Ends() or (not costs.ends.local and abs(task.rows - task.columns) <= _WIDEST_BAND)
    return None if banded else "with free ends, only sequences of about one length fit a band"


def core_models(models: Models) -> tuple[_core.AffineModel, _core.BoundedModel | None]:
    """Return the affine cost or bound for the lanes and, with a bound, the true cost."""
    return (models.gotoh, None) if models.costs.pieces else pruning.for_batches(models)


def engine_names(models: Models) -> list[str]:
    """Return the `engine` field for each method that the core may report."""
    return [*kernel_names(models.simd), pruning.engine_name(models)]
