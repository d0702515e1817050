"""The table of settings, each of which is a field of the request."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from hra.core.wording import quote, suggestion
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.values import number_of, text_of, unit_in
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Axis, Field, Kind
from hra.formats.sheets.tables.table import Table


class Setting(NamedTuple):
    place: tuple[str, ...]
    """In the request."""
    read: Callable[[Cell, str], Any]
    in_unit: Callable[[float, Cell, str], float] | None = None
    """Applies a unit such as "(x 10^-3)" that stands after its name."""


def _choice(cell: Cell, what: str) -> str:
    return re.sub("[ -]", "_", text_of(cell, what).lower())


COMMON = {
    " ".join(place).replace("_", " "): Setting(place, read)
    for read, places in (
        (text_of, [("top",)]),
        (_choice, [("rule",), ("method",), ("discretization",)]),
        (number_of, [("mission_time",), ("scale", "min"), ("scale", "max"), ("joint_hep_floor",)]),
    )
    for place in places
}


class Settings:
    """Those of one route. Several names may mean one place."""

    def __init__(self, named: Mapping[str, Setting]) -> None:
        self._named = named
        value = Field(
            "value",
            holds="anything",
            looks=lambda column, table, _: len(table.columns) == 2,
            looks_suffice=True,
        )
        self.kind = Kind(
            "settings",
            (Axis("setting", fixed=tuple(named)),),
            fields=(value,),
            needs=(("value",),),
            told_by=("setting", "value"),
            has_summaries=False,
        )

    def given(self, tables: Iterable[Table]) -> Iterator[tuple[tuple[str, ...], Any, Cell]]:
        """Each setting's place, value and cell."""
        seen = set()
        for record in (record for table in tables for record in table.records()):
            label, cell = record["setting"], record["value"]
            if (setting := self._named.get(name := words.bare(label.text))) is None:
                label.error(
                    "unknown_field",
                    f"There is no setting {quote(name)}. {suggestion(name, self._named)} "
                    "If it is a note, delete it or pass its row over.",
                )
            elif setting.place in seen:
                label.error("duplicate_key", f"The setting {quote(name)} is given twice.")
            else:
                seen.add(setting.place)
                value = setting.read(cell, name)
                if setting.in_unit:
                    value = setting.in_unit(value, cell, unit_in(label.text))
                yield setting.place, value, cell


SETTINGS = Settings(COMMON)
