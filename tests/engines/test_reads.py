"""A read that is placed by seeds gets the result of an engine that visits every cell."""

import io
import random
from pathlib import Path

import pytest
from oracles import mutate, random_letters

import aligncli
from aligncli import Aligner
from aligncli.api.short_pairs import ShortPairs
from aligncli.batches import aligning
from aligncli.engines import estimates, gotoh, planner, seeded, whole_table
from aligncli.engines.problem import GaveUp
from aligncli.engines.reference_cache import ReferenceCache

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore")]

ASYMMETRIC = str(Path(__file__).parents[1] / "cases" / "asymmetric.mat")
SCHEMES = {
    "edit": {"preset": "edit"},
    "affine": {},
    "affine distance": {"distance": True, "mismatch": 4, "open": 6, "extend": 2},
    "decimals": {"match": 1.5, "mismatch": -0.7, "open": 1.1, "extend": 0.3},
    "constant": {"gap": "constant"},
    "two pieces": {"gap": "min(6 + 4*k, 20 + k)"},
    "flat piece": {"gap": "min(8 + 3*k, 22)"},
    "negative opening": {"gap": "12*k - 3"},
    "log": {"gap": "log"},
    "cheap log": {"gap": "5 + ln(k)"},
    "log distance": {"distance": True, "gap": "log"},
    "root": {"gap": "8 + 2*sqrt(k)"},
    "frame": {"gap": "10 + k + (0 if k % 3 == 0 else 20)"},
    "frame and log": {"gap": "9 + 2*ln(k) + (0 if k % 3 == 0 else 7)"},
    "falling": {"gap": "30 if k < 40 else 14"},
    "square": {"gap": "7 + k*k"},
    "split": {"gap": "7 + k*k", "split_gaps": True},
    "asymmetric": {"matrix": ASYMMETRIC, "open": 3, "extend": 1},
    "asymmetric log": {"matrix": ASYMMETRIC, "gap": "3 + ln(k)"},
    "protein": {"alphabet": "protein", "matrix": "BLOSUM62", "gap": "log"},
}
SIMILARITIES = [name for name in SCHEMES if name != "edit" and "distance" not in name]


@pytest.fixture
def eager(monkeypatch):
    """Seeds are tried on short references too, and for far longer than it pays."""
    monkeypatch.setattr(seeded, "_LONG_REFERENCE", 1)
    monkeypatch.setattr(seeded, "_LONG_REFERENCE_UNLESS_AFFINE", 1)
    monkeypatch.setattr(seeded, "_LEAST_RATIO", 0)
    monkeypatch.setattr(estimates, "read_seconds", lambda *_: 0.2)
    monkeypatch.setattr(ShortPairs, "learn", lambda *_: None)


def turned(letters):
    return letters.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def reference_for(rng, alphabet):
    """Random stretches, exact and inexact copies, tandem repeats and Ns."""
    text, length = "".join(rng.choices(alphabet, k=100)), rng.choice([150, 600, 2100])
    while len(text) < length:
        start = rng.randrange(len(text))
        copy = text[start : start + rng.randint(10, 120)]
        tandem = "".join(rng.choices(alphabet, k=rng.randint(1, 7))) * rng.randint(2, 15)
        fresh = "".join(rng.choices(alphabet, k=rng.randint(20, 200)))
        unknown = rng.choice("NNNR") * rng.randint(1, 12)
        text += rng.choices([fresh, copy, mutate(rng, copy, 0.04), turned(copy), tandem, unknown], [8, 2, 2, 1, 2, 1])[
            0
        ]
    return text


def read_from(rng, reference):
    length, last = rng.randint(12, 70), len(reference)
    start = rng.choice([0, last - length, *(rng.randrange(last - length) for _ in range(6))])
    read, elsewhere = reference[start : start + length], rng.randrange(last)
    far, cut = reference[elsewhere : elsewhere + rng.randint(2, 35)], rng.randrange(length)
    junk = random_letters(rng, rng.randint(1, 7))
    changed = [
        far + read,
        read + far,
        junk + read,
        read + junk,
        read[:cut] + junk + read[cut:],
        read[:cut] + read[cut + rng.randint(1, 12) :],
        read[:cut] + junk + far,
        read[:cut] + "N" * len(junk) + read[cut + len(junk) :],
    ]
    return mutate(rng, rng.choice([read, read, read, *changed]), rng.choice([0.001, 0.02, 0.05, 0.1]))


