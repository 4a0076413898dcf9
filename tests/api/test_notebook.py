"""The example notebook, in a real kernel."""

import re

import pytest
from conftest import EXAMPLES


def shown(notebook, kind):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {output.output_type for output in outputs} == {"execute_result"}  # no warning, and nothing printed
    return [output.data[kind] for output in outputs]


def test_the_notebook_shows_what_was_saved_in_it(tmp_path, monkeypatch):
    """`jupyter execute --inplace examples/search.ipynb` brings it up to date."""
    nbclient, nbformat, _ = map(pytest.importorskip, ("nbclient", "nbformat", "pandas"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    saved, run = (nbformat.read(EXAMPLES / "search.ipynb", as_version=4) for _ in range(2))
    nbclient.execute(run, cwd=str(EXAMPLES), timeout=120)

    (hits, alignment, fits), (old_hits, old_alignment, old_fits) = shown(run, "text/html"), shown(saved, "text/html")
    for table, old in ((hits, old_hits), (fits, old_fits)):
        assert re.findall("<td>(.*?)</td>", table) == re.findall("<td>(.*?)</td>", old) != []
    assert alignment == old_alignment
    assert len(set(re.findall(r"color: ?(#\w+)", alignment))) > 1
