"""The tables that give each PSF's prior, for /bn-slim."""

import re
from collections import Counter
from collections.abc import Sequence
from math import isclose

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key, parse_number
from hra.formats.sheets.requests.axes import EXPERT, PSF
from hra.formats.sheets.requests.book import Book, Fields, Place, by_standing
from hra.formats.sheets.requests.entries import gather
from hra.formats.sheets.requests.slim_tables import on_the_scale
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import row_labels
from hra.formats.sheets.tables.kind import NAME, NOTE, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import DATA, VALUE, Column, Line, Table, once

_MOMENTS = re.compile(r"([\d.,]++) ?(?:\xb1|\+/?-|\() ?([\d.,]++)\)?")
_RATING = re.compile(r"(?:([^\W\d_]{1,12})|p\()?[ =_]*(\d+(?:\.\d+)?)\)?")


def _is_index(column: Column, table: Table) -> bool:
    """A 1 over a 2 may well be deviations."""
    return column.counts_up and (column is table.columns[0] or len(column.numbers) > 2)


def _rating_over(column: Column) -> float | None:
    """From a heading such as 5, "R5" or "P(5)"."""
    if column.heads and column.heads[-1].number is not None:
        return column.heads[-1].number
    found = _RATING.fullmatch(key(column.heading))
    return float(found[2]) if found else None


def _unknown_word(column: Column) -> str | None:
    """Before the number in its heading, as in "Level 5"."""
    found = _RATING.fullmatch(key(column.heading))
    return found[1] if found and found[1] not in ("r", "rating") else None


def _is_listed(column: Column, table: Table, *_: object) -> bool:
    """Beside a mean, 25% is a quantile and no rating."""
    is_quantile = column.heading.endswith("%") and any(
        words.says(other.heading, MEAN.words) for other in table.columns[:20]
    )
    if word := _unknown_word(column):
        return _are_levels(table, word)
    return _rating_over(column) is not None and not is_quantile


@once
def _are_levels(table: Table, word: str) -> bool:
    """After any other word, 1, 2, 3 would count experts, unless shares stand under them."""
    alike = [c for c in table.columns[:200] if key(c.heading).startswith(word) and _rating_over(c)]
    are_counted = [*map(_rating_over, alike)] == [*range(1, len(alike) + 1)]
    first = [table.cell(row, column).number or 0 for row in table.body[:1] for column in alike]
    is_expert = EXPERT.name.startswith(word[:3])
    return len(alike) > 1 and not is_expert and (is_whole(first) or not are_counted)


@once
def _unexplained(table: Table) -> list[Column]:
    """Without the size of the sample, which is the same in each row."""
    found = [
        c
        for c in table.columns
        if c.is_numeric and not (_is_index(c, table) or _is_listed(c, table))
    ]
    varied = [
        c for c in found if len(set(c.numbers)) > 1 or not all(map(float.is_integer, c.numbers))
    ]
    return varied if len(found) == 3 else found


@once
def _is_long(table: Table) -> bool:
    """Each PSF has a row for each of its ratings."""
    ids = next((c for c in table.columns if c.body and not c.is_numeric), None)
    return ids is not None and 2 * len({cell.text for cell in ids.body}) <= len(table.body)


def _is_rating(column: Column, table: Table, names: Names) -> bool:
    pair = _unexplained(table)
    is_first = len(pair) == 2 and column is pair[0]
    return is_first and _is_long(table) and not on_the_scale([column.numbers], names)


def _is_chance(column: Column, table: Table, names: Names) -> bool:
    pair = _unexplained(table)
    return len(pair) == 2 and column is pair[1] and _is_rating(pair[0], table, names)


def _are_moments(column: Column, *_: object) -> bool:
    return bool(column.body) and all(_MOMENTS.fullmatch(cell.text) for cell in column.body[:3])


def _is_mean(column: Column, table: Table, names: Names) -> bool:
    pair = _unexplained(table)
    is_on_scale = not on_the_scale([column.numbers], names)
    return len(pair) == 2 and column is pair[0] and is_on_scale and _is_sd(pair[1], table, names)


