"""How tables were read from files, in a shape that also says how they should be."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

_Text = Annotated[str, Field(strict=True, max_length=40_000)]
_ROW, _COLUMN = "[1-9][0-9]{0,6}", "[A-Z]{1,5}"


class _Part(BaseModel):
    # Not `schema.Model`, whose module builds `Answer` from this one.
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class _Lines(_Part):
    role: _Text
    """`title`, `header`, `data`, `value`, `passed_over`, or what they hold, such as `task`."""
    why: _Text | None = None
    """Why they were passed over, or what is in doubt."""


class Rows(_Lines):
    """Neighbouring rows of a sheet that have one role."""

    model_config = ConfigDict(title="LayoutRows")

    at: Annotated[str, Field(strict=True, pattern=f"^{_ROW}(:{_ROW})?$")]
    """Such as `3` or `3:40`, as a spreadsheet numbers them."""


class Columns(_Lines):
    """Neighbouring columns of a sheet that have one role."""

    model_config = ConfigDict(title="LayoutColumns")

    at: Annotated[str, Field(strict=True, pattern=f"^{_COLUMN}(:{_COLUMN})?$")]
    """Such as `B` or `B:G`."""


class TableLayout(_Part):
    """One table. In a `layout`, whatever is left out is found as usual."""

    file: _Text | None = None
    """The file's name."""
    file_number: Annotated[int, Field(strict=True, ge=1)] | None = None
    """Its place in the upload, from 1, where files share a name."""
    sheet: _Text | None = None
    """Null in a text file."""
    range: (
        Annotated[str, Field(strict=True, pattern=f"^{_COLUMN}{_ROW}(:{_COLUMN}{_ROW})?$")] | None
    ) = None
    """Such as `A1:G40`, titles included. In a `layout`, one cell means the table that holds it."""
    kind: _Text | None = None
    """Such as `ratings` or `anchors`, or `passed_over`."""
    orientation: Literal["rows", "columns"] | None = None
    """Whether each entry is a row, under a header, or a column, beside one."""
    labels: Annotated[dict[_Text, _Text], Field(max_length=10)] | None = None
    """What holds for all of the table, such as the `expert` whose sheet it is."""
    rows: list[Rows] = []
    """The role of each row that is not empty."""
    columns: list[Columns] = []
    """The role of each column that is not empty."""
    why: _Text | None = None
    """Why it was passed over, or what is in doubt."""


class Layout(_Part):
    """The tables of an upload."""

    tables: list[TableLayout]
    """In the order of their files, sheets and rows."""
