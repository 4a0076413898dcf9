"""Where B lies on A: the default mode and strand, chance, clipped parts, circles and mapping quality."""

import io
import random
from typing import NamedTuple

import pytest
from Bio.Seq import reverse_complement
from oracles import random_letters

from aligncli import Aligner, AlignError, AlignWarning, write

pytestmark = [pytest.mark.filterwarnings("ignore::aligncli.AlignWarning"), pytest.mark.core]

A = random_letters(random.Random(19), 3000)
ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA"
SCHEMES = [{}, {"preset": "edit"}, {"preset": "needle"}, {"preset": "blastn"}, {"mode": "fit"}]


class Line(NamedTuple):
    name: str
    flag: int
    reference: str
    position: int
    quality: int
    cigar: str


def text_of(results, form):
    file = io.StringIO()
    write(results, file, form)
    return file.getvalue()


def lines_of(sam):
    rows = (line.split("\t") for line in sam.splitlines() if line[0] != "@")
    return [
        Line(name, int(flag), a, int(place), int(quality), cigar) for name, flag, a, place, quality, cigar, *_ in rows
    ]


def sam(reads, references=(A,), search=None, **options):
    return lines_of(text_of(Aligner(**options).search(list(references), reads, **(search or {})), "sam"))


def with_errors(rng, letters, rate):
    """Eight errors of ten are substitutions."""

    def error(letter):
        kind = rng.random()
        return (
            rng.choice("ACGT".replace(letter, "")) if kind < 0.8 else letter + rng.choice("ACGT") if kind < 0.9 else ""
        )

    return "".join(error(letter) if rng.random() < rate else letter for letter in letters)


def substituted(letters, *places):
    return "".join("CGTA"["ACGT".index(x)] if k in places else x for k, x in enumerate(letters))


def genbank(name, letters, topology):
    return f"LOCUS       {name} {len(letters)} bp    DNA     {topology} SYN 01-JAN-2020\nORIGIN\n1 {letters}\n//\n"


@pytest.mark.parametrize("options", [*SCHEMES, {"gap": "log"}], ids=str)
def test_reads_are_placed_on_either_strand(options):
    stray = random_letters(random.Random(1), 100)
    found = sam([A[500:600], reverse_complement(A[1200:1300]), stray], **options)
    assert [line[1:] for line in found] == [
        (0, "a1", 501, 60, "100="),
        (16, "a1", 1201, 60, "100="),
        (4, "*", 0, 0, "*"),
    ]


def test_a_typed_option_wins():
    assert sam([reverse_complement(A[500:600])], strand="plus")[0].flag == 4
    assert sam([A[:100]], mode="global")[0].cigar.endswith("D")


@pytest.mark.parametrize("options", [{"end_gap": "k"}, {"letter_costs": "A=1"}], ids=str)
def test_options_that_price_the_ends_keep_global_mode(options):
    assert sam([A[:290]], [A[:300]], **options)[0].cigar.count("D") == 1


@pytest.mark.parametrize("form", ["paf", "bed", "gff3"])
def test_chance_is_left_out_with_one_warning(form):
    rng = random.Random(1)
    reads = {"own": A[500:600], "stray1": random_letters(rng, 100), "stray2": random_letters(rng, 100)}
    with pytest.warns(AlignWarning, match="2 records of B") as warnings:
        text = text_of(Aligner().search([A], reads), form)
    assert "own" in text and "stray" not in text and [each.category for each in warnings].count(AlignWarning) == 1
    assert text_of(list(Aligner(mode="local").search([A], reads)), form) == text


def test_unrelated_proteins_are_left_out():
    rng = random.Random(1)
    a, other = (random_letters(rng, 300, "ACDEFGHIKLMNPQRSTVWY") for _ in "ab")
    diverged = "".join(x if rng.random() < 0.35 else y for x, y in zip(a, other, strict=True))
    assert text_of(Aligner().search([a], {"kin": diverged, "other": other}), "bed").split()[3::12] == ["kin"]


def test_a_typed_filter_takes_the_place_of_chance_and_a_toy_pair_is_exempt():
    stray, aligner = random_letters(random.Random(1), 100), Aligner(mode="local")
    assert sam([stray], search={"min_score": 20})[0].flag != 4
    assert lines_of(text_of(list(aligner.search([A], [stray], min_score=20)), "sam"))[0].flag != 4
    assert sam(["GATC"], ["TTGATTACA"], mode="fit")[0].flag != 4


