"""Proteins against their genes. `python -m benchmarks.genes` counts the introns and frameshifts that each tool places.

With the argument `evalues`, it prints the calibration of E-values for a translated side instead.
"""

import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from Bio import SeqIO
from Bio.Seq import translate

import aligncli
from benchmarks import inputs, significance
from benchmarks.spliced import Genes, Intron, annotated_introns

REPLACED = (0, 0.2, 0.4)
NEAR = 15  # bases from an indel, within which a frameshift counts as found
EMBOSS_HUMAN = Path("/usr/share/EMBOSS/test/embl/hum1.dat")
_FLANK, _LONGEST_GENE = 500, 12_000
_SPIKE = slice(21_562, 25_384)
_LIMITS = (1, 0.1, 0.01)


class GeneSet(NamedTuple):
    pairs: dict[str, inputs.Pair]  # each gene with its flanks, and its protein
    introns: set[Intron]

    def replaced(self, share: float) -> "GeneSet":
        """Replace this share of each protein's residues by others, at random."""
        rng = random.Random(1)

        def other(residue: str) -> str:
            return rng.choice(inputs.PROTEIN.replace(residue, "")) if rng.random() < share else residue

        return self._replace(pairs={name: (dna, "".join(map(other, own))) for name, (dna, own) in self.pairs.items()})


def shared_genes() -> GeneSet:
    """Fifteen human and worm genes. A coding sequence is read in the frame that has the fewest inner stops."""

    def protein(bases: str) -> str:
        frames = (translate(bases[k : len(bases) - (len(bases) - k) % 3]).removesuffix("*") for k in range(3))
        return str(min(frames, key=lambda frame: frame.count("*")))

    genes, coding = (SeqIO.parse(inputs.DATA / f"spliced_{name}.fa", "fasta") for name in ("genes", "cds"))
    pairs = {gene.id: (str(gene.seq).upper(), protein(str(own.seq))) for gene, own in zip(genes, coding, strict=True)}
    return GeneSet(pairs, annotated_introns())


def _hla_region() -> Any:
    return next(record for record in SeqIO.parse(EMBOSS_HUMAN, "embl") if record.id.startswith("BA000025"))


def hla_genes() -> GeneSet:
    """The spliced genes of up to 12 kb in the human HLA region, from EMBOSS's test data."""
    region, pairs, introns = _hla_region(), {}, set()
    for feature in region.features:
        place, protein = feature.location, feature.qualifiers.get("translation")
        if feature.type == "CDS" and protein and len(place.parts) > 1 and place.end - place.start <= _LONGEST_GENE:
            start, end = place.start - _FLANK, place.end + _FLANK
            if (name := f"{region.name}:{start + 1}-{end}") not in pairs:
                pairs[name] = str(region.seq[start:end]), protein[0]
                exons = sorted((int(part.start) - start, int(part.end) - start) for part in place.parts)
                introns |= {(name, one[1] + 1, other[0]) for one, other in pairwise(exons)}
    return GeneSet(pairs, introns)


def introns_by_align(genes: GeneSet) -> set[Intron]:
    results = aligncli.Aligner(preset="protein2genome").align_many(list(genes.pairs.values()))
    found = set()
    for name, result in zip(genes.pairs, results, strict=True):
        exons = sorted(result.exons or ())
        found |= {(name, one[1] + 1, other[0] - 1) for one, other in pairwise(exons)}
    return found


def introns_by_exonerate(genes: GeneSet) -> set[Intron]:
    with tempfile.TemporaryDirectory() as folder:
        tool = Genes.saved(Path(folder, "genes"), genes.pairs).exonerate("protein2genome")
        found = tool.answer(subprocess.check_output(list(map(str, tool.arguments)), text=True))
    assert isinstance(found, set)
    return found


def spike_gene() -> str:
    return inputs.letters("sars2_wuhan")[_SPIKE]


def with_indels(count: int) -> list[tuple[int, str]]:
    """Return copies of the spike gene that each have one base more or less, with the position of that."""
    rng, gene = random.Random(1), spike_gene()
    places = [rng.randrange(len(gene)) for _ in range(count)]
    return [
        (place + 1, gene[:place] + (rng.choice(inputs.DNA) + gene[place:] if k % 2 else gene[place + 1 :]))
        for k, place in enumerate(places)
    ]


