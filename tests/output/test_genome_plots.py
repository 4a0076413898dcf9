"""The dot plot and the HTML page of two genomes."""

import json
import random
import re
from xml.etree import ElementTree

import pytest
from oracles import mutate, random_letters
from test_html import browse  # noqa: F401

from aligncli.output.svg.genomes import in_units

SVG = "{http://www.w3.org/2000/svg}"
GENOME = random_letters(random.Random(1), 60_000)


def other_strand(letters):
    return letters[::-1].translate(str.maketrans("ACGTN", "TGCAN"))


def inverted(letters, start, end):
    return letters[:start] + other_strand(letters[start:end]) + letters[end:]


def draft(letters, size, seed=2):
    """Contigs in any order, of which every second is on the other strand."""
    pieces = [letters[k : k + size] for k in range(0, len(letters), size)]
    contigs = [(f"c{k}", other_strand(each) if k % 2 else each) for k, each in enumerate(pieces)]
    return dict(random.Random(seed).sample(contigs, len(contigs)))


@pytest.fixture
def compare(output, tmp_path):
    def run(a, b, name, *options):
        for stem, contigs in (("one", a), ("two", b)):
            records = contigs.items() if isinstance(contigs, dict) else [(f"chr_{stem}", contigs)]
            (tmp_path / f"{stem}.fa").write_text("".join(f">{id}\n{letters}\n" for id, letters in records))
        return output(tmp_path / "one.fa", tmp_path / "two.fa", "--preset=assembly", "--format", name, *options)

    return run


class Plot:
    """Each block has its points as shares of the frame from its lower left corner, its classes and its tooltip."""

    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.text = " ".join(each.text for each in self.root.iter(f"{SVG}text"))
        (frame,) = self.root.findall(".//*[@class='frame']")
        left, top, side = (float(frame.get(name)) for name in ("x", "y", "width"))
        self.blocks = []
        for title, reach, mark in sorted(
            self.root.findall(".//*[@data-block]"), key=lambda g: int(g.get("data-block"))
        ):
            pixels = (map(float, point.split(",")) for point in reach.get("points").split())
            points = [((x - left) / side, 1 - (y - top) / side) for x, y in pixels]
            self.blocks.append((points, mark.get("class").split(), title.text))

    def off_the_diagonal(self):
        return max(abs(x - y) for points, _, _ in self.blocks for x, y in points)


@pytest.mark.parametrize("side", "AB")
def test_a_correct_draft_is_one_diagonal_on_either_axis(compare, side):
    pair = GENOME, draft(GENOME, 6000)
    plot = Plot(compare(*(pair if side == "B" else pair[::-1]), "svg"))
    assert len(plot.blocks) == 10 and plot.off_the_diagonal() < 0.005
    assert all("c0" in classes for _, classes, _ in plot.blocks)
    assert [re.search(r" c(\d) ", note)[1] for _, _, note in plot.blocks] == list("0123456789")
    assert f"{side}'s contigs are ordered along" in plot.text and "5 are turned" in plot.text and "c7" in plot.text


def test_two_drafts_are_ordered_along_each_other(compare):
    plot = Plot(compare(draft(GENOME, 1500), draft(GENOME, 1875, seed=3), "svg"))
    assert "Both are drafts" in plot.text and all("c0" in classes for _, classes, _ in plot.blocks)
    assert plot.off_the_diagonal() < 0.005


def test_an_inversion_falls_even_inside_a_turned_contig(compare):
    plot = Plot(compare(GENOME, draft(inverted(GENOME, 22_000, 28_000), 20_000), "svg"))
    ((points, classes, note),) = (each for each in plot.blocks if "c1" in each[1])
    assert [*points[0], *points[-1]] == pytest.approx([22 / 60, 28 / 60, 28 / 60, 22 / 60], abs=0.005)
    assert "diamond" not in classes and re.search("inverted; A chr_one .*; B c1 .*, plus strand", note)


def test_a_short_inversion_is_a_diamond(compare):
    genome = random_letters(random.Random(4), 200_000)
    plot = Plot(compare(genome, inverted(genome, 90_000, 91_000), "svg"))
    assert ["diamond" in classes for _, classes, _ in plot.blocks] == [False, True, False]
    assert "ordered" not in plot.text and "circles" not in plot.text


def test_a_record_on_the_other_strand_is_turned_and_keeps_its_positions(compare):
    plot = Plot(compare(GENOME, other_strand(GENOME), "svg"))
    assert plot.off_the_diagonal() < 0.005 and "reverse complement" in plot.text
    ticks = sorted((float(each.get("y")), each.text) for each in plot.root.findall(".//*[@class='side']"))
    assert [ticks[0][1], ticks[-1][1]] == ["0", "60 kb"]


def test_a_circle_that_starts_elsewhere_is_explained(compare):
    assert "two circles" in Plot(compare(GENOME, GENOME[20_000:] + GENOME[:20_000], "svg")).text


