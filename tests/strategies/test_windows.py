"""Circles and regions, against aligning each rotation, or the part, on its own."""

import io
import pickle
import random

import pytest
from conftest import letters_of, shared
from oracles import COSTS, FREE_ENDS, mutate, random_letters
from placed_costs import COMPLEMENT, random_placed, spliced_pair
from test_hits import pairs_of, told

import aligncli
from aligncli import Aligner, align
from aligncli.strategies import circles, peaks

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

MODES = ["global", "global", "local", "fit", "semiglobal", "extend"]


def circle_and_read(rng, size):
    letters = rng.choice(["AC", "ACGT", "ACGT"])
    a = random_letters(rng, rng.randint(1, size), letters)
    turn = rng.randrange(len(a))
    b = mutate(rng, (a * 3)[turn : turn + rng.choice([len(a), len(a), len(a) // 3, len(a) + 4])], 0.15, letters)
    b = b if rng.random() < 0.8 else random_letters(rng, rng.randint(0, size), letters)
    return a, b if rng.random() < 0.7 else b.translate(COMPLEMENT)[::-1]


def check_circle(a, b, options):
    plain = Aligner(**options)
    each = [plain.align(a[turn:] + a[:turn], b) for turn in range(len(a))]
    turn = min(range(len(a)), key=lambda k: (
        round(each[k].score, 6) * (1 if each[k].objective == "distance" else -1), each[k].strand,
        each[k]._inner.scheme.splice_strand,
    ))  # fmt: skip
    found, best = align(a, b, circular=True, **options), each[turn]
    assert (found.score, found.strand, found.cigar) == (pytest.approx(best.score), best.strand, best.cigar), (
        a,
        b,
        options,
    )
    assert (found.a_aligned, found.b_aligned, found.b_start) == (best.a_aligned, best.b_aligned, best.b_start)
    if best.a_end >= best.a_start:
        assert (found.a_start, found.a_end - found.a_start) == (
            (best.a_start + turn - 1) % len(a) + 1,
            best.a_end - best.a_start,
        )
    assert found.column_scores == pytest.approx(best.column_scores)
    assert (found.format("fasta"), found.overall_identity) == (best.format("fasta"), best.overall_identity)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


@pytest.mark.slow_after(gap=8)
@pytest.mark.core
@pytest.mark.parametrize("gap", COSTS)
def test_a_circle_is_the_best_of_its_rotations(gap):
    rng = random.Random(gap)
    for mode in MODES * 2:
        free = rng.choice(FREE_ENDS) if mode == "global" and rng.random() < 0.4 else ()
        scores = rng.choice([{"match": 2, "mismatch": -3}, {"matrix": "NUC.4.4"}, {"match": 1, "mismatch": -1}])
        if mode in ("global", "fit") and not free and rng.random() < 0.3:
            scores = {
                "distance": True,
                **({"letter_costs": "A=1,C=3"} if mode == "global" and rng.random() < 0.5 else {}),
            }
        options = {"gap": gap, "mode": mode, "free_ends": free, "strand": rng.choice(["plus", "both"]), **scores}
        check_circle(*circle_and_read(rng, rng.choice([6, 25, 25, 90])), {"alphabet": "dna", **options})


@pytest.mark.slow
def test_circles_under_costs_by_side_and_end_and_with_introns():
    rng = random.Random(1)
    for _ in range(250):
        placed = random_placed(rng)
        if not any(
            cost and cost.terms
            for cost in (placed.gap, placed.deletion, placed.insertion, placed.intron, *placed.ends.values())
        ):
            a, b = spliced_pair(rng, 2, 6, 6)
            check_circle(a[5:] + a[:5], b, placed.options)


def test_i_counts_on_the_circle_as_given():
    a, options = "GATCCTGAAGCTTGCACGTTAGCATCGGATCTAGG", {"circular": True, "mode": "fit"}
    b = a[20:] + a[:5] + a[7:15]
    free = align(a, b, gap="12 + 4k + (0 if i == 5 else 50)", **options)
    assert (free.cigar, free.score, sum(free.column_scores)) == ("20=2D8=", 120, 120)


def test_the_mitochondria():
    a, b = (letters_of(shared(f"sequences/mt_{name}.fa")) for name in ("human", "orang"))
    found = align(a, b, circular=True, match=5, mismatch=-4)
    turn = found.a_start - 1
    assert found.score == align(a[turn:] + a[:turn], b, match=5, mismatch=-4).score >= 59_531


@pytest.mark.parametrize("mode", ["local", "fit"])
def test_hits_on_a_circle_do_not_depend_on_where_it_is_opened(mode, monkeypatch):
    rng = random.Random(mode)
    monkeypatch.setattr(peaks, "WORTH_TILES", 1)
    unit = random_letters(rng, 30)
    a = "".join(unit[:cut] + unit[2 * cut :] + random_letters(rng, 20) for cut in (0, 2, 4))
    aligner = Aligner(circular=True, mode=mode)
    expected = list(Aligner(mode=mode).search([a], [unit], hits=3))
    for turn in range(0, len(a), 7):
        found = list(aligner.search([a[turn:] + a[:turn]], [unit], hits=3))
        assert [(each.score, each.cigar, (each.a_start + turn - 1) % len(a) + 1) for each in found] == [
            (each.score, each.cigar, each.a_start) for each in expected
        ]
        many = list(aligner.search([a[turn:] + a[:turn]], [unit], hits=12))
        used = [(i % len(a), j * (mode == "local")) for each in many for i, j in pairs_of(each)]
        assert len(used) == len(set(used)) and all(1 <= each.a_start <= len(a) for each in many)


def test_formats_across_the_origin(output):
    a, b = "GATCCTGAAGCTTGCACGTTAGCATCGGATCTAGGCTTAACGGTCAATGCCGTAGATCCA", "CAATGCCGTAGATCCAGATCCTGAAGCTTG"

    def lines(form):
        return [line.split("\t") for line in output("-s", a, b, "--circular", "--mode=fit", "-f", form).splitlines()]

    assert [line[2:4] + line[7:9] + line[-1:] for line in lines("paf")] == [
        *[["0", "16", "44", "60", "cg:Z:16="], ["16", "30", "0", "14", "cg:Z:14="]]
    ]
    assert [line[1:3] for line in lines("bed")] == [["44", "60"], ["0", "14"]]
    assert lines("sam")[1][-1] == "TP:circular"
    assert [line[1:6:2] for line in lines("sam")[-2:]] == [["0", "45", "16=14S"], ["2048", "1", "16S14="]]
    assert lines("gff3")[1][-1] == "ID=a;Is_circular=true" and lines("gff3")[2][3:5] == ["45", "74"]


def test_a_region_is_its_letters_in_their_place():
    rng = random.Random(1)
    for _ in range(150):
        a, b = (each + "AC" for each in circle_and_read(rng, 30))
        (i, i_end), (j, j_end) = (sorted(rng.sample(range(len(each) + 1), 2)) for each in (a, b))
        options = {"mode": rng.choice(MODES), "gap": rng.choice(list(COSTS)), "strand": "both", "alphabet": "dna"}
        plain, framed = Aligner(**options), Aligner(a_region=f"{i + 1}-{i_end}", b_region=(j + 1, j_end), **options)
        part, found = plain.align(a[i:i_end], b[j:j_end]), framed.align(a, b)
        assert (found.score, found.cigar, found.a_length, found.b_length) == (part.score, part.cigar, len(a), len(b))
        if part.length:
            assert (found.a_start, found.b_start, found.b_end) == (part.a_start + i, part.b_start + j, part.b_end + j)
        assert found.format("fasta") == part.format("fasta")
        assert framed.count(a, b) == plain.count(a[i:i_end], b[j:j_end])
        assert framed.tables(a, b) == plain.tables(a[i:i_end], b[j:j_end])
        assert told(framed.all(a, b, limit=1)) == told([found])
        for form in ("pretty", "sam", "html", "emboss", "vcf", "json"):
            aligncli.write([found], io.StringIO(), form)


@pytest.mark.parametrize("strand", ["plus", "minus"])
def test_i_and_j_count_in_the_whole_sequences(strand):
    a, b = "TTTTTGATTACAAAAGGCATCGTTT", "CCCGATTACAAGGCATCGC"
    b, region = (b, "4-18") if strand == "plus" else (b.translate(COMPLEMENT)[::-1], "2-16")
    found = align(
        a, b, a_region="6-22", b_region=region, strand=strand, gap="k + (9 if i != 13 else 0) + (9 if j != 11 else 0)"
    )
    assert (found.cigar, found.score, sum(found.column_scores)) == ("8=2D7=", 73, 73)


@pytest.mark.parametrize(
    ("options", "status", "word"),
    [("--a-region 3-9", 1, "4 letters"), ("--b-region 3", 2, "START-END"), ("--circular --a-region 1-2", 2, "part"),
     ("--circular --all", 2, "rotation"), ("--circular --table", 2, "rotation")],
)  # fmt: skip
def test_misuse(options, status, word, error):
    assert word in error("-s", "ACGT", "ACGT", *options.split(), status=status)


@pytest.mark.slow_after(gap=2)
@pytest.mark.core
@pytest.mark.parametrize("gap", ["12 + 4k", "9.5 + 0.5k", "4k - 3", "min(4 + 2k, 12 + k)", "12 + 3 ln(k)", "1 + 7/k"])
def test_reads_with_junk_ends_get_the_best_rotation(gap):
    rng = random.Random(gap)
    for free in [*FREE_ENDS, *[FREE_ENDS[-1]] * 4]:
        a, b = circle_and_read(rng, 110)
        b = random_letters(rng, rng.randint(1, 12)) + b[:40] + random_letters(rng, rng.randint(0, 12))
        check_circle(a, b, {"alphabet": "dna", "gap": gap, "free_ends": free, "strand": "both"})


@pytest.mark.parametrize(
    "options", [{"mode": "semiglobal"}, {"preset": "needle"}, {"mode": "semiglobal", "gap": "log"}]
)
@pytest.mark.parametrize("related", [True, False])
def test_a_poor_read_takes_few_alignments_of_a_plasmid(options, related, monkeypatch):
    rng, solve, solved = random.Random(2), circles.StrandView.solve, []
    monkeypatch.setattr(circles.StrandView, "solve", lambda *given, **more: solved.append(1) or solve(*given, **more))
    a = random_letters(rng, 2000)
    b = (
        random_letters(rng, 30)
        + (a[-100:] + a[:150] if related else random_letters(rng, 250))
        + random_letters(rng, 30)
    )
    align(a, b, circular=True, strand="both", **options)
    assert len(solved) < 60
