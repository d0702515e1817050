"""OpenDocument spreadsheets."""

import datetime
import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache

from hra.formats.safe_xml import Element
from hra.formats.sheets.grids import contents
from hra.formats.sheets.grids.archive import Archive, name_of
from hra.formats.sheets.grids.building import REMEMBERED, Builder, Sheet, Style
from hra.formats.sheets.grids.contents import Content
from hra.formats.sheets.grids.grid import Range
from hra.formats.sheets.grids.ods_styles import NAMESPACE, TABLE, Styles

_OFFICE, _TEXT = NAMESPACE.format("office"), NAMESPACE.format("text")
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read(builder: Builder, archive: Archive) -> None:
    styles = Styles(builder)
    if "styles.xml" in archive:
        for group in archive.elements(archive.read("styles.xml"), "styles"):
            styles.add(group)
    data = archive.read("content.xml")
    builder.require_room_for(data.count(b"<table:table-cell"))
    builder.require_room_for(data.count(b"<table:table-row"))
    table = None
    for element in archive.elements(data, "automatic-styles", "table", "table-column", "table-row"):
        name = name_of(element)
        if name == "automatic-styles":
            styles.add(element)
            continue
        owner = element if name == "table" else next(element.iterancestors(f"{TABLE}table"))
        if (holder := name_of(next(owner.iterancestors()))) == "dde-link":
            continue  # a copy of what the cells that use it hold
        if holder != "spreadsheet":
            raise ValueError("a table lies within a sheet")
        table = table or _Table(builder, styles, owner)
        if name == "table-column":
            table.add_columns(element)
        elif name == "table-row":
            table.add_rows(element)
        else:
            table.sheet.finish()
            table = None
    if not builder.grids:
        raise ValueError("there is no sheet")


