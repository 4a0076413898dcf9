"""Hands a report to its writer. A format that places B on A gets results that have been judged for it."""

import io

from aligncli import output
from aligncli.output.page import Page
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report


def write_report(report: Report, page: Page) -> None:
    if (purpose := output.PURPOSES.get(page.view.format)) and not report.placed:
        from aligncli.placement.given import placed

        report = placed(report, purpose)
    output.write(report, page)


def text_of(aligned: Aligned, view: View) -> str:
    """Return one result in the format of `view`."""
    text = io.StringIO()
    write_report(Report.of([aligned]), Page.on(text, view.checked()))
    return text.getvalue()
