"""Results and aligners are pickled as plain data, and those of both releases still open."""

import copy
import io
import json
import pickle
import re
import runpy
import subprocess
import sys
import warnings
import zipfile

import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

import aligncli
from aligncli.result.alignment import inner_of

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

RELEASE = ROOT / "tests" / "release"
RECORDER = runpy.run_path(str(RELEASE / "record_pickles.py"))
SCHEMES, attributes, formats = RECORDER["SCHEMES"], RECORDER["attributes"], RECORDER["formats"]
CHANGED_FORMATS = ("paf", "sam", "gff3", "vcf")
# What the pretty view has worded anew since the second release.
REWORDED = r"(?:Odds|Overhang) .*\n|,? \d+ spaces?| of \d+ letters?(?: in all)?"


def read(archive, name):
    with zipfile.ZipFile(RELEASE / f"{archive}.zip") as files:
        return files.read(name)


def pickles(archive, folder):
    with zipfile.ZipFile(RELEASE / f"{archive}.zip") as files:
        return [(archive, name) for name in files.namelist() if re.fullmatch(rf"{folder}/.*\.pickle", name)]


def recorded(archive, name):
    """Return the name of a pickle's case, and what the release gave for it."""
    stem = name.partition(".")[0]
    return stem.partition("/")[2], json.loads(read(archive, f"{stem}.json"))


def again(value, protocol=None):
    return pickle.loads(pickle.dumps(value, protocol))


def names_in(value):
    """Return the functions and classes of this package that the value's pickle names."""
    found = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            if module.partition(".")[0] not in sys.stdlib_module_names:
                found.add(f"{module}.{name}")
            return super().find_class(module, name)

    Listing(io.BytesIO(pickle.dumps(value))).load()
    return found


@pytest.fixture(scope="module")
def results():
    with warnings.catch_warnings(action="ignore"):
        return RECORDER["make_results"]()


@pytest.mark.parametrize(("archive", "name"), pickles("f86c7a4", "results"))
def test_a_result_of_the_second_release_opens_whole(archive, name, results):
    case, expected = recorded(archive, name)
    loaded = pickle.loads(read(archive, name))
    for saved in (loaded, again(loaded)):
        for result, then, today in zip(saved, expected, results[case], strict=True):
            assert attributes(result).items() >= then["attributes"].items()
            assert repr(result.to_dict()) == then["dict"]
            now, released = formats(result, then["formats"]), dict(then["formats"])
            for texts in (now, released):
                texts["pretty"] = re.sub(REWORDED, "", texts["pretty"])
                if "svg" in texts:  # its style sheet has gained rules
                    texts["svg"] = re.sub(r"(?s)<style>.*</style>", "", texts["svg"])
            assert now == released
            assert result == today and formats(result, CHANGED_FORMATS) == formats(today, CHANGED_FORMATS)
            assert formats(result, ["html"]).keys() == formats(today, ["html"]).keys()


@pytest.mark.parametrize(("archive", "name"), pickles("4f68de2", "aligners") + pickles("f86c7a4", "aligners"))
def test_an_aligner_of_either_release_aligns_as_it_did(archive, name):
    case, expected = recorded(archive, name)
    del expected["engine"]
    loaded = pickle.loads(read(archive, name))
    for aligner in (loaded, again(loaded)):
        assert attributes(aligner.align(*SCHEMES[case][0])).items() >= expected.items()


