"""The table of settings, each of which is a field of the request."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from hra.core.wording import quote, suggestion
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.values import number_of, text_of
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Axis, Field, Kind
from hra.formats.sheets.tables.table import Table


class Setting(NamedTuple):
    place: tuple[str, ...]
    """In the request."""
    read: Callable[[Cell, str], Any]


def _choice(cell: Cell, what: str) -> str:
    return re.sub("[ -]", "_", text_of(cell, what).lower())


_SETTINGS = {
    " ".join(place).replace("_", " "): Setting(place, read)
    for read, places in (
        (text_of, [("top",)]),
        (_choice, [("rule",), ("method",), ("discretization",)]),
        (number_of, [("mission_time",), ("scale", "min"), ("scale", "max"), ("joint_hep_floor",)]),
    )
    for place in places
}

SETTINGS = Kind(
    "settings",
    (Axis("setting", fixed=tuple(_SETTINGS)),),
    fields=(
        Field(
            "value",
            holds="anything",
            looks=lambda column, table, _: len(table.columns) == 2,
            looks_suffice=True,
        ),
    ),
    needs=(("value",),),
    told_by=("setting", "value"),
    has_summaries=False,
)


def given(tables: Iterable[Table]) -> Iterator[tuple[tuple[str, ...], Any, Cell]]:
    """Each setting's place, value and cell."""
    seen = set()
    for table in tables:
        for record in table.records():
            label, cell = record["setting"], record["value"]
            if (name := words.bare(label.text)) not in _SETTINGS:
                label.error(
                    "unknown_field",
                    f"There is no setting {quote(name)}. {suggestion(name, _SETTINGS)}",
                )
            elif name in seen:
                label.error("duplicate_key", f"The setting {quote(name)} is given twice.")
            else:
                seen.add(name)
                yield _SETTINGS[name].place, _SETTINGS[name].read(cell, name), cell
