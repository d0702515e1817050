"""The tables of /slim."""

from collections.abc import Sequence
from itertools import takewhile
from math import isclose

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests import anchors, opinions
from hra.formats.sheets.requests.axes import EXPERT, PSF, TASK
from hra.formats.sheets.requests.book import Book, Fields, Place, Route, by_standing, only_the_first
from hra.formats.sheets.requests.entries import Entry, gather, names_on
from hra.formats.sheets.requests.values import is_given, refuse_repeat
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.columns import are_in_proportion
from hra.formats.sheets.tables.facts import facts, row_labels
from hra.formats.sheets.tables.kind import NAME, NOTE, Field, Kind
from hra.formats.sheets.tables.names import Names, Spelling
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import DATA, Column, Table


def on_the_scale(rows: Sequence[Sequence[float]], names: Names) -> float:
    numbers = [number for row in rows for number in row]
    low, high = names.scale
    return -2.5 * (2 * sum(not low <= number <= high for number in numbers) > len(numbers))


def _are_ratings(rows: Sequence[Sequence[float]], names: Names) -> float:
    """One entry of shares among them is the weights, which shows the way that they run."""
    shares = [row for row in rows if len(row) > 1 and isclose(sum(row), 1, rel_tol=0.011)]
    has_weights = len(shares) == 1 < len(rows) and names.scale[1] > 1
    return (
        on_the_scale([row for row in rows if not has_weights or row is not shares[0]], names)
        + 2 * has_weights
    )


def _are_weights(rows: Sequence[Sequence[float]], names: Names) -> float:
    return 1.0 if on_the_scale(rows, names) else opinions.add_up(rows, names) / 3 - 0.1


def _is_weight(column: Column, table: Table, _: Names) -> bool:
    numeric = [each for each in table.columns if each.is_numeric and not each.counts_up]
    is_result = words.says(column.heading, words.RESULTS)
    is_alone = all(are_in_proportion(each, column) for each in numeric[1:])
    return numeric[:1] == [column] and is_alone and not is_result


def _add_up_down(columns: Sequence[Sequence[float]], _: Names) -> float:
    return 1.0 * any(map(is_whole, columns))


def _are_each_tasks_weights(rows: Sequence[Sequence[float]], names: Names) -> float:
    are_shares = all(is_whole(row) or (max(row) <= 1 < names.scale[1]) for row in rows)
    return -0.1 if are_shares and rows else -4.0


RATINGS = Kind(
    "ratings",
    (TASK, PSF),
    (EXPERT,),
    value="rating",
    fields=(NAME, NOTE, Field("weight", beside=PSF), Field("hep", ("known hep",), beside=TASK)),
    told_by=("task",),
    gives="tasks",
    fits=_are_ratings,
    margin="weights",
)
EXPERT_WEIGHTS = Kind(
    "expert_weights",
    (EXPERT, PSF),
    value="weight",
    fields=opinions.ABOUT_A_SOURCE,
    told_by=("expert",),
    gives="weights",
    fits=_are_weights,
    has_strangers=True,
)
PSFS = Kind(
    "psfs",
    (PSF,),
    (EXPERT,),
    fields=(NAME, NOTE, Field("weight", looks=_is_weight, looks_suffice=True)),
    needs=(("weight", "name", "note"),),
    told_by=("psf",),
    gives="weights",
    fits=_add_up_down,
)
TASK_WEIGHTS = Kind(
    "task_weights", (TASK, PSF), value="weight", gives="weights", fits=_are_each_tasks_weights
)


def study(book: Book) -> Fields:
    ratings = book.tables(RATINGS, required=True)
    for table in ratings:
        _drop_the_unweighted(table)
    _tell_tasks_from_experts(book, set(names_on(TASK.name, ratings)))
    weighing = _weighing(book)
    lists = book.tables(PSFS)
    rated = list(dict.fromkeys(names_on(PSF.name, ratings)))
    spelt = Spelling(
        book.names.given[PSF.name], names_on(PSF.name, lists), names_on(PSF.name, weighing), rated
    )
    psfs = list(dict.fromkeys(map(spelt, rated)))
    entries = gather(ratings, TASK.name, PSF.name, spelt, by=EXPERT.name)
    _settle_notes(ratings)
    fields: Fields = {"tasks": [_task(book, ("tasks", i), each) for i, each in enumerate(entries)]}
    fields |= anchors.calibration(book, (), [task["id"] for task in fields["tasks"]])
    fields |= _weights(book, weighing, spelt, psfs)
    _weights_among_ratings(book, entries, spelt, fields)
    _weights_of_each_task(book, spelt, fields)
    _anchors_among_ratings(book, entries, fields)
    if "psfs" not in book.options:
        described = _described(book, lists, spelt, psfs)
        fields["psfs"] = [
            described.get(psf, {}) | {"id": psf} for psf in dict.fromkeys([*psfs, *described])
        ]
    return fields


