"""Inputs that were once misread, refused or scored wrongly."""

import json
from pathlib import Path

import pytest

LINES = (Path(__file__).parents[1] / "cases" / "commands" / "faults.jsonl").read_text(encoding="utf-8").split("\n")


@pytest.mark.parametrize("case", [json.loads(line) for line in LINES if line], ids=lambda case: case["name"])
def test_fault(case, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in case.get("files", {}).items():
        Path(name).write_bytes(text.encode())
    status, out, err = command("--format", "json", *case["arguments"])
    accepted = case.get("accept", ["right"])
    if status:
        assert "refused" in accepted, err
        assert (status, out) == (1, "") and err.splitlines()[-1].startswith("align: error: ")
    elif not ("warned" in accepted and "align: warning: " in err):
        assert "right" in accepted
        results = [json.loads(line) for line in out.splitlines()]
        for result, expected in zip(results, case["expect"], strict=True):
            assert {key: result[key] for key in expected} == pytest.approx(expected, abs=1e-6)
