"""Remembers the plans of short pairs in the core, so that `Aligner.align` on one like them takes a single call."""

from bisect import bisect_left

from aligncli import _core
from aligncli.batches.aligning import plan_of
from aligncli.engines.batch import engine_names
from aligncli.engines.planner import SPLIT
from aligncli.engines.workspace import Workspace
from aligncli.io.objects import EMPTY_RECORDS
from aligncli.result.in_core import result_maker
from aligncli.result.renaming import pair_kinds
from aligncli.scheme.compiled.integers import size_class
from aligncli.scheme.scheme import Scheme
from aligncli.sequences import alphabet

_FINEST_UNIT = 10**8  # in a finer one, the scores of two strands may differ and still be tied


class ShortPairs:
    """`align` and `score` give None for a pair that could call for cleaning, a warning or an error."""

    def __init__(self) -> None:
        self._native = _core.Shortcut(*EMPTY_RECORDS, alphabet.ONLY_IN_PROTEINS)
        self._known: set[tuple[Scheme, int]] = set()
        self.align, self.score = self._native.align, self._native.score

    def learn(self, work: Workspace, a_length: int, b_length: int) -> None:
        """Remember the plan for a pair of these lengths, for all that share its scheme and its compiled costs."""
        scheme, size = work.scheme, size_class(max(a_length, b_length))
        if size > _core.Shortcut.LONGEST_SPLIT or (scheme, size) in self._known:
            return
        self._known.add((scheme, size))
        if scheme.has_windows:
            return
        plan, models = plan_of(work, a_length, b_length), work.models(a_length, b_length)
        splits = SPLIT in plan.engines and work.forced == "auto" and scheme.strands == "+" and models.costs.exact
        if not (plan.batched if size <= _core.Shortcut.LONGEST else splits and models.profile.by_length_alone):
            return
        if not (costs := models.costs).pieces or costs.unit > _FINEST_UNIT:
            return
        unusual = scheme.lacking_codes | pair_kinds(scheme.iupac, scheme.wildcards).renamed_codes
        self._native.learn(
            scheme.alphabet == "protein",
            bisect_left(range(size), size, key=size_class),
            size,
            models.gotoh,
            result_maker(scheme, costs, trace=True),
            alphabet.CODES[scheme.alphabet],
            alphabet.COMPLEMENT_CODES,
            unusual | (alphabet.AMINO_ACID_CODES if scheme.alphabet == "dna" else 0),
            scheme.strands,
            [*engine_names(models), f"{SPLIT.name}/{models.simd}"],
            work.job(),
        )
