"""The file routes: reading the form, and running a request that is made from files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartParser

from hra.core import limits
from hra.core.errors import UnreadableInputError, invalid, unreadable
from hra.core.findings import Findings
from hra.core.request import AnyInput, Input
from hra.core.schema import Answer
from hra.core.strict_json import read_json
from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.formats.exported import Exported
from hra.formats.reading import Reader

Output = TypeVar("Output", bound=Answer | Exported)

TABLES = "Tables in CSV, TSV or xlsx, in one file or several, or a saved JSON body."

_PARTS = ("file", "options", "encoding")
_LONGEST_NAME = 200

# The body is in memory already, and within bounds. No part of it needs a disk.
MultiPartParser.spool_max_size = 2**62


@dataclass
class _Upload:
    documents: list[Document]
    options: dict[str, Any]
    request: Input | None = None
    """What the files amount to, once they are answered."""

    def answer(
        self, read: Reader, model: type[AnyInput], compute: Callable[[AnyInput], Output]
    ) -> Output:
        """Compute as the JSON route does, with notices that point into the files."""
        reading = read(self.documents, self.options)
        with reading.blamed():
            self.request = request = model.model_validate(reading.fields)
            output = compute(request)
        warnings = [warning for document in self.documents for warning in document.warnings]
        warnings += map(reading.locate, output.warnings)
        if isinstance(output, Exported):
            return replace(output, warnings=warnings)
        return output.model_copy(update={"warnings": warnings})


async def read_form(request: Request) -> _Upload:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise unreadable('Send multipart form data, with the file in a part named "file".')
    parts: dict[str, list[tuple[str, bytes]]] = {name: [] for name in _PARTS}
    async with request.form(
        max_files=limits.FILES, max_fields=limits.FILES, max_part_size=2**31
    ) as form:
        for name, part in form.multi_items():
            if name not in parts:
                message = f"The form has no part {quote(name)}. {suggestion(name, _PARTS)}"
                raise invalid("unknown_field", message)
            if isinstance(part, UploadFile):
                parts[name].append(((part.filename or name)[:_LONGEST_NAME], await part.read()))
            elif part:
                parts[name].append((name, part.encode(errors="replace")))
    if not parts["file"]:
        raise invalid("missing", 'The form needs a part named "file".')
    encoding = _single(parts, "encoding").decode(errors="replace").strip() or None
    documents = [Document(name, data, encoding) for name, data in parts["file"]]
    return _Upload(documents, _options(_single(parts, "options")))


def _single(parts: dict[str, list[tuple[str, bytes]]], name: str) -> bytes:
    if len(parts[name]) > 1:
        raise invalid("duplicate_key", f"The form has more than one part {quote(name)}.")
    return b"".join(data for _, data in parts[name])


def _options(data: bytes) -> dict[str, Any]:
    findings = Findings()
    try:
        options = read_json(data if data.strip() else b"{}", findings)
    except UnreadableInputError as refusal:
        raise unreadable(f"The options cannot be read. {refusal.errors[0].message}") from None
    findings.raise_errors()
    if not isinstance(options, dict):
        raise invalid("wrong_type", "The options must be a JSON object.")
    return options


Upload = Annotated[_Upload, Depends(read_form)]


def form(files: str, example_options: str = "{}") -> dict[str, Any]:
    """The OpenAPI description of a file route's body."""
    properties = {
        "file": {
            "type": "array",
            "items": {"type": "string", "format": "binary"},
            "description": f"{files} The format is told from the content.",
        },
        "options": {
            "type": "string",
            "description": "The route's other fields, as a JSON object.",
            "default": example_options,
        },
        "encoding": {
            "type": "string",
            "description": "The files' encoding, such as `cp1251`, if it is not detected.",
            "default": "",
        },
    }
    schema = {"type": "object", "properties": properties, "required": ["file"]}
    return {
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}
    }
