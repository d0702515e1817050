"""The papers' input tables, laid out as they are printed. docs/spreadsheets.md lists them."""

import pytest

from api_tests.hra.formats.sheets.uploads import as_text, as_workbook, doubts, figures, post, upload
from api_tests.support import example


def assert_same(answer, route, request):
    assert figures(answer) == pytest.approx(figures(post(route, request)), rel=1e-9)
    assert doubts(answer) == []


def test_towing_tables_2_to_4():
    study = example("towing")
    codes = [f"PSF{number}" for number in range(1, 7)]
    legend = [
        ["PSF Number", "PSFs"],
        *([c, p["name"]] for c, p in zip(codes, study["psfs"], strict=True)),
    ]
    ratings = [["", *codes]]
    for task in study["tasks"]:
        phase, _, step = task["id"].partition(".")
        ratings += [[phase]] * (step == "1") + [[task["id"], *task["ratings"].values()]]
    weights = [["Expert", "", *codes, "Σ"]]
    for expert in study["expert_weights"]:
        own = list(expert["scores"].values())
        weights.append([expert["id"], "Assigned Weight", *own, sum(own)])
        weights.append(["", "Normalized Weight", *(round(each / sum(own), 4) for each in own)])
    book = as_workbook({"Table 2": legend, "Table 3": ratings, "Table 4": weights})
    answer = upload("slim", book, options={"calibration": study["calibration"]})
    assert_same(answer, "slim", study)


def test_three_tasks_tables_4_and_5():
    tables = """Task,Experience,Training,Fatigue
Task 1,0.55,0.45,-
Task 2,0.2,0.8,-
Task 3,-,0.15,0.85

PSF,Prior distribution,,Posterior distribution,
,Mean,Standard deviation,Mean,Standard deviation
Experience,3.32,2.01,2.76,1.76
Training,5.00,2.58,3.06,2.07
Fatigue,5.00,1.88,4.60,1.98
"""
    study = example("three-tasks")
    for psf, moments in zip(study["psfs"], [(3.32, 2.01), (5, 2.58), (5, 1.88)], strict=True):
        psf["prior"] = dict(zip(["mean", "sd"], moments, strict=True))
    options = {name: study[name] for name in ("calibration", "discretization")}
    answer = upload("bn-slim", tables, options=options)
    expected = [*figures(post("bn-slim", study)).values()]
    assert ([*figures(answer).values()], doubts(answer)) == (pytest.approx(expected), [])


PRODUCTION_LINE = """,work memory,,,routine,,
,YES,NO,DK,YES,NO,DK
Expert N.1 (%),12,72,16,21,73,6
Expert N.2 (%),19,64,17,15,80,5
"""


def test_production_line_table_3_one_factor_at_a_time():
    layout = {"tables": [{"columns": [{"at": "E:G", "role": "passed_over"}]}]}
    answer = upload("fuse", PRODUCTION_LINE, layout=layout)
    yes, either = 0.12 * 0.19 + 0.12 * 0.17 + 0.16 * 0.19, 0.16 * 0.17
    expected = (yes + either / 2) / (1 - 0.12 * 0.64 - 0.72 * 0.19)
    assert (answer["pignistic"]["YES"], doubts(answer)) == (pytest.approx(expected), [])


def test_several_questions_in_one_table_are_not_fused_as_one():
    assert "errors" in upload("fuse", PRODUCTION_LINE)


def test_shipyard_table_4_and_the_appendix():
    request = example("shipyard-judgements")
    ids = [expert["id"] for expert in request["experts"]]
    roster = [
        [
            "Expert",
            "Professional Position",
            "Length of Service",
            "Education Level",
            "Job Title",
            "Weight",
        ],
        [ids[0], "Senior research fellow", "≥30", "Ph.D.", "Director", 0.2375],
        [ids[1], "Engineer", "20-29", "Master's", "Chief Officer", 0.175],
        [ids[2], "Junior academic", "10-19", "Master's", "Captain", 0.1875],
        [ids[3], "Senior academic", "20-29", "Ph.D.", "Senior Chief Engineer", 0.2375],
        [ids[4], "Engineer", "10-19", "Master's", "Department Manager", 0.1625],
    ]
    rows = [*roster, []]
    for number, comparison in enumerate(request["comparisons"], 1):
        items, parent = comparison["items"], comparison.get("parent")
        rows += [
            [f"Table A{number}. " + (f"Within '{parent}'" if parent else "Causes")],
            ["", *items],
        ]
        for position, item in enumerate(items):
            if position == 2:
                rows += [[], [f"Table A{number}. Cont."], ["", *items]]
            for expert in ids:
                cells = comparison["matrices"][expert][position]
                triangles = [cell if isinstance(cell, list) else [cell] * 3 for cell in cells]
                rows.append(
                    [item * (expert == ids[0]), *(f"({','.join(map(str, t))})" for t in triangles)]
                )
        rows.append([])
    assert_same(upload("fuse/pairwise", as_text(rows, "\t")), "fuse/pairwise", request)
