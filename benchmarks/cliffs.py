"""The hunt for cliffs: changes to a job that make it far slower, or far larger, than it was.

Each base job is run with each option, and with each kind of untidy input. The worst ratios to the base job are listed.
Times are those of the processor, for the whole process on one thread.
"""

import os
import re
import resource
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks import inputs
from benchmarks.contenders import ALIGN
from benchmarks.inputs import edited, random_letters

Sequences = tuple[list[str], list[str]]  # those of A, and those of B
Change = Callable[[str, str], tuple[str, str]]  # of one A and one B
_ADAPTER = "AGATCGGAAGAGCACACGTC"  # Illumina's
_USAGE_ERROR = 2  # the exit status for options that do not go together


def _close_pair() -> Sequences:
    a = random_letters(200_000, 1)
    return [a], [edited(a, 0.01)]


def _genomes() -> Sequences:
    a = inputs.letters("sars2_wuhan")
    return [a], [edited(a, 0.001, seed) for seed in range(30)]


def _short_pairs() -> Sequences:
    a = [random_letters(150, seed) for seed in range(10_000)]
    return a, [edited(each, 0.02, seed) for seed, each in enumerate(a)]


def _reads() -> Sequences:
    a = random_letters(2_000_000, 1)
    return [a], [edited(a[start : start + 150], 0.02, start) for start in range(1000, len(a), len(a) // 20)]


def _plasmid() -> Sequences:
    a = random_letters(6000, 1)
    return [a], [edited(a[-300:] + a[:600], 0.01)]


def _gene() -> Sequences:
    exons = [random_letters(200, seed) for seed in range(8)]
    gene = "".join(f"{exon}GTAAGT{random_letters(3000, 100 + k)}TTTTTCAG" for k, exon in enumerate(exons))
    return [gene], [edited("".join(exons), 0.01)]


def _proteins() -> Sequences:
    return inputs.records("swissprot_3183.fa.gz"), [inputs.letters("spike_sars2")]


class Job(NamedTuple):
    name: str
    make: Callable[[], Sequences]
    options: str = ""
    dna: bool = True


JOBS = (
    Job("a pair of 200 kb", _close_pair),
    Job("30 virus genomes", _genomes),
    Job("10,000 short pairs", _short_pairs, "--pairs zip"),
    Job("20 reads in 2 Mb", _reads, "--mode fit"),
    Job("a read on a plasmid", _plasmid, "--mode semiglobal --circular"),
    Job("a transcript in its gene", _gene, "--preset cdna"),
    Job("a protein in Swiss-Prot", _proteins, "--mode local --top 5", dna=False),
)

OPTIONS = (
    *(f"--mode {mode}" for mode in ("global", "local", "fit", "semiglobal", "extend")),
    *(f"--gap {gap}" for gap in ("linear", "constant", "log", "'min(12 + 4k, 40 + k)'", "'8 + 4*sqrt(k)'")),
    "--gap '10 + k + (0 if k % 3 == 0 else 20)'",
    "--gap log --mode local",
    "--gap log --mode semiglobal",
    "--gap log --strand both",
    "--gap log --split-gaps",
    "--gap '12 + 4k + i/100000'",
    "--open 10 --extend 0.5",
    "--match 2 --mismatch -3 --open 5 --extend 2",
    "--preset edit",
    "--distance",
    "--end-gap 0",
    "--end-gap '2 + k'",
    "--free-ends a-start,b-end",
    "--deletion '10 + 3k'",
    "--letter-costs A=1",
    "--strand both",
    "--circular",
    "--iupac",
    "--wildcard N",
    "--b-region 11-140",
    "--score-only",
    "--top 1",
    "--min-score 100",
    "--min-identity 90",
    "--mode local --evalue 0.001",
    "--mode local --hits 2",
    "--count",
    "--max-memory 100M",
    *(f"--format {name}" for name in ("pretty", "json", "sam", "paf", "vcf", "fasta", "html")),
    "--format vcf --gap log",
)


def _with_middle(change: Callable[[str], str], a: str, b: str) -> tuple[str, str]:
    """Change a stretch in the middle of B: a twentieth of it, or 20 letters if that is more."""
    start, size = len(b) // 2, max(len(b) // 20, 20)
    return a, b[:start] + change(b[start : start + size]) + b[start + size :]


def _with_shared(unit: str, a: str, b: str) -> tuple[str, str]:
    """Put a repeat into both sequences, at a place that they share. B's has a tenth fewer copies."""
    copies = max(len(b) // 20, 20) // len(unit) + 2
    for j in range(len(b) // 2, len(b) - 16):
        if (i := a.find(b[j : j + 16])) >= 0:
            return a[:i] + unit * copies + a[i:], b[:j] + unit * (copies - copies // 10) + b[j:]
    return a, b


def _other_strand(letters: str) -> str:
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


UNTIDY: dict[str, Change] = {
    "a run of N": partial(_with_middle, lambda part: "N" * len(part)),
    "a deletion": partial(_with_middle, lambda part: ""),
    "an insertion": partial(_with_middle, lambda part: random_letters(len(part), 7) + part),
    "a duplication": partial(_with_middle, lambda part: part * 2),
    "an inversion": partial(_with_middle, _other_strand),
    "a run of N in both": partial(_with_shared, "N"),
    "a microsatellite": partial(_with_shared, "CA"),
    "a tandem repeat": partial(_with_shared, random_letters(31, 7)),
    "scattered N": lambda a, b: (a, re.sub("(.{70}).", r"\1N", b)),
    "lower case": lambda a, b: (a.lower(), b),
    "an adapter": lambda a, b: (a, b[: -len(_ADAPTER)] + _ADAPTER),
    "a poly-A tail": lambda a, b: (a, b + "A" * 40),
    "a missing end": lambda a, b: (a, b[len(b) // 5 :]),
    "10% edits": lambda a, b: (a, edited(b, 0.1, 7)),
    "an unrelated B": lambda a, b: (a, random_letters(len(b), 7)),
}
_ONE_IN = 10  # of many records of B, one in so many is untidy


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int


def _run(folder: str, options: str, most_seconds: float) -> Run:
    """Run the command. A child of this process would inherit its peak memory, so GNU time stands between."""
    usage, limit = os.path.join(folder, "usage"), int(most_seconds) + 1
    status = subprocess.run(
        ["time", "-f%U %S %M", "-o", usage, ALIGN, "a.fa", "b.fa", "--threads", "1", *shlex.split(options)],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
    ).returncode
    user, system, kilobytes = map(float, Path(usage).read_text().split()[-3:])
    return Run(user + system, kilobytes / 1024, status)


def _write(folder: str, sequences: Sequences) -> None:
    for name, records in zip("ab", sequences, strict=True):
        Path(folder, f"{name}.fa").write_text("".join(f">{name}{k}\n{each}\n" for k, each in enumerate(records)))


def _untidied(sequences: Sequences, change: Change) -> Sequences:
    a, b = map(list, sequences)
    for k in range(0, len(b), _ONE_IN):
        a[k % len(a)], b[k] = change(a[k % len(a)], b[k])
    return a, b


def _combined(*options: str) -> str:
    """Join sets of options. Where two have the same option, the later one holds."""
    settings = re.findall(r"(--[\w-]+)((?: '[^']*'| (?!--)\S+)?)", " ".join(["--format tsv", *options]))
    return " ".join(name + value for name, value in dict(settings).items())


class Finding(NamedTuple):
    ratio: float
    job: str
    change: str
    run: Run


def _findings(job: Job, only: str, most_ratio: float) -> Iterator[Finding]:
    def wanted(change: str) -> bool:
        return bool(re.search(only, f"{job.name}: {change}"))

    trials: list[tuple[str, Change | None, str]] = [(option, None, option) for option in OPTIONS if wanted(option)]
    for cost in ("", "--gap log") if job.dna else ():
        named = ((f"{name} {cost}".strip(), change) for name, change in UNTIDY.items())
        trials += [(name, change, cost) for name, change in named if wanted(name)]
    if not trials:
        return
    sequences = job.make()
    with tempfile.TemporaryDirectory() as folder:
        _write(folder, sequences)
        base = min(_run(folder, _combined(job.options), 600).seconds for _ in range(3))
        for name, change, options in trials:
            if change:
                _write(folder, _untidied(sequences, change))
            run = _run(folder, _combined(job.options, options), base * most_ratio)
            if run.status != _USAGE_ERROR:
                yield Finding(run.seconds / base, job.name, name, run)


@click.command(help=__doc__)
@click.option("--only", default="", metavar="REGEX", help="Run only the trials whose 'job: change' matches.")
@click.option("--over", default=3.0, show_default=True, help="List the trials above this ratio, or above 300 MB.")
@click.option("--stop", default=30.0, show_default=True, help="Stop a trial at about this ratio.")
def main(only: str, over: float, stop: float) -> None:
    found = sorted((each for job in JOBS for each in _findings(job, only, stop)), reverse=True)
    print("| job | change | ratio | memory |\n|---|---|--:|--:|")
    for ratio, job, change, run in found:
        if ratio > over or run.megabytes > 300 or run.status:
            shown = "refused" if run.status == 1 else f"{'over ' * bool(run.status)}{ratio:.1f}"
            print(f"| {job} | {change} | {shown} | {run.megabytes:.0f} MB |")
    print(
        f"\nOf {len(found)} trials, {sum(each.ratio <= over for each in found)} were within {over:g} times their job."
    )


if __name__ == "__main__":
    main()
