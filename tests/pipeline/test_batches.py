"""Many pairs: their order, the vector lanes, ranking, shards and threads."""

import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import EXAMPLES, process
from oracles import AFFINE, COSTS, PIECEWISE, Setup, biopython_score, mutate, random_letters, random_setup

from aligncli import Aligner
from aligncli.batches import blocks
from aligncli.numbers import show

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")


@pytest.fixture
def table(output):
    return lambda *arguments: [line.split("\t") for line in output(*arguments, "--format=tsv").splitlines()[1:]]


@pytest.fixture
def small_blocks(monkeypatch):
    for name in ("LANE_CELLS", "STRIP_CELLS", "GENERAL_CELLS"):
        monkeypatch.setattr(blocks, name, 30_000)


def family(rng, count, lengths, letters="ACGT"):
    ancestor = random_letters(rng, max(lengths) + 9, letters)
    return [
        mutate(rng, ancestor[rng.randint(0, 9) :], rng.choice([0.02, 0.3, 3]), letters)[: rng.choice(lengths)]
        for _ in range(count)
    ]


def names(rows):
    return " ".join(f"{a}-{b}" for a, b, *_ in rows)


def test_the_order_of_pairs(fasta, table, error):
    a, b, one = fasta("a", ["AC"] * 2), fasta("b", ["AG"] * 2), fasta("s", ["AT"] * 4)
    assert names(table(a, b)) == "a0-b0 a1-b0 a0-b1 a1-b1"
    assert names(table(a, b, "--pairs", "zip")) == "a0-b0 a1-b1"
    assert names(table(one)) == "s0-s1 s0-s2 s1-s2 s0-s3 s1-s3 s2-s3"
    assert names(table(one, "--pairs", "zip")) == "s0-s1 s2-s3"
    assert "has 2 records" in error(a, one, "--pairs", "zip") and "has 2." in error(one, a, "--pairs", "zip")
    assert "no partner" in error(fasta("odd", ["A"] * 3), "--pairs", "zip")


