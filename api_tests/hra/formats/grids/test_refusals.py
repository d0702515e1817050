import random
import struct
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest

from api_tests.hra.formats.grids.building import (
    ods,
    ods_cell,
    ods_row,
    read,
    refusal,
    unzipped,
    xlsx,
    zipped,
)
from api_tests.hra.formats.grids.sampler import ENDINGS, SAVED
from hra.core import limits
from hra.core.errors import HraError
from hra.formats.document import Document
from hra.formats.recognition import WORKBOOK, format_of

XLS = (SAVED / "sampler.xls").read_bytes()
ONE = "<row><c><v>1</v></c></row>"


def renamed_stream(name: str) -> bytes:
    entry, wide = XLS.index("Workbook".encode("utf-16-le")), f"{name}\0".encode("utf-16-le")
    return XLS[:entry] + struct.pack("<64sH", wide, len(wide)) + XLS[entry + 66 :]


def with_circular_sectors() -> bytes:
    """The small streams' table of sectors leads from the first sector to itself."""
    (sector,) = struct.unpack_from("<i", XLS, 60)
    table = 512 * (sector + 1)
    raised_cutoff = XLS[:56] + struct.pack("<i", 10**6) + XLS[60:]
    return raised_cutoff[:table] + bytes(512) + XLS[table + 512 :]


UNREADABLE = [
    (renamed_stream("EncryptedPackage"), "password"),
    # The record that says so takes the place of the second one.
    (XLS.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00"), "password"),
    (zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
    (zipped({"xl/workbook.bin": ""}), ".xlsb"),
    (zipped({"Index/Document.iwa": ""}), "export it to Excel"),
    (zipped({"word/document.xml": ""}), "Word"),
    (zipped({"tasks.csv": "a,b"}), "Unpack it"),
    ("<html xmlns:x='urn:schemas-microsoft-com:office:excel'><table>", "web page"),
    ("\n<TABLE><TR><TD>1", "web page"),
    (
        "<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'>",
        "2003",
    ),
    (renamed_stream("WordDocument"), "no readable old .xls"),
    (with_circular_sectors(), "no readable old .xls"),
    (XLS[:3000], "no readable old .xls"),
    (b"PK\x03\x04 and so on", "no readable .xlsx"),
    (zipped(unzipped(xlsx(ONE)), zipfile.ZIP_BZIP2), "no readable .xlsx"),
    (xlsx(ONE + "<row>"), "no readable .xlsx"),
    (xlsx('<row><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>'), "no readable .xlsx"),
    (xlsx('<row><c t="s"><v>-1</v></c></row>', strings="<si><t>a</t></si>"), "no readable .xlsx"),
]


@pytest.mark.parametrize(("data", "cause"), UNREADABLE, ids=range(len(UNREADABLE)))
def test_a_refusal_names_the_cause(data, cause):
    error = refusal(data)
    assert (error.code, error.pointer) == ("unreadable", "f")
    assert cause in error.message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-7"])
def test_no_entity_is_expanded(encoding):
    parts = unzipped(xlsx('<row><c t="str"><v>&a;</v></c></row>'))
    declared = "+ADw-!ENTITY" if encoding == "utf-7" else "<!ENTITY"
    start = f'<?xml version="1.0" encoding="{encoding}"?><!DOCTYPE worksheet [{declared} a "b">]>'
    text = start + parts["xl/sheet.xml"].decode()
    parts["xl/sheet.xml"] = text.encode("ascii" if encoding == "utf-7" else encoding)
    assert refusal(zipped(parts)).code == "unsupported"


TOO_LARGE = [
    lambda: zipped({"xl/workbook.xml": b" " * (limits.UNPACKED_WORKBOOK_BYTES + 1)}),
    lambda: xlsx(ONE * (limits.SHEET_CELLS + 1)),
    lambda: xlsx(f"<row>{'<c/>' * 1_000}</row>" * 2_001),
    lambda: xlsx("<a/>" * 1_100_000),
    lambda: ods(ods_row(ods_cell("a", 2**14), 2**20)),
    lambda: ods(ods_row(ods_cell('a<text:s text:c="9999999999"/>b'))),
    lambda: ods(ods_row(ods_cell(more='table:number-columns-spanned="2"'), 10**9)),
    lambda: ods("</table:table><table:table>" * 10_000),
]


@pytest.mark.parametrize("make", TOO_LARGE, ids=range(len(TOO_LARGE)))
def test_a_workbook_past_a_limit_is_refused(make):
    assert refusal(make()).code == "limit_exceeded"


def mutated(data: bytes, rng: random.Random) -> bytes:
    if data.startswith(b"PK") and rng.random() < 0.95:
        parts = unzipped(data)
        name = rng.choice([name for name in parts if name.endswith((".xml", ".rels"))])
        return zipped(parts | {name: mutated(parts[name], rng)})
    changed = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(changed))
        if data.startswith(b"<") and (quote := changed.find(b'="', at)) > 0:
            odd = rng.choice([b"", b"0", b"-1", b"1", b"9999999999", b"nan", b"1e999", b"s", b"%"])
            changed[quote + 2 : changed.find(b'"', quote + 2)] = odd
        else:
            changed[at] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
    return bytes(changed)


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_damaged_workbook_gives_cells_or_a_refusal(ending):
    data, rng = (SAVED / f"sampler.{ending}").read_bytes(), random.Random(0)
    assert format_of(Document("f", data)) == WORKBOOK
    grids = []
    for _ in range(60):
        with suppress(HraError):
            grids += read(mutated(data, rng))
    assert grids
    assert all(cell.text and cell.row > 0 for grid in grids for cell in grid.cells.values())


@pytest.mark.parametrize("start", ["<html><body><table>", "<table>", "<ss:Workbook>"])
def test_a_route_for_models_names_the_mend_for_a_false_xls(start):
    assert "saving as .xlsx" in format_of(Document("f.xls", start.encode()))


def test_a_text_file_loads_no_workbook_library():
    script = (
        "import sys; from hra.formats.document import Document;"
        "from hra.formats.sheets import grids; grids.read(Document('f', b'a,b'));"
        "print({'xlrd', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
