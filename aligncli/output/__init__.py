"""One module for each format. Each has `write(results, page)`."""

import importlib
from collections.abc import Iterable

from aligncli.output.page import Page
from aligncli.results import Result

FORMATS = ("pretty", "tsv", "json", "fasta", "paf", "sam", "emboss", "clustal", "html")


def write(form: str, results: Iterable[Result], page: Page) -> None:
    importlib.import_module(f"{__name__}.{form}").write(results, page)
