"""Generated files: what is written is read back, and what is damaged gives clean records or an error."""

import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from test_input import FORMATS, SAVED, zstd

from aligncli import AlignError
from aligncli.io import batches
from aligncli.io.reader import SequenceFile, read_alignments, read_whole_text
from aligncli.scheme.gaps import costs
from aligncli.scheme.matrices.files import read_matrix

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")


def seeded(examples):
    """Settings for a repeatable run. Each example overwrites the same file, so they can share a fixture."""
    checks = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=checks)


@pytest.fixture
def save(tmp_path):
    def write(data):
        (tmp_path / "generated").write_bytes(data)
        return str(tmp_path / "generated")

    return write


ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
WORDS = st.text("xyz019_|.éößµ°\u2019", min_size=1, max_size=6).map("id{}".format)
RECORDS = st.lists(st.tuples(WORDS, st.text("ACGTNacgt", min_size=8, max_size=90), WORDS), min_size=1, max_size=5)
WRITERS = {
    "fasta": lambda name, bases, note: f">{name} {note}\n{bases[:60]}\n{bases[60:]}\n",
    "fastq": lambda name, bases, note: f"@{name} {note}\n{bases}\n+\n{'@' * len(bases)}\n",
    "genbank": lambda name, bases, note: (
        f"LOCUS  {name} {len(bases)} bp\nDEFINITION  {note}.\nORIGIN\n 1 {bases}\n//\n"
    ),
}


@seeded(200)
@given(
    records=RECORDS,
    form=st.sampled_from(list(WRITERS)),
    encoding=ENCODINGS,
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    compress=st.sampled_from([bytes, gzip.compress, zstd]),
    block=st.sampled_from([2, 6, 50, 1 << 16]),
)
def test_records_are_read_back(records, form, encoding, line_end, compress, block, save, monkeypatch):
    monkeypatch.setattr(batches, "READ_BYTES", block)
    text = "".join(WRITERS[form](*record) for record in records).replace("\n", line_end)
    assert [record[:3] for record in SequenceFile(save(compress(text.encode(encoding))))] == records


@seeded(50)
@given(records=RECORDS, delimiter=st.sampled_from(",;\t"), encoding=ENCODINGS)
def test_tables_are_read_back(records, delimiter, encoding, save):
    text = "".join(delimiter.join(row) + "\r\n" for row in [("name", "sequence", "note"), *records])
    assert [record[:2] for record in SequenceFile(save(text.encode(encoding)))] == [row[:2] for row in records]


@seeded(100)
@given(text=st.text(st.characters(codec="utf-8", exclude_characters="\0\ufeff\ufffd")))
def test_any_text_is_read_back(text, save):
    assert read_whole_text(save(f"text {text}.\n".encode())).letters == f"text {text}."


@seeded(100)
@given(
    rng=st.randoms(use_true_random=True),
    length=st.integers(1, 200),
    case=st.sampled_from([str.upper, str.lower]),
    layout=st.sampled_from([(3, 60), (5, 50), (10, 60), (10, 10), (80, 80)]),
)
def test_proteins_in_any_layout_raise_no_alarm(rng, length, case, layout, save, recwarn):
    residues, (group, width) = case("".join(rng.choices("ACDEFGHIKLMNPQRSTVWY", k=length))), layout
    lines = (
        f"{at + 1} " + " ".join(residues[k : k + group] for k in range(at, at + width, group))
        for at in range(0, length, width)
    )
    assert [record[:2] for record in SequenceFile(save("\n".join([">x", *lines]).encode()))] == [("x", residues)]
    assert [each for each in recwarn if each.category is not ResourceWarning] == []


SAMPLES = [*FORMATS.values(), "GATTACA\nGATT\n", " A C\nA 1 -1.5\nC 0 2\n", ",A,C\nA,1,2\nC,3,4\n"]
STRAYS = st.sampled_from([b"", b"\n", b">", b"@", b"+", b"//\n", b"(", b"9e999", b"\xff", b"\xc2\xb2"])
EDITS = st.tuples(st.integers(0, 600), st.sampled_from([0, 1, 5, 999]), STRAYS | st.binary(max_size=2))


@seeded(400)
@given(
    text=st.sampled_from(SAMPLES),
    saved=st.just("plain") | st.sampled_from(list(SAVED)),
    edits=st.lists(EDITS, min_size=1, max_size=4),
)
def test_damaged_files_give_clean_records_or_an_align_error(text, saved, edits, save):
    data = bytearray(SAVED[saved](text))
    for place, length, stray in edits:
        start = place % (len(data) + 1)
        data[start : start + length] = stray
    path = save(data)
    for parse in (lambda name: [[*SequenceFile(name)]], read_alignments, lambda name: read_matrix(name) and []):
        try:
            records = [record for rows in parse(path) for record in rows]
        except AlignError as error:
            assert path in str(error) and str(error).isprintable()
            continue
        for name, letters, description, quality in records:
            assert name and " " not in name and (name + description).isprintable()
            assert all(letter.isascii() and (letter.isalpha() or letter in "*?-") for letter in letters)
            assert len(quality) in (0, len(letters))


TERMS = st.recursive(
    st.sampled_from(["k", "2", "0", "0.5", "9e99", "1e400", "k\u00b2", "", "("]),
    lambda terms: (
        st.builds(
            "{} {} {}".format, terms, st.sampled_from(["+", "-", "*", "/", "//", "%", "^", "<", "==", ","]), terms
        )
        | st.builds("{}({})".format, st.sampled_from(["", "ln", "sqrt", "exp", "floor", "min", "max"]), terms)
        | st.builds("{} if {} else {}".format, terms, terms, terms)
    ),
    max_leaves=5,
)


@seeded(300)
@given(formula=TERMS)
def test_formulas_give_costs_or_an_align_error(formula):
    try:
        values = costs.from_formula(formula).tabulate(5)[0]
    except AlignError:
        return
    assert all(0 <= value < float("inf") for value in values)
