"""The multiple alignment: every letter in its column, and how Biopython, FastTree and MAFFT see the rows."""

import gzip
import io
import random

import pytest
from Bio import AlignIO, Phylo, SeqIO
from Bio.Seq import reverse_complement
from conftest import EXAMPLES, shared, tool
from oracles import mutate, random_letters

import aligncli
from aligncli import Aligner, AlignError, AlignWarning, write

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

A = random_letters(random.Random(26), 900)
LONG = random_letters(random.Random(27), 6000)
FOREIGN = random_letters(random.Random(28), 200)
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def parsed(text):
    return {record.id: str(record.seq) for record in AlignIO.read(io.StringIO(text), "fasta")}


def msa(samples, a=A, drop=False, **options):
    """The rows, of which A's is the first."""
    file = io.StringIO()
    write(Aligner(**options).search([a], samples), file, "msa", drop_insertions=drop)
    return list(parsed(file.getvalue()).values())


def bare(row):
    return row.replace("-", "")


def mismatches(top, row):
    return sum(x != y and "-" not in (x, y) for x, y in zip(top, row, strict=True))


def test_insertions_at_one_place_share_the_columns_of_the_longest():
    left, right = A[:300] + "A", "A" + A[300:]
    samples = [left + letters + right for letters in ("GTC", "GTC", "GTCCG", "")]
    samples[1] = reverse_complement(samples[1])
    assert msa(samples, left + right) == [left + each + right for each in ("-----", "GTC--", "GTC--", "GTCCG", "-----")]


@pytest.mark.parametrize("options", [{}, {"gap": "log"}, {"mode": "global"}, {"preset": "edit"}])
def test_indels_in_a_repeat_lie_at_its_left_end_on_either_strand(options):
    left, right = A[:300] + "T", "T" + A[300:]
    longer, shorter = left + "CAG" * 7 + right, left + "CAG" * 5 + right
    samples = [longer, reverse_complement(longer), shorter, reverse_complement(shorter)]
    rows = msa(samples, left + "CAG" * 6 + right, **options)
    assert rows[:3] == [left + "---" + "CAG" * 6 + right, longer, longer]
    assert rows[3] == rows[4] == left + "------" + "CAG" * 5 + right


def test_overhangs_touch_the_ends_of_a():
    rows = msa(["GGTCA" + A + "TT", "CA" + A + "TTGAC", A[100:800]])
    assert rows[:3] == [f"-----{A}-----", f"GGTCA{A}TT---", f"---CA{A}TTGAC"]
    assert rows[3] == "-" * 105 + A[100:800] + "-" * 105


def test_foreign_ends_are_insertions_and_a_warning_counts_them():
    sample = FOREIGN[:60] + A[200:700] + FOREIGN[100:140]
    top, row = msa([sample])
    assert (bare(top), bare(row), mismatches(top, row)) == (A, sample, 0)
    with pytest.warns(AlignWarning, match=f"left out {top.count('-')} letters of 1 sample"):
        dropped = msa([sample, A], drop=True)
    assert dropped == [A, "".join(y for x, y in zip(top, row, strict=True) if x != "-"), A]
    assert top.count("-") > 90


@pytest.mark.parametrize("options", [{}, {"mode": "local"}])
def test_runs_of_n_lie_under_the_letters_that_they_hide(options):
    sample = "N" * 50 + A[50:400] + "N" * 60 + A[460:870] + "N" * 30
    assert msa([sample, reverse_complement(sample)], **options) == [A, sample, sample]


def test_the_parts_beside_a_long_deletion_meet_at_the_left_of_their_shared_letters():
    a = LONG[:299] + "AGATTC" + LONG[300:5000] + "CGATTC" + LONG[5000:5400]
    row = a[:300] + "-" * 4706 + a[5006:]
    assert msa([bare(row), reverse_complement(bare(row))], a) == [a, row, row]


@pytest.mark.parametrize("circular", [False, True])
def test_a_circle_with_another_origin_starts_at_that_of_a(circular, recwarn):
    rotated = A[350:] + A[:350]
    assert msa([rotated, reverse_complement(rotated)], circular=circular) == [A] * 3
    assert any("another origin" in str(each.message) for each in recwarn) != circular


def test_a_read_across_the_origin_keeps_its_foreign_ends():
    before, after = FOREIGN[:50] + A[700:], A[:150] + FOREIGN[100:150]
    top, row = msa([before + after], circular=True)
    assert (bare(row), mismatches(top, row)) == (after + before, 0)
    assert (row[:150], row[-200:]) == (A[:150], A[700:])


