"""Sequence files as people save them."""

import bz2
import gzip
import io
import lzma
import random
import zipfile

import pytest
from conftest import shared

from aligncli import AlignError, limits
from aligncli.io import reader
from aligncli.io.reader import SequenceFile, read_alignments
from aligncli.scheme.gaps import costs
from aligncli.scheme.matrices.files import read_matrix

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

CLEAN = [("x", "GATTACAGATTACAGG"), ("y", "CCGTACGT")]
FORMATS = {
    "fasta": ">x café au lait\nGATTACAGAT\nTACAGG\n>y\nCCGTACGT\n",
    "fastq": "@x café\nGATTACAGAT\nTACAGG\n+x\n@IIIIIIIII\n+IIIII\n@y\nCCGTACGT\n+\n#IIIIII>\n",
    "genbank": "".join(
        f"LOCUS       {name:<16} {len(letters):>11} bp    DNA     linear   BCT 01-JAN-2000\n"
        "DEFINITION  café.\nFEATURES             Location/Qualifiers\n"
        f"ORIGIN\n        1 {letters[:10].lower()} {letters[10:].lower()}\n//\n"
        for name, letters in CLEAN
    ),
    "embl": "".join(
        f"ID   {name}; ; linear; DNA; STD; HUM; {len(letters)} BP.\nXX\nDE   café\nXX\n"
        f"SQ   Sequence {len(letters)} BP;\n     {letters[:10]} {letters[10:]}     {len(letters)}\n//\n"
        for name, letters in CLEAN
    ),
    "uniprot": "".join(
        f"ID   P_HUMAN     Reviewed;    {len(letters)} AA.\nAC   {name};\nDE   RecName: Full=café;\n"
        f"SQ   SEQUENCE   {len(letters)} AA;  100 MW;  0123456789ABCDEF CRC64;\n"
        f"     {letters[:10]} {letters[10:]}\n//\n"
        for name, letters in CLEAN
    ),
    "clustal": "CLUSTAL W (1.83) multiple sequence alignment\n\nx    GATTACAGATTACAGG\ny    --CCGTAC----GT--\n",
    "stockholm": "# STOCKHOLM 1.0\nx GATTACAGATTACAGG\ny ..CCGTAC....GT..\n//\n",
}
SAVED = {
    "plain": str.encode,
    "CRLF with a BOM": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no BOM": lambda text: text.encode("utf-16-be"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines and a title": lambda text: ("My two genes\n\n" + text.replace("\n", "  \n\n")).encode(),
    "gzip in two members": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of UTF-16": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.fixture
def read(tmp_path):
    def records(data):
        (tmp_path / "input.txt").write_bytes(data.encode() if isinstance(data, str) else data)
        return [(record.id, record.letters.upper()) for record in SequenceFile(str(tmp_path / "input.txt"))]

    return records


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", FORMATS)
def test_each_format_however_it_was_saved(form, saved, read):
    assert read(SAVED[saved](FORMATS[form])) == CLEAN


@pytest.mark.parametrize("chunk", [1, 7, 1 << 16])
@pytest.mark.parametrize(
    "text",
    [
        "> x\n  1 gattacagat\n 11 tac agg*\n\n >y\tnote\n/CCG-TAC..GT\n\x1a",
        ">x\nGATTACAGAT\n; a comment\n# another\nTACAGG\n\ufeff>y\n! and a third\nCCGT\u00a0ACGT",
    ],
)
def test_untidy_fasta(text, chunk, read, monkeypatch):
    monkeypatch.setattr(reader, "_CHUNK", chunk)
    assert read(text) == CLEAN


def test_bare_sequences_and_odd_ids(read):
    assert read("        1 gattacagat tacagg\n") == read(";note\nGATTACAGAT\nTACAGG") == [("input", CLEAN[0][1])]
    assert read(">\nA\n>x\n>x\nC") == [("unnamed_1", "A"), ("x", ""), ("x", "C")]
    assert read("@x\n\n+\n\n@y\nA\n+\n@\n") == [("x", ""), ("y", "A")]
    assert read(">P1;x\na description\nMKV LW*\n") == [("x", "MKVLW")]


def word_file():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no sequence record"),
        (b"\x7fELF" + bytes(99), "binary"),
        (word_file(), "Word"),
        (b"{\\rtf1 >x", "RTF"),
        (gzip.compress(FORMATS["fasta"].encode())[:-9], "truncated or damaged gzip"),
        (bz2.compress(FORMATS["fasta"].encode())[:-9], "truncated or damaged bzip2"),
        (lzma.compress(FORMATS["fasta"].encode())[:-9], "truncated or damaged xz"),
        (">x\nAC\n>y\nA C\n1 G%T", r"record 2 \('y'\), position 4: '%'"),
        (">x\nACGT>y\nAC", "A header must start its own line"),
        ("GATTACA\n>x\nACGT", "line 1: 'GATTACA' stands above the first header"),
        ("seq1\nGATTACAGATTACA", "put '>' before it"),
        ("Dear colleague, here it is", "no known sequence format"),
        (FORMATS["fastq"][:-4], r"record 2 \('y'\): 8 letters have 5 qualities"),
        (FORMATS["genbank"][:-4], "record 2: it does not end with '//'"),
        (FORMATS["embl"].replace("GATTACAGAT", ""), "should have 16 letters, but has 6"),
        ("CLUSTAL W\n\n\n", "not valid Clustal"),
        ("@HD\tVN:1.6\n", "a SAM file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_the_file_and_the_cause(data, message, read):
    with pytest.raises(AlignError, match=f"input.txt.*{message}"):
        read(data)


def test_a_sequence_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "SEQUENCE_LETTERS", 12)
    for text in FORMATS.values():
        with pytest.raises(AlignError, match="past the limit of 12 letters"):
            read(text)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("fasta-forms/biopython_aster_blast.pro", [107]),
        ("fasta-forms/biopython_aster_no_wrap.pro", [107]),
        ("fasta-forms/biopython_aster_pearson.pro", [107]),
        ("fasta-forms/biopython_dups.fasta", [5, 4, 5, 5, 5]),
        ("fasta-forms/biopython_f002", [633, 413, 471]),
        ("fasta-forms/biopython_fa01", [318, 311]),
        ("fasta-forms/fasta36_hahu.aa", [141]),
        ("fasta-forms/fasta36_mgstm1.lc", [218]),
        ("fasta-forms/fasta36_humgstd.seq", [1117]),
        ("fasta-forms/fasta36_lcbo.aa", [229]),
        ("fasta-forms/fasta36_mwrtc1.aa", [427]),
        ("fasta-forms/fasta36_mgstm1.gcg", [217]),
        ("fasta-forms/seqkit_empty_id_and_seq2.fa", [0, 4, 4]),
        ("sequences/X65921.embl", [2016]),
        ("sequences/NC_005816.gb", [9609]),
    ],
)
def test_public_files(name, lengths):
    assert [len(record.letters) for record in SequenceFile(str(shared(name)))] == lengths


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        stray = rng.choice(
            [b"", b"\n", b">", b"@", b"+", b"//\n", b"(", b"9e999", b"\xff", b"\xc2\xb2", data[other : other + 20]]
        )
        data[at : at + rng.choice([0, 1, 5, 999])] = rng.choice([stray, rng.randbytes(1)])
    return bytes(data)


