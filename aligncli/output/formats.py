"""The formats, each named like its module, and what each can hold besides alignments."""

FORMATS = {
    "pretty": ("--score-only", "--count", "--table", "--alphabet text"),
    "tsv": ("--score-only", "--count", "--fields", "--alphabet text"),
    "json": ("--score-only", "--count", "--table", "--alphabet text"),
    "fasta": (),
    "paf": (),
    "sam": (),
    "gff3": (),
    "bed": (),
    "emboss": (),
    "clustal": (),
    "html": ("--count", "--table", "--alphabet text"),
}
