"""--max-memory holds, and a refusal tells the truth."""

import random
import re
import subprocess
import sys

import pytest
from differential import MEMORY_NEEDED
from oracles import mutate, random_letters

from aligncli import AlignError, align
from aligncli.runtime.resources import parse_size


def peak_megabytes(*arguments):
    """With the exit status and the messages. A small process starts it, since a child inherits its parent's peak."""
    watcher = (
        "import resource, subprocess, sys; status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode;"
        "print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", watcher, sys.executable, "-m", "aligncli", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    status, kilobytes = map(int, done.stdout.split())
    return kilobytes / 1024, status, done.stderr


@pytest.fixture(scope="module")
def read_and_reference(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("memory"), random.Random(1)
    reference = random_letters(rng, 1_000_000)
    (folder / "a.fa").write_text(f">a\n{reference}\n")
    (folder / "b.fa").write_text(f">b\n{mutate(rng, reference[600_000:600_150], 0.03)}\n")
    return folder / "a.fa", folder / "b.fa"


@pytest.mark.slow_after(limit=1)
@pytest.mark.parametrize("asked", ["--gap=log", "--gap=10 + k + (0 if k % 3 == 0 else 20)", "--count"])
@pytest.mark.parametrize("limit", [10, 20, 70, 100])
def test_a_read_in_a_long_reference_stays_within_the_limit(read_and_reference, asked, limit):
    arguments = (*read_and_reference, "--mode=fit", "--format=tsv", asked)
    before = peak_megabytes(*arguments, "--max-memory=1K")[0]
    peak, status, messages = peak_megabytes(*arguments, f"--max-memory={limit}M")
    assert peak - before < limit + 2
    assert status == 0 or (limit < 100 and "Raise --max-memory" in messages)


@pytest.mark.parametrize("gap", ["log", "10 + k + (0 if k % 3 == 0 else 20)"])
@pytest.mark.parametrize("rate", [0.05, 5])
def test_the_need_lies_between_the_figures_of_each_refusal(gap, rate):
    a = random_letters(random.Random(1), 3000)
    b, limit, least, claims = mutate(random.Random(2), a, rate), "1K", "1K", []
    for _ in range(6):
        try:
            align(a, b, gap=gap, max_memory=limit)
            break
        except AlignError as refusal:
            limit, most = re.search(MEMORY_NEEDED, str(refusal)).groups()
            claims.append(parse_size(most or limit))
            least = limit if "at least" in str(refusal) else least
    else:
        pytest.fail("it is still refused")
    assert parse_size(limit) <= 1.1 * min(claims)
    with pytest.raises(AlignError, match="--max-memory"):
        align(a, b, gap=gap, max_memory=int(0.6 * parse_size(least)))


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_reads_in_five_megabases_under_a_log_cost_fit_in_100_megabytes(tmp_path, threads):
    rng = random.Random(1)
    reference = random_letters(rng, 5_000_000)
    reads = [mutate(rng, reference[start : start + 150], 0.03) for start in range(900_000, 5_000_000, 800_000)]
    (tmp_path / "a.fa").write_text(f">a\n{reference}\n")
    (tmp_path / "b.fa").write_text("".join(f">b{number}\n{read}\n" for number, read in enumerate(reads)))
    arguments = (
        tmp_path / "a.fa",
        tmp_path / "b.fa",
        "--mode=fit",
        "--gap=log",
        "--format=tsv",
        f"--threads={threads}",
    )
    before = peak_megabytes(*arguments, "--max-memory=1K")[0]
    peak, status, messages = peak_megabytes(*arguments, "--max-memory=100M")
    assert status == 0, messages
    assert peak - before < 100
