"""The row of confidence, the doubtful stretches and the heat map."""

import random
import re
from xml.etree import ElementTree

import pytest
from oracles import mutate, random_letters

from aligncli import align

LEFT, RIGHT = "GATCCGTAGCTAGGCTTACG", "CTGCATGGTCAGTCCGATGC"
A, B = LEFT + "AAAA" + RIGHT, LEFT + "AAA" + RIGHT  # the gap could be any of four


def row(text, label):
    return "".join(line[len(label) :].replace(" ", "") for line in text.splitlines() if line.startswith(label))


@pytest.mark.parametrize("view", [{}, {"no_costs": True}, {"width": 40}])
@pytest.mark.parametrize("mode", ["global", "semiglobal", "local"])
def test_the_row_has_each_columns_tenths_and_a_mark_for_each_doubtful_one(mode, view):
    rng = random.Random(1)
    a = random_letters(rng, 150)
    found = align(a, mutate(rng, a, 0.3)[20:], mode=mode, confidence=True)
    text, tenths = found.format(**view), [min(int(10 * each), 9) for each in found.column_confidence]
    assert row(text, "confidence ") == "".join(map(str, tenths))
    assert text.count("^") - 1 == sum(each < 8 for each in tenths) > 0


def test_a_gap_in_a_repeat_is_listed_and_a_fold_shows_its_least():
    found = align(A, B, confidence=True)
    assert re.search(r"Doubtful +4 columns under 0.8 \(marked \^\), in A at 21-24\n", found.format())
    assert row(found.format(context=0), "confidence ") == "922"
    assert "no column is under 0.8" in align(LEFT, LEFT, confidence=True).format()


@pytest.mark.parametrize("strand", ["plus", "minus"])
def test_the_heat_map_lies_under_the_path_on_either_strand(strand):
    b = B if strand == "plus" else B[::-1].translate(str.maketrans("ACGT", "TGCA"))
    parts = list(ElementTree.fromstring(align(A, b, confidence=True, strand=strand).format("svg")).iter())
    squares = [each for each in parts if each.get("class") == "shade"]
    (path,) = (each.get("points") for each in parts if each.get("class") == "curve thin")
    x, y = map(float, path.split()[0].split(","))
    left, low, right, high = map(
        float, re.findall(r"[\d.]+", min(squares, key=lambda each: float(each.get("d")[1:].split()[0])).get("d"))[:4]
    )
    assert left == x < right and y == (low if strand == "plus" else high)
    assert sum(float(each.get("opacity")) ** 2 for each in squares) == pytest.approx(len(B), abs=0.7)
