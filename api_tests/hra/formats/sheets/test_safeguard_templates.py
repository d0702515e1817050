"""The templates of /event-tree and /bow-tie, untouched and filled in, and their reports."""

import io

import openpyxl
import pytest

from api_tests.hra.formats.sheets.uploads import doubts, post, upload
from hra import pipeline
from hra.catalogue import ENTRIES
from hra.formats.document import Document
from hra_api import examples

ROUTES = ("event-tree", "bow-tie")


def said(answer):
    return {name: value for name, value in answer.items() if name not in ("reading", "warnings")}


def filled(route, sheets):
    """The rows under each header are replaced. Sheets that are not named keep only the header."""
    book = openpyxl.load_workbook(io.BytesIO(examples.workbook(ENTRIES[route].template)))
    for sheet in book:
        sheet.delete_rows(2, sheet.max_row)
        for number, row in enumerate(sheets.get(sheet.title, ()), 2):
            for column, value in enumerate(row, 1):
                sheet.cell(number, column, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("route", ROUTES)
def test_a_template_answers_as_its_example_does(route):
    template = ENTRIES[route].template
    answer = upload(route, examples.workbook(template))
    assert said(answer) == said(post(route, examples.body(template.example)))
    assert not doubts(answer)


@pytest.mark.parametrize("route", ROUTES)
def test_the_report_of_a_template_can_be_uploaded_again(route):
    template = ENTRIES[route].template
    sent = pipeline.Upload([Document("f", examples.workbook(template))], {})
    report = pipeline.write(pipeline.run(ENTRIES[route], sent), pipeline.Wanted("xlsx")).body
    assert said(upload(route, report)) == said(post(route, examples.body(template.example)))


def test_a_bow_tie_that_needs_only_some_of_the_sheets():
    sheets = {
        "Threats": [["Fog", 0.01, None, "Lights", "Map"]],
        "Consequences": [["Rut", "Minor", None, 0.5, "Brakes"]],
        "Illustrative events": [["Lights", None, 0.1], ["Map", None, 0.2], ["Brakes", None, 0.3]],
        "Settings": [["top event", "Off route"]],
    }
    answer = upload("bow-tie", filled("bow-tie", sheets))
    assert "errors" not in answer, answer["errors"]
    assert answer["consequences"][0]["frequency"] == pytest.approx(0.01 * 0.1 * 0.2 * 0.5 * 0.3)
    assert not doubts(answer)


def test_an_event_tree_with_fewer_forks_and_no_gates():
    sheets = {
        "Sequences": [
            ["1", "works", None, None, None, "Safe"],
            ["2", "fails", "works", None, None, "Safe"],
            ["3", "fails", "fails", None, None, "Strike"],
        ],
        "Illustrative events": [["Driver", None, 0.1], ["Wing walker", None, 0.2]],
        "Settings": [["initiator", "Jolt"], ["initiator frequency", 2]],
    }
    answer = upload("event-tree", filled("event-tree", sheets))
    assert "errors" not in answer, answer["errors"]
    assert [each["frequency"] for each in answer["outcomes"]] == pytest.approx([1.96, 0.04])
    assert not doubts(answer)
