"""Office Open XML: .xlsx and .xlsm, transitional or strict."""

import datetime
import posixpath
import re
from contextlib import suppress
from functools import cache, lru_cache
from urllib.parse import unquote

from lxml.etree import XMLSyntaxError

from hra.formats.safe_xml import Element
from hra.formats.sheets.grids import contents
from hra.formats.sheets.grids.archive import Archive, name_of
from hra.formats.sheets.grids.building import PLAIN, REMEMBERED, Builder, Sheet, Style
from hra.formats.sheets.grids.contents import Content
from hra.formats.sheets.grids.dates import Date
from hra.formats.sheets.grids.grid import Range
from hra.formats.sheets.grids.number_formats import BUILT_IN

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(005F|00[01][0-9A-F])_")
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>/]*+(?:/>|></c>))++')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^<>/]*+(?:/>|></row>))++')
_PLACED_BY_COUNTING = re.compile(rb'<(?:c|row)(?:[>/]|\s(?!r="))|<!\[CDATA')

Text = str | tuple[tuple[str, bool | None], ...]
"""Plain, or in runs that are struck out or not. None leaves that to the cell's font."""


def main_part(archive: Archive) -> str | None:
    stated = [path for kind, path in _links(archive, "").values() if kind == "officeDocument"]
    return next((path for path in (*stated, "xl/workbook.xml") if path in archive), None)


def read(builder: Builder, archive: Archive, path: str) -> None:
    links = _links(archive, path)
    book = _Workbook(builder, archive)
    sheets = []
    for element in archive.elements(archive.read(path), "sheet", "workbookPr", "calcPr"):
        book.is_1904 |= element.get("date1904") in _TRUE
        book.is_uncalculated |= element.get("fullCalcOnLoad") in _TRUE
        if name_of(element) == "sheet":
            link = {key.rpartition("}")[2]: value for key, value in element.items()}["id"]
            sheets.append((element.attrib["name"], element.get("state", "visible"), *links[link]))
    if not sheets:
        raise ValueError("there is no sheet")
    parts = dict(links.values())
    for kind, read_part in (("styles", book.read_styles), ("sharedStrings", book.read_texts)):
        if (part := parts.get(kind, f"xl/{kind}.xml")) in archive:
            read_part(archive.read(part))
    for name, state, kind, part in sheets:
        if kind == "worksheet":
            sheet = builder.start_sheet(name, is_hidden=state != "visible")
            book.read_sheet(sheet, archive.read(part))
            # A sheet's cells can be read without its comments, so damage there refuses nothing.
            with suppress(KeyError, ValueError, XMLSyntaxError):
                _read_comments(sheet, archive, part)


def _read_comments(sheet: Sheet, archive: Archive, path: str) -> None:
    for part in {part for kind, part in _links(archive, path).values() if kind == "comments"}:
        for comment in archive.elements(archive.read(part), "comment"):
            text = "".join(run.text or "" for run in comment.iter("{*}t"))
            sheet.comment(*_place(comment.attrib["ref"]), text)


