"""The options that several commands share. Their values are checked where they are used."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click

from aligncli.cli.command import Function, Option, group
from aligncli.errors import choose, quoted
from aligncli.io.inputs import PAIRS
from aligncli.output.view import COLOURS
from aligncli.runtime.resources import ENGINE_CHOICES
from aligncli.scheme.ends import FREE_ENDS
from aligncli.scheme.gaps.costs import MODELS
from aligncli.scheme.matrices.matrix import BUNDLED
from aligncli.scheme.options import ALPHABETS, CONVENTIONS, MODES, STRANDS
from aligncli.scheme.presets import PRESETS
from aligncli.scheme.translation import FRAMESHIFT_COST, SIDES, STOP_COST

FILE = click.Path(readable=False, allow_dash=True)
_Callback = Callable[[click.Context, click.Parameter, Any], Any]


def completer(words: Iterable[str], *, files: bool = False) -> _Callback:
    """Return a shell completion function that offers these words or, failing that and with `files`, file names."""

    def complete(_: click.Context, parameter: click.Parameter, typed: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        fitting: list[Any] = [word for word in words if word.lower().startswith(typed.lower())]
        return fitting or [CompletionItem(typed, type="file")] * files

    return complete


def _only_once(check: _Callback | None, *, ignoring_case: bool) -> _Callback:
    """Return a callback that rejects two different values for an option, and passes the one value to `check`."""

    def normalised(value: object) -> object:
        try:
            return float(str(value))
        except ValueError:
            return str(value).lower() if ignoring_case else value

    def take(context: click.Context, parameter: click.Parameter, values: Sequence[Any]) -> Any:
        first = values[0] if values else None
        for other in values[1:]:
            if other != first and normalised(other) != normalised(first):
                both = f"{quoted(str(first))} and {quoted(str(other))}"
                raise click.UsageError(f"{parameter.opts[-1]} takes one value, but is given both {both}.")
        return check(context, parameter, first) if check else first

    return take


def option(names: str, metavar: str, text: str, words: Iterable[str] = (), **more: Any) -> Option:
    if words:
        more["shell_complete"] = completer(words, files="PATH" in metavar)
    if not more.get("multiple"):  # click would keep the last of several values in silence
        ignoring_case = bool(words) and "PATH" not in metavar
        more |= {"multiple": True, "callback": _only_once(more.get("callback"), ignoring_case=ignoring_case)}
        more |= {"default": [more["default"]]} if "default" in more else {}
    made = Option(names.split(), metavar=metavar, help=text, **more)
    made.words = tuple(words)
    return made


def choice(names: str, words: Sequence[str], text: str, **more: Any) -> Option:
    def check(_: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
        return None if value is None else choose(parameter.opts[-1], value, words)

    return option(names, "|".join(words) if len("|".join(words)) < 20 else "NAME", text, words, callback=check, **more)


def flag(names: str, text: str) -> Option:
    return Option(names.split(), is_flag=True, help=text)


def number(names: str, text: str, **more: Any) -> Option:
    def check(_: click.Context, parameter: click.Parameter, value: str | None) -> int | None:
        if value is not None and not (value.isdecimal() and len(value) < 19 and int(value)):
            raise click.UsageError(f"{parameter.opts[-1]} takes a whole number of 1 or more, not '{value}'.")
        return None if value is None else int(value)

    return option(names, "N", text, callback=check, **more)


def inputs(*, whole: bool = False) -> Callable[[Function], Function]:
    """Add the input options. With `whole`, leave out those for regions, circles and typed queries."""
    parts = [
        option("--query", "[NAME=]LETTERS", "A typed B, such as a primer. May be repeated.", multiple=True),
        flag("--circular", "A is a circle: align its best rotation. Default: if its file says so."),
        flag("--linear", "A is no circle, whatever its file says."),
        option("--a-region", "ID:START-END", "Align only this part of A. ID or START-END may stand alone."),
        option("--b-region", "ID:START-END", "Align only this part of B."),
    ]
    return group(
        "Input",
        flag("-s --strings", "A and B are the sequences themselves."),
        *(() if whole else parts),
        option("--input-format", "NAME", "Any format of Biopython's SeqIO. Default: recognised."),
        choice("--pairs", PAIRS, "Every pair (default), or the n-th with the n-th.", default="all"),
    )


_ON_PRESET = f"The options for a job: {', '.join(PRESETS)}. See 'align presets'."
PRESET = option("--preset", "NAME", _ON_PRESET, PRESETS)
DISTANCE = flag("--distance", "Minimise costs, instead of maximising similarity.")

modes = group(
    "Mode",
    PRESET,
    option(
        "--mode",
        "NAME",
        "global, local, semiglobal (all ends free), fit (B inside A) or extend (prefixes). "
        "Default: global, but semiglobal in formats that place B on A, such as sam and vcf.",
        MODES,
    ),
    option("--free-ends", "LIST", "Ends that overhang for free: a-start,a-end,b-start,b-end.", FREE_ENDS),
    option(
        "--strand",
        "NAME",
        "plus, minus (B's reverse complement) or both. Default: plus, but both in formats that place B on A.",
        STRANDS,
    ),
    DISTANCE,
)

PAIR_VALUES = [
    option("--matrix", "NAME|PATH", "Default: BLOSUM62 or NUC.4.4. See 'align matrix list'.", BUNDLED),
    option("--match", "X", "The score of equal letters, in place of a matrix."),
    option("--mismatch", "Y", "The score of other pairs, with its sign: -4."),
    option("--alphabet", "NAME", "dna, rna, protein, or text for any characters. Default: guessed.", ALPHABETS),
]

pairs = group(
    "Letter pairs",
    *PAIR_VALUES,
    flag("--iupac", "Nucleotide codes that share a base are equal, as in a degenerate primer."),
    option("--wildcard", "LETTERS", "A pair with one of these, such as N, scores 0 and is not counted."),
)

GAP_VALUES = [
    option(
        "--open",
        "X",
        "The cost of opening a gap. A gap of one letter costs open + extend under --convention blast, "
        "and open under --convention emboss.",
    ),
    option("--extend", "X", "The cost that grows with a gap's length."),
    option(
        "--convention",
        "NAME",
        "blast (default): open + extend * k. emboss: open + extend * (k - 1), as in parasail and Biopython too.",
        CONVENTIONS,
    ),
]


def gaps(*, repeatable: bool = False) -> Callable[[Function], Function]:
    models = 'linear, constant, affine, log, or a formula in the length k, such as "2 + ln(k)".'
    usage = "May be repeated." if repeatable else "Default: affine."
    return group(
        "Gaps",
        option("--gap gaps", "MODEL", f"{models} {usage}", MODELS, multiple=True),
        *GAP_VALUES,
        option("--letter-costs", "LIST", "A further cost for each gapped letter: A=1,C=2."),
        flag("--split-gaps", "Price a run of gap columns as several gaps where that is cheaper."),
    )


places = group(
    "Gaps by side and end, and introns (a formula may add terms in i or j, the letters before the gap in A or B)",
    option("--deletion", "FORMULA", "The cost of letters of A over a gap, in place of --gap."),
    option("--insertion", "FORMULA", "The same for letters of B."),
    option(
        "--end-gap",
        "[END=]FORMULA",
        "The cost of a gap at a-start, a-end, b-start or b-end, or at all that are not free. May be repeated.",
        multiple=True,
    ),
    option("--intron", "FORMULA", "A long deletion may cost this instead, with its donor and acceptor."),
    number("--min-intron", "The letters of the shortest intron. Default: 20."),
    option("--donor", "LIST", "The cost of an intron's first letters: GT=0,GC=4,N=15."),
    option("--acceptor", "LIST", "The cost of its last letters: YAG=0,AG=3,N=15."),
    option("--splice-strand", "NAME", "The strand of A that has the signals: plus, minus or both (default).", STRANDS),
)
coding = group(
    "A protein against DNA, and coding sequences",
    choice("--translate", SIDES, "The side that is DNA, where the letters cannot tell."),
    flag("--codon", "Align two coding sequences codon by codon. A is read from its first base."),
    number("--genetic-code", "The number of NCBI's table. Default: the DNA's own /transl_table, or 1."),
    option("--stop", "X", f"The cost of pairing a stop codon with a residue. Default: {STOP_COST}."),
    option("--frameshift", "X", f"The cost of reading one or two bases out of frame. Default: {FRAMESHIFT_COST}."),
)
DESTINATION = [
    option("-o --output", "FILE", "Write here. The name's ending chooses the format, and .gz compresses.", type=FILE),
    choice("--color", COLOURS, "Default: auto, on a terminal without NO_COLOR.", default="auto"),
    number("--width", "Wrap at this width. Default: the terminal's, or 80."),
]


def format_choice(formats: Sequence[str]) -> Option:
    return choice("-f --format", formats, f"{formats[0]} (default), {', '.join(formats[1:])}.", default=formats[0])


def output(formats: Sequence[str], *more: Option) -> Callable[[Function], Function]:
    quality = option(
        "--min-quality", "Q", "In vcf, mutations, msa, phylip and a clone, a poorer base is missing. Default: 20."
    )
    genes = option("--annotation", "FILE", "A's genes, in GFF3. Default: its own CDS features.", type=FILE)
    return group(
        "Output",
        format_choice(formats),
        *DESTINATION,
        flag("--costs", "A score under each column. Default: up to 1,000 columns."),
        flag("--no-costs", "One character for each column, and no scores."),
        option("--context", "N|all", "Fold equal letters down to N on each side. Default: 10, past 2,000 columns."),
        *more,
        option("--fields", "LIST", "The columns of tsv, from JSON's fields: a_id,b_id,score,b_coverage."),
        flag("--no-header", "Leave out the header line of tsv or mutations."),
        *[quality, genes] * ("vcf" in formats),
        *[flag("--drop-insertions", "In msa, keep only the columns of A's letters.")] * ("msa" in formats),
    )


def work(*more: Option) -> Callable[[Function], Function]:
    return group(
        "Work and limits",
        *more,
        number("-t --threads", "Default: the cores that this process may use."),
        option("--max-memory", "SIZE", "Such as 512M or 4G. Default: half of what is available."),
        choice(
            "--engine", ENGINE_CHOICES, f"auto (default), {', '.join(ENGINE_CHOICES[1:])}. All agree.", default="auto"
        ),
    )
