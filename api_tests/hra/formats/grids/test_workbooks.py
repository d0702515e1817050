"""Every format gives the same cells."""

import io
import random

import openpyxl
import pytest
import xlsxwriter

from api_tests.hra.formats.grids.building import (
    LINKS,
    MAIN,
    ods,
    ods_cell,
    ods_row,
    read,
    texts,
    unzipped,
    xlsx,
    zipped,
)
from api_tests.hra.formats.grids.sampler import DATE_FORMATS, NUMBERS, SAVED, sampler
from hra.formats.sheets.grids import Date, Grid, Range


def strict(data: bytes) -> bytes:
    names = {
        MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        LINKS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    }
    parts = unzipped(data)
    for old, new in names.items():
        parts = {name: part.replace(old.encode(), new.encode()) for name, part in parts.items()}
    return zipped(parts)


FILES = {
    "xlsx": sampler(),
    "xlsx-1904": sampler(is_1904=True),
    "strict": strict(sampler()),
    **{path.name: path.read_bytes() for path in sorted(SAVED.iterdir())},
}


@pytest.fixture(params=FILES, scope="module")
def sheets(request) -> list[Grid]:
    return read(FILES[request.param])


def having(grid: Grid, flag: str) -> set[str]:
    return {cell.reference for cell in grid.cells.values() if getattr(cell, flag)}


def test_sheets_come_in_order(sheets):
    found = [(grid.sheet, grid.is_hidden) for grid in sheets]
    assert found == [("Numbers", False), ("Prüfung 2", False), ("Old", True)]
    assert all(list(grid.cells) == sorted(grid.cells) for grid in sheets)
    assert sheets[1].at(20, 2).notice("missing", "").pointer == "f:Prüfung 2!C20"


def test_a_number_is_read_with_its_format(sheets):
    for row, (_, code, text, number) in enumerate(NUMBERS, 1):
        cell = sheets[0].at(row, 0)
        assert (cell.text, cell.number) == (text, pytest.approx(number, rel=1e-14, abs=0)), code
        assert (cell.is_percentage, cell.is_fraction) == ("%" in text, "/" in code and number < 1)
        assert (cell.is_stored, cell.fault) == (True, None)


def test_a_date_is_no_number(sheets):
    for row in range(1, len(DATE_FORMATS) + 1):
        cell = sheets[0].at(row, 1)
        assert (cell.text, cell.date, cell.number) == ("2026-01-03", Date(2026, 1, 3), None)
    assert (sheets[0].at(1, 2).text, sheets[0].at(1, 2).date) == ("01:03:00", Date())


def test_a_number_shown_in_thousands_is_a_fault(sheets):
    assert "units of 1,000" in sheets[0].at(2, 2).fault


def test_text_is_as_it_is_seen(sheets):
    first = [sheets[1].at(1, column) for column in range(5)]
    assert [cell.text for cell in first] == ["Time pressure", "a b", "two  spaces", "1,5", "True"]
    assert (first[1].wrapped, first[3].number, first[3].is_stored) == ("a\nb", 1.5, False)


def test_what_is_struck_hidden_merged_or_calculated(sheets):
    grid = sheets[1]
    assert having(grid, "is_struck") == {"A2", "B2", "A3", "B3"}
    assert having(grid, "fault") == {"C2", "B4"}
    assert having(grid, "is_hidden") == {"G1", "A7"}
    # LibreOffice saves TRUE as a formula.
    assert having(grid, "is_formula") - {"E1"} == {"A4", "B4", "C4"}
    assert (grid.at(4, 0).number, grid.at(4, 1).text) == (7, "#DIV/0!")
    assert (grid.merged, len(grid.cells)) == ([Range(5, 0, 6, 2)], 23)


