"""Draws the neighbour-joining tree of the PHYLIP distances on standard input."""

import sys

from Bio import Phylo
from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor

rows = [line.split() for line in sys.stdin][1:]
triangle = [[float(cell) for cell in row[1 : number + 2]] for number, row in enumerate(rows)]
tree = DistanceTreeConstructor().nj(DistanceMatrix([row[0] for row in rows], triangle))
tree.root_at_midpoint()
Phylo.draw_ascii(tree, column_width=60)
