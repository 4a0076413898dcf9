"""The HTML page, in a real browser."""

import html
import json
import random
import re
import shutil
import subprocess
import warnings

import pytest
from oracles import mutate, random_letters
from placed_costs import random_placed

import aligncli

# Chooses every cell of every table, and reports those whose value is not the best of the terms shown.
CHECK_CELLS = """
const wrong = [], seen = [];
for (const root of document.querySelectorAll(".tables")) {
  const sign = JSON.parse(root.querySelector("script").textContent).sign;
  for (const button of root.querySelectorAll("nav button")) {
    button.click();
    for (const cell of root.querySelectorAll(".grid td")) {
      cell.click();
      const terms = [...root.querySelectorAll("aside td:last-child")].map((td) => sign * td.textContent.slice(2));
      const best = sign * Math.max(...terms);
      const right = terms.length ? Math.abs(best - cell.textContent) < 2e-6 : cell.textContent == "·";
      (right ? seen : wrong).push(root.querySelector("aside").innerText);
    }
  }
}
report = { wrong, cells: seen.length };
"""


@pytest.fixture
def browse(tmp_path):
    """Runs a script at the end of a page, and returns what it leaves in `report`."""
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")

    def run(page, script):
        probe = f"<script>let report; {script}; document.body.dataset.report = JSON.stringify(report);</script>"
        (tmp_path / "page.html").write_text(page.replace("</body>", probe + "</body>"), encoding="utf-8")
        flags = [
            "--headless",
            "--no-sandbox",
            "--disable-background-networking",
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        dom = subprocess.run(
            ["chromium", *flags, "--dump-dom", tmp_path / "page.html"], capture_output=True, timeout=120
        )
        return json.loads(html.unescape(re.search(r'data-report="([^"]*)"', dom.stdout.decode())[1]))

    return run


def test_choosing_a_cell_shows_the_terms_of_its_recurrence(output, browse):
    modes = [[], ["--mode=local"], ["--mode=semiglobal"], ["--distance", "--letter-costs=A=2"], ["--split-gaps"]]
    pages = [
        output("-s", "GATTaCA", "GCTAA", "--gap", gap, *mode, "--table", "--format", "html")
        for gap in ("2k", "3 + k", "4k - 3", "2 + ln(k)", "1 + k^2")
        for mode in modes
    ]
    sections = "".join(re.search("<section>.*</section>", page, re.DOTALL)[0] for page in pages[1:])
    report = browse(pages[0].replace("</section>", "</section>" + sections), CHECK_CELLS)
    assert report["wrong"] == [] and report["cells"] > len(pages) * 48


def test_ids_and_descriptions_stay_text(output, browse, tmp_path):
    name, description = "</title><script>report=1</script>", "<img src=x onerror=\"alert(1)\"> & 'more' </body>"
    (tmp_path / "pair.fa").write_text(f">{name} {description}\nACGT\n><b>\nACT\n")
    page = output(tmp_path / "pair.fa", "--format", "html", "--table")
    report = browse(
        page, "report = [document.title, document.body.innerText, document.querySelectorAll('img, b').length]"
    )
    assert report[0] == f"{name} and <b>" and description in report[1] and report[2] == 0
    assert not re.search(r"https?:|<link|@import|url\(", page)


def test_a_click_on_the_plot_of_a_genome_goes_to_that_block(output, browse):
    rng = random.Random(1)
    a = random_letters(rng, 30_000)
    page = output("-s", a, mutate(rng, a, 0.2), "--format", "html")
    script = """
    const area = document.querySelector("svg rect"), box = area.getBoundingClientRect();
    area.dispatchEvent(new MouseEvent("click", { clientX: box.left + box.width / 2 }));
    report = [+document.querySelector("pre.chosen").dataset.after, document.querySelector(".blocks").scrollTop];
    """
    position, scrolled = browse(page, script)
    assert abs(position - 15_000) < 200 and scrolled > 1000 and len(page) < 3_000_000


def test_the_tables_of_text_explain_every_cell(output, browse):
    page = output("--alphabet", "text", "--format", "html", "--table", "-s", "1-😀</script>", "1\x1b😀 <!--")
    assert browse(page, CHECK_CELLS) == {"wrong": [], "cells": 4 * 13 * 9}


def test_wide_characters_keep_their_columns(output, browse):
    page = output("--alphabet", "text", "--format", "html", "-s", "日本語e\u0301😀 שלום.", "abcdefghijk.")
    script = """report = [...document.querySelectorAll("pre > .quiet, pre > .strong")]
      .filter((span) => span.textContent.trim() == "12").map((span) => span.getBoundingClientRect().left)"""
    top, bottom = browse(page, script)
    assert top == pytest.approx(bottom, abs=1)


def test_the_tables_explain_costs_by_side_end_and_place_and_introns(browse):
    rng, pages = random.Random(3), []
    while len(pages) < 16:
        options = random_placed(rng).options
        options["split_gaps"] = not re.search(r"\b[ij]\b", str(options))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", aligncli.AlignWarning)
            (result,) = aligncli.Aligner(**options).search(["CAGTCCTAGGA"], ["CATGA"], table=True)
        assert "best (D; V)" in str(result)
        pages.append(result.format("html"))
    sections = "".join(re.search("<section>.*</section>", page, re.DOTALL)[0] for page in pages[1:])
    script = CHECK_CELLS + "report.terms = [...new Set(seen.join().match(/[a-z-]+(?=\\(\\d+\\))/g))];"
    report = browse(pages[0].replace("</section>", "</section>" + sections), script)
    assert report["wrong"] == [] and {"deletion", "insertion", "intron", "a-start", "b-end"} <= set(report["terms"])
