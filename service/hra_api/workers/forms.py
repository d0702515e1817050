"""Reads the form of a file route."""

import asyncio
from collections.abc import AsyncGenerator

from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from hra.core import limits
from hra.core.errors import invalid, unreadable
from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.pipeline import Upload, read_changes, read_layout, read_options

_PARTS = ("file", "options", "encoding", "layout", "changes")
_LONGEST_NAME = 200

Parts = dict[str, list[tuple[str, bytes]]]


class _Parser(MultiPartParser):
    # The body is in memory already, and within bounds. No part of it needs a disk.
    spool_max_size = 2**62
    has_ended = False

    def on_end(self) -> None:
        self.has_ended = True


def read_form(body: bytes, content_type: str) -> Upload:
    parts = asyncio.run(_parts(body, content_type))
    if not parts["file"]:
        raise invalid("missing", 'The form needs a part named "file".')
    encoding = _single(parts, "encoding").decode(errors="replace").strip() or None
    documents = [Document(name, data, encoding) for name, data in parts["file"]]
    options, layout = _single(parts, "options"), _single(parts, "layout")
    changes = read_changes(_single(parts, "changes"))
    return Upload(documents, read_options(options), read_layout(layout), changes)


async def _parts(body: bytes, content_type: str) -> Parts:
    async def whole() -> AsyncGenerator[bytes, None]:
        yield body

    headers, most = Headers({"content-type": content_type}), limits.FILES
    parser = _Parser(headers, whole(), max_files=most, max_fields=most, max_part_size=len(body))
    try:
        form = await parser.parse()
    except MultiPartException as fault:
        raise unreadable(fault.message) from None
    if body and not parser.has_ended:
        raise unreadable("The form breaks off before its closing boundary, so a part may be lost.")
    parts: Parts = {name: [] for name in _PARTS}
    try:
        for name, part in form.multi_items():
            if name not in parts:
                message = f"The form has no part {quote(name)}. {suggestion(name, _PARTS)}"
                raise invalid("unknown_field", message)
            if isinstance(part, UploadFile):
                parts[name].append(((part.filename or name)[:_LONGEST_NAME], await part.read()))
            elif part:
                parts[name].append((name, part.encode(errors="replace")))
    finally:
        await form.close()
    return parts


def _single(parts: Parts, name: str) -> bytes:
    if len(parts[name]) > 1:
        raise invalid("duplicate_key", f"The form has more than one part {quote(name)}.")
    return b"".join(data for _, data in parts[name])