def summary(found):
    return pytest.approx(found.score, abs=1e-8), found.strand, found.a_start, found.a_end, found.cigar


def compare(name, seed, references, mode="fit"):
    """Returns the share of the reads that their pieces settled."""
    rng, options, engines = random.Random(f"{name} {seed}"), {"alphabet": "dna", **SCHEMES[name]}, []
    protein = options["alphabet"] == "protein"
    for _ in range(references):
        reference = reference_for(rng, "ACDEFGHIKLMNPQRSTVWY" if protein else "ACGT")
        strand = "plus" if protein else rng.choice(["plus", "both"])
        ours, plain = (Aligner(mode=mode, strand=strand, engine=engine, **options) for engine in ("auto", "wsb"))
        for _ in range(6):
            read = read_from(rng, reference)
            read = turned(read) if strand == "both" and rng.random() < 0.5 else read
            found = ours.align(reference, read)
            assert summary(found)[1:] == summary(expected := plain.align(reference, read))[1:], (reference, read)
            assert found.score == summary(expected)[0], (reference, read)
            engines.append(found.engine)
    return engines.count("seeded") / len(engines)


@pytest.mark.slow_after(name=5)
@pytest.mark.parametrize("name", SCHEMES)
def test_reads_agree_with_the_whole_table(eager, name):
    assert compare(name, 1, 4) > 0.3


@pytest.mark.slow_after(name=3)
@pytest.mark.parametrize("name", SIMILARITIES)
def test_semiglobal_reads_agree_with_the_whole_table(eager, name):
    assert compare(name, 2, 5, "semiglobal") > 0.15


@pytest.mark.slow_after(name=3)
@pytest.mark.parametrize("name", SIMILARITIES)
def test_local_reads_agree_with_the_whole_table(eager, name):
    assert compare(name, 3, 3, "local") > 0.3