@pytest.mark.parametrize("options", SCHEMES, ids=str)
def test_chance_is_calibrated(options):
    rng = random.Random(2)
    strays = sam([random_letters(rng, 100) for _ in range(500)], **options)
    true = sam([with_errors(rng, A[start : start + 100], 0.1) for start in range(0, 2500, 5)], **options)
    assert sum(line.flag != 4 for line in strays) <= 5 and sum(line.flag == 4 for line in true) <= 5


def test_chance_allows_for_a_biased_composition_and_for_many_references():
    rng, letters = random.Random(3), "AAAATTTTCG"
    references = [random_letters(rng, 300, letters) for _ in range(30)]
    assert sum(line.flag != 4 for line in sam([random_letters(rng, 100, letters) for _ in range(300)], references)) <= 3


@pytest.mark.parametrize("options", [{}, {"gap": "log"}], ids=str)
def test_an_adapter_is_clipped_and_a_last_mismatch_is_not(options):
    clipped, whole = sam([A[500:600] + ADAPTER, substituted(A[500:600], 99)], **options)
    assert clipped.position == 501 and clipped.cigar.endswith("S") and "D" not in clipped.cigar
    assert whole.cigar == "99=1X"


def test_a_short_true_part_is_found_in_a_long_foreign_query():
    foreign = random_letters(random.Random(4), 1500)
    (line,) = sam([foreign[:700] + A[1000:1050] + foreign[700:]])
    assert line.flag == 0 and abs(line.position - 1001) < 10


def test_filters_judge_the_clipped_result():
    (line,) = sam([A[500:600] + ADAPTER], search={"min_identity": 95, "top": 1})
    assert (line.flag, line.position) == (0, 501)


def test_a_part_that_belongs_elsewhere_is_supplementary():
    other = random_letters(random.Random(5), 500)
    chimera = A[100:300] + reverse_complement(A[2000:2120]) + other[200:280]
    found = sam([chimera], [A, other])
    assert sorted((line.flag, line.reference, round(line.position, -1), line.quality) for line in found) == [
        (0, "a1", 100, 60),
        (2048, "a2", 200, 60),
        (2064, "a1", 2000, 60),
    ]
    assert text_of(Aligner().search([A, other], [chimera]), "sam").count("SA:Z:") == 3
    assert len(sam([chimera], mode="local")) == 1


@pytest.mark.parametrize(("most", "flags"), [(1e-3, [0, 2048]), (1e-40, [0])])
def test_a_part_is_held_to_the_e_value_that_was_asked_for(most, flags):
    found = sam([A[100:300] + A[2000:2050]], search={"evalue": most}, preset="blastn")
    assert [line.flag for line in found] == flags


def test_a_further_hit_is_secondary_or_supplementary_by_its_part_of_b():
    a = A[:1000] + substituted(A[100:200], 10, 50, 90) + A[1000:]
    found = sam([A[100:200] + reverse_complement(A[2000:2060])], [a], {"hits": 3}, mode="local")
    assert [line.flag for line in found] == [0, 256, 2064] and found[1].quality == 0


@pytest.mark.parametrize("options", [*SCHEMES, {"gap": "log"}], ids=str)
@pytest.mark.parametrize("search", [{}, {"top": 1}], ids=str)
def test_a_place_as_good_elsewhere_makes_the_quality_low(search, options):
    a = A[:1500] + A[100:200] + A[1500:] + reverse_complement(A[300:400]) + A[700:740] * 6
    reads = [A[900:1000], A[100:200], A[300:400], A[500:600], A[700:740] * 2, A[130:152]]
    found = sam(reads, [a, A[480:620]], search, **options)
    assert [line.quality > 3 and line.quality for line in found if not line.flag & 0x900] == [60] + [False] * 5


def test_the_quality_rises_with_the_lead_over_the_next_place():
    def quality(differences):
        return sam([A[100:200]], [A + substituted(A[100:200], *range(10, 10 + 17 * differences, 17))])[0].quality

    assert 3 == quality(0) < quality(1) < quality(2) < quality(5) == 60


def test_a_repeat_inside_a_read_with_unique_flanks_does_not_lower_its_quality():
    a = A[:1000] + "CA" * 25 + A[1000:]
    assert sam([a[970:1080]], [a])[0].quality == 60


