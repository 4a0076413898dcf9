"""Transcripts against their genes, and costs by side, end and place.

`python -m benchmarks.spliced` counts the introns that each tool places.
"""

import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from Bio import SeqIO

from benchmarks import inputs
from benchmarks.contenders import ALIGN, DNA_AFFINE, ours
from benchmarks.measure import Process, Row

EDITS = (0, 0.05, 0.15)
_BY_SIDE: dict[str, Any] = {"deletion": "10 + 3k", "insertion": "14 + 5k", "end_gap": "6 + 2k"}
_BY_PLACE: dict[str, Any] = {**_BY_SIDE, "deletion": "10 + 3k + (20 if 4000 <= i < 9000 else 0)"}
# Each pair is a process of its own, since neither peer can pair two files' records in order.
_EACH_PAIR = 'folder=$1; shift; for gene in "$folder"/*.gene; do "$@" "{}" "{}"; done'

Intron = tuple[str, int, int]  # the gene's id, and the first and last letter


class Genes(NamedTuple):
    """A folder with genes.fa and transcripts.fa, and with each record in a file of its own."""

    folder: Path

    @classmethod
    def saved(cls, folder: Path, pairs: dict[str, inputs.Pair]) -> "Genes":
        folder.mkdir()
        for side, (together, ending) in enumerate((("genes.fa", "gene"), ("transcripts.fa", "gene.transcript"))):
            records = [f">{name}{'_transcript' * side}\n{pair[side]}\n" for name, pair in pairs.items()]
            (folder / together).write_text("".join(records))
            for number, record in enumerate(records):
                (folder / f"{number}.{ending}").write_text(record)
        return cls(folder)

    def align(self) -> Process:
        files = self.folder / "genes.fa", self.folder / "transcripts.fa"
        return Process("align", [ALIGN, *files, "--preset=cdna", "--pairs=zip", "--threads=1", "-f", "paf"], _in_paf)

    def minimap2(self) -> Process:
        command = "minimap2", "-x", "splice", "-c", "--secondary=no", "-t1", "-v1"
        return self._each_pair(command, ("$gene", "$gene.transcript"), _in_paf)

    def exonerate(self, model: str = "est2genome") -> Process:
        command = "exonerate", "-m", model, "--bestn", "1", "--showalignment", "no"
        return self._each_pair(command, ("$gene.transcript", "$gene"), _in_vulgar)

    def _each_pair(self, command: Sequence[str], files: Sequence[str], read: Callable[[str], object]) -> Process:
        return Process(command[0], ["sh", "-c", _EACH_PAIR.format(*files), "sh", self.folder, *command], read)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for edits in EDITS:
            genes = Genes.saved(Path(folder, str(edits)), _annotated_pairs(edits))
            yield Row(f"annotated genes, {edits:.0%} edits", genes.align(), [genes.exonerate()], same_answer=False)
        genes = Genes.saved(Path(folder, "long"), {"gene": _long_gene()})
        yield Row("a 2 kb transcript in 200 kb", genes.align(), [genes.exonerate()], same_answer=False)
    pair = inputs.genomes()["mitochondria"]
    plain = ours(pair, name="align, plain affine", **DNA_AFFINE)
    for work, costs in (("by side and end", _BY_SIDE), ("by side and end, with a term in i", _BY_PLACE)):
        yield Row(f"mitochondria, affine {work}", ours(pair, **DNA_AFFINE, **costs), [plain], same_answer=False)


def _annotated_pairs(edits: float) -> dict[str, inputs.Pair]:
    genes, transcripts = (SeqIO.parse(inputs.DATA / f"spliced_{name}.fa", "fasta") for name in ("genes", "cds"))
    return {
        gene.id: (str(gene.seq).upper(), inputs.edited(str(transcript.seq).upper(), edits, seed))
        for seed, (gene, transcript) in enumerate(zip(genes, transcripts, strict=True))
    }


def _long_gene() -> inputs.Pair:
    """Ten exons of 200 letters among random ones. The transcript has 1% edits."""
    exons = [inputs.random_letters(200, seed) for seed in range(10)]
    parts = (f"{inputs.random_letters(17_988, 10 + k)}TTTCAG{exon}GTAAGT" for k, exon in enumerate(exons))
    return "".join(parts) + inputs.random_letters(18_000, 20), inputs.edited("".join(exons), 0.01)


def _in_paf(output: str) -> set[Intron]:
    found = set()
    for line in output.splitlines():
        cells = line.split("\t")
        position = int(cells[7])
        for size, kind in re.findall(r"(\d+)([=XMDN])", line.partition("cg:Z:")[2].split()[0]):
            if kind == "N":
                found.add((cells[5], position + 1, position + int(size)))
            position += int(size)
    return found


def _in_vulgar(output: str) -> set[Intron]:
    """Of each gene's first alignment. An intron is three operations: a splice site, its inside, and the other site."""
    found, seen = set(), set()
    for words in (line.split() for line in output.splitlines() if line.startswith("vulgar:")):
        gene, position, step = words[5], int(words[6]), -1 if words[8] == "-" else 1
        if gene in seen:
            continue
        seen.add(gene)
        for kind, size in zip(words[10::3], map(int, words[12::3]), strict=True):
            if kind == "I":
                before, last = sorted((position - 2 * step, position + (size + 2) * step))
                found.add((gene, before + 1, last))
            position += size * step
    return found


def _annotated_introns() -> set[Intron]:
    lines = (line.split("\t") for line in (inputs.DATA / "spliced_introns.tsv").read_text().splitlines())
    return {(gene, int(i), int(j)) for gene, _, spans in lines for i, j in re.findall(r"(\d+)-(\d+)", spans)}


def print_accuracy() -> None:
    annotated = _annotated_introns()
    print(f"Of {len(annotated)} annotated introns, those exact at both ends; in brackets, the wrong ones.\n")
    print("| edits | align | minimap2 | exonerate |\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for edits in EDITS:
            genes, cells = Genes.saved(Path(folder, str(edits)), _annotated_pairs(edits)), []
            for tool in (genes.align(), genes.minimap2(), genes.exonerate()):
                output = subprocess.check_output(list(map(str, tool.arguments)), text=True)
                found = tool.answer(output)
                assert isinstance(found, set)
                cells.append(f"{len(found & annotated)} ({len(found - annotated)})")
            print(f"| {edits:.0%} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    print_accuracy()
