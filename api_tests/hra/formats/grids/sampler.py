"""A workbook with one of everything, and what a person sees in it. The data is illustrative.

The files in saved/ are LibreOffice's copies of it. To make them again:

    python -m api_tests.hra.formats.grids.sampler
"""

import datetime
import io
import subprocess
import tempfile
from pathlib import Path

import xlsxwriter

SAVED = Path(__file__).with_name("saved")
ENDINGS = ("xlsx", "xls", "ods")

# What is stored, its format, and then the text and the number that it stands for.
NUMBERS = [
    (1.1, "General", "1.1", 1.1),
    (1.1, "0.00", "1.10", 1.1),
    (1.1, "0.00_);(0.00)", "1.10", 1.1),
    (1.1, "0.0#", "1.1", 1.1),
    (-1.5, "0.00;[Red]-0.00", "-1.50", -1.5),
    (7, "000", "007", 7),
    (1.256, "0.0", "1.256", 1.256),
    (1e-13, "0.00", "1e-13", 1e-13),
    (8760, "#,##0", "8760", 8760),
    (8760, '0" h"', "8760 h", 8760),
    (8760, '0.0,"k"', "8760", 8760),
    (0.002, "0.00E+00", "0.002", 0.002),
    (0.07, "0%", "7%", 0.07),
    (0.005, "0.00%", "0.50%", 0.005),
    (5, '0"%"', "5%", 0.05),
    (0.5, r"0.0\%", "0.5%", 0.005),
    (5, '0" %"', "5 %", 0.05),
    (5, 'General"%"', "5%", 0.05),
    (0, '0%;-0%;"-"', "0%", 0),
    (0.5, '[<1]0%;0"%"', "50%", 0.5),
    (50, '[<1]0%;0"%"', "50%", 0.5),
    (1 / 3, "# ?/?", "1/3", 1 / 3),
    (0.333, "# ?/?", "0.333", 0.333),
    (3, "# ?/?", "3", 3),
    (4, '"1/"0', "1/4", 0.25),
    (7, '0"/10"', "7/10", 7),
    (-2, "+0;-0;0", "-2", -2),
    (2, '"E"0', "E2", 2),
    (3, '0" days"', "3 days", 3),
]
DATE_FORMATS = ("d-mmm", "m/d/yy", "yyyy-mm-dd", '[$-804]m"月"d"日"')


def sampler(*, is_1904: bool = False) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": is_1904}) as book:
        numbers, others = book.add_worksheet("Numbers"), book.add_worksheet("Prüfung 2")
        for row, (value, code, _, _) in enumerate(NUMBERS):
            numbers.write(row, 0, value, book.add_format({"num_format": code}))
        for row, code in enumerate(DATE_FORMATS):
            numbers.write(row, 1, datetime.date(2026, 1, 3), book.add_format({"num_format": code}))
        numbers.write("C1", datetime.time(1, 3), book.add_format({"num_format": "h:mm"}))
        numbers.write("C2", 8760, book.add_format({"num_format": "0.0,"}))
        _write_others(book, others)
        hidden = book.add_worksheet("Old")
        hidden.write("B2", "superseded")
        hidden.hide()
    return file.getvalue()


def _write_others(book: xlsxwriter.Workbook, sheet: xlsxwriter.worksheet.Worksheet) -> None:
    struck, bold = book.add_format({"font_strikeout": True}), book.add_format({"bold": True})
    sheet.write_row("A1", [" Time\xa0pres\xadsure\u200b ", "a\nb", "two  spaces", "1,5", True])
    sheet.write_comment("A1", "no part of the cell")
    sheet.write("A2", "gone", struck)
    sheet.write_rich_string("B2", struck, "all ", struck, "gone")
    sheet.write_rich_string("C2", struck, "3", bold, "4")
    sheet.write_rich_string("D2", "still ", bold, "here")
    sheet.set_row(2, None, struck)
    sheet.write_row("A3", ["row", 1])
    sheet.write_formula("A4", "=3+4", None, 7)
    sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
    sheet.write_formula("C4", '="a"&"b"', None, "ab")
    sheet.merge_range("A5:C6", "Merged", bold)
    sheet.set_row(6, None, None, {"hidden": True})
    sheet.write("A7", "hidden row")
    sheet.set_column("F:G", None, None, {"hidden": True})
    sheet.write("G1", "hidden column")
    for row in (8, 9):
        sheet.write_row(row, 0, [5, 5, 5])
    sheet.write_blank("D12", None, bold)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for stem in ("sampler", "sampler-1904"):
            (source := Path(folder, f"{stem}.xlsx")).write_bytes(sampler(is_1904="1904" in stem))
            for ending in ENDINGS if stem == "sampler" else ("xls",):
                profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
                options = ["--headless", "--convert-to", ending, "--outdir", SAVED]
                subprocess.run(["soffice", profile, *options, source], check=True)
