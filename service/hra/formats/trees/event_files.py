"""Event-tree files."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import ConfigDict

from hra.core.layout import Layout
from hra.core.request import Admitted, admit
from hra.event_tree import Study, Tree
from hra.fault_tree.events import events_of
from hra.formats.document import Document
from hra.formats.exported import Exported
from hra.formats.reading import Reading, model_only
from hra.formats.recognition import OPEN_PSA, WORKBOOK, Formats
from hra.formats.sheets import readers
from hra.formats.trees import common, losses
from hra.formats.trees.open_psa.event_trees import reader, writer

_FORMATS = Formats(
    (OPEN_PSA, WORKBOOK),
    "Event trees are read from Open-PSA XML, from tables in CSV, TSV, xlsx, xls or ods, or from a "
    "JSON body for /event-tree.",
)


class EventTreeExport(Tree):
    """An event tree to write as a file."""

    model_config = ConfigDict(title="EventTreeExport")

    format: Literal["open_psa", "json"] = "open_psa"
    """The Open-PSA Model Exchange Format, or `json`: a body for /event-tree."""


def read_event_tree(
    *files: bytes,
    initiating_event: str | None = None,
    mission_time: float | None = None,
    histogram: Literal["specification", "scram"] | None = None,
    encoding: str | None = None,
) -> Tree:
    """Read an event tree from one or more Open-PSA files or spreadsheets, or from one JSON file."""
    options = {"initiating_event": initiating_event, "mission_time": mission_time}
    return common.from_bytes(Tree, read, files, options | {"histogram": histogram}, encoding)


def write_event_tree(tree: Tree) -> str:
    """The text of an Open-PSA file that holds the event tree at full precision."""
    request = EventTreeExport(**{name: getattr(tree, name) for name in Tree.model_fields})
    return export(admit(request)).text_with_losses_told()


def read(
    documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
) -> Reading:
    with _FORMATS.expected_in(documents) as formats:
        if common.are_open_psa(documents, formats):
            return reader.read(documents, options)
        reading = readers.event_tree(documents, options, layout)
    for field, route in (("top", "/fault-tree"), ("network", "/posterior")):
        if field in reading.fields.keys() - options.keys() and "sequences" not in reading.fields:
            raise _FORMATS.refuse_body(documents[0], field, route)
    return reading


def export(admitted: Admitted[EventTreeExport]) -> Exported:
    tree, findings, meta = admitted
    if tree.format == "json":
        return common.as_json("event-tree", tree, findings)
    losses.check_fit_for_open_psa(tree, findings)
    losses.warn_of_summed_paths(tree, findings)
    probabilities = events_of(tree, findings).occurs.tolist()
    text = writer.write(tree, probabilities, common.remarks_on(tree, findings, meta))
    return Exported("event-tree.xml", "application/xml", text, findings.warnings)


read_model = model_only(
    common.whole(read, "/event-tree/file"), Study.model_fields.keys() - Tree.model_fields.keys()
)
