"""Substitution matrices: the scores of pairs of residues."""
