"""The core reads, prints and makes results just as Python does, which is the oracle here."""

import gzip
import io
import pickle
import random
import subprocess
import warnings

import pytest
from conftest import process
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError, _core, write
from aligncli.batches import blocks
from aligncli.io import batches, reader, store
from aligncli.io.reader import SequenceFile
from aligncli.result.fields import FIELDS
from aligncli.result.template import Template

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


def observed(work):
    """What it yields, its warnings, and its error."""
    items, fault = [], None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", ResourceWarning)  # the collector may close a file of an earlier test
        try:
            for item in work():
                items.append(item)
        except AlignError as error:
            fault = str(error)
    return items, [str(each.message) for each in caught], fault


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(batches, "READ_BYTES", 300)
    monkeypatch.setattr(store, "HELD_BYTES", 1)
    monkeypatch.setattr(blocks, "STRIP_CELLS", 100_000)


ODD = [*" \t\n\r\v\x1a\x01\x7f*?-.;#>@+1é\x85\ufeff", "\n\n", "\r\n", "\n>", "\n@", " \t", "\n;x\n", "\nhuman\n", ""]


def untidy_file(rng):
    fastq, width, lines = rng.random() < 0.4, rng.choice([7, 19, 20, 60, 1000]), []
    lengths = rng.sample([0, 1, 15, 16, 17, 40, 41, 150], 3)
    remarks = ["", *rng.sample([" a  b ", "\tx  y", " ACGTACGTACGTAC", " " + "ACGT" * 6, "  z\t"], 1)]
    for number in range(rng.choice([1, 3, 90])):
        letters = random_letters(rng, rng.choice(lengths), rng.choice(["ACGT", "acgtNWYZz"]))
        header = f"r{number}{rng.choice(remarks)}"
        if fastq:
            lines += [
                f"@{header}",
                letters,
                rng.choice(["+", f"+{header}"]),
                random_letters(rng, len(letters), "!@+~I"),
            ]
        else:
            letters += "*" * (rng.random() < 0.1)
            lines += [f">{header}", *(letters[k : k + width] for k in range(0, len(letters), width))]
        lines += [""] * (rng.random() < 0.05)
    end = rng.choice(["\n", "\r\n"])
    text = end.join(lines) + rng.choice([end, end, ""])
    for _ in range(rng.choice([0, 1, 1, 4])):
        place = rng.choice([rng.randrange(len(text) + 1), text.rfind("\n", 0, rng.randrange(len(text) + 1)) + 1])
        text = text[:place] + rng.choice(ODD) + text[place + rng.randint(0, 1) :]
    return text.encode()


@pytest.mark.slow
def test_files_are_read_as_python_reads_them(tmp_path, monkeypatch):
    rng, path, parsed = random.Random(1), tmp_path / "file", 0
    for _ in range(800):
        path.write_bytes(data := untidy_file(rng))
        monkeypatch.setattr(batches, "READ_BYTES", rng.choice([11, 200, 1 << 16]))
        found = observed(lambda: SequenceFile(str(path)))
        pieces = observed(SequenceFile(str(path)).pieces)[0]
        parsed += sum(len(each.records) for each in pieces if isinstance(each, batches.Batch))
        with monkeypatch.context() as patch:
            patch.setattr(reader, "_USUAL_START", b"(?!)")
            assert found == observed(lambda: SequenceFile(str(path))), data
    assert parsed > 2000


def pair_files(rng, folder, count, letters="ACGT", names="{}{}"):
    tops = [random_letters(rng, rng.choice([0, 1, 9, 32, 50, 64]), letters) for _ in range(count)]
    tops[0] += "ACGT"
    bottoms = [mutate(rng, each[rng.choice([0, 0, 5]) :], rng.choice([0.001, 0.1, 0.1, 2]), letters) for each in tops]
    (folder / "a").write_text("".join(f">{names.format('a', k)} of A\n{each}\n" for k, each in enumerate(tops)))
    reads = (f"@{names.format('b', k)}\n{x}\n+\n{random_letters(rng, len(x), '!5I~')}\n" for k, x in enumerate(bottoms))
    (folder / "b").write_text("".join(reads))
    return folder / "a", folder / "b"


COLUMNS = ",".join(name for name, field in FIELDS.items() if field.kind != "list" and "aligned" not in name)
VIEWS = [
    *([f"--format={name}"] for name in ("tsv", "sam", "paf", "bed", "json")),
    *([f"--format={name}", "--score-only"] for name in ("tsv", "json")),
    [f"--fields={COLUMNS}"],
]
SCHEMES = [
    "",
    "--preset=edit",
    "--mode=local --strand=both",
    "--mode=fit --strand=minus",
    "--mode=semiglobal --min-score=40",
    "--match=0.5 --mismatch=-1.0000005 --open=0.3333 --extend=0.0078125",
    "--match=1000000000 --mismatch=-999999999.5 --open=1000000000",
    "--iupac --strand=both",
    "--wildcard=N --mode=semiglobal",
    "--deletion=12+4k --open=12 --extend=4",
    "--gap=log",
    "--gap=log --distance --strand=both",
    "--gap=sqrt(k) --match=0.1234567",
]