def _links(archive: Archive, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that a part refers to."""
    folder, name = posixpath.split(path)
    if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in archive:
        return {}
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"])))[1:],
        )
        for link in archive.elements(archive.read(listing), "Relationship")
    }


class _Workbook:
    def __init__(self, builder: Builder, archive: Archive) -> None:
        self._builder, self._archive = builder, archive
        self.is_1904 = False
        self.is_uncalculated = False
        """Whether a program left its formulas at 0."""
        self._styles: dict[str, Style] = {}
        self._striking_rules: set[str] = set()
        self._texts: list[Text] = []
        self._content = lru_cache(REMEMBERED)(self._understood)

    def read_styles(self, data: bytes) -> None:
        codes = dict(BUILT_IN)
        fonts: list[bool] = []
        cells: list[tuple[int, int]] = []
        for group in self._archive.elements(data, "numFmts", "fonts", "cellXfs", "dxfs"):
            match name_of(group):
                case "numFmts":
                    codes |= {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in group}
                case "fonts":
                    fonts += map(_strikes, group)
                case "cellXfs":
                    # Some programs wrap each in a choice between two versions of it.
                    own = (next(entry.iter("{*}xf")) for entry in group)
                    cells = [(int(f.get("numFmtId", 0)), int(f.get("fontId", 0))) for f in own]
                case "dxfs":
                    self._striking_rules |= {str(i) for i, f in enumerate(group) if _strikes(f)}
        for index, (code, font) in enumerate(cells):
            number_format = self._builder.number_format(codes.get(code, "General"))
            self._styles[str(index)] = Style(number_format, font < len(fonts) and fonts[font])

    def read_texts(self, data: bytes) -> None:
        self._builder.require_room_for(data.count(b"<si"))
        self._texts = [_text(item) for item in self._archive.elements(data, "si")]

    def read_sheet(self, sheet: Sheet, data: bytes) -> None:
        # A formatted sheet can be nearly all empty cells, which go far faster this way.
        if not _PLACED_BY_COUNTING.search(data):
            data = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", data))
        self._builder.require_room_for(sum(map(data.count, (b"<c ", b"<c>", b"<c/>"))))
        self._builder.require_room_for(data.count(b"<row"))
        row = 0
        for element in self._archive.elements(data, "row", "col", "mergeCell", "cfRule"):
            match name_of(element):
                case "row" if name_of(next(element.iterancestors())) == "sheetData":
                    row = int(float(element.get("r", row + 1)))
                    self._read_row(sheet, element, row)
                case "col" if _is_hidden(element, "width"):
                    first, last = (int(element.attrib[end]) - 1 for end in ("min", "max"))
                    sheet.hidden_columns.append((first, last))
                case "mergeCell":
                    corners = element.attrib["ref"].split(":")
                    sheet.merge(Range(*_place(corners[0]), *_place(corners[-1])))
                case "cfRule":
                    is_striking = element.get("dxfId") in self._striking_rules
                    sheet.may_strike_by_rule |= is_striking or _strikes(element)
        sheet.finish()

    def _read_row(self, sheet: Sheet, element: Element, row: int) -> None:
        if _is_hidden(element, "ht"):
            sheet.hidden_rows.add(row)
        is_row_struck = (
            element.get("customFormat") in _TRUE
            and self._styles.get(element.get("s", "0"), PLAIN).is_struck
        )
        column, namespace = -1, str(element.tag).removesuffix("row")
        stored, formula, inline = namespace + "v", namespace + "f", namespace + "is"
        for cell in element.iterchildren(namespace + "c"):
            reference = cell.get("r")
            row, column = _place(reference) if reference else (row, column + 1)
            value: Text | None = None
            is_formula = False
            for child in cell:
                if (tag := child.tag) == stored:
                    value = value or child.text or ""
                elif tag == formula:
                    is_formula = True
                elif tag == inline:
                    value = _text(child)
            if value or is_formula:
                style = cell.get("s", "0")
                content, is_struck = self._content(cell.get("t", "n"), value, style, is_formula)
                is_struck = is_struck or (is_row_struck and style == "0")
                sheet.put(row, column, content, is_formula, is_struck)

    def _understood(
        self, kind: str, value: Text | None, style_id: str, is_formula: bool
    ) -> tuple[Content, bool]:
        style = self._styles.get(style_id, PLAIN)
        if value is None or (not value and kind not in ("str", "inlineStr")):
            return contents.UNCALCULATED, style.is_struck
        if kind == "s" and isinstance(value, str):
            if not value.strip().isdecimal():
                raise ValueError("a text's number is not one")
            kind, value = "inlineStr", self._texts[int(value)]
        if not isinstance(value, str):
            runs = [(text, style.is_struck if own is None else own) for text, own in value]
            self._builder.count_bytes(sum(len(text) for text, _ in runs))
            return self._builder.of_runs(runs)
        return self._plain(kind, value, style, is_formula), style.is_struck

    def _plain(self, kind: str, value: str, style: Style, is_formula: bool) -> Content:
        match kind:
            case "n" if not value.isspace():
                if not (number := float(value)) and is_formula and self.is_uncalculated:
                    return contents.UNCALCULATED
                return contents.of_number(number, style.number_format, is_1904=self.is_1904)
            case "b":
                return contents.of_truth(value in _TRUE)
            case "e":
                return contents.of_error(value)
            case "d":
                return _iso_moment(value)
        return self._builder.of_text(_unescaped(value) if kind == "str" else value)


def _iso_moment(text: str) -> Content:
    try:
        return contents.of_moment(datetime.datetime.fromisoformat(text).replace(tzinfo=None))
    except ValueError:
        return Content(text, date=Date())  # a time of day, or a duration


def _text(item: Element) -> Text:
    """Without the phonetic guides, which are no part of it."""
    runs: list[tuple[str, bool | None]] = []
    for child in item:
        if (name := name_of(child)) == "t":
            runs.append((_unescaped(child.text or ""), None))
        elif name == "r":
            font = child.find("{*}rPr")
            is_struck = None if font is None else _strikes(font)
            runs.append((_unescaped(child.findtext("{*}t") or ""), is_struck))
    return runs[0][0] if len(runs) == 1 and runs[0][1] is None else tuple(runs)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _strikes(holder: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in holder.iter("{*}strike"))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) == "0"


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}\$?", letters):
        raise ValueError("a cell's reference is not one")
    column = 0
    for letter in letters.strip("$").upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1
