"""The shortcuts to a circle's best rotation, against aligning each rotation on its own."""

import random
from collections import Counter

import pytest
from oracles import FREE_ENDS, mutate, random_letters
from placed_costs import COMPLEMENT
from test_windows import check_circle

from aligncli import Aligner, align
from aligncli.strategies import circle_kmers, circles, rotation_bounds, small_circles

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

GAPS = ["12 + 4k", "12 + 3 ln(k)", "min(4 + 2k, 12 + k)", "4k - 1", "9.5 + 0.5k", "3 + 7/k"]
SCORES = [{}, {}, {"match": 2, "mismatch": -3}, {"match": 1, "mismatch": -1}]


@pytest.fixture
def settled(monkeypatch):
    """Let short sequences take the shortcuts, and count how often each has settled a strand."""
    counts = Counter()
    for name in ("_SHORTEST_FOR_KMERS", "_SHORTEST_FOR_KMERS_UNLESS_AFFINE"):
        monkeypatch.setattr(circles, name, 50)
    monkeypatch.setattr(circle_kmers, "_LEAST_MARGIN", 3)
    monkeypatch.setattr(small_circles, "_INSETS", (0, 12))
    monkeypatch.setattr(small_circles, "_MOST_KEPT_AROUND", 0.9)

    def counting(owner, name, settles):
        def counted(*given):
            found = function(*given)
            counts[name] += settles(found, given)
            return found

        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, counted)

    counting(small_circles, "between_forced_pairs", lambda found, _: found is not None)
    counting(small_circles, "around_read", lambda found, _: found is not None)
    counting(circles, "screen", lambda found, _: not isinstance(found, circles.GaveUp))
    counting(circles._Rotations, "_search", lambda _, given: given[2] - given[1] < given[0]._size - 1)
    counting(rotation_bounds.RotationBounds, "best_through", lambda *_: True)
    counting(rotation_bounds.RotationBounds, "fit_tilt", lambda *_: True)
    return counts


