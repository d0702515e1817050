"""`hra run`: what a file route does, with no server."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from hra import pipeline
from hra.catalogue import ENTRIES, AnyEntry, Export, Method
from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.schema import Answer
from hra.core.wording import quote, quote_all, suggestion
from hra.formats.document import Document
from hra.reports import writing
from hra_api.cli import display, summary
from hra_api.cli.arguments import UsageError
from hra_api.cli.output import STANDARD, deliver, require_a_place

_REPORTS = {f".{format}": format for format in pipeline.MEDIA_TYPES} | {".htm": "html"}


def run(arguments: Namespace) -> None:
    entry, output = ENTRIES[arguments.method], arguments.output or STANDARD
    options = pipeline.read_options(os.fsencode(arguments.options or ""))
    format = _format(entry, arguments.format, output)
    wanted = pipeline.Wanted()
    if isinstance(entry, Export):
        if arguments.table:
            raise UsageError("An export has no tables.")
        if format and options.setdefault("format", format) != format:
            raise UsageError(f"The options ask for another format than {quote(format)}.")
    elif format:
        wanted = pipeline.Wanted(format, arguments.table)
    require_a_place(output, is_binary=format == "xlsx", inputs=arguments.files)
    layout = pipeline.read_layout(os.fsencode(arguments.layout or ""))
    changes = pipeline.read_changes(os.fsencode(arguments.changes or ""))
    documents = _documents(arguments.files, arguments.encoding)
    upload = pipeline.Upload(documents, options, layout, changes)

    compiling = " The first run also compiles, for up to a minute." * entry.needs_kernels
    with display.progress(f"Computing.{compiling}"):
        outcome = pipeline.run(entry, upload)
    if isinstance(entry, Method) and isinstance(outcome.output, Answer) and not format:
        report = entry.report(outcome.request, outcome.output)
        sheets = writing.sheets_of(report, outcome.output)
        summary.show(report, writing.chosen(sheets, arguments.table))
    else:
        with display.progress("Writing."):
            written = pipeline.write(outcome, wanted)
        deliver(written.body, output)
    display.notices("warning", outcome.output.warnings)


def _format(entry: AnyEntry, asked: str | None, output: str) -> str | None:
    """None for a person at a terminal."""
    by_suffix = entry.formats if isinstance(entry, Export) else _REPORTS
    implied = by_suffix.get(Path(output).suffix.lower())
    if asked is not None and asked not in (known := dict.fromkeys(by_suffix.values())):
        raise UsageError(f"There is no format {quote(asked)}. {suggestion(asked, known)}")
    if asked and implied and asked != implied:
        raise UsageError(
            f"The format is {quote(asked)}, but {quote(output)} is named as {implied}."
        )
    if not (asked or implied or output == STANDARD):
        suffixes = quote_all(by_suffix)
        raise UsageError(f"{quote(output)} ends in none of {suffixes}. Say which with --format.")
    return asked or implied


def _documents(names: list[str], encoding: str | None) -> list[Document]:
    if len(names) > limits.FILES:
        raise limit_exceeded(f"At most {limits.FILES} files can be read at once.")
    if names.count(STANDARD) > 1:
        raise UsageError("Standard input can be read only once.")
    return [
        Document("stdin", sys.stdin.buffer.read(), encoding)
        if name == STANDARD
        else Document(_label(name, names), Path(name).read_bytes(), encoding)
        for name in names
    ]


def _label(name: str, names: list[str]) -> str:
    """Without its folder, as in an upload, unless that is all that tells it from another."""
    is_alone = sum(Path(other).name == Path(name).name for other in names) == 1
    return os.fsencode(Path(name).name if is_alone else name).decode(errors="replace")
