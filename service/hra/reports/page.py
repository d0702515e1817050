"""The HTML report: one file, with no scripts."""

import json
from functools import cache
from typing import Any

from hra.core.request import Input
from hra.core.schema import Answer
from hra.reports.content import Report, shown

# Even if some text did get through as markup, it could load and run nothing.
POLICY = "default-src 'none'; style-src 'unsafe-inline'"

_ROWS, _COLUMNS, _LONGEST_REQUEST = 60, 10, 300_000


@cache
def _templates() -> Any:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["shown"] = shown
    return templates


def render(template: str, **context: Any) -> str:
    return str(_templates().get_template(template).render(context))


def as_html(report: Report, request: Input, answer: Answer) -> bytes:
    body = json.dumps(request.model_dump(exclude_defaults=True), ensure_ascii=False)
    return render(
        "report.html",
        report=report,
        figures=report.figures(),
        answer=answer,
        request=body if len(body) <= _LONGEST_REQUEST else None,
        most_rows=_ROWS,
        most_columns=_COLUMNS,
        policy=POLICY,
    ).encode()
