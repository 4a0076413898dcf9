"""Short pairs by the million, each with its own A."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import inputs, loops
from benchmarks.contenders import ALIGN, DNA_PAIRS
from benchmarks.measure import Process, Row
from benchmarks.pairs import Pairs, Side

_AFFINE: dict[str, Any] = {"distance": True, "mismatch": 4, "open": 6, "extend": 2}
_FLAGS = ("--distance", "--mismatch", 4, "--open", 6, "--extend", 2)
_EDIT = ("--preset", "edit")
_LOG = "12 + 3*ln(k)"
_WFA2_HEADERS = Path(os.environ.get("WFA2_INCLUDE", "/usr/include/wfa2lib"))
_SCORES = {"tsv": r"(?m)^[^\t]*\t[^\t]*\t([-\d.]+)\t", "json": r'"score": ?([-\d.]+)'}

_Batch = Callable[..., Pairs]  # from a size, a length, a share of edits and perhaps an alphabet


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def batch(size: int, *rest: Any) -> Pairs:
            return Pairs(folder, inputs.scaled(size), *rest)

        for part in (_processes, _calls, _options, _other_costs, _range):
            yield from part(batch)


def _processes(batch: _Batch) -> Iterator[Row]:
    for edits in (0.01, 0.05):
        pairs = batch(10**6, 150, edits)
        tsv, work = _ours(pairs, *_FLAGS, name="align, TSV, one thread"), _name(pairs)
        yield Row(f"{work}, files to TSV", tsv, [loops.pywfa(pairs)])
        yield from _beside_wfa2(f"{work}, files to TSV", tsv, pairs, "affine")
        yield Row(f"{work}, files to TSV, two threads", _ours(pairs, *_FLAGS, threads=2), [tsv])
    for form in ("sam", "paf", "json"):
        as_tsv = _ours(pairs, *_FLAGS, "--mode", "global", "--strand", "plus", form=form)
        yield Row(f"{work}, files to {form.upper()}, global on one strand", as_tsv, [tsv])
    yield Row(f"{work}, files to SAM, placed on either strand", _ours(pairs, *_FLAGS, form="sam"))
    fewer = batch(10**5, 150, 0.05)
    yield Row(f"{_name(fewer)}, files to TSV, for its memory", _ours(fewer, *_FLAGS))


def _calls(batch: _Batch) -> Iterator[Row]:
    for pairs in (batch(10**6, 150, 0.01), batch(10**6, 150, 0.05), batch(20_000, 1000, 0.05)):
        many = loops.align_many(pairs, "align, one thread", **_AFFINE)
        yield Row(f"{_name(pairs)}, `align_many`", many, [loops.pywfa(pairs)])
        yield Row(f"{_name(pairs)}, `align_many`, two threads", loops.align_many(pairs, threads=2, **_AFFINE), [many])
    for pairs in (batch(10**5, 150, 0.01), batch(10**5, 150, 0.05)):
        yield Row(f"{_name(pairs)}, one a call", loops.align_each(pairs, **_AFFINE), [loops.pywfa(pairs)])


def _options(batch: _Batch) -> Iterator[Row]:
    """Neither an option nor the way in should change the speed by much."""
    pairs, costs = batch(10**5, 150, 0.01), ("--open", 12, "--extend", 4)
    plain = _ours(pairs, *costs, name="align, without it")
    same_costs = "--iupac", "--wildcard N", "--b-region 5-140", "--deletion 12+4k", "--min-identity 90"
    for option in (*same_costs, "--end-gap 0", "--deletion 20+k", "--mode extend", "--mode local"):
        yield Row(f"{_name(pairs)}, with `{option}`", _ours(pairs, *costs, *option.split()), [plain], same_answer=False)
    local = _ours(pairs, "--mode", "local", name="align, affine")
    log = _ours(pairs, "--mode", "local", "--gap", "log")
    yield Row(f"{_name(pairs)}, local, with `--gap log`", log, [local], same_answer=False)
    placed = _ours(pairs, *costs, form="bed")
    yield Row(f"{_name(pairs)}, with `--format bed`", placed, [plain], same_answer=False)
    for pairs, gap in ((batch(200, 12_000, 0.01), "affine"), (batch(200, 3000, 0.02), "log")):
        loop = loops.align_each(pairs, gap=gap)._replace(name="align, one a call")
        yield Row(f"{_name(pairs)}, {gap}, `align_many` beside a loop", loops.align_many(pairs, gap=gap), [loop])


def _other_costs(batch: _Batch) -> Iterator[Row]:
    reads, proteins = batch(10**5, 150, 0.05), batch(10_000, 400, 0.3, inputs.PROTEIN)
    for pairs in (reads, batch(20_000, 1000, 0.05)):
        yield Row(f"{_name(pairs)}, edit distance", loops.align_many(pairs, preset="edit"), [loops.edlib(pairs)])
    log = loops.align_many(reads, gap=_LOG, **DNA_PAIRS)
    yield Row(f"{_name(reads)}, log", log, [loops.pywfa(reads)._replace(name="pywfa, affine")], same_answer=False)
    log, affine = (loops.align_many(proteins, f"align, {gap}", matrix="BLOSUM62", gap=gap) for gap in ("log", "affine"))
    yield Row(f"{_name(proteins)}, proteins, log", log, [affine], same_answer=False)


def _range(batch: _Batch) -> Iterator[Row]:
    """From nearly equal to far apart, and from tiny to long: where each peer does best."""
    for length, shares in {30: (0.02,), 150: (0, 0.2), 1000: (0.001, 0.01, 0.2), 10_000: (0.001, 0.01, 0.05)}.items():
        for edits in shares:
            yield from _beside_each_peer(batch(int(3e7 / length / (1 + length * edits / 20)), length, edits))
    for edits in (0.0001, 0.001, 0.01):
        yield from _beside_each_peer(batch(int(0.05 / edits) + 10, 100_000, edits))


def _beside_each_peer(pairs: Pairs) -> Iterator[Row]:
    work = f"range: {_name(pairs)}"
    yield Row(f"{work}, `align_many`", loops.align_many(pairs, **_AFFINE), [loops.pywfa(pairs)])
    yield Row(f"{work}, edit distance", loops.align_many(pairs, preset="edit"), [loops.edlib(pairs)])
    yield from _beside_wfa2(f"{work}, files to TSV", _ours(pairs, *_FLAGS), pairs, "affine")
    yield from _beside_wfa2(f"{work}, edit distance, files to TSV", _ours(pairs, *_EDIT), pairs, "edit")


def _name(pairs: Pairs) -> str:
    return f"{pairs.size:,} pairs of {pairs.length:,}, {100 * pairs.edits:g}% edits"


def _ours(pairs: Pairs, *flags: object, name: str = "align", form: str = "tsv", threads: int = 1) -> Process:
    arguments = [Side(pairs, 0), Side(pairs, 1), "--pairs", "zip", *flags, "--format", form, "--threads", threads]
    return Process(name, [ALIGN, *arguments], partial(_total, form))


def _total(form: str, output: str) -> float:
    if form in _SCORES:
        return round(sum(map(float, re.findall(_SCORES[form], output))), 4)
    return sum(map(float, re.findall(r"\tAS:i:(\S+)", output)))


def _beside_wfa2(work: str, ours: Process, pairs: Pairs, costs: str) -> Iterator[Row]:
    if _has_wfa2():
        command = [_Driver(pairs.folder), costs, Side(pairs, 0), Side(pairs, 1)]
        yield Row(f"{work}, beside WFA2", ours, [Process("WFA2, native", command, partial(_total, "tsv"))])


@cache
def _has_wfa2() -> bool:
    if not _WFA2_HEADERS.is_dir():
        print("Left out: the rows beside WFA2. Install libwfa2-dev, or set WFA2_INCLUDE.", file=sys.stderr)
    return _WFA2_HEADERS.is_dir()


class _Driver(NamedTuple):
    """The path of wfa2.cpp's program, which is compiled when it is first needed."""

    folder: str

    def __str__(self) -> str:
        program, source = os.path.join(self.folder, "wfa2"), Path(__file__).with_name("wfa2.cpp")
        if not os.path.exists(program):
            flags = ["-O3", "-std=c++17", "-fopenmp", f"-I{_WFA2_HEADERS}"]
            subprocess.run(["c++", *flags, source, "-lwfa2", "-o", program], check=True)
        return program
