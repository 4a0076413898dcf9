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
from aligncli.errors import OptionError, printable
from aligncli.io.pairing import Pairing
from aligncli.output.destination import open_page
from aligncli.output.filenames import format_of
from aligncli.output.page import Page
from aligncli.request import Inputs, Scoring, View
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report

_NOT_TYPED = click.core.ParameterSource.DEFAULT


class Invocation(NamedTuple):
    pairing: Pairing
    page: Page
    bar: ProgressBar
    hints: list[str]

    def say(self, message: str) -> None:
        self.bar.hide()
        say(message)

    def with_messages(self, report: Report, *, filtered: bool) -> Report:
        """Return the report, which in the pretty view says if filters left nothing. A terminal also gets hints."""
        if self.page.view.format != "pretty":
            return report

        def results() -> Iterator[Aligned]:
            rest = report.results()
            if not (first := next(rest, None)):
                if filtered:
                    self.say("no alignment was found that passes the filters.")
                return
            if self.page.terminal:
                from aligncli.explain.hints import hints

                self.hints.extend(hints(first))
            yield from chain([first], rest)

        return report._replace(batches=[results()])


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
    paths = [scoring.matrix, *([] if inputs.strings else [inputs.a, inputs.b])]
    hints: list[str] = []
    with open_output(output, view, paths) as page, ProgressBar() as bar:
        command = click.get_current_context().meta["command line"]
        page = dataclasses.replace(page, write=bar.hiding_before(page.write), command=command)
        yield Invocation(inputs.pair_up(gapped=gapped, text=scoring.is_text), page, bar, hints)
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
