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
_WHOLE_BAND = 1 << 18  # cells of a band that holds a whole table
_BEYOND_BANDS = 2048  # letters of a pair that is split sooner than a band is tried on it
_BEYOND_LANES = 1 << 21  # letters of a reference in which reads gain nothing by going together
_SHORT_READ = 48  # letters, which alone fill a vector too poorly for that
_WORTH_SPLITTING = 600  # letters. In a batch, a shorter pair is solved sooner whole

CoreModels = tuple[_core.AffineModel, _core.BoundedModel | None, list[_core.BoundedModel]]


def refusal(task: Task, *, seeded: bool, split: bool) -> str | None:
    """Say why such pairs must go one by one. `seeded` and `split` say whether the plan has those engines."""
    costs = task.costs
    if task.every or task.banned or not (costs.by_length_alone or costs.by_side_and_end):
        return "each pair needs costs or a table of its own"
    if task.forced != "auto" and not (task.forced == "gotoh" and costs.pieces):
        return "--engine asks for another engine"
    alone = seeded and task.rows > _BEYOND_LANES and task.columns > _SHORT_READ
    if alone or (split and min(task.rows, task.columns) > _BEYOND_BANDS):
        return "long pairs are quicker one by one"
    if costs.affine:
        return None if costs.exact else "the rounding of the costs depends on the lengths"
    if not (costs.serves_shorter and costs.uncapped):
        return "the pairs cannot share one table of gap costs"
    if costs.ends.stop_anywhere and costs.alphabet != "dna":
        return "bands take only nucleotides in this mode"
    small = task.rows * (task.rows + task.columns) <= _WHOLE_BAND
    banded = costs.ends == Ends() or small or abs(task.rows - task.columns) <= _WIDEST_BAND
    return None if banded else "with free ends, only short sequences or those of about one length fit a band"


def core_models(models: Models, *, split: bool) -> CoreModels:
    """Return the affine cost for the lanes. Any other cost has a bound there, and may `split` what that leaves open."""
    if models.profile.affine:
        return models.gotoh, None, []
    splits = split and models.costs.longest >= _WORTH_SPLITTING
    return *pruning.for_batches(models), pruning.for_parts(models)[1] if splits else []


def engine_names(models: Models) -> list[str]:
    """Return the `engine` field for each method that the core may report."""
    return [*kernel_names(models.simd), pruning.engine_name(models)]
