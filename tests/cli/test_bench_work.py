"""Primers, wildcards, filters, distance matrices, and the files of the bench."""

import gzip
import io
import random
from pathlib import Path

import edlib
import pytest
from Bio import AlignIO, SeqIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from conftest import EXAMPLES, shared
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError, align
from aligncli.io.reader import SequenceFile
from aligncli.sequences.alphabet import BASES

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

PRIMER = "GTGYCAGCMGCCGCGGTAA"
EQUAL = [(x, y) for x in BASES for y in BASES if x < y and set(BASES[x]) & set(BASES[y])]


def test_a_degenerate_primer_has_the_sites_that_edlib_gives(objects):
    genes = shared("sequences/rrna16s_60.fa")
    found = objects(
        genes, "--query", PRIMER, "--iupac", "--mode=fit", "--preset=edit", "--strand=both", "--max-score=2"
    )
    expected = {}
    for gene in SeqIO.parse(genes, "fasta"):
        sites = edlib.align(PRIMER, str(gene.seq).upper(), mode="HW", k=2, additionalEqualities=EQUAL)
        if sites["locations"]:
            expected[gene.id] = sites["editDistance"], sites["locations"][0][1] + 1
    assert {each["a_id"]: (each["score"], each["a_end"]) for each in found} == expected and len(found) > 50
    assert all(each["score"] == each["length"] - each["identities"] for each in found)


@pytest.mark.slow_after(mode=1)
@pytest.mark.core
@pytest.mark.parametrize("mode", ["global", "fit", "local"])
def test_every_engine_counts_codes_and_wildcards_alike(mode):
    rng = random.Random(mode)
    for letters in ({"iupac": True}, {"wildcard": "N"}, {"iupac": True, "wildcard": "n,r"}):
        for gap in ("2 + k", "2 + ln(k)"):
            options = {"mode": mode, "gap": gap, "alphabet": "dna", "strand": "both", **letters}
            a = random_letters(rng, 40, "ACGT" * 4 + "NRY")
            pairs = [(a, mutate(rng, a, 0.2, "ACGTNRY")) for _ in range(40)]
            plain = Aligner(engine="reference", **options)
            found = list(Aligner(**options).align_many(pairs))
            assert found[:4] == [plain.align(*pair) for pair in pairs[:4]]
            assert found == [Aligner(**options).align(*pair) for pair in pairs]
            assert found[0] == Aligner(**options).all(*pairs[0], limit=1)[0]


@pytest.mark.parametrize("letters", [{"iupac": True}, {"wildcard": "N"}])
@pytest.mark.parametrize("mode", ["global", "fit"])
def test_long_sequences_with_runs_of_n(letters, mode):
    rng = random.Random(1)
    a = random_letters(rng, 9000 if mode == "global" else 140_000)
    a = a[:3000] + "N" * 30 + a[3030:]
    b = mutate(rng, a if mode == "global" else a[2950:3100].replace("N", "A"), 0.02, "ACGTN")
    assert align(a, b, mode=mode, **letters) == align(a, b, mode=mode, engine="gotoh", **letters)


def test_the_scores_of_codes_and_the_tags_of_sam():
    found = align("ACGTRNAC", "ACGTAGNC", iupac=True, preset="blastn")
    assert (found.score, found.cigar) == (16, "8=") and "NM:i:3" in found.format("sam")
    found = align("ACGTNAAC", "ACGTAGNC", wildcard="N")
    assert (found.score, found.cigar, found.length, found.wildcards) == (21, "4=1M1X1M1=", 6, 2)
    assert "NM:i:3" in found.format("sam") and found.format("paf").split("\t")[9:11] == ["5", "8"]
    assert found.format("tsv").split()[17] == "wildcards" and align("AC", "AC").wildcards is None


