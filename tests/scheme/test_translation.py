"""The options of a translated side, and how that side is told from the letters."""

import pickle

import pytest
from Bio import SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from aligncli import Aligner, AlignError, align

GENE, PROTEIN = "ATGCAGCTCTTTGTCCGCTGGGAGCTACAC", "MQLFVRWELH"
SELF_SCORE = 57
MITOCHONDRIAL = GENE.replace("TGG", "TGA")  # a stop in the standard code, and W in code 2
FIELDS = "--no-header", "--fields"


def annotated(name, code):
    features = [SeqFeature(SimpleLocation(0, 30), type="CDS", qualifiers={"transl_table": [str(code)]})] if code else []
    return SeqRecord(Seq(MITOCHONDRIAL), name, name, "", annotations={"molecule_type": "DNA"}, features=features)


@pytest.mark.parametrize("dna", [GENE, GENE.lower(), GENE.replace("T", "U"), GENE.replace("CTC", "CTN")])
@pytest.mark.parametrize("protein", [PROTEIN, PROTEIN.lower()])
def test_the_letters_tell_which_side_is_translated(dna, protein):
    for side, pair in ("a", (dna, protein)), ("b", (protein, dna)):
        found = align(*pair)
        assert (found.translated, found.score, found.mode, found.cigar) == (side, SELF_SCORE, "local", "30=")


@pytest.mark.parametrize("options", [{}, {"matrix": "BLOSUM62"}, {"preset": "blastp", "translate": "a"}])
def test_both_strands_are_tried_under_the_protein_defaults(options):
    found = align(reverse_complement(GENE), PROTEIN, **options)
    assert (found.score, found.strand, found.matrix, found.gap) == (SELF_SCORE, "-", "BLOSUM62", "11 + k")
    assert align(reverse_complement(GENE), PROTEIN, strand="plus", **options).score < 20


def test_a_protein_matrix_still_overrules_two_sides_that_look_like_dna():
    assert align(GENE, GENE, matrix="BLOSUM62").translated is None


def test_translate_names_the_dna_where_a_peptide_passes_for_bases():
    pair = "GCCTGCGGCACCGCCTGC", "ACGTAC"
    assert (align(*pair).translated, align(*pair, translate="a").cigar) == (None, "18=")


def test_one_file_may_hold_the_dna_and_the_protein(fasta, output):
    assert output(fasta("both", [GENE, PROTEIN]), *FIELDS, "score,translated") == f"{SELF_SCORE}\ta\n"
    assert output(fasta("both", [PROTEIN, GENE]), *FIELDS, "score,translated") == f"{SELF_SCORE}\tb\n"


@pytest.mark.parametrize("pairs", ["all", "zip"])
@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        ((GENE, GENE), (PROTEIN, GENE), "'b1' looks like DNA"),
        ((GENE, PROTEIN), (PROTEIN, PROTEIN), "'a1' looks like a protein"),
        ((PROTEIN, PROTEIN), (GENE, PROTEIN), "'b1' looks like a protein"),
    ],
)
def test_a_later_record_of_the_wrong_kind_is_an_error(a, b, words, pairs, fasta, error):
    assert words in error(fasta("a", a), fasta("b", b), "--pairs", pairs, "-f", "tsv")


def test_zipped_files(fasta, output):
    files = fasta("a", [GENE, reverse_complement(GENE)]), fasta("b", [PROTEIN, PROTEIN[1:]])
    assert output(*files, "--pairs", "zip", *FIELDS, "strand,cigar") == "+\t30=\n-\t27=\n"


@pytest.mark.parametrize("given", [list, iter])
def test_many_pairs(given):
    pairs = [(GENE, PROTEIN), (reverse_complement(GENE), PROTEIN[1:])]
    assert [each.cigar for each in Aligner().align_many(given(pairs))] == ["30=", "27="]
    assert list(Aligner().score_many(given(pairs))) == [SELF_SCORE, SELF_SCORE - 5]
    with pytest.raises(AlignError, match="looks like DNA"):
        list(Aligner().align_many(given([*pairs, (GENE, GENE)])))


def test_one_aligner_serves_pairs_of_each_kind_in_turn():
    aligner, pairs = Aligner(), [(GENE, PROTEIN), (PROTEIN, PROTEIN), (GENE, GENE), (PROTEIN, GENE)] * 2
    assert [aligner.align(*pair).translated for pair in pairs] == ["a", None, None, "b"] * 2


