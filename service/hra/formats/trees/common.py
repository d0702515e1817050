"""What the files of fault trees and of event trees have in common."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from hra.core.errors import invalid
from hra.core.findings import Findings
from hra.core.layout import Layout
from hra.core.request import AnyInput, admit_fresh
from hra.core.schema import Meta
from hra.fault_tree.tree import Basis
from hra.formats.document import Document
from hra.formats.exported import Exported, remarks
from hra.formats.reading import Reader, Reading
from hra.formats.recognition import OPEN_PSA
from hra.formats.safe_xml import is_xml
from hra.formats.sheets.grids import is_workbook
from hra.formats.trees import losses


def from_bytes(
    kind: type[AnyInput],
    read: Reader,
    files: Sequence[bytes],
    options: Mapping[str, Any],
    encoding: str | None,
) -> AnyInput:
    """For a public function, whose caller gets the files' warnings."""
    documents = [Document(f"file {number}", data, encoding) for number, data in enumerate(files, 1)]
    reading = read(documents, {name: value for name, value in options.items() if value is not None})
    fields = {name: value for name, value in reading.fields.items() if name in kind.model_fields}
    with reading.blamed():
        tree, _, _ = admit_fresh(kind.model_validate(fields))
    for document in documents:
        for warning in document.warnings:
            warnings.warn(warning.message, stacklevel=3)
    return tree


def are_open_psa(documents: Sequence[Document], formats: list[str | None]) -> bool:
    if all(not is_workbook(document) and is_xml(document) for document in documents):
        return True
    if OPEN_PSA in formats:
        message = "An Open-PSA model cannot be read together with files of another format."
        raise documents[formats.index(OPEN_PSA)].unreadable(None, message)
    return False


def whole(read: Reader, route: str) -> Reader:
    """A converted file would hold only the means of deviates, and so show no doubt."""

    def read_whole(
        documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
    ) -> Reading:
        reading = read(documents, options, layout)
        for warning in (warning for document in documents for warning in document.warnings):
            if warning.code == "deviates_at_mean":
                message = f"Deviates would be lost in converting. Upload the file to {route}."
                raise invalid("unsupported", message, warning.pointer)
        return reading

    return read_whole


def as_json(name: str, tree: Basis, findings: Findings) -> Exported:
    if all(event.rate is None for event in tree.events):
        losses.warn_of_fixed_time(tree, findings)
    text = tree.model_dump_json(exclude={"format"}, exclude_defaults=True, indent=1) + "\n"
    return Exported(f"{name}.json", "application/json", text, findings.warnings)


def remarks_on(tree: Basis, findings: Findings, meta: Meta) -> list[str]:
    time = [] if tree.mission_time is None else [f"The mission time is {tree.mission_time!r}."]
    return remarks(meta, findings.warnings) + time