def _is_sd(column: Column, table: Table, names: Names) -> bool:
    pair, (low, high) = _unexplained(table), names.scale
    return (
        len(pair) == 2
        and column is pair[1]
        and not _is_long(table)
        and max(column.numbers, default=high) <= (high - low) / 2
    )


def _are_votes(rows: Sequence[Sequence[float]], names: Names) -> float:
    are_whole = all(number.is_integer() for row in rows for number in row)
    low, high = names.scale
    are_on_scale = all(low <= number <= high for row in rows for number in row)
    return on_the_scale(rows, names) - (0.6 if are_whole and are_on_scale else 2)


MEAN = Field("mean", ("average", "\u03bc"), looks=_is_mean)
SD = Field("sd", ("std", "standard deviation", "stdev", "std dev", "\u03c3"), looks=_is_sd)
PRIORS = Kind(
    "priors",
    (PSF,),
    fields=(
        NAME,
        NOTE,
        Field("at_rating", looks=_is_listed, looks_suffice=True, is_repeated=True),
        Field("moments", holds="words", looks=_are_moments, looks_suffice=True),
        MEAN,
        SD,
        Field("rating", looks=_is_rating),
        Field("chance", ("probability", "count"), looks=_is_chance),
    ),
    needs=(("mean", "moments", "rating", "at_rating"), ("sd", "moments", "rating", "at_rating")),
    hopes=("chance",),
    told_by=("psf",),
    gives="psfs",
)
VOTES = Kind(
    "votes", (PSF, EXPERT), value="rating", fields=(NAME, NOTE), gives="psfs", fits=_are_votes
)


def psfs(book: Book, place: Place) -> list[Fields]:
    found: list[Fields] = []
    for table in by_standing(book.tables(PRIORS, VOTES, required=True)):
        own = (_priors if table.kind is PRIORS else _votes)(book, table, place, len(found))
        if found and {key(psf["id"]) for psf in own} == {key(psf["id"]) for psf in found}:
            table.pass_over("another table gives the priors", is_doubtful=True)
        found += own if table.kind else []
    return found


def _votes(book: Book, table: Table, place: Place, start: int) -> list[Fields]:
    _doubt_ordered_votes(table)
    psfs = []
    for position, entry in enumerate(gather([table], PSF.name, EXPERT.name, str), start):
        psf = book.identity((*place, position), table, entry.first.row, entry.label, "PSF")
        psfs.append(psf | {"prior": _counted(book, (*place, position), [*entry.across().values()])})
    return psfs


def _doubt_ordered_votes(table: Table) -> None:
    """Experts seldom keep to one order. The lowest, likeliest and highest rating always do."""
    columns = table.columns_of(VALUE)
    rows = [[table.cell(row, column).number or 0 for column in columns] for row in table.entries]
    is_ordered = any(all(own == sorted(own, reverse=way) for own in rows) for way in (False, True))
    are_named = words.Series([key(column.heading) for column in columns]).exists
    if len(columns) in (2, 3) and is_ordered and not are_named and table.pins.kind is None:
        table.doubt(
            "its columns keep one order, as a low, a likely and a high rating do. Those need a "
            'mean and an sd instead. If they are experts, give it the kind "votes"'
        )


def _counted(book: Book, place: Place, cells: list[Cell]) -> Fields:
    votes = Counter(book.on_scale(place, cell, "rating") for cell in cells if not cell.is_dash)
    return {"ratings": sorted(votes), "counts": [float(votes[each]) for each in sorted(votes)]}


def _priors(book: Book, table: Table, place: Place, start: int) -> list[Fields]:
    _doubt_numbered_experts(book, table)
    _doubt_headings(table)
    rows: dict[str, list[Line]] = {}
    psfs: list[Fields] = []
    is_long, above = bool(table.columns_of("rating")), None
    for row, labels in row_labels(table):
        label = above if is_long and above and not labels[PSF.name].text else labels[PSF.name]
        if row.role == DATA and not (is_long and label.text in rows):
            here = (*place, start + len(psfs))
            psfs.append(
                book.identity(here, table, row, label, "PSF")
                | {"prior": _prior(book, table, row, here)}
            )
        if row.role == DATA:
            rows.setdefault(label.text, []).append(row)
        above = label
    for position, psf in enumerate(psfs, start):
        own = rows[psf["id"]]
        ratings = [cell for row in own if (cell := table.field(row, "rating")) and cell.text]
        chances = [cell for row in own if (cell := table.field(row, "chance")) and cell.text]
        if ratings and len(chances) == len(ratings):
            psf["prior"] = _listed(
                book,
                (*place, position),
                [book.on_scale(place, c, "rating") for c in ratings],
                chances,
            )
        elif len(ratings) > 1:
            for cell in chances[:1]:
                cell.error("missing", "Only some ratings of this PSF have a chance.")
            psf["prior"] = _counted(book, (*place, position), ratings)
    return psfs


