import csv
import io

import lxml.html

from api_tests.hra.reports.samples import DOWNWARD, EXAMPLES, reported
from hra import pipeline
from hra.catalogue import SLIM
from hra.core.layout import Layout
from hra.core.schema import Notice
from hra.formats.document import Document
from hra.reports import page, reading

TABLES = b"task,Training,Fatigue\na,7,4\nb,3,5\nMean,5,4.5\n\npsf,weight\nTraining,3\nFatigue,1\n"
TURNED = {
    "file": "<b>.xlsx",
    "sheet": "<i>",
    "range": "A1:E3",
    "kind": "ratings",
    "orientation": "columns",
    "labels": {"expert": "Ann"},
    "rows": [{"at": "1", "role": "task"}, {"at": "2:3", "role": "value"}],
    "columns": [
        {"at": "A", "role": "header"},
        {"at": "B:D", "role": "data"},
        {"at": "E", "role": "passed_over", "why": "it is a mean"},
    ],
}


def page_with(**changes):
    made = reported(*EXAMPLES["pushback"])
    answer = made.answer.model_copy(update=changes)
    return lxml.html.fromstring(page.as_html(made.report, made.request, answer).decode())


def test_a_csv_tells_how_an_upload_was_read():
    upload = pipeline.Upload([Document("study.csv", TABLES)], {"calibration": DOWNWARD})
    written = pipeline.write(pipeline.run(SLIM, upload), pipeline.Wanted("csv", "reading"))
    _, ratings, weights = csv.reader(io.StringIO(written.body.decode("utf-8-sig")))
    assert ratings[:6] == [
        "study.csv",
        "",
        "A1:C4",
        "ratings",
        "A: task; B\u2013C: values",
        "rows 2\u20133",
    ]
    assert ratings[6].startswith("row 4: ")
    assert weights[2] == "A6:B8"


def test_a_page_tells_of_a_turned_table_and_keeps_text_as_text():
    cover = {"file": "<b>.xlsx", "sheet": "Cover", "kind": "passed_over", "why": "it is words"}
    tree = page_with(reading=Layout(tables=[TURNED, cover]))
    assert [cell.text for cell in tree.xpath("//table[@class='reading']//td")] == [
        "<i> A1:E3",
        "ratings",
        "expert: Ann; row 1: task; rows 2\u20133: values",
        "columns B\u2013D",
        "column E: it is a mean",
    ]
    assert "Passed over, as it is words: Cover." in tree.text_content()
    assert not tree.xpath("//b | //i")


def test_doubts_stand_under_the_findings():
    codes = ["passed_over", *["doubtful_row"] * 7]
    warnings = [Notice(code=code, message=f"<{n}>", pointer="") for n, code in enumerate(codes)]
    listed = page_with(warnings=warnings).xpath("//section[@class='finding']/following::*[1]//li")
    assert [item.text for item in listed] == [
        "<1>",
        "<2>",
        "<3>",
        "<4>",
        "<5>",
        "2 more among the ",
    ]


def test_a_page_on_json_has_neither():
    assert not page_with().xpath("//*[@id='reading' or @class='doubt']")


def test_only_a_page_is_cut():
    many = Layout(tables=[TURNED] * 40)
    section = reading.section(many)
    assert (len(section.tables), len(reading.sheet(many).rows)) == (30, 40)
    assert "of 40 tables" in section.remarks[-1]
