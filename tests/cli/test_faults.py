"""Limits, full disks, signals and hostile headers; and shell completion."""

import os
import random
import re
import resource
import signal
import subprocess
import time

import pytest
from conftest import EXAMPLES, process
from oracles import random_letters

from aligncli import AlignError, AlignWarning, align
from aligncli.engines import estimates
from aligncli.output import FORMATS

PAIR = ("-s", "ACGT" * 500, "ACGT" * 499)


@pytest.mark.parametrize("formula", ["k+" * 600 + "k", "(" * 50 + "k" + ")" * 50, "-" * 900 + "k", "k+" * 300 + "k"])
def test_an_oversized_formula_is_refused(formula, error):
    assert "limit" in error(*PAIR, "--gap", formula, status=2)


def test_a_job_that_cannot_fit_is_refused():
    with pytest.raises(AlignError, match=r"needs at least [\d.]+M of memory, but the limit is 2M"):
        align("ACGT" * 500, "TTAG" * 500, gap="log", engine="wsb", max_memory="2M")


def test_a_long_job_is_announced_with_a_cheaper_choice(monkeypatch):
    monkeypatch.setattr(estimates, "LONG_SECONDS", 1e-6)
    with pytest.warns(AlignWarning, match="will take about .* minutes. A concave cost"):
        align("ACGT" * 20, "TTAG" * 20, gap="5 + k % 2")


def test_output_never_destroys_an_input(error, tmp_path):
    (tmp_path / "pair.fa").write_text(text := ">a\nACGT\n>b\nACT\n")
    (tmp_path / "link").symlink_to(tmp_path / "pair.fa")
    for name in ("pair.fa", "link"):
        assert "overwrite an input" in error(tmp_path / "pair.fa", "-o", tmp_path / name, status=2)
    with open(tmp_path / "pair.fa") as file, process("-", "-o", tmp_path / "pair.fa", stdin=file) as run:
        assert run.wait() == 2
    assert (tmp_path / "pair.fa").read_text() == text


def test_a_failed_run_leaves_the_old_output_alone(error, output, tmp_path):
    (tmp_path / "b.fa").write_text(">b\nACGT\n" * 5000 + ">bad\nA%\n")
    (tmp_path / "out").write_text("old")
    (tmp_path / "out").chmod(0o640)
    error(EXAMPLES / "fau_mrna.fa", tmp_path / "b.fa", "--format", "tsv", "-o", tmp_path / "out")
    assert sorted(os.listdir(tmp_path)) == ["b.fa", "out"] and (tmp_path / "out").read_text() == "old"
    output(*PAIR, "-o", tmp_path / "out")
    assert (tmp_path / "out").read_text() == output(*PAIR) and (tmp_path / "out").stat().st_mode & 0o777 == 0o640
    assert "no such file" in error(*PAIR, "-o", tmp_path / "nowhere" / "out")


