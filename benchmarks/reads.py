"""Short reads fitted in a long reference."""

import random
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import inputs
from benchmarks.contenders import ALIGN, Work
from benchmarks.measure import Call, Process, Row

_REFERENCE, _READ, _RATE = 5_000_000, 150, 0.03
_MOST_EDITS = 12  # which sassy must be told
_ADAPTER = "AGATCGGAAGAGCACACGTC"  # Illumina's
_LOG = ("--mode", "fit", "--gap", "log", "--format", "tsv", "--no-header")


def rows() -> Iterator[Row]:
    edit = Call("align", partial(_ours, {"preset": "edit"}))
    yield Row("100 reads in 5 Mb, edit distance", edit, [Call(f"sassy, k = {_MOST_EDITS}", _sassy)])
    yield Row("100 reads in 5 Mb, edit distance", edit, [Call("edlib", _edlib)])
    yield Row("100 reads in 5 Mb, local, affine", Call("align", partial(_ours, {"mode": "local"})))
    yield Row("100 reads in 5 Mb, both strands, affine", Call("align", partial(_ours, {"strand": "both"})))
    with tempfile.TemporaryDirectory() as folder:
        files = _files(Path(folder), 100)
        ours = _command("align", *files, "--threads", 1, "--max-memory", "200M")
        yield Row("100 reads in 5 Mb, log, whole process", ours)

        files = _files(Path(folder), 20, _ADAPTER)
        yield Row("20 reads with an adapter in 5 Mb, log, whole process", _command("align", *files, "--threads", 1))

        files = _files(Path(folder), 5000)
        one, two = (_command("align, one thread", *files, "--threads", threads) for threads in (1, 2))
        yield Row("5,000 reads in 5 Mb, log, two threads", two, [one])


def _sample(count: int = 100) -> tuple[str, list[str]]:
    reference, rng = inputs.random_letters(_REFERENCE, 1), random.Random(2)
    starts = [rng.randrange(_REFERENCE - _READ) for _ in range(count)]
    return reference, [inputs.edited(reference[start : start + _READ], _RATE, k) for k, start in enumerate(starts)]


def _ours(options: dict[str, Any]) -> Work:
    """Each run has an aligner of its own, so that indexing the reference is timed too."""
    import aligncli

    reference, reads = _sample()
    aligner: Callable[[], aligncli.Aligner] = partial(aligncli.Aligner, threads=1, **{"mode": "fit", **options})
    return lambda: sum(found.score for found in aligner().search([reference], reads) if found.cigar)


def _sassy() -> Work:
    import sassy

    reference, reads = _sample()
    searcher, text, patterns = sassy.Searcher("dna", rc=False), reference.encode(), [read.encode() for read in reads]
    return lambda: sum(min(match.cost for match in searcher.search(read, text, _MOST_EDITS)) for read in patterns)


def _edlib() -> Work:
    import edlib

    reference, reads = _sample()
    return lambda: sum(edlib.align(read, reference, mode="HW", task="path")["editDistance"] for read in reads)


def _files(folder: Path, count: int, adapter: str = "") -> tuple[Path, Path]:
    reference, reads = _sample(count)
    reads = [read[: len(read) - len(adapter)] + adapter for read in reads]
    (folder / "reference.fa").write_text(f">reference\n{reference}\n")
    (folder / f"{count}.fa").write_text("".join(f">read{k}\n{read}\n" for k, read in enumerate(reads)))
    return folder / "reference.fa", folder / f"{count}.fa"


def _command(name: str, *arguments: object) -> Process:
    return Process(name, [ALIGN, *arguments, *_LOG], hash)
