"""The lecture examples, and the faults that users reported in other aligners."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
ALL = [json.loads(line) for file in sorted(CASES.glob("*.jsonl")) for line in file.read_text().splitlines()]


def arguments(case):
    words = ["score"] if case["command"] == "score" else []
    for name, value in case["options"].items():
        words += [f"--{name.replace('_', '-')}"] + ([] if value is True else [value])
    return [*words, "--format", "json"]


def assert_holds(found, expected):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
    elif isinstance(expected, list):
        for item, value in zip(found, expected, strict=True):
            assert_holds(item, value)
    else:
        assert found == (pytest.approx(expected, abs=1e-6) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("case", ALL, ids=lambda case: case["name"])
def test_case(case, output, simd, monkeypatch):
    monkeypatch.chdir(CASES)
    expected = dict(case["expect"])
    rows = expected.pop("all", None)
    asked = ["--count"] * ("count" in expected) + ["--table"] * ("tables" in expected) + ["--all"] * bool(rows)
    text = output(*arguments(case), *asked, "-s", "--", case["a"], case["b"])
    results = [json.loads(line) for line in text.splitlines()]
    assert_holds(results[0], expected)
    if rows:
        assert sorted([result["a_aligned"], result["b_aligned"]] for result in results) == sorted(rows)
