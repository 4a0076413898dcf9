"""The accuracy and the calibration that docs/confidence.md reports."""

import importlib

import pytest
from conftest import ROOT, shared

pytestmark = pytest.mark.slow


@pytest.fixture
def accuracy(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return importlib.import_module("benchmarks.accuracy")


@pytest.fixture
def proteins(accuracy):
    shared("reference_pairs.jsonl.gz")
    return accuracy.proteins()


def check_sure_pairs(found):
    right, share = found.sure()
    assert right >= 0.97
    assert share >= 0.6


@pytest.mark.parametrize("options", [{"alphabet": "protein"}, {"preset": "accurate"}], ids=str)
def test_proteins_are_calibrated(options, accuracy, proteins):
    found = accuracy.calibration(proteins, accuracy.aligned(proteins, confidence=True, **options))
    check_sure_pairs(found)
    assert abs(found.worst_error()) <= 0.1


def test_dna_with_indels_in_repeats_is_calibrated(accuracy):
    pairs = accuracy.dna(seed=1)
    found = accuracy.calibration(pairs, accuracy.aligned(pairs, confidence=True))
    check_sure_pairs(found)
    assert abs(found.worst_error()) <= 0.1


def test_the_preset_is_accurate(accuracy, proteins):
    results = accuracy.aligned(proteins, preset="accurate")
    assert accuracy.q_score(proteins, accuracy.partners(results)) >= 0.82


def test_the_preset_stays_ahead_with_random_ends(accuracy, proteins):
    pairs = accuracy.flanked(proteins)
    assert accuracy.q_score(pairs, accuracy.partners(accuracy.aligned(pairs, preset="accurate"))) > 0.68  # ProbCons's


def test_the_presets_matrix_is_made_as_its_file_says(accuracy, proteins):
    assert accuracy.distant_matrix_file(proteins) == (ROOT / "scoring" / "DISTANT").read_text()