def test_many_contigs_without_a_block_are_one_band_at_the_end(compare):
    rng = random.Random(5)
    foreign = {f"x{k}": random_letters(rng, 100) for k in range(200)}
    plot = Plot(compare(GENOME, foreign | {"whole": GENOME}, "svg"))
    ((points, _, _),) = plot.blocks
    assert [*points[0], *points[-1]] == pytest.approx([0, 0, 1, 0.75], abs=0.005)
    assert "200 without a block" in plot.text and "x1" not in plot.text
    assert [each.get("d").count("M") for each in plot.root.findall(".//*[@class='rule']")] == [1]


def test_unrelated_genomes_still_have_a_plot_and_a_page(compare):
    other = random_letters(random.Random(6), 5000)
    plot = Plot(compare(GENOME, other, "svg"))
    assert plot.blocks == [] and "no block" in plot.text
    assert re.search("(?s)no block to draw.*Only in A.*60,000.*Only in B.*5,000", compare(GENOME, other, "html"))


def test_a_record_with_an_inversion_of_over_half_is_not_turned(compare):
    plot = Plot(compare(GENOME, inverted(GENOME, 10_000, 50_000), "svg"))
    assert ["c1" in classes for _, classes, _ in plot.blocks] == [False, True, False]


def test_lengths_have_their_units():
    assert [in_units(each) for each in (0, 950, 1250, 999_900, 4_641_652)] == [
        *("0", "950 bp", "1.25 kb", "1,000 kb", "4.64 Mb")
    ]


@pytest.mark.parametrize("a_is_draft", [False, True])
def test_the_windows_add_up_to_the_report(compare, a_is_draft):
    changed = mutate(random.Random(7), GENOME, 0.02)
    changed = inverted(changed[:5000] + "NNNNN" + changed[5005:30_000] + changed[33_000:], 40_000, 45_000)
    pair = (draft(GENOME, 7001), changed) if a_is_draft else (GENOME, draft(changed, 7001))
    page, summary = compare(*pair, "html"), json.loads(compare(*pair, "json", "--summary"))
    for name in ("substitution", "indel"):
        assert sum(map(int, re.findall(rf"%[^<]*, (\d+) {name}[^<]*</title>", page))) == summary[f"{name}s"] > 100
    assert page.count("<tr data-block") == summary["blocks"]
    assert "not aligned</title>" in page and not re.search("[ACGT]{20}", page)


def test_a_substitution_counts_in_its_own_window_of_a_turned_contig(compare):
    changed = GENOME[:6200] + other_strand(GENOME[6200]) + GENOME[6201:]
    page = compare(draft(GENOME, 6000), changed, "html")
    assert re.findall(r"<title>([^<]*): [\d.]+%, 1 substitution", page) == ["c1 5,800 to 5,601"]


def test_the_page_names_the_genes_that_only_a_has(compare, tmp_path):
    genes = ("kept", 1001), ("lost", 31_001)
    rows = (f"chr_one\t.\tCDS\t{start}\t{start + 299}\t.\t+\t0\tID={name};gene={name}\n" for name, start in genes)
    (tmp_path / "genes.gff3").write_text("##gff-version 3\n" + "".join(rows))
    page = compare(GENOME, GENOME[:30_000] + GENOME[33_000:], "html", "--annotation", tmp_path / "genes.gff3")
    assert re.findall('<td class="genes">([^<\n]*)', page) == ["lost"]


def test_no_summary_keeps_the_page_of_alignments(compare):
    page = compare(GENOME[:2000], GENOME[:2000], "html", "--no-summary")
    assert "<section" in page and 'id="blocks"' not in page


@pytest.mark.slow
def test_the_plot_and_the_table_are_linked_and_names_stay_text(compare, browse):  # noqa: F811
    name = '<b>"&</title></svg><img>'
    contigs = draft(inverted(GENOME, 22_000, 28_000), 20_000)
    page = compare(GENOME, {name if key == "c1" else key: each for key, each in contigs.items()}, "html")
    script = """
    const all = (query) => [...document.querySelectorAll(query)], chosen = [];
    for (const query of ["svg.genomes .block:has(.c1)", "#blocks tbody button"]) {
      all(query)[0].dispatchEvent(new MouseEvent("click", { bubbles: true }));
      chosen.push([all(".chosen").map((each) => each.dataset.block), all("#chosen")[0].textContent]);
    }
    press("length"), press("length");
    const lengths = all("#blocks tbody tr").map((row) => +row.cells[7].textContent.replace(",", ""));
    report = { chosen, lengths, foreign: all("b, img").length, names: all("#blocks .contig").map((td) => td.title) };
    """
    report = browse(page, script)
    assert [numbers for numbers, _ in report["chosen"]] == [["3"] * 3, ["1"] * 3]
    assert name in report["chosen"][0][1] and name in report["names"] and report["foreign"] == 0
    assert len(report["lengths"]) == 5 and report["lengths"] == sorted(report["lengths"], reverse=True)
    assert not re.search(r"https?:|<link|@import|url\(", page)