def test_typed_queries(objects, error):
    found = objects(EXAMPLES / "fau_gene.fa", "--query", "forward=5'-ACGTAC-3'", "--query", "acgt", "--mode=fit")
    assert [(each["b_id"], each["b_length"]) for each in found] == [("forward", 6), ("query2", 4)]
    assert "one file" in error(EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa", "--query", "ACGT", status=2)
    assert "is a file" in error(EXAMPLES / "fau_gene.fa", "--query", EXAMPLES / "fau_mrna.fa", status=2)


def test_filters_come_before_top():
    b = "GATTACAGGCTTAACGTTGCAAGT"
    references = {"long": b[:8] + "A" + b[9:], "exact": b[:14], "short": b[:6]}

    def kept(**filters):
        return [each.a_id for each in Aligner(mode="local").search(references, [b], **filters)]

    assert kept(top=1) == kept(min_coverage=90) == ["long"]
    assert kept(top=1, min_identity=100) == kept(min_identity=99, min_coverage=50, score_only=True) == ["exact"]
    assert kept(min_identity=100) == ["exact", "short"]


def test_a_matrix_of_distances(output, objects, error):
    globins = EXAMPLES / "globins.fa"
    count, *rows = (line.split() for line in output(globins, "-f", "phylip").splitlines())
    names = [row[0] for row in rows]
    assert count == ["3"] and [row[1 + k] for k, row in enumerate(rows)] == ["0.000000"] * 3
    for each in objects(globins):
        i, j = names.index(each["a_id"]), names.index(each["b_id"])
        assert (
            float(rows[i][1 + j])
            == float(rows[j][1 + i])
            == round(each["mismatches"] / (each["identities"] + each["mismatches"]), 6)
        )
    assert output("-s", "VINTNER", "WRITERS", "--preset=edit", "-f", "phylip").split()[3] == "5.000000"
    assert "one file" in error(globins, globins, "-f", "phylip", status=2)
    assert "--top" in error(globins, "--top=1", "-f", "phylip", status=2)


@pytest.mark.parametrize(("name", "form", "letters"), [("3100.ab1", "abi", 795), ("sample-e.dna", "snapgene", 1000)])
def test_traces_and_snapgene(name, form, letters, tmp_path):
    path = shared(f"other-formats/{name}")
    theirs, (record,) = SeqIO.read(path, form), SequenceFile(str(path))
    assert (record.letters, len(record.letters)) == (str(theirs.seq), letters)
    assert [ord(each) - 33 for each in record.quality] == theirs.letter_annotations.get("phred_quality", [])
    assert list(SequenceFile(str(path), form)) == [record]
    data, copy = path.read_bytes(), tmp_path / name
    copy.write_bytes(gzip.compress(data))
    assert list(SequenceFile(str(copy))) == [record]

    rng = random.Random(1)
    for size in (5, 20, 200, 900, len(data) // 2, len(data) - 3):
        for damaged in (data[:size], data[:size] + rng.randbytes(3) + data[size + 3 :]):
            copy.write_bytes(damaged)
            try:
                assert [len(each.letters) for each in SequenceFile(str(copy))] == [letters]
            except AlignError as fault:
                assert name in str(fault)


def test_the_trace_on_which_biopython_fails():
    if not (found := list(Path("/usr/share/EMBOSS/test").rglob("abiview.abi"))):
        pytest.skip("needs emboss-test")
    (record,) = SequenceFile(str(found[0]))
    assert len(record.letters) > 500 and record.letters.encode() in found[0].read_bytes()


@pytest.mark.parametrize("form", ["phylip", "phylip-relaxed", "phylip-sequential", "nexus"])
def test_alignments_are_recognised(form, tmp_path):
    rng = random.Random(1)
    names = ["alpha", "ten_letter", "a_much_longer_name" if form in ("nexus", "phylip-relaxed") else "c"]
    rows = {name: random_letters(rng, 130, "ACGT" * 5 + "-") for name in names}
    text = io.StringIO()
    records = [SeqRecord(Seq(row), name, annotations={"molecule_type": "DNA"}) for name, row in rows.items()]
    AlignIO.write(MultipleSeqAlignment(records), text, form)
    path = tmp_path / "rows"
    path.write_bytes(text.getvalue().replace("\n", "\r\n").encode())
    assert {each.id: each.letters for each in SequenceFile(str(path), gapped=True)} == rows
    path.write_text(text.getvalue()[:-40])
    with pytest.raises(AlignError, match="rows"):
        list(SequenceFile(str(path)))


def test_msf(tmp_path):
    head = " x.msf  MSF: 6  Type: N  Check: 0 ..\n Name: one  Len: 6  Check: 0  Weight: 1\n"
    (tmp_path / "x.msf").write_text(f"{head} Name: two  Len: 6  Check: 0  Weight: 1\n//\n\none ACGTAC\ntwo AC..A~\n\n")
    assert [each[:2] for each in SequenceFile(str(tmp_path / "x.msf"), gapped=True)] == [
        ("one", "ACGTAC"),
        ("two", "AC--A-"),
    ]


def test_a_named_format(objects, error, tmp_path):
    (tmp_path / "pair.txt").write_text("x\tACGT\ny\tAGT\n")
    assert objects(tmp_path / "pair.txt", "--input-format=tab")[0]["cigar"] == "1=1D2="
    assert "'genbank'" in error(tmp_path / "pair.txt", "--input-format=genbnak", status=2)
    assert "pair.txt" in error(tmp_path / "pair.txt", "--input-format=embl")


@pytest.mark.slow_after(options=3)
@pytest.mark.parametrize("options", [{}, {"circular": True}, {"a_region": "55-400"}, {"engine": "reference"}], ids=str)
def test_a_run_of_n_in_a_is_no_site_under_iupac(options):
    rng = random.Random(1)
    site = random_letters(rng, 20)
    a = "N" * 70 + random_letters(rng, 100) + site + random_letters(rng, 100) + "n" * 30 + random_letters(rng, 100)
    primer, aligner = (
        site[:9] + "ACGT".replace(site[9], "")[0] + site[10:],
        Aligner(preset="edit", mode="fit", iupac=True, **options),
    )
    for found in (
        aligner.align(a, primer),
        *aligner.search([a], [primer] * 2),
        *aligner.search([a], [primer], hits="all", max_score=3),
    ):
        assert (found.score, found.a_start, found.a_aligned) == (1, 171, site)


def test_under_iupac_a_few_n_in_a_equal_any_base_and_a_run_equals_none():
    short, long = (Aligner(preset="edit", iupac=True).align(f"GA{'N' * k}TC", f"GA{'C' * k}TC") for k in (9, 10))
    assert (short.cigar, long.cigar, long.a_aligned) == ("13=", "2=10X2=", "GANNNNNNNNNNTC")
    assert sum(long.column_scores) == long.score == 10
