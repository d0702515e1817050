"""The HTML report: one file, with no scripts."""

import json
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any

from hra.core.request import Input
from hra.core.schema import Answer
from hra.reports import reading
from hra.reports.content import Report
from hra.reports.tables import table_of

# Even if some text did get through as markup, it could load and run nothing.
POLICY = "default-src 'none'; style-src 'unsafe-inline'"

_LONGEST_REQUEST = 300_000
# A browser would break the line at its sign.
_WITH_EXPONENT = re.compile(r"(\d\.\d\de[-+]\d{2,3})")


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


@cache
def style_source() -> str:
    """What a content security policy must list to allow a report's style sheet, and no other."""
    template = (files(__package__) / "templates/report.html").read_text("utf-8")
    sheet = template.partition("<style>")[2].partition("</style>")[0]
    return f"'sha256-{b64encode(sha256(sheet.encode()).digest()).decode()}'"


def as_html(report: Report, request: Input, answer: Answer) -> bytes:
    body = json.dumps(request.model_dump(exclude_defaults=True), ensure_ascii=False)
    page: str = _template().render(
        report=report,
        findings=list(map(_WITH_EXPONENT.split, report.findings)),
        figures=report.figures(),
        results=[table_of(sheet) for sheet in report.results if sheet.rows],
        inputs=[table_of(sheet) for sheet in report.inputs if sheet.rows],
        answer=answer,
        changes=sum(warning.code == "changed" for warning in answer.warnings),
        doubts=reading.doubts(answer),
        reading=answer.reading and reading.section(answer.reading),
        request=body if len(body) <= _LONGEST_REQUEST else None,
        policy=POLICY,
    )
    return page.encode()