@pytest.mark.parametrize("options", [{}, {"mode": "global"}, {"preset": "assembly"}])
def test_an_inversion_is_an_insertion_or_lies_under_its_place(options):
    changed = LONG[:2500] + ("A" if LONG[2500] != "A" else "C") + LONG[2501:]
    sample = changed[:2000] + reverse_complement(changed[2000:3200]) + changed[3200:]
    with pytest.warns(AlignWarning, match="inverted or out of order"):
        top, row = msa([sample], LONG, **options)
    assert (bare(row), mismatches(top, row)) == (sample, 0)
    top, row = msa([sample], LONG, drop=True, **options)
    assert (mismatches(top, row), row[2100:3100]) == (1, changed[2100:3100])


def test_contigs_make_one_row():
    contigs = [reverse_complement(LONG[3500:]), LONG[:3000], FOREIGN]
    with pytest.warns(AlignWarning, match="left out 200 letters"):
        assert msa(contigs, LONG, drop=True, preset="assembly") == [LONG, LONG[:3000] + "-" * 500 + LONG[3500:]]
    with pytest.raises(AlignError, match="Add --drop-insertions"):
        msa(contigs, LONG, preset="assembly")


@pytest.mark.slow_after(seed=3)
@pytest.mark.parametrize("seed", range(30))
def test_every_letter_of_untidy_samples_is_there_in_its_order(seed):
    rng, a = random.Random(seed), LONG[:2500]

    def piece():
        start = rng.randrange(len(a) - 400)
        letters = mutate(rng, a[start : start + rng.randint(60, 900)], 0.03)
        junk = rng.choice(["", "", "N" * rng.randint(1, 40), random_letters(rng, rng.randint(1, 60))])
        return rng.choice([letters, letters, reverse_complement(letters)]) + junk

    samples = ["".join(piece() for _ in range(rng.randint(1, 4))) for _ in range(8)]
    circular = seed % 3 == 2
    top, *rows = msa(samples, a, circular=circular)
    assert bare(top) == a
    assert all(set(column) != {"-"} for column in zip(top, *rows, strict=True))
    for sample, row in zip(samples, map(bare, rows), strict=True):
        assert len(row) == len(sample)
        assert row in sample * 2 or reverse_complement(row) in sample * 2


def test_proteins():
    a = random_letters(random.Random(3), 120, AMINO_ACIDS.replace("W", ""))
    rows = msa([a[:60] + "WWW" + a[60:], a[20:100]], a)
    assert rows[1:] == [a[:60] + "WWW" + a[60:], "-" * 20 + a[20:60] + "---" + a[60:100] + "-" * 20]


def test_codons_stay_whole():
    left, right = "ATGGCTAAAGGTTGGCATGAA" * 3, "TGGTTTCCGTACGATCGTATG" * 3
    rows = msa([left + "GAC" + right, left[:-3] + right], left + right, codon=True)
    assert rows == [left + "---" + right, left + "GAC" + right, left[:-3] + "------" + right]


def test_regions_cut_the_rows():
    assert msa([A], drop=True, a_region="101-400") == [A[100:400]] * 2
    assert msa([A], a_region="101-400") == ["-" * 100 + A[100:400] + "-" * 500, A]
    assert msa([reverse_complement(A)], b_region="1-300") == [A, "-" * 600 + A[600:]]


def test_poor_bases_are_n_and_other_letters_stay_as_they_are(output, fasta, tmp_path):
    read = A[:40] + "r" + A[41:100].lower()
    (tmp_path / "b.fq").write_text(f"@b\n{reverse_complement(read)}\n+\n{'I' * 88}##{'I' * 10}\n")
    arguments = fasta("a", [A[:100]]), tmp_path / "b.fq", "-f", "msa"
    assert parsed(output(*arguments))["b"] == read[:10] + "NN" + read[12:]
    assert parsed(output(*arguments, "--min-quality", 0))["b"] == read


def test_a_sample_without_a_place_is_an_error_and_leaves_no_output(command, error, fasta, tmp_path):
    a, b = fasta("a", [A]), fasta("b", [A, FOREIGN, A])
    assert "'b1' has no place on 'a0'" in error(a, b, "-o", tmp_path / "rows.msa")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    assert command(a, b, "-f", "msa").out == ""
    for option in (("--min-score", 1000), ("--min-identity", 99), ("--min-coverage", 90)):
        assert "'c1' has no place" in error(
            a, fasta("c", [A, A[:50] + "TT" + A[50:90] + FOREIGN]), "-f", "msa", *option
        )


