"""The stages of a search, from pairs to ranked results."""
