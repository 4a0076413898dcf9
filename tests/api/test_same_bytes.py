"""The command and the API give the same bytes."""

import io
import json
import pickle
import random
import re

import pytest
from Bio import SeqIO

import aligncli
from aligncli import Aligner

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

FORMATS = ("pretty", "tsv", "json", "fasta", "paf", "sam", "emboss", "clustal", "html", "svg", "bed", "gff3")
SCHEMES = [
    {},
    {"preset": "needle"},
    {"preset": "blastn"},
    {"preset": "edit"},
    {"mode": "fit", "strand": "both", "gap": "log"},
    {"mode": "local", "match": 2, "mismatch": -3.5, "gap": "min(4 + 2*k, 9 + k)"},
    {"free_ends": "a-start,b-end", "open": 3, "extend": 0.5, "convention": "emboss", "strand": "minus"},
    {"distance": True, "gap": "1 + k^2", "split_gaps": True},
    {"letter_costs": "A=1,T=2", "gap": "linear", "threads": 2},
    {"iupac": True, "wildcard": "N"},
]
SELECTIONS = [
    ({"mode": "local"}, {"top": 2}),
    ({"mode": "local"}, {"top": 2, "top_per": "a"}),
    ({"mode": "local"}, {"top": 3, "top_per": "run"}),
    ({"mode": "local"}, {"min_score": 60}),
    ({"mode": "local"}, {"min_score": 60, "top": 1}),
    ({"mode": "local"}, {"min_score": 10**6}),
    ({"preset": "edit"}, {"max_score": 22}),
    ({"gap": "log"}, {"pairs": "zip"}),
    ({}, {"shard": "2/3"}),
    ({"preset": "blastn"}, {"hits": 3, "evalue": 1, "top": 2}),
    ({"mode": "fit", "circular": True}, {"min_identity": 80, "min_coverage": 50}),
    ({"a_region": "3-30", "b_region": "2-5"}, {}),
]


def words(options):
    return [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]


def typed_defaults(scheme):
    """The scheme, with the textbook's mode and strand typed, so that no format has other defaults."""
    mode = {} if "free_ends" in scheme or scheme.get("preset") in ("needle", "blastn") else {"mode": "global"}
    return mode | {"strand": "both" if scheme.get("preset") == "blastn" else "plus"} | scheme


def lasting(text):
    """Without what may differ from run to run."""
    return re.sub(r'^@PG\t.*\n|"engine": "[^"]*"', "", text, flags=re.MULTILINE)