def test_fuzzed_files_give_clean_records_or_an_align_error(tmp_path):
    rng, path, accepted = random.Random(1), tmp_path / "fuzzed", 0
    samples = [*FORMATS.values(), "GATTACA\nGATT\n", " A C\nA 1 -1.5\nC 0 2\n", ",A,C\nA,1,2\nC,3,4\n"]
    for _ in range(4000):
        text = rng.choice(samples)
        path.write_bytes(damaged(rng, rng.choice([*[str.encode] * 9, *SAVED.values()])(text)))
        for parse in (lambda name: [[*SequenceFile(name)]], read_alignments, lambda name: read_matrix(name) and []):
            try:
                records = [record for rows in parse(str(path)) for record in rows]
            except AlignError as error:
                assert "fuzzed" in str(error) and str(error).isprintable()
                continue
            accepted += 1
            for name, letters, description, quality in records:
                assert name and " " not in name and (name + description).isprintable()
                assert all(letter.isascii() and (letter.isalpha() or letter in "*?-") for letter in letters)
                assert len(quality) in (0, len(letters))
    assert accepted > 500


def test_fuzzed_formulas_give_costs_or_an_align_error():
    rng, accepted = random.Random(1), 0
    words = "k k 2 0 0.5 9e99 1e400 + - * / // % ^ ( ) ( ) , < == if else ln sqrt exp floor min max \u00b2".split()  # noqa: SIM905
    for _ in range(20_000):
        try:
            values = costs.from_formula(" ".join(rng.choices(words, k=rng.randint(1, 7)))).tabulate(5).values
        except AlignError:
            continue
        accepted += 1
        assert all(0 <= value < float("inf") for value in values)
    assert accepted > 500
