"""The HTML report: one file, with no scripts."""

import json
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from hra.core.request import Input
from hra.core.schema import Answer
from hra.reports.cells import shown, shown_alike
from hra.reports.content import Report, Sheet
from hra.reports.drawing.labels import fitted
from hra.reports.phrases import leading

# Even if some text did get through as markup, it could load and run nothing.
POLICY = "default-src 'none'; style-src 'unsafe-inline'"

_ROWS, _COLUMNS, _LONGEST_REQUEST = 60, 12, 300_000
_WIDEST_HEADER = 300


@dataclass(frozen=True)
class _Table:
    title: str
    header: list[str]
    rows: list[tuple[str, ...]]
    are_numbers: list[bool]
    caption: str


@cache
def _template() -> Any:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("report.html")


def as_html(report: Report, request: Input, answer: Answer) -> bytes:
    body = json.dumps(request.model_dump(exclude_defaults=True), ensure_ascii=False)
    page: str = _template().render(
        report=report,
        figures=report.figures(),
        results=[_table(sheet) for sheet in report.results if sheet.rows],
        inputs=[_table(sheet) for sheet in report.inputs if sheet.rows],
        answer=answer,
        request=body if len(body) <= _LONGEST_REQUEST else None,
        policy=POLICY,
    )
    return page.encode()


def _table(sheet: Sheet) -> _Table:
    """Its leading part, without the columns that apply to no row."""
    filled = [n for n in range(len(sheet.header)) if any(row[n] is not None for row in sheet.rows)]
    columns = {n: [row[n] for row in sheet.rows[:_ROWS]] for n in filled[:_COLUMNS]}
    together = iter(shown_alike([x for n in columns if n in sheet.alike for x in columns[n]]))
    texts = [
        list(islice(together, len(column))) if n in sheet.alike else shown_alike(column)
        for n, column in columns.items()
    ]
    header = fitted([shown(sheet.header[n]) for n in columns], _WIDEST_HEADER, 1)
    cut = leading(_ROWS, len(sheet.rows), "rows") + leading(_COLUMNS, len(filled), "columns")
    return _Table(
        shown(sheet.title),
        [name for (name,) in header],
        list(zip(*texts, strict=True)),
        [any(type(value) in (int, float) for value in column) for column in columns.values()],
        sheet.caption + cut + " The xlsx report has them all." * bool(cut),
    )
