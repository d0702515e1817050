"""The query `?format=`, and the answer in that format."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from fastapi import Response
from starlette.datastructures import QueryParams

from hra import evidence, fault_tree, network, slim
from hra.core.errors import invalid
from hra.core.request import Input
from hra.core.schema import Answer
from hra.core.wording import quote, suggestion
from hra.formats.exported import warning_codes
from hra.reports import of_judgements, of_networks, of_studies, of_trees, page, spreadsheets
from hra.reports.content import Report, Sheet

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": spreadsheets.XLSX,
    "html": "text/html",
}
PARAMETERS = [
    {
        "name": "format",
        "in": "query",
        "description": "The answer as JSON, one table, a workbook, or a report to read and print.",
        "schema": {"type": "string", "enum": list(MEDIA_TYPES), "default": "json"},
    },
    {
        "name": "table",
        "in": "query",
        "description": (
            "For `csv`: the title of one of the workbook's sheets. By default the main one."
        ),
        "schema": {"type": "string"},
    },
]

_REPORTS: dict[type[Input], Callable[[Any, Any], Report]] = {
    evidence.Panel: of_judgements.fuse,
    evidence.Judgements: of_judgements.pairwise,
    slim.Study: of_studies.plain_slim,
    slim.bn.Study: of_studies.bn_slim,
    fault_tree.Study: of_trees.tree,
    network.Query: of_networks.posterior,
}


@dataclass(frozen=True)
class Wanted:
    format: str
    table: str | None

    @classmethod
    def from_query(cls, query: QueryParams, *, is_export: bool) -> Self:
        known = () if is_export else ("format", "table")
        for name in query:
            if name not in known or len(query.getlist(name)) > 1:
                advice = (
                    "Give `format` in the body."
                    if is_export
                    else 'It takes one "format" and one "table".'
                )
                raise invalid(
                    "unknown_field", f"This route cannot take the parameter {quote(name)}. {advice}"
                )
        wanted = cls(query.get("format", "json"), query.get("table") or None)
        if wanted.format not in MEDIA_TYPES:
            advice = suggestion(wanted.format, MEDIA_TYPES)
            raise invalid("unknown_choice", f"There is no format {quote(wanted.format)}. {advice}")
        if wanted.table and wanted.format != "csv":
            raise invalid(
                "conflicting_fields", 'The parameter "table" is only for the format "csv".'
            )
        return wanted

    def response(self, request: Input, answer: Answer) -> Response:
        if self.format == "json":
            return Response(answer.model_dump_json(), media_type=MEDIA_TYPES["json"])
        report = _REPORTS[type(request)](request, answer)
        headers = {
            "Content-Disposition": f'attachment; filename="report.{self.format}"',
            "HRA-Input-SHA256": answer.meta.input_sha256,
        } | ({"HRA-Warnings": warning_codes(answer.warnings)} if answer.warnings else {})
        if self.format == "html":
            headers["Content-Security-Policy"] = page.POLICY
            body = page.as_html(report, request, answer)
        else:
            sheets = _sheets(report, answer)
            body = (
                spreadsheets.as_xlsx(sheets)
                if self.format == "xlsx"
                else spreadsheets.as_csv(self._chosen(sheets))
            )
        return Response(body, headers=headers, media_type=MEDIA_TYPES[self.format])

    def _chosen(self, sheets: list[Sheet]) -> Sheet:
        titles = {sheet.title.casefold(): sheet for sheet in sheets}
        if self.table and self.table.casefold() not in titles:
            raise invalid(
                "unknown_choice",
                f"There is no table {quote(self.table)}. {suggestion(self.table, titles)}",
            )
        return titles[self.table.casefold()] if self.table else sheets[0]


def _sheets(report: Report, answer: Answer) -> list[Sheet]:
    about = [*(("Finding", finding) for finding in report.findings), ("Method", report.method)]
    about += [("Version", answer.meta.version), ("Input SHA-256", answer.meta.input_sha256)]
    figures = [(name, value) for name, value in answer if isinstance(value, float)]
    return [
        *(sheet for sheet in report.results if sheet.rows),
        Sheet("Summary", ["What", "Value"], [*figures, *about]),
        Sheet(
            "Warnings",
            ["Code", "Message", "Place"],
            [[w.code, w.message, w.pointer] for w in answer.warnings],
        ),
        *(sheet for sheet in report.inputs if sheet.rows),
    ]
