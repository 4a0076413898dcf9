"""The recurrence for a protein against DNA, and its tie rule, against a listing of all alignments."""

import math
import random

import pytest
from Bio.Align import substitution_matrices
from codon_oracle import BASES, Model, amino_acid, every_alignment, on_strand, preferred

from aligncli import Aligner

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

GAPS = {
    "1 + k": lambda k: 1 + k,
    "2k": lambda k: 2 * k,
    "3": lambda k: 3,
    "min(2k, 2 + k/2)": lambda k: min(2 * k, 2 + k / 2),
    "1 + 2*ln(k)": lambda k: 1 + 2 * math.log(k),
    "k^2": lambda k: k * k,
    "1 + 3*(k % 2)": lambda k: 1 + 3 * (k % 2),
}
INTRONS = {"1": lambda k: 1, "k // 2": lambda k: k // 2, "ln(k)": math.log}
FREE = {"global": (), "fit": ("a-start", "a-end"), "semiglobal": ("a-start", "a-end", "b-start", "b-end")}
MODES = [*FREE, "local", "extend", ("a-start", "b-end"), ("b-start",)]
BLOSUM62 = substitution_matrices.load("BLOSUM62")


def random_scores(rng, side, spliced):
    """Return the same scores as options, and as a model."""
    gap, stop, frameshift = rng.choice(list(GAPS)), rng.choice((0, 2, 6)), rng.choice((1, 2, 2.5, 7))
    options = {"gap": gap, "stop": stop, "frameshift": frameshift, "genetic_code": rng.choice((1, 1, 2, 6, 27))}
    gaps, pair = [GAPS[gap]] * 2, lambda x, y: BLOSUM62[x][y]
    if rng.random() < 0.3:
        options["deletion"] = rng.choice(list(GAPS))
        gaps[side == "b"] = GAPS[options["deletion"]]
    if rng.random() < 0.6:
        options |= {"match": 6, "mismatch": -2}
        pair = lambda x, y: 6 if x == y else -2  # noqa: E731
    model = Model(pair, *gaps, stop, frameshift, options["genetic_code"])
    if not spliced:
        return options, model
    formula = rng.choice(list(INTRONS))
    options |= {"intron": formula, "min_intron": 2, "donor": "GT=0,R=1,N=2", "acceptor": "AG=0,N=1"}

    def intron(bases):
        donor = 0 if bases[:2] == "GT" else 1 if bases[0] in "AGR" else 2
        return INTRONS[formula](len(bases)) + donor + (bases[-2:] != "AG")

    return options, model._replace(intron=intron, min_intron=2)


def random_pair(rng, code, spliced, small):
    """Return at most 9 bases and 3 residues, which are often related. A `small` pair has far fewer alignments."""
    codons = [rng.choice(("TGA", "TAA", "AGA", "ATA", "".join(rng.choices("ACGT", k=3)))) for _ in range(2)]
    dna = "".join(codons)
    protein = [amino_acid(codon, code).replace("*", "W") for codon in codons]
    cut = rng.randint(0, 6)
    dna = dna[:cut] + rng.choice(("GT", "GAG", "CAG") if spliced else ("", "C", "TA", "TAG")) + dna[cut:]
    if rng.random() < 0.3:
        cut = rng.randrange(len(dna))
        dna = dna[:cut] + rng.choice(("", *(code for code in BASES if code != "X"))) + dna[cut + 1 :]
    if rng.random() < 0.4:
        cut = rng.randint(0, 2)
        protein[cut : cut + rng.randint(0, 1)] = rng.choice("LWX")
    return on_strand(dna[: 6 if small else None], rng.choice("++-")), "".join(protein[: 2 if small else None])


def told(found):
    cigar = found.cigar.strip("*")
    ranges = cigar and (found.a_start, found.a_end, found.b_start, found.b_end)
    return pytest.approx(found.score, abs=1e-5), found.strand, cigar, ranges


def expected(listed, strand, dna, side):
    (i, j), (i_end, j_end) = listed.start, listed.end
    in_dna = (i + 1, i_end) if strand == "+" else (len(dna) - i_end + 1, len(dna) - i)
    ranges = (*in_dna, j + 1, j_end) if side == "a" else (j + 1, j_end, *in_dna)
    return listed.score, strand, (cigar := listed.cigar(side == "a")), cigar and ranges


@pytest.mark.slow_after(seed=1)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("spliced", [False, True])
@pytest.mark.parametrize("side", "ab")
@pytest.mark.parametrize("mode", MODES, ids=str)
def test_the_optimum_is_the_preferred_of_all_alignments(mode, side, spliced, seed):
    rng = random.Random(f"{mode}{side}{spliced}{seed}")
    names = {"a": "dna", "b": "protein"} if side == "a" else {"a": "protein", "b": "dna"}
    free = mode if mode in ("local", "extend") else {names[end[0]] + end[1:] for end in FREE.get(mode, mode)}
    options, model = random_scores(rng, side, spliced)
    options |= {"mode": mode} if isinstance(mode, str) else {"free_ends": mode}
    for strands in ("+", "-", "+-"):
        dna, protein = random_pair(rng, model.code, spliced, small=seed == 0)
        best = {each: preferred(every_alignment(model, on_strand(dna, each), protein, free)) for each in strands}
        strand = max(best, key=lambda each: round(best[each].score, 6))
        for engine in ("reference", "auto"):
            named = {"+": "plus", "-": "minus", "+-": "both"}[strands]
            aligner = Aligner(translate=side, strand=named, engine=engine, **options)
            found = aligner.align(*((dna, protein) if side == "a" else (protein, dna)))
            assert told(found) == expected(best[strand], strand, dna, side), (dna, protein, engine, options)
            assert sum(found.column_scores) == pytest.approx(found.score, abs=1e-5)


@pytest.mark.slow_after(seed=2)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("spliced", [False, True])
@pytest.mark.parametrize("side", "ab")
def test_each_further_hit_is_the_preferred_of_those_that_share_no_pair(side, spliced, seed):
    rng = random.Random(f"{side}{spliced}{seed}")
    options, model = random_scores(rng, side, spliced)
    dna, protein = random_pair(rng, model.code, spliced, small=seed < 2)
    left, wanted = list(every_alignment(model, dna, protein, "local")), []
    while (best := preferred(left)).moves and len(wanted) < 4:
        wanted.append(expected(best, "+", dna, side))
        left = [each for each in left if not each.pairs() & best.pairs()]
    sides = ([dna], [protein]) if side == "a" else ([protein], [dna])
    for engine in ("reference", "auto"):
        found = Aligner(translate=side, strand="plus", engine=engine, **options).search(*sides, hits=4)
        assert list(map(told, found)) == wanted, (dna, protein, engine, options)
