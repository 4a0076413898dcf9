"""Explains results: the price of given rows, co-optimal alignments, tables, and the shape of a gap cost."""
