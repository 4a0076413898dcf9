"""align gap fit: what it counts, and whether it recovers the costs behind simulated alignments."""

import json
import math
import random

import pytest
from conftest import EXAMPLES, shared

SCORES = ("--match", 1, "--mismatch", -1)
LAMBDA = math.log(3)  # solves exp(x) / 4 + 3 exp(-x) / 4 = 1
COSTS = {
    "affine": lambda k: 3 + 0.3 * k,
    "log": lambda k: 3.5 + 1.5 * math.log(k),
    "two-piece": lambda k: min(2.5 + 0.8 * k, 6 + 0.05 * k),
}


def simulated_pair(rng, cost, gaps, longest=150):
    """After each pair, a gap in either row is exp(-lambda * cost) times as likely as another pair."""
    lengths = range(1, longest + 1)
    odds = [math.exp(-LAMBDA * cost(k)) for k in lengths]
    rows = ["A", "A"]
    for length in rng.choices(lengths, odds, k=gaps):
        run = "".join(rng.choices("ACGT", k=1 + int(rng.expovariate(math.log(1 + 2 * sum(odds))))))
        side = rng.randrange(2)
        rows[side] += "-" * length + run
        rows[1 - side] += "T" * length + run
    return rows


def mutated(rng, row, rate):
    return "".join(rng.choice("ACGT") if x != "-" and rng.random() < rate else x for x in row)


@pytest.fixture
def saved(tmp_path):
    def save(rows, name="rows.fa"):
        (tmp_path / name).write_text("".join(f">row{k}\n{row}\n" for k, row in enumerate(rows)))
        return tmp_path / name

    return save


@pytest.fixture
def fitted(objects, saved):
    return lambda rows, scores=SCORES: objects("gap", "fit", saved(rows), *scores)[0]


def counts(found):
    return {each["length"]: each["gaps"] for each in found["counts"]}


def pieces(found, model):
    (fit,) = (each for each in found["fits"] if each["model"] == model)
    return [number for piece in fit["pieces"] for number in (piece["open"], piece["extend"])]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("model", "truth"), [("affine", [3, 0.3]), ("log", [3.5, 1.5]), ("two-piece", [2.5, 0.8, 6, 0.05])]
)
def test_the_family_and_the_parameters_are_recovered(model, truth, seed, fitted, objects):
    found = fitted(simulated_pair(random.Random(seed), COSTS[model], 3000))
    assert (found["model"], found["gaps"], found["note"]) == (model, 3000, None)
    assert found["lambda"] == pytest.approx(LAMBDA, abs=0.001)
    assert pieces(found, model) == pytest.approx(truth, rel=0.12)
    (shape,) = objects("gap", found["gap"])
    assert shape["costs"] == pytest.approx([COSTS[model](k) for k in range(1, 21)], rel=0.05)


def test_a_tail_of_thousands_of_bases_is_fitted(fitted):
    found = fitted(simulated_pair(random.Random(1), lambda k: 4.5 + 1.2 * math.log(k), 800, longest=8000))
    assert max(counts(found)) > 4000
    assert (found["model"], pieces(found, "log")) == ("log", pytest.approx([4.5, 1.2], rel=0.05))


def test_the_cost_is_on_the_scale_of_the_scores(fitted):
    rows = simulated_pair(random.Random(1), COSTS["log"], 300)
    plain, tenfold = fitted(rows), fitted(rows, ("--match", 10, "--mismatch", -10))
    assert pieces(tenfold, "log") == pytest.approx([10 * x for x in pieces(plain, "log")], rel=0.01)
    assert fitted(rows, ("--preset", "blastn"))["lambda"] == pytest.approx(0.634, abs=0.001)


def test_shared_gap_columns_and_end_gaps_do_not_count(fitted):
    assert counts(fitted(["--ACG-T-ACGTA--CGTAC", "TTACGCT-AC-TA--CG---"])) == {1: 2}
    assert counts(fitted(["ACGTAC-GTACGT", "ACGT-----ACGT"])) == {4: 1}


def test_gaps_that_alternate_make_one_in_each_row(fitted):
    assert counts(fitted(["ACGTA-C-GACGT", "ACGT-T-T-ACGT"])) == {2: 1, 3: 1}


def test_near_copies_of_a_row_are_no_further_evidence(fitted):
    rng = random.Random(1)
    pair = simulated_pair(rng, COSTS["log"], 12)
    found = fitted([mutated(rng, row, 0.02) for row in pair * 60])
    assert (found["model"], found["rows"], counts(found)) == (None, 120, counts(fitted(pair)))


def family(rng, cost, size, width, gaps):
    """Rows that each descend from an earlier one, by substitutions and deletions."""
    lengths = range(1, 41)
    odds = [math.exp(-LAMBDA * cost(k)) for k in lengths]
    rows = ["".join(rng.choices("ACGT", k=width))]
    while len(rows) < size:
        row = list(mutated(rng, rng.choice(rows), 0.05))
        for length in rng.choices(lengths, odds, k=gaps):
            residues = [column for column, x in enumerate(row) if x != "-"]
            start = rng.randrange(1, len(residues) - length)
            for column in residues[start : start + length]:
                row[column] = "-"
        rows.append("".join(row))
    rng.shuffle(rows)
    return rows


