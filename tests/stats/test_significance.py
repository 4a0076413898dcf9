"""E-values and shuffles."""

import io
import math
import random
import re
import subprocess
import sys

import pytest
from Bio import SearchIO
from conftest import EXAMPLES, letters_of, shared
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError, write
from aligncli.engines.workspace import Workspace
from aligncli.pipeline import ranking
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.options import Scoring
from aligncli.stats import calibration

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

GLOBINS, HBA, HBB = (EXAMPLES / f"{name}.fa" for name in ("globins", "hba_human", "hbb_human"))
AMINO_ACIDS = "".join(BACKGROUNDS["protein"])
# The residues that each place of a period is drawn from.
COLLAGEN = ["G", "PPPPAELSDK", "PPPPARKQST"]
COILED_COIL = ["LLIVNA" if place in "ad" else "EEEKKQQARDS" for place in "abcdefg"]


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
        Workspace(SchemeBuilder(Scoring(preset=preset)).scheme(alphabet), Resources.settle(Limits()))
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


def changed(rng, letters, count):
    """With so many substitutions."""
    copy = list(letters)
    for place in rng.sample(range(len(copy)), count):
        copy[place] = rng.choice(AMINO_ACIDS.replace(copy[place], ""))
    return "".join(copy)


def family(seed, count=30):
    """Three proteins, and a database with relatives of each among unrelated records."""
    rng, queries, database = random.Random(seed), random_records(seed, 3), random_records(seed + 1, count)
    for name, letters in queries.items():
        database |= {f"{name}_{k}": mutate(rng, letters[k:], 0.2 + k / 10, AMINO_ACIDS) for k in range(5)}
    return queries, dict(rng.sample(list(database.items()), len(database)))


@pytest.mark.parametrize("top", [None, 4])
@pytest.mark.parametrize("groups", [("a", "b"), ("run", "run")])
def test_a_database_gives_the_same_results_from_either_side(groups, top):
    (queries, database), aligner = family(4, 100), Aligner(preset="blastp")
    as_b = aligner.search(queries, database, evalue=20, top=top, top_per=groups[0])
    as_a = aligner.search(database, queries, evalue=20, top=top, top_per=groups[1])
    expected = [(each.b_id, each.a_id, each.score, each.bits, each.evalue) for each in as_a]
    assert [(each.a_id, each.b_id, each.score, each.bits, each.evalue) for each in as_b] == expected
    assert len(expected) >= (top or 20)


def test_ties_between_alignments_do_not_make_the_sides_differ():
    rng, aligner = random.Random(5), Aligner(preset="blastn")
    a, b = ({f"{side}{k}": random_letters(rng, 60, "AAATTTCG") for k in range(15)} for side in "ab")
    one = {(each.a_id, each.b_id): each.evalue for each in aligner.search(a, b, evalue=math.inf, top_per="run")}
    assert one == {(each.b_id, each.a_id): each.evalue for each in aligner.search(b, a, evalue=math.inf, top_per="run")}


@pytest.mark.parametrize(("b", "pairs", "factor"), [(True, "all", 4), (True, "zip", 4), (False, "all", 2)])
def test_the_run_counts_all_pairs(b, pairs, factor):
    rng = random.Random(6)
    sides = [[random_letters(rng, 90, AMINO_ACIDS) for _ in range(4)] for _ in range(1 + b)]
    each_query, whole = (
        sorted(each.evalue for each in Aligner(preset="blastp").search(*sides, pairs=pairs, evalue=1e9, top_per=group))
        for group in ("b", "run")
    )
    assert whole == pytest.approx([factor * each for each in each_query], rel=0.01)


@pytest.mark.parametrize("options", [{"evalue": 5}, {"evalue": 5, "top": 2}, {"top": 2}])
def test_many_proteins_against_one_are_the_database(options):
    (queries, database), aligner = family(7), Aligner(preset="blastp")
    one = dict(list(queries.items())[:1])
    assert list(aligner.search(one, database, **options)) == list(aligner.search(one, database, top_per="a", **options))
    few = dict(list(database.items())[: ranking.MANY - 1])
    assert list(aligner.search(one, few, **options)) == list(aligner.search(one, few, top_per="b", **options))


@pytest.mark.parametrize("group", ["a", "run"])
def test_shards_and_order_change_no_figure_of_a_streamed_database(group):
    queries, database = family(8)

    def figures(b, threads=1, **more):
        found = Aligner(preset="blastp", threads=threads).search(queries, b, evalue=10, top_per=group, **more)
        return {(each.a_id, each.b_id, each.evalue) for each in found}

    expected = figures(database)
    assert expected == figures(dict(reversed(database.items())), threads=2) and len(expected) > 15
    assert expected == figures(database, shard="1/2") | figures(database, shard="2/2")


def test_myoglobin_has_one_relative_in_swiss_prot(output):
    sides, options = (
        (EXAMPLES / "myg_human.fa", shared("sequences/swissprot_3183.fa.gz")),
        ["--preset=blastp", "--evalue=0.01"],
    )
    for arguments in (sides, (*sides, "--top-per=a")):
        assert output(*arguments, *options, "--no-header", "--fields=b_id") == "sp|P02135|HBB_LITCT\n"


def test_each_query_has_its_best_result_first():
    queries, database = family(9)
    found = [(each.b_id, each.evalue) for each in Aligner(preset="blastp").search(database, queries, evalue=10)]
    assert found == sorted(found) and len(found) > 15