@pytest.mark.slow_after(simd=1, many=1)
@pytest.mark.core
@pytest.mark.parametrize("many", ["a", "b"])
def test_a_batch_equals_its_pairs_one_by_one(many, fasta, objects, simd):
    rng, in_lanes = random.Random(many + simd), 0
    for _ in range(60):
        setup = random_setup(rng, [*AFFINE, *AFFINE, *PIECEWISE])
        setup = setup._replace(local=False, free=("a-start", "a-end")) if rng.random() < 0.2 else setup
        letters, dna = setup.letters[: rng.choice([2, 20])], setup.matrix != "BLOSUM62"
        lengths = rng.choice([range(12), range(28, 36), [70], range(1, 130)])
        crowd = family(rng, rng.choice([17, 32, 33, 70]), lengths, letters)
        few = [
            random_letters(rng, rng.choice([0, 1, 31, 200]), letters) + each * rng.randint(0, 2) for each in crowd[:2]
        ]
        a, b = (crowd, few) if many == "a" else (few, crowd)
        more = {
            "alphabet": "dna" if dna else "protein",
            "strand": rng.choice(["plus", "minus", "both"]) if dna else "plus",
        }
        arguments = (
            fasta("a", a),
            fasta("b", b),
            *setup.arguments,
            *(f"--{key}={value}" for key, value in more.items()),
        )

        aligner = Aligner(**setup.options, **more)
        expected = [aligner.align(x, y) for y in b for x in a]
        scores = objects(*arguments, "--score-only")
        assert [each["score"] for each in scores] == pytest.approx([each.score for each in expected], abs=1e-6), setup
        fields = ("a_start", "b_start", "strand", "cigar")
        found = [[each[field] for field in fields] for each in objects(*arguments)]
        assert found == [[getattr(each, field) for field in fields] for each in expected], setup

        lanes = [k for k, each in enumerate(scores) if each["engine"] == f"gotoh/{simd}/lanes"]
        in_lanes += len(lanes)
        for k in lanes[:3] if more["strand"] == "plus" else []:
            assert scores[k]["score"] == pytest.approx(biopython_score(a[k % len(a)], b[k // len(a)], setup), abs=1e-6)
    assert in_lanes > 1000


@pytest.mark.core
def test_a_local_score_that_overflows_its_lane_is_computed_again(fasta, table, simd):
    rows = table(
        fasta("a", ["A" * n for n in range(230, 300)]),
        fasta("b", ["A" * 300]),
        "--match=1",
        "--mode=local",
        "--score-only",
    )
    assert [int(row[2]) for row in rows] == list(range(230, 300))


@pytest.mark.core
@pytest.mark.parametrize("many", ["a", "b"])
@pytest.mark.parametrize(
    ("letters", "options", "floors"),
    [
        ("ACDEFGHIKLMNPQRSTVWY", ["--preset=blastp"], [30, 45, 70, 300]),
        ("ACGT", ["--preset=blastn"], [24, 40, 250]),
        ("ACGT", ["--mode=local", "--match=5", "--mismatch=-20", "--gap=linear", "--extend=15"], [50, 80, 150]),
        ("ACGT", ["--mode=local", "--match=1", "--mismatch=-3", "--open=4", "--extend=0"], [14, 25]),
    ],
    ids=["blastp", "blastn", "linear", "constant"],
)
def test_the_screen_drops_no_pair_that_reaches_the_floor(many, letters, options, floors, fasta, table, simd):
    rng = random.Random(many + letters)
    one = random_letters(rng, 150, letters)
    crowd = [random_letters(rng, rng.randint(1, 70), letters) for _ in range(500)]
    for k in range(200):  # relatives, many of which end in the last row or column
        size = rng.choice([rng.randint(6, 24), rng.randint(6, 24), rng.randint(100, 150)]) if k % 4 == 0 else 6 + k % 25
        start = rng.choice([0, len(one) - size, rng.randint(0, len(one) - size)])
        piece, cut = one[start : start + size], rng.randint(0, size)
        between = random_letters(rng, rng.choice([0, 0, 1, 4, 5, 9]), letters)
        crowd.append(letters[: rng.randint(0, 4)] + piece[:cut] + between + piece[cut + rng.choice([0, 0, 1, 3]) :])
    files = fasta("x", filter(None, crowd)), fasta("y", [one])
    arguments = *(files if many == "a" else files[::-1]), *options, "--fields=a_id,b_id,score"
    whole = table(*arguments)
    for floor in floors:
        expected = [row for row in whole if int(row[2]) >= floor]
        assert table(*arguments, "--min-score", floor) == expected
        assert expected or floor == floors[-1]


def best_of(rows, top, group, sign):
    keys = {
        "a": lambda row: [row[0]],
        "b": lambda row: [row[1]],
        "run": lambda row: ["x0"],
        "both": lambda row: row[:2],
    }
    kept = []
    for key in sorted({key for row in rows for key in keys[group](row)}, key=lambda name: int(name[1:])):
        members = sorted((row for row in rows if key in keys[group](row)), key=lambda row: -sign * float(row[2]))
        kept += [row for row in members[:top] if row not in kept]
    return kept


@pytest.mark.slow
@pytest.mark.core
def test_top_and_thresholds_select_from_the_whole_result(fasta, table, small_blocks):
    rng = random.Random(1)
    for _ in range(60):
        files = [
            fasta(name, family(rng, rng.choice([3, 20]), range(5, 30), "AC")) for name in "ab"[: rng.randint(1, 2)]
        ]
        sign = rng.choice([1, 1, -1])
        scoring = random_setup(rng, COSTS)._replace(matrix=None).arguments if sign > 0 else ["--preset=edit"]
        arguments = (
            *files,
            *scoring,
            *rng.choice([[], ["--score-only"], ["--strand=both"]]),
            "--threads",
            rng.choice([1, 3]),
        )
        rows, top, group = table(*arguments), rng.choice([1, 4]), rng.choice(["a", "b", "run"])
        meant = "both" if len(files) == 1 and group != "run" else group
        assert table(*arguments, "--top", top, "--top-per", group) == best_of(rows, top, meant, sign), arguments

        worst = float(rng.choice(rows)[2])
        threshold = (f"--{'min' if sign > 0 else 'max'}-score", show(worst))
        good = [row for row in rows if sign * float(row[2]) >= sign * worst]
        assert table(*arguments, *threshold) == good, arguments
        assert table(*arguments, *threshold, "--top", top, "--top-per", group) == best_of(good, top, meant, sign)


@pytest.mark.parametrize(
    ("a", "b", "pairs"), [(1, 12, "all"), (12, 1, "all"), (9, 0, "all"), (8, 8, "zip"), (4, 4, "all")]
)
def test_shards_hold_each_result_once_in_even_parts(a, b, pairs, fasta, table):
    rng = random.Random(1)
    files = [fasta(name, family(rng, count, [20])) for name, count in (("a", a), ("b", b)) if count]
    parts = [table(*files, "--pairs", pairs, "--shard", f"{part}/4") for part in range(1, 5)]
    assert sorted(row for part in parts for row in part) == sorted(table(*files, "--pairs", pairs))
    assert max(map(len, parts)) - min(map(len, parts)) <= 2


@pytest.mark.parametrize("gap", ["affine", "log"])
def test_threads_change_nothing_even_before_a_bad_record(gap, fasta, command, small_blocks):
    rng = random.Random(1)
    files = fasta("a", family(rng, 5, [40])), fasta("b", [*family(rng, 90, [40]), "AC%T"])
    one, *more = (command(*files, "--gap", gap, "--format", "json", "--threads", count) for count in (1, 2, 5))
    assert more == [one, one] and (one.status, one.out.count("\n")) == (1, 450) and "record 91" in one.err


def test_a_pair_that_needs_all_the_memory_gets_it(fasta, table, error, small_blocks):
    rng = random.Random(1)
    files = (fasta("a", family(rng, 4, [3000])), "--threads", 4, "--max-memory")
    assert table(*files, "1500K") == table(*files, "1G")
    assert "Raise --max-memory" in error(*files, "100K")


def test_b_is_streamed(fasta):
    """Results come while the input is still open."""
    with process(fasta("a", ["ACGT"]), "-", "--format=tsv", "--threads=2", stdin=subprocess.PIPE) as run:
        feeder = subprocess.Popen(["yes", ">read\nACGTT"], stdout=run.stdin)
        assert [run.stdout.readline().split()[1] for _ in range(3)] == [b"b_id", b"read", b"read"]
        run.stdout.close()
        assert (run.wait(timeout=60), run.stderr.read()) == (0, b"")
        feeder.kill()
        feeder.wait()


@pytest.mark.slow_after(piped=1)
@pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="needs Linux")
@pytest.mark.parametrize("piped", [False, True])
def test_memory_does_not_grow_with_zipped_pairs(piped, tmp_path):
    record = f">read\n{random_letters(random.Random(1), 150)}\n".encode()
    script = (
        "import atexit, aligncli.cli as c; atexit.register(lambda: print(open('/proc/self/status').read())); c.main()"
    )

    def peak(count):
        (path := tmp_path / "a").write_bytes(record * count)
        arguments = ["-" if piped else path, path, "--pairs=zip", "--format=tsv", "--threads=1", "-o", os.devnull]
        given = path.read_bytes() if piped else b""
        out = subprocess.run([sys.executable, "-c", script, *arguments], input=given, capture_output=True, check=True)
        return int(out.stdout.split(b"VmHWM:")[1].split()[0])

    assert peak(300_000) < peak(60_000) + 8000


def test_top_warns_when_nothing_competes(fasta, command):
    one, many = fasta("a", ["ACGT"]), fasta("b", ["ACG", "AC"])
    assert "--top-per a" in command(one, many, "--top", 1).err
    assert command(many, one, "--top", 1).err == command(one, many, "--top", 1, "--top-per", "a").err == ""


@pytest.mark.parametrize(
    "options",
    [["--shard=0/2"], ["--shard=3/2"], ["--top-per=a"], ["--max-score=3"], ["--preset=edit", "--min-score=3"]],
)
def test_mistaken_options(options, error):
    assert options[-1].split("=")[0] in error("-s", "A", "A", *options, status=2)


def test_verbose_names_the_engine_and_the_share_of_cells(command):
    rng = random.Random(1)
    a = random_letters(rng, 4000)
    err = command("-s", a, mutate(rng, a, 0.2), *Setup("12 + 3 ln(k)", match=5, mismatch=-4).arguments, "-v").err
    assert "engine pruned-candidates/" in err and float(err.split("visited ")[1].split("%")[0]) < 10


@pytest.mark.parametrize(
    ("config", "options"),
    [
        ([], []),
        (["top=3", "options=--mode local"], ["--top=3", "--mode=local"]),
        (["top=2", "top_per=a", "options=--preset edit"], ["--top=2", "--top-per=a", "--preset=edit"]),
    ],
)
def test_the_snakemake_workflow_gives_the_unsharded_result(config, options, fasta, output, tmp_path):
    if not shutil.which("snakemake"):
        pytest.skip("needs Snakemake")
    rng = random.Random(1)
    a, b = (fasta(name, family(rng, 11, range(8, 14), "AC")) for name in "ab")
    workflow = ["snakemake", "-s", EXAMPLES / "workflow" / "Snakefile", "--cores", "2", "--config"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        [*workflow, f"references={a}", f"queries={b}", "shards=3", *config],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        check=True,
    )
    assert (tmp_path / "search.tsv").read_text() == output(a, b, *options, "--format", "tsv")