class _Table:
    def __init__(self, builder: Builder, styles: Styles, element: Element) -> None:
        self._builder, self._styles = builder, styles
        self.sheet: Sheet = builder.start_sheet(
            element.get(f"{TABLE}name", f"Sheet{len(builder.grids) + 1}"),
            is_hidden=element.get(f"{TABLE}style-name") in styles.hidden_tables,
        )
        self._row = 1
        self._column_ends: list[int] = []
        self._column_styles: list[str | None] = []
        self._style = cache(self._look_up)
        self._of_number = lru_cache(REMEMBERED)(contents.of_number)

    def add_columns(self, element: Element) -> None:
        first = self._column_ends[-1] if self._column_ends else 0
        self._column_ends.append(first + _count(element, "number-columns-repeated"))
        self._column_styles.append(element.get(f"{TABLE}default-cell-style-name"))
        if _is_hidden(element):
            self.sheet.hidden_columns.append((first, self._column_ends[-1] - 1))

    def add_rows(self, element: Element) -> None:
        rows = range(self._row, self._row + _count(element, "number-rows-repeated"))
        row_style = element.get(f"{TABLE}default-cell-style-name")
        self._row, end, is_filled = rows.stop, 0, False
        for cell in element.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
            columns = range(end, end := end + _count(cell, "number-columns-repeated"))
            self._merge(cell, rows, columns)
            if len(cell) and (note := cell.find(f"{_OFFICE}annotation")) is not None:
                runs = (run for p in note.iter(f"{_TEXT}p") for run in self._runs(p, False))
                self.sheet.comment(rows.start, columns.start, " ".join(text for text, _ in runs))
            is_formula = cell.get(f"{TABLE}formula") is not None
            if len(cell) or is_formula or cell.get(f"{_OFFICE}value-type"):
                style = cell.get(f"{TABLE}style-name", row_style)
                is_filled |= self._fill(cell, rows, columns, style, is_formula)
        if is_filled and _is_hidden(element):
            self.sheet.hidden_rows.update(rows)

    def _merge(self, cell: Element, rows: range, columns: range) -> None:
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if down > 1 or across > 1:
            self._builder.require_room_for(len(rows) * len(columns))
            for row in rows:
                for column in columns:
                    self.sheet.merge(Range(row, column, row + down - 1, column + across - 1))

    def _fill(
        self, cell: Element, rows: range, columns: range, style: str | None, is_formula: bool
    ) -> bool:
        """Whether there was anything in it. Only then do its repeats cost time."""
        known: dict[str | None, tuple[Content, bool]] = {}
        for column in columns:
            name = style or self._style_of_column(column)
            if name not in known:
                known[name] = self._understood(cell, self._style(name), is_formula)
            content, is_struck = known[name]
            if not content.text:
                return False
            self._builder.require_room_for(len(rows) * (columns.stop - column))
            for row in rows:
                self.sheet.put(row, column, content, is_formula, is_struck)
        return True

    def _style_of_column(self, column: int) -> str | None:
        index = bisect_right(self._column_ends, column)
        return self._column_styles[index] if index < len(self._column_styles) else None

    def _look_up(self, name: str | None) -> Style:
        self.sheet.may_strike_by_rule |= self._styles.may_strike_by_rule(name)
        return self._styles.of_cell(name)

    def _understood(self, cell: Element, style: Style, is_formula: bool) -> tuple[Content, bool]:
        kind = cell.get(f"{_OFFICE}value-type")
        if cell.get(_OWN_TYPE) == "error":
            return contents.of_error(cell.findtext(f"{_TEXT}p", "")), style.is_struck
        if kind not in (None, "string", "void"):
            return self._value(cell, kind, style), style.is_struck
        runs = []
        for paragraph in cell.iterchildren(f"{_TEXT}p", f"{_TEXT}h"):
            runs += [*self._runs(paragraph, style.is_struck), ("\n", False)]
        if not runs and is_formula and kind is None:
            return contents.UNCALCULATED, style.is_struck
        stated = cell.get(f"{_OFFICE}string-value", "")
        return self._builder.of_runs(runs or [(stated, style.is_struck)])

    def _value(self, cell: Element, kind: str | None, style: Style) -> Content:
        match kind:
            case "boolean":
                return contents.of_truth(cell.attrib[f"{_OFFICE}boolean-value"] in ("true", "1"))
            case "date":
                moment = datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
                return contents.of_moment(moment.replace(tzinfo=None))
            case "time":
                return contents.of_duration(_seconds(cell.attrib[f"{_OFFICE}time-value"]))
        value, number_format = float(cell.attrib[f"{_OFFICE}value"]), style.number_format
        if cell.get(f"{TABLE}formula") in ("of:=TRUE()", "of:=FALSE()"):
            return contents.of_truth(bool(value))
        if kind == "percentage" and not number_format.section_for(value).is_percentage:
            number_format = self._builder.number_format("0%")
        return self._of_number(value, number_format)

    def _runs(self, element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
        yield element.text or "", is_struck
        for child in element:
            match name_of(child):
                case "s":
                    self._builder.count_bytes(spaces := abs(int(child.get(f"{_TEXT}c", 1))))
                    yield " " * spaces, is_struck
                case "tab":
                    yield "\t", is_struck
                case "line-break":
                    yield "\n", is_struck
                case _ if str(child.tag).startswith(_TEXT):
                    own = self._styles.strikes("text", child.get(f"{_TEXT}style-name"))
                    yield from self._runs(child, is_struck if own is None else own)
            yield child.tail or "", is_struck


def _count(element: Element, name: str) -> int:
    stated = element.get(TABLE + name)
    if (count := 1 if stated is None else int(stated)) < 1:
        raise ValueError("a count is below 1")
    return count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _seconds(duration: str) -> float:
    if not (found := _DURATION.fullmatch(duration)):
        raise ValueError("a time is not one")
    sign, *parts = found.groups("0")
    seconds = sum(float(n) * unit for n, unit in zip(parts, (86_400, 3_600, 60, 1), strict=True))
    return -seconds if sign else seconds
