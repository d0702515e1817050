"""The zipped XML of .xlsx and .ods, read piece by piece."""

import io
import zipfile
from collections.abc import Iterator

from lxml import etree

from hra.core import limits
from hra.formats.safe_xml import Element
from hra.formats.sheets.grids.building import Builder

_CHUNK = 1 << 15


class Archive:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._zip = zipfile.ZipFile(io.BytesIO(builder.document.data))
        parts = self._zip.infolist()
        builder.require_room_to_unpack(sum(part.file_size for part in parts))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    @property
    def has_password(self) -> bool:
        return any(part.flag_bits & 1 for part in self._parts.values())

    def read(self, name: str) -> bytes:
        part = self._parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("other methods would unpack past the stated size")
        self._builder.count_bytes(part.file_size)
        with self._zip.open(part) as file:
            data = file.read(part.file_size)
        if b"<!ENTITY" in data.replace(b"\0", b""):
            self._refuse_entities()
        return data

    def elements(self, data: bytes, *names: str) -> Iterator[Element]:
        """Those with these names in any namespace, each as it ends. Then it is forgotten."""
        parser = etree.XMLPullParser(
            tag=[f"{{*}}{name}" for name in names],
            resolve_entities=False,
            no_network=True,
            load_dtd=False,
            remove_comments=True,
            remove_pis=True,
        )
        tags, is_checked = 0, False
        for start in range(0, len(data), _CHUNK):
            parser.feed(chunk := data[start : start + _CHUNK])
            if (tags := tags + chunk.count(b"<")) > limits.TAGS_OF_A_ROW:
                self._builder.refuse(
                    f"A row or a list in it has over {limits.TAGS_OF_A_ROW:,} XML tags."
                )
            for _, element in parser.read_events():
                # In an odd encoding, a declaration would slip past the search of the bytes.
                if not is_checked and element.getroottree().docinfo.doctype:
                    self._refuse_entities()
                tags, is_checked = 0, True
                yield element
                element.clear()
                parent = element.getparent()
                while parent is not None and element.getprevious() is not None:
                    del parent[0]
        parser.close()

    def _refuse_entities(self) -> None:
        self._builder.document.unsupported(None, "An XML entity")
        self._builder.document.raise_errors()


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
