"""A result that fails one of its own checks is never printed. Each test breaks one step on purpose."""

import random
from array import array

import pytest
from oracles import mutate, random_letters

from aligncli import _core, align
from aligncli.engines import pruning, reference
from aligncli.explain import cooptimal

A = random_letters(random.Random(1), 300)
B = mutate(random.Random(2), A, 0.1)


@pytest.fixture
def fault(command):
    def run(*arguments):
        status, out, err = command("-s", *arguments, "--format", "json")
        assert (status, out) == (1, "")
        assert "internal error" in err and "Please report it" in err and "Traceback" not in err
        return err

    return run


def narrow_to(monkeypatch, band):
    monkeypatch.setattr(pruning._Search, "_narrow", lambda *_: band)


def path_between(a, b):
    costs = align("A", "A", alphabet="dna")._inner.scheme.integers(400)
    job = _core.Job(1 << 30, 1, lambda share: None)
    table = _core.AffineModel(costs.matrix, costs.pieces, (False,) * 6, "baseline").table(a, b, job)
    table.run(_core.UNREACHABLE, job)
    return table.path(job)


def test_a_band_that_misses_the_optimum(fault, monkeypatch):
    detour = path_between(bytes(len(A) - 100) + b"\1" * 100, b"\1" * 100 + b"\2" * (len(B) - 100))
    narrow_to(monkeypatch, _core.Band.around(detour, len(A), len(B), 0))
    assert "below its own lower bound" in fault(A, B, "--gap=log", "--engine=pruned", "--free-ends=b-end")


def test_a_band_that_holds_no_alignment(fault, monkeypatch):
    narrow_to(monkeypatch, _core.Band.around(path_between(b"\0", b"\0"), len(A), len(B), 0))
    assert "holds no alignment" in fault(A, B, "--gap=log", "--engine=pruned", "--score-only", "--free-ends=b-start")


def test_a_pass_that_misses_its_threshold(fault, monkeypatch):
    monkeypatch.setattr(pruning._Search, "_threshold", lambda *_: 10**8)
    assert "below its own lower bound" in fault(A, B, "--gap=log", "--engine=pruned")


@pytest.mark.parametrize("asked", [(), ("--all",)])
def test_a_path_that_does_not_price_to_its_score(fault, monkeypatch, asked):
    monkeypatch.setattr(
        reference.ReferenceTables,
        "sources",
        lambda _, node: [(0, 0, 3) if node[0] == 1 else (node[0] - 1, node[1] - 1, 0)],
    )
    assert "does not price" in fault("GATTACAT", "ATTACAGT", "--open=1", "--engine=reference", *asked)


def test_the_core_prices_its_own_paths():
    costs = align("A", "A", alphabet="dna")._inner.scheme.integers(400)
    gaps, job = array("q", costs.gaps), _core.Job(1 << 30, 1, lambda share: None)
    model = _core.GeneralModel(costs.matrix, gaps, (False,) * 6, 0, True, True, "baseline", False)
    lattice = model.fill(b"\0\1\2", b"\0\2", _core.Band.whole(3, 2), job)
    gaps[1] -= 1  # the table no longer fits the costs
    with pytest.raises(_core.Fault, match="does not price"):
        lattice.path(job)


def test_a_count_of_nothing(fault, monkeypatch):
    monkeypatch.setattr(cooptimal, "count_paths", lambda graph: dict.fromkeys(graph.ends(), 0))
    assert "counted as 0" in fault("GATTACA", "GATACA", "--engine=reference", "--count")


def test_a_count_for_another_score(fault, monkeypatch):
    problem = cooptimal.Problem
    monkeypatch.setattr(cooptimal, "Problem", lambda work, a, b: problem(work, a, b[1:]))
    assert "disagree" in fault("GATTACA", "GATACA", "--count")
