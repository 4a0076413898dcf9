"""What the commands that align have in common: checked options, open input and output, and engines."""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import click

from aligncli.cli import options
from aligncli.cli.destination import open_page
from aligncli.cli.progress import ProgressBar
from aligncli.cli.streams import say
from aligncli.engines.engine import Engine
from aligncli.engines.resources import Resources
from aligncli.output.page import Page
from aligncli.scheme.options import Recipe
from aligncli.sequences.pairing import Pairing, pair_up


class Run(NamedTuple):
    pairing: Pairing
    engines: list[Engine]  # one for each gap model
    page: Page
    bar: ProgressBar

    def say(self, message: str) -> None:
        self.bar.hide()
        say(message)


@contextlib.contextmanager
def open_run(given: dict[str, Any], models: Sequence[str], *, gapped: bool = False) -> Iterator[Run]:
    """Mistakes in the options are reported before any input is read."""
    scoring = options.scoring(given)
    recipes = [Recipe(each) for each in (scoring.for_gaps(models) if models else [scoring])]
    resources = Resources.settle(given["max_memory"], given["threads"])
    a, b, strings = given["a"], given["b"], given["strings"]

    with open_page(given, [given["matrix"], *([] if strings else [a, b])]) as page, ProgressBar() as bar:
        pairing = pair_up(a, b, strings=strings, zipped=given["pairs"] == "zip", gapped=gapped)
        first = list(islice(pairing.rows, 1))
        pairing = dataclasses.replace(pairing, rows=chain(first, pairing.rows))
        recipes[0].check_records(pairing.references, [row.query for row in first])
        alphabet = recipes[0].alphabet or pairing.guess_alphabet()
        resources = dataclasses.replace(resources, report=bar.update)
        engines = [Engine(recipe.scheme(alphabet), resources, given["engine"]) for recipe in recipes]
        page = dataclasses.replace(
            page,
            write=bar.yielding_to(page.write),
            references=pairing.references,
            scheme=engines[0].scheme,
            command=click.get_current_context().meta["command line"],
            several_models=len(engines) > 1,
        )
        yield Run(pairing, engines, page, bar)
