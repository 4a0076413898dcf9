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

# Chooses every cell of every table, and reports those that are not the best of their terms, or outline other cells.
CHECK_CELLS = """
const wrong = [], seen = [];
for (const root of document.querySelectorAll(".tables")) {
  const { sign, values } = JSON.parse(root.querySelector("script").textContent);
  const place = (td) => [td.closest("table").dataset.name, td.parentElement.rowIndex - 1, td.cellIndex - 1];
  for (const cell of root.querySelectorAll(".grid td")) {
    cell.click();
    const [name, i, j] = place(cell), value = values[name][i][j];
    const terms = [...root.querySelectorAll("aside tr")]
      .map((tr) => [tr.firstChild.textContent, +tr.lastChild.textContent.slice(2)]);
    const best = sign * Math.max(...terms.map(([, value]) => sign * value));
    const winners = terms.filter(([, each]) => Math.abs(each - best) < 1e-7)
      .map(([text]) => text.match(/^\\w+\\(.*?\\)/)?.[0]);
    const outlined = [...root.querySelectorAll(".source")].map(place).map(([name, i, j]) => `${name}(${i}, ${j})`);
    const same = String(outlined.sort()) === String([...new Set(winners.filter(Boolean))].sort());
    const near = Math.abs(best - value) < 2e-6 && Math.abs(best - cell.textContent) < 0.006;
    const right = terms.length ? near : value === null;
    (right && same ? seen : wrong).push(root.querySelector("aside").textContent);
  }
}
report = { wrong, cells: seen.length };
"""
PRESS = 'const press = (text) => [...document.querySelectorAll("button")].find((x) => x.textContent === text).click();'


@pytest.fixture
def browse(tmp_path):
    """Runs a script at the end of a page, and returns what it leaves in `report`."""
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")

    def run(page, script):
        probe = f"<script>let report; {PRESS} {script}; document.body.dataset.report = JSON.stringify(report);</script>"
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
    sections = "".join(re.search("<section.*</section>", page, re.DOTALL)[0] for page in pages[1:])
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


@pytest.mark.slow
def test_the_winner_is_outlined_in_its_own_table(output, browse):
    page = output("-s", "CC", "ACCT", "--distance", "--open=4", "--table", "--format=html")
    script = """
    document.querySelector("[data-name=delete]").rows[3].cells[2].click();
    report = [...document.querySelectorAll(".source")].map((td) => [td.closest("table").dataset.name, td.textContent]);
    """
    assert browse(page, script) == [["pair", "1"]]


@pytest.mark.slow
def test_the_player_fills_the_tables_in_the_terminals_order(output, browse):
    arguments = "-s", "GATTACAT", "GTC", "--gap=2+ln(k)", "--table", "--steps"
    script = """
    const unfilled = () => document.querySelectorAll(".unfilled").length, counts = [unfilled()], steps = [];
    for (let before; before !== (before = document.querySelector(".player span").textContent); press("Next")) {
      const live = document.querySelector("aside .quiet")?.textContent.match(/of (.*)[.]/)[1] ?? "";
      steps.push([document.querySelector("aside p").textContent.split(" =")[0], live]);
    }
    for (const name of ["Back", "Start", "End"]) press(name), counts.push(unfilled());
    press("Play");
    report = { steps, counts, playing: document.querySelector(".player nav").textContent.includes("Pause") };
    """
    report = browse(output(*arguments, "--format=html"), script)
    steps = re.findall(r"^(\w+\(\d+, \d+\)) = \S+(?:  live lengths: (.*))?$", output(*arguments), re.MULTILINE)
    assert list(map(tuple, report["steps"])) == steps and report["playing"]
    assert report["counts"] == [len(steps) - 1, 1, len(steps) - 1, 0]


@pytest.mark.slow
def test_a_click_on_a_plot_goes_to_that_block(output, browse):
    a = random_letters(random.Random(1), 900)
    script = """
    const area = document.querySelector("svg .frame"), box = area.getBoundingClientRect();
    area.dispatchEvent(new MouseEvent("click", { clientX: box.left + box.width / 2 }));
    report = +document.querySelector("pre.chosen").dataset.after;
    """
    assert abs(browse(output("-s", a, a, "--format", "html"), script) - 450) < 60


def test_the_tracks_zoom_and_lead_to_the_letters(browse):
    rng = random.Random(1)
    a = random_letters(rng, 200_000)
    result = aligncli.align(a, mutate(rng, a[:150_000] + a[150_300:], 0.01), gap="log")
    script = """
    const range = () => document.querySelector(".range").textContent.match(/[\\d,]+/g).map((x) => +x.replace(/,/g, ""));
    const row = () => document.querySelector(".blocks pre").textContent.split(/ +/).slice(1, 3);
    const canvas = document.querySelector("canvas"), box = canvas.getBoundingClientRect();
    const at = (kind, x) =>
      canvas.dispatchEvent(new PointerEvent(kind, { clientX: box.left + 62 + x * (box.width - 70) }));
    report = { all: range(), total: new Columns(1).total.at(-1) };
    at("pointerdown", 0.25), at("pointerup", 0.5), (report.dragged = range()), (report.row = row());
    press("Later"), (report.later = row());
    press("Zoom in"), (report.zoomed = range());
    document.querySelector(".gap-list td button").click(), (report.gap = row());
    press("All"), (report.again = range());
    """
    page = result.format("html")
    report = browse(page, script)
    assert report["all"] == report["again"] == [1, 200_000] and report["total"] == pytest.approx(result.score, abs=0.01)
    assert report["dragged"] == pytest.approx([50_000, 100_000], abs=1000) and len(page) < 600_000
    assert report["zoomed"][1] - report["zoomed"][0] == pytest.approx(12_500, abs=300)
    (first, letters), later, gap = report["row"], int(report["later"][0]), int(report["gap"][0])
    assert a[int(first) - 1 :].startswith(letters.replace("-", "")) and 400 < later - int(first) < 3000
    assert abs(gap - 150_000) < 130


