"""xlsx, through openpyxl, which is imported only when a workbook arrives."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from hra.core import limits
from hra.core.errors import HraError
from hra.core.wording import quote
from hra.formats.document import Document
from hra.formats.sheets.cells import BECAME_A_DATE, Cell, Grid, require_room_for

_FIXED_FORMAT = re.compile(r"[#,]*(0+)(?:\.(0+))?(?:_.)*\s*")
_DATES = (datetime.date, datetime.time, datetime.timedelta)


def is_workbook(document: Document) -> bool:
    if document.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise document.unreadable(
            None, "This is an old .xls, or has a password. Save it as plain .xlsx."
        )
    return document.data.startswith(b"PK\x03\x04")


def read(document: Document) -> list[Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_sheets(document, _is_uncalculated(document)))
    except HraError:
        raise
    except Exception:
        # A damaged archive fails in many ways, deep inside the libraries.
        raise document.unreadable(
            None, "This is no readable .xlsx workbook. Save it as one."
        ) from None


def _is_uncalculated(document: Document) -> bool:
    """Whether a program left its formulas at 0. It also checks what the archive holds."""
    with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            message = f"It unpacks to over {limits.UNPACKED_WORKBOOK_BYTES:,} bytes."
            document.error(None, "limit_exceeded", message)
        elif any(
            b"<!ENTITY" in archive.read(part).replace(b"\0", b"") for part in archive.infolist()
        ):
            document.unsupported(None, "An XML entity")
        document.raise_errors()
        return re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")) is not None


def _sheets(document: Document, is_uncalculated: bool) -> Iterator[Grid]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(
            io.BytesIO(document.data), read_only=True, data_only=only, keep_links=False
        )
        for only in (True, False)
    )
    count = 0
    for pair in zip(values.worksheets, formulas.worksheets, strict=True):
        title = pair[0].title
        if pair[0].sheet_state != "visible":
            document.warn(None, "passed_over", f"The hidden sheet {quote(title)} was passed over.")
            continue
        grid = []
        for sheet in pair:
            sheet.reset_dimensions()  # some programs understate them, which would cut rows off
        for number, rows in enumerate(zip(*(sheet.iter_rows() for sheet in pair), strict=True), 1):
            count += len(rows[0])
            require_room_for(max(count, number), document)
            row = [Cell(document, title, number, column) for column in range(len(rows[0]))]
            for cell, value, formula in zip(row, *rows, strict=True):
                _fill(
                    cell,
                    value,
                    is_formula=formula.data_type == "f",
                    is_uncalculated=is_uncalculated,
                )
            grid += [row] * bool(row)
        yield grid


def _fill(cell: Cell, source: Any, *, is_formula: bool, is_uncalculated: bool) -> None:
    value = source.value
    if is_formula and (
        (value is None and source.data_type != "str") or (is_uncalculated and value == 0)
    ):
        cell.text = "=…"
        cell.fault = "is a formula with no stored value. Recalculate and save the workbook"
    elif isinstance(value, _DATES):
        cell.text, cell.fault = str(value).removesuffix(" 00:00:00"), BECAME_A_DATE
    elif type(value) in (int, float):
        cell.stored, cell.is_percentage = float(value), "%" in source.number_format
        cell.text = _shown(value, source.number_format)
    elif value is not None:
        cell.text = str(value).strip()


def _shown(value: float, number_format: str) -> str:
    """So that 1.1, shown as 1.10, is the id "1.10". A format that rounds is not followed."""
    if fixed := _FIXED_FORMAT.fullmatch(number_format.split(";")[0]):
        decimals = len(fixed[2] or "")
        text = f"{value:0{len(fixed[1]) + decimals + bool(decimals)}.{decimals}f}"
        if abs(float(text) - value) < 1e-12:
            return text
    return f"{value:.15g}"
