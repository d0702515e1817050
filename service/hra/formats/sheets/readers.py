"""For each route, a reader of its tables or of a saved request body."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hra.formats.document import Document
from hra.formats.reading import Reader, Reading, is_json, only, read_request
from hra.formats.sheets import panels, studies, trees
from hra.formats.sheets.book import Book, Fields
from hra.formats.sheets.headers import Layouts
from hra.formats.sheets.workbook import is_workbook


def _reader(layouts: Layouts, build: Callable[[Book], Fields]) -> Reader:
    def read(documents: Sequence[Document], options: Mapping[str, Any]) -> Reading:
        if any(not is_workbook(document) and is_json(document) for document in documents):
            return read_request(only(documents), options)
        book = Book(documents, layouts, options)
        return book.reading(build(book))

    return read


fuse = _reader(panels.FUSE, panels.panel)
pairwise = _reader(panels.PAIRWISE, panels.judgements)
slim = _reader(studies.SLIM, studies.slim_study)
bn_slim = _reader(studies.BN_SLIM, studies.operation)
fault_tree = _reader(trees.FAULT_TREE, trees.tree)
