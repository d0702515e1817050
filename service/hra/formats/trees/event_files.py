"""Event-tree files."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import ConfigDict

from hra.core.layout import Layout
from hra.core.request import Admitted
from hra.event_tree import Study, Tree
from hra.formats.document import Document
from hra.formats.exported import Exported
from hra.formats.reading import Reading, model_only, only, read_request


class EventTreeExport(Tree):
    """An event tree to write as a file."""

    model_config = ConfigDict(title="EventTreeExport")

    format: Literal["json"] = "json"
    """A body for /event-tree."""


def read(
    documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
) -> Reading:
    return read_request(only(documents), options)


def export(admitted: Admitted[EventTreeExport]) -> Exported:
    tree, findings, _ = admitted
    text = tree.model_dump_json(exclude={"format"}, exclude_defaults=True, indent=1) + "\n"
    return Exported("event-tree.json", "application/json", text, findings.warnings)


read_model = model_only(read, Study.model_fields.keys() - Tree.model_fields.keys())
