"""The tables of /slim and /bn-slim."""

from collections.abc import Callable, Iterator

from hra.core.wording import quote
from hra.formats.sheets import panels
from hra.formats.sheets.book import Book, Fields, Place, refuse_repeat, spelling
from hra.formats.sheets.cells import BLANKS, Cell
from hra.formats.sheets.headers import Layouts
from hra.formats.sheets.tables import Row, Table, number_of, text_of

_ANCHORS = {"anchors": ("hep", "sli"), "task anchors": ("hep", "task")}
SLIM: Layouts = {**_ANCHORS, "ratings": ("task",), "weights": ("expert",), "PSFs": ("psf",)}
BN_SLIM: Layouts = {**_ANCHORS, "task weights": ("task",), "priors": ("psf",)}

_ABOUT_A_TASK = ("task", "name", "expert")


def slim_study(book: Book) -> Fields:
    ratings, weights = book.tables("ratings", required=True), book.tables("weights")
    described = _described_psfs(book)
    rated = [
        table.header[column].text
        for table in ratings
        for column in table.free_columns(_ABOUT_A_TASK)
    ]
    weighed = [cell.text for table in weights for cell in table.header.values()]
    spelt = spelling(_named_in_options(book), described, weighed, rated)
    fields: Fields = {"tasks": _rated_tasks(book, ratings, spelt)} | _anchors(book, ())
    if weights:
        fields["expert_weights"] = panels.sources(book, weights, ("expert_weights",), spelt)
        _require_every_weight(weights, list(map(spelt, rated)), spelt)
    if given := {
        spelt(psf): about.pop("weight") for psf, about in described.items() if "weight" in about
    }:
        fields["weights"] = given
    if "psfs" not in book.options:
        known = {spelt(psf): about for psf, about in described.items()}
        fields["psfs"] = [
            known.get(psf, {}) | {"id": psf} for psf in dict.fromkeys([*map(spelt, rated), *known])
        ]
    return fields


def _named_in_options(book: Book) -> Iterator[str]:
    """The options are not validated yet, so whatever is misshapen in them is left for later."""
    psfs, weights = book.options.get("psfs"), book.options.get("weights")
    for psf in psfs if isinstance(psfs, list) else ():
        if isinstance(psf, dict) and isinstance(psf.get("id"), str):
            yield psf["id"]
    yield from weights if isinstance(weights, dict) else ()


def _described_psfs(book: Book) -> dict[str, Fields]:
    described: dict[str, Fields] = {}
    for table in book.tables("PSFs"):
        table.require_only(("psf", "name", "weight"))
        rows = table.rows([*table.header.keys() - {"psf"}] if "weight" in table.header else [])
        for row in rows:
            if row["psf"].text in described:
                row["psf"].error("duplicate_id", f"PSF {quote(row['psf'].text)} is listed twice.")
            described[row["psf"].text] = book.identity(("psfs", len(described)), row, "psf")
        if "weight" in table.header:
            cells = {row["psf"].text: row["weight"] for row in rows}
            for psf, weight in book.amounts(("weights",), cells, "weight").items():
                described[psf]["weight"] = weight
    return described


def _require_every_weight(
    tables: list[Table], psfs: list[str], spelt: Callable[[str], str]
) -> None:
    for table in tables:
        weighed = {spelt(cell.text) for cell in table.header.values()}
        for psf in dict.fromkeys(psfs):
            if psf not in weighed:
                table.header["expert"].error(
                    "missing", f"{quote(psf)} is rated, but has no column here."
                )


def _rated_tasks(book: Book, tables: list[Table], spelt: Callable[[str], str]) -> list[Fields]:
    tasks: dict[str, tuple[int, Fields]] = {}
    seen: dict[tuple[str, str | None], Cell] = {}
    for table in tables:
        columns = table.free_columns(_ABOUT_A_TASK)
        for row in table.rows(columns, keys=("task", "expert")):
            label, expert = (
                row["task"],
                text_of(row["expert"], "expert") if "expert" in row else None,
            )
            first = seen.setdefault((label.text, expert), row.get("expert", label))
            if first is not row.get("expert", label) or (
                label.text in tasks and (label.text, None) in seen
            ):
                refuse_repeat(label, first, "task")
                continue
            if label.text not in tasks:
                tasks[label.text] = (
                    len(tasks),
                    book.identity(("tasks", len(tasks)), row, "task") | {"ratings": {}},
                )
            index, task = tasks[label.text]
            for column in columns:
                psf, cell = spelt(table.header[column].text), row[column]
                place: Place = ("tasks", index, "ratings", psf, *([expert] if expert else []))
                rating = book.on_scale(place, cell, f"rating of {quote(psf)}")
                task["ratings"][psf] = (
                    rating if expert is None else task["ratings"].get(psf, {}) | {expert: rating}
                )
    return [task for _, task in tasks.values()]


def _anchors(book: Book, place: Place) -> Fields:
    anchors: list[Fields] = []
    for table in book.tables("anchors") + book.tables("task anchors"):
        table.require_only(("hep", "sli", "task", "error factor"))
        for row in table.rows([column for column in ("hep", "sli") if column in table.header]):
            here = (*place, "calibration", len(anchors))
            book.note(here, row["hep"])
            anchor = {"hep": number_of(row["hep"], "HEP")} | book.optional_numbers(
                here, row, ["sli", "error factor"]
            )
            anchor |= book.noted(row["hep"])
            has_task = "task" in row and row["task"].text
            anchors.append(anchor | ({"task": text_of(row["task"], "task")} if has_task else {}))
    return {"calibration": anchors} if anchors else {}


def operation(book: Book, place: Place = ()) -> Fields:
    psfs: list[Fields] = []
    for table in book.tables("priors", required=True):
        ratings = table.free_columns(("psf", "name", "mean", "sd", "rating"))
        for row in table.rows([column for column in table.header if column not in ("psf", "name")]):
            here = (*place, "psfs", len(psfs))
            prior = book.optional_numbers((*here, "prior"), row, ["mean", "sd", "rating"])
            psfs.append(
                book.identity(here, row, "psf")
                | {"prior": prior | _listed(book, table, row, ratings, here)}
            )
    spelt, tasks = spelling(psf["id"] for psf in psfs), list[Fields]()
    seen: dict[str, Cell] = {}
    for table in book.tables("task weights", required=True):
        columns = table.free_columns(("task", "name"))
        for row in table.rows(columns):
            if (first := seen.setdefault(row["task"].text, row["task"])) is not row["task"]:
                refuse_repeat(row["task"], first, "task")
            here = (*place, "tasks", len(tasks))
            cells = {
                spelt(table.header[c].text): row[c] for c in columns if row[c].text not in BLANKS
            }
            tasks.append(
                book.identity(here, row, "task")
                | {"weights": book.amounts((*here, "weights"), cells, "weight")}
            )
    return {"psfs": psfs, "tasks": tasks} | _anchors(book, place)


def _listed(book: Book, table: Table, row: Row, columns: list[str], place: Place) -> Fields:
    """Under headers that are ratings, whole numbers are counts, and others are probabilities."""
    if not (filled := [column for column in columns if row[column].text]):
        return {}
    amounts = list(
        book.amounts(place, {column: row[column] for column in filled}, "chance").values()
    )
    are_counts = sum(amounts) > 1 and all(amount.is_integer() for amount in amounts)
    ratings = [
        book.on_scale(place, table.header[column], "header of a rating") for column in filled
    ]
    return {"ratings": ratings, "counts" if are_counts else "probabilities": amounts}
