"""Sequences in memory: records, alphabets, and the cleaning of what people type."""
