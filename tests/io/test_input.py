"""Sequence files as people save them."""

import bz2
import gzip
import io
import lzma
import subprocess
import tarfile
import zipfile

import pytest
from Bio import SeqIO, StreamModeError, bgzf
from conftest import EXAMPLES, process, shared
from xopen import xopen

from aligncli import AlignError, limits
from aligncli.io import batches
from aligncli.io.formats.biopython import BINARY_FORMATS
from aligncli.io.reader import SequenceFile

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


def zstd(data):
    with xopen(packed := io.BytesIO(), "wb", threads=0, format="zst") as file:
        file.write(data)
    return packed.getvalue()


def bgzip(data):
    writer = bgzf.BgzfWriter(fileobj=(packed := io.BytesIO()))
    writer.write(data)
    writer.flush()
    return packed.getvalue()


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
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "bgzip": lambda text: bgzip(text.encode()),
    "zstd": lambda text: zstd(text.encode()),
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
    monkeypatch.setattr(batches, "READ_BYTES", chunk)
    assert read(text) == CLEAN


def test_a_short_table_from_dos(read):
    assert read(b"name,sequence\r\ncaf\xe9,GATTACAGAT\r\n\x1a") == [("café", "GATTACAGAT")]


def test_bare_sequences_and_odd_ids(read):
    assert read("        1 gattacagat tacagg\n") == read(";note\nGATTACAGAT\nTACAGG") == [("input", CLEAN[0][1])]
    assert read(">\nA\n>x\n>x\nC") == [("unnamed_1", "A"), ("x", ""), ("x", "C")]
    assert read("@x\n\n+\n\n@y\nA\n+\n@\n") == [("x", ""), ("y", "A")]
    assert read(">P1;x\na description\nMKV LW*\n") == [("x", "MKVLW")]


def zip_file(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "")
    return data.getvalue()


def tar_file():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.add(EXAMPLES / "hba_human.fa", "hba.fa")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no sequence record"),
        (b"\x7fELF" + bytes(99), "binary"),
        (zip_file("[Content_Types].xml", "word/document.xml"), "Word"),
        (zip_file("x.fa"), "zip archive"),
        (tar_file(), "tar archive"),
        (b"%PDF-1.4\n%\xe2\xe3\n", "PDF"),
        (bgzip(b"BAM\x01" + bytes(8)), "a BAM file"),
        (b"{\\rtf1 >x", "RTF"),
        *(
            (pack(FORMATS["fasta"].encode())[:-9], "truncated or damaged compressed file")
            for pack in (gzip.compress, bgzip, bz2.compress, lzma.compress, zstd)
        ),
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


@pytest.mark.parametrize("line", ["ACGT" * 15 + "\n", "ACGT" * 15], ids=["wrapped", "one line"])
def test_a_record_past_the_limit_is_refused_before_the_rest_is_read(line, read, monkeypatch):
    monkeypatch.setattr(limits, "SEQUENCE_LETTERS", 1_500_000)
    with pytest.raises(AlignError, match="past the limit"):
        read(gzip.compress(f">a\n{line * 40_000}".encode())[:-8])  # which would fail at its end
    assert len(read(f">a\n{line * 25_000}")[0][1]) == 1_500_000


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


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("place", [*range(65533, 65537), 131071, 1_000_000])
def test_a_lone_accent_far_into_a_file(encoding, place, read):
    letters = "A" * (place - len(">x\n\n>"))
    assert read(f">x\n{letters}\n>\xe9\nC\n".encode(encoding)) == [("x", letters), ("\xe9", "C")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("shift", range(4))
def test_blocks_that_end_inside_a_character(encoding, shift, read):
    records = [("x" * (shift + 1), "A"), *[("\U0001f9ec" * 4 + "-clone", "ACGT" * 8)] * 4000]
    assert read("".join(f">{name}\n{bases}\n" for name, bases in records).encode(encoding)) == records


@pytest.mark.parametrize("saved", ["Latin-1", "bzip2", "zstd"])
def test_the_content_decides_and_not_the_name(saved, tmp_path):
    (path := tmp_path / "x.fa.gz").write_bytes(SAVED[saved](FORMATS["fasta"]))
    assert [record[:2] for record in SequenceFile(str(path))] == CLEAN


@pytest.mark.parametrize("saved", ["UTF-16", "bgzip", "zstd"])
def test_standard_input(saved):
    with process("-", "--fields=a_id,b_id", "--no-header", stdin=subprocess.PIPE) as run:
        assert run.communicate(SAVED[saved](FORMATS["fasta"])) == (b"x\ty\n", b"")


def test_the_records_before_a_truncation_are_read(tmp_path):
    (path := tmp_path / "cut").write_bytes(gzip.compress(b">x\nGATTACA\n" * 20_000, 0)[:200_000])
    records = []
    with pytest.raises(AlignError, match="truncated"):
        records.extend(SequenceFile(str(path)))
    assert len(records) > 10_000 and {record.letters for record in records} == {"GATTACA"}


@pytest.mark.parametrize("ending", ["gz", "bz2", "xz", "zst"])
def test_compressed_output_is_read_back(ending, output, tmp_path):
    output("-s", "ACGT", "ACT", "-o", path := tmp_path / f"x.fa.{ending}")
    with xopen(path) as file:
        assert file.read() == output("-s", "ACGT", "ACT", "--format=fasta")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", sorted(SeqIO._FormatToIterator))
def test_biopython_gets_the_kind_of_stream_that_it_wants(form):
    try:
        next(SeqIO.parse(io.BytesIO(b"x") if form in BINARY_FORMATS else io.StringIO("x"), form))
    except Exception as error:
        assert not isinstance(error, StreamModeError)
