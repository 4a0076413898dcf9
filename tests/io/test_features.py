"""Features from GenBank, EMBL, Biopython's records and GFF3."""

import pytest
from Bio import SeqIO
from conftest import EXAMPLES, shared

from aligncli import AlignError, AlignWarning
from aligncli.io.formats.gff3 import Gff3File
from aligncli.io.inputs import pair_up
from aligncli.io.objects import records_of
from aligncli.sequences.features import Feature, Span
from aligncli.sequences.record import Record

B = [Record("b", "ACGT")]


def features_in(source):
    (features,) = pair_up(source, B).annotation.features.values()
    return list(features)


@pytest.mark.parametrize(
    ("name", "form"), [("NC_005816.gb", "genbank"), ("sars2_wuhan.gb", "genbank"), ("X65921.embl", "embl")]
)
def test_a_feature_table_is_read_as_biopython_reads_it(name, form):
    path = shared(f"sequences/{name}")
    features = features_in(str(path))
    assert features == features_in(records_of("a", SeqIO.parse(path, form)))
    assert any(each.kind == "CDS" and each.name for each in features)


def test_snapgene():
    assert [each.name for each in features_in(str(shared("other-formats/sample-e.dna")))] == ["FeatureB", "FeatureA"]


def entry(tmp_path, table):
    path = tmp_path / "a.gb"
    path.write_text(
        f"LOCUS       a 60 bp DNA\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n 1 {'acgt' * 15}\n//\n"
    )
    return str(path)


def test_wrapped_locations_and_qualifiers(tmp_path):
    table = """\
     CDS             complement(join(1..9,
                     21..>31))
                     /note="a line that starts with a slash:
                     /gene=no"
                     /product="two ""small""
                     lines"
                     /codon_start=3
                     /transl_table=4
     CDS             join(X00001.1:1..10,41..60)
     promoter        5..8
"""
    assert features_in(entry(tmp_path, table)) == [
        Feature("CDS", 'two "small" lines', (Span(20, 31, True), Span(0, 9, True)), 2, 4, open_start=True),
        Feature("CDS", "", (Span(40, 60),), elsewhere=True),
        Feature("promoter", "", (Span(4, 8),)),
    ]


@pytest.mark.parametrize("location", ["1..61", "join(1..9", "one..nine"])
def test_a_bad_location_warns_only_when_features_are_needed(tmp_path, location):
    pairing = pair_up(entry(tmp_path, f'     CDS             {location}\n                     /gene="g"\n'), B)
    with pytest.warns(AlignWarning, match="the CDS 'g' is left out"):
        assert list(pairing.annotation.features["a"]) == []


def test_of_b_only_the_genetic_codes_are_kept():
    pairing = pair_up(str(EXAMPLES / "fau_gene.fa"), str(shared("sequences/NC_005816.gb")))
    assert (pairing.query_annotation.genetic_codes, pairing.query_annotation.features) == ({"NC_005816.1": 11}, {})


def coding_in(tmp_path, *lines, seqid="a"):
    """Each line has a type, a start, an end, a strand, a phase and attributes."""
    cells = (line.split(" ", 5) for line in lines)
    text = "".join("\t".join([seqid, ".", kind, start, end, ".", *rest]) + "\n" for kind, start, end, *rest in cells)
    (tmp_path / "a.gff3").write_text(f"##gff-version 3\n{text}##FASTA\n>a\nACGT\n")
    return Gff3File(str(tmp_path / "a.gff3")).features([Record("a", "ACGT" * 25)])["a"].coding


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Parent=t", "Parent=t"),
        ("ID=c;Parent=t", "ID=c;Parent=t"),
        ("ID=c1;Parent=t", "ID=c2;Parent=t"),
        ("ID=c;gene=g 1", "ID=c"),
    ],
)
def test_gff3_lines_of_one_cds(tmp_path, first, second):
    lines = ["gene 1 60 - . ID=x;Name=g%201", "mRNA 1 60 - . ID=t;Parent=x;Name=t1", f"CDS 1 20 - 2 {second}"]
    assert coding_in(tmp_path, *lines, f"CDS 50 60 - 1 {first}") == (
        Feature("CDS", "g 1", (Span(49, 60, True), Span(0, 20, True)), phase=1),
    )


def test_gff3_proteins_of_one_parent(tmp_path):
    """As NCBI gives a coronavirus's ORF1ab, with its slip, and ORF1a."""
    lines = [
        "CDS 1 30 + 0 ID=ab;Parent=g",
        "CDS 30 59 + 0 ID=ab;Parent=g",
        "CDS 1 36 + 0 ID=a;Parent=g;transl_table=11",
    ]
    ab, a = coding_in(tmp_path, "gene 1 60 + . ID=g;locus_tag=L1", *lines)
    assert (ab.name, ab.spans, a.spans, a.genetic_code) == ("L1", (Span(0, 30), Span(29, 59)), (Span(0, 36),), 11)


def test_gff3_lines_of_two_parents(tmp_path):
    one, two = coding_in(tmp_path, "CDS 1 9 + 0 Parent=t1,t2", "CDS 31 39 + 0 Parent=t2")
    assert (one.name, len(one.spans), two.name, len(two.spans)) == ("t1", 1, "t2", 2)


@pytest.mark.parametrize("lines", [["CDS 92 106 - 0 ID=c"], ["CDS 1 6 - 0 ID=c", "CDS 92 100 - 0 ID=c"]])
def test_gff3_across_the_origin(tmp_path, lines):
    (cds,) = coding_in(tmp_path, "region 1 100 + . Is_circular=true", *lines)
    assert cds.spans == (Span(0, 6, True), Span(91, 100, True))


def test_gff3_phases_that_disagree(tmp_path):
    with pytest.warns(AlignWarning, match="line 3: the phase is 0, but the CDS lines before it give 2"):
        coding_in(tmp_path, "CDS 1 10 + 0 ID=c", "CDS 31 41 + 0 ID=c")


@pytest.mark.parametrize(
    ("line", "seqid", "message"),
    [
        ("CDS 1 9 + 0 ID=c", "a.1", "no seqid of .* matches a record of A: it has 'a.1', and A has 'a'"),
        ("CDS 1 102 + 0 ID=c", "a", "line 2: this CDS ends at 102, but 'a' has 100 bases"),
        ("CDS 9 1 + 0 ID=c", "a", "'9' to '1' is no range"),
        ("CDS 1 9 . 0 ID=c", "a", "a CDS needs the strand"),
        ('CDS 1 9 + 0 gene_id "g";', "a", "is GTF, not GFF3"),
        ("gene 1 9 + . ID=g", "a", "has no CDS line"),
    ],
)
def test_gff3_errors(tmp_path, line, seqid, message):
    with pytest.raises(AlignError, match=message):
        coding_in(tmp_path, line, seqid=seqid)
