"""The public Python API."""

import doctest
import io
import itertools
import math
import multiprocessing
import pickle
import re

import pytest
from Bio.Align import substitution_matrices
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import aligncli
from aligncli import Aligner, AlignError, align


def test_the_example_in_the_docstring():
    assert doctest.testmod(aligncli) == (0, 1)


def test_biopython_sequences_and_matrices():
    expected = align("HEAGAWGHEE", "PAWHEAE", matrix="PAM250")
    result = align(SeqRecord(Seq("HEAGAWGHEE"), "first"), Seq("PAWHEAE"), matrix=substitution_matrices.load("PAM250"))
    assert (result.a_id, result.score, result.cigar) == ("first", expected.score, expected.cigar)


def test_a_function_as_the_gap_cost():
    result = align("GAATTCCGTTA", "GGATCGA", distance=True, gap=lambda k: 2 + math.log(k))
    assert result.score == pytest.approx(6.386294, abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"mode": "local"}, {"mode": "fit", "strand": "minus"}])
def test_to_biopython_has_the_same_rows(options):
    result = align("TTGATTACAGGCATCGG", "GATTCAGGGCATC", open=3, **options)
    converted = result.to_biopython()
    assert (converted[0], converted[1], converted.score) == (result.a_aligned, result.b_aligned, result.score)


def test_an_aligner_serves_many_pairs():
    aligner, pairs = Aligner(preset="edit"), [("VINTNER", "WRITERS"), ("KITTEN", "SITTING"), ("", "ABC")]
    assert [result.score for result in aligner.align_many(iter(pairs))] == [5, 3, 3]
    assert [aligner.score(*pair) for pair in pairs] == [5, 3, 3]


@pytest.mark.parametrize("gap", ["affine", "log", "2 + sqrt(k)"])
def test_a_result_can_be_sent_to_another_process(gap):
    result = align("GATTACAGGC", "GATAGC", gap=gap)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.column_scores, copy.gap) == (result, result.column_scores, result.gap)


@pytest.mark.parametrize(
    ("b", "options"),
    [("AC!T", {}), (None, {}), ("ACT", {"mode": "globl"}), ("ACT", {"gap": lambda k: -1}), ("ACT", {"open": math.nan})],
)
def test_bad_input_raises_align_error(b, options):
    with pytest.raises(AlignError):
        align("ACGT", b, **options)


PAIRS = [("GATTACA", "GATACA"), ("ACGT", "ACGT"), ("ACGT", "AGT"), ("TTACG", "TTG"), ("ACCA", "ACA")]


class Watched:
    """An iterator that counts what is taken from it."""

    def __init__(self, items):
        self.items, self.taken = iter(items), 0

    def __iter__(self):
        return self

    def __next__(self):
        item = next(self.items)
        self.taken += 1
        return item


@pytest.fixture(params=["align", "score"])
def many(request):
    """`align_many` or `score_many`, and the call for one pair that it must agree with."""
    aligner = Aligner()
    return getattr(aligner, f"{request.param}_many"), getattr(aligner, request.param)


def test_a_pair_is_taken_only_after_the_last_result(many):
    source = Watched(PAIRS)
    results = many[0](source)
    assert source.taken == 0
    assert [(source.taken, result) for result in results] == [(n, many[1](*pair)) for n, pair in enumerate(PAIRS, 1)]


def test_a_batch_is_read_ahead_and_no_more(many):
    source = Watched(itertools.cycle(PAIRS))
    results = many[0](source, batch=3)
    assert [source.taken for _ in itertools.islice(results, 7)] == [3, 3, 3, 6, 6, 6, 9]


@pytest.mark.parametrize("batch", [0, -1, 1.5, "many"])
def test_a_bad_batch(many, batch):
    with pytest.raises(AlignError, match="batch"):
        list(many[0](PAIRS, batch=batch))


@pytest.mark.parametrize("bad", [("AC!T", "ACT"), ("ACGT", None), ("ACGT",), None, ("A" * 60, "C")], ids=repr)
@pytest.mark.parametrize(("kind", "batch"), [(list, None), (tuple, None), (iter, None), (iter, 4), (list, 100)])
@pytest.mark.parametrize("call", ["align_many", "score_many"])
def test_a_bad_pair_raises_after_all_earlier_results(bad, kind, batch, call):
    many = getattr(Aligner(gap="50 - k", threads=2), call)  # the cost is negative in a long pair
    results = many(kind([*PAIRS, bad, *PAIRS]), batch=batch)
    assert list(itertools.islice(results, len(PAIRS))) == list(many(PAIRS))
    with pytest.raises(AlignError):
        next(results)


