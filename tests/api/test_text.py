"""The alphabet `text`: any characters, and lists of any items."""

import gzip
import json
import pickle
import random
import re

import numpy
import pytest
from Bio.Align import PairwiseAligner
from rich.cells import cell_len

from aligncli import Aligner, AlignError, align

TEXT = ("--alphabet", "text")
EDIT = (*TEXT, "--preset", "edit")
POOLS = {
    "digits": "0123456789",
    "prose": "aAbB -.*?~\n\téüße\u0301\x00\x1b",
    "chinese": [chr(0x4E00 + k) for k in range(5000)],
    "words": [f"w{k}" for k in range(5000)],
}
AWKWARD = "a-\x1b[31m日e\u0301\t</script> \u202e😀\x9b-", "-a\x1b[2J日本e\n<!--\u200d\x07😀 -"


def related(rng, pool, length):
    a = rng.choices(pool, k=length)
    b = [x for item in a for x in rng.choices([[item], [], rng.choices(pool, k=rng.randint(1, 3))], [12, 1, 2])[0]]
    return (a, b) if len(pool[0]) > 1 else ("".join(a), "".join(b))


def biopython(a, b, **options):
    """It takes lists too, but is slow to number thousands of items."""
    numbers = {item: number for number, item in enumerate({*a, *b})}
    return PairwiseAligner(**options), *(numpy.array([numbers[x] for x in side], numpy.int32) for side in (a, b))


@pytest.mark.parametrize("pool", ["digits", "prose", "chinese", "words"])
@pytest.mark.parametrize(("mode", "method"), [("global", "NW"), ("fit", "HW")])
def test_edit_distance_agrees_with_edlib(pool, mode, method):
    edlib = pytest.importorskip("edlib")
    rng, aligner = random.Random(pool), Aligner(alphabet="text", preset="edit", mode=mode)
    for length in (5, 40, 300, 3000):
        a, b = related(rng, POOLS[pool][:256], length)  # as many symbols as edlib takes
        assert aligner.score(a, b) == edlib.align(b, a, method)["editDistance"]


@pytest.mark.parametrize("pool", POOLS)
@pytest.mark.parametrize("mode", ["global", "local"])
def test_scores_and_rows_agree_with_biopython(pool, mode, simd):
    a, b = related(random.Random(pool), POOLS[pool], 3000)
    peer, *pair = biopython(a, b, mode=mode, match_score=2, mismatch_score=-3, open_gap_score=-4, extend_gap_score=-1)
    result = align(a, b, alphabet="text", mode=mode, match=2, mismatch=-3, open=3, extend=1)
    assert result.score == peer.score(*pair) == sum(result.column_scores)
    assert result.to_biopython().shape == (2, result.length)
    if pool == "words":
        assert [x for x in result.a_aligned if x is not None] == a[result.a_start - 1 : result.a_end]
        assert [x for x in result.b_aligned if x is not None] == b[result.b_start - 1 : result.b_end]
        assert sum(x == y for x, y in zip(result.a_aligned, result.b_aligned, strict=True)) == result.identities


@pytest.mark.slow_after(mode=1)
@pytest.mark.parametrize("gap", ["linear", "affine", "log", "min(2 + 2*k, 5 + k)", "1 + k + 3*(k % 3 != 0)"])
@pytest.mark.parametrize("mode", ["global", "local", "semiglobal", "fit"])
@pytest.mark.filterwarnings("ignore:the gap cost", "ignore:--all was cut")
def test_every_engine_agrees_with_the_reference_on_many_symbols(gap, mode):
    a, b = related(random.Random(gap + mode), POOLS["words"], 45)
    assert len({*a} & {*b}) > 27
    options = {"alphabet": "text", "gap": gap, "mode": mode, "match": 3, "mismatch": -2}
    reference = Aligner(engine="reference", **options)
    expected, total = reference.all(a, b, limit=20), reference.count(a, b)
    for engine in ("auto", "pruned", "wsb"):
        aligner = Aligner(engine=engine, **options)
        assert aligner.align(a, b) == expected[0]
        assert aligner.all(a, b, limit=20) == expected
        assert aligner.count(a, b) == total
    if mode == "global":
        assert reference.price(expected[-1].a_aligned, expected[-1].b_aligned).score == expected[0].score
        assert reference.tables(a, b)["best"][-1][-1] == pytest.approx(expected[0].score, abs=1e-6)


def test_counts_agree_with_biopython():
    a, b = related(random.Random(1), POOLS["chinese"], 200)
    peer, *pair = biopython(a, b, match_score=0, mismatch_score=-1, gap_score=-1)
    assert Aligner(alphabet="text", preset="edit").count(a, b) == len(peer.align(*pair)) > 1


def test_nothing_is_dropped_and_case_counts():
    result = align("5'-Ab 1.*", "5'-ab 1.*", alphabet="text")
    assert (result.cigar, result.score, result.a_aligned) == ("3=1X5=", 7, "5'-Ab 1.*")
    assert align(b"\xff\xfe", b"\xfe\xfe", alphabet="text").cigar == "1X1="
    assert align("", [], alphabet="text").score == 0


def test_items_of_any_kind():
    result = align([1, (2, 3), "x", 0.1234567], (1, "x", 0.1234567), alphabet="text")
    assert result.b_aligned == result.to_dict()["b_aligned"] == [1, None, "x", 0.1234567]
    assert json.loads(result.format("json"))["a_aligned"] == [1, "(2, 3)", "x", "0.1234567"]
    again = pickle.loads(pickle.dumps(result))
    assert (again, again.a_aligned, str(again)) == (result, result.a_aligned, str(result))
    assert result != align([7, (2, 3), "x", 0.1234567], (7, "x", 0.1234567), alphabet="text")
    with pytest.raises(AlignError, match="only --format json"):
        result.format("tsv", fields="a_aligned")