def _prior(book: Book, table: Table, row: Line, place: Place) -> Fields:
    prior = book.numbers((*place, "prior"), table, row, ["mean", "sd", "rating"])
    if (cell := table.field(row, "moments")) and is_given(cell):
        prior |= _moments(book, cell, (*place, "prior"))
    filled = [
        column for column in table.columns_of("at_rating") if is_given(row.cells.get(column.at))
    ]
    if not filled:
        return prior
    ratings = []
    for column in filled:
        head, rating = (
            table.cell(table.head[-1] if table.head else row, column),
            _rating_over(column),
        )
        ratings.append(
            book.on_scale(place, head, "header of a rating")
            if rating is None or head.is_percentage
            else rating
        )
    cells = [row.cells[column.at] for column in filled]
    listed = _listed(book, place, ratings, cells)
    amounts = [cell.number or 0 for cell in cells]
    mean = sum(r * a for r, a in zip(ratings, amounts, strict=True)) / (sum(amounts) or 1)
    # Moments beside the counts are only their summary. Any others are a conflict, and are refused.
    return (
        listed
        if isclose(prior.get("mean", mean), mean, abs_tol=0.051) and "rating" not in prior
        else prior | listed
    )


def _moments(book: Book, cell: Cell, place: Place) -> Fields:
    book.note(place, cell)
    found = _MOMENTS.fullmatch(cell.text)
    mean, sd = map(parse_number, found.groups()) if found else (None, None)
    if mean and sd:
        return {"mean": mean.value, "sd": sd.value}
    cell.error("invalid_value", f"{quote(cell.text)} is not a mean \xb1 a standard deviation.")
    return {}


def _listed(book: Book, place: Place, ratings: list[float], cells: list[Cell]) -> Fields:
    """Whole numbers are counts, and others are probabilities."""
    amounts = list(
        book.amounts(
            place, {f"rating {i}": cell for i, cell in enumerate(cells, 1)}, "chance"
        ).values()
    )
    are_counts = sum(amounts) > 1 and (
        all(a.is_integer() for a in amounts) or isclose(sum(amounts), 100, rel_tol=0.011)
    )
    return {"ratings": ratings, "counts" if are_counts else "probabilities": amounts}


def _doubt_numbered_experts(book: Book, table: Table) -> None:
    """Under 1, 2, 3 there may be how often each rating was given, or each expert's rating."""
    columns, (low, high) = table.columns_of("at_rating"), book.names.scale
    are_numbered = [_rating_over(column) for column in columns] == list(range(1, len(columns) + 1))
    numbers = [number for column in columns for number in column.numbers]
    is_full = len(numbers) == len(columns) * len(table.entries) > 0
    totals = {
        sum(table.cell(row, column).number or 0 for column in columns) for row in table.entries
    }
    is_scale = len(columns) == high and len(totals) == 1
    if (
        are_numbered
        and is_full
        and not is_scale
        and all(max(low, 1) <= n <= high for n in numbers)
        and table.pins.kind is None
    ):
        table.doubt(
            'its columns may be experts, and not ratings. If so, head them "Expert 1" '
            'and so on, or give it the kind "votes"'
        )


def _doubt_headings(table: Table) -> None:
    for column in table.columns_of("at_rating")[:1]:
        if _unknown_word(column) and all(map(float.is_integer, column.numbers)):
            column.doubt("its number could be an expert's as well")
    for column in table.columns_of("moments"):
        if not words.mentions(column.heading.replace("(", " ").replace(")", ""), SD.words):
            column.doubt("nothing says that the second number is a standard deviation")
