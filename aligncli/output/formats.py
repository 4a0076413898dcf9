"""The formats, each named like its module, and what each can hold besides alignments."""

FORMATS = {
    "pretty": ("--score-only", "--count", "--table"),
    "tsv": ("--score-only", "--count", "--fields"),
    "json": ("--score-only", "--count", "--table"),
    "fasta": (),
    "paf": (),
    "sam": (),
    "emboss": (),
    "clustal": (),
    "html": ("--count", "--table"),
}
