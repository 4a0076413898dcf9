"""Oligos as they are ordered, and the tables and lists that hold them."""

import pytest
from conftest import EXAMPLES

from aligncli import Aligner, AlignError, AlignWarning, align
from aligncli.io.reader import SequenceFile

pytestmark = pytest.mark.filterwarnings("ignore:the bond marks")

F, R, PROBE = "ATGGTGAATCGCAACTGAGTTC", "AWTGCYTCARTCCSTTG", "GAGAGAGTGCTCTGGTCGGGCGAAG"
ORDERED = [
    ("A*T*G*GTGAATCGCAAC*T*G", "ATGGTGAATCGCAACTG"),
    (f"/5Phos/{F}", F),
    (f"5'-/5Biosg//iSp18/{F}*/3InvdT/-3'", F),
    ("/56-FAM/ATG GTG AAT /ZEN/CGC AAC TG/3IABkFQ/", "ATGGTGAATCGCAACTG"),
    ("ATGGTG/ideoxyU/AT/iMe-dC/GC/ideoxyI/AC/i2FA/G/iBiodT//3ddC/", "ATGGTGUATCGCIACAGTC"),
    ("mA*mU*rGrGrUrGrArArUrC*mG*mC", "AUGGUGAAUCGC"),
    ("ATGGTGAATCGCAACTGAGTTCATGGTGAATCGCrArC", "ATGGTGAATCGCAACTGAGTTCATGGTGAATCGCAC"),
    ("ATGGTrAATCGC", "ATGGTrAATCGC"),
    ("AT+G+GTGAATCGC", "ATGGTGAATCGC"),
    ("NNNN*N*N", "NNNNNN"),
]


@pytest.fixture
def read(tmp_path):
    def records(text):
        (tmp_path / "list.txt").write_text(text)
        return [(record.id, record.letters) for record in SequenceFile(str(tmp_path / "list.txt"))]

    return records


@pytest.mark.parametrize(("ordered", "bases"), ORDERED)
def test_an_oligo_is_read_as_its_bases_wherever_it_stands(ordered, bases, read, objects):
    for text in (f">x\n{ordered}\n", f"name,sequence\nx,{ordered}\n", f"x\t{ordered}\ny\t{F}\n", f"{ordered}\n"):
        assert read(text)[0][1] == bases
    for arguments in (["-s", F, ordered], [EXAMPLES / "fau_mrna.fa", "--query", ordered]):
        assert objects(*arguments)[0]["b_aligned"].replace("-", "") == bases
    aligner = Aligner()
    expected = aligner.align(F, bases)
    assert aligner.align(F, ordered) == list(aligner.align_many([(F, F), (F, ordered)]))[1] == expected


def test_a_warning_says_that_marks_were_dropped():
    with pytest.warns(AlignWarning, match="were dropped"):
        align(F, f"/5Phos/{F}")


def test_an_unknown_inner_modification_is_refused(read):
    for text in (f">x\n{F}/iOdd/{F}\n", f"x,{F}/iOdd/{F}\n"):
        with pytest.raises(AlignError, match=r"list\.txt.*'/iOdd/' is not known"):
            read(text)


@pytest.mark.parametrize("protein", ["MKV*LE", "MKVRS*DHHG", "ACGT*ACGTLACGT", "A*C"])
def test_a_stop_in_a_protein_stays(protein, read):
    assert read(f">x\n{protein}*\n") == [("x", protein)]


@pytest.mark.parametrize(
    ("text", "records"),
    [
        (f"name,forward,reverse\np1,{F},{R}\np2,{R},\n", [("p1_forward", F), ("p1_reverse", R), ("p2_forward", R)]),
        (f"GENE;SENSE 1;OTHER;TM\nACTB;{F};{R};58\n", [("ACTB_SENSE_1", F), ("ACTB_OTHER", R)]),
        (f"id,sequence,probe\np,{F},NA\nq,{R},{PROBE}\n", [("p_sequence", F), ("q_sequence", R), ("q_probe", PROBE)]),
        (f"fwd\trev\n{F}\t{R}\n", [("1_fwd", F), ("1_rev", R)]),
        (f"p,{F},{R}\n", [("p_2", F), ("p_3", R)]),
        (f"F1,{R},58\nF2,{F},60.5\n", [("F1", R), ("F2", F)]),
        (f"ID,TARGET\nF1,{F}\n", [("F1", F)]),
        (f"site,GATC\nF1,{F}\nF2,{R}\n", [("site", "GATC"), ("F1", F), ("F2", R)]),
        (f"a\t0\t22\tamp_LEFT\t1\t+\t{F}\na\t200\t217\tamp_RIGHT\t1\t-\t{R}\n", [("amp_LEFT", F), ("amp_RIGHT", R)]),
    ],
)
def test_tables_of_primers(text, records, read):
    assert read(text) == records


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,sequence,probe\n" + f"x,{F},\n" * 60 + f"y,{F},{PROBE}\n", "line 62: column 3 holds the sequence"),
        (f"name,sequence\nx,{F}\n{PROBE}\n", "line 3: column 1 holds the sequence"),
        ("a\t0\t22\tamp_LEFT\t1\t+\n", "BED file with no column of sequences"),
        (f"{F}\n{F}\n{F}\n", "one sequence or a sequence each"),
        (f"{F}\n{R}\n", "one sequence or a sequence each"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(text, message, read):
    with pytest.raises(AlignError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "sequences"),
    [
        (f"{F}\n{PROBE}\n{R}\n", [F, PROBE, R]),
        (f"# my primers\n{R}\n\n{F}\n", [R, F]),
        (f"5'-{F}-3'\n5'-{F}-3'\n", [F, F]),
        ("SIINFEKL\nGILGFVFTL\n", ["SIINFEKL", "GILGFVFTL"]),
        (f"{F * 3}\n{F * 3}\n{R}\n", [F * 6 + R]),
        (f"{F * 3}\n{R}\n\n{F * 3}\n{F}\n", [F * 3 + R, F * 4]),
    ],
)
def test_bare_lines_are_told_apart_by_their_lengths(text, sequences, read):
    names = [f"list_{k + 1}" for k in range(len(sequences))] if len(sequences) > 1 else ["list"]
    assert read(text) == list(zip(names, sequences, strict=True))
