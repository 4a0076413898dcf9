"""Proteins against DNA: in their genes, in a viral genome, and in 5 Mb."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from Bio import SeqIO
from Bio.Seq import reverse_complement, translate

from benchmarks import inputs
from benchmarks.contenders import ALIGN
from benchmarks.measure import Process, Row
from benchmarks.spliced import Genes

REPLACED = (0, 0.2, 0.4)
_RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
_ONE_THREAD = "--threads=1", "--format=tsv"


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for share in REPLACED:
            genes = Genes.saved(folder / str(share), annotated_pairs(share))
            files = genes.folder / "genes.fa", genes.folder / "transcripts.fa"
            ours = Process("align", [ALIGN, *files, "--preset=protein2genome", "--pairs=zip", *_ONE_THREAD])
            work = f"proteins in their genes, {share:.0%} replaced"
            yield Row(work, ours, [genes.exonerate("protein2genome")], same_answer=False)

        genome, spike = inputs.DATA / "sars2_wuhan.fa", inputs.DATA / "spike_sars1.fa"
        tfasty = Process("tfasty36", ["tfasty36", "-q", "-T", 1, spike, genome])
        ours = Process("align", [ALIGN, genome, spike, *_ONE_THREAD])
        yield Row("a spike protein in 30 kb", ours, [tfasty], same_answer=False)
        yield from _in_five_megabases(folder)


def annotated_pairs(share: float) -> dict[str, inputs.Pair]:
    """Return each gene with its protein, in which this share of the residues is replaced at random."""
    genes, transcripts = (SeqIO.parse(inputs.DATA / f"spliced_{name}.fa", "fasta") for name in ("genes", "cds"))
    pairs, rng = {}, random.Random(1)
    for gene, transcript in zip(genes, transcripts, strict=True):
        bases = str(transcript.seq)
        frames = (translate(bases[k : len(bases) - (len(bases) - k) % 3]).rstrip("*") for k in range(3))
        protein = min(frames, key=lambda letters: letters.count("*"))  # not all start in frame
        replaced = (rng.choice(_RESIDUES.replace(x, "")) if rng.random() < share else x for x in protein)
        pairs[gene.id] = str(gene.seq).upper(), "".join(replaced)
    return pairs


def _in_five_megabases(folder: Path) -> Iterator[Row]:
    """The DNA is random, but for the spike gene of another virus on its minus strand."""
    gene, flanks = reverse_complement(inputs.letters("sars2_wuhan")[21_000:26_000]), inputs.random_letters(4_995_000, 1)
    (dna := folder / "dna.fa").write_text(f">dna\n{flanks[:2_000_000]}{gene}{flanks[2_000_000:]}\n")
    related = inputs.letters("spike_sars1")[300:600]
    for kind, letters in (("related", related), ("shuffled", random.Random(1).sample(related, len(related)))):
        (protein := folder / f"{kind}.fa").write_text(f">{kind}\n{''.join(letters)}\n")
        for cost, flag in (("affine", "--gap=affine"), ("log", "--gap=log"), ("introns", "--preset=protein2genome")):
            yield Row(
                f"300 {kind} residues in 5 Mb, {cost}", Process("align", [ALIGN, dna, protein, flag, *_ONE_THREAD])
            )
