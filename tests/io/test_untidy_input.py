"""Input that is pasted, tabulated or written by other programs: it is read rightly, or something is said."""

import gzip
import shutil
import subprocess
import warnings

import pytest
from Bio import SeqIO
from conftest import EXAMPLES, shared

from aligncli import AlignError, AlignWarning, align
from aligncli.io import batches
from aligncli.io.reader import SequenceFile

X = "ATTCCCGTAATCTACGATTAAGTCACAACC"
Y = "AGGGCCGTGCCAAGTGCAGTTGTAGTGCCG"
P = "MVLSPADKTNVKAAWGKVGAHAGEYGAEAL"
BOTH = [("x", X), ("y", Y)]
BLOCK = f"ORIGIN\n        1 {X[:10]} {X[10:20]} {X[20:]}\n//\n"


@pytest.fixture
def read(tmp_path):
    """The ids and letters of a text, and the warnings about its lines."""

    def records(text):
        (tmp_path / "input.txt").write_bytes(text.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            warnings.simplefilter("ignore", ResourceWarning)  # the collector may close a file of an earlier test
            found = [(record.id, record.letters) for record in SequenceFile(str(tmp_path / "input.txt"))]
        return found, [str(each.message) for each in caught if "gap characters" not in str(each.message)]

    return records


@pytest.mark.parametrize(
    ("text", "records"),
    [
        *((f">x{end}{X[:9]}{end}{X[9:]}{end}>y{end}{Y}", BOTH) for end in "\v\f\x85\u2028"),
        (BLOCK, [("input", X)]),
        (f">x\n{BLOCK}>y\nORIGIN\n{Y}\n", BOTH),
        (f"5'-{X}-3'\n", [("input", X)]),
        (f">x\n5\u2032\u2013{X}\u20133\u2032\n>y\n5\u2019 {Y} 3\u2019\n", BOTH),
        (f">x\n~~{X}~\n", [("x", X)]),
        ("@x\nAC?T\n+\nIIII\n", [("x", "AC?T")]),
        *((f"{top}x,{X}\ny,{Y}\n".replace(",", mark), BOTH) for mark in ",;\t" for top in ("", "name,sequence\n")),
        (f"Order 7,,\n\nWell,Sequence (5' to 3'),Oligo name\nA1,\"5'-{X}-3'\",x\n,,\nA2,{Y},y\n", BOTH),
        (f"Probe,Basen\nx,{X}\ny,{Y}\n", BOTH),
        (f"{X},x\n{Y},y\n", BOTH),
        (f"1\t{X}\n2\t{Y}\n", [("1", X), ("2", Y)]),
        (f"1\t{X}\n31\t{Y}\n", [("input", X + Y)]),
        (f"{X[:10]}\t{X[10:20]}\t{X[20:]}\n", [("input", X)]),
        ("id,peptide\nmy first,SIINFEKL\n", [("my_first", "SIINFEKL")]),
        ("name,seq\nx," + "ACGT" * 50_000, [("x", "ACGT" * 50_000)]),
        (f"LOCUS       x  30 bp ds-DNA circular\nACCESSION   .\nVERSION     .\n{BLOCK}", [("x", X)]),
        (f"LOCUS my plasmid 30bp\n{BLOCK}", [("my_plasmid", X)]),
        (f"LOCUS       pUC1930 bp    DNA\n{BLOCK}", [("pUC19", X)]),
        (f"ID   HLA00001; SV 1; standard; DNA; HUM; 30 BP.\nSQ   Sequence 30 BP;\n  {X} 30\n//", [("HLA00001.1", X)]),
        (f"ID   HLA00001   standard; DNA; HUM; 30 BP.\nAC   HLA00001;\nSQ   30 BP;\n  {X}\n//", [("HLA00001", X)]),
        (f"ID   A1; SV 2; linear; protein; PRT; SYN; 30 AA.\nSQ   Sequence 30 AA;\n  {P}\n//", [("A1.2", P)]),
        *((f">{code};x\na gene\n{X}*\n>{code};y\n\n{Y}\n*\n", BOTH) for code in ("D1", "DL", "RC", "N1", "XX")),
        (f">P1;x\na protein\n{P}*\nC;Species: Homo sapiens\n", [("x", P)]),
        (f">F1;size=12;\n{X}\n{Y}*\n", [("F1;size=12;", X + Y)]),
        (f">F1;sample3\n{X}\n{Y}\n", [("F1;sample3", X + Y)]),
        (f"PROBCONS version 1.12 multiple sequence alignment\n\nx {X}\ny {Y}\n  * **\n", BOTH),
        (f"CLUSTAL W\n\nx {X[:9]} {X[9:20]} 20\ny {Y[:9]} {Y[9:20]} 20\n\nx {X[20:]} 30\ny {Y[20:]} 30\n", BOTH),
        (f"CLUSTAL W\n\nx {X[:20]}\nx {Y[:20]}\n\nx {X[20:]}\nx {Y[20:]}\n", [("x", X), ("x", Y)]),
        (f">x\n{X}\n;Another comment here\n{Y}\n", [("x", X + Y)]),
        (f">x\nMK VLAAG IT\n{P}\n", [("x", "MKVLAAGIT" + P)]),
        (f">x a protein of unknown function\n>y\n---\n>z\n{X}", [("x", ""), ("y", ""), ("z", X)]),
    ],
    ids=lambda value: ascii(value[:30]) if isinstance(value, str) else "",
)
def test_read_without_a_word(text, records, read):
    assert read(text) == (records, [])


@pytest.mark.parametrize(
    "text",
    [
        f"Primers that bind at {Y} in the second exon\n>x\n{X}\n",
        f"# SEQUENCES\n>x\n; the primer {Y} binds here\n{X[:20]}\n; exon2\n{X[20:]}\n",
        f">x\n{X}\n#>y\n#{Y}\n#{Y}\n",
    ],
)
def test_titles_and_comments_give_the_clean_result(text, read):
    assert read(text) == ([("x", X)], [])


@pytest.mark.parametrize("chunk", [1, 40, 1 << 16])
@pytest.mark.parametrize(
    ("text", "line"),
    [
        *((f">w\nAC\n\n>x\n{X}\n{mark}{Y}\n", 6) for mark in "#!"),
        (f">x\n{X}\n# {P}\n", 3),
        (f">x\n{X}\n;>y\n{Y}\n", 3),
        (f">x\n{X}\n#y\n{Y}\n", 3),
        (f">x\n{P}\nseq2\n{P}\n", 3),
        (f">w\n>x {X}\n>y\n{Y}\n", 2),
        (f">y\n{Y}\n>x {X[:17]}\n", 3),
        (f"@x\nAC\n+\nII\n\n#{X}\n@y\nAC\n+\nII\n", 6),
    ],
)
def test_a_line_that_would_be_lost_or_misread_is_refused(text, line, chunk, read, monkeypatch):
    monkeypatch.setattr(batches, "READ_BYTES", chunk)
    with pytest.raises(AlignError, match=f"input.txt, line {line}: "):
        read(text)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f">x\n{X}\n;{Y}\n", 3),
        (f"LOCUS       x  30 bp\n;{Y}\n{BLOCK}", 2),
        (f"primers\n>x\n{X}\n", 1),
        (f"name,sequence\nx,{X}\ny,NA\n", 3),
    ],
)
def test_a_warning_names_a_line_that_is_left_out(text, line, read):
    records, (warning,) = read(text)
    assert records == [("x", X)] and f"input.txt, line {line}: " in warning