def test_a_full_disk_is_one_line_and_leaves_no_file(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    with process(*PAIR, "-o", tmp_path / "out", preexec_fn=limit_files, text=True) as run:
        assert (run.stderr.read(), run.wait()) == (f"align: error: cannot write {tmp_path}/out: file too large.\n", 1)
    assert os.listdir(tmp_path) == []
    with open(tmp_path / "out", "w") as file, process(*PAIR, stdout=file, preexec_fn=limit_files, text=True) as run:
        assert (run.stderr.read(), run.wait()) == ("align: error: cannot write standard output: file too large.\n", 1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_in_a_batch_leaves_no_file(number, tmp_path):
    feeder = subprocess.Popen(["yes", ">read\nACGTTGCA"], stdout=subprocess.PIPE)
    arguments = (EXAMPLES / "fau_gene.fa", "-", "--threads=2", "--format=tsv", "-o", tmp_path / "out")
    with feeder, process(*arguments, stdin=feeder.stdout) as run:
        while run.poll() is None and not any(draft.stat().st_size for draft in tmp_path.iterdir()):
            time.sleep(0.02)
        run.send_signal(number)
        assert (run.wait(timeout=60), run.stderr.read()) == (128 + number, b"")
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_repeated_signal_does_not_cut_short_the_wait_for_threads(number, tmp_path):
    rng = random.Random(1)
    a, b = random_letters(rng, 300_000), random_letters(rng, 300_000)
    (tmp_path / "a.fa").write_text(f">a\n{a}\n")
    (tmp_path / "b.fa").write_text(f">b\n{b}\n" * 4)
    arguments = (tmp_path / "a.fa", tmp_path / "b.fa", "--threads=2", "--format=tsv", "-o", tmp_path / "out")
    with process(*arguments) as run:
        while run.poll() is None and len(os.listdir(tmp_path)) < 3:
            time.sleep(0.02)
        time.sleep(0.4)  # for the threads to reach their tables
        for _ in range(20):
            run.send_signal(number)
            time.sleep(0.001)
        assert run.wait(timeout=60) in (128 + number, -number)  # the last may come when Python has ended
        assert run.stderr.read() == b""
    assert sorted(os.listdir(tmp_path)) == ["a.fa", "b.fa"]


@pytest.mark.slow_after(threads=1)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_stops_the_run(threads, tmp_path):
    rng = random.Random(1)
    (tmp_path / "pair.fa").write_text("".join(f">s\n{random_letters(rng, 2_000_000)}\n" for _ in range(2)))
    ours, theirs = os.openpty()
    arguments = (tmp_path / "pair.fa", "--threads", threads, "-o", tmp_path / "out")
    with process(*arguments, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as run:
        os.close(theirs)
        shown = b""
        while not re.search(rb"aligning.*\d:\d\d.*left", shown):
            shown += os.read(ours, 4096)
        run.send_signal(signal.SIGINT)
        assert run.wait(timeout=30) == 130
    os.close(ours)
    assert os.listdir(tmp_path) == ["pair.fa"]


@pytest.mark.parametrize("form", FORMATS)
def test_control_characters_in_a_header_never_come_out(form, command, tmp_path):
    header = "x\x1b[2J\x07\u009b\u202e\x08y\tz\x1d\x00!"
    (tmp_path / "pair.fa").write_text(f">{header}\nACGT\n>b{header}\nACT\n", encoding="utf-8")
    status, out, err = command(tmp_path / "pair.fa", "--format", form, *["--preset=blastn"] * (form == "blast6"))
    assert status == 0 and (out + err).replace("\n", "").replace("\t", "").isprintable()
    assert form != "tsv" or [line.count("\t") for line in out.splitlines()] == [16, 16]


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("align com", "plain,compare"),
        ("align a.fa b.fa --mode se", "plain,semiglobal"),
        ("align score --matrix vt", "plain,VT160"),
        ("align matrix sh", "plain,show"),
        ("align a.fa --split", "plain,--split-gaps"),
        ("align a.fa b", "file,b"),
    ],
)
def test_shell_completion(line, offered, output, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name, value in {"_ALIGN_COMPLETE": "bash_complete", "COMP_WORDS": line, "COMP_CWORD": line.count(" ")}.items():
        monkeypatch.setenv(name, str(value))
    assert output().split() == [offered]


TINY = ("-s", "ACGT", "ACGA")
SUBCOMMANDS = [(), ("score",), ("compare",), ("gap",), ("matrix",), ("matrix", "build")]


def with_broken(stream, how, arguments):
    """The status, and what the other stream got."""

    def prepare():
        os.close(stream) if how == "closed" else os.dup2(os.open("/dev/full", os.O_WRONLY), stream)

    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with process(*arguments, preexec_fn=prepare, text=True, env=buffered) as run:
        texts = run.communicate()
    return run.returncode, texts[2 - stream]


@pytest.mark.slow_after(arguments=1)
@pytest.mark.parametrize("how", ["full", "closed"])
@pytest.mark.parametrize(
    "arguments", [*((*each, "--help") for each in SUBCOMMANDS), ("--version",), ("matrix",), ("gap",), TINY], ids=str
)
def test_a_broken_standard_output_is_one_line(how, arguments):
    status, err = with_broken(1, how, arguments)
    assert status == 1 and re.fullmatch(r"align: error: .*standard output.*\n", err)


@pytest.mark.slow_after(arguments=1)
@pytest.mark.parametrize("how", ["full", "closed"])
@pytest.mark.parametrize(
    "arguments", [(*TINY, "-v"), ("compare", *TINY, "-v"), (*TINY, "--mismatch=3"), ("--nonsense",)], ids=str
)
def test_a_broken_standard_error_changes_neither_results_nor_status(how, arguments, command):
    assert with_broken(2, how, arguments) == command(*arguments)[:2]


@pytest.mark.slow_after(subcommand=1)
@pytest.mark.parametrize(("subcommand", "files"), [((), 1), ((), 2), (("compare",), 1)])
def test_a_vast_run_is_announced_at_once(subcommand, files, tmp_path):
    (tmp_path / "many.fa").write_text(">s\nACGTTGCA\n" * 142_000)
    with process(*subcommand, *[tmp_path / "many.fa"] * files, "--format=tsv", text=True) as run:
        run.stdout.readline()
        run.kill()
        assert re.match(r"align: warning: this run has about \d\d,000,000,000 pairs", run.stderr.read())
