"""The formats, each named like its module, and what each can hold besides alignments."""

from aligncli.scheme.purpose import Purpose

_EXPLAINING = ("--count", "--table", "--steps", "--shuffles", "--confidence", "--costs", "--context", "--alphabet text")
FORMATS = {
    "pretty": ("--score-only", "--summary", "--annotation", *_EXPLAINING),
    "tsv": ("--score-only", "--count", "--shuffles", "--confidence", "--fields", "--alphabet text"),
    "json": ("--score-only", "--summary", "--count", "--table", "--shuffles", "--confidence", "--alphabet text"),
    "fasta": (),
    "paf": (),
    "sam": (),
    "gff3": (),
    "bed": (),
    "blast6": (),
    "vcf": ("--min-quality",),
    "mutations": ("--min-quality", "--annotation"),
    "msa": ("--min-quality", "--drop-insertions"),
    "phylip": ("--score-only", "--min-quality", "--alphabet text"),
    "emboss": (),
    "clustal": (),
    "html": ("--annotation", *_EXPLAINING),
    "svg": ("--table", "--confidence", "--alphabet text"),
}

# The formats that draw the probabilities of all pairs.
WITH_HEAT_MAP = ("html", "svg")

# The formats that show all the blocks of a genome, or the reads of a clone, as one thing.
WITH_WHOLES = ("vcf", "mutations", "msa", "svg")

# The formats that can show a protein against DNA. Under --codon, any other gets the bases of both sequences.
WITH_CODONS = ("pretty", "tsv", "json", "fasta", "paf", "gff3", "bed", "blast6", "emboss", "clustal", "html", "svg")

# The formats that say where B lies on A and how it differs.
PURPOSES = {
    "sam": Purpose(mapping_quality=True, by_query=True),
    "paf": Purpose(mapping_quality=True),
    "bed": Purpose(),
    "gff3": Purpose(),
    "vcf": Purpose(differences=True, by_query=True),
    "mutations": Purpose(differences=True, by_query=True),
    "msa": Purpose(differences=True, by_query=True, one_reference=True),
    "phylip": Purpose(differences=True, distances=True),
}
