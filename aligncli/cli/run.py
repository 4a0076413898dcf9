"""What the commands have in common: open output, and for those that align, open input and a progress bar."""

import contextlib
import dataclasses
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import click

from aligncli.cli.command import Option
from aligncli.cli.progress import ProgressBar
from aligncli.cli.streams import say
from aligncli.errors import OptionError, printable
from aligncli.io.pairing import Pairing
from aligncli.output.destination import open_page
from aligncli.output.filenames import format_of
from aligncli.output.page import Page
from aligncli.request import Inputs, Scoring, View
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.in_core import CoreResults
from aligncli.result.report import Report, ResultBatch
from aligncli.scheme.regions import wanted_records

_NOT_TYPED = click.core.ParameterSource.DEFAULT


class Invocation(NamedTuple):
    pairing: Pairing
    page: Page
    bar: ProgressBar
    hints: list[str]

    def say(self, message: str) -> None:
        self.bar.hide()
        say(message)

    def with_messages(self, report: Report, why_empty: Callable[[], str | None]) -> Report:
        """Return the report, which says so if it has no result. The pretty view on a terminal also gets hints."""
        found = False

        def watched(batch: ResultBatch) -> Iterator[Aligned | NoHit]:
            nonlocal found
            for each in batch:
                if not found and isinstance(each, Aligned):
                    found = True
                    self._note_hints(each)
                yield each

        def batches() -> Iterator[ResultBatch]:
            for batch in report.batches:
                if not found and isinstance(batch, CoreResults):  # the writer must get it as it is, to print it fast
                    next(watched(batch), None)
                    yield batch
                else:
                    yield batch if found else watched(batch)
            if not found and (note := why_empty()):
                self.say(note)

        return report._replace(batches=batches())

    def _note_hints(self, first: Aligned) -> None:
        if self.page.view.format == "pretty" and self.page.terminal:
            from aligncli.explain.hints import hints

            self.hints.extend(hints(first))


def settled(view: View, output: str | None) -> View:
    """Return the checked view. Without --format, the output's name chooses the format, and else --fields means tsv."""
    context = click.get_current_context()
    if context.get_parameter_source("format") == _NOT_TYPED:
        (option,) = (each for each in context.command.params if each.name == "format" and isinstance(each, Option))
        named = format_of(output, option.words) if output else None
        view = view._replace(format=named or (view.format if view.fields is None else "tsv"))
    return view.checked()


@contextlib.contextmanager
def open_run(
    inputs: Inputs, scoring: Scoring, output: str | None, view: View, *, gapped: bool = False
) -> Iterator[Invocation]:
    view.check_alphabet(text=scoring.is_text)
    paths = [scoring.matrix, view.annotation, *inputs.paths]
    hints: list[str] = []
    with open_output(output, view, paths) as page, ProgressBar() as bar:
        command = click.get_current_context().meta["command line"]
        page = dataclasses.replace(page, write=bar.hiding_before(page.write), command=command)
        only = wanted_records(scoring.a_region, scoring.b_region)
        yield Invocation(inputs.pair_up(gapped=gapped, text=scoring.is_text, only=only), page, bar, hints)
    for hint in hints:
        say(f"hint: {hint}")


def open_output(
    path: str | None, view: View, inputs: Iterable[str | os.PathLike[str] | None] = ()
) -> contextlib.AbstractContextManager[Page]:
    """Open the output. Raises `OptionError` if that would overwrite one of `inputs`."""
    if path is not None and path != "-" and any(_is_same_file(name, path) for name in filter(None, inputs)):
        raise OptionError(f"-o {printable(path)} would overwrite an input. Choose another name.")
    return open_page("-" if path is None else path, view)


def _is_same_file(name: str | os.PathLike[str], path: str) -> bool:
    with contextlib.suppress(OSError, ValueError):
        source = os.fstat(0) if name == "-" else os.stat(name)
        return stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(path))
    return False