@pytest.mark.parametrize(("model", "slope"), [("affine", 0.3), ("log", 1.5)])
def test_a_multiple_alignment_gives_each_indel_once(model, slope, fitted):
    found = fitted(family(random.Random(1), COSTS[model], 51, 2000, 10))
    assert found["model"] == model and found["gaps"] == pytest.approx(500, rel=0.1)
    assert pieces(found, model)[1] == pytest.approx(slope, rel=0.15)


def test_near_copies_hardly_dilute_the_rate_of_gaps(fitted):
    rng = random.Random(1)
    rows = family(rng, COSTS["affine"], 12, 600, 8)
    crowded = [*rows, *(mutated(rng, rows[0], 0.001) for _ in range(80))]
    assert pieces(fitted(crowded), "affine") == pytest.approx(pieces(fitted(rows), "affine"), abs=0.4)


def test_alignments_in_several_files_add_up(objects, saved, tmp_path):
    (tmp_path / "two.sto").write_text("# STOCKHOLM 1.0\na ACGT..ACGT\nb ACGTacACGT\n//\n" * 2)
    (tmp_path / "one.aln").write_text("CLUSTAL W\n\na ACGT-ACGT\nb ACGTAACGT\n")
    (found,) = objects("gap", "fit", tmp_path / "two.sto", tmp_path / "one.aln", saved(["AC---GT", "ACTTTGT"]))
    assert (found["alignments"], found["rows"], counts(found)) == (4, 8, {1: 1, 2: 2, 3: 1})


@pytest.mark.parametrize(
    ("lengths", "reason"),
    [
        ([1], "at least 20"),
        ([7], "at least 20"),
        ([1, 2, 3, 50], "at least 20"),
        ([1] * 200, "three lengths"),
        ([1] * 14 + [2] * 5 + [3] * 2 + [4], "about as well"),
    ],
)
def test_too_few_gaps_name_no_model(lengths, reason, saved, command, output):
    path = saved(["ACGTACGT".join(["", *(letter * k for k in lengths), ""]) for letter in "-T"])
    run = command("gap", "fit", path, "-f", "json")
    found = json.loads(run.out)
    assert found["model"] is None and reason in found["note"] and "too few gaps to tell" in run.err
    assert "too few gaps to tell" in output("gap", "fit", path)
    for each in found["fits"]:
        output("-s", "ACGTTTACGT", "ACGTACGT", "--gap", each["gap"])


def test_gaps_of_whole_codons_get_a_warning(saved, command):
    path = saved(["ACGTACGTA".join(["", *(letter * k for k in [3, 3, 6, 9] * 6), ""]) for letter in "-T"])
    assert "--codon" in command("gap", "fit", path).err


def test_scores_for_the_other_alphabet_get_a_warning(command):
    assert "looks like DNA" in command("gap", "fit", EXAMPLES / "spacers.fa", "--matrix", "BLOSUM62").err
    assert command("gap", "fit", EXAMPLES / "spacers.fa").err == ""


def test_the_plot_and_the_tables_show_the_counts(saved, output):
    path = saved(simulated_pair(random.Random(1), COSTS["log"], 500))
    heads, *rows = (line.split("\t") for line in output("gap", "fit", path, "-f", "tsv").splitlines())
    assert heads == ["shortest", "longest", "gaps", "affine", "two-piece", "log"]
    assert [sum(float(row[k]) for row in rows) for k in range(2, 6)] == pytest.approx([500] * 4, abs=2)
    lines = output("gap", "fit", path, "--width", 60).splitlines()
    plot = "".join(line for line in lines if "│" in line)
    assert plot.count("L") == len(rows) and "░" in plot
    assert max(len(line) for line in lines if "│" in line or "└" in line) <= 60


def test_a_pfam_family_gives_a_cost_that_aligns(objects):
    (found,) = objects("gap", "fit", shared("sequences/fn3.sto"))
    assert (found["rows"], found["matrix"], found["model"]) == (98, "BLOSUM62", "affine")
    assert 9 < pieces(found, "affine")[0] < 15
    assert objects(EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa", "--gap", found["gap"])[0]["score"] > 200


@pytest.mark.parametrize(
    ("rows", "options", "status", "words"),
    [
        (["ACGT"], (), 1, "two rows or more"),
        (["ACGT", "ACGTA"], (), 1, "is not aligned"),
        (["ACGT", "ACGT"], (), 1, "too few gaps"),
        (["--GTAC", "ACGT--"], (), 1, "End gaps do not count"),
        (["ACGT", "----", "ACGA"], (), 1, "too few gaps"),
        (["A-C-G", "ATCTG"], (), 1, "would cost nothing"),
        (["AC-GT", "ACTGT"], ("--preset", "edit"), 2, "a distance has none"),
        (["AC-GT", "ACTGT"], ("--match", 1, "--mismatch", 0), 2, "not negative"),
        (["AC-GT", "ACTGT"], ("--match", 0, "--mismatch", -1), 2, "no pair scores above 0"),
        (["AC-GT", "ACTGT"], ("--alphabet", "text"), 2, "--alphabet"),
    ],
)
def test_bad_input_gets_an_error(rows, options, status, words, saved, error):
    assert words in error("gap", "fit", saved(rows), *options, status=status)


def test_fit_must_come_first_and_keeps_its_input(saved, error):
    path = saved(["AC-GT", "ACTGT"])
    assert "must come first" in error("gap", "--match", 1, "fit", path, status=2)
    assert "overwrite" in error("gap", "fit", path, "-f", "json", "-o", path, status=2)
