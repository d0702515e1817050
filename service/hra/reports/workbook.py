"""The xlsx report: its tables, then the request on sheets that can be edited and run again."""

import io
import zipfile
from collections.abc import Sequence

from hra.core import limits
from hra.core.errors import LimitExceededError
from hra.core.request import Input
from hra.formats.sheets.filed import guide, notation, spreading
from hra.formats.sheets.filed.gathering import SETTINGS_HEADER
from hra.formats.sheets.filed.guide import Entry
from hra.formats.sheets.filed.spreading import Table
from hra.reports.content import Sheet
from hra.reports.spreadsheets import as_xlsx, storable

UPLOADABLE_BYTES = 32_000_000
"""Within a server's default limit on a body."""

_LONGEST_TITLE = 31
_WHOLE = "(this workbook)"
_TOO_LARGE = (
    "The request is too large for a workbook to hold whole, so this report cannot be run again. "
    "Keep the request with it."
)
_HOW = (
    'Edit only the green sheets, whose names start with "Input". Save, and upload the workbook to '
    "{}/file for a new report. The other sheets do not follow your edits."
)
_ANY_INPUT = 'the green sheets, whose names start with "Input",'
_ROWS = "Change cells, and add or delete rows and columns. An empty cell is not given."
_SETTINGS = (
    'A path and its value. Lists are written "a; b". Text in double quotes is taken exactly.'
)
_SOURCES = {
    "PSFs": ("psfs",),
    "Ratings": ("tasks", "ratings"),
    "Opinions": ("sources", "masses", "scores"),
    "Evidence": ("evidence", "likelihoods"),
    "Nodes": ("nodes",),
    "Ratings by expert": ("tasks", "ratings"),
    "Weights": ("weights", "expert_weights", "tasks"),
    "Task weights": ("tasks", "weights"),
    "Anchors": ("calibration",),
    "Gates": ("gates",),
    "Event definitions": ("events",),
    "Judgements": ("matrices",),
}
"""The last names in the patterns of the inputs that a copy shows. Others point to them all."""


def write(route: str, request: Input, sheets: Sequence[Sheet], copies: Sequence[Sheet]) -> bytes:
    """`copies` are those of the sheets that show inputs."""
    try:
        book = _with_inputs(route, spreading.spread(request), sheets, copies)
    except (spreading.TooLargeError, LimitExceededError):
        book = None
    return book or as_xlsx([*sheets, _guide(Entry(_WHOLE, guide.INCOMPLETE, _TOO_LARGE, route))])


def _with_inputs(
    route: str, tables: list[Table], sheets: Sequence[Sheet], copies: Sequence[Sheet]
) -> bytes | None:
    """None if an upload of it would be refused for its size."""
    inputs: dict[str, Table] = {}
    for table in tables:
        inputs[_title(table, inputs)] = table
    entries = [Entry(_WHOLE, guide.WHOLE, _HOW.format(route), route)]
    entries += [
        Entry(title, guide.INPUT, _ROWS if t.pattern else _SETTINGS, _pattern(t))
        for title, t in inputs.items()
    ]
    hints = {}
    for sheet in sheets:
        is_copy = any(sheet is copy for copy in copies)
        advice = f"Edit {_sources(sheet.title, inputs) if is_copy else _ANY_INPUT} instead."
        rows = (enumerate(map(storable, row)) for row in (sheet.header, *sheet.rows))
        role = guide.COPY if is_copy else guide.RESULT
        entries.append(Entry(str(sheet.title), role, advice, "", guide.fingerprint(rows)))
        if is_copy:
            hints[sheet.title] = advice
    whole = [*sheets, _guide(*entries), *map(_sheet, inputs, inputs.values())]
    if sum(map(_filled_cells, whole)) > limits.SHEET_CELLS:
        return None
    book = as_xlsx(whole, inputs=inputs.keys(), hints=hints)
    unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(book)).infolist())
    fits = len(book) <= UPLOADABLE_BYTES and unpacked <= limits.UNPACKED_WORKBOOK_BYTES
    return book if fits else None


def _guide(*entries: Entry) -> Sheet:
    sealed = [entries[0]._replace(fingerprint=guide.seal(entries)), *entries[1:]]
    return Sheet(guide.TITLE, guide.HEADER, [[text or None for text in row] for row in sealed])


def _sheet(title: str, table: Table) -> Sheet:
    if not table.pattern:
        rows = [[notation.write_path(p), table.rows[0].cells.get(p)] for p in table.columns]
        return Sheet(title, SETTINGS_HEADER, rows)
    header = [*spreading.key_headers(table.pattern), *map(notation.write_path, table.columns)]
    return Sheet(title, header, [[*r.keys, *map(r.cells.get, table.columns)] for r in table.rows])


def _pattern(table: Table) -> str:
    return notation.write_path(table.pattern) if table.pattern else ""


def _title(table: Table, taken: dict[str, Table]) -> str:
    names = [name.replace("_", " ") for name in _names(table)] or ["settings"]
    choices = [" ".join(["Input", *names[-count:]]) for count in (1, 2, 3)]
    free = (title for title in choices if len(title) <= _LONGEST_TITLE and title not in taken)
    return next(free, f"Input {len(taken) + 1}")


def _names(table: Table) -> list[str]:
    gaps = notation.ANY_NAME, notation.ANY_NUMBER
    return [str(step) for step in table.pattern if step not in gaps]


def _sources(title: str, inputs: dict[str, Table]) -> str:
    fields = _SOURCES.get(title, ())
    titles = [title for title, t in inputs.items() if t.pattern and _names(t)[-1] in fields]
    return " or ".join(f'"{title}"' for title in titles) or _ANY_INPUT


def _filled_cells(sheet: Sheet) -> int:
    return len(sheet.header) + sum(value is not None for row in sheet.rows for value in row)
