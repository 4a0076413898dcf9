import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from aligncli import _core

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared" / "data"
EXAMPLES = ROOT / "examples"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that lacks a program, a package or a file")


def pytest_make_parametrize_id(val, argname):
    """Keeps bytes out of tests' names, on which xdist's workers must agree: an archive holds the time it was made."""
    return argname if isinstance(val, bytes) else None


def _refuse_skip(report, config):
    """Nothing can be installed to give a processor an instruction set, or a checkout the data beside it."""
    if report.skipped and config.getoption("--no-skips") and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if not (reason.startswith("this processor lacks") or ("../shared" in reason and not SHARED.parent.exists())):
            report.outcome, report.longrepr = "failed", f"skipped under --no-skips: {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _refuse_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _refuse_skip((yield), collector.config)


def shared(name):
    """A public data file that is not part of the project; the test is skipped without it."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"needs ../shared/data/{name}")
    return path


def letters_of(path):
    return "".join(Path(path).read_text().splitlines()[1:])


@pytest.fixture(params=["avx512", "avx2", "neon", "baseline"])
def simd(request, monkeypatch):
    if request.param not in _core.instruction_sets():
        pytest.skip(f"this processor lacks {request.param}")
    monkeypatch.setenv("ALIGN_SIMD", request.param)
    return request.param


@pytest.fixture
def every_simd(monkeypatch):
    """Switches to each instruction set in turn, for tests whose expected value is dear."""

    def each():
        for name in _core.instruction_sets():
            monkeypatch.setenv("ALIGN_SIMD", name)
            yield name
        monkeypatch.delenv("ALIGN_SIMD")

    return each


class Run(NamedTuple):
    status: int
    out: str
    err: str


def tool(*arguments):
    """Runs another program, which must succeed. The test is skipped without it."""
    if not shutil.which(arguments[0]):
        pytest.skip(f"needs {arguments[0]}")
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Run(done.returncode, done.stdout, done.stderr)


@pytest.fixture
def command(capfd):
    """Runs the command in this process."""
    from aligncli.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def output(command):
    """What the command prints, given that it succeeds."""

    def run(*arguments):
        result = command(*arguments)
        assert result.status == 0, result.err
        return result.out

    return run


@pytest.fixture
def objects(output):
    """The results as JSON."""
    return lambda *arguments: [json.loads(line) for line in output(*arguments, "--format", "json").splitlines()]


@pytest.fixture
def error(command):
    """The one line with which the command fails."""

    def run(*arguments, status=1):
        result = command(*arguments)
        lines = [line for line in result.err.splitlines() if not line.startswith("align: warning:")]
        assert (result.status, len(lines)) == (status, 1), result
        assert lines[0].startswith("align: error: ")
        return lines[0]

    return run


def process(*arguments, **options):
    """Starts the command as a process of its own."""

    def heed_ctrl_c():  # a background job inherits an order to ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"preexec_fn": heed_ctrl_c, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, "-m", "aligncli", *map(str, arguments)], **options)
