"""The writers. Each format has a module with `write(report, page)`, and a row in formats/__init__.py."""

import importlib

from aligncli.output.formats import FORMATS, PURPOSES, WITH_CODONS, WITH_WHOLES
from aligncli.output.page import Page
from aligncli.output.view import View
from aligncli.result.report import Report

__all__ = ["FORMATS", "PURPOSES", "WITH_WHOLES", "View", "write"]

_VIEWS = {"pretty": "terminal.pretty", "html": "html", "svg": "svg"}  # the other formats are in formats/


def write(report: Report, page: Page) -> None:
    page.view.check_supported(score_only=report.score_only)
    page.view.check_report("genome" if report.genomes else report.clone and "clone", score_only=report.score_only)
    page.view.check_tables(table="--table" in report.options)
    page.view.check_alphabet(text=bool(report.scheme and report.scheme.is_text))
    name, translation = page.view.format, report.scheme and report.scheme.translation
    if translation and not translation.of_both:
        page.view.check_protein_against_dna()
    elif translation and (name == "paf" or name not in WITH_CODONS):  # PAF has another form for a protein
        from aligncli.result.in_bases import report_in_bases

        report = report_in_bases(report)
    importlib.import_module(f"{__name__}.{_VIEWS.get(name, f'formats.{name}')}").write(report, page)
