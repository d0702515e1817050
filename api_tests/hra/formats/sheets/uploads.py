"""Uploads in process, answered as the file routes answer them."""

import csv
import io
import json
from itertools import zip_longest

import openpyxl

from hra import HraError, pipeline
from hra.catalogue import ENTRIES
from hra.formats.document import Document


def upload(route, *files, options=None, layout=None):
    data = [file if isinstance(file, bytes) else file.encode() for file in files]
    try:
        given = pipeline.read_layout(json.dumps(layout or {}).encode())
        sent = pipeline.Upload([Document("f", each) for each in data], options or {}, given)
        return pipeline.run(ENTRIES[route], sent).output.model_dump(mode="json")
    except HraError as refusal:
        reading = refusal.reading and refusal.reading.model_dump()
        return {"errors": [error.model_dump() for error in refusal.errors], "reading": reading}


def post(route, body):
    return pipeline.run(ENTRIES[route], json.dumps(body).encode()).output.model_dump(mode="json")


def doubts(answer):
    return [each for each in answer["warnings"] if each["code"].startswith("doubtful_")]


def figures(answer):
    """The main numbers, by id."""
    assert "errors" not in answer, answer["errors"]
    rows = answer.get("tasks") or answer.get("items") or []
    found = {row["id"]: row.get("hep", row.get("global_weight")) for row in rows}
    totals = {name: answer[name] for name in ("total_hep", "probability") if name in answer}
    return found | (answer.get("pignistic") or {}) | totals


def as_text(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue()


def as_workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
    book.save(file)
    return file.getvalue()


def codes(answer):
    """The pointer of the first error of each code, or else of each warning."""
    notices = answer.get("errors") or answer["warnings"]
    return {each["code"]: each["pointer"] for each in reversed(notices)}


def turned(rows):
    return [list(row) for row in zip_longest(*rows, fillvalue="")]


def merged(workbook, *ranges):
    """On its first sheet."""
    book, file = openpyxl.load_workbook(io.BytesIO(workbook)), io.BytesIO()
    for each in ranges:
        book.worksheets[0].merge_cells(each)
    book.save(file)
    return file.getvalue()
