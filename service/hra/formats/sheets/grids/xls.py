"""Excel 97-2003 and older, through xlrd."""

import io
import struct
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import xlrd  # type: ignore[import-untyped]
from xlrd import biffh, compdoc

from hra.formats.sheets.grids import contents
from hra.formats.sheets.grids.building import REMEMBERED, Builder, Sheet, Style
from hra.formats.sheets.grids.contents import Content
from hra.formats.sheets.grids.grid import Range
from hra.formats.sheets.grids.number_formats import BUILT_IN


class PasswordError(Exception):
    pass


class _Container(compdoc.CompDoc):  # type: ignore[misc]
    def _get_stream(self, mem: bytes, base: int, links: list[int], *args: Any, **more: Any) -> Any:
        """As xlrd's, which would follow a circular chain of sectors until memory ran out."""
        sector = args[1]
        for _ in range(len(links) + 1):
            if sector < 0:
                return super()._get_stream(mem, base, links, *args, **more)
            sector = links[sector]
        raise ValueError("a chain of sectors is circular")


class _SparseSheet(xlrd.sheet.Sheet):  # type: ignore[misc]
    """xlrd's own holds every place up to the last formatted one."""

    def __init__(self, book: Any, index: int, require_room_for: Callable[[int], None]) -> None:
        self.filled: dict[tuple[int, int], tuple[int, Any, int]] = {}
        self._require_room_for = require_room_for
        super().__init__(book, book._position, book.sheet_names()[index], index)

    def put_cell_ragged(self, row: int, column: int, kind: int | None, value: Any, xf: int) -> None:
        if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            self.filled[row, column] = kind or xlrd.XL_CELL_NUMBER, value, xf
            self._require_room_for(len(self.filled))

    def tidy_dimensions(self) -> None:
        pass


def read(builder: Builder) -> None:
    stream = _stream(builder.document.data)
    try:
        book = xlrd.open_workbook(
            file_contents=stream,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as fault:
        raise (PasswordError if "encrypted" in str(fault) else ValueError) from None
    if not book.on_demand or not book.nsheets:
        raise ValueError("it is older than Excel 5, or has no sheet")
    workbook = _Workbook(builder, book, stream)
    for index in range(book.nsheets):
        workbook.read_sheet(index)


def _stream(data: bytes) -> bytes:
    container = _Container(data, logfile=io.StringIO())
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        raise PasswordError
    for name in ("Workbook", "Book"):
        memory, start, size = container.locate_named_stream(name)
        if memory and not memory.startswith(compdoc.SIGNATURE, start):
            return bytes(memory[start : start + size])
    raise ValueError("it is some other Office file")


class _Workbook:
    def __init__(self, builder: Builder, book: Any, stream: bytes) -> None:
        self._builder, self._book, self._stream = builder, book, stream
        self._style = cache(self._look_up)
        self._content = lru_cache(REMEMBERED)(self._understood)

    def read_sheet(self, index: int) -> None:
        book = self._book
        book._position = book._sh_abs_posn[index]
        formulas = self._formulas(book._position)
        book.getbof(biffh.XL_WORKSHEET)
        source = _SparseSheet(book, index, self._builder.require_room_for)
        source.read(book)
        sheet = self._builder.start_sheet(source.name, is_hidden=bool(source.visibility))
        for (row, column), (kind, value, xf) in source.filled.items():
            fonts = tuple(source.rich_text_runlist_map.get((row, column), ()))
            content, is_struck = self._content(kind, value, xf, fonts)
            sheet.put(row + 1, column, content, (row, column) in formulas, is_struck)
        for (row, column), note in source.cell_note_map.items():
            sheet.comment(row + 1, column, note.text)
        _lay_out(sheet, source)

    def _formulas(self, start: int) -> set[tuple[int, int]]:
        """Their places. xlrd gives only their results."""
        places, position, depth = set(), start, 0
        while depth or position == start:
            code, size = struct.unpack_from("<HH", self._stream, position)
            if code in biffh.XL_FORMULA_OPCODES:
                places.add(struct.unpack_from("<HH", self._stream, position + 4))
            depth += (code in biffh.bofcodes) - (code == biffh.XL_EOF)
            position += 4 + size
        self._builder.count_bytes(position - start)
        return places

    def _look_up(self, xf: int) -> Style:
        style = self._book.xf_list[xf]
        stated = self._book.format_map.get(style.format_key)
        # xlrd's stand-ins for the built-in formats leave out those of some countries' dates.
        code = (stated and stated.format_str) or BUILT_IN.get(style.format_key, "General")
        return Style(self._builder.number_format(code), self._strikes(style.font_index))

    def _strikes(self, font: int) -> bool:
        fonts = self._book.font_list
        return font < len(fonts) and bool(fonts[font].struck_out)

    def _understood(
        self, kind: int, value: Any, xf: int, fonts: tuple[tuple[int, int], ...]
    ) -> tuple[Content, bool]:
        """`fonts` has the place in a text at which each font takes over."""
        number_format, is_struck = self._style(xf)
        if kind == xlrd.XL_CELL_TEXT:
            if not fonts:
                return self._builder.of_text(value), is_struck
            starts = [(0, is_struck), *((at, self._strikes(font)) for at, font in fonts)]
            self._builder.count_bytes(len(value))
            pieces = pairwise([*sorted(starts, key=lambda start: start[0]), (len(value), False)])
            return self._builder.of_runs((value[a:b], own) for (a, own), (b, _) in pieces)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return contents.of_truth(bool(value)), is_struck
        if kind == xlrd.XL_CELL_ERROR:
            return contents.of_error(xlrd.error_text_from_code.get(value, "")), is_struck
        is_1904 = bool(self._book.datemode)
        return contents.of_number(float(value), number_format, is_1904=is_1904), is_struck


def _lay_out(sheet: Sheet, source: Any) -> None:
    for top, below, left, beyond in source.merged_cells:
        sheet.merge(Range(top + 1, left, below, beyond - 1))
    sheet.hidden_rows.update(row + 1 for row, about in source.rowinfo_map.items() if about.hidden)
    sheet.hidden_columns += [(i, i) for i, about in source.colinfo_map.items() if about.hidden]
    sheet.finish()