def test_random_sheets_agree_with_openpyxl():
    rng, book, file = random.Random(1), openpyxl.Workbook(), io.BytesIO()
    for _ in range(500):
        value = rng.choice([rng.randint(-9, 9), rng.lognormvariate(0, 9), f"<T{rng.random()}&"])
        book.active.cell(rng.randint(1, 2_000), rng.randint(1, 800), value)
    book.save(file)
    theirs = openpyxl.load_workbook(file).active._cells.values()
    cells = read(file.getvalue())[0].cells.values()
    assert {c.reference: c.number if c.is_stored else c.text for c in cells} == {
        cell.coordinate: cell.value for cell in theirs
    }


def test_a_formula_needs_a_stored_value():
    row = '<c><f>1</f></c><c><f>1</f><v/></c><c t="str"><f>""</f><v/></c><c><f>0</f><v>0</v></c>'
    (grid,) = read(xlsx(f"<row>{row}</row>"))
    assert (having(grid, "fault"), having(grid, "text")) == ({"A1", "B1"}, {"A1", "B1", "D1"})
    assert having(read(ods(ods_row(ods_cell(more='table:formula="=1"'))))[0], "fault") == {"A1"}


def test_a_zero_that_a_program_left_is_no_stored_value():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet().write("A1", "=3+4")
    assert "no stored value" in read(file.getvalue())[0].at(1, 0).fault


def test_cells_without_references_are_counted():
    rows = '<row r="2"><c r="C2"/><c><v>1</v></c></row><row r="5"/><row><c/><c><v>2</v></c></row>'
    assert texts(xlsx(rows)) == {"D2": "1", "B6": "2"}


def test_phonetic_guides_and_escapes_are_not_text():
    strings = "<si><t>検査_x000D_</t><rPh><t>ケンサ</t></rPh></si><si><t>a_x005F_x0041_</t></si>"
    row = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="d"><v>2026-01-03</v></c></row>'
    assert [*texts(xlsx(row, strings=strings)).values()] == ["検査", "a_x0041_", "2026-01-03"]


def test_a_row_style_strikes_the_cells_that_have_none():
    styles = (
        '<fonts><font><strike val="0"/></font><font><strike/></font></fonts>'
        '<cellXfs><xf/><xf fontId="1"/><xf/></cellXfs>'
    )
    row = '<row s="1" customFormat="1"><c><v>1</v></c><c s="2"><v>2</v></c></row>'
    assert having(read(xlsx(row, styles=styles))[0], "is_struck") == {"A1"}


def test_striking_by_a_rule_is_not_missed_in_silence():
    rule = '<conditionalFormatting><cfRule dxfId="0"/></conditionalFormatting>'
    styles = "<dxfs><dxf><font><strike/></font></dxf></dxfs>"
    by_rule = (
        '<style:style style:name="x" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<style:style style:name="y" style:family="table-cell">'
        '<style:map style:apply-style-name="x"/></style:style>'
    )
    for data in (
        xlsx("<row><c><v>1</v></c></row>", rule, styles=styles),
        ods(ods_row(ods_cell("a", more='table:style-name="y"')), by_rule),
    ):
        assert [w.code for w in read(data)[0].document.warnings] == ["doubtful_format"]


def test_another_value_under_a_merged_cell_is_a_fault():
    rows = "<row><c><v>1</v></c><c><v>1</v></c><c><v>2</v></c></row>" * 3
    ranges = "".join(f'<mergeCell ref="{ref}"/>' for ref in ("A1:C1", "B2:C2", "A2:A3"))
    assert having(read(xlsx(rows, ranges))[0], "fault") == {"C1", "C2"}


def test_a_sheet_costs_only_what_is_filled():
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    (grid,) = read(xlsx(far, '<mergeCell ref="A1:XFC1048576"/>'))
    assert (having(grid, "text"), grid.merged) == ({"XFD1048576"}, [Range(1, 0, 2**20, 16_382)])
    rows = ods_row(ods_cell(" ", 2**14), 2**20 - 1) + ods_row(ods_cell("", 16_383) + ods_cell("a"))
    assert texts(ods(rows)) == {"XFD1048576": "a"}
