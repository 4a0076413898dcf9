"""The fast engine for DNA against a protein gives the score and the path of the plain recurrence."""

import random
from fractions import Fraction

import pytest
from Bio.Data.CodonTable import unambiguous_dna_by_id
from oracles import FREE_ENDS, random_letters

from aligncli import Aligner, AlignError, _core
from aligncli.engines.codon_reference import CodonReference
from aligncli.engines.codons import CodonPruned
from aligncli.engines.problem import BelowCutoff, Goal, Problem
from aligncli.engines.workspace import Workspace
from aligncli.result.steps import CodonPath
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.options import Scoring
from aligncli.sequences.alphabet import TRANSLATED, reverse_complement
from aligncli.sequences.genetic_code import STOP, genetic_code
from aligncli.sequences.record import Record

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::UserWarning")]

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
AFFINE = ["11 + k", "11 + k", "3 + 2k", "k", "4", "0", "0.7 + 0.1k", "3k - 1", "2000 + 900k"]
GAPS = [*AFFINE, "5 + 3*ln(k)", "min(4 + 3k, 9 + k, 14)", "2 + 6 * (k % 2)", "k*k", "9 - ln(k)", "sqrt(k)"]
INTRONS = ["4 + 2*ln(k)", "4 + 2*ln(k)", "4", "ln(k)", "0", "3 * (k % 2)", "k / 4", "k*k/100", "12 - ln(k)"]
SIGNALS = [("GT=0,N=4", "AG=0,N=3"), ("N=0", "N=0"), ("GT=0,GC=1.5", "AG=0"), ("G=1,N=2", "R=0,N=0.3")]
SCORES = [(5, -4), (1, -1), (0.5, -0.3), (1, 0), (3000, -4001), (1 / 3, -(2**0.5))]


def random_options(rng):
    mode = rng.choice(["local", "local", "local", "fit", "global", "semiglobal", "extend", "free"])
    options = {"mode": "global", "free_ends": rng.choice(FREE_ENDS)} if mode == "free" else {"mode": mode}
    options |= {"translate": rng.choice("aab"), "strand": "plus", "gap": rng.choice(GAPS)}
    options |= {"frameshift": rng.choice([18, 18, 6, 2.5, 0, 10**5]), "stop": rng.choice([10, 10, 0, 1.5, 500])}
    options["genetic_code"] = rng.choice([1, 1, 2, 6, 27])
    if rng.random() < 0.3:
        options |= dict(zip(("match", "mismatch"), rng.choice(SCORES), strict=True))
    elif mode in ("fit", "global") and rng.random() < 0.4:
        options |= {"distance": True, "match": 0, "mismatch": rng.choice([1, 3])}
    if rng.random() < 0.25:
        options[rng.choice(["insertion", "deletion"])] = rng.choice(GAPS)
    if rng.random() < 0.55:
        options |= {"intron": rng.choice(INTRONS), "min_intron": rng.choice([6, 7, 12])}
        if rng.random() < 0.7:
            options |= dict(zip(("donor", "acceptor"), rng.choice(SIGNALS), strict=True))
            options["min_intron"] = rng.choice([2, 3, 5, 9])
            options |= {"donor": "G=0,N=2", "acceptor": "N=0", "min_intron": 1} if rng.random() < 0.1 else {}
    return options


def gene_of(rng, protein, events, longest):
    """Return DNA that codes for the protein, but for some introns, gaps, frameshifts and ambiguous bases."""
    codons = {amino_acid: codon for codon, amino_acid in rng.sample([*genetic_code(1).amino_acids.items()], 64)}
    dna = "".join(codons.get(residue, "NNN") for residue in protein)
    for _ in range(events):
        at, size = rng.randint(0, len(dna)), rng.randint(1, longest)
        intron = "GTAAG"[: 2 + size] + random_letters(rng, size) + "CAG"
        added, lost = rng.choice(
            [(intron, 0)] * 3 + [(random_letters(rng, size), 0), ("", size), (rng.choice("NRY"), 1)]
        )
        dna = dna[:at] + added + dna[at + lost :]
    return dna


