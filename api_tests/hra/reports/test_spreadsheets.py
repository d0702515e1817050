import csv
import io
import json
from math import inf, nan
from pathlib import Path

import openpyxl
import pytest

from api_tests.hra.reports.samples import EXAMPLES, reported
from hra.reports.cells import Term
from hra.reports.content import Sheet
from hra.reports.spreadsheets import as_csv, as_xlsx
from hra.reports.writing import sheets_of

RELEASED = json.loads(Path(__file__).with_name("released_headers.json").read_text("utf-8"))
"""For each example, the titles and headers of the workbook that release 0.1.0 writes."""


def stored(*values):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx([Sheet("Table", ["What"], [values])])))
    return book["Table"][2]


def written(*values):
    text = as_csv(Sheet("Table", ["What"], [values])).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))[1]


@pytest.mark.parametrize(
    "text",
    ["<r><t>other</t></r>", "<r></si></r>", "=1+1", "{=1+1}", "https://a.example", "1.10", "<b>&"],
)
def test_text_stays_text_in_a_workbook(text):
    (cell,) = stored(text)
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_text_is_no_formula_in_a_csv():
    assert written("=1+1", " @A1", Term("-a", "b"), -1.5) == ["'=1+1", "' @A1", "'-a", "-1.5"]


def test_programs_get_ids_and_whole_numbers():
    values = Term("noisy_or", "noisy-OR"), 0.123456789012345, inf, nan, None, 1
    assert written(*values) == ["noisy_or", "0.123456789012345", "inf", "", "", "1"]
    cells = [cell.value for cell in stored(*values)]
    assert cells == ["noisy_or", 0.123456789012345, "infinite", None, None, 1]


@pytest.mark.parametrize("name", RELEASED)
def test_a_workbook_keeps_the_released_sheets_and_columns(name):
    made = reported(*EXAMPLES[name])
    sheets = sheets_of(made.report, made.answer)
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(sheets)))
    assert book.sheetnames[0] == next(iter(RELEASED[name]))
    assert [title for title in book.sheetnames if title in RELEASED[name]] == list(RELEASED[name])
    for title, header in RELEASED[name].items():
        assert "|".join(cell.value for cell in book[title][1]).startswith(header)
