"""Lists every alignment of tiny DNA with a tiny protein, straight from the definition. It shares no code with align."""

import math
from collections.abc import Callable
from itertools import groupby, product
from typing import NamedTuple

from Bio.Data import CodonTable, IUPACData
from Bio.Seq import reverse_complement

BASES = IUPACData.ambiguous_dna_values


class Model(NamedTuple):
    pair: Callable[[str, str], float]  # of a codon's amino acid, and a residue
    codon_gap: Callable[[int], float]
    residue_gap: Callable[[int], float]
    stop: float
    frameshift: float
    code: int = 1
    intron: Callable[[str], float] | None = None  # the cost of an intron with these bases
    min_intron: int = 0


class Move(NamedTuple):
    kind: str
    bases: int
    residues: int
    score: float
    order: tuple[int, ...]  # the tie rule prefers the lowest
    runs: tuple[tuple[str, int], ...]


class Listed(NamedTuple):
    score: float
    start: tuple[int, int]
    end: tuple[int, int]
    moves: tuple[Move, ...]

    def cigar(self, dna_is_a):
        runs = [run for move in self.moves for run in move.runs]
        merged = []
        for kind, own in groupby(runs, lambda run: run[0]):
            sizes = [size for _, size in own]
            merged += [f"{size}{kind}" for size in (sizes if kind in "FG" else [sum(sizes)])]
        return "".join(merged).translate({} if dna_is_a else str.maketrans("DI", "ID"))

    def pairs(self):
        """The last base of each paired codon, with its residue."""
        (i, j), found = self.start, set()
        for move in self.moves:
            i, j = i + move.bases, j + move.residues
            if move.kind == "pair":
                found.add((i, j))
        return found


def amino_acid(codon, code):
    table = CodonTable.unambiguous_dna_by_id[code].forward_table
    readings = {table.get("".join(each), "*") for each in product(*(BASES[base] for base in codon))}
    return readings.pop() if len(readings) == 1 else "X"


def moves_from(model, dna, protein, i, j):
    bases, residues = len(dna) - i, len(protein) - j
    introns = range(model.min_intron, bases + 1) if model.intron else ()
    splits = [(0, 0), *((size, phase) for size in introns for phase in (1, 2))]
    for size, phase in splits if residues else ():
        if size + 3 <= bases:
            meaning = amino_acid(dna[i : i + phase] + dna[i + phase + size : i + size + 3], model.code)
            score = -model.stop if meaning == "*" else model.pair(meaning, protein[j])
            score -= model.intron(dna[i + phase : i + phase + size]) if size else 0
            kind = "=" if meaning == protein[j] != "*" else "X"
            runs = ((kind, phase), ("N", size), (kind, 3 - phase)) if size else ((kind, 3),)
            yield Move("pair", size + 3, 1, score, (0, size, phase), runs)
    for k in range(1, bases // 3 + 1):
        yield Move("codons", 3 * k, 0, -model.codon_gap(k), (1, k), (("D", 3 * k),))
    for k in range(1, residues + 1):
        yield Move("residues", 0, k, -model.residue_gap(k), (2, k), (("I", 3 * k),))
    for size in introns if j and residues else ():
        yield Move("intron", size, 0, -model.intron(dna[i : i + size]), (3, size), (("N", size),))
    for used, size in product((0, 1), (1, 2)):
        if used <= residues and size <= bases:
            yield Move("frameshift", size, used, -model.frameshift, (4, used, size), (("FG"[used], size),))


def every_alignment(model, dna, protein, free):
    """`free` is "local", "extend", or the set of free ends among dna-start, dna-end, protein-start and protein-end."""
    n, m = len(dna), len(protein)
    cells = list(product(range(n + 1), range(m + 1)))
    moves = {cell: list(moves_from(model, dna, protein, *cell)) for cell in cells}

    def may_start(i, j):
        along_dna, along_protein = j == 0 and "dna-start" in free, i == 0 and "protein-start" in free
        return free == "local" or (i, j) == (0, 0) or along_dna or along_protein

    def may_end(i, j):
        along_dna, along_protein = j == m and "dna-end" in free, i == n and "protein-end" in free
        return free in ("local", "extend") or (i, j) == (n, m) or along_dna or along_protein

    def extend(start, i, j, score, path):
        if may_end(i, j):
            yield Listed(score, start, (i, j), path)
        for move in moves[i, j]:
            if not (path and move.kind == path[-1].kind and move.kind in ("codons", "residues", "intron")):
                yield from extend(start, i + move.bases, j + move.residues, score + move.score, (*path, move))

    return (each for cell in cells if may_start(*cell) for each in extend(cell, *cell, 0, ()))


def preferred(alignments):
    """The best by the tie rule: the earliest end, and then from the end backwards, a start or else the lowest move."""
    best, tied = -math.inf, []
    for each in alignments:
        if each.score > best + 1e-6:
            best, tied = each.score, []
        if each.score > best - 1e-6:
            tied.append(each)
    return min(tied, key=lambda each: (each.end, [move.order for move in reversed(each.moves)]))


def on_strand(dna, strand):
    return dna if strand == "+" else reverse_complement(dna)
