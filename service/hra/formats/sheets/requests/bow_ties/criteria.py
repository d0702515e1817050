"""What a bow-tie is held against: the limits, and the classes and bands of a risk matrix."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import isclose

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, Fields
from hra.formats.sheets.requests.bow_ties.frequencies import Frequencies
from hra.formats.sheets.requests.bow_ties.lines import Gathered
from hra.formats.sheets.requests.values import is_given, refuse_repeat, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.facts import Label
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import Table

LIMITS = Kind(
    "limits",
    (Axis("severity"),),
    fields=(Field("limit"),),
    told_by=("severity", "limit"),
    has_summaries=False,
    find=Headings(
        severity=r"severity( (class|level|category))?",
        limit=r"(.* )?(limit|tolerable|acceptable|max\.?|maximum|target|threshold)s?( .*)?",
    ).finder(("severity",), ("limit",)),
)
LIKELIHOODS = Kind(
    "likelihoods",
    (Axis("likelihood"),),
    fields=(NAME, NOTE, Field("at_least"), Field("band", holds="text")),
    told_by=("likelihood", "at least"),
    has_summaries=False,
    find=Headings(
        likelihood=r"(likelihood|frequency|probability) (class|level|category|id)|likelihood|class|"
        r"likelihood ?[/\\] ?severity",
        at_least=r"(frequency )?(at least|from|lower (bound|limit)|min\.?|minimum|>=|\u2265)( .*)?",
        band=r"[a-e]( ?[-:\u2013] ?\w+| \w{4,})?",
        name=r"name|description|meaning",
        note="|".join(words.NOTES),
    ).finder(("likelihood",), ("at_least", "band"), repeated=("band",)),
)
BANDS = Kind(
    "bands",
    (Axis("band"),),
    fields=(Field("cell", holds="anything"),),
    told_by=("band", "cell"),
    has_summaries=False,
    find=Headings(
        band=r"(risk )?(band|tolerability|region|zone)s?",
        cell=r"((matrix )?cells?|risk ind(ex|ices))( ?\d+)?|",
    ).finder(("band",), ("cell",), repeated=("cell",)),
)
KINDS = (LIMITS, LIKELIHOODS, BANDS)


def limits(book: Book, frequencies: Frequencies) -> Fields:
    found: Fields = {}
    firsts: dict[str, Cell] = {}
    for table in book.tables(LIMITS):
        column = frequencies.under(table, table.columns_of("limit")[0])
        for record in table.records():
            cell = record["severity"]
            name = spelt(text_of(cell, "severity"), [])
            if (first := firsts.setdefault(key(name), cell)) is not cell:
                refuse_repeat(cell, first, "severity")
            book.note(("limits", name), record["limit"])
            found[name] = column.read(record["limit"])
    return found


def add_own_limits(book: Book, consequences: Iterable[Gathered], found: Fields) -> None:
    """A limit beside a consequence is that of its severity, so all of one severity must agree."""
    for line in consequences:
        if (own := line.fields.pop("limit", None)) and "severity" in line.fields:
            (limit, cell), name = own, spelt(line.fields["severity"][0], [*found])
            book.note(("limits", name), cell)
            first = found[name] = found.get(name, limit)
            if not isclose(first, limit, rel_tol=1e-9):
                message = f"The severity {quote(name)} also has the limit {first:g}. Give it "
                message += "one limit, or give this consequence a severity of its own."
                cell.error("conflicting_fields", message)


def spelt(severity: str, own: list[str]) -> str:
    """As the limits spell it."""
    return next((name for name in (*own, *SIRA_LIMITS) if key(name) == key(severity)), severity)


def matrix(book: Book, frequencies: Frequencies) -> Fields:
    likelihoods = [
        each for table in book.tables(LIKELIHOODS) for each in _classes(book, table, frequencies)
    ]
    # A matrix is drawn with its most frequent class on top.
    if all(
        upper["at_least"] > lower["at_least"] for (upper, _), (lower, _) in pairwise(likelihoods)
    ):
        likelihoods.reverse()
    for position, (_, cell) in enumerate(likelihoods):
        book.note(("matrix", "likelihoods", position), cell)
    bands: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for band, name, cell in _cells(book):
        cells = bands.setdefault(band := spellings.setdefault(key(band), band), [])
        book.note(("matrix", "bands", band, len(cells)), cell)
        cells.append(name)
    own = {"likelihoods": [each for each, _ in likelihoods], "bands": bands}
    found = {name: value for name, value in own.items() if value}
    asked = book.options.get("matrix")
    if isinstance(asked, dict) and found and found.keys().isdisjoint(asked):
        book.options = {**book.options, "matrix": asked | found}
        return {}
    if bands and not likelihoods:
        book.raise_errors()
        message = 'The bands need "likelihoods". Add a table with "likelihood" and "at least", or '
        raise invalid(
            "missing", message + 'send them in the option "matrix".', "/matrix/likelihoods"
        )
    return found


def _classes(book: Book, table: Table, frequencies: Frequencies) -> Iterator[tuple[Fields, Cell]]:
    for column in table.columns_of("at_least"):
        edges = frequencies.under(table, column)
        for row in table.entries:
            cell = table.cell(row, table.columns_of("likelihood")[0])
            own = book.identity(("matrix",), table, row, Label(cell.text, cell, row), "likelihood")
            yield own | {"at_least": edges.read(table.cell(row, column))}, cell


def _cells(book: Book) -> Iterator[tuple[str, str, Cell]]:
    """Each band with one of its cells, from lists or from the matrix as it is drawn."""
    for table in book.tables(BANDS):
        band = None
        for row, own in zip(
            table.entries,
            merged.down(table, table.entries, table.columns_of("band")[0]),
            strict=True,
        ):
            band = own if own.text or not band else band
            for cell in filter(is_given, (table.cell(row, c) for c in table.columns_of("cell"))):
                for name in filter(None, re.split(r"[\s;,]+", text_of(cell, "cell"))):
                    yield text_of(band, "band"), name, cell
    for table in book.tables(LIKELIHOODS):
        for column in table.columns_of("band"):
            for row in table.entries:
                likelihood = table.cell(row, table.columns_of("likelihood")[0]).text
                cell = merged.shown(table, row, column)
                yield text_of(cell, "band"), likelihood + _severity_over(column.heading), cell


def _severity_over(heading: str) -> str:
    """The letter of "A (catastrophic)"."""
    return heading[0] if re.match(r"[A-Ea-e]\b", heading) else heading
