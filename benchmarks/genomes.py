"""Whole genomes. `python -m benchmarks.genomes` sets the results beside dnadiff's, and beside planted changes.

The genomes are those of Debian's `ragout-examples`, and dnadiff is in its `mummer`.
"""

import gzip
import io
import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from Bio.Seq import reverse_complement

import aligncli
from benchmarks import inputs
from benchmarks.contenders import ALIGN
from benchmarks.measure import Process, Row

EXAMPLES = Path("/usr/share/doc/ragout/examples")
PAIRS = (("COL", "USA300_FPR3757"), ("USA300_FPR3757", "usa300_contigs"), ("MG1655-K12", "DH1"), ("G27", "SJM180"))
Substitutions = set[tuple[int, str]]  # each is a position in A, from 1, and B's base there


def unpacked(name: str, folder: str) -> Path:
    path = Path(folder, f"{name}.fa")
    path.write_bytes(gzip.decompress(next(EXAMPLES.rglob(f"{name}.fasta.gz")).read_bytes()))
    return path


def rows() -> Iterator[Row]:
    def ours(*arguments: object, name: str = "align", threads: int = 1) -> Process:
        return Process(name, [ALIGN, *arguments, "--preset=assembly", "--format=paf", f"--threads={threads}"])

    with tempfile.TemporaryDirectory() as folder:
        for pair in PAIRS:
            files, work = [unpacked(name, folder) for name in pair], " and ".join(pair)
            minimap2 = Process("minimap2", ["sh", "-c", 'minimap2 -t1 -cx asm20 "$0" "$1" 2>/dev/null', *files])
            affine = ours(*files, name="align, affine")
            yield Row(work, affine, [minimap2], same_answer=False)
            yield Row(f"{work}, log", ours(*files, "--gap=log"), [affine], same_answer=False)
        yield Row(f"{work}, log, two threads", ours(*files, "--gap=log", threads=2), [ours(*files, "--gap=log")])

        def simulated(megabases: int) -> Process:
            a, paths = inputs.random_letters(megabases * 10**6, 1), [Path(folder, f"{x}{megabases}.fa") for x in "ab"]
            write_fasta(paths[0], [a])
            write_fasta(paths[1], planted(a, random.Random(1), scale=megabases / 3).contigs)
            return ours(*paths, name=f"align, {megabases} Mb")

        yield Row("50 Mb with planted changes", simulated(50), [simulated(5)], same_answer=False)


def write_fasta(path: Path, contigs: list[str]) -> None:
    path.write_text("".join(f">{path.stem}{k}\n{letters}\n" for k, letters in enumerate(contigs, 1)))


class Planted(NamedTuple):
    contigs: list[str]
    substitutions: Substitutions


