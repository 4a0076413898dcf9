"""What the commands have in common: open output, and for those that align, open input and a progress bar."""

import contextlib
import dataclasses
import os
import stat
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import click

from aligncli.cli.command import Option
from aligncli.cli.progress import ProgressBar
from aligncli.cli.streams import say
from aligncli.errors import OptionError, printable, warn
from aligncli.output.destination import open_page
from aligncli.output.page import Page
from aligncli.request import Inputs, Scoring, View
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.sequences.pairing import Pairing

_NOT_TYPED = click.core.ParameterSource.DEFAULT
_COMPRESSED = {"gz", "bgz", "bgzf", "gzip", "bz2", "xz", "lzma", "lz4", "zst", "zip", "7z", "z", "bam", "cram", "bcf"}
# The endings of a file's name that promise a format, which need not be one of ours.
_ENDINGS = {
    **{name: name for name in ("tsv", "json", "fasta", "paf", "sam", "emboss", "clustal", "html", "csv", "xlsx")},
    **{name: name for name in ("vcf", "bed", "gff3", "phylip", "blast6", "stockholm", "xml", "svg", "png", "pdf")},
    **dict.fromkeys(("fa", "fas", "fna", "faa", "afa", "mfa"), "fasta"),
    **dict.fromkeys(("needle", "water", "srspair"), "emboss"),
    **{"tab": "tsv", "jsonl": "json", "ndjson": "json", "aln": "clustal", "clw": "clustal", "htm": "html"},
    **{"bam": "sam", "cram": "sam", "gff": "gff3", "phy": "phylip", "m8": "blast6", "sto": "stockholm"},
}


class Run(NamedTuple):
    pairing: Pairing
    page: Page
    bar: ProgressBar
    hints: list[str]

    def say(self, message: str) -> None:
        self.bar.hide()
        say(message)

    def hinting(self, report: Report) -> Report:
        """On a terminal, the results are followed by hints on the first."""
        if not self.page.terminal or self.page.view.format != "pretty":
            return report

        def results() -> Iterator[Aligned]:
            from aligncli.explain.hints import hints

            rest = report.results()
            if first := next(rest, None):
                self.hints.extend(hints(first, self.pairing.circular))
                yield from chain([first], rest)

        return report._replace(results=results)


def settled(view: View) -> View:
    """--fields alone means tsv."""
    implied = view.fields is not None and click.get_current_context().get_parameter_source("format") == _NOT_TYPED
    return (view._replace(format="tsv") if implied else view).checked()


@contextlib.contextmanager
def open_run(
    inputs: Inputs, scoring: Scoring, output: str | None, view: View, *, gapped: bool = False
) -> Iterator[Run]:
    view.check_alphabet(text=scoring.is_text)
    paths = [scoring.matrix, *([] if inputs.strings else [inputs.a, inputs.b])]
    hints: list[str] = []
    with open_output(output, view, paths) as page, ProgressBar() as bar:
        command = click.get_current_context().meta["command line"]
        page = dataclasses.replace(page, write=bar.yielding_to(page.write), command=command)
        yield Run(inputs.pair_up(gapped=gapped, text=scoring.is_text), page, bar, hints)
    for hint in hints:
        say(f"hint: {hint}")


def open_output(
    path: str | None, view: View, inputs: Iterable[str | os.PathLike[str] | None] = ()
) -> contextlib.AbstractContextManager[Page]:
    """`inputs` are paths that must not be overwritten."""
    if path is not None and path != "-":
        _protect(path, inputs)
        _warn_of_name(path, view)
    return open_page("-" if path is None else path, view)


def _warn_of_name(path: str, view: View) -> None:
    """A file's name chooses neither a format nor compression."""
    endings = os.path.basename(path).lower().split(".")[1:]
    doubts = []
    if compressed := bool(endings and endings[-1] in _COMPRESSED):
        doubts.append("is not compressed. For that, pipe the output to a program such as gzip or samtools.")
    promised = next((_ENDINGS[each] for each in reversed(endings[-1 - compressed :]) if each in _ENDINGS), None)
    context = click.get_current_context()
    option = next((each for each in context.command.params if each.name == "format"), None)
    if (
        promised
        and isinstance(option, Option)
        and context.get_parameter_source("format") == _NOT_TYPED
        and promised != view.format
    ):
        advice = f"Add --format {promised}." if promised in option.words else f"--format has {', '.join(option.words)}."
        doubts.append(f"gets the {view.format} format, whatever its name. {advice}")
    if doubts:
        warn(f"-o {printable(path)} {' It '.join(doubts)}")


def _protect(path: str, inputs: Iterable[str | os.PathLike[str] | None]) -> None:
    for name in filter(None, inputs):
        with contextlib.suppress(OSError, ValueError):
            source = os.fstat(0) if name == "-" else os.stat(name)
            if stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(path)):
                break
    else:
        return
    raise OptionError(f"-o {printable(path)} would overwrite an input. Choose another name.")
