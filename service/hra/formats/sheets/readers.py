"""For each route, a reader of its tables, of its xlsx report or of a saved request body."""

from collections.abc import Mapping, Sequence
from typing import Any

from hra import bow_tie as bow_ties
from hra import event_tree as event_trees
from hra import evidence
from hra.core.layout import Layout
from hra.core.request import Input
from hra.fault_tree import Study as TreeStudy
from hra.formats.document import Document
from hra.formats.reading import Reader, Reading, is_json, only, read_request
from hra.formats.sheets import grids
from hra.formats.sheets.filed import reader as filed
from hra.formats.sheets.requests import bn_slim as of_bn_slim
from hra.formats.sheets.requests import book, judgements, opinions, trees
from hra.formats.sheets.requests import slim as of_slim
from hra.formats.sheets.requests.bow_ties import route as of_bow_ties
from hra.formats.sheets.requests.event_trees import route as of_event_trees
from hra.slim import Study, bn


def _reader(name: str, kind: type[Input], route: book.Route) -> Reader:
    def read(
        documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
    ) -> Reading:
        if any(not grids.is_workbook(document) and is_json(document) for document in documents):
            return read_request(only(documents), options)
        files = [grids.read(document) for document in documents]
        report = filed.read(name, kind, files, options, layout)
        return report or book.read(route, documents, files, options, layout)

    return read


fuse = _reader("fuse", evidence.Panel, opinions.ROUTE)
pairwise = _reader("fuse/pairwise", evidence.Judgements, judgements.ROUTE)
slim = _reader("slim", Study, of_slim.ROUTE)
bn_slim = _reader("bn-slim", bn.Study, of_bn_slim.ROUTE)
fault_tree = _reader("fault-tree", TreeStudy, trees.ROUTE)
event_tree = _reader("event-tree", event_trees.Study, of_event_trees.ROUTE)
bow_tie = _reader("bow-tie", bow_ties.Study, of_bow_ties.ROUTE)
