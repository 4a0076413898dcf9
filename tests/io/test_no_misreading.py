"""Input that could pass for something else: it is read rightly, or refused with advice that works."""

import pytest
from conftest import EXAMPLES, shared

from aligncli import Aligner, AlignError, align
from aligncli.io.reader import SequenceFile

X, Y = "ATTCCCGTAATCTACGATTA", "AGGGCCGTGCCAAGTGCAGT"
GENE = EXAMPLES / "fau_gene.fa"


@pytest.mark.parametrize(
    ("kind", "row", "letters"),
    [("dna", "A{AG}(C,T){a c g}", "ARYV"), ("dna", "{ACGT}(T)[(GC)]AC", "NTAC"), ("protein", "M{DN}(LW)K", "MBXK")],
)
def test_a_set_of_states_in_nexus_is_one_letter(kind, row, letters, tmp_path):
    (path := tmp_path / "s.nex").write_text(
        f"#NEXUS\n[a matrix (new)]\nbegin data;\ndimensions ntax=2 nchar=4;\nformat datatype={kind};\n"
        f"matrix\n'p(A)' ACGT\nq {row}\n;\nend;\n"
    )
    assert [record[:2] for record in SequenceFile(str(path))] == [("p(A)", "ACGT"), ("q", letters)]


def test_bytes_after_a_trace_are_read_or_refused(tmp_path):
    trace, path = shared("other-formats/3100.ab1"), tmp_path / "joined"
    data, (record,) = trace.read_bytes(), SequenceFile(str(trace))
    path.write_bytes(data * 3 + bytes(9))
    assert list(SequenceFile(str(path))) == [record] * 3
    for rest, message in ((b">x\nACGT\n", "8 bytes after the end"), (data[:9000], "truncated")):
        path.write_bytes(data + rest)
        with pytest.raises(AlignError, match=message):
            list(SequenceFile(str(path)))


def test_the_keys_of_a_dict_are_never_letters():
    aligner, score = Aligner(), align(X, Y).score
    assert list(aligner.score_many({"AC": (X, Y)})) == list(aligner.score_many([{"a": X, "b": Y}])) == [score]
    for results in (aligner.search({"CAT": X}, {"TAG": Y}), aligner.search({"CAT": X}, query={"TAG": Y})):
        assert [(each.a_id, each.b_id, each.score) for each in results] == [("CAT", "TAG", score)]
    for pairs in ({"a": "AC"}, {"a": [X, X], "b": [Y, Y]}, ["AC"], [{X, Y}]):
        with pytest.raises(AlignError, match="two sequences"):
            list(aligner.align_many(pairs))
    with pytest.raises(AlignError, match="not a dict"):
        align({"a": X}, Y)


class Frame:
    """Like a DataFrame, it iterates over the names of its columns."""

    columns = ("a", "b")

    def __iter__(self):
        return iter(self.columns)


def test_a_data_frame_is_refused():
    aligner = Aligner()
    for call in (
        lambda: aligner.search(Frame(), [X]),
        lambda: aligner.search([X], Frame()),
        lambda: aligner.search([X], query=Frame()),
        lambda: aligner.align_many(Frame()),
        lambda: aligner.score_many([Frame()]),
        lambda: [aligner.align(Frame(), X)],
    ):
        with pytest.raises(AlignError, match="Frame"):
            list(call())


def test_the_name_of_a_file_is_not_letters(error):
    assert "name of a file" in error("-s", GENE, GENE) and "name of a file" in error(GENE, "--query", "absent.fa")
    with pytest.raises(AlignError, match="name of a file"):
        align("gene.fasta", "mrna.fasta")


def test_letters_in_place_of_a_file_get_advice_that_works(error, output):
    assert "--query" in error(GENE, "ACGTACGT") and "--query" in error("ACGTACGT", GENE)
    assert "--strings" not in error(GENE, "ACGTACGT") and output(GENE, "--query", "ACGTACGT")
    assert "--strings" in error("ACGT", "ACGT") and output("ACGT", "ACGT", "--strings")
    assert "--query" not in error("score", GENE, "AC-GT")
    assert "--" not in error(GENE, "absent.fa")