def _task(book: Book, place: Place, entry: Entry) -> Fields:
    ratings: Fields = {}
    for (psf, *expert), fact in entry.cells.items():
        if expert and fact.cell.is_dash:
            continue
        here = (*place, "ratings", psf, *expert)
        rating = book.on_scale(
            here, fact.cell, "rating" if fact.cell.is_stored else f"rating of {quote(psf)}"
        )
        if not expert:
            ratings[psf] = rating
        elif isinstance(ratings.setdefault(psf, {}), dict):
            ratings[psf][expert[0]] = rating
    return book.identity(place, entry.first.table, entry.first.row, entry.label, "task") | {
        "ratings": ratings
    }


def _settle_notes(tables: list[Table]) -> None:
    for table in tables:
        if table.runs_down(EXPERT.name) or table.runs_down(PSF.name) or EXPERT.name in table.labels:
            for column in table.columns_of("note"):
                column.pass_over("a task has one note, and not one for each of its rows")


def _drop_the_unweighted(table: Table) -> None:
    """Where a row of weights is whole without the last columns, those hold results."""
    weights = list(facts(table, "weights"))
    if is_whole([fact.cell.number or 0 for fact in weights]):
        for fact in takewhile(lambda fact: not fact.cell.text, reversed(weights)):
            fact.column.pass_over("the weights add up to a whole without it", is_doubtful=True)


def _tell_tasks_from_experts(book: Book, tasks: set[str]) -> None:
    """Weights under the tasks' names are theirs, whatever heads them."""
    for table in book.tables(EXPERT_WEIGHTS):
        own = set(names_on(EXPERT.name, [table]))
        lines = [line for line in (*table.columns, *table.head) if line.role == EXPERT.name]
        is_headed = any(words.mentions(cell.text, EXPERT.words) for cell in table.captions)
        if own and own <= tasks and table.pins.kind is None and not is_headed:
            table.kind = TASK_WEIGHTS
            for line in lines:
                line.settle(TASK.name)


def _weights_of_each_task(book: Book, spelt: Spelling, fields: Fields) -> None:
    tables = book.tables(TASK_WEIGHTS)
    positions = {task["id"]: position for position, task in enumerate(fields["tasks"])}
    for entry in gather(tables, TASK.name, PSF.name, spelt):
        if (position := positions.get(entry.label.text)) is None:
            message = f"The task {quote(entry.label.text)} has weights, but no ratings."
            entry.label.cell.error("unknown_reference", message)
        elif "weights" in (task := fields["tasks"][position]):
            entry.label.cell.error("conflicting_fields", "This task's weights are given twice.")
        else:
            cells = {psf: cell for psf, cell in entry.across().items() if is_given(cell)}
            own = book.amounts(("tasks", position, "weights"), cells, "weight")
            task["weights"] = dict.fromkeys(entry.across(), 0.0) | own
    has_others = not {"weights", "expert_weights"}.isdisjoint((*fields, *book.options))
    for table in tables if has_others else ():
        if table.pins.kind is None:
            table.doubt(
                'the study has weights too. If these are none, give it the kind "passed_over"'
            )


def _weighing(book: Book) -> list[Table]:
    """The tables that give the weights. Experts may have one each, but no one has two."""
    tables = [
        t
        for t in book.tables(EXPERT_WEIGHTS, PSFS)
        if t.kind is EXPERT_WEIGHTS or t.columns_of("weight")
    ]
    seen: set[tuple[str, str]] = set()
    ranked = by_standing(tables)
    for table in ranked:
        own = {
            (
                fact.labels[EXPERT.name].text if EXPERT.name in fact.labels else "",
                fact.labels[PSF.name].text.casefold(),
            )
            for fact in facts(table)
        }
        if table.kind is not ranked[0].kind or not seen.isdisjoint(own):
            only_the_first([ranked[0], table], "weights")
        seen |= own
    return [table for table in tables if table.kind]


def _weights(book: Book, tables: list[Table], spelt: Spelling, psfs: list[str]) -> Fields:
    fields: Fields = {}
    own: dict[str, dict[str, Cell]] = {}
    for table in (table for table in tables if table.kind is PSFS):
        cells = own.setdefault(table.labels.get(EXPERT.name, ""), {})
        firsts: dict[str, Cell] = {}
        for record in table.records():
            if (
                first := firsts.setdefault(psf := spelt(record["psf"].text), record["psf"])
            ) is not record["psf"] or psf in cells:
                refuse_repeat(record["psf"], first, "PSF")
            cells[psf] = record["weight"]
    if "" in own:
        fields["weights"] = book.amounts(("weights",), own.pop(""), "weight")
    sources = [
        {
            "id": expert,
            "scores": book.amounts(("expert_weights", position, "scores"), cells, "weight"),
        }
        for position, (expert, cells) in enumerate(own.items())
    ]
    panel = [table for table in tables if table.kind is EXPERT_WEIGHTS]
    for place, entry, source in opinions.sources(book, panel, ("expert_weights",), PSF.name, spelt):
        sources.append(source | {"scores": (scores := opinions.scores(book, place, entry))})
        for psf in (
            psf
            for psf in psfs
            if (psf not in scores and entry.first.row is entry.first.table.entries[0])
            or (psf not in scores and entry.first.table.runs_down(PSF.name))
        ):
            message = (
                f"{quote(psf)} is rated, but has no column here. If it is no PSF, give "
                'its column the role "passed_over" in the layout.'
            )
            entry.first.table.block.first.error("missing", message)
    return fields | ({"expert_weights": sources} if sources else {})


