import inspect
import json
import re
import shutil
import signal
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pytest

from aligncli import _core

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared" / "data"
EXAMPLES = ROOT / "examples"
# Biopython's own name, and the endings of the files that it reads for us.
_NAMES_BIOPYTHON = re.compile(r"\bBio\b|[Bb]iopython|\.(gbk?|embl|ab1|sto|aln)\b")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that lacks a program, a package or a file")
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked slow")


@pytest.hookimpl(tryfirst=True)  # so that -m sees the markers that are added here
def pytest_collection_modifyitems(config, items):
    _mark_later_cases_slow(items)
    if "biopython" in config.getoption("markexpr"):
        for item in items:
            if item.path.parent.name == "io" or _uses_biopython(item.function, set()):
                item.add_marker("biopython")
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def _mark_later_cases_slow(items):
    """Apply `slow_after(seed=2)`, which keeps a test quick for the first two values of its parameter `seed`."""
    ranks = defaultdict(dict)
    for item in items:
        for marker in item.iter_markers("slow_after"):
            if item.callspec.params.get("simd") not in (None, *_core.instruction_sets()):
                continue  # this case will be skipped, so it must not count as one of the first
            for parameter, quick in marker.kwargs.items():
                seen = ranks[item.function, parameter]
                if seen.setdefault(repr(item.callspec.params[parameter]), len(seen)) >= quick:
                    item.add_marker("slow")


def _uses_biopython(function, visited):
    """Return whether the source of a test, or of a helper in tests/ that it calls, refers to Biopython."""
    visited.add(function)
    module = sys.modules.get(function.__module__)  # a script that a test runs has none
    source, names = inspect.getsource(function), vars(module) if module else function.__globals__
    for value in (names[word] for word in set(re.findall(r"\w+", source)) & names.keys()):
        module = inspect.getmodule(value)
        if module and module.__name__.partition(".")[0] == "Bio":
            return True
        is_helper = inspect.isfunction(value) and Path(inspect.getfile(value)).is_relative_to(ROOT / "tests")
        if is_helper and value not in visited and _uses_biopython(value, visited):
            return True
    return bool(_NAMES_BIOPYTHON.search(source))


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names, on which xdist's workers must agree: an archive holds the time it was made."""
    return argname if isinstance(val, bytes) else None


def _refuse_skip(report, config):
    """Fail a skipped test under --no-skips, unless it needs an instruction set or ../shared, which none can install."""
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
    """Return the path of a public data file that is not part of the project. The test is skipped without it."""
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
    """Switch to each instruction set in turn, for tests whose expected value takes long to compute."""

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
    """Run another program, which must succeed. The test is skipped without it."""
    if not shutil.which(arguments[0]):
        pytest.skip(f"needs {arguments[0]}")
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Run(done.returncode, done.stdout, done.stderr)


@pytest.fixture
def command(capfd):
    """Run the command in this process."""
    from aligncli.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def output(command):
    """Run the command, which must succeed, and return what it prints."""

    def run(*arguments):
        result = command(*arguments)
        assert result.status == 0, result.err
        return result.out

    return run


@pytest.fixture
def objects(output):
    """Run the command with --format json, and return the parsed results."""
    return lambda *arguments: [json.loads(line) for line in output(*arguments, "--format", "json").splitlines()]


@pytest.fixture
def error(command):
    """Run the command, which must fail, and return its one line of error."""

    def run(*arguments, status=1):
        result = command(*arguments)
        lines = [line for line in result.err.splitlines() if not line.startswith("align: warning:")]
        assert (result.status, len(lines)) == (status, 1), result
        assert lines[0].startswith("align: error: ")
        return lines[0]

    return run


def process(*arguments, **options):
    """Start the command as a process of its own."""

    def heed_ctrl_c():  # a background job inherits an order to ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"preexec_fn": heed_ctrl_c, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, "-m", "aligncli", *map(str, arguments)], **options)


@pytest.fixture
def fasta(tmp_path):
    def write(name, sequences):
        (tmp_path / name).write_text("".join(f">{name}{k}\n{letters}\n" for k, letters in enumerate(sequences)))
        return tmp_path / name

    return write
