"""A report in each of its formats."""

from hra.core.errors import invalid
from hra.core.request import Input
from hra.core.schema import Answer
from hra.core.wording import quote, suggestion
from hra.reports import page, reading, spreadsheets, workbook
from hra.reports.content import Report, Sheet

MEDIA_TYPES = {"csv": "text/csv", "xlsx": spreadsheets.XLSX, "html": "text/html"}


def write(
    route: str, report: Report, request: Input, answer: Answer, format: str, table: str | None
) -> bytes:
    if format == "html":
        return page.as_html(report, request, answer)
    if format == "xlsx":
        return workbook.write(route, request, sheets_of(report, answer), report.inputs)
    return spreadsheets.as_csv(chosen(sheets_of(report, answer), table))


def chosen(sheets: list[Sheet], table: str | None) -> Sheet:
    if not table:
        return sheets[0]
    titles = {sheet.title.casefold(): sheet for sheet in sheets}
    if table.casefold() not in titles:
        message = f"There is no table {quote(table)}. {suggestion(table, titles)}"
        raise invalid("unknown_choice", message)
    return titles[table.casefold()]


def _what_if(answer: Answer) -> list[tuple[str, str]]:
    changes = [("Change", each.message) for each in answer.warnings if each.code == "changed"]
    said = "This is a what-if. Its inputs differ from the files by the changes below."
    return [("What-if", said), *changes] if changes else []


def sheets_of(report: Report, answer: Answer) -> list[Sheet]:
    """The main table first."""
    about = [*(("Finding", finding) for finding in report.findings), ("Method", report.method)]
    about += [("Version", answer.meta.version), ("Input SHA-256", answer.meta.input_sha256)]
    figures = [(name, value) for name, value in answer if isinstance(value, float)]
    warnings = [[warning.code, warning.message, warning.pointer] for warning in answer.warnings]
    return [
        *(sheet for sheet in report.results if sheet.rows),
        Sheet("Summary", ["What", "Value"], [*_what_if(answer), *figures, *about]),
        Sheet("Warnings", ["Code", "Message", "Place"], warnings),
        *(sheet for sheet in report.inputs if sheet.rows),
        *([reading.sheet(answer.reading)] if answer.reading else []),
    ]
