"""Searches with E-values, and several hits. Run as a module, it prints the calibration of E-values."""

import gzip
import random
import re
import subprocess
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from Bio import SeqIO

import aligncli
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from benchmarks import inputs
from benchmarks.contenders import ALIGN
from benchmarks.measure import Process, Row

_LIMITS = (1, 0.01, 0.001)
_QUERIES = 200
_UNITS = ("A", "CA", "GA", "AT", "CAG", "AAT", "GATA", "AAAG", "AATGG", "TTAGGG")
# The residues that each place of a period is drawn from.
_SURFACE = "EEEEEKKKKQQQAAARRRDDSSNTLH"
PERIODS = {
    "coiled coils": ("LLLLIIIVVNKAMY", _SURFACE, _SURFACE, "LLLLLLLLAAIMEY", _SURFACE, _SURFACE, _SURFACE),
    "collagen": ("G", "PPPPPPPAAEEELLFSDKQRV", "PPPPPPPPAAARRKKQSDTEV"),
}

Records = dict[str, str]


def database() -> Records:
    with gzip.open(inputs.DATA / "swissprot_3183.fa.gz", "rt") as file:
        return {record.id: str(record.seq) for record in SeqIO.parse(file, "fasta")}


def queries(proteins: Records, seed: int = 1) -> dict[str, Records]:
    """Entries of 100 to 600 letters: as they are, shuffled and reversed."""
    rng = random.Random(seed)
    chosen = rng.sample([name for name, letters in proteins.items() if 100 <= len(letters) <= 600], _QUERIES)
    real = {name: proteins[name] for name in chosen}
    return {
        "shuffled": {name: "".join(rng.sample(letters, len(letters))) for name, letters in real.items()},
        "reversed": {name: letters[::-1] for name, letters in real.items()},
        "real": real,
    }


def with_microsatellites(count: int, seed: int) -> Records:
    """Unrelated DNA. Each record has a repeat of 20 to 120 bases, with a unit of 1 to 6 and up to 10% edits."""
    rng, records = random.Random(seed), {}
    for k in range(count):
        unit, rate = rng.choice(_UNITS), rng.choice((0, 0.03, 0.1))
        edits = ("", *"ACGT", *(x + y for x in "ACGT" for y in unit[0]))
        repeat = [rng.choice(edits) if rng.random() < rate else x for x in (unit * 120)[: rng.randint(20, 120)]]
        left, right = (rng.choices("ACGT", k=rng.randint(50, 300)) for _ in "lr")
        records[f"m{seed}_{k}"] = "".join(left + repeat + right)
    return records


def with_periods(count: int, seed: int, pattern: Sequence[str]) -> Records:
    """Unrelated proteins. Each has 60 to 300 residues that follow the pattern, between random ones."""
    rng, usual, records = random.Random(seed), BACKGROUNDS["protein"], {}
    for k in range(count):
        periodic = [rng.choice(pattern[place % len(pattern)]) for place in range(rng.randint(60, 300))]
        left, right = (rng.choices(list(usual), list(usual.values()), k=rng.randint(20, 150)) for _ in "lr")
        records[f"p{seed}_{k}"] = "".join(left + periodic + right)
    return records


def rows() -> Iterator[Row]:
    proteins = database()
    with tempfile.TemporaryDirectory() as folder:
        a, b = _saved(proteins, folder, "a"), _saved(queries(proteins)["real"], folder, "b")
        search = [ALIGN, a, b, "--preset", "blastp", "--threads", 1, "--format", "tsv"]
        judged = Process("align", [*search, "--evalue", 0.001])
        name = f"{_QUERIES} proteins against 3,183, E <= 0.001"
        yield Row(name, judged, [Process("align, top 10", [*search, "--top", 10])])
        yield Row(name, judged, [Process("blastp", _blastp(a, b, 0.001))])

        spike = [ALIGN, a, inputs.DATA / "spike_sars2.fa", *search[3:], "--top", 5]
        logarithmic = Process("align", [*spike, "--gap", "14 + 4*ln(k)"])
        yield Row("the spike protein against 3,183, top 5, log gaps", logarithmic, [Process("align, affine", spike)])

        titin = _saved({"titin": inputs.letters("titin_human")[14_000:15_500]}, folder, "titin")
        options = ["--preset", "blastp", "--hits", 20, "--threads", 1, "--fields", "score", "--no-header"]
        lalign = ["lalign36", "-T", 1, "-J", "-s", "BP62", "-E", 1000, titin, titin]
        peer = Process("lalign36", lalign, lambda text: re.findall(r"Eggert score: (\d+)", text)[:20])
        yield Row(
            "1,500 letters of titin, 20 hits", Process("align", [ALIGN, titin, titin, *options], str.split), [peer]
        )

    strains = [inputs.DATA / f"hpylori_{name}_E.fa" for name in ("26695", "J99")]
    one = [ALIGN, *strains, "--preset", "blastn", "--threads", 1, "--format", "tsv"]
    yield Row("H. pylori, 50 hits", Process("align", [*one, "--hits", 50]), [Process("align, one hit", one)])