@pytest.mark.parametrize(
    ("a", "options", "message"),
    [
        (["x", None], {"alphabet": "text"}, "position 2: None cannot be an item"),
        ([["x"]], {"alphabet": "text"}, "position 1: this list is not hashable"),
        (["x"], {}, 'give alphabet="text"'),
    ],
)
def test_bad_lists(a, options, message):
    with pytest.raises(AlignError, match=message):
        align(a, "x", **options)


def test_many_pairs():
    aligner = Aligner(alphabet="text", preset="edit")
    pairs = [(["a", "b"], ["a", "b"]), (["c", "d"], ["a", "b"]), ("1 2", "1-2")]
    assert list(aligner.score_many(pairs)) == [0, 2, 1]
    aligner = pickle.loads(pickle.dumps(aligner))
    assert list(aligner.align_many(pairs)) == [aligner.align(*pair) for pair in pairs]
    found = aligner.search(["größe", "Größe", "grün"], ["Große", "grun"], top=1)
    assert [(each.a_id, each.score) for each in found] == [("a2", 1), ("a3", 1)]


@pytest.mark.parametrize(
    ("saved", "letters"),
    [
        (b">x 1\n\nAC-\n\n", ">x 1\n\nAC-\n"),
        (b"a\r\nb\x0c\r\n", "a\r\nb\x0c"),
        (b"\x00\x01\x02\x03\x04\x05\x1b", "\x00\x01\x02\x03\x04\x05\x1b"),
        (b"%PDF- is a mark", "%PDF- is a mark"),
        (b"", ""),
        *(("größe\n".encode(code), "größe") for code in ("utf-8-sig", "utf-16", "utf-16-le", "latin-1")),
        (gzip.compress(b"1 2\n", mtime=0), "1 2"),
    ],
)
def test_a_file_is_one_sequence(objects, tmp_path, saved, letters):
    (path := tmp_path / "draft.txt").write_bytes(saved)
    (result,) = objects(path, path, *EDIT)
    assert (result["a_id"], result["a_aligned"], result["score"]) == ("draft", letters, 0)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        *((("--format", name), "nucleotides and proteins") for name in ("sam", "paf", "fasta", "emboss", "clustal")),
        (("--matrix", "BLOSUM62"), "--match and --mismatch"),
        (("--preset", "needle"), "--match and --mismatch"),
        (("--preset", "blastn"), "biological"),
        (("--strand", "both"), "no reverse complement"),
        (("--letter-costs", "A=1"), "cost the same"),
        ((), "a file is one sequence"),
    ],
)
def test_what_has_no_meaning_is_a_usage_error(error, options, reason):
    assert reason in error("absent.txt", *TEXT, *options, status=2)


def test_python_refuses_those_formats_too():
    with pytest.raises(AlignError, match="nucleotides and proteins"):
        align("a", "b", alphabet="text").format("fasta")


@pytest.mark.parametrize(
    "options",
    [
        ("--table",),
        ("--no-costs", "--all"),
        ("--format", "json"),
        ("--format", "html", "--table"),
        ("--fields", "a_aligned,b_aligned"),
    ],
)
def test_a_control_character_stays_text(output, options):
    text = output(*EDIT, *options, "-s", "--", *AWKWARD)
    assert text.replace("\n", "").replace("\t", "", 2 * ("--fields" in options)).isprintable()
    assert text.count("</script>") == 3 or "html" not in options
    assert "<!--" not in text or "html" not in options


def test_compare_and_the_notebook_spell_them_out_too(output):
    views = output("compare", *TEXT, "-s", "--", *AWKWARD), align(*AWKWARD, alphabet="text")._repr_html_()
    for text in views:
        assert text.replace("\n", "").isprintable()
        assert r"\x1b" in text


@pytest.mark.parametrize("no_costs", [False, True])
@pytest.mark.parametrize("pair", [AWKWARD, (["日本語", "is", "-", "", "e\u0301te\u0301"], ["にほんご", "is", "a b"])])
def test_columns_stay_aligned(pair, no_costs):
    view = align(*pair, alphabet="text", preset="edit").format(width=500, no_costs=no_costs)
    top, _, bottom = view.split("\n\n")[1].splitlines()[:3]
    assert cell_len(top) == cell_len(bottom)


def test_marks_stand_under_their_words():
    view = align(["日本", "is", "far"], ["Rome", "is"], alphabet="text", preset="edit").format(no_costs=True)
    assert view.splitlines()[-3:] == ["a 1   日本 is far  3", "         .  |", "b 1   Rome is   -  2"]


def test_a_hyphen_is_no_gap():
    view = align("--ab" + "-" * 40, "ab" + "-" * 40, alphabet="text", mode="fit").format(width=500)
    top, _, bottom = view.split("\n\n")[1].splitlines()[:3]
    assert (top.count(r"\-"), bottom.count(r"\-")) == (42, 40)
    assert not re.search(r"[^\\]-|more", top + bottom)
    assert (top.split()[-1], bottom.split()[-1]) == ("44", "42")


def test_given_rows(objects, error):
    (result,) = objects("score", *EDIT, "-s", "1 2-.*", "1-23~*")
    assert (result["cigar"], result["score"], result["optimum"]) == ("1=1D1=1I1X1=", 3, 3)
    assert "with None for a gap" in error("score", *EDIT, "-s", "a-b", "a-b")
    assert Aligner(alphabet="text", preset="edit").price(["-", "-"], ["-", None]).cigar == "1=1D"