def test_the_table_of_many_sorts_filters_and_opens(output, objects, browse, tmp_path):
    rng = random.Random(1)
    gene = random_letters(rng, 200)
    (tmp_path / "many.fa").write_text("".join(f">s{k} <b>kind{k}x\n{mutate(rng, gene, 0.2)}\n" for k in range(25)))
    script = """
    const rows = () => [...document.querySelectorAll("#listing tbody tr")], filter = document.querySelector("input");
    report = { first: rows().length };
    press("Show more"), (report.all = rows().length);
    press("score"), (report.scores = rows().map((row) => +row.cells[3].textContent));
    press("score"), (report.lowest = +rows()[0].cells[3].textContent);
    (filter.value = "KIND24x kind3x"), filter.oninput(), (report.kept = rows().length);
    rows()[0].click();
    report.letters = [...document.querySelectorAll("#detail pre")]
      .map((pre) => pre.textContent.split(/ +/)[2]).join("");
    report.markup = document.querySelectorAll("b").length;
    """
    report, results = browse(output(tmp_path / "many.fa", "--format=html"), script), objects(tmp_path / "many.fa")
    scores = sorted((each["score"] for each in results), reverse=True)
    chosen = next(each["a_aligned"] for each in results if (each["a_id"], each["b_id"]) == ("s3", "s24"))
    expected = {"first": 200, "all": 300, "scores": scores, "lowest": scores[-1], "kept": 1}
    assert report == {**expected, "letters": chosen, "markup": 0}


@pytest.mark.slow
@pytest.mark.parametrize("count", [3, 25])
def test_a_click_on_a_hit_opens_its_alignment(count, output, browse):
    a = random_letters(random.Random(1), 600)
    script = """
    document.querySelector("#hits a[href='#r2'] polyline").dispatchEvent(new MouseEvent("click", { bubbles: true }));
    const section = document.getElementById("r2");
    report = [section.querySelector("dl").textContent.includes("Hit2"),
      section.getBoundingClientRect().top < innerHeight];
    """
    page = output("-s", a, a[:300] + a[:200], "--preset=blastn", "--hits", count, "--format=html")
    assert browse(page, script) == [True, True]


def test_the_page_of_compare(output, browse):
    page = output("compare", "-s", "GAATTCCGTTA", "GGATCGA", "--distance", "--gap=k", "--gap=2+ln(k)", "--format=html")
    script = """report = ["article > .plots svg", "article > .plots polyline", ".stacks pre", "details section"]
      .map((selector) => document.querySelectorAll(selector).length)"""
    assert browse(page, script) == [2, 4, 2, 2]


@pytest.mark.slow
def test_the_tables_of_text_explain_every_cell(output, browse):
    page = output("--alphabet", "text", "--format", "html", "--table", "-s", "1-😀</script>", "1\x1b😀 <!--")
    assert browse(page, CHECK_CELLS) == {"wrong": [], "cells": 4 * 13 * 9}


@pytest.mark.slow
def test_wide_characters_keep_their_columns(output, browse):
    page = output("--alphabet", "text", "--format", "html", "-s", "日本語e\u0301😀 שלום.", "abcdefghijk.")
    script = """report = [...document.querySelectorAll("pre > .quiet, pre > .strong")]
      .filter((span) => span.textContent.trim() == "12").map((span) => span.getBoundingClientRect().left)"""
    top, bottom = browse(page, script)
    assert top == pytest.approx(bottom, abs=1)


@pytest.mark.slow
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
    sections = "".join(re.search("<section.*</section>", page, re.DOTALL)[0] for page in pages[1:])
    script = CHECK_CELLS + "report.terms = [...new Set(seen.join().match(/[a-z-]+(?=\\(\\d+\\))/g))];"
    report = browse(pages[0].replace("</section>", "</section>" + sections), script)
    assert report["wrong"] == [] and {"deletion", "insertion", "intron", "a-start", "b-end"} <= set(report["terms"])


@pytest.mark.slow
def test_a_plot_leads_to_the_codons_of_the_minus_strand(output, browse):
    page = output("-s", "ACACCAGAA" * 40, "FWC" * 40, "--strand=minus", "--format", "html")
    script = """
    const area = document.querySelector("svg.along .frame"), box = area.getBoundingClientRect();
    report = [0.01, 0.99].map((share) => {
      area.onclick({ clientX: box.left + share * box.width });
      return [...document.querySelectorAll(".blocks pre")].findIndex((each) => each.matches(".chosen"));
    })"""
    assert browse(page, script) == [page.count("<pre data-after") - 1, 0]