def untidy_circle(rng, size):
    """Return a circle that may have a repeat or a run of N, anywhere or across its origin."""
    a, length = random_letters(rng, size), rng.randint(2, size // 3)
    extra = rng.choice(["", "", a[:length], a[5 : 5 + length], "A" * 9, "CA" * 8, "N" * 6, a[: size // 2 + length]])
    a = a[: size - len(extra)] + extra
    turn = rng.choice([0, 1, size - 3, rng.randrange(size), rng.randrange(size)])
    return a[turn:] + a[:turn]


def untidy_copy(rng, a, length, rate):
    """Return a part of the circle, which often starts or ends near the origin, and may have junk at its ends."""
    start = rng.choice([rng.randint(-3, 3), rng.randint(-3, 3) - length, rng.randrange(len(a))]) % len(a)
    head, tail = (random_letters(rng, rng.choice([0, 0, 1, 2, 5])) for _ in range(2))
    b = head + mutate(rng, (a * 3)[start : start + length], rate, "ACGT") + tail
    return b if rng.random() < 0.8 else b.translate(COMPLEMENT)[::-1]


def any_options(rng, gap):
    mode = rng.choice(["global", "global", "global", "fit", "semiglobal", "local"])
    free = rng.choice(FREE_ENDS) if mode == "global" and rng.random() < 0.4 else ()
    distance = mode in ("global", "fit") and not free and rng.random() < 0.2
    scores = {"distance": True} if distance else rng.choice(SCORES)
    return {"alphabet": "dna", "gap": gap, "mode": mode, "free_ends": free, "strand": "both", **scores}


def check_assembly(rng, gap):
    a = untidy_circle(rng, rng.randint(120, 200))
    length = len(a) + rng.choice([0, 0, 0, -1, -4, -25, 1, 4, 12, 20])
    check_circle(a, untidy_copy(rng, a, length, rng.choice([0.001, 0.01, 0.03, 0.06])), any_options(rng, gap))


def check_overlap(rng, gap, ends):
    """An assembly that repeats its start, or ends in junk, has many rotations that are nearly as good."""
    a = random_letters(rng, rng.randint(200, 260))
    b = untidy_copy(rng, a, len(a) + rng.choice([0, 6, 14]), 0.005) + random_letters(rng, rng.choice([0, 3, 10]))
    check_circle(a, b, {"alphabet": "dna", "gap": gap, "strand": "both", **ends})


def check_read(rng, gap):
    a = untidy_circle(rng, rng.randint(120, 200))
    free = ("a-start", "a-end", *rng.choice([("b-start", "b-end"), ("b-start", "b-end"), ("b-start",), ("b-end",)]))
    options = {"alphabet": "dna", "gap": gap, "free_ends": free, "strand": "both", "match": 2, "mismatch": -3}
    check_circle(a, untidy_copy(rng, a, rng.randint(8, 16), 0.04), options)


def check_unrelated(rng, gap):
    a, b = untidy_circle(rng, rng.randint(60, 120)), random_letters(rng, rng.randint(50, 90))
    check_circle(a, b, any_options(rng, gap))


def check_forced_pairs(rng, gap, monkeypatch):
    """Check the pairs that poor guesses prove against an optimum of each best rotation, and return their number."""
    a = untidy_circle(rng, rng.randint(130, 220))
    b = untidy_copy(rng, a, len(a) + rng.choice([0, 0, -2, -20, 3, 15]), rng.choice([0.001, 0.02, 0.05]))
    options, views = {**any_options(rng, gap), "strand": "plus"}, []
    with monkeypatch.context() as patch:
        patch.setattr(circles, "best_window", lambda view, goal: views.append(view) or view.solve(view.whole, goal))
        align(a, b, circular=True, **options)
    each = [views[0].solve(views[0].whole.along_a(turn, turn + len(a))) for turn in range(len(a))]
    kmers, most = circle_kmers.KmersOnCircle(views[0]), max(found.merit for found in each)
    guesses = sorted(each, key=lambda found: -found.merit)[:40:3]
    pairs = (kmers.forced(guess, inset) or () for guess in guesses for inset in (0, 8, 16))
    forced = {(i % len(a), j) for outer in pairs for i, j in outer}
    for found in each:
        if found.merit == most:
            runs = (run for run in found.path.runs() if not run.is_gap)
            assert forced <= {((run.i + k) % len(a), run.j + k) for run in runs for k in range(run.size)}, (
                a,
                b,
                options,
            )
    return len(forced)


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("gap", GAPS)
def test_each_best_rotation_has_the_forced_pairs(gap, monkeypatch):
    rng = random.Random(gap)
    assert sum(check_forced_pairs(rng, gap, monkeypatch) for _ in range(10))


@pytest.mark.slow
@pytest.mark.core
@pytest.mark.parametrize("gap", GAPS)
def test_an_assembly_gets_the_lowest_best_rotation(gap, settled):
    rng = random.Random(gap)
    for _ in range(30):
        check_assembly(rng, gap)
    assert settled["_search"] or settled["between_forced_pairs"]


@pytest.mark.slow_after(gap=1)
@pytest.mark.core
@pytest.mark.parametrize("gap", GAPS[:3])
def test_untidy_ends_get_the_lowest_best_rotation(gap, settled):
    rng = random.Random(gap)
    for ends in [{"mode": "local"}, *({"free_ends": free} for free in FREE_ENDS)]:
        check_overlap(rng, gap, ends)
    assert settled["between_forced_pairs"] and settled["best_through"]


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("gap", ["12 + 4k", "min(4 + 2k, 12 + k)", "4k - 1"])
def test_a_clipped_read_gets_the_lowest_best_rotation(gap, settled):
    rng = random.Random(gap)
    for _ in range(20):
        check_read(rng, gap)
    assert settled["around_read"]


@pytest.mark.slow
@pytest.mark.core
@pytest.mark.parametrize("gap", GAPS)
def test_an_unrelated_sequence_gets_the_lowest_best_rotation(gap, settled):
    rng = random.Random(gap)
    for _ in range(12):
        check_unrelated(rng, gap)
    assert settled["fit_tilt"]


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize(("gap", "size", "engine"), [(GAPS[0], 140_000, "gotoh"), (GAPS[1], 17_000, "pruned")])
def test_seeds_place_reads_on_both_strands_of_a_circle(gap, size, engine, settled):
    rng, options = random.Random(gap), {"circular": True, "mode": "fit", "strand": "both", "gap": gap}
    a = random_letters(rng, size)
    reads = [untidy_copy(rng, a, 150, 0.01) for _ in range(6)]
    expected, found = (
        list(map(Aligner(engine=each, **options).align, [a] * len(reads), reads)) for each in (engine, "auto")
    )
    assert [(each.score, each.strand, each.a_start, each.format("fasta"), each.cigar) for each in found] == [
        (each.score, each.strand, each.a_start, each.format("fasta"), each.cigar) for each in expected
    ]
    assert settled["screen"]


@pytest.mark.parametrize("mode", ["global", "fit", "semiglobal", "local"])
def test_a_rotated_genome_takes_two_long_alignments_at_most(mode, monkeypatch):
    rng, solve, lengths = random.Random(1), circles.StrandView.solve, []

    def noted(view, window, *given, **changes):
        lengths.append(window.lengths)
        return solve(view, window, *given, **changes)

    monkeypatch.setattr(circles.StrandView, "solve", noted)
    a = random_letters(rng, 20_000)
    found = align(a, mutate(rng, a[7000:] + a[:7000], 0.01, "ACGT"), circular=True, mode=mode)
    assert abs(found.a_start - 7001) < 10
    assert [rows for rows, columns in lengths if columns > 2000] in ([len(a)], [len(a)] * 2)
