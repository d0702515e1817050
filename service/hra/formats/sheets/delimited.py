"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from hra.formats.document import Document
from hra.formats.sheets.cells import Cell, Grid, require_room_for

_DELIMITERS = "\t;,|"
_LINES_SEARCHED = 200
_EXCELS_HINT = re.compile(r'"?sep=([^\n"])"?[^\n]*\n', re.I)
# The ways in which people stop a spreadsheet from turning 1.10 into a number.
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'([-+=@0-9].*)', re.S)


def read(document: Document, is_header: Callable[[list[str]], bool]) -> tuple[Grid, str]:
    """The cells, and the delimiter: the one under which a header has the most columns."""
    text = document.text
    if hint := _EXCELS_HINT.match(text):
        text = "\n" + text[hint.end() :]

    def columns(delimiter: str) -> int:
        widths = [0]
        with suppress(csv.Error):
            for _, row in islice(_rows(text, delimiter), _LINES_SEARCHED):
                widths += [len(row)] * is_header(row)
        return max(widths)

    delimiter = hint[1] if hint else max(_DELIMITERS, key=columns)
    require_room_for(text.count(delimiter) + text.count("\n"), document)
    grid: Grid = []
    try:
        for line, row in _rows(text, delimiter):
            grid.append(
                [Cell(document, None, line, i, _unwrapped(value)) for i, value in enumerate(row)]
            )
    except (csv.Error, ValueError) as fault:
        raise document.unreadable(
            len(grid) + 1, f"This is not valid CSV: {fault}. Is a quote left open?"
        ) from None
    return grid, delimiter


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text).readlines()
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for row in reader:
        if reader.line_num > line:
            # Read loosely, a quote that is never closed would swallow the next rows into one cell.
            record = lines[line - 1 : reader.line_num]
            next(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
        yield line, row
        line = reader.line_num + 1


def _unwrapped(value: str) -> str:
    value = value.strip()
    found = _KEPT_AS_TEXT.fullmatch(value)
    return (found[1] or found[2] or "") if found else value
