"""Fault-tree files."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import ConfigDict

from hra.core.errors import invalid
from hra.core.layout import Layout
from hra.core.request import Admitted, admit
from hra.fault_tree.events import events_of
from hra.fault_tree.study import Study
from hra.fault_tree.tree import Tree, is_logic_only
from hra.formats.document import Document
from hra.formats.exported import Exported, remarks
from hra.formats.reading import Reading, model_only
from hra.formats.recognition import OPEN_PSA, WORKBOOK, Formats
from hra.formats.safe_xml import is_xml
from hra.formats.sheets import readers
from hra.formats.sheets.grids import is_workbook
from hra.formats.trees import losses
from hra.formats.trees.open_psa import reader, writer

_FORMATS = Formats(
    (OPEN_PSA, WORKBOOK),
    "Fault trees are read from Open-PSA XML, from tables in CSV, TSV, xlsx, xls or ods, or from a "
    "JSON body for /fault-tree.",
)


class TreeExport(Tree):
    """A fault tree to write as a file."""

    model_config = ConfigDict(title="FaultTreeExport")

    format: Literal["open_psa", "json"] = "open_psa"
    """The Open-PSA Model Exchange Format, or `json`: a body for /fault-tree."""


def read_fault_tree(
    *files: bytes,
    top: str | None = None,
    mission_time: float | None = None,
    histogram: Literal["specification", "scram"] | None = None,
    encoding: str | None = None,
) -> Tree:
    """Read a tree from one or more Open-PSA files or spreadsheets, or from one JSON file."""
    documents = [Document(f"file {number}", data, encoding) for number, data in enumerate(files, 1)]
    options = {"top": top, "mission_time": mission_time, "histogram": histogram}
    reading = read(documents, {name: value for name, value in options.items() if value is not None})
    with reading.blamed():
        tree, _, _ = admit(
            Tree.model_validate({k: v for k, v in reading.fields.items() if k in Tree.model_fields})
        )
    for document in documents:
        for warning in document.warnings:
            warnings.warn(warning.message, stacklevel=2)
    return tree


def write_fault_tree(tree: Tree) -> str:
    """The text of an Open-PSA file that holds the tree at full precision."""
    request = TreeExport(**{name: getattr(tree, name) for name in Tree.model_fields})
    return export(admit(request)).text_with_losses_told()


def read(
    documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
) -> Reading:
    with _FORMATS.expected_in(documents) as formats:
        if all(not is_workbook(document) and is_xml(document) for document in documents):
            return reader.read(documents, options)
        if OPEN_PSA in formats:
            message = "An Open-PSA model cannot be read together with files of another format."
            raise documents[formats.index(OPEN_PSA)].unreadable(None, message)
        reading = readers.fault_tree(documents, options, layout)
    if "network" in reading.fields and "gates" not in reading.fields:
        raise _FORMATS.refuse_body(documents[0], "network", "/posterior")
    return reading


def export(admitted: Admitted[TreeExport]) -> Exported:
    tree, findings, meta = admitted
    if tree.format != "json" or all(event.rate is None for event in tree.events):
        losses.warn_of_fixed_time(tree, findings)
    if tree.format == "json":
        text = tree.model_dump_json(exclude={"format"}, exclude_defaults=True, indent=1) + "\n"
        return Exported("fault-tree.json", "application/json", text, findings.warnings)
    losses.check_fit_for_open_psa(tree, findings)
    probabilities = None if is_logic_only(tree) else events_of(tree, findings).occurs.tolist()
    time = [] if tree.mission_time is None else [f"The mission time is {tree.mission_time!r}."]
    text = writer.write(tree, probabilities, remarks(meta, findings.warnings) + time)
    return Exported("fault-tree.xml", "application/xml", text, findings.warnings)


def _read_whole(
    documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
) -> Reading:
    """A converted file would hold only the means of deviates, and so show no doubt."""
    reading = read(documents, options, layout)
    for warning in (warning for document in documents for warning in document.warnings):
        if warning.code == "deviates_at_mean":
            message = "Deviates would be lost in converting. Upload the file to /fault-tree/file."
            raise invalid("unsupported", message, warning.pointer)
    return reading


read_model = model_only(_read_whole, Study.model_fields.keys() - Tree.model_fields.keys())
