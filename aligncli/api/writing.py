"""Hands a report to its writer. A format that places B on A gets results that have been judged for it."""

import io
import os

from aligncli import output
from aligncli.errors import AlignError, counted, quoted, warn
from aligncli.output.page import Page
from aligncli.output.view import View
from aligncli.pipeline.repeats import check_format
from aligncli.result.aligned import Aligned
from aligncli.result.clone import Clone
from aligncli.result.report import Report, ResultBatch, aligned_in


def write_report(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.itself:
        check_format(page.view.format, output.PURPOSES.get(page.view.format))
    if page.view.annotation is not None:
        report = _with_annotation(report, os.fspath(page.view.annotation))
    if (purpose := output.PURPOSES.get(page.view.format)) and not report.placed:
        from aligncli.placement.given import placed

        report = placed(report, purpose)
    if page.view.summary and page.view.format == "json" and not report.scheme:
        raise AlignError("there are no results to sum up. Give write the search itself, and not a list of its results.")
    if (report.genomes or report.clone) and (page.view.wants_report or page.view.format in output.WITH_WHOLES):
        report = report._replace(batches=(_of_one_search(batch, report) for batch in report.batches))
    if report.clone and not page.view.wants_report:
        report = _warning_of_unused(report, report.clone)
    output.write(report.annotated() if "--annotation" in output.FORMATS[page.view.format] else report, page)


def _of_one_search(batch: ResultBatch, report: Report) -> ResultBatch:
    for each in batch:
        notes = each.notes if isinstance(each, Aligned) else None
        if notes and (notes.block and notes.block.genomes, notes.clone) != (report.genomes, report.clone):
            raise AlignError("these results are of more than one genome or clone. Write those of each search apart.")
        yield each


def _warning_of_unused(report: Report, clone: Clone) -> Report:
    """Warn of the reads that have no result, since only the verdict would list them."""
    batches = [list(batch) for batch in report.batches]
    used = {each.query for batch in batches for each in aligned_in(batch)}
    if unused := [quoted(read.id) for number, read in enumerate(clone.reads) if number not in used]:
        names = ", ".join(unused[:5] + ["..."] * (len(unused) > 5))
        warn(f"{counted(len(unused), 'read')} failed or matched nothing in A: {names}.")
    return report._replace(batches=batches)


def _with_annotation(report: Report, path: str) -> Report:
    """Return the report with the features of a GFF3 file, in place of A's own."""
    from aligncli.io.formats.gff3 import Gff3File

    if report.scheme and (report.scheme.alphabet != "dna" or report.scheme.translation):
        raise AlignError("--annotation names the genes of A where DNA is aligned with DNA, and this is not.")
    file, references = Gff3File(path), report.references
    if references is None:
        kept = list(report.results())
        report, references = report._replace(batches=[kept]), [each.a for each in kept]
    return report._replace(features=file.features(references))


def text_of(aligned: Aligned, view: View) -> str:
    """Return one result in the format of `view`."""
    text = io.StringIO()
    write_report(Report.of([aligned]), Page.on(text, view.checked()))
    return text.getvalue()