def frameshifts_by_align(genes: list[str]) -> list[list[int]]:
    protein = inputs.letters("spike_sars1")
    return [each.frameshifts or [] for each in aligncli.Aligner().align_many([(gene, protein) for gene in genes])]


def frameshifts_by_tfasty(genes: list[str]) -> list[list[int]]:
    """Read each gene's first alignment from tfasty36's table, where / and \\ are frameshifts, and + has only codons."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "genes.fa")
        library.write_text("".join(f">{k}\n{gene}\n" for k, gene in enumerate(genes)))
        command = ["tfasty36", "-q", "-T", "1", "-z", "-1", "-b", str(4 * len(genes)), "-d", "0", "-m", "9c"]
        table = subprocess.check_output([*command, inputs.DATA / "spike_sars1.fa", library], text=True)
    found: dict[int, list[int]] = {}
    for number, numbers, code in re.findall(r"(?m)^(\d+) .*\[f\].*\t(.*)\t(=\S*)", table):
        position, shifts = int(numbers.split()[8]), []
        for kind, size in re.findall(r"(\D)(\d+)", code):
            position += {"=": 3, "*": 3, "+": 3, "-": 0, "/": -1, "\\": 1}[kind] * int(size)
            shifts += [position] * (kind in "/\\")
        found.setdefault(int(number), shifts)
    return [found.get(k, []) for k in range(len(genes))]


def count_near(places: list[int], found: list[list[int]]) -> int:
    return sum(any(abs(each - place) <= NEAR for each in own) for place, own in zip(places, found, strict=True))


def print_accuracy() -> None:
    print("Introns that are exact at both ends; in brackets, the false ones.\n")
    print("| genes | introns | residues replaced | align | exonerate |\n|---|--:|--:|--:|--:|")
    for name, genes in (("human and worm", shared_genes()), ("HLA region", hla_genes())):
        for share in REPLACED:
            each = (tool(genes.replaced(share)) for tool in (introns_by_align, introns_by_exonerate))
            cells = " | ".join(f"{len(found & genes.introns)} ({len(found - genes.introns)})" for found in each)
            print(f"| {len(genes.pairs)}, {name} | {len(genes.introns)} | {share:.0%} | {cells} |", flush=True)

    places, mutants = map(list, zip(*with_indels(1000), strict=True))
    print(f"\n| tool | indels found within {NEAR} bases, of {len(places):,} | frameshifts in the intact gene |")
    print("|---|--:|--:|")
    for name, find in (("align", frameshifts_by_align), ("tfasty36", frameshifts_by_tfasty)):
        intact, *found = find([spike_gene(), *mutants])
        print(f"| {name} | {count_near(places, found)} | {len(intact)} |", flush=True)


def chance_counts(dna: str, proteins: dict[str, str], **options: Any) -> list[int]:
    """Count the hits of unrelated proteins in this DNA at each limit of the E-value."""
    found = aligncli.Aligner(**options).search([dna], proteins, evalue=_LIMITS[0], top_per="b", hits="all")
    evalues = [each.evalue or 0 for each in found]
    return [sum(evalue <= limit for evalue in evalues) for limit in _LIMITS]


def _real_dna() -> Iterator[tuple[str, str]]:
    yield "SARS-CoV-2, 30 kb", inputs.letters("sars2_wuhan")
    yield "human, 30 kb", str(_hla_region().seq[400_000:430_000])
    yield "H. pylori, 275 kb", inputs.letters("hpylori_26695_E")


def print_calibration() -> None:
    kinds = significance.queries(significance.database())
    print("| DNA | proteins | defaults | `--preset protein2genome` |\n|---|---|--:|--:|")
    for name, dna in _real_dna():
        for kind in ("shuffled", "reversed"):
            counts = (chance_counts(dna, kinds[kind], preset=preset) for preset in (None, "protein2genome"))
            print(f"| {name} | {kind} | {' | '.join(' / '.join(map(str, each)) for each in counts)} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", aligncli.AlignWarning)
    print_calibration() if sys.argv[1:] == ["evalues"] else print_accuracy()
