"""The options that say how results are shown, and checks that the chosen format can honour them."""

import os
from collections.abc import Collection, Iterable
from typing import NamedTuple

from aligncli.errors import OptionError, choose, did_you_mean, quoted, whole_number
from aligncli.output.formats import FORMATS, WITH_CODONS
from aligncli.result.fields import ASKED_BY, EVERY, SPLICED, TRANSLATED
from aligncli.scheme.scheme import Scheme

COLOURS = ("auto", "always", "never")
LONG = 1000  # a longer alignment shows a score for each block, not for each column
_FOLDED = 2000  # a longer alignment has its runs of matches folded
_CONTEXT = 10
_MIN_QUALITY, _HIGHEST_QUALITY = 20, 93
PRICED = "'align score'"
_ASKED_BY = {**ASKED_BY, "temperature": "--confidence", "optimum": PRICED, "shortfall": PRICED}
_NOT_FOR_A_PROTEIN = {  # why not, and what serves instead
    "sam": ("holds reads of nucleotides", "paf or gff3"),
    "msa": ("needs sequences of one kind", "fasta"),
    "phylip": ("needs sequences of one kind", "tsv, which has their identity"),
}


class View(NamedTuple):
    format: str = "pretty"
    fields: str | Iterable[str] | None = None
    color: str = "never"
    width: int | None = None
    no_costs: bool = False
    no_header: bool = False
    costs: bool = False
    context: int | str | None = None
    summary: bool = False
    no_summary: bool = False
    steps: bool = False
    min_quality: int | str | None = None
    annotation: str | os.PathLike[str] | None = None
    drop_insertions: bool = False

    def checked(self) -> "View":
        """Validate the options, and return a view with their values normalised and the fields as a tuple."""
        view = self._replace(
            format=choose("--format", self.format, FORMATS),
            fields=None if self.fields is None else _read_fields(self.fields),
            color=choose("--color", self.color, COLOURS),
            width=None if self.width is None else whole_number("--width", self.width),
        )
        view._check_supported("--fields", view.fields is not None)
        view._check_supported("--summary", view.summary)
        view._check_supported("--steps", view.steps)
        view.least_quality()
        view._check_supported("--drop-insertions", view.drop_insertions)
        if not isinstance(view.annotation, str | os.PathLike | None):
            raise OptionError(f"annotation takes the path of a GFF3 file, not a {type(view.annotation).__name__}.")
        view._check_supported("--costs", view.costs)
        view._check_supported("--context", view.kept_context(0) is not None or view.context is not None)
        for name, both in (("costs", view.costs and view.no_costs), ("summary", view.summary and view.no_summary)):
            if both:
                raise OptionError(f"give --{name} or --no-{name}, but not both.")
        return view

    def least_quality(self) -> int:
        """Return the Phred quality under which a base is missing data."""
        word = str(_MIN_QUALITY if self.min_quality is None else self.min_quality).strip()
        if not (word.isascii() and word.isdecimal() and len(word) < 3 and int(word) <= _HIGHEST_QUALITY):
            raise OptionError(f"--min-quality takes a whole number from 0 to {_HIGHEST_QUALITY}, not {quoted(word)}.")
        return int(word)

    def shows_each_cost(self, columns: int) -> bool:
        return self.costs or (not self.no_costs and columns <= LONG)

    def kept_context(self, columns: int) -> int | None:
        """Return how many matches stay visible on each side of a fold, or None if nothing is folded."""
        if self.context is None:
            return _CONTEXT if columns > _FOLDED else None
        word = str(self.context).strip().lower()
        if word != "all" and not (word.isascii() and word.isdecimal() and len(word) < 19):
            raise OptionError(f"--context takes all, or a whole number, not {quoted(word)}.")
        return None if word == "all" else int(word)

    def check_supported(
        self,
        *,
        score_only: bool,
        count: bool = False,
        table: bool = False,
        shuffles: bool = False,
        confidence: bool = False,
    ) -> None:
        """Raise an OptionError if the format or the fields cannot hold what these options ask for."""
        self._check_supported("--score-only", score_only)
        self._check_supported("--count", count)
        self._check_supported("--table", table)
        self._check_supported("--shuffles", shuffles)
        self._check_supported("--confidence", confidence, ", which has no place for probabilities")
        if traced := [name for name in self.fields or () if score_only and EVERY[name].traced]:
            raise OptionError(f"the field {traced[0]} needs the alignment, so it cannot go with --score-only.")

    def check_tables(self, *, table: bool) -> None:
        if self.steps and not table:
            raise OptionError("--steps fills the tables cell by cell, so it goes with --table.")
        if self.summary and table:
            raise OptionError("--summary has a line for each result, so it cannot go with --table.")

    @property
    def wants_report(self) -> bool:
        """Whether a genome or a clone gets its report, in place of the single results."""
        return self.summary or (self.format in ("pretty", "html") and not self.no_summary)

    def check_report(self, whole: str | None, *, score_only: bool) -> None:
        """Check the options that depend on whether all of B is a `whole`: a genome or a clone."""
        if self.summary and self.format == "json" and not whole:
            raise OptionError("--summary goes with --format pretty or, under --preset assembly or sanger, with json.")
        if whole and score_only and self.wants_report:
            raise OptionError("the report needs the alignments. For --score-only, choose --format tsv.")
        self._check_supported("--min-quality", self.min_quality is not None and whole != "clone")
        self._check_supported("--annotation", self.annotation is not None and not (whole == "clone" and self.summary))

    def check_alphabet(self, *, text: bool) -> None:
        self._check_supported("--alphabet text", text, ", which is for nucleotides and proteins")

    def check_protein_against_dna(self) -> None:
        if self.format not in WITH_CODONS:
            differences = "lists the differences between sequences of one kind", "pretty or json"
            reason, other = _NOT_FOR_A_PROTEIN.get(self.format, differences)
            raise OptionError(
                f"--format {self.format} {reason}, so it cannot show a protein against DNA. Choose --format {other}."
            )

    def check_fields(self, options: Collection[str]) -> None:
        """Raise an OptionError if --fields names a field that needs an option which is not among `options`."""
        for name in self.fields or ():
            if name in _ASKED_BY and _ASKED_BY[name] not in options:
                raise OptionError(f"the field {name} comes only with {_ASKED_BY[name]}.")

    def check_costs(self, scheme: Scheme) -> None:
        """Raise an OptionError if --fields names a field that needs a gap cost which the scheme lacks."""
        positional = scheme.spelling.positional
        for name in self.fields or ():
            if name in ("intron", *SPLICED) and not scheme.introns:
                raise OptionError(f"the field {name} comes only with --intron or --preset cdna.")
            if name in TRANSLATED and not scheme.translation:
                raise OptionError(f"the field {name} comes only with a protein against DNA, or with --codon.")
            if name in ("deletion", "insertion") and not (positional and getattr(positional, name)):
                raise OptionError(f"the field {name} comes only with --{name}.")

    def _check_supported(self, option: str, given: bool, reason: str = "") -> None:
        if given and option not in FORMATS[self.format]:
            able = ", ".join(name for name, options in FORMATS.items() if option in options)
            raise OptionError(f"{option} goes with --format {able}, not {self.format}{reason}.")


def _read_fields(given: str | Iterable[str]) -> tuple[str, ...]:
    columns = [name for name, field in EVERY.items() if field.kind != "list"]
    words = str(given).split(",") if isinstance(given, str) or not isinstance(given, Iterable) else given
    names = tuple(str(word).strip().lower().replace("-", "_") for word in words)
    for name in names or ("",):
        if name not in EVERY:
            hint = did_you_mean(name, columns) or f" The fields are {', '.join(columns)}."
            raise OptionError(f"--fields: there is no field {quoted(name)}.{hint}")
        if name not in columns:
            raise OptionError(f"--fields: {name} is a list, which only --format json holds.")
    return names
