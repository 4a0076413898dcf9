"""E-values and shuffles."""

import io
import math
import random
import re

import pytest
from Bio import SearchIO
from conftest import EXAMPLES, letters_of
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError, write
from aligncli.engines.engine import Engine
from aligncli.engines.resources import Limits, Resources
from aligncli.scheme.options import SchemeBuilder, Scoring
from aligncli.scheme.statistics import BACKGROUNDS
from aligncli.search import calibration

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

GLOBINS, HBA, HBB = (EXAMPLES / f"{name}.fa" for name in ("globins", "hba_human", "hbb_human"))


def random_records(seed, count, alphabet="protein"):
    rng, usual = random.Random(seed), BACKGROUNDS[alphabet]
    return {
        f"r{seed}_{k}": "".join(rng.choices(list(usual), usual.values(), k=rng.randint(80, 300))) for k in range(count)
    }


@pytest.mark.parametrize(
    ("preset", "alphabet", "rate", "k"), [("blastp", "protein", 0.267, 0.041), ("blastn", "dna", 0.625, 0.41)]
)
def test_the_estimate_finds_the_published_law(preset, alphabet, rate, k):
    law = calibration.estimate(
        Engine(SchemeBuilder(Scoring(preset=preset)).scheme(alphabet), Resources.settle(Limits()))
    )
    assert law.rate == pytest.approx(rate, rel=0.04) and law.k == pytest.approx(k, rel=0.4)


@pytest.mark.parametrize(
    ("options", "alphabet"),
    [
        ({"preset": "blastp"}, "protein"),
        ({"mode": "local", "matrix": "PAM70", "open": 10.5, "extend": 1.5}, "protein"),
        ({"preset": "blastn"}, "dna"),
        ({"mode": "local", "match": 1, "mismatch": -2, "gap": "min(3 + 2k, 9 + k)"}, "dna"),
    ],
)
def test_random_queries_find_about_as_many_as_their_e_values_say(options, alphabet):
    found = list(
        Aligner(**options).search(random_records(1, 100, alphabet), random_records(2, 100, alphabet), evalue=1)
    )
    assert 35 <= len(found) <= 150 and sum(each.evalue <= 0.01 for each in found) <= 4


def test_low_complexity_is_no_evidence():
    rng = random.Random(1)
    a, b = (random_letters(rng, 120, "QQQQPPSAN") for _ in "ab")
    (biased,), (real,) = (
        Aligner(preset="blastp").search([x], [y], evalue=math.inf)
        for x, y in ((a, b), (letters_of(HBA), letters_of(EXAMPLES / "myg_human.fa")))
    )
    assert biased.score > real.score and biased.evalue > 1e-4 > 100 * real.evalue


def test_threads_shards_and_order_change_no_figure():
    rng, references = random.Random(3), random_records(1, 40)
    queries = {
        name: mutate(rng, letters[:70], 0.6, "ARNDCQEGHILKMFPSTWYV") for name, letters in list(references.items())[:6]
    }

    def figures(a, b, threads=1, **more):
        found = Aligner(mode="local", open=10, threads=threads).search(a, b, evalue=2, shuffles=8, **more)
        return {
            (frozenset([each.a_id, each.b_id]), each.evalue, each.bits, *([each.z, each.p] if b else []))
            for each in found
        }

    expected, backwards = figures(references, queries), dict(reversed(references.items()))
    assert expected == figures(backwards, dict(reversed(queries.items())), threads=2) and len(expected) > 8
    assert expected == figures(references, queries, shard="1/2") | figures(references, queries, shard="2/2")
    assert figures(references, None) == figures(backwards, None)


