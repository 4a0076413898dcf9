"""The formats, each named like its module, and what each can hold besides alignments."""

FORMATS = {
    "pretty": (
        "--score-only",
        "--count",
        "--table",
        "--steps",
        "--shuffles",
        "--summary",
        "--costs",
        "--context",
        "--alphabet text",
    ),
    "tsv": ("--score-only", "--count", "--shuffles", "--fields", "--alphabet text"),
    "json": ("--score-only", "--count", "--table", "--shuffles", "--alphabet text"),
    "fasta": (),
    "paf": (),
    "sam": (),
    "gff3": (),
    "bed": (),
    "blast6": (),
    "vcf": (),
    "phylip": ("--score-only", "--alphabet text"),
    "emboss": (),
    "clustal": (),
    "html": ("--count", "--table", "--steps", "--shuffles", "--costs", "--context", "--alphabet text"),
    "svg": ("--table", "--alphabet text"),
}
