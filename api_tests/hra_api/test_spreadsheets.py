import datetime
import io
import json
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.support import as_written, close, example

ANCHORS = {"calibration": [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 1e-5}]}
WEIGHTS = {"weights": {"Training": 0.6, "Time pressure": 0.4}}
CLEAN = "task,Training,Time pressure\n1.1,7,4.5\n1.10,2,3\n"
SLIS = {"1.1": 0.6 * 7 + 0.4 * 4.5, "1.10": 0.6 * 2 + 0.4 * 3}
HEADER = ["task", "Training", "Time pressure"]


def upload(client, *files, route="/slim", options=ANCHORS | WEIGHTS):
    parts = [("file", ("f", f if isinstance(f, bytes) else f.encode())) for f in files]
    return client.post(f"{route}/file", files=parts, data={"options": json.dumps(options)}).json()


def slis(answer):
    return {task["id"]: task["sli"] for task in answer["tasks"]}


def workbook(*sheets, formats=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"More {number}") if number else book.active
        for row in rows:
            sheet.append(row)
    for place, shown in (formats or {}).items():
        book.active[place].number_format = shown
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        "sep=;\ntask;Training;Time pressure\n1.1;7;4,5\n1.10;2;3",
        'task,Training,Time pressure\n1.1,7,"4,5"\n"=""1.10""",2,3',
        " TIME  PRESSURE ,Task ,training\n4.5,1.1,7\n3,1.10,2\n",
        ",,,,\n,task,,Training,Time pressure\n,1.1,,7,4.5\n,,,,\n,1.10,,2,3\n",
        "task,expert,Training,Time pressure\n1.1,A,8,4\n,B,6,5\n1.10,A,1,3\n1.10,B,3,3\n",
        "expert,task,Training,Time pressure\nA,1.1,8,4\n,1.10,1,3\nB,1.1,6,5\n,1.10,3,3\n",
        'Task ID,Task name,Training,Time pressure\n1.1,Expert,7,4.5\n1.10,"a, b,\nc",2,3\n',
        workbook([HEADER, [1.1, 7, 4.5], [1.1, "2", 3]], formats={"A3": "0.00"}),
    ],
    ids=range(12),
)
def test_a_file_as_people_save_it_gives_the_clean_result(client, saved):
    answer = upload(client, saved)
    assert (slis(answer), answer["warnings"]) == (close(SLIS), [])


@given(
    ratings=st.lists(st.tuples(*[st.integers(100, 900)] * 2), min_size=1, max_size=5),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    order=st.permutations(range(3)),
)
def test_any_dialect_gives_the_weighted_mean(client, ratings, marks, encoding, order):
    rows = [
        [f"Prüfen {index}", *(str(value / 100).replace(".", marks[1]) for value in pair)]
        for index, pair in enumerate(ratings)
    ]
    text = "\n".join(marks[0].join(row[column] for column in order) for row in [HEADER, *rows])
    expected = {f"Prüfen {i}": (0.6 * a + 0.4 * b) / 100 for i, (a, b) in enumerate(ratings)}
    assert slis(upload(client, text.encode(encoding))) == close(expected)


def test_a_chinese_code_page_keeps_its_names(client):
    text = "task,name,Training,Time pressure\n1.1,检查飞机外部清洁,7,4.5\n"
    assert upload(client, text.encode("gbk"))["tasks"][0]["name"] == "检查飞机外部清洁"


def test_whatever_is_passed_over_is_named(client):
    rows = [["Towing study"], [*HEADER, "Total"], ["Before start"], ["1.1", 7, 4.5, 11.5]]
    answer = upload(client, workbook([*rows, ["1.10", 2, 3, 5]], [["Ask Ops about this"]]))
    assert slis(answer) == close(SLIS)
    named = [warning["message"].split('"')[1] for warning in answer["warnings"]]
    assert sorted(named) == ["Before start", "More 1", "Total", "Towing study"]


@pytest.mark.parametrize(
    "saved",
    [
        *(f"{CLEAN}{label},4.5,3.75" for label in ("Grand Total", "Avg", "Mean:", "Weight")),
        "task,expert,Training,Time pressure\n1.1,A,7,4.5\n1.1,Total,7,6\n1.10,A,2,3",
        "task,Training,Time pressure,SLI,HEP\n1.1,7,4.5,6,0.1\n1.10,2,3,2.4,0.2",
        workbook(
            [HEADER, ["1.1", 7, 4.5], ["1.10", 2, 3]], [["PSF", "performance shaping factor"]]
        ),
    ],
    ids=range(7),
)
def test_totals_results_and_glossaries_are_no_data(client, saved):
    answer = upload(client, saved)
    assert slis(answer) == close(SLIS)
    assert {warning["code"] for warning in answer["warnings"]} == {"passed_over"}


def test_a_row_with_no_ratings_does_not_hand_its_experts_to_the_task_above(client):
    text = "task,expert,Training,Time pressure\nT1,A,7,7\nT2,A,,\n,B,1,1"
    assert {error["pointer"] for error in upload(client, text)["errors"]} == {"f:3"}


def test_percentages_follow_the_scale(client):
    tables = "psf,rating\nA,70%\ntask,A\nT,1\nsli,hep\n0%,0.1\n100%,1e-5"
    answer = upload(client, tables, route="/bn-slim", options={"scale": {"min": 0, "max": 100}})
    assert answer["total_hep"] == close(10**-3.8)


