"""Decides where B lies on A, for the formats that say so: what is chance, what belongs elsewhere, and how surely."""
