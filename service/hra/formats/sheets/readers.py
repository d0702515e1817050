"""For each route, a reader of its tables or of a saved request body."""

from collections.abc import Mapping, Sequence
from typing import Any

from hra.core.layout import Layout
from hra.formats.document import Document
from hra.formats.reading import Reader, Reading, is_json, only, read_request
from hra.formats.sheets.grids import is_workbook
from hra.formats.sheets.requests import bn_slim as of_bn_slim
from hra.formats.sheets.requests import book, judgements, opinions, trees
from hra.formats.sheets.requests import slim as of_slim


def _reader(route: book.Route) -> Reader:
    def read(
        documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
    ) -> Reading:
        if any(not is_workbook(document) and is_json(document) for document in documents):
            return read_request(only(documents), options)
        return book.read(route, documents, options, layout)

    return read


fuse = _reader(opinions.ROUTE)
pairwise = _reader(judgements.ROUTE)
slim = _reader(of_slim.ROUTE)
bn_slim = _reader(of_bn_slim.ROUTE)
fault_tree = _reader(trees.ROUTE)
