"""Time to read the cells of a workbook, against how many are filled, beside openpyxl.

usage: python -m benchmarks.sheets

openpyxl reads once, in its streaming mode. That gives it no formulas, merged ranges or hidden rows.
"""

import io
import random
import warnings
from collections.abc import Iterator
from functools import partial

import openpyxl

from api_tests.hra.formats.grids.building import ods, ods_cell, ods_row, read, xlsx
from benchmarks.timing import best_times, print_header, print_row

COLUMNS = "ABCDEFGHIJ"
STYLES = "<fonts><font/></fonts><cellXfs><xf/></cellXfs>"


def numbers(rows: int) -> list[list[float]]:
    """All different, which is the slowest case."""
    rng = random.Random(0)
    return [[rng.random() for _ in COLUMNS] for _ in range(rows)]


def xlsx_rows(rows: int) -> str:
    return "".join(
        f'<row r="{row}">'
        + "".join(f'<c r="{c}{row}"><v>{v}</v></c>' for c, v in zip(COLUMNS, values, strict=True))
        + "</row>"
        for row, values in enumerate(numbers(rows), 1)
    )


def ods_rows(rows: int) -> str:
    stored = 'office:value-type="float" office:value="{}"'.format
    return "".join(
        ods_row("".join(ods_cell(f"{value:.2f}", more=stored(value)) for value in values))
        for values in numbers(rows)
    )


def files() -> Iterator[tuple[str, bytes]]:
    book, table = partial(xlsx, styles=STYLES), xlsx_rows(10)
    for rows in (10, 100, 1_000, 10_000):
        yield "xlsx", book(xlsx_rows(rows))
    last = '<row r="1048576"><c r="{}1048576" s="0">{}</c></row>'.format
    yield "xlsx, a formatted last row", book(table + last("A", ""))
    yield "xlsx, a cell at XFD1048576", book(table + last("XFD", "<v>1</v>"))
    yield (
        "xlsx, all merged",
        book(table, '<mergeCells><mergeCell ref="A11:XFD1048576"/></mergeCells>'),
    )
    fills = "".join(
        f'<row r="{row}">' + "".join(f'<c r="{c}{row}" s="0"/>' for c in COLUMNS) + "</row>"
        for row in range(11, 20_011)
    )
    yield "xlsx, 200,000 empty fills", book(table + fills)
    for rows in (1_000, 10_000):
        yield "ods", ods(ods_rows(rows))
    yield "ods, repeated to the end", ods(ods_rows(10) + ods_row(ods_cell("", 2**14), 2**20 - 10))
    for rows in (1_000, 10_000):
        yield "csv", "\n".join(",".join(map(str, row)) for row in numbers(rows)).encode()


def with_openpyxl(data: bytes) -> None:
    with warnings.catch_warnings(action="ignore"):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
            for row in sheet.iter_rows():
                [(cell.value, cell.number_format) for cell in row if cell.value is not None]


def main() -> None:
    print_header("File", "Filled cells", "ms", "µs a cell", "openpyxl, ms", "openpyxl / ours")
    for name, data in files():
        cells = len(read(data)[0].cells)
        readers = [read, with_openpyxl] if name.startswith("xlsx") else [read]
        ours, *others = best_times(*(partial(reader, data) for reader in readers), budget=4)
        beside = [others[0] * 1e3, others[0] / ours] if others else ["", ""]
        print_row([name, cells, ours * 1e3, ours * 1e6 / cells, *beside])


if __name__ == "__main__":
    main()