def written(results, form, **view):
    file = io.StringIO()
    aligncli.write(results, file, format=form, **view)
    return lasting(file.getvalue())


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Four references, and four reads, of which one is on the minus strand and one is like nothing."""
    rng, folder = random.Random(4), tmp_path_factory.mktemp("sequences")
    genes = ["".join(rng.choices("ACGT", k=size)) for size in (40, 33, 40, 38)]
    reads = [genes[2][5:20] + genes[2][23:40], genes[0][3:30].lower(), "NNNNN"]
    reads.append(genes[1][::-1].translate(str.maketrans("ACGT", "TGCA"))[2:])
    (folder / "a.fa").write_text("".join(f">gene{n} of <b>{n}</b>\n{each}\n" for n, each in enumerate(genes)))
    (folder / "b.fq").write_text("".join(f"@read{n} x\n{each}\n+\n{'F' * len(each)}\n" for n, each in enumerate(reads)))
    return folder / "a.fa", folder / "b.fq"


@pytest.mark.slow_after(sides=1)
@pytest.mark.parametrize(("scheme", "selection"), [(each, {}) for each in SCHEMES] + SELECTIONS, ids=str)
@pytest.mark.parametrize("sides", [1, 2])
def test_a_search(scheme, selection, sides, files, output):
    aligner = Aligner(**scheme)
    for form in FORMATS:
        expected = lasting(output(*files[:sides], *words(scheme | selection), "-f", form))
        assert written(aligner.search(*files[:sides], **selection), form) == expected, form


@pytest.mark.slow_after(asked=2)
@pytest.mark.parametrize(
    ("asked", "forms"),
    [
        ({"score_only": True}, "pretty tsv json"),
        ({"score_only": True, "count": True, "top": 2}, "pretty tsv json"),
        ({"count": True}, "pretty tsv json html"),
        ({"all": True, "limit": 3}, " ".join(FORMATS)),
        ({"shuffles": 5}, "pretty tsv json html"),
        ({"table": True, "pairs": "zip"}, "pretty json html"),
    ],
    ids=str,
)
def test_a_search_with_questions(asked, forms, files, output):
    """Its results keep the answers when they are pickled."""
    scheme = typed_defaults({})
    results = pickle.loads(pickle.dumps(list(Aligner(**scheme).search(*files, **asked))))
    for form in forms.split():
        expected = lasting(output(*files, *words(scheme | asked), "-f", form))
        assert written(Aligner(**scheme).search(*files, **asked), form) == written(results, form) == expected, form


@pytest.mark.parametrize(("scheme", "selection"), SELECTIONS, ids=str)
def test_a_search_of_records_kept_in_a_list(scheme, selection, files, output):
    a, b, scheme = SeqIO.parse(files[0], "fasta"), SeqIO.parse(files[1], "fastq"), typed_defaults(scheme)
    results = list(Aligner(**scheme).search(a, b, **selection))
    for form in ("tsv", "json", "fasta", *["paf"] * ("shard" not in selection)):  # PAF's shards have whole queries
        assert written(results, form) == lasting(output(*files, *words(scheme | selection), "-f", form)), form


@pytest.mark.parametrize(
    ("form", "view", "options"),
    [
        ("pretty", {"width": 40}, ["--width=40"]),
        ("pretty", {"no_costs": True}, ["--no-costs"]),
        ("pretty", {"costs": True, "context": 2}, ["--costs", "--context=2"]),
        ("pretty", {"summary": True}, ["--summary"]),
        ("pretty", {"color": "always"}, ["--color=always"]),
        ("tsv", {"no_header": True}, ["--no-header"]),
        ("tsv", {"fields": "b_id,b_coverage,gap"}, ["--fields=b_id,b_coverage,gap"]),
        ("tsv", {"fields": ["b_id", "a_description"]}, ["--fields=b_id,a_description"]),
    ],
)
def test_the_options_of_a_view(form, view, options, files, output):
    assert written(Aligner().search(*files), form, **view) == output(*files, "-f", form, *options)
    one = aligncli.align("GATTACA" * 5, "GATCA" * 5).format(form, **view)
    assert one == output("-s", "GATTACA" * 5, "GATCA" * 5, "-f", form, *options)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_one_pair(scheme, output, objects):
    a, b, scheme = "TTGATTACAGGCATCGG", "GATTCAGGGCatc", typed_defaults(scheme)
    aligner, arguments = Aligner(**scheme), ["-s", a, b, *words(scheme)]
    result = aligner.align(a, b)
    for form in FORMATS:
        assert lasting(result.format(form)) == lasting(output(*arguments, "-f", form)), form
    assert str(result) == result.format() == result.format("pretty")
    assert list(result.to_dict().items()) == list(objects(*arguments)[0].items())

    explained = objects(*arguments, "--count", "--table")[0]
    assert (aligner.count(a, b), aligner.tables(a, b)) == (explained["count"], explained["tables"])
    listed = output(*arguments, "--all", "--limit=3", "-f", "tsv")
    assert written(aligner.all(a, b, limit=3), "tsv") == listed


@pytest.mark.parametrize("scheme", [each for each in SCHEMES if "strand" not in each and each != SCHEMES[2]], ids=str)
def test_a_price(scheme, output):
    rows = "TTGAT--TACAGG--", "--GATCCT-CTGGAA"
    priced, arguments = Aligner(**scheme).price(*rows), [*words(scheme), "-s", "--", *rows]
    assert priced.format("tsv") == output("score", "-f", "tsv", *arguments)
    assert priced.format() == output("score", *arguments)
    assert priced.to_dict() == json.loads(output("score", "-f", "json", *arguments))


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize("batch", [None, 1, 7])
def test_many_pairs_in_batches_are_the_pairs_one_by_one(scheme, batch):
    rng, aligner = random.Random(2), Aligner(alphabet="dna", **scheme)
    genes = ["".join(rng.choices("ACGT", k=rng.randrange(60))) for _ in range(20)]
    pairs = [(gene, gene[rng.randrange(9) : 30] + rng.choice(genes)[:9]) for gene in genes for _ in "12"]
    expected = [aligner.align(*pair) for pair in pairs]
    assert list(aligner.align_many(pairs, batch=batch)) == expected
    assert list(aligner.score_many(pairs, batch=batch)) == [each.score for each in expected]
    assert written(aligner.align_many(pairs, batch=batch), "json") == written(expected, "json")


def test_writing_to_a_path_or_an_open_file(files, output, tmp_path):
    expected, results = output(*files, "-f", "tsv"), list(Aligner().search(*map(str, files)))
    aligncli.write(results, tmp_path / "path")
    aligncli.write(iter(results), str(tmp_path / "name"))
    with open(tmp_path / "open", "w") as file:
        aligncli.write(results, file)
        assert not file.closed
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == dict.fromkeys(
        ("path", "name", "open"), expected
    )


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "old.tsv").write_text("kept")
    with pytest.raises(aligncli.AlignError):
        aligncli.write(Aligner().align_many([("ACGT", "AGT"), ("ACGT", "A!")]), tmp_path / "old.tsv")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["kept"]
