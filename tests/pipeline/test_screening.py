"""Searches that bound their pairs in the lanes must print what aligning every pair prints."""

import random

import pytest
from oracles import mutate, random_letters

from aligncli import Aligner, _core
from aligncli.batches import blocks, ceilings
from aligncli.pipeline import screening
from aligncli.stats import calibration

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
LOG, STEPPED, TWO_PIECES = "--gap=14 + 4*ln(k)", "--gap=9 + sqrt(k) + 3*(k % 3)", "--gap=min(11 + k, 16 + 0.1*k)"


@pytest.fixture
def same_unscreened(output, monkeypatch, every_simd):
    """Check a command on each instruction set. Returns its lines, and how many pairs were aligned with the screen."""

    def check(*arguments):
        arguments = *arguments, "--format=tsv", "--threads=1"
        with monkeypatch.context() as patch:
            patch.setattr(ceilings, "suits", lambda *_: False)
            expected = output(*arguments)
        for _ in every_simd():
            bounded, aligned = [], []
            with monkeypatch.context() as patch:
                patch.setattr(_core, "find_ceilings", spy(_core.find_ceilings, bounded))
                patch.setattr(screening, "align_block", spy(screening.align_block, aligned))
                assert output(*arguments) == expected
            assert bounded
        return expected.splitlines()[1:], sum(block.pairs for _, block, *_ in aligned)

    return check


def spy(function, calls):
    return lambda *arguments: calls.append(arguments) or function(*arguments)