def test_the_costs_of_a_stop_and_a_frameshift():
    without_w = SELF_SCORE - 11
    assert [align(MITOCHONDRIAL, PROTEIN, stop=stop).score for stop in (None, 3, -3)] == [
        without_w - cost for cost in (10, 3, 3)
    ]
    shifted = GENE[:15] + "A" + GENE[15:]
    assert [align(shifted, PROTEIN, frameshift=cost).score for cost in (None, 2.5)] == [SELF_SCORE - 18, 54.5]


def test_default_signals_cost_half_as_much_again_and_typed_ones_do_not():
    gene = GENE[:15] + "GTCCC" + "C" * 12 + "AAG" + GENE[15:]
    options = {"intron": "2", "mode": "global"}
    assert align(gene, PROTEIN, **options).score == SELF_SCORE - 2 - 1.5 * (6 + 4.5)
    assert align(gene, PROTEIN, donor="GT=6,N=15", **options).score == SELF_SCORE - 2 - 6 - 1.5 * 4.5


def test_each_record_is_read_in_its_own_genetic_code_unless_one_is_given(tmp_path, fasta, output):
    SeqIO.write([annotated("mito", 2), annotated("plain", None)], dna := tmp_path / "dna.gb", "genbank")
    protein, fields = fasta("p", [PROTEIN]), (*FIELDS, "genetic_code,score")
    for files in (dna, protein), (protein, dna):
        assert output(*files, *fields) == "2\t57\n1\t36\n"
        assert output(*files, "--genetic-code", 1, *fields) == "1\t36\n" * 2
        assert output(*files, "--genetic-code", 2, *fields) == "2\t57\n" * 2
        assert output(*files, "--evalue", "inf", "--top-per", "run", "--hits", 1, *fields) == "2\t57\n1\t36\n"


def test_a_biopython_record_brings_its_genetic_code():
    aligner, records = Aligner(), [annotated("plain", None), annotated("mito", 2)]
    assert [aligner.align(each, PROTEIN).genetic_code for each in records] == [1, 2]
    assert [each.genetic_code for each in aligner.search(records, [PROTEIN])] == [1, 2]
    for given in list, iter:
        assert [each.genetic_code for each in aligner.align_many(given((PROTEIN, x) for x in records))] == [1, 2]
    assert pickle.loads(pickle.dumps(aligner.align(records[1], PROTEIN))).b_aligned == PROTEIN


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--splice-strand", "plus", "--intron", "9"], "--splice-strand cannot go with a protein against DNA"),
        (["--iupac"], "--iupac cannot go with"),
        (["--wildcard", "N"], "--wildcard cannot go with"),
        (["--translate", "a", "--alphabet", "dna"], "--alphabet cannot go with"),
        (["--letter-costs", "A=1"], "--letter-costs"),
        (["--end-gap", "k", "--mode", "global"], "--end-gap cannot go with"),
        (["--gap", "11 + k + i"], "a term in i or j cannot go with"),
        (["--translate", "a", "--matrix", "NUC.4.4"], "needs scores for pairs of amino acids"),
        (["--translate", "a", "--preset", "blastn"], "needs scores for pairs of amino acids"),
        (["--preset", "cdna"], "use --preset protein2genome"),
        (["--translate", "a", "--codon"], "cannot go with --translate"),
        (["--translate", "b", "--circular"], "A must be the DNA"),
        (["--genetic-code", "7"], "there is no genetic code '7'"),
        (["--stop", "x"], "--stop"),
        (["--frameshift", "nan"], "--frameshift"),
        (["--count"], "--count is for two sequences of one kind"),
        (["--all"], "--all is for two sequences of one kind"),
        (["--table"], "--table is for two sequences of one kind"),
        (["--engine", "gotoh"], "--engine gotoh cannot align a protein with DNA"),
        (["--evalue", "1", "--mode", "fit"], "E-values need --mode local"),
    ],
)
def test_usage_errors(options, words, error):
    assert words in error("-s", GENE, PROTEIN, *options, status=2)


@pytest.mark.parametrize("letters", [GENE, PROTEIN])
@pytest.mark.parametrize("option", ["--stop=4", "--frameshift=4", "--genetic-code=2", "--preset=protein2genome"])
def test_an_option_for_a_translated_side_needs_one(option, letters, error):
    assert option.partition("=")[0] in error("-s", letters, letters, option, status=2)


def test_rows_are_not_priced_nor_models_compared(error):
    assert "not a protein against DNA" in error("score", "-s", GENE, PROTEIN + "-" * 20, status=2)
    assert "two sequences of one kind" in error("compare", "-s", GENE, PROTEIN, status=2)
    with pytest.raises(AlignError, match="nor codon by codon"):
        Aligner(codon=True).price(GENE, GENE)
