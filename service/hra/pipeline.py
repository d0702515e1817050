"""The one path of a request, whoever sends it: read, check, compute, write."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from hra.catalogue import METHODS, AnyEntry, Method
from hra.core import limits
from hra.core.errors import (
    InvalidInputError,
    UnreadableInputError,
    invalid,
    limit_exceeded,
    unreadable,
)
from hra.core.findings import Findings
from hra.core.layout import Layout
from hra.core.notices import bounded, short_pointer
from hra.core.request import Input, admit, admit_fresh
from hra.core.schema import Answer, Notice
from hra.core.strict_json import read_json
from hra.core.wording import quote, suggestion
from hra.formats.blame import sparing_the_files
from hra.formats.changes import changed
from hra.formats.document import Document
from hra.formats.exported import Exported
from hra.formats.reading import Reading
from hra.reports import writing

MEDIA_TYPES = {"json": "application/json", **writing.MEDIA_TYPES}


class Upload(NamedTuple):
    documents: Sequence[Document]
    options: dict[str, Any]
    layout: Layout | None = None
    changes: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Wanted:
    """The form of a method's answer. It is checked before any work is done."""

    format: str = "json"
    table: str | None = None

    def __post_init__(self) -> None:
        if self.format not in MEDIA_TYPES:
            advice = suggestion(self.format, MEDIA_TYPES)
            raise invalid("unknown_choice", f"There is no format {quote(self.format)}. {advice}")
        if self.table and self.format != "csv":
            raise invalid("conflicting_fields", 'A "table" is only for the format "csv".')


class Outcome(NamedTuple):
    entry: AnyEntry
    request: Input
    output: Answer | Exported


class Written(NamedTuple):
    body: bytes
    media_type: str
    file_name: str | None
    """None for a JSON answer, which is no download."""


def run(entry: AnyEntry, given: bytes | Upload) -> Outcome:
    """Answer a JSON body, or files. Notices about files point into them."""
    if isinstance(given, bytes):
        request = entry.input.from_json(given)
        return Outcome(entry, request, entry.compute(admit_fresh(request)))
    reading, of_changes = changed(read(entry, given), given.changes)
    with sparing_the_files(reading, given.options, given.changes).blamed():
        request = entry.input.model_validate(reading.fields)
        output = entry.compute(admit_fresh(request))
    of_files = bounded(warning for document in given.documents for warning in document.warnings)
    warnings = [*of_changes, *of_files, *map(reading.locate, output.warnings)]
    if isinstance(output, Exported):
        return Outcome(entry, request, replace(output, warnings=warnings))
    return Outcome(
        entry, request, output.model_copy(update={"warnings": warnings, "reading": reading.tables})
    )


def read(entry: AnyEntry, upload: Upload) -> Reading:
    reading = entry.read(upload.documents, upload.options, upload.layout)
    if upload.layout and upload.layout.tables and reading.tables is None:
        raise invalid(
            "unknown_reference", "There is a layout, but the files hold no tables.", "/layout"
        )
    return reading


def write(outcome: Outcome, wanted: Wanted) -> Written:
    entry, request, output = outcome
    if isinstance(output, Exported):
        return Written(output.text.encode(), output.media_type, output.name)
    media_type = MEDIA_TYPES[wanted.format]
    if wanted.format == "json":
        return Written(output.__pydantic_serializer__.to_json(output), media_type, None)
    assert isinstance(entry, Method)
    report = entry.report(request, output)
    body = writing.write(f"/{entry.name}", report, request, output, wanted.format, wanted.table)
    return Written(body, media_type, f"report.{wanted.format}")


def write_report(
    request: Input,
    result: Answer,
    *,
    format: Literal["html", "xlsx", "csv"] = "html",
    table: str | None = None,
) -> bytes:
    """The report that the service would send on a request of any method, given its result."""
    method = next((each for each in METHODS if isinstance(request, each.input)), None)
    if method is None or not isinstance(result, method.result):
        message = "A report needs a method's request, and then the result of that method."
        raise invalid("wrong_type", message)
    admitted = admit(request)
    if admitted.meta.input_sha256 != result.meta.input_sha256:
        raise invalid("conflicting_fields", "This result is not that of this request.")
    return write(Outcome(method, admitted.request, result), Wanted(format, table)).body


def read_options(text: bytes) -> dict[str, Any]:
    """The fields that come beside files, as a JSON object."""
    return _object(text, "options")


def read_changes(text: bytes) -> dict[str, Any]:
    """Values to put in place of those in the files, as a JSON object."""
    return _object(text, "changes")


def read_layout(text: bytes) -> Layout | None:
    """What the caller says about the tables of files, in the shape of a `reading`."""
    if len(text) > limits.LAYOUT_BYTES:
        raise limit_exceeded(f"The layout has over {limits.LAYOUT_BYTES:,} bytes.", "/layout")
    if not (fields := _object(text, "layout")):
        return None
    try:
        return Layout.model_validate(fields)
    except ValidationError as faults:
        codes = {"missing": "missing", "extra_forbidden": "unknown_field"}
        advice = {
            "string_pattern_mismatch": "Write a range as A1:G40, rows as 3:40, columns as B:G"
        }
        raise InvalidInputError(
            Notice(
                code=codes.get(fault["type"], "invalid_value"),
                message=f"In the layout, {quote(str(fault['loc'][-1]))}: "
                f"{advice.get(fault['type'], fault['msg'])}.",
                pointer=short_pointer(("layout", *fault["loc"])),
            )
            for fault in faults.errors()[: limits.ERRORS_LISTED]
        ) from None


def _object(text: bytes, part: str) -> dict[str, Any]:
    findings = Findings()
    try:
        fields = read_json(text if text.strip() else b"{}", findings)
    except UnreadableInputError as refusal:
        raise unreadable(f"The {part} cannot be read. {refusal.errors[0].message}") from None
    findings.raise_errors()
    if not isinstance(fields, dict):
        raise invalid("wrong_type", f"The {part} must be a JSON object.")
    return fields
