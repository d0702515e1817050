"""The request of /fault-tree, from its tables."""

from hra.formats.reading import only_top
from hra.formats.sheets.requests.basis import MODELS, Basis
from hra.formats.sheets.requests.book import Book, Fields, Route
from hra.formats.sheets.requests.tree_tables import EVENTS, GATES


def tree(book: Book) -> Fields:
    book.tables(GATES, required=True)
    basis = Basis(book, EVENTS)
    fields = basis.fields()
    if not fields["events"]:
        book.tables(EVENTS, required=True)
    if "top" not in book.settings and "top" not in book.options:
        book.raise_errors()
        # A misspelt input leaves its gate unused, which must not be blamed on there being two tops.
        is_sound = basis.inputs <= {*basis.gates, *(event["id"] for event in fields["events"])}
        fields["top"] = only_top(fields["gates"] if is_sound else fields["gates"][:1])
    return fields


ROUTE = Route((GATES, EVENTS, *MODELS), ("gates", "events"), tree)
