"""Work at the bench: variants of many genomes, circles, and the views of large results."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.contenders import ALIGN, DNA_AFFINE, DNA_PAIRS, ours
from benchmarks.general import LOG
from benchmarks.measure import Process, Row


def _like_real_genomes(count: int) -> Iterator[str]:
    """Yield the real genomes in turn, with their runs of N, and with ten more substitutions and ragged ends."""
    real, rng = inputs.records("sars2_genomes.fa.gz"), random.Random(1)
    for k in range(count):
        letters = list(real[k % len(real)])
        for place in rng.sample(range(len(letters)), 10):
            letters[place] = "N" if letters[place] == "N" else rng.choice("ACGT".replace(letters[place], ""))
        yield "".join(letters[rng.randrange(60) : len(letters) - rng.randrange(60)])


def rows() -> Iterator[Row]:
    circles = inputs.genomes()["mitochondria"]
    for label, options in (
        ("affine", DNA_AFFINE),
        ("fit", {"mode": "fit", **DNA_AFFINE}),
        ("log", {"gap": LOG, **DNA_PAIRS}),
    ):
        linear = ours(circles, name="align, linear", **options)
        yield Row(
            f"mitochondria, circular, {label}", ours(circles, circular=True, **options), [linear], same_answer=False
        )
    command = [
        ALIGN,
        *(inputs.DATA / f"mt_{name}.fa" for name in ("human", "orang")),
        "--threads",
        1,
        "--format",
        "tsv",
    ]
    yield Row(
        "mitochondria, circular, whole process",
        Process("align", [*command, "--circular"]),
        [Process("align, linear", command)],
    )

    with tempfile.TemporaryDirectory() as folder:
        circle = inputs.letters("hpylori_26695_E")
        paths = {name: Path(folder, f"{name}.fa") for name in ("circle", "copy", "rotated")}
        for name, letters in (("circle", circle), ("copy", circle), ("rotated", circle[100_000:] + circle[:100_000])):
            paths[name].write_text(f">{name}\n{letters if name == 'circle' else inputs.edited(letters, 0.01, 1)}\n")
        for label, flags in (("affine", []), ("log, both strands", ["--gap", "log", "--strand", "both"])):
            command = [ALIGN, "--threads", 1, "--format", "tsv", *flags, paths["circle"]]
            yield Row(
                f"a rotated circle of 275 kb with 1% edits, {label}",
                Process("align", [*command, paths["rotated"], "--circular"]),
                [Process("align, not rotated", [*command, paths["copy"]])],
            )

    with tempfile.TemporaryDirectory() as folder:
        genomes, reference = Path(folder, "genomes.fa"), inputs.letters("sars2_wuhan")
        genomes.write_text("".join(f">s{k}\n{inputs.edited(reference, 30 / len(reference), k)}\n" for k in range(1000)))
        command = [ALIGN, inputs.DATA / "sars2_wuhan.fa", genomes, "--threads", 1, "--format"]
        yield Row("1,000 genomes of 30 kb with 30 edits, to VCF", Process("align", [*command, "vcf"]))
        yield Row("1,000 genomes of 30 kb with 30 edits, to msa", Process("align", [*command, "msa"]))
        untidy = Path(folder, "untidy.fa")
        untidy.write_text("".join(f">s{k}\n{letters}\n" for k, letters in enumerate(_like_real_genomes(1000))))
        command = [ALIGN, inputs.DATA / "sars2_wuhan.fa", untidy, "--threads", 1, "--format", "msa"]
        yield Row("1,000 genomes of 30 kb with real runs of N and ragged ends, to msa", Process("align", command))
        command = [ALIGN, inputs.DATA / "sars2_wuhan.gb", inputs.DATA / "sars2_genomes.fa.gz", "--threads", 1]
        yield Row(
            "31 real genomes of 30 kb, to mutations",
            Process("align", [*command, "--format", "mutations"]),
            [Process("align, to VCF", [*command, "--format", "vcf"])],
            same_answer=False,
        )

        a, pair = inputs.random_letters(10**6, 1), Path(folder, "pair.fa")
        pair.write_text(f">a\n{a}\n>b\n{inputs.edited(a, 0.01, 2)}\n")
        for form in ("pretty", "html"):
            yield Row(f"1 Mb, 1% edits, to {form}", Process("align", [ALIGN, pair, "--threads", 1, "--format", form]))
    command = [ALIGN, inputs.DATA / "rrna16s_60.fa", "--threads", 1, "--format", "html"]
    yield Row("all pairs of 60 16S genes, to html", Process("align", command))

    with tempfile.TemporaryDirectory() as folder:
        genome, piece = Path(folder, "genome.fa"), inputs.random_letters(10**6, 1)
        _write_indexed(genome, piece)
        command = [ALIGN, genome, "--query", inputs.edited(piece[5000:6000], 0.01), "--threads", 1, "--format", "vcf"]
        yield Row(
            "1 kb in a region of 20 kb of an indexed 1 GB file, to VCF",
            Process("align", [*command, "--a-region", "chr3:100,000,001-100,020,000"]),
        )


def _write_indexed(path: Path, piece: str) -> None:
    """Write five records, each of 200 copies of `piece`, and their index."""
    lines, index = "".join(f"{piece[k : k + 80]}\n" for k in range(0, len(piece), 80)).encode(), []
    with path.open("wb") as file:
        for number in range(1, 6):
            file.write(b">chr%d\n" % number)
            index.append(f"chr{number}\t{200 * len(piece)}\t{file.tell()}\t80\t81\n")
            file.writelines([lines] * 200)
    Path(f"{path}.fai").write_text("".join(index))