def _weights_among_ratings(
    book: Book, entries: list[Entry], spelt: Spelling, fields: Fields
) -> None:
    """A row of them, for the study; or a column of them, for each task."""
    tables = book.tables(RATINGS)
    has_weights = any(
        name in each for name in ("weights", "expert_weights") for each in (fields, book.options)
    )
    rows = [
        {spelt(f.labels[PSF.name].text): f.cell for f in facts(table, "weights") if f.cell.text}
        for table in tables
    ]
    found = [book.amounts(("weights",), cells, "weight") for cells in rows if cells]
    if found and all(each == found[0] for each in found) and not has_weights:
        fields["weights"] = found[0]
    elif (
        found
        and not has_weights
        and all(EXPERT.name in table.labels for table in tables)
        and len(found) == len(tables)
    ):
        fields["expert_weights"] = [
            {"id": t.labels[EXPERT.name], "scores": own}
            for t, own in zip(tables, found, strict=True)
        ]
    elif found:
        cell = [cell for cells in rows for cell in cells.values()][-1]
        cell.error(
            "conflicting_fields",
            'The weights are given twice. Remove one, or give it the role "passed_over" '
            "in the layout.",
        )
    for position, (entry, task) in enumerate(zip(entries, fields["tasks"], strict=True)):
        if entry.first.table.columns_of("weight"):
            cells: dict[str, Cell] = {}
            for (psf, *_), fact in entry.cells.items():
                cell = fact.table.field(fact.row, "weight") or Cell(
                    fact.cell.grid, fact.cell.row, fact.cell.column
                )
                if cells.setdefault(psf, cell).number != cell.number and cell.text:
                    cell.error(
                        "conflicting_fields",
                        f"This task has another weight for {quote(psf)} above.",
                    )
            task["weights"] = book.amounts(("tasks", position, "weights"), cells, "weight")
    own = [task.get("weights") for task in fields["tasks"]]
    if (
        own
        and own[0]
        and all(each == own[0] for each in own)
        and fields.get("weights", own[0]) == own[0]
        and not (has_weights and "weights" not in fields)
    ):
        fields["weights"] = own[0]
        for task in fields["tasks"]:
            del task["weights"]


def _anchors_among_ratings(book: Book, entries: list[Entry], fields: Fields) -> None:
    """A column of HEPs holds anchors if nothing else does, and otherwise results."""
    columns = [column for table in book.tables(RATINGS) for column in table.columns_of("hep")]
    for column in columns if "calibration" in fields or "calibration" in book.options else ():
        is_sparse = 0 < len(column.body) < len(entries) / len(columns)
        column.pass_over("the anchors are given elsewhere", is_doubtful=is_sparse)
    known = (
        [each for each in entries if is_given(each.first.table.field(each.first.row, "hep"))]
        if columns
        else []
    )
    if len(known) == len(entries) > 2:
        columns[0].doubt("it has a HEP for every task, as results do")
    for entry in known:
        listed = fields.setdefault("calibration", [])
        place = ("calibration", len(listed))
        listed.append(
            book.numbers(place, entry.first.table, entry.first.row, ["hep"])
            | {"task": entry.label.text}
        )


def _described(
    book: Book, tables: list[Table], spelt: Spelling, rated: list[str]
) -> dict[str, Fields]:
    described: dict[str, Fields] = {}
    positions = {psf: position for position, psf in enumerate(rated)}
    for table in tables:
        for row, labels in row_labels(table):
            psf = spelt(labels[PSF.name].text)
            if row.role == DATA and psf not in positions and not table.columns_of("weight"):
                row.pass_over("no task is rated on it", is_doubtful=True)
            elif row.role == DATA:
                place = ("psfs", positions.setdefault(psf, len(positions)))
                about = book.identity(place, table, row, labels[PSF.name], "PSF")
                described[psf] = about | {
                    name: value for name, value in described.get(psf, {}).items() if value
                }
    return described


ROUTE = Route(
    (anchors.ANCHORS, RATINGS, EXPERT_WEIGHTS, PSFS, TASK_WEIGHTS, opinions.RELIABILITIES),
    ("tasks", "weights", "calibration"),
    study,
)