@pytest.mark.parametrize("group", ["a", "b", "run"])
def test_top_ranks_by_the_e_value(group):
    aligner, sides = Aligner(preset="blastp"), (random_records(1, 30), random_records(2, 5))
    every = aligner.search(*sides, evalue=math.inf, top_per=group)
    every = sorted(every, key=lambda each: each._inner.notes.chance.log_evalue)
    key = {"a": lambda each: each.a_id, "b": lambda each: each.b_id, "run": lambda _: 0}[group]
    expected = {each for name in map(key, every) for each in [x for x in every if key(x) == name][:3]}
    assert len(every) == 150 and set(aligner.search(*sides, evalue=math.inf, top=3, top_per=group)) == expected
    assert set(aligner.search(*sides, evalue=2, top_per=group)) == {
        each for each in every if each._inner.notes.chance.log_evalue <= math.log(2)
    }


def test_a_quick_bound_drops_no_pair_under_another_cost():
    sides, options = (random_records(1, 25), random_records(2, 3)), {"mode": "local", "gap": "14 + 4*ln(k)"}
    expected = [each for each in Aligner(**options).search(*sides) if each.score >= 30]
    assert list(Aligner(**options).search(*sides, min_score=30)) == expected and 3 < len(expected) < 70


def test_searchio_reads_blast6(output):
    text = output(GLOBINS, HBA, "--preset=blastp", "-f", "blast6")
    found = [hit.hsps[0] for hit in SearchIO.read(io.StringIO(text), "blast-tab")]
    ours = list(Aligner(preset="blastp").search(GLOBINS, HBA, evalue=10))
    assert [(x.hit_id, x.evalue, x.bitscore, x.hit_start + 1, x.query_end) for x in found] == [
        (x.a_id, x.evalue, x.bits, x.a_start, x.b_end) for x in ours
    ]
    write(Aligner(preset="blastp").search(GLOBINS, HBA), written := io.StringIO(), "blast6")
    assert written.getvalue() == text
    minus = output("-s", "CCGATTACAGGCATCG", "CGATGCCTGTAATC", "--preset=blastn", "-f", "blast6")
    assert minus.split("\t")[6:10] == ["1", "14", "16", "3"]


def test_how_the_figures_print(output):
    arguments = HBA, HBB, "--preset=blastp", "--evalue=1", "--shuffles=20"
    head, line = (each.split("\t")[17:] for each in output(*arguments, "-f", "tsv").splitlines())
    assert head == ["bits", "evalue", "z", "p"] and re.fullmatch(
        r"\d+\.\d \d\.\d\de-\d\d [\d.]+ 0.047619", " ".join(line)
    )
    assert f'"evalue": {line[1]}' in output(*arguments, "-f", "json")
    pretty = " ".join(output(*arguments).split())
    assert (
        f"Score 285, E-value {line[1]}, {line[0]} bits" in pretty and "none of 20 shuffles of B did as well" in pretty
    )
    assert output(HBA, HBB, "--preset=blastp", "--evalue=1e-99", "-f", "tsv").endswith("bits\tevalue\n")


def test_shuffles_in_any_mode(objects):
    (same,) = objects("-s", "AAAA", "AAA", "--shuffles=5")
    assert (same["z"], same["p"]) == (None, 1)
    (near,) = objects(HBA, HBB, "--preset=edit", "--shuffles=50")
    assert near["z"] > 5 and near["p"] == round(1 / 51, 6)
    (words,) = Aligner(alphabet="text").search([list(range(30))], [list(range(30))], shuffles=9)
    assert words.p == 0.1


@pytest.mark.parametrize("options", [{"preset": "water"}, {"mode": "local", "gap": "log"}])
def test_some_schemes_have_no_e_values(options):
    with pytest.raises(AlignError, match=r"in proportion to length.*--shuffles.*--preset blastp"):
        list(Aligner(**options).search(HBA, HBB, evalue=1))


@pytest.mark.parametrize(
    "options", ["--evalue 1", "-f blast6", "--mode local --evalue 0", "--mode local --evalue x", "--shuffles 5 -f sam"]
)
def test_misuse(options, error):
    assert re.search("E-values need|above 0|--shuffles goes with", error(HBA, HBB, *options.split(), status=2))