def _saved(records: Records, folder: str, name: str) -> Path:
    path = Path(folder, f"{name}.fa")
    path.write_text("".join(f">{name}\n{letters}\n" for name, letters in records.items()))
    return path


def _blastp(a: Path, b: Path, evalue: float) -> list[object]:
    subprocess.run(["makeblastdb", "-in", a, "-dbtype", "prot"], check=True, capture_output=True)
    return ["blastp", "-db", a, "-query", b, "-evalue", evalue, "-max_hsps", 1, "-outfmt", "6 qseqid sseqid evalue"]


def by_blastp(proteins: Records, own: Records) -> dict[tuple[str, str], float]:
    with tempfile.TemporaryDirectory() as folder:
        command = _blastp(_saved(proteins, folder, "a"), _saved(own, folder, "b"), _LIMITS[0])
        lines = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout.splitlines()
    return {(query, subject): float(evalue) for query, subject, evalue in map(str.split, lines)}


def _by_align(references: Records, own: Records, **options: Any) -> dict[tuple[str, str], float]:
    found = aligncli.Aligner(**options).search(references, own, evalue=_LIMITS[0])
    return {(each.b_id, each.a_id): each.evalue for each in found}


def _counts(evalues: dict[tuple[str, str], float]) -> str:
    return " / ".join(f"{sum(evalue <= limit for evalue in evalues.values()):,}" for limit in _LIMITS)


def main() -> None:
    warnings.simplefilter("ignore", aligncli.AlignWarning)
    proteins = database()
    print("| queries | scheme | align | blastp |\n|---|---|--:|--:|")
    for kind, own in (kinds := queries(proteins)).items():
        found, theirs = _by_align(proteins, own, preset="blastp"), by_blastp(proteins, own)
        print(f"| {kind} | `--preset blastp` | {_counts(found)} | {_counts(theirs)} |", flush=True)
    sure = [pair for pair, evalue in theirs.items() if evalue <= _LIMITS[-1]]
    shared = sum(found.get(pair, 1) <= _LIMITS[-1] for pair in sure)

    log = _by_align(proteins, kinds["shuffled"], mode="local", matrix="VT160", gap="14 + 4*ln(k)")
    print(f"| shuffled | VT160, 14 + 4 ln k | {_counts(log)} | |")
    references = {f"r{k}": inputs.random_letters(200 + k, k) for k in range(1000)}
    reads = {f"q{k}": inputs.random_letters(100 + 2 * k, -1 - k - len(references)) for k in range(_QUERIES)}
    print(f"| random DNA | `--preset blastn` | {_counts(_by_align(references, reads, preset='blastn'))} | |")
    repeats = _by_align(with_microsatellites(1000, 1), with_microsatellites(_QUERIES, 2), preset="blastn")
    print(f"| DNA with microsatellites | `--preset blastn` | {_counts(repeats)} | |")
    for kind, pattern in PERIODS.items():
        sides = with_periods(200, 1, pattern), with_periods(_QUERIES, 2, pattern)
        found, theirs = _by_align(*sides, preset="blastp"), by_blastp(*sides)
        print(f"| {kind} | `--preset blastp` | {_counts(found)} | {_counts(theirs)} |", flush=True)
    print(f"\nOf blastp's {len(sure)} real results at E <= {_LIMITS[-1]}, align has {shared}.")


if __name__ == "__main__":
    main()
