"""Explains results: the price of given rows, co-optimal alignments, comparisons, and the shape of a gap cost."""
