"""What an inspection finds."""

from typing import Any, Literal

from pydantic import ConfigDict

from hra.core.schema import Model, Notice

Use = Literal["id", "data", "heading", "passed_over"]


class ShownCell(Model):
    """One cell of a table."""

    text: str
    """As a person sees it. A long text ends in "…"."""
    use: Use
    """What it was taken for."""


class ShownLine(Model):
    """One column or row of a table."""

    at: str
    """Its letters or its number, as a `layout` names it."""
    role: str | None
    """As in a `reading`. Null if it is empty, or if the table was passed over."""
    why: str | None
    """Why it was passed over, or what is in doubt."""


class ShownRow(ShownLine):
    """One row of a table."""

    line: int
    """The number that notices give it. In a text file, the line on which it starts."""
    cells: list[ShownCell]
    """One for each of the table's `columns`."""


class ShownTable(Model):
    """One table of a file, and what a `layout` could say about it."""

    file: str
    """The file's name."""
    file_number: int | None
    """Its place in the upload, from 1, where files share a name."""
    sheet: str | None
    """Null in a text file."""
    range: str
    """Such as `A1:G40`."""
    kind: str | None
    """As in a `reading`. Null if the files were refused before any table was found."""
    orientation: Literal["rows", "columns"] | None
    """Whether each entry is a row or a column."""
    why: str | None
    """Why it was passed over, or what is in doubt."""
    columns: list[ShownLine]
    """Those that are not empty."""
    rows: list[ShownRow]
    """Those that are not empty. Of many: the first, the last, and those with a notice."""
    columns_left_out: int
    """How many more were read than are listed."""
    rows_left_out: int
    """Likewise."""
    kinds: list[str]
    """The kinds that it could be given."""
    column_roles: list[str]
    """The roles that a column could be given."""
    row_roles: list[str]
    """Likewise for a row."""


class Choice(Model):
    """One value that a control offers."""

    model_config = ConfigDict(title="ControlChoice")

    label: str
    """For people."""
    value: Any
    """For the request."""


class Control(Model):
    """One value to ask for."""

    path: list[str]
    """The keys that lead to it in its form's `part`."""
    label: str
    """For people."""
    help: str | None = None
    """What it means, with any unit. That may differ from the unit in the files."""
    type: Literal["number", "text", "choice", "choices", "switch", "rows"]
    """`choices` takes a list of them, `switch` an empty object or null, and `rows` objects."""
    value: Any = None
    """What it is now."""
    required: bool = False
    """Whether it must have a value."""
    choices: list[Choice] = []
    """For `choice` and `choices`."""
    columns: list["Control"] = []
    """For `rows`: the fields of each."""
    least_rows: int = 0
    """For `rows`."""


class Form(Model):
    """Values that belong together."""

    model_config = ConfigDict(title="InputForm")

    title: str
    """For people."""
    group: str | None = None
    """The list that it is an item of, such as the tasks."""
    help: str | None = None
    """What it means."""
    part: Literal["options", "changes"]
    """The part of a file route's form that takes its values."""
    controls: list[Control]
    """Its values. If there are none, `help` says why."""
    mends: list[str] = []
    """For a question, the messages of the errors that it would mend."""


class Inspection(Model):
    """How files are read, and what could be asked of them."""

    method: str
    """The method that was named, or else the one that fits the files best."""
    also_fit: list[str]
    """Others that fit about as well. If there are any, a person should choose."""
    is_guess: bool
    """Whether the method is unsure: others fit too, or no heading bears it out."""
    errors: list[Notice]
    """Why the method would refuse the files. Computing may reveal more."""
    warnings: list[Notice]
    """Those of reading the files."""
    overridden: list[Notice]
    """One at each cell whose value an option replaces."""
    tables: list[ShownTable]
    """The cells of any spreadsheets."""
    tables_left_out: int
    """How many more tables were read than are listed."""
    questions: list[Form]
    """What the files lack, and a form could give."""
    settings: list[Form]
    """The method's other options."""
    changeable: list[Form]
    """The request's own values as they were read, and the evidence that it could take."""
    has_more_values: bool
    """Whether there are more such values than are listed."""
