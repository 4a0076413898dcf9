"""Every way in reaches the same plan for the same pair, and the plan follows the costs and not their spelling."""

import random

import pytest
from Bio.Seq import reverse_complement
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError
from aligncli.api.short_pairs import ShortPairs
from aligncli.batches import aligning
from aligncli.engines import executor, planner
from aligncli.engines.problem import Engine, GaveUp

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore")]

# The options, the lengths of A and B, and the plan as -v prints it.
PLANS = [
    ({}, 150, 150, "bound > gotoh, in batches"),
    ({"iupac": True}, 150, 150, "bound > gotoh, in batches"),
    ({"wildcard": "N"}, 150, 150, "bound > gotoh, in batches"),
    ({"b_region": "11-140"}, 150, 150, "bound > gotoh, in batches"),
    ({"open": 12, "extend": 4, "deletion": "12 + 4k"}, 150, 150, "bound > gotoh, in batches"),
    ({"gap": "min(12 + 4k, 12 + 5k)", "mode": "local"}, 150, 150, "bound > gotoh, in batches"),
    ({"alphabet": "protein"}, 150, 150, "gotoh, in batches"),
    ({"deletion": "20 + k"}, 150, 150, "bound > gotoh, in batches"),
    ({"end_gap": "0"}, 150, 150, "bound > gotoh, in batches"),
    ({"mode": "extend"}, 150, 150, "bound > gotoh, in batches"),
    ({}, 9000, 9000, "bound > split > gotoh"),
    ({"strand": "both"}, 9000, 9000, "bound > split > gotoh"),
    ({"mode": "fit"}, 140_000, 100, "seeded > bound > gotoh, in batches"),
    ({"gap": "log"}, 40, 40, "bound > candidates, in batches"),
    ({"gap": "log"}, 150, 150, "bound > split > pruned > candidates, in batches"),
    ({"gap": "log", "mode": "local"}, 150, 150, "bound > split > pruned > candidates, in batches"),
    ({"gap": "log", "mode": "fit"}, 20_000, 100, "seeded > swept > bound > split > pruned > candidates"),
    ({"gap": "7 + k*k", "mode": "extend"}, 60, 60, "bound > wsb, in batches"),
    ({"preset": "cdna"}, 900, 200, "bound > pruned > candidates"),
    ({"engine": "split"}, 150, 150, "split > gotoh"),
    ({"engine": "gotoh"}, 9000, 9000, "gotoh, in batches"),
    ({"engine": "pruned"}, 40, 40, "pruned > candidates"),
    ({"engine": "reference"}, 20, 20, "reference"),
]


def pair_of(rng, a_length, b_length):
    a = random_letters(rng, a_length)
    return a, (mutate(rng, a[: b_length + 50], 0.03) + random_letters(rng, 50))[:b_length]


@pytest.fixture
def plans(monkeypatch):
    """The plans that are run, whether on one pair or on a block."""
    seen, try_each, together = set(), executor.plan_for, aligning._together

    def planned(problem, **more):
        seen.add(str(steps := try_each(problem, **more)))
        return steps

    def batched(work, block, *rest):
        seen.add(str(aligning.plan_of(work, *block.longest)))
        return together(work, block, *rest)

    monkeypatch.setattr("aligncli.strategies.strands.plan_for", planned)
    monkeypatch.setattr(aligning, "_together", batched)
    monkeypatch.setattr(ShortPairs, "learn", lambda *_: None)
    return seen