@pytest.mark.parametrize(("length", "rate"), [(100, 0.01), (100, 0.1), (50, 0.03)])
def test_mapping_quality_is_calibrated(length, rate):
    rng, parts = random.Random(6), []
    for divergence in (0, 0.003, 0.01, 0.02, 0.05):
        unit = random_letters(rng, 300)
        copies = (with_errors(rng, unit, divergence) for _ in range(4))
        parts += [rng.choice([copy, reverse_complement(copy)]) + random_letters(rng, 50) for copy in copies]
    a = "".join(rng.sample(parts, len(parts)))
    starts = [rng.randrange(len(a) - length) for _ in range(1500)]
    found = sam([with_errors(rng, a[start : start + length], rate) for start in starts], [a])
    primary = [line for line in found if not line.flag & 0x900]
    wrong = [line.flag != 0 or abs(line.position - start) > 20 for line, start in zip(primary, starts, strict=True)]
    assert sum(wrong) > 100
    for least in (10, 20, 30):
        judged = [each for each, line in zip(wrong, primary, strict=True) if line.quality >= least]
        assert len(judged) > 500 and sum(judged) <= 10 ** (-least / 10) * len(judged)


@pytest.mark.threaded
@pytest.mark.parametrize("search", [{}, {"top": 1}, {"min_score": 200}, {"pairs": "zip"}], ids=str)
def test_the_core_and_python_place_alike_on_any_number_of_threads(search):
    rng = random.Random(7)
    references = [A[:1000], A[900:2000] + A[200:300], A[2000:]] * (40 if "pairs" in search else 1)
    starts = (rng.randrange(2900) for _ in range(120))
    reads = [with_errors(rng, A[start : start + 100], 0.04) + ADAPTER * (start % 5 == 0) for start in starts]
    in_core = sam(reads, references, search, threads=2)
    assert in_core == sam(reads, references, search, threads=1, engine="pruned")
    assert len({line.quality for line in in_core}) > 1


def test_shards_together_give_each_query_one_primary_line():
    references, reads = [A[:1000], A[900:2000], A[2000:]], [A[start : start + 80] for start in range(10, 2900, 300)]
    parts = [line for part in "123" for line in sam(reads, references, {"shard": f"{part}/3"})]
    assert sorted(parts) == sorted(sam(reads, references))
    assert sorted(line.name for line in parts if not line.flag & 0x900) == sorted(f"b{k}" for k in range(1, 11))


def test_a_file_says_which_references_are_circles(output, tmp_path):
    first, second = A[:1000], A[1000:2000]
    (tmp_path / "a.gb").write_text(genbank("ring", first, "circular") + genbank("line", second, "linear"))
    (tmp_path / "b.fa").write_text(f">b\n{first[900:] + first[:60]}\n>c\n{second[900:] + second[:60]}\n")
    files = tmp_path / "a.gb", tmp_path / "b.fa"

    def ends(*options):
        return output(*files, "--mode=local", "--top=1", "--fields=a_end", "--no-header", *options).split()

    assert ends() == ends("--hits=1") == ["1060", "1000"] and ends("--circular") == ["1060", "1060"]
    assert ends("--linear") == ends("--count") == ends("--a-region=1-1000") == ["1000", "1000"]
    text = output(*files, "-f", "sam")
    assert [line.split()[1] for line in text.splitlines() if "TP:circular" in line] == ["SN:ring"]
    assert [(line.flag, line.position) for line in lines_of(text)] == [(0, 901), (2048, 1)] * 2


def test_a_read_across_an_origin_keeps_the_variant_at_its_end(output, tmp_path):
    (tmp_path / "a.gb").write_text(genbank("ring", A, "circular"))
    text = output(tmp_path / "a.gb", "--query", substituted(A[-100:] + A[:60], 0, 159), "-f", "sam")
    assert [line.cigar for line in lines_of(text)] == ["1X99=60S", "100S59=1X"]


def distances(records, **options):
    rows = text_of(Aligner(**options).search(records), "phylip").splitlines()[1:]
    return [[float(cell) for cell in row.split()[1:]] for row in rows]


def test_distances_count_only_sites_that_both_have():
    p = A[:500]
    q = substituted(p, 10, 20, 30, 40)[:100] + "N" * 300 + p[400:]
    r = reverse_complement(substituted(p, 60)[50:200] + p[210:460])
    assert distances([p, q, r]) == [[0, 0.02, 0.0025], [0.02, 0, round(1 / 110, 6)], [0.0025, round(1 / 110, 6), 0]]


def test_sequences_that_do_not_overlap_have_no_distance():
    with pytest.raises(AlignError, match="'left' and 'right' align no better"):
        distances({"whole": A[:900], "left": A[:400], "right": A[500:900]})
    assert distances([A[:400], A[500:900]], preset="edit")[0][1] > 150
