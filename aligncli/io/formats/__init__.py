"""A reader for each format of sequence files."""
