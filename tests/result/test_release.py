"""What release 4f68de2 offered, printed and saved still holds. tests/release/record.py made the fixtures."""

import functools
import inspect
import json
import pickle
import shlex
import zipfile

import pytest
from conftest import EXAMPLES, ROOT

import aligncli

RELEASE = ROOT / "tests" / "release"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
COMMANDS = [json.loads(line) for line in (RELEASE / "commands.jsonl").read_text().splitlines()]
RESULTS = [json.loads(line) for line in (RELEASE / "results.jsonl").read_text().splitlines()]


def typed(fields, names):
    """As text, so that 5.0 does not pass for 5."""
    return {name: repr(fields[name]) for name in names}


def test_the_public_names():
    assert set(INTERFACE["names"]) <= set(aligncli.__all__) <= set(dir(aligncli))
    assert issubclass(aligncli.AlignError, ValueError) and issubclass(aligncli.AlignWarning, UserWarning)


@pytest.mark.parametrize(("name", "released"), INTERFACE["signatures"].items())
def test_a_call_takes_the_same_arguments(name, released):
    """New ones come after those that have a place, and have defaults."""
    parameters = inspect.signature(functools.reduce(getattr, name.split("."), aligncli)).parameters.values()
    today = {
        str(each.replace(annotation=each.empty)) + " (keyword)" * (each.kind == each.KEYWORD_ONLY): each
        for each in parameters
    }
    placed = [text for text in released if "(keyword)" not in text and "*" not in text]
    assert list(today)[: len(placed)] == placed
    assert [text for text in released if text not in today] == []
    assert [text for text, each in today.items() if text not in released and each.default is each.empty] == []


def test_the_calls_give_the_same_kinds_of_value():
    aligner = aligncli.Aligner(preset="edit", engine="auto", threads=1, max_memory="512M")
    many = aligner.align_many(pairs=[("VINTNER", "WRITERS")])
    result = aligner.align(a="VINTNER", b="WRITERS")
    assert isinstance(result, aligncli.Alignment) and repr(aligner.score(a="VINTNER", b="WRITERS")) == "5"
    assert len({result, next(many), aligncli.align(a="VINTNER", b="WRITERS", preset="edit")}) == 1
    assert result != aligner.align("VINTNER", "WRITER")
    for name in RESULTS[0]["attributes"]:
        with pytest.raises(AttributeError):
            setattr(result, name, 0)


@pytest.mark.parametrize(("name", "options"), INTERFACE["options"].items(), ids=lambda value: value[:14])
def test_a_command_has_the_same_options(name, options, command):
    """The line is parsed before the help is shown, so an option that is unknown or lacks its value fails."""
    for option in options.split():
        words = [*name.split(), "--help", option.rstrip("=")]
        if option.endswith("="):
            assert command(*words).status == 2, option
            words.append("1")
        assert command(*words).status == 0, option


@pytest.mark.parametrize("released", COMMANDS, ids=lambda released: released["command"])
def test_a_command_gives_the_same_columns_fields_and_values(released, output, objects, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    arguments = shlex.split(released["command"])
    if released["tsv"]:
        assert output(*arguments, "--format", "tsv") == released["tsv"]
    for found, expected in zip(objects(*arguments), released["json"], strict=True):
        assert expected.keys() <= found.keys()
        assert typed(found, expected.keys() - {"engine"}) == typed(expected, expected.keys() - {"engine"})


def test_a_matrix_is_built_with_the_same_scores(output):
    def cells(text):
        return [line.split() for line in text.splitlines() if not line.startswith("#")]

    built = output("matrix", "build", RELEASE / "family.fa", "--decimals", "1")
    assert cells(built) == cells((RELEASE / "family.mat").read_text())


@pytest.fixture(
    params=[(each, state) for each in RESULTS for state in ("fresh", "used")], ids=lambda p: f"{p[0]['name']}.{p[1]}"
)
def saved(request):
    """A result that the release pickled, and what it held then."""
    released, state = request.param
    with zipfile.ZipFile(RELEASE / "pickles.zip") as archive:
        return pickle.loads(archive.read(f"{released['name']}.{state}.pickle")), released


def test_a_pickled_result_loads_whole(saved):
    result, released = saved
    expected = released["attributes"]
    assert isinstance(result, aligncli.Alignment) and expected["cigar"] in repr(result)
    for each in (pickle.loads(pickle.dumps(result)), result):
        assert {name: repr(getattr(each, name)) for name in expected} == typed(expected, expected)
        assert each == result and hash(each) == hash(result)
        converted = each.to_biopython()
        assert [[record.id, str(record.seq)] for record in converted.sequences] == released["sequences"]
        assert (converted.coordinates.tolist(), converted.score) == (released["coordinates"], expected["score"])


def test_a_pickled_result_has_the_later_views(saved):
    result, released = saved
    expected, found = released["attributes"], result.to_dict()
    assert all(found[name] == pytest.approx(value, abs=1e-6) for name, value in expected.items())
    assert json.loads(result.format("json")) == found
    assert result.format("tsv", fields="b_id,cigar", no_header=True) == f"{expected['b_id']}\t{expected['cigar']}\n"
    assert expected["gap"][:9] in str(result) and expected["gap"][:9] in result._repr_html_()
    for name in ("fasta", "html", *["paf", "emboss", "clustal"] * bool(expected["length"])):
        assert expected["b_id"].split("|")[-1] in result.format(name), name
    if expected["matrix"] == "NUC.4.4":
        assert result.format("sam").splitlines()[-1].startswith("b\t")