def test_warnings_do_not_flood(read):
    assert len(read(f">x\n{X}\n;{Y}\n" * 100)[1]) == 11


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0110100\n", "digits and no letter"),
        (f">x\n{X}\n>y\n40 40 38\n", "record 2 .*digits and no letter"),
        (f">w\n>x {X}\n", "line 2: the letters of 'x' stand in its header"),
        *((text, "accessions") for text in ("NM_000518.5\n", "P69905\nP68871\n", "4HHB\n1MBN\n", ">x\nX65921, X65923")),
        (f">x Homo\nsapiens\n{X}\n", "line 2: 'sapiens' is text"),
        (f">x\n{X}\nplease align these\n{Y}\n", "line 3: .* is text"),
        (f">x haemoglobin\nsubunit alpha\n{P}\n", "line 2: .* is text"),
        (f">x\n{P}\nBest wishes\n", "line 3: .* is text"),
        (">x\nNo sequence was returned\n", "line 2: .* is text"),
        (">x\nMet Val Leu Ser\n", "three-letter code"),
        *((text, "lacks a column") for text in ("name\nx\ny\n", "name,sequence\n", "name,sequence\nx,\n")),
        (f"3'-{X}-5'", "from 3' to 5'"),
        (f"My genes\nw: {Y}\n>x\n{X}\n", "line 2: .* belongs to no record"),
        (f">P1;x\n{P}\n{P}*\n", "line 2: PIR has a title here"),
        (f"CLUSTAL W\n\nx {X}\n y {Y}\n", "line 4: .* belongs to no record"),
        (f"#x\n{X * 2}\n#y\n{Y * 2}\n", "line 3: .* may start another record"),
        ("chr1\tSWISSPROT\tgene\t1\t9\nchr1\tSWISSPROT\texon\t1\t5\n", "no known sequence format"),
        (f">P1;x\na protein\n{P}\n", "truncated"),
        (f"CLUSTAL W\n\nx {X}\ny {Y}\n\nx {X}\n", "truncated"),
    ],
)
def test_refused(text, message, read):
    with pytest.raises(AlignError, match=f"input.txt.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("kalign.aln", [26, 27]),
        ("msaprobs.aln", [248, 264, 266, 261, 268, 257, 248, 260]),
        ("epo_prt_selection.embl", [14, 14, 58, 384, 163, 149, 4, 153, 496]),
    ],
)
@pytest.mark.filterwarnings("ignore:the gap characters")
def test_files_of_other_programs(name, lengths):
    assert [len(record.letters) for record in SequenceFile(str(shared(f"other-formats/{name}")))] == lengths