def planted(a: str, rng: random.Random, rate: float = 0.002, scale: float = 1, foreign: str = "") -> Planted:
    """Change a genome, and cut it into contigs on either strand. The numbers of changes are `scale` times these.

    There are 200 indels of 1 to 10,000 bases, even in their logarithm, 10 stretches that `foreign` DNA replaces, 6
    inversions, a translocation and 100 contigs.
    """

    def other_dna(size: int) -> str:
        start = rng.randrange(len(foreign) - size) if foreign else 0
        return foreign[start : start + size] or "".join(rng.choices(inputs.DNA, k=size))

    def places(count: float, length: int) -> list[int]:
        return sorted(rng.sample(range(1, length), max(round(count * scale), 1)))

    changed = list(a)
    substitutions = {i: rng.choice(inputs.DNA.replace(a[i], "")) for i in rng.sample(range(len(a)), int(rate * len(a)))}
    for i, base in substitutions.items():
        changed[i] = base
    letters, pieces, kept = "".join(changed), list[str](), bytearray(b"\1" * len(a))
    for number, (start, stop) in enumerate(pairwise([0, *places(210, len(a)), len(a)])):
        size, deletes = round(10 ** rng.uniform(0, 4)), rng.random() < 0.5
        lost, gained = (size, 0) if deletes else (0, size)
        if number % 21 == 20:
            lost, gained = rng.randint(300, 10_000), rng.randint(300, 10_000)
        end = max(stop - lost, start)
        pieces += [letters[start:end], other_dna(gained)]
        kept[end:stop] = bytes(stop - end)
    b = "".join(pieces)
    for start in places(6, len(b)):
        end = start + min(round(10 ** rng.uniform(2.7, 5.3)), len(b) // 20)
        b = b[:start] + reverse_complement(b[start:end]) + b[end:]
    start, size, place = rng.randrange(len(b) // 3), len(b) // 50, rng.randrange(len(b) // 2, len(b))
    b = b[:start] + b[start + size : place] + b[start : start + size] + b[place:]
    contigs = [b[start:end] for start, end in pairwise([0, *places(99, len(b)), len(b)])]
    rng.shuffle(contigs)
    contigs = [reverse_complement(each) if rng.random() < 0.5 else each for each in contigs]
    return Planted(contigs, {(i + 1, base) for i, base in substitutions.items() if kept[i]})


def compared(a: Path, b: Path, **options: Any) -> tuple[dict[str, Any], Substitutions]:
    """Return the summary of two genomes, and the substitutions of their VCF."""
    blocks, texts = list(aligncli.Aligner(preset="assembly", **options).search(a, b)), (io.StringIO(), io.StringIO())
    aligncli.write(blocks, texts[0], "json", summary=True)
    aligncli.write(blocks, texts[1], "vcf")
    records = (line.split("\t") for line in texts[1].getvalue().splitlines() if not line.startswith("#"))
    single = {(int(each[1]), each[4]) for each in records if len(each[3]) == len(each[4]) == 1 and each[4] != "."}
    return json.loads(texts[0].getvalue()), single


def by_dnadiff(a: Path, b: Path) -> tuple[float, float, Substitutions]:
    """Return the share of A that dnadiff aligns, its identity and its substitutions."""
    subprocess.run(["dnadiff", "-p", prefix := a.with_name("dnadiff"), a, b], capture_output=True, check=True)
    lines = Path(f"{prefix}.report").read_text().splitlines()
    report = {words[0]: words[1:] for words in map(str.split, reversed(lines)) if words}  # so that the first counts
    rows = map(str.split, Path(f"{prefix}.snps").read_text().splitlines())
    found = {(int(position), y) for position, x, y, *_ in rows if "." not in (x, y)}
    return float(report["AlignedBases"][0].partition("(")[2][:-2]), float(report["AvgIdentity"][0]), found


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("| pair | share of A, and dnadiff's | identity | substitutions | of dnadiff's, ours too |")
        for pair in PAIRS:
            files = [unpacked(name, folder) for name in pair]
            (summary, found), (share, identity, theirs) = compared(*files), by_dnadiff(*files)
            shares = f"{summary['a_aligned_percent']:.2f}%, {share}% | {summary['identity']:.2f}%, {identity}%"
            counts = f"{summary['substitutions']:,}, {len(theirs):,} | {len(found & theirs) / len(theirs):.1%}"
            print(f"| {' and '.join(pair)} | {shares} | {counts} |")

        def letters(name: str) -> str:
            return "".join(unpacked(name, folder).read_text().splitlines()[1:])

        print("\n| genome | substituted | gap cost | planted | found | false |")
        for name, rate in (("COL", 0.002), ("MG1655-K12", 0.001), ("G27", 0.01)):
            truth = planted(letters(name), random.Random(1), rate, foreign=letters("O395").partition(">")[0])
            write_fasta(b := Path(folder, "contigs.fa"), truth.contigs)
            for gap in ("affine", "log"):
                found, true = compared(Path(folder, f"{name}.fa"), b, gap=gap)[1], truth.substitutions
                shares = f"{len(found & true) / len(true):.2%} | {len(found - true) / len(found):.2%}"
                print(f"| {name} | {rate:.1%} | {gap} | {len(true):,} | {shares} |")


if __name__ == "__main__":
    main()