@pytest.mark.parametrize("mode", ["global", "local"])
def test_the_core_filters_by_identity_and_coverage_as_they_are_printed(mode, tmp_path):
    files, aligner = pair_files(random.Random(1), tmp_path, 90), Aligner(alphabet="dna", mode=mode)
    every = list(aligner.search(*files, pairs="zip"))
    identity, coverage = (sorted(getattr(each, name) for each in every)[40] for name in ("identity", "b_coverage"))
    kept = list(aligner.search(*files, pairs="zip", min_identity=identity, min_coverage=coverage))
    assert kept == [each for each in every if each.identity >= identity and each.b_coverage >= coverage]
    assert 0 < len(kept) < len(every)


def print_in_python(monkeypatch):
    """The core then knows no field, so Python fills in every template."""
    monkeypatch.setattr(_core.Slot, "names", list)


@pytest.mark.slow_after(scheme=2)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_lines_are_printed_as_python_prints_them(scheme, command, tmp_path, monkeypatch):
    rng, texts, original = random.Random(scheme), [], Template.print_results
    for letters, pairs in (("ACGT", "zip"), ("ACGUacguNR", "zip"), ("ACGTN", "all")):
        files = pair_files(rng, tmp_path, 60 if pairs == "zip" else 8, letters)
        for view in VIEWS:
            arguments = (*files, "--alphabet=dna", "--pairs", pairs, *scheme.split(), *view)
            monkeypatch.setattr(Template, "print_results", lambda *given: texts.append(original(*given)) or texts[-1])
            found = command(*arguments)
            with monkeypatch.context() as patch:
                print_in_python(patch)
                assert found == command(*arguments) and found.status == 0, arguments
    assert len(list(filter(None, texts))) >= 15


@pytest.mark.parametrize(
    "names", ["={}{}", "-{}{}", '{}"{}', "{}\\{}", "{}é{}", "{}@({})", "*{}{}", "{}{}" + "x" * 260]
)
def test_awkward_names_are_left_to_python(names, command, tmp_path, monkeypatch):
    files = pair_files(random.Random(1), tmp_path, 9, names=names)
    views = [*VIEWS, ["--fields=a_aligned,b_aligned"]]
    found = [command(*files, "--pairs=zip", *view) for view in views]
    print_in_python(monkeypatch)
    assert found == [command(*files, "--pairs=zip", *view) for view in views]


@pytest.mark.parametrize("form", ["plain", "gzip", "untidy", "one file"])
def test_zipped_records_are_the_same_when_read_again(form, command, tmp_path, small_parts):
    a, b = pair_files(random.Random(1), tmp_path, 600)
    pairs = list(zip(SequenceFile(str(a)), SequenceFile(str(b)), strict=True))
    expected = [f"{x.id}\t{y.id}\t{Aligner(alphabet='dna').score(x.letters, y.letters)}" for x, y in pairs]
    if form == "gzip":
        a.write_bytes(gzip.compress(a.read_bytes()))
    if form == "untidy":
        a.write_text(a.read_text().replace("00 of A\n", "00 of A\n-"))
    if form == "one file":
        a.write_text("".join(f">{each.id}\n{each.letters}\n" for pair in pairs for each in pair))
    arguments = (a, *([] if form == "one file" else [b]), "--pairs=zip", "--fields=a_id,b_id,score", "--no-header")
    assert command(*arguments).out.splitlines() == expected
    assert command(*arguments, "--shard=3/7").out.splitlines() == expected[2::7]
    best = sorted(expected, key=lambda line: -int(line.split()[2]))[:30]
    assert command(*arguments, "--top=30", "--top-per=run").out.splitlines() == best
    for group in "ab":
        status, out, err = command(*arguments, "--top=1", "--top-per", group)
        assert (status, out.splitlines()) == (0, expected) and "add --top-per run" in err


def test_all_of_a_is_checked_before_the_first_result(command, error, tmp_path, small_parts):
    a, b = pair_files(random.Random(1), tmp_path, 600)
    text = a.read_text()
    a.write_text(text + ">last\nAC%T\n")
    status, out, err = command(a, b, "--pairs=zip")
    assert (status, out) == (1, "") and "record 601" in err
    a.write_text(text.replace(">a599", ">a1"))
    assert "record 600 of A repeats 'a1'" in error(a, b, "--pairs=zip", "--format=sam")
    a.write_text(text[: text.index(">a300")])
    status, out, err = command(a, b, "--pairs=zip", "--format=tsv")
    assert (status, out.count("\n")) == (1, 301) and "has 300 records" in err and "has 600." in err


