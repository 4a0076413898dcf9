# /// script
# dependencies = ["biopython"]
# ///
"""Draws the neighbour-joining tree of the PHYLIP distances on standard input."""

import sys

try:
    from Bio import Phylo
    from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor
except ModuleNotFoundError:
    sys.exit("tree.py: this Python lacks Biopython. Install it, or use 'uv run' or 'pipx run' (pipx 1.4.2 or later).")

rows = [line.split() for line in sys.stdin][1:]
if not rows:
    sys.exit("tree.py: there are no distances on standard input.")
triangle = [[float(cell) for cell in row[1 : number + 2]] for number, row in enumerate(rows)]
tree = DistanceTreeConstructor().nj(DistanceMatrix([row[0] for row in rows], triangle))
tree.root_at_midpoint()
Phylo.draw_ascii(tree, column_width=60)