@pytest.mark.parametrize(("options", "a_length", "b_length", "expected"), PLANS, ids=str)
def test_every_way_in_reaches_the_same_plan(options, a_length, b_length, expected, plans, command, tmp_path):
    rng = random.Random(a_length)
    pairs = [pair_of(rng, a_length, b_length) for _ in range(3)]
    a, b = map(list, zip(*pairs, strict=True))
    aligner, scores = Aligner(**options), []
    for way in (
        lambda: (aligner.align(*pair) for pair in pairs),
        lambda: aligner.align_many(pairs),
        lambda: aligner.align_many(iter(pairs)),
        lambda: aligner.search(a, b, pairs="zip"),
    ):
        plans.clear()
        scores.append([each.score for each in way()])
        assert plans == {expected}
    assert all(each == scores[0] for each in scores)

    for name, side in (("a", a), ("b", b)):
        (tmp_path / name).write_text("".join(f">{name}{k}\n{letters}\n" for k, letters in enumerate(side)))
    flags = [f"--{name.replace('_', '-')}" + f"={value}" * (value is not True) for name, value in options.items()]
    run = command(tmp_path / "a", tmp_path / "b", "--pairs=zip", "--format=tsv", "-v", *flags)
    assert f"; plan [{expected}]\n" in run.err


def test_one_long_pair_does_not_take_the_short_ones_out_of_their_batch(plans):
    rng = random.Random(1)
    pairs = [pair_of(rng, size, size) for size in [150] * 70 + [9000] + [150] * 70]
    aligner = Aligner(threads=1)
    found = list(aligner.align_many(pairs))
    assert plans == {"bound > gotoh, in batches", "bound > split > gotoh"}
    assert sum(each.engine.endswith("band") for each in found) > 100
    assert found == [aligner.align(*pair) for pair in pairs]


@pytest.mark.parametrize("gap", ["affine", "log"])
@pytest.mark.parametrize("mode", ["global", "local", "fit", "semiglobal"])
@pytest.mark.parametrize(
    "options",
    [
        {"iupac": True},
        {"wildcard": "NR"},
        {"b_region": "4-50"},
        {"a_region": "7-55", "iupac": True},
    ],
    ids=str,
)
def test_a_batch_gives_what_its_pairs_give_one_by_one(gap, mode, options):
    rng, pairs = random.Random(mode), []
    for k in range(80):
        a, b = (mutate(rng, each, 0.001 + 0.04 * (k % 2), "ACGTNRY") for each in pair_of(rng, 70, 60 + k % 9))
        pairs.append((a, reverse_complement(b) if k % 3 else b))
    options = {"gap": gap, "mode": mode, "strand": "both", "alphabet": "dna", **options}
    alone = Aligner(engine="wsb", **options)
    for found, pair in zip(Aligner(**options).align_many(pairs), pairs, strict=True):
        assert found.to_dict() | {"engine": ""} == alone.align(*pair).to_dict() | {"engine": ""}


@pytest.mark.parametrize("mode", ["global", "semiglobal", "fit"])
def test_a_batch_splits_the_long_pairs_that_its_bands_leave_open(mode):
    rng = random.Random(mode)
    pairs = [(a := random_letters(rng, 1500), mutate(rng, a, edits)[:1450]) for edits in (0.002, 0.03, 0.06, 0.3) * 2]
    found = Aligner(gap="log", mode=mode, strand="both").align_many(pairs)
    assert list(found) == [Aligner(gap="log", mode=mode, engine="pruned").align(*pair) for pair in pairs]


def test_a_region_outside_one_record_of_a_batch_is_named_after_the_results_before_it():
    found = Aligner(b_region="3-12").align_many([("ACGTACGTACGT", "ACGTACGTACGTA")] * 5 + [("ACGT", "ACGT")])
    assert [next(found).b_end for _ in range(5)] == [12] * 5
    with pytest.raises(AlignError, match="--b-region ends at 12"):
        next(found)


def test_a_new_engine_needs_only_a_row(monkeypatch):
    class EqualSequences(Engine):
        name = "equal"

        def refusal(self, task):
            return None if task.rows == task.columns else "the lengths differ"

        def seconds(self, task):
            return 0

        def run(self, problem, goal):
            outcome = planner.GOTOH.run(problem, goal) if problem.a == problem.b else GaveUp()
            return outcome if isinstance(outcome, GaveUp) else outcome._replace(engine=self.name)

    monkeypatch.setitem(planner._FROM, "auto", (EqualSequences(), *planner.ENGINES))
    engines = [Aligner().align("GATTACA", b).engine.split("/")[0] for b in ("GATTACA", "GATTTCA", "GATACA")]
    assert engines == ["equal", "gotoh", "gotoh"]