def test_results_before_a_bad_record_are_printed(command, tmp_path):
    (tmp_path / "b.fq").write_text("@good\nGATTACAGGCTT\n+\nIIIIIIIIIIII\n@bad\nACGT\n+\nII\n")
    (tmp_path / "a.fa").write_text(">a\nGATTACAGGCTT\n")
    status, out, _ = command(tmp_path / "a.fa", tmp_path / "b.fq", "--preset=blastn", "--evalue=1", "--fields=b_id")
    assert (status, out) == (1, "b_id\ngood\n")


def test_a_biased_protein_is_its_own_best_hit():
    rng, aligner = random.Random(10), Aligner(preset="blastp", alphabet="protein")
    biases = ["K" * 8, "KR" * 8, "DE" * 10, "Q" * 15, "GS" * 12, "P" * 10, "C" * 6, "LIVF" * 8, "NQ" * 15, "AGP" * 15]
    for number in range(300):
        query = random_letters(rng, rng.randint(50, 200), AMINO_ACIDS + biases[number % len(biases)])
        references = {f"near{k}": changed(rng, query, 2) for k in range(4)} | {"part": query[2:], "same": query}
        found = list(aligner.search(references, [query], evalue=1e-5))
        assert [each.a_id for each in found[:1]] == ["same"], query
        assert [each.evalue for each in found] == sorted(each.evalue for each in found)


@pytest.mark.parametrize("unit", ["A", "CA", "CAG", "GATA", "AATGG", "TTAGGG", "ACGGTCATTGCA"])
@pytest.mark.parametrize("edits", [1e-9, 0.08])
def test_a_microsatellite_is_no_kinship(unit, edits):
    rng = random.Random(11)

    def around_a_repeat(*flanks):
        left, right = flanks or (random_letters(rng, 150) for _ in "lr")
        return left + mutate(rng, (unit * 200)[: rng.randint(80, 200)], edits) + right

    query = around_a_repeat(*(flanks := [random_letters(rng, 100) for _ in "lr"]))
    references = {f"unrelated{k}": around_a_repeat() for k in range(10)}
    references["same locus"] = around_a_repeat(*(mutate(rng, flank, 0.05) for flank in flanks))
    references["kin elsewhere"] = around_a_repeat() + flanks[0][:40]
    aligner = Aligner(preset="blastn")
    found = list(aligner.search(references, [query], evalue=0.001))
    assert [each.a_id for each in found] == ["same locus", "kin elsewhere"]
    assert [each.score for each in found] == [aligner.align(references[each.a_id], query).score for each in found]


@pytest.mark.parametrize("pattern", [["Q"], ["QQQQQQQQQP"], ["R", "S"], COLLAGEN, COILED_COIL])
def test_a_periodic_protein_finds_only_its_relatives(pattern):
    rng = random.Random(12)

    def protein():
        periodic = "".join(rng.choice(pattern[k % len(pattern)]) for k in range(rng.randint(80, 250)))
        return random_letters(rng, 50, AMINO_ACIDS) + periodic + random_letters(rng, 50, AMINO_ACIDS)

    queries, unrelated = {f"q{k}": protein() for k in range(4)}, {f"r{k}": protein() for k in range(15)}
    relatives = {name: changed(rng, letters, len(letters) // 5) for name, letters in queries.items()}
    found = Aligner(preset="blastp").search(unrelated | relatives, queries, evalue=0.001)
    assert [(each.a_id, each.b_id) for each in found] == [(name, name) for name in queries]


@pytest.mark.parametrize(("preset", "letters"), [("blastp", "Q" * 300), ("blastn", "A" * 900), ("blastn", "CA" * 900)])
def test_a_bare_repeat_is_not_significant_even_against_itself(preset, letters):
    aligner = Aligner(preset=preset, alphabet="dna" if preset == "blastn" else "protein")
    assert [each.evalue > 0.1 for each in aligner.search([letters], [letters], evalue=math.inf)] == [True]


@pytest.mark.parametrize(
    "options",
    [
        {"preset": "blastn"},
        {"preset": "blastn", "iupac": True},
        {"preset": "blastn", "circular": True},
        {"mode": "local", "match": 1, "mismatch": -2, "open": 5, "extend": 2},
    ],
)
def test_a_repeat_does_not_hide_a_lower_real_match(options):
    rng = random.Random(13)
    kin = random_letters(rng, 40)
    a, b = kin + random_letters(rng, 200) + "CA" * 40, "CA" * 40 + random_letters(rng, 200) + kin
    aligner = Aligner(**options)
    (pair,), (hit,) = (aligner.search([a], [b], evalue=0.001, hits=hits) for hits in (None, 1))
    assert pair.score == aligner.align(a, b).score > hit.score
    assert hit.hit == 1 and kin in hit.a_aligned


@pytest.mark.parametrize(
    ("count", "ranking_options"), [(1, []), (1, ["--top=3"]), (3, []), (3, ["--top-per=run", "--top=7"])]
)
def test_the_workflow_merges_shards_by_their_e_values(count, ranking_options, output, tmp_path):
    queries, database = family(14)
    a, b, *parts = (tmp_path / name for name in ("a.fa", "b.fa", "part1", "part2"))
    for path, records in ((a, list(queries.items())[:count]), (b, database.items())):
        path.write_text("".join(f">{name}\n{letters}\n" for name, letters in records))
    search = a, b, "--preset=blastp", "--evalue=1", "--format=tsv", *ranking_options
    for number, part in enumerate(parts, 1):
        part.write_text(output(*search, f"--shard={number}/2"))
    merge = [sys.executable, EXAMPLES / "workflow" / "merge.py", a, b, *parts, *ranking_options]
    assert subprocess.run(merge, capture_output=True, text=True, check=True).stdout == output(*search)
