"""Many pairs, as whole processes."""

import gzip
import random
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import inputs
from benchmarks.contenders import ALIGN
from benchmarks.measure import Process, Row

_DATABASE = inputs.DATA / "swissprot_3183.fa.gz"
_GENES = inputs.DATA / "rrna16s_60.fa"
_REFERENCE = inputs.DATA / "hg00100_ref.fa"
_TSV = ("--format", "tsv", "--no-header")
_SAM = ("--mode", "fit", "--strand", "both", "--format", "sam")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        queries = _queries(Path(folder))
        searches = [_peer(f"parasail, {bits}", "parasail_search", _DATABASE, queries, bits) for bits in ("sat", "16")]
        searches.append(_peer("pyopal", "pyopal_search", _DATABASE, queries))
        yield from _compared(
            "20 proteins against 3,183, top 10", [_DATABASE, queries, "--mode", "local", "--top", 10, *_TSV], searches
        )

        routines = [f"nw_trace_{layout}_16" for layout in ("scan", "striped")]
        scripts = [_peer(f"parasail {routine}", "parasail_all_pairs", _GENES, routine) for routine in routines]
        yield from _compared("all pairs of 60 16S genes", [_GENES, *_TSV], scripts)

        reads = _reads(Path(folder), 100_000)
        every = *_SAM, "--min-score=-1000000"  # the peer maps every read, even one that chance explains
        peer = _peer("parasail", "parasail_reads", _REFERENCE, reads)
        yield from _compared("100,000 reads, SAM", [_REFERENCE, reads, *every], [peer])
        for count in (10_000, 1_000_000):
            yield Row(f"{count:,} reads, SAM", _ours([_REFERENCE, _reads(Path(folder), count), *_SAM], 1))


def _compared(work: str, arguments: Sequence[object], peers: list[Process]) -> Iterator[Row]:
    one_thread = _ours(arguments, 1)
    yield Row(work, one_thread, peers)
    yield Row(f"{work}, two threads", _ours(arguments, 2), [one_thread])


def _ours(arguments: Sequence[object], threads: int) -> Process:
    return Process("align, one thread", [ALIGN, *arguments, "--threads", threads], _scores)


def _peer(name: str, *arguments: object) -> Process:
    return Process(name, [sys.executable, Path(__file__).with_name("peer_scripts.py"), *arguments], _scores)


def _scores(output: str) -> int:
    """A digest of every score, in order."""
    return hash(tuple(re.findall(r"\tAS:i:(\S+)", output) or [line.split("\t")[2] for line in output.splitlines()]))


def _queries(folder: Path) -> Path:
    records = gzip.decompress(_DATABASE.read_bytes()).decode()[1:].split("\n>")
    (folder / "queries.fa").write_text("".join(f">{record}\n" for record in random.Random(1).sample(records, 20)))
    return folder / "queries.fa"


def _reads(folder: Path, count: int) -> Path:
    """The real reads in turn, each with one more substitution, so that few are the same."""
    lines = (inputs.DATA / "hg00100_reads.fq").read_text().splitlines()
    real, rng = list(zip(lines[1::4], lines[3::4], strict=True)), random.Random(1)
    with open(folder / f"{count}.fq", "w") as file:
        for number in range(count):
            letters, quality = real[number % len(real)]
            place = rng.randrange(len(letters))
            file.write(
                f"@read{number}\n{letters[:place]}{rng.choice(inputs.DNA)}{letters[place + 1 :]}\n+\n{quality}\n"
            )
    return folder / f"{count}.fq"
