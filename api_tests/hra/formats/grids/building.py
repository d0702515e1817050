"""Files written by hand, for what no library would write."""

import io
import zipfile

import pytest

from hra.core.errors import HraError
from hra.core.schema import Notice
from hra.formats.document import Document
from hra.formats.sheets import grids

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_OPEN_DOCUMENT = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in [
        *((name, name) for name in ("office", "table", "text", "style")),
        ("number", "datastyle"),
    ]
)


def read(data: bytes | str) -> list[grids.Grid]:
    return grids.read(Document("f", data.encode() if isinstance(data, str) else data))


def texts(data: bytes | str) -> dict[str, str]:
    return {cell.reference: cell.text for cell in read(data)[0].cells.values()}


def refusal(data: bytes | str) -> Notice:
    with pytest.raises(HraError) as caught:
        read(data)
    (error,) = caught.value.errors
    return error


def zipped(parts: dict[str, str | bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data: bytes) -> dict[str, str | bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(rows: str, after: str = "", *, styles: str = "", strings: str = "") -> bytes:
    parts = {"worksheet": "sheet", "styles": "styles", "sharedStrings": "sharedStrings"}
    links = "".join(
        f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{name}.xml"/>'
        for kind, name in parts.items()
    )
    types = "".join(
        f'<Override PartName="/xl/{name}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, name in (parts | {"sheet.main": "workbook"}).items()
    )
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{types}</Types>',
            "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>'
            '<sheet name="S" sheetId="1" r:id="worksheet"/></sheets></workbook>',
            "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
            f"{links}</Relationships>",
            "xl/sheet.xml": f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData>{after}'
            "</worksheet>",
            "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">{styles}</styleSheet>',
            "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{strings}</sst>',
        }
    )


def ods(rows: str, styles: str = "") -> bytes:
    content = (
        f"<office:document-content {_OPEN_DOCUMENT}><office:automatic-styles>{styles}"
        '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="S">'
        f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": mimetype, "content.xml": content})


def ods_row(cells: str, times: int = 1) -> str:
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def ods_cell(text: str = "", times: int = 1, more: str = "") -> str:
    start = f'<table:table-cell table:number-columns-repeated="{times}" {more}>'
    return start + f"<text:p>{text}</text:p>" * bool(text) + "</table:table-cell>"