def small_pair(rng, bases, residues):
    protein = random_letters(rng, rng.randint(0, residues), rng.choice([RESIDUES, RESIDUES, "KF", "WCX*"]))
    if rng.random() < 0.25:
        return random_letters(rng, rng.randint(0, bases), rng.choice(["ACGT", "AT", "AGN"])), protein
    first = rng.choice([0, rng.randint(0, len(protein))])
    dna = random_letters(rng, rng.choice([0, 0, 1, 5])) + gene_of(rng, protein[first:], rng.randint(0, 3), 8)
    return dna[:bases], protein


def seam_pair(rng):
    """Return a pair whose sizes lie beside those of vectors, of tiers and blocks of rows, and of windows of signals."""
    residues = rng.choice([4, 8, 16, 32, 64, 96]) + rng.choice([-2, -1, 0])
    protein = random_letters(rng, residues, rng.choice([RESIDUES, RESIDUES, RESIDUES, "KFW"]))
    cut = rng.randint(0, residues)
    coded = protein[: rng.choice([cut, rng.randint(0, cut)])] + protein[cut:]
    gene = gene_of(rng, coded, rng.randint(0, 5), rng.choice([8, 30, 100])) if rng.random() < 0.8 else ""
    seam = 4096 if residues < 9 and rng.random() < 0.2 else rng.choice([32, 128, 256])
    dna = random_letters(rng, max(0, seam - rng.randint(0, len(gene)))) + gene
    return dna + random_letters(rng, (rng.choice([-1, 0, 1]) - len(dna)) % 32), protein


def problem_of(options, dna, protein, banned=()):
    scheme = SchemeBuilder(Scoring(**options)).scheme(TRANSLATED[options["translate"]])
    work = Workspace(scheme, Resources.settle(Limits()))
    if banned:
        (bans := _core.Bans()).add([(i, j, 1) for i, j in banned])
        work = work.banning(bans)
    return Problem(work, dna, protein)


def bound_of(problem, trace=True):
    models = problem.models
    model = models.steps.model(models.ends, models.simd)
    return _core.CodonBound(model, *problem.codes, models.bans, trace, problem.work.job())


def pairs_of(path):
    return [(step.end[0] - 1, step.j) for step in path.steps() if step.kind in "=X"]


def assert_same(problem, expected, case):
    """The path must be the same, with or without a cutoff, and the score too when it is not traced."""
    engine, merit = CodonPruned(), Fraction(problem.work.scheme.sign * expected.score)
    for goal in (Goal(), Goal(cutoff=merit)):
        found = engine.run(problem, goal)
        assert found.path[1:] == expected.path[1:], case
        assert found.score == pytest.approx(expected.score, abs=1e-6), case
    assert engine.run(problem, Goal(trace=False)).score == pytest.approx(expected.score, abs=1e-6), case
    assert isinstance(engine.run(problem, Goal(cutoff=merit + Fraction(1, 100) + abs(merit) / 10**6)), BelowCutoff), (
        case
    )


def check_against_reference(seed, simds, shapes=((14, 4), (27, 6))):
    rng = random.Random(seed)
    options, pair, banned = random_options(rng), small_pair(rng, *rng.choice(shapes)), []
    for _ in range(2 if options["mode"] == "local" else 1):
        expected = CodonReference().run(problem_of(options, *pair, banned), Goal())
        for _ in simds():
            assert_same(problem_of(options, *pair, banned), expected, (seed, options, pair, banned))
        banned = pairs_of(expected.path)


