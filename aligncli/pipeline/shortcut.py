"""One short pair a call: once a pair has gone the whole way, others like it go straight to the core."""

from bisect import bisect_left

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.engines.plan import names_of_methods
from aligncli.io.objects import BLANKS
from aligncli.pipeline.found import result_maker
from aligncli.scheme.compiled.integers import size_class
from aligncli.sequences import alphabet

_FINEST_UNIT = 10**8  # in a finer one, the scores of two strands may differ and still be tied


class Shortcut:
    """`align` and `score` give None for a pair that could call for cleaning, a warning or an error."""

    def __init__(self) -> None:
        self._native = _core.Shortcut(*BLANKS, alphabet.ONLY_IN_PROTEINS)
        self._known: set[tuple[str, int]] = set()
        self.align, self.score = self._native.align, self._native.score

    def learn(self, engine: Engine, a_length: int, b_length: int) -> None:
        """From a pair that this engine has aligned, for all that share its alphabet and its costs."""
        scheme, size = engine.scheme, size_class(max(a_length, b_length))
        if size > _core.Shortcut.LONGEST or (scheme.alphabet, size) in self._known:
            return
        self._known.add((scheme.alphabet, size))
        plan, models = engine.plan(a_length, b_length), engine.models(a_length, b_length)
        costs = models.costs
        if (
            plan.method != "gotoh"
            or not plan.in_blocks
            or costs.fault
            or costs.unit > _FINEST_UNIT
            or scheme.renames_pairs
        ):
            return
        self._native.learn(
            scheme.alphabet == "protein",
            bisect_left(range(size), size, key=size_class),
            size,
            models.gotoh,
            result_maker(scheme, costs, trace=True),
            alphabet.CODES[scheme.alphabet],
            alphabet.COMPLEMENT_CODES,
            scheme.lacking_codes | (alphabet.AMINO_ACID_CODES if scheme.alphabet == "dna" else 0),
            scheme.strands,
            names_of_methods(costs, engine.resources.simd),
            engine.job(),
        )