def test_pairs_that_make_their_sequences_as_they_are_read(many):
    """Such a sequence is soon freed, and the next may get its address."""
    expected = [many[1](*pair) for pair in PAIRS * 3]
    for make in (Seq, str.encode):
        assert list(many[0]([map(make, pair) for pair in PAIRS * 3])) == expected


def test_a_source_that_fails_loses_no_result(many):
    def source():
        yield from PAIRS
        raise OSError("the disk")

    results = many[0](source(), batch=100)
    assert [next(results) for _ in PAIRS] == [many[1](*pair) for pair in PAIRS]
    with pytest.raises(OSError, match="the disk"):
        next(results)


@pytest.mark.parametrize("kind", [list, iter])
def test_the_first_pair_settles_the_alphabet_of_many(kind):
    results = Aligner().align_many(kind([("HEAGAWGHEE", "PAWHEAE"), ("ACGT", "ACGT")]))
    assert [result.matrix for result in results] == ["BLOSUM62"] * 2
    assert list(Aligner().align_many(kind([]))) == []


def test_a_search_streams_its_queries():
    queries = Watched(itertools.islice(itertools.cycle(["GATACA", "ACGT"]), 10**6))
    results = Aligner(threads=1).search(["GATTACA", "ACGT"], queries)
    assert [result.cigar for result in itertools.islice(results, 4)][::3] == ["2=1D4=", "4="]
    assert queries.taken < 10**5


def test_a_search_tells_bare_sequences_apart():
    results = list(Aligner().search(["GATTACA", Seq("ACGT")], (b"GATACA", "AGT")))
    assert len({(result.a_id, result.b_id) for result in results}) == 4
    assert [(each.a_id, each.b_id) for each in Aligner().search({"x": "ACGT", "": "AGT"})] == [("x", "a2")]


def test_a_search_gives_the_results_before_a_bad_query():
    results = Aligner().search(["GATTACA"], ["GATACA", "ACGT", "AC!T"])
    assert [next(results).b_length, next(results).b_length] == [6, 4]
    with pytest.raises(AlignError, match="!"):
        next(results)


@pytest.mark.parametrize(
    ("sides", "options", "cause"),
    [
        ((["ACGT"], ["AGT"]), {"top": 0}, "top"),
        ((["ACGT"], ["AGT"]), {"top": 1.5}, "top"),
        ((["ACGT"], ["AGT"]), {"top": 1, "top_per": "c"}, "top.per"),
        ((["ACGT"], ["AGT"]), {"top_per": "a"}, "top"),
        ((["ACGT"], ["AGT"]), {"max_score": 3}, "min.score"),
        ((["ACGT"], ["AGT"]), {"min_score": math.nan}, "not a number"),
        ((["ACGT"], ["AGT"]), {"pairs": "some"}, "pairs"),
        ((["ACGT"], ["AGT", "AC"]), {"pairs": "zip"}, "has 1 record"),
        ((["ACGT"],), {}, "one|1"),
        (([], ["AGT"]), {}, "no "),
        (("no-such-file.fa", ["AGT"]), {}, "no-such-file"),
        (("ACGT", ["AGT"]), {}, "in a list"),
        ((["ACGT"], 5), {}, "int"),
        ((["ACGT", None], ["AGT"]), {}, "None"),
    ],
)
def test_a_bad_search(sides, options, cause):
    with pytest.raises(AlignError, match=cause):
        list(Aligner().search(*sides, **options))


@pytest.mark.parametrize(
    "call",
    [
        lambda: Aligner().price("AC-T", "ACT"),
        lambda: Aligner().price("AC-T", None),
        lambda: list(Aligner().all("ACGT", "AGT", limit=0)),
        lambda: align("ACGT", "AGT").format("tvs"),
        lambda: align("HEAGAWGHEE", "PAWHEAE").format("sam"),
        lambda: align("ACGT", "AGT").format("tsv", fields="scroe"),
        lambda: align("ACGT", "AGT").format(width="wide"),
        lambda: align("ACGT", "AGT").format("tsv", fields=3),
        lambda: list(Aligner().align_many(5)),
        lambda: next(Aligner().search(PAIRS[0], score_only=True)).to_biopython(),
        lambda: aligncli.write([align("A", "A"), *Aligner().search(PAIRS[0], score_only=True)], io.StringIO()),
        lambda: aligncli.write(None, io.StringIO()),
        lambda: aligncli.write([5], io.StringIO()),
        lambda: aligncli.write([], io.StringIO(), format="tvs"),
        lambda: aligncli.write([], "no-such-folder/results.tsv"),
        lambda: align(b"AC\xffT", b"ACT"),
    ],
)
def test_a_bad_call_raises_align_error(call):
    with pytest.raises(AlignError):
        call()