def database(rng, query, count, letters=RESIDUES):
    """Unrelated sequences, and relatives of the query with a long gap, some of them twice so that they tie."""
    records = [random_letters(rng, rng.randint(1, 70), letters) for _ in range(count)]
    for _ in range(count // 12):
        start, cut, resume, end = sorted(rng.choice([0, len(query), rng.randint(0, len(query))]) for _ in range(4))
        relative = query[start:cut] + random_letters(rng, rng.choice([1, 2, 20]), letters) + query[resume:end]
        records += [mutate(rng, relative, 0.3, letters) or letters[0]] * rng.randint(1, 2)
    rng.shuffle(records)
    return records


@pytest.mark.parametrize("gap", [LOG, pytest.param(STEPPED, marks=pytest.mark.slow), TWO_PIECES])
@pytest.mark.parametrize("mode", ["local", "fit", "semiglobal", "global", "extend"])
@pytest.mark.parametrize("many", ["a", pytest.param("b", marks=pytest.mark.slow)])
def test_the_best_few_are_found_by_aligning_few(many, mode, gap, fasta, same_unscreened):
    rng = random.Random(many + mode + gap)
    query = random_letters(rng, 41, RESIDUES)
    files = fasta("x", database(rng, query, 60)), fasta("y", [query])
    lines, aligned = same_unscreened(
        *files[:: 1 if many == "a" else -1], "--matrix=BLOSUM62", f"--mode={mode}", gap, "--top=3"
    )
    assert len(lines) == 3
    assert aligned < 40


@pytest.mark.parametrize(
    "options",
    [
        ["--top=2", "--top-per=a"],
        ["--top=2", "--top-per=b", "--score-only"],
        ["--top=5", "--top-per=run", "--min-score=20"],
        ["--top=2", "--min-identity=50"],
        ["--min-score=24"],
        ["--min-score=24", "--hits=2"],
        ["--top=2", "--shard=2/3"],
    ],
    ids=" ".join,
)
def test_groups_and_filters_hold_across_blocks(options, fasta, same_unscreened, monkeypatch):
    monkeypatch.setattr(blocks, "LANE_CELLS", 40_000)
    monkeypatch.setattr(blocks, "BOUNDED_CELLS", 40_000)
    rng = random.Random(options[-1])
    query = random_letters(rng, 40, RESIDUES)
    files = fasta("x", database(rng, query, 36)), fasta("y", [query, query[5:], mutate(rng, query, 0.3, RESIDUES)])
    assert same_unscreened(*files, "--preset=blastp", LOG, *options)[0]


def test_a_pair_within_one_file_competes_for_both_its_records(fasta, same_unscreened):
    rng = random.Random(1)
    assert same_unscreened(
        fasta("x", database(rng, random_letters(rng, 30, RESIDUES), 24)), "--preset=blastp", LOG, "--top=1"
    )[0]


def test_both_strands_and_regions_are_bounded(fasta, same_unscreened):
    rng = random.Random(2)
    query = random_letters(rng, 50)
    turned = query[::-1].translate(str.maketrans("ACGT", "TGCA"))
    records = [random_letters(rng, 12) + each for one in (query, turned) for each in database(rng, one, 24, "ACGT")]
    options = "--mode=local", "--gap=log", "--strand=both", "--b-region=3-45", "--top=8"
    lines, _ = same_unscreened(fasta("x", records), fasta("y", [query]), *options)
    assert {line.split("\t")[15] for line in lines} == {"+", "-"}


@pytest.mark.parametrize("mode", ["local", "global"])
def test_a_score_that_leaves_its_lane_is_no_ceiling(mode, fasta, same_unscreened):
    rng = random.Random(3)
    query = random_letters(rng, 130, "WCH")
    records = [query[:size] for size in range(30, 130, 7)] + database(rng, query[:30], 12)
    options = "--matrix=BLOSUM62", f"--mode={mode}", LOG, "--top=4"
    assert float(same_unscreened(fasta("x", records), fasta("y", [query]), *options)[0][0].split("\t")[2]) > 900


@pytest.mark.parametrize("many", ["a", "b"])
def test_each_length_has_its_own_floor_for_an_evalue(many, fasta, same_unscreened):
    rng = random.Random(many)
    query = random_letters(rng, 140, RESIDUES)
    records = [random_letters(rng, rng.randint(1, 200), RESIDUES) for _ in range(260)]
    for size in [0, 110, 120, 180, 310, 630] * 5:  # pieces of the query whose scores lie around the floors
        start = rng.randint(0, 125)
        records.append(random_letters(rng, size, RESIDUES) + query[start : start + rng.randint(8, 14)])
    files = fasta("x", records), fasta("y", [query])
    assert 5 < len(same_unscreened(*files[:: 1 if many == "a" else -1], "--preset=blastp", "--evalue=0.01")[0]) < 30


def test_pinned_scores_leave_the_law_of_chance_as_it_is(monkeypatch):
    for name, value in {"_RECORDS": 12, "_LENGTH_UNLESS_AFFINE": 150, "_TEST_LENGTH": 300}.items():
        monkeypatch.setattr(calibration, name, value)
    sizes = []

    def evalues(pinned):
        def noted(*arguments):
            found = pinned(*arguments)
            sizes.append(len(found))
            return found

        monkeypatch.setattr(calibration, "pinned_scores", noted)
        aligner = Aligner(mode="local", matrix="BLOSUM62", gap="11 + 4*ln(k)")
        return [each.evalue for each in aligner.search([RESIDUES], [RESIDUES[3:]], evalue=10)]

    assert evalues(ceilings.pinned_scores) == evalues(lambda *_: {}) != []
    assert 0 < sizes[0] < 12 * 8


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 10))])
def test_the_tilted_screen_keeps_a_pair_that_just_reaches_the_floor(seed, simd):
    """Its trial takes sequences of middling length, which are unrelated here. Relatives end at each place of a step."""
    rng = random.Random(seed)
    query = random_letters(rng, 31, RESIDUES) + "WAKLVEGSTILAW" + random_letters(rng, 56 + seed, RESIDUES)
    crowd = [random_letters(rng, 64, RESIDUES) for _ in range(300)]
    for _ in range(200):
        start = rng.choice([0, rng.randint(0, len(query) - 10)])
        cut = start + rng.randint(4, 8)
        resume = cut + rng.choice([0, 0, 1, 3, 33])
        between = random_letters(rng, rng.choice([0, 0, 1, 4, 17]), RESIDUES)
        relative = query[start:cut] + between + query[resume : resume + rng.randint(5, 12)]
        crowd.append(random_letters(rng, rng.randint(0, 17), RESIDUES) + relative)
    # A ceiling is exact only for a piece that starts in the last cell of a square, and ends in the first of another.
    crowd += ["*" * offset + query[31:44] for offset in range(17)]
    aligner = Aligner(mode="local", matrix="BLOSUM62", gap=f"11 + {int(seed % 5 < 4)}*k", threads=1)
    sides = [crowd, [query]][:: -1 if seed % 2 else 1]
    scores = [each.score for each in aligner.search(*sides, score_only=True)]
    for floor in {60, 70, scores[-1]}:
        found = aligner.search(*sides, score_only=True, min_score=floor)
        assert [each.score for each in found] == [score for score in scores if score >= floor] != []