@pytest.mark.parametrize("option", ["--top 1", "--shard 1/2", "--hits 2", "--evalue 1"])
def test_options_that_choose_among_results_are_refused(option, error):
    assert "one row for each record" in error("-s", A, A, "-f", "msa", "--mode", "local", *option.split(), status=2)


def test_a_is_one_record_or_the_first_of_a_single_file(output, error, fasta):
    three = fasta("s", [A, A[100:], A[:800]])
    assert parsed(output(three, "-f", "msa")) == {"s0": A, "s1": "-" * 100 + A[100:], "s2": A[:800] + "-" * 100}
    assert "needs one record as A" in error(three, fasta("b", [A]), "-f", "msa")
    with pytest.raises(AlignError, match="needs one record as A"):
        write(list(Aligner().search(three)), io.StringIO(), "msa")


def test_ids_are_distinct_and_fit_for_a_tree(output, tmp_path):
    (tmp_path / "s.fa").write_text("".join(f">{name}\n{A}\n" for name in ("x the reference", "x", "y(1):2", "x")))
    headers = [line for line in output(tmp_path / "s.fa", "-f", "msa").splitlines() if line[0] == ">"]
    assert headers == [">x", ">x_2", ">y%281%29%3A2", ">x_4"]


def test_only_the_ending_msa_chooses_the_format(output, error, fasta, tmp_path):
    files = fasta("a", [A]), fasta("b", [A, A])
    for ending, records in (("msa", 3), ("afa", 4), ("mfa", 4)):
        output(*files, "-o", tmp_path / f"x.{ending}")
        assert (tmp_path / f"x.{ending}").read_text().count(">") == records
    assert "goes with --format msa" in error(*files, "-o", tmp_path / "x.afa", "--drop-insertions", status=2)


def test_finished_results():
    result = aligncli.align(A, A[:300] + "NNN" + A[300:])
    assert [len(row) for row in parsed(result.format("msa")).values()] == [903, 903]
    assert list(parsed(result.format("msa", drop_insertions=True)).values()) == [A, A]


def test_the_tree_of_the_manual(output, tmp_path):
    output(EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_samples.fa", "--drop-insertions", "-o", path := tmp_path / "s.msa")
    tree = Phylo.read(io.StringIO(tool("FastTree", "-nt", "-gtr", path).out), "newick")
    tree.root_with_outgroup("X65921.1")
    for group in (["north1", "north2"], ["south1", "south2"]):
        assert sorted(leaf.name for leaf in tree.common_ancestor(group).get_terminals()) == group


def test_rows_that_wait_in_a_file_are_the_same(monkeypatch):
    monkeypatch.setattr("aligncli.output.formats.msa._IN_MEMORY", 1000)
    assert msa([A[100:], A + "GG"]) == [A + "--", "-" * 100 + A[100:] + "--", A + "GG"]


@pytest.fixture
def genomes(tmp_path):
    (tmp_path / "genomes.fa").write_bytes(gzip.decompress(shared("sequences/sars2_genomes.fa.gz").read_bytes()))
    return shared("sequences/sars2_wuhan.fa"), tmp_path / "genomes.fa"


def test_real_genomes_keep_every_letter(output, genomes):
    records = [record for path in genomes for record in SeqIO.parse(path, "fasta")]
    assert [bare(row) for row in parsed(output(*genomes, "-f", "msa")).values()] == [each.seq for each in records]


@pytest.mark.slow
def test_fasttree_reads_real_genomes(output, genomes, tmp_path):
    output(*genomes, "-o", path := tmp_path / "rows.msa")
    tree = Phylo.read(io.StringIO(tool("FastTree", "-nt", "-noml", "-nosupport", path).out), "newick")
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(parsed(path.read_text()))


@pytest.mark.slow
def test_real_genomes_agree_with_mafft(output, genomes):
    ours = parsed(output(*genomes, "-f", "msa", "--drop-insertions"))
    theirs = parsed(tool("mafft", "--6merpair", "--keeplength", "--addfragments", genomes[1], genomes[0]).out.upper())
    for own, other in zip(ours.values(), theirs.values(), strict=True):
        assert sum(x != y for x, y in zip(own, other, strict=True)) <= 30  # MAFFT also pairs the ends that are clipped