@pytest.mark.parametrize("either", ["Don\u2019t know", "a + b", '"{a, b}"'])
def test_a_column_may_be_a_set(client, either):
    text = f"expert,a,b,{either}\nX,.5,.2,.3\nY,.4,.2,.4"
    answer = upload(client, text, route="/fuse", options={})
    assert answer["pignistic"]["a"] == close((0.2 + 0.2 + 0.12 + 0.12 / 2) / 0.82)


def test_a_column_about_the_expert_is_not_scored_in_silence(client):
    answer = upload(client, "expert,credibility,a,b\nX,0.9,.7,.3", route="/fuse", options={})
    assert [warning["code"] for warning in answer["warnings"]] == ["doubtful_header"]


def test_weights_and_anchors_may_be_files_of_their_own(client):
    weights = "expert,Training,Time pressure\nOps,60%,40%"
    answer = upload(client, "hep,sli\n0.1,1\n1E-05,9", CLEAN, weights, options={})
    assert answer["tasks"][0]["hep"] == close(10**-3.5)


def bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", b" " * 100_000_001)
    return file.getvalue()


REFUSED = [
    (CLEAN.replace("7", ""), "f:2", "never read as 0"),
    (CLEAN.replace("7", "n/a"), "f:2", "is not a number"),
    (CLEAN.replace("1.10", "1.1"), "f:3", "dropped the zero"),
    (CLEAN.replace("1.10", "01-Oct"), "f:3", "into a date"),
    (CLEAN.replace("4.5", "4,5"), "f:2", "Has a comma split"),
    (CLEAN.replace("7", '"1,234"'), "f:2", "thousands or a decimal"),
    (workbook([HEADER, [datetime.date(2026, 10, 1), 7, 4]]), "f:Sheet!A2", "into a date"),
    (workbook([HEADER, ["a", "=3+4", 4]]), "f:Sheet!B2", "no stored value"),
    (workbook([HEADER, ["a", 7, 40]]), "f:Sheet!C2", "scale"),
    (CLEAN.replace("7", "70%"), "f:2", "needs a scale"),
    (CLEAN.replace("1.1,", '"1.1,'), "f:2", "quote left open"),
    (b"\xd0\xcf\x11\xe0 and so on", "f", "old .xls"),
    (b"PK\x03\x04 and so on", "f", "no readable .xlsx"),
]


@pytest.mark.parametrize(("saved", "place", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_the_cell_and_the_cause(client, saved, place, cause):
    (error,) = upload(client, saved)["errors"]
    assert error["pointer"] == place
    assert cause in error["message"]


def test_a_workbook_that_unpacks_too_far_is_refused(client):
    assert upload(client, bomb())["errors"][0]["code"] == "limit_exceeded"


def template(client, route):
    return upload(client, client.get(f"{route}/template").content, route=route, options={})


def test_the_slim_template_is_the_towing_study(client):
    heps = {task["id"]: task["hep"] for task in template(client, "/slim")["tasks"]}
    assert (len(heps), heps["3.7"], "1.10" in heps) == (36, as_written("2.84E-01"), True)


@pytest.mark.parametrize(
    ("route", "name", "field"),
    [
        ("/bn-slim", "three-tasks", "total_hep"),
        ("/fault-tree", "wing-strike", "probability"),
        ("/fuse", "incident-cause", "pignistic"),
    ],
)
def test_a_template_answers_as_its_json_example_does(client, route, name, field):
    expected = client.post(route, json=example(name)).json()[field]
    assert template(client, route)[field] == close(expected)


def test_the_pairwise_template_uploads_as_it_is(client):
    items = template(client, "/fuse/pairwise")["items"]
    assert [item["id"] for item in items] == ["Fatigue", "Glare", "Noise"]
    assert math.fsum(item["global_weight"] for item in items) == close(1)


def test_a_consistent_matrix_gives_its_ratios(client):
    text = "expert,item,a,b,c\nX,a,1,2,4\nX,b,1/2,1,2\nX,c,,,1"
    answer = upload(client, text, route="/fuse/pairwise", options={"method": "geometric_mean"})
    assert [item["global_weight"] for item in answer["items"]] == close([4 / 7, 2 / 7, 1 / 7])


def test_a_tree_from_two_tables(client):
    gates = "Gate,Type,Min,Input 1,Input 2,Input 3\nT,At least,2,a,b,c"
    answer = upload(
        client, gates, "event;probability\na;0,1\nb;10%\nc;1E-1", route="/fault-tree", options={}
    )
    assert answer["probability"] == close(3 * 0.01 * 0.9 + 0.001)


def test_a_tree_keeps_a_gate_named_total_and_passes_over_headings(client):
    gates = "gate,type,inputs\nTotal,OR,G;b\nG,AND,a;b\n"
    events = "event,probability,source\nHuman errors\na,0.1,Expert\nb,0.1,"
    assert upload(client, gates + events, route="/fault-tree", options={})["probability"] == close(
        0.1
    )


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        ("gate;type;inputs\nT;OR;a;b\nevent;probability\na;0,1\nb;0,1", "wrong_shape"),
        (
            'gate,type,inputs\nT,OR,a\nevent,rate\na,1e-5\nsetting,value\nmission time,"8,760"',
            "ambiguous_number",
        ),
    ],
)
def test_a_tree_that_could_be_misread_is_refused(client, tables, code):
    (error,) = upload(client, tables, route="/fault-tree", options={})["errors"]
    assert error["code"] == code


def test_a_csv_of_too_many_cells_is_refused(client):
    (error,) = upload(client, CLEAN + ",,\n" * 700_000)["errors"]
    assert (error["code"], "2,000,000 cells" in error["message"]) == ("limit_exceeded", True)
