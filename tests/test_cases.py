"""The lecture examples, and the faults that users reported in other aligners."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ALL = [json.loads(line) for file in sorted(CASES.glob("*.jsonl")) for line in file.read_text().splitlines()]
LATER = {"count", "all", "tables"}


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


@pytest.mark.parametrize("case", [case for case in ALL if case["command"] == "align"], ids=lambda case: case["name"])
def test_case(case, output, simd, monkeypatch):
    monkeypatch.chdir(CASES)
    expected = {key: value for key, value in case["expect"].items() if key not in LATER}
    assert_holds(json.loads(output(*arguments(case), "-s", "--", case["a"], case["b"])), expected)