def untidy_read(rng, reference):
    """A read with foreign ends or long gaps, which often lies where two tiles of 1,024 diagonals meet."""
    length = rng.randint(30, 70)
    seam = 1024 * rng.randint(1, len(reference) // 1024) - length + rng.randint(-30, 12)
    start = rng.choice([seam, seam, rng.randrange(len(reference) - length)])
    read, cut, junk = reference[start : start + length], rng.randrange(length), random_letters(rng, rng.randint(4, 25))
    skipped = rng.choice([1, 2, 3, 5, 9, 17, 33, 64, 65, 66, 129, 513, 1024, 1025, 2049]) + rng.randint(-1, 1)
    jumping = read[:cut] + reference[start + cut + skipped :][: length - cut]
    changed = [read + junk, junk + read, read[:cut] + junk + read[cut:], jumping, jumping + junk, junk + jumping]
    return mutate(rng, rng.choice([*changed, junk * 2]), rng.choice([0.001, 0.03, 0.12])) or junk


def compare_untidy(name, seed, mode, reads):
    """Returns the engines that answered. Each read is also asked for with a cutoff that it just reaches."""
    rng, options, engines = random.Random(f"{name} {seed}"), {"alphabet": "dna", "mode": mode, **SCHEMES[name]}, []
    reference = ""
    while len(reference) < 3500:
        reference += reference_for(rng, "ACDEFGHIKLMNPQRSTVWY" if options["alphabet"] == "protein" else "ACGT")
    ours, plain = Aligner(**options), Aligner(engine="pruned", **options)
    for _ in range(reads):
        read = untidy_read(rng, reference)
        found, expected = ours.align(reference, read), plain.align(reference, read)
        assert (found.score, *summary(found)[1:]) == summary(expected), (reference, read)
        limit = {"min_score": found.score - 1e-3} if name in SIMILARITIES else {"max_score": found.score + 1e-3}
        again = [summary(each)[1:] for each in ours.search([reference], [read], **limit)]
        assert again == [summary(expected)[1:]], (reference, read)
        engines.append(found.engine)
    return engines


@pytest.mark.slow_after(name=2)
@pytest.mark.parametrize("mode", ["fit", "local"])
@pytest.mark.parametrize("name", ["log", "affine", *(name for name in SIMILARITIES if name not in ("log", "affine"))])
def test_reads_that_lose_more_than_their_seeds_can_bound_are_swept(eager, name, mode):
    engines = compare_untidy(name, 1, mode, 12)
    assert engines.count("seeded") + engines.count("swept") >= 6


@pytest.mark.slow_after(name=1)
@pytest.mark.parametrize("mode", ["fit", "local", "semiglobal"])
@pytest.mark.parametrize("name", ["log", "cheap log", "root", "frame and log", "falling", "square", "protein"])
def test_a_sweep_without_seeds_agrees_with_the_table(eager, monkeypatch, name, mode):
    monkeypatch.setattr(planner.SEEDED, "run", lambda *_: GaveUp())
    assert compare_untidy(name, 2, mode, 8).count("swept") >= 5


@pytest.mark.parametrize("options", [{"mode": "fit"}, {"mode": "local"}, {"mode": "fit", "gap": "log"}])
def test_an_adapter_does_not_unseat_a_read(genome, options):
    adapter, ours = "AGATCGGAAGAGCACACGTC", Aligner(max_memory="16M", **options)
    for read in (genome[70_000:70_130] + adapter, adapter + genome[70_000:70_130]):
        found, expected = ours.align(genome, read), aligncli.align(genome, read, engine="pruned", **options)
        assert (found.engine, found.score, *summary(found)[1:]) == ("seeded", *summary(expected))


@pytest.mark.parametrize("options", [{}, {"wildcard": "N"}, {"iupac": True}, {"gap": "log", "mode": "local"}])
def test_a_place_with_ambiguity_codes_in_every_seed_can_win(eager, options):
    rng, options = random.Random(5), {"mode": "fit", **options}
    ours, plain = Aligner(**options), Aligner(engine="pruned", **options)
    for spacing in range(3, 9):
        read = random_letters(rng, 48)
        vague = "".join({"A": "R", "C": "M"}.get(x, "N") if k % spacing == 0 else x for k, x in enumerate(read))
        rival = "".join("CA"[x == "C"] if k % (2 * spacing) == 0 else x for k, x in enumerate(read))
        reference = random_letters(rng, 3000) + rival + random_letters(rng, 1500) + "N" * 30 * (spacing % 2) + vague
        found = ours.align(reference, read)
        assert (found.engine, found.score, *summary(found)[1:]) == ("seeded", *summary(plain.align(reference, read)))


@pytest.mark.parametrize("name", ["affine", "decimals", "log", "cheap log"])
def test_an_overhang_competes_with_a_copy_inside_the_reference(eager, name):
    rng = random.Random(name)
    ours, plain = (Aligner(mode="semiglobal", engine=engine, **SCHEMES[name]) for engine in ("auto", "wsb"))
    for hanging in range(1, 25):
        read, middle = random_letters(rng, 60), random_letters(rng, 200)
        inside = middle[:100] + mutate(rng, read, 0.01 + hanging / 200) + middle[100:]
        for reference in (read[hanging:] + inside, inside + read[:-hanging]):
            found = ours.align(reference, read)
            assert (found.score, *summary(found)[1:]) == summary(plain.align(reference, read))


@pytest.mark.parametrize("name", ["edit", "affine", "log", "frame"])
def test_odd_reads_agree_with_the_recurrence(eager, name):
    reference = "ACGTTGCAAGGCTTAACCGATAGC" + "A" * 20 + "NNNN" + "CA" * 10 + "ACGTTGCAAGGCTTAACCGATAGC"
    ours, plain = (Aligner(mode="fit", alphabet="dna", engine=x, **SCHEMES[name]) for x in ("auto", "reference"))
    for read in ["", "G", "NNNNNN", "A" * 12, "A" * 25, "CA" * 7, "TT" + reference[:14], reference[-14:] + "GG"]:
        found, expected = ours.align(reference, read), plain.align(reference, read)
        assert (found.score, *summary(found)[1:]) == summary(expected)


@pytest.fixture(scope="module")
def genome():
    return random_letters(random.Random(1), 140_000)


def test_the_first_of_equal_copies_wins(genome):
    reference = genome[:90_000] + genome[500:700] + genome[90_000:]
    for options in ({"preset": "edit"}, {"gap": "log"}):
        found = aligncli.align(reference, genome[520:670], mode="fit", **options)
        assert (found.engine, found.cigar) == ("seeded", "150=")
        assert found.a_start == aligncli.align(genome[:1000], genome[520:670], mode="fit", **options).a_start


def test_a_log_cost_finds_the_end_of_a_read_far_away(genome):
    read = genome[1000:1130] + genome[120_000:120_020]
    found = aligncli.align(genome, read, mode="fit", gap="log")
    expected = aligncli.align(genome, read, mode="fit", gap="log", engine="pruned")
    assert found.engine == "seeded" and "118870D" in found.cigar
    assert (found.score, *summary(found)[1:]) == summary(expected)


def test_edits_that_crowd_into_few_pieces_are_still_placed(genome):
    read = list(genome[100_000:100_150])
    for place in (7, 13, 21, 27, 35, 41, 70, 76, 105, 111, 119, 125):  # in six pieces of seven letters
        read[place] = "C" if read[place] == "A" else "A"
    found = aligncli.align(genome, "".join(read), mode="fit", gap="log", max_memory="4M")
    expected = aligncli.align(genome, "".join(read), mode="fit", gap="log", engine="pruned")
    assert (found.engine, found.score, *summary(found)[1:]) == ("seeded", *summary(expected))


@pytest.mark.threaded
@pytest.mark.parametrize("selection", [{}, {"max_score": 4}, {"max_score": 0}, {"top": 3, "top_per": "a"}])
def test_a_search_prints_the_same_bytes(eager, genome, selection):
    rng = random.Random(2)
    queries = [mutate(rng, genome[start : start + 150], 0.03) for start in range(0, 139_000, 4000)]
    queries = [*queries[::2], *map(turned, queries[1::2]), random_letters(rng, 150), "N" * 150]

    def printed(**options):
        found = list(
            Aligner(mode="fit", preset="edit", strand="both", **options).search([genome], queries, **selection)
        )
        aligncli.write(found, text := io.StringIO(), "sam")
        return text.getvalue(), {each.engine for each in found}

    ours, engines = printed(threads=2)
    assert ours == printed(engine="gotoh")[0]
    assert "seeded" in engines or not engines


@pytest.mark.parametrize("name", ["edit", "log"])
@pytest.mark.parametrize("top", [1, 2])
def test_the_best_references_of_a_read_dismiss_the_others(eager, monkeypatch, name, top):
    rng = random.Random(4)
    first, second, third = (random_letters(rng, 900) for _ in range(3))
    references = [second, mutate(rng, first, 0.02), third, first, first[::-1] + first]
    queries = [mutate(rng, first[start : start + 80], 0.02) for start in range(0, 800, 100)]

    def results(engine):
        found = Aligner(mode="fit", engine=engine, **SCHEMES[name]).search(references, queries, top=top)
        return [(each.a_id, each.b_id, round(each.score, 6), each.a_start, each.cigar) for each in found]

    expected = results("wsb")
    for owner, name_of_work in ((gotoh.Gotoh, "run"), (whole_table.TableEngine, "run"), (aligning, "_together")):
        monkeypatch.setattr(owner, name_of_work, None)
    assert results("auto") == expected


@pytest.mark.parametrize("name", ["affine", "decimals", "log"])
def test_a_least_score_keeps_a_read_that_just_reaches_it(eager, name):
    rng = random.Random(3)
    reference, aligner = random_letters(rng, 3000), Aligner(mode="fit", **SCHEMES[name])
    for start in range(0, 2800, 200):
        read = mutate(rng, reference[start : start + 40] + reference[start + 43 : start + 90], 0.03)
        score = round(aligner.align(reference, read).score, 4)
        assert len(list(aligner.search([reference], [read], min_score=score - 1e-4 * (name == "log")))) == 1
        assert not list(aligner.search([reference], [read], min_score=score + 0.01))


def test_references_are_indexed_and_kept_only_within_their_share_of_memory(genome):
    cache = ReferenceCache(lambda letters: bytes(len(letters)))
    for memory in (10**9, 10**6, 10**6, 10**6):  # it is new, and then there is no room for its index
        cache.get(genome, 0, memory)
        assert cache.bytes == len(genome)
    cache.get(genome, 0, 10**9)
    assert cache.bytes > 5 * len(genome)
    for start in range(1, 9):
        cache.get(genome[start:], 0, 10**6)
        assert cache.bytes <= 10**6 / 3