def test_a_file_that_changes_between_the_passes(tmp_path, small_parts):
    a, b = pair_files(random.Random(1), tmp_path, 600)
    results = Aligner(threads=1).search(a, b, pairs="zip")
    next(results)
    a.write_text(a.read_text().replace("of A", "of B") + "\n")
    with pytest.raises(AlignError, match="changed while it was being read"):
        list(results)


def test_a_pipe_as_a_gives_what_its_file_gives(tmp_path):
    a, b = pair_files(random.Random(1), tmp_path, 50)
    with process("-", b, "--pairs=zip", "--format=paf", stdin=subprocess.PIPE) as run:
        piped = run.communicate(a.read_bytes())
    with process(a, b, "--pairs=zip", "--format=paf") as run:
        assert piped == run.communicate() and piped[0]


@pytest.mark.threaded
@pytest.mark.parametrize("name", ["tsv", "sam", "json"])
def test_threads_read_and_print_the_same(name, tmp_path, small_parts):
    a, b = pair_files(random.Random(1), tmp_path, 900)
    texts = [io.StringIO(), io.StringIO()]
    for threads, text in zip((1, 4), texts, strict=True):
        write(Aligner(threads=threads, strand="both").search(a, b, pairs="zip"), text, name)
    assert texts[0].getvalue() == texts[1].getvalue() and texts[0].getvalue().count("\n") >= 900


def sequence_pairs(rng, count):
    for _ in range(count):
        letters = rng.choice(["ACGT", "ACGT", "acgu", "ACGTACGTACGTNR", "ACGTRYKM", "ARNDCEQGHILKMFPSTWYV", "EFJOU"])
        a = random_letters(rng, rng.choice([0, 3, 16, 17, 32, 33, 40]), letters)
        b = rng.choice([mutate(rng, a, 0.1, letters)] * 6 + [random_letters(rng, 35), a + "-", a + "%", a.encode()])
        yield a, b


OPTIONS = [
    {},
    {"preset": "edit"},
    {"preset": "blastn"},
    {"preset": "blastp"},
    {"alphabet": "protein", "mode": "local"},
    {"alphabet": "text"},
    {"strand": "both", "match": 0.25, "mode": "fit"},
    {"letter_costs": "A=2"},
    {"gap": "log"},
]


@pytest.mark.slow_after(options=2)
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_shortcut_changes_no_result_warning_or_error(options):
    quick, slow = Aligner(**options), Aligner(**options)
    slow._pipeline.short_pairs.align = slow._pipeline.short_pairs.score = lambda a, b: None

    def answers(aligner, pair):
        return observed(lambda: [(found := aligner.align(*pair)), found.to_dict(), repr(aligner.score(*pair))])

    taken = 0
    for pair in sequence_pairs(random.Random(1), 400):
        taken += quick._pipeline.short_pairs.score(*pair) is not None
        assert answers(quick, pair) == answers(slow, pair), pair
    assert taken > 15 or options in OPTIONS[-2:] or options.get("alphabet") == "text"


@pytest.mark.threaded
@pytest.mark.parametrize("options", [{}, {"strand": "both", "match": 0.25}, {"gap": "log"}], ids=str)
def test_a_list_gives_what_its_pairs_give(options, monkeypatch):
    monkeypatch.setattr(blocks, "STRIP_CELLS", 50_000)
    rng = random.Random(1)
    pool = [random_letters(rng, rng.choice([0, 5, 30, 600])) for _ in range(9)]
    pool += [pool[2].lower() + "-", pool[3].encode(), "".join(list(pool[4]))]
    pairs = [(a, b) for b in pool[:3] for a in pool] + [[rng.choice(pool), rng.choice(pool)] for _ in range(60)]
    aligner = Aligner(alphabet="dna", threads=3, **options)
    expected = [aligner.align(*pair) for pair in pairs]
    assert list(aligner.align_many(pairs)) == list(aligner.align_many(iter(pairs))) == expected
    assert pickle.loads(pickle.dumps(list(aligner.align_many(iter(pairs), batch=7)))) == expected
    assert list(map(repr, aligner.score_many(pairs))) == [repr(each.score) for each in expected]
    for batch in (None, 7):
        results, _, fault = observed(lambda batch=batch: aligner.align_many([*pairs, ("A",)], batch=batch))
        assert results == expected and f"pair {len(pairs) + 1} is not two" in fault