def test_bytes_are_sequences():
    aligner = Aligner()
    assert aligner.align(b"GATTaca", b"GATACA") == aligner.align("GATTaca", "GATACA")
    assert list(aligner.score_many([(b"ACGT", "ACGT")])) == [20]
    assert aligner.price(b"AC-T", b"ACGT").cigar == "2=1I1="


def test_a_result_under_a_lambda_can_be_pickled():
    result = align("GATTACAGGCTTTACG", "GATAGCACG", gap=lambda k: 2 + math.sqrt(k))
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert (copy, copy.to_dict(), str(copy)) == (result, result.to_dict(), str(result))
    assert copy.format("html") == result.format("html") and copy.format("emboss") == result.format("emboss")


def test_results_of_every_call_can_be_pickled():
    aligner = Aligner(mode="fit", strand="both", gap=lambda k: 1 + math.log(k))
    results = [*aligner.search(["GATTACA"], ["TGTATC"]), *aligner.align_many(PAIRS), *aligner.all(*PAIRS[0])]
    results.append(Aligner(gap=lambda k: k).price("GA----TTACA", "GACCCCT--CA"))
    copies = pickle.loads(pickle.dumps(results))
    assert [each.to_dict() for each in copies] == [each.to_dict() for each in results]


@pytest.mark.parametrize(
    "options",
    [{}, {"gap": "log"}, {"gap": math.sqrt}, {"matrix": {"AA": 1, "CC": 1, "AC": 0}}, {"free_ends": iter(["a-end"])}],
    ids=lambda options: " ".join(options),
)
@pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")
def test_an_aligner_can_be_pickled_used_or_not(options):
    aligner = Aligner(**options)
    fresh = pickle.dumps(aligner)
    expected = list(aligner.align_many(PAIRS))
    aligner.count(*PAIRS[0]), list(aligner.search(PAIRS[0]))
    for data in (fresh, pickle.dumps(aligner)):
        assert list(pickle.loads(data).align_many(PAIRS)) == expected


def test_a_pickled_aligner_does_not_need_its_matrix_file(tmp_path):
    (tmp_path / "own.mat").write_text("A C G T\nA 3\nC 0 3\nG 0 0 3\nT 0 0 0 3\n")
    data = pickle.dumps(Aligner(matrix=tmp_path / "own.mat"))
    (tmp_path / "own.mat").unlink()
    assert pickle.loads(data).score("ACGT", "ACGT") == 12


def test_an_aligner_works_in_a_pool_under_spawn():
    aligner = Aligner(gap="log", mode="fit")
    expected = [aligner.align(*pair).to_dict() for pair in PAIRS]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert [each.to_dict() for each in pool.starmap_async(aligner.align, PAIRS).get(120)] == expected


def test_the_notebook_view_keeps_a_name_as_text():
    record = SeqRecord(Seq("GATTACA"), "<script>x</script>", description="<img src=x>")
    view = align(record, "GATACA")._repr_html_()
    assert "&lt;script&gt;" in view and not re.search("<(script|img|html|body)", view)


class _Labelled(Aligner):
    def __init__(self, label):
        super().__init__(preset="edit")
        self.label = label


def test_a_subclass_of_the_aligner_is_pickled_with_its_attributes():
    copy = pickle.loads(pickle.dumps(_Labelled("mine")))
    assert (type(copy), copy.label, copy.score("VINTNER", "WRITERS")) == (_Labelled, "mine", 5)


def test_a_table_that_is_too_large_is_refused_before_anything_is_aligned(monkeypatch):
    monkeypatch.setattr("aligncli.api.pipeline.Search", None)
    with pytest.raises(AlignError, match="these are 300 and 4"):
        list(Aligner(a_region=(101, 400)).search(["ACGT" * 200], ["ACGT"], table=True))