@pytest.mark.parametrize(("name", "form"), [("X65921.embl", "embl"), ("NC_005816.gb", "genbank")])
def test_entries_agree_with_biopython(name, form):
    path = shared(f"sequences/{name}")
    (ours,), theirs = SequenceFile(str(path)), SeqIO.read(path, form)
    assert (ours.id, ours.description, ours.letters.upper()) == (theirs.id, theirs.description, str(theirs.seq))


@pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")
def test_an_unknown_letter_is_n_or_x_as_the_run_has_it():
    assert align(X, X[:9] + "?" + X[10:], strand="both").score == align(X, X[:9] + "N" + X[10:]).score
    assert align("MLACNT", "AC?T").score == align("MLACNT", "ACXT").score != align("MLACNT", "ACNT").score


@pytest.mark.parametrize(
    ("a", "b", "matrix", "warned"),
    [
        (X * 2, "GTGYCAGCMGCCGCGRTWV", "NUC.4.4", False),
        (X[:19], "RRRCWWGYYY", "NUC.4.4", False),
        ("GTGYCAGCMGCCGCGRTWV" * 2, X, "NUC.4.4", False),
        ("GTGYCAGCMGCCGCGRTWV", "GGACTACHVGGGTWTCTAAT", "NUC.4.4", False),
        (X[:20], "GGICTICAIGGITAICTAAT", "NUC.4.4", False),
        (X + "X" * 90, "X" * 90 + Y, "NUC.4.4", False),
        (P + "X" * 900, P + "N" * 900, "BLOSUM62", False),
        ("MKVRSD", "MKHRSD", "BLOSUM62", True),
        ("ACGT", "MKVLE", "BLOSUM62", False),
    ],
)
def test_the_guess(a, b, matrix, warned):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AlignWarning)
        assert align(a, b).matrix == matrix
    assert ["--alphabet" in str(each.message) for each in caught] == [True] * warned


def test_dna_against_a_protein_is_translated(objects):
    assert [objects("-s", *pair)[0]["translated"] for pair in ((P, X), (X, P))] == ["b", "a"]


@pytest.mark.parametrize(("name", "data"), [("b.fq", b""), ("b.FASTQ", b"\n"), ("b", gzip.compress(b""))])
@pytest.mark.parametrize("form", ["pretty", "tsv", "json", "fasta", "paf", "sam", "emboss", "clustal", "html"])
def test_no_reads(name, data, form, command, error, tmp_path):
    (empty := tmp_path / name).write_bytes(data)
    status, out, err = command(EXAMPLES / "fau_gene.fa", empty, "--format", form)
    assert (status, err) == (0, f"align: warning: {empty} is empty, so it gives no results.\n")
    starts = {"sam": ["@HD", "@SQ", "@PG"], "tsv": ["a_id"], "emboss": None, "html": None}.get(form, [])
    if starts is not None:
        assert [line.split()[0] for line in out.splitlines()] == starts
    assert "no sequence record" in error(empty, EXAMPLES / "fau_gene.fa")


def test_an_empty_fasta_file_is_an_error(error, tmp_path):
    (tmp_path / "b.fa").touch()
    assert "no sequence record" in error(EXAMPLES / "fau_gene.fa", tmp_path / "b.fa")


@pytest.fixture
def globins(tmp_path):
    (tmp_path / "b.fa").write_text("".join((EXAMPLES / f"{name}_human.fa").read_text() for name in ("hbb", "myg")))
    return EXAMPLES / "hba_human.fa", tmp_path / "b.fa"


@pytest.mark.parametrize("layout", ["srspair", "pair"])
@pytest.mark.parametrize("program", ["needle", "water"])
def test_score_reads_the_reports_of_emboss(program, layout, globins, objects, tmp_path):
    if not shutil.which(program):
        pytest.skip("needs EMBOSS")
    report = tmp_path / "report"
    for pair in (globins, (EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa")):
        subprocess.run([program, *pair, "-auto", "-aformat", layout, "-outfile", report], check=True)
        scores = [float(line.split()[2]) for line in report.read_text().splitlines() if line.startswith("# Score:")]
        assert [each["score"] for each in objects("score", report, "--preset", program)] == scores != []


def test_score_reads_our_own_report(globins, objects, output, error, tmp_path):
    def essence(results):
        return [[each[key] for key in ("score", "a_aligned", "b_aligned")] for each in results]

    (report := tmp_path / "report").write_text(text := output(*globins, "--format", "emboss"))
    assert essence(objects("score", report)) == essence(objects(*globins))
    report.write_text("\n".join(text.splitlines()[:-9]))
    assert "truncated" in error("score", report)