@pytest.mark.parametrize(
    ("archive", "name"),
    [
        ("pickles", "log.used.pickle"),
        ("4f68de2", "aligners/log.fresh.pickle"),
        ("f86c7a4", "results/tables-by-side.used.pickle"),
        ("f86c7a4", "aligners/default.used.pickle"),
    ],
)
def test_the_migrations_are_imported_only_when_an_old_pickle_needs_them(archive, name):
    program = """if True:
        import pickle, sys, aligncli
        pickle.loads(pickle.dumps([aligncli.Aligner(), aligncli.align("ACGT", "ACT")]))
        assert "aligncli.migrations" not in sys.modules
        pickle.dumps(pickle.load(sys.stdin.buffer))
        assert "aligncli.migrations" in sys.modules"""
    done = subprocess.run([sys.executable, "-c", program], input=read(archive, name), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_pickle_names_one_function_of_the_package(results):
    aligners = [RECORDER["make_aligner"](options) for _, options in SCHEMES.values()]
    assert names_in(results) == names_in(aligners) == {"aligncli.restore"}


def test_every_kind_of_result_comes_back_whole(results):
    for name, saved in again(results).items():
        for result, original in zip(saved, results[name], strict=True):
            assert (attributes(result), formats(result)) == (attributes(original), formats(original)), name


def test_a_result_that_was_saved_without_its_gap_function_can_be_written_as_sam():
    result = aligncli.align("GATTA", "GTA", gap=lambda k: 1 + k**0.5)
    with pytest.warns(aligncli.AlignWarning, match="not tested against chance"):
        assert again(result).format("sam") == result.format("sam")


def test_results_that_are_pickled_together_share_their_scheme_and_reference():
    reference = RECORDER["GENE"] * 20
    found = list(aligncli.Aligner(mode="fit").search([reference], [reference[k : k + 30] for k in range(20)]))
    assert len(pickle.dumps(found)) < 1.5 * len(pickle.dumps(found[0]))
    assert len({id(inner_of(each).scheme) for each in again(found)}) == 1


def test_an_aligner_keeps_its_limits_and_options_that_could_be_read_only_once():
    aligner = aligncli.Aligner(free_ends=iter(["a-start", "a-end"]), engine="reference", matrix=lambda x, y: x == y)
    result = again(aligner).align("AACGTT", "CG")
    assert (result.mode, result.engine, result.score) == ("fit", "reference", 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("alignment", 4, {}), "later release"),
        (("profile", 3, {}), "later release"),
        (("ends", 3, {"local": True, "banded": True}), "banded"),
    ],
)
def test_what_this_release_does_not_know_is_refused(arguments, message):
    with pytest.raises(aligncli.AlignError, match=message):
        aligncli.restore(*arguments)


NUMBERS = st.one_of(st.integers(0, 20), st.sampled_from([1 / 3, 0.1, 2.5, 1e-5]))
GAPS = st.one_of(
    st.fixed_dictionaries({"gap": st.sampled_from(["affine", "log"]), "open": NUMBERS, "extend": NUMBERS}),
    st.fixed_dictionaries({"convention": st.just("emboss"), "open": NUMBERS, "extend": NUMBERS}),
    st.fixed_dictionaries({"gap": st.sampled_from(["min(2 + 2k, 5 + k)", "2 + k + i % 3", lambda k: 1 + k**0.5])}),
)
OPTIONS = st.fixed_dictionaries(
    {"alphabet": st.just("dna")},
    optional={
        "mode": st.sampled_from(["local", "fit", "semiglobal", "extend"]),
        "strand": st.just("both"),
        "deletion": st.sampled_from(["12 + 4k", "1 + ln k", lambda k: 2 * k]),
        "iupac": st.booleans(),
        "circular": st.booleans(),
    },
)
BASES = st.text("ACGTacgtNR", min_size=1, max_size=30)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(BASES, BASES, GAPS, OPTIONS, st.integers(0, pickle.HIGHEST_PROTOCOL))
def test_any_result_survives_pickling_and_copying(a, b, gaps, options, protocol):
    result = aligncli.align(a, b, **gaps, **options)
    for other in (again(result, protocol), copy.deepcopy(result)):
        assert (other, other.to_dict(), str(other)) == (result, result.to_dict(), str(result))


def test_a_warning_points_at_the_line_that_called():
    with pytest.warns(aligncli.AlignWarning) as caught:
        aligncli.align("ACGT", "AC-T", mismatch=1)
        next(aligncli.Aligner().search(["ACGT"], ["AC-T"]))
    places = [warning.filename for warning in caught if warning.category is aligncli.AlignWarning]
    assert len(places) >= 3 and set(places) == {__file__}
