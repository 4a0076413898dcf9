"""Reads the format and the compression of an output file from the ending of its name."""

import os
from collections.abc import Collection

from aligncli.errors import OptionError, printable

_COMPRESSIONS = dict.fromkeys(("gz", "bgz", "bgzf", "gzip"), "bgzf") | {"bz2": "bz2", "xz": "xz", "zst": "zst"}
_SPELLINGS = {
    "tsv": "tsv tab",
    "json": "json jsonl ndjson",
    "fasta": "fasta fa fas fna faa afa mfa",
    "msa": "msa",
    "paf": "paf",
    "sam": "sam",
    "gff3": "gff3 gff",
    "bed": "bed bed12",
    "blast6": "blast6 m8",
    "vcf": "vcf",
    "phylip": "phylip phy",
    "emboss": "emboss needle water srspair",
    "clustal": "clustal aln clw",
    "html": "html htm",
    "svg": "svg",
}
_FORMATS = {ending: name for name, endings in _SPELLINGS.items() for ending in endings.split()}
# Endings that promise what is not written, and what to do instead.
_REMEDIES = {
    "bam cram": "Use --format sam without -o, and pipe it to samtools sort -o {name}",
    "bcf": "Use --format vcf without -o, and pipe it to bcftools view -o {name}",
    "xlsx xls ods csv": "End the name in .tsv, which spreadsheets open",
    "png jpg jpeg pdf eps tif tiff": "End the name in .svg or .html, which a browser can print",
    "docx doc rtf xml": "End the name in .html, .json or .txt",
    "gtf": "End the name in .gff3",
    "sto stockholm nex nexus msf maf fq fastq gb gbk embl": "End the name in .fa or .aln",
    "lzma lz4 zip 7z z tar tgz": "End the name in .gz, or pipe the output to the program that makes it",
}


def compression_of(path: str) -> str | None:
    return _COMPRESSIONS.get(_ending(path))


def check_name(path: str) -> None:
    """Raise OptionError if the name promises a kind of file that is not written."""
    ending = _format_ending(path)
    for endings, remedy in _REMEDIES.items():
        if ending in endings.split():
            name = printable(path)
            raise OptionError(f"{name} names a .{ending} file, which align does not write. {remedy.format(name=name)}.")


def format_of(path: str, offered: Collection[str]) -> str | None:
    """Return the format that a name promises, if any. Raises OptionError if that is not among those `offered`."""
    name = _FORMATS.get(_format_ending(path))
    if name and name not in offered:
        raise OptionError(
            f"{printable(path)} names a file in the {name} format, but this command writes {', '.join(offered)}."
        )
    return name


def _format_ending(path: str) -> str:
    return _ending(os.path.splitext(path)[0] if compression_of(path) else path)


def _ending(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()
