"""The first records settle the alphabet, and a later record of the other kind is an error."""

import random
import warnings

import pytest
from oracles import random_letters

from aligncli import Aligner, AlignError, align

_rng = random.Random(1)
DNA = [random_letters(_rng, 60) for _ in range(5)]
PROTEINS = [random_letters(_rng, 60, "ACDEFGHIKLMNPQRSTVWY") for _ in range(5)]
MIXED = [pytest.param(DNA, PROTEINS[0], id="among DNA"), pytest.param(PROTEINS, DNA[0], id="among proteins")]


@pytest.mark.parametrize("pairs", ["all", "zip"])
@pytest.mark.parametrize("place", ["A", "B", "one file"])
@pytest.mark.parametrize(("usual", "other"), MIXED)
def test_a_later_record_of_the_other_kind_is_named(usual, other, place, pairs, fasta, error, output):
    mixed, plain = fasta("mixed", [*usual, other]), fasta("plain", [*usual, usual[0]])
    files = {"A": [mixed, plain], "B": [plain, mixed], "one file": [mixed]}[place]
    assert "mixed: 'mixed5'" in error(*files, "--pairs", pairs, "--format=tsv")
    typed = "dna" if usual is DNA else "protein"
    assert "mixed5" in output(*files, "--pairs", pairs, "--format=tsv", "--alphabet", typed)


@pytest.mark.parametrize("options", [["--preset=blastn"], ["--matrix=NUC.4.4"]])
def test_also_where_the_scores_settle_the_alphabet(options, fasta, error):
    assert "'b5' has the amino acid" in error(fasta("a", DNA), fasta("b", [*DNA, PROTEINS[0]]), *options)


def test_a_matrix_overrules_the_first_records(fasta, objects):
    assert len(objects(fasta("a", DNA), fasta("b", DNA), "--matrix=BLOSUM62")) == 25


def test_the_results_before_it_are_printed(fasta, command):
    reads = fasta("b", [*DNA * 2000, PROTEINS[0], *DNA])
    status, out, err = command(fasta("a", DNA[:1]), reads, "--fields=b_id", "--no-header")
    assert (status, len(out.split())) == (1, 10_000) and "'b10000'" in err


@pytest.mark.parametrize(("usual", "other"), MIXED)
def test_in_python(usual, other):
    aligner, pairs = Aligner(), [*zip(usual, usual, strict=True), (usual[0], other)]
    for many in (aligner.align_many, aligner.score_many):
        for results in (many(pairs), many(iter(pairs)), many(iter(pairs), batch=2)):
            assert len([next(results) for _ in usual]) == 5
            with pytest.raises(AlignError, match="pair 6: 'b'"):
                next(results)
    with pytest.raises(AlignError, match="'b6'"):
        list(aligner.search(usual, iter([*usual, other])))
    with pytest.raises(AlignError, match="'a6'"):
        list(aligner.search([*usual, other], usual))


def test_records_that_tell_little_do_not_decide():
    assert {each.matrix for each in Aligner().search(["", "XXXX", "GAT", *PROTEINS], ["GATTACA"])} == {"BLOSUM62"}
    assert {each.matrix for each in Aligner().search(DNA, ["N" * 50, "GTGYCAGCMGCCGCGRTWV"])} == {"NUC.4.4"}


def test_x_and_inosine_score_as_n_and_are_printed_as_typed():
    a = DNA[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for options in ({}, {"iupac": True}, {"preset": "blastn"}, {"strand": "minus"}):
            found = [align(a, a[:20] + letter * 3 + a[23:], **options) for letter in "NXi"]
            assert len({each.score for each in found}) == 1
    assert "iii" in align(a, a[:20] + "iii" + a[23:]).b_aligned
