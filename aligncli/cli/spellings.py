"""Advice on arguments that look like options but are not: other tools' options, and rows that start with a gap."""

import re
from collections.abc import Collection

from aligncli.errors import did_you_mean, quoted

_EMBOSS_OPEN = "--open X (with --convention emboss if it covers a gap's first letter, as in EMBOSS and Biopython)"
# Each of our options, and its names in EMBOSS, BLAST, parasail, minimap2 and Biopython.
_OURS = {
    "--mode local": "local sw smith-waterman water",
    "--mode global": "global nw needleman-wunsch endweight",
    "--mode semiglobal": "semiglobal semi-global sg overlap glocal noendweight",
    "--mode fit": "fit infix",
    "--mode extend": "extension",
    "--end-gap FORMULA, or --free-ends LIST for no cost": "endopen endextend",
    "--preset cdna": "splice spliced est2genome cdna",
    "--intron FORMULA": "intronpenalty splicepenalty intron-penalty",
    "--min-intron N": "minintron min-intronlen min-intron-length",
    "--donor LIST and --acceptor LIST": "splice5 splice3 forcegtag C",
    "--splice-strand NAME": "u",
    _EMBOSS_OPEN: "gapopen gap-open open-gap open-gap-score gap-opening gap-open-penalty gapo O",
    "--extend X": "gapextend gap-extend gapext gap-ext extend-gap extend-gap-score gap-extension gape E e",
    "--gap MODEL": "gap-score gap-penalty gap-cost gap-function affine linear",
    "--match X": "reward match-score A M",
    "--mismatch Y, with its sign": "penalty mismatch-score mismatch-penalty B X",
    "--matrix NAME": "datafile substitution-matrix scoring-matrix m",
    "--preset NAME": "task x needle blastn blastp",
    "--format NAME": "outfmt aformat aformat3 outformat out-format output-format fmt f",
    "--format sam (or --mode NAME, for parasail's algorithm)": "a",
    "--format sam": "sam",
    "--format paf": "paf c",
    "--format gff3": "gff gff3 showtargetgff",
    "--format bed": "bed bed12",
    "--format tsv": "tsv",
    "--format json": "json",
    "--output FILE": "out outfile out-file output-file",
    "--threads N": "num-threads nthreads cpu cpus cores jobs t",
    "--strand minus": "sreverse sreverse1 sreverse2 reverse revcomp rev-only",
    "--strand plus": "for-only",
    "--strand both": "both-strands",
    "--alphabet protein": "sprotein sprotein1 sprotein2 protein",
    "--alphabet dna": "snucleotide snucleotide1 snucleotide2 nucleotide dna d",
    "--evalue X": "expect e-value",
    "--hits N": "max-hsps alternatives",
    "--min-identity X": "perc-identity",
    "--min-coverage X": "qcov-hsp-perc",
    "--a-region START-END": "subject-loc sbegin1 send1",
    "--b-region START-END": "query-loc sbegin2 send2",
    "--top N": "max-target-seqs num-alignments N",
}
_THEIRS = {word: ours for ours, words in _OURS.items() for word in words.split()}
_INPUTS = {"asequence", "bsequence", "subject", "target", "db", "query", "q"}
_NEEDLESS = {"auto", "stdout"}
_BIOPYTHON_WORDS = {"open", "extend", "internal", "end", "left", "right", "target", "query", "gap", "score"}


def _for_biopython(word: str) -> str | None:
    """Return our option for one of Biopython's gap scores, such as query-left-open-gap-score."""
    parts = set(word.replace("insertion", "target").replace("deletion", "query").split("-"))
    if "score" not in parts or not parts <= _BIOPYTHON_WORDS:
        return None
    side = "a" if "query" in parts else "b" if "target" in parts else ""
    if side and parts & {"left", "right"}:
        return f"--end-gap {side}-{'start' if 'left' in parts else 'end'}=FORMULA"
    if parts & {"left", "right", "end"}:
        return "--end-gap [END=]FORMULA, or --free-ends LIST for no cost"
    return {"a": "--deletion FORMULA", "b": "--insertion FORMULA"}.get(side, "--gap MODEL" * ("internal" in parts))


def explain(argument: str, known: Collection[str], *, strings: bool) -> str | None:
    """Return advice on an argument that is not among the `known` options, or None if click's message will do."""
    typed = argument.partition("=")[0]
    word = typed.lstrip("-")
    if len(word) > 1:
        word = word.lower().replace("_", "-")
    if re.fullmatch(r"-[ABCOE][\d,]+|-u[fbnr]", typed):  # minimap2's -O4,24
        word = typed[1]

    may_be_row = strings and re.fullmatch(r"[-.*A-Za-z]+", argument)
    if not (may_be_row and argument.isupper()):
        start = f"there is no option {quoted(typed)}."
        ours = (
            f"--{word}" if f"--{word}" in known and word not in _INPUTS else _THEIRS.get(word) or _for_biopython(word)
        )
        if ours and ours.split()[0] in known:
            return f"{start} Here it is {ours}."
        if word in _INPUTS and "--strings" in known:
            return f"{start} Name the files alone: the reference (subject, target) first, and then the query."
        if word in _NEEDLESS:
            return f"{start} Leave it out: nothing is asked, and results go to standard output."
        if typed.startswith("--") and did_you_mean(word, [name.lstrip("-") for name in known]):
            return None
    if may_be_row and not re.match("-[sv]*o", argument):
        return (
            f"{quoted(argument)} is read as an option. If it is a row, put the options first, then --, then the rows."
        )
    return None