def unpruned(problem, monkeypatch):
    """Solve with the lowest threshold, and with every start of a gap kept, as if no cost were concave."""
    with monkeypatch.context() as patch:
        patch.setattr(_core, "LengthCost", lambda table, least, _, real=_core.LengthCost: real(table, least, False))
        found, visited = bound_of(problem).align(_core.UNREACHABLE, True, problem.work.job(), 2**60)
    return CodonReference().solved(problem, CodonPath(*found), "", Goal()), visited


def check_at_seams(seed, simds, monkeypatch):
    """Returns the cells that were visited without pruning, and with it."""
    rng = random.Random(seed)
    options, pair, banned = random_options(rng), seam_pair(rng), []
    if "intron" in options and rng.random() < 0.5:
        options["min_intron"] = rng.choice([20, 24, 25])
    for _ in range(2 if options["mode"] == "local" else 1):
        expected, visited = unpruned(problem_of(options, *pair, banned), monkeypatch)
        for _ in simds():
            assert_same(problem := problem_of(options, *pair, banned), expected, (seed, options, pair, banned))
        banned = pairs_of(expected.path)
    return visited, bound_of(problem).align(_core.UNREACHABLE, True, problem.work.job())[1]


@pytest.mark.slow_after(first=1)
@pytest.mark.parametrize("first", range(0, 200, 25))
def test_random_schemes_agree_with_the_reference(first, every_simd):
    for seed in range(first, first + 25):
        check_against_reference(seed, every_simd)


@pytest.mark.slow
def test_proteins_wider_than_a_vector_agree_with_the_reference(every_simd):
    for seed in range(40):
        check_against_reference(seed, every_simd, [(12, 70), (45, 18), (70, 3)])


@pytest.mark.slow_after(first=1)
@pytest.mark.parametrize("first", range(0, 60, 10))
def test_pruning_changes_nothing_at_the_seams(first, every_simd, monkeypatch):
    counts = [check_at_seams(seed, every_simd, monkeypatch) for seed in range(first, first + 10)]
    assert sum(4 * pruned < whole for whole, pruned in counts) >= 2


def planted(rng, events):
    protein = random_letters(rng, 150, RESIDUES)
    return random_letters(rng, 2000) + gene_of(rng, protein, events, 60) + random_letters(rng, 2000), protein


@pytest.mark.parametrize("mode", ["local", "fit", "global"])
def test_a_score_under_affine_gaps_needs_only_the_vector_pass(mode):
    problem = problem_of({"translate": "a", "mode": mode}, *planted(random.Random(1), 3))
    score = CodonPruned().run(problem, Goal(trace=False)).score
    assert problem.work.resources.effort.cells == 0
    assert score == CodonPruned().run(problem, Goal()).score


@pytest.mark.parametrize("options", [{}, {"gap": "log"}, {"preset": "protein2genome"}])
def test_only_the_winning_strand_is_searched_and_only_near_its_path(options, monkeypatch):
    dna, protein = planted(random.Random(2), 4)
    visits, count = [], Problem.count
    monkeypatch.setattr(Problem, "count", lambda problem, cells: visits.append(cells) or count(problem, cells))
    found = Aligner(**options).align(reverse_complement(Record("", dna)).letters, protein)
    assert found.strand == "-"
    assert sum(map(bool, visits)) == 1
    assert sum(visits) < len(dna) * len(protein) / 100


def test_too_many_ties_for_the_memory_are_refused_but_can_be_scored():
    aligner = Aligner(translate="a", strand="plus", gap="0", intron="0", max_memory="4M")
    assert aligner.score("A" * 3000, "K" * 100) == 500
    with pytest.raises(AlignError, match="--max-memory"):
        aligner.align("A" * 3000, "K" * 100)


@pytest.mark.parametrize("number", [1, 11])
def test_the_codes_that_are_spelled_out_equal_biopythons(number):
    table, code = unambiguous_dna_by_id[number], genetic_code(number)
    assert code.amino_acids == dict.fromkeys(table.stop_codons, STOP) | table.forward_table
    assert code.starts == set(table.start_codons)
