"""Small layouts, each with the numbers of a clean one."""

import random

import pytest

from api_tests.hra.formats.sheets.layouts import STUDIES, case
from api_tests.hra.formats.sheets.uploads import as_workbook, doubts, figures, upload

RATINGS = "Task,Training,Stress\nT1,7,4\nT2,3,6\n"
WEIGHTS = "\nPSF,Weight\nTraining,0.6\nStress,0.4\n"
ANCHORS = "\nSLI,HEP\n1,0.1\n9,0.0001\n"
REST = WEIGHTS + ANCHORS
SLIS = {"T1": 0.6 * 7 + 0.4 * 4, "T2": 0.6 * 3 + 0.4 * 6}

PLAIN = [
    "PSF,Weight,T1,T2\nTraining,0.6,7,3\nStress,0.4,4,6\n" + ANCHORS,
    "Aufgabe,Training,Stress\nT1,7,4\nT2,3,6\nGewicht,60%,40%\n" + ANCHORS,
    "Task,Training (1-9),Stress (1-9)\nT1,7,4\nT2,3,6\n" + WEIGHTS + "\nSLI,1,9\nHEP,0.1,0.0001",
    "Task,Training,Stress\nExpert 1\nT1,8,3\nT2,2,7\nExpert 2\nT1,6,5\nT2,4,5\n" + REST,
    "Task,PSF,Weight,Rating\nT1,Training,.6,7\n,Stress,.4,4\nT2,Training,.6,3\n,Stress,.4,6\n"
    + ANCHORS,
    "Name,Task,Training,Stress\nAnna,T1,8,3\nAnna,T2,2,7\nBen,T1,6,5\nBen,T2,4,5\n" + REST,
    RATINGS + "\nTask,Training,Stress\nT1,0.6,0.4\nT2,60%,40%\n" + ANCHORS,
    "Id,Q1,Q2,Q3,Q4\nExpert,T1 - Training,T1 - Stress,T2 - Training,T2 - Stress\n"
    + ",".join(['"{""ImportId"":1}"'] * 5)
    + "\nR_1,8,3,2,7\nR_2,6,5,4,5\n"
    + REST,
    "expert,Ann,,Bob,\npsf,Training,Stress,Training,Stress\ntask\nT1,8,3,6,5\nT2,2,7,4,5\n" + REST,
    "Task,Expert,Training,Stress\nT1,Ann,8,3\n,Bob,6,5\nT1 Summe,,7,4\nT2,Ann,2,7\n,Bob,4,5\n"
    "T2 Summe,,3,6\n" + REST,
    RATINGS + "\xd8,5,5\n" + REST,
    RATINGS.replace("T1", ",-,-\nT1") + REST,
    "Phase,Task,Training,Stress,Duration\nPrepare,T1,7,4,15\n,T2,3,6,5\n" + REST,
    RATINGS + WEIGHTS + "Summe,1\n" + ANCHORS + "\nTerm,Meaning\nSLI,An index\nHEP,A chance\n",
]
DOUBTFUL = [
    RATINGS + "T3,0,0\n" + REST,
    "Task,Training,Stress,Training x w,Stress x w\nT1,7,4,4.2,1.6\nT2,3,6,1.8,2.4\n" + REST,
    RATINGS + REST + "\nTask,Training,Stress\nT1,0.72,0.28\nT2,0.43,0.57\n",
    "Task,Training,Stress,Punkte\nT1,7,4,5.8\nT2,3,6,4.2\nWeight,0.6,0.4,\n" + ANCHORS,
    "Task,PSF,Weight \xd7 Rating,Rating\nT1,Training,4.2,7\nT1,Stress,1.6,4\n"
    "T2,Training,1.8,3\nT2,Stress,2.4,6\n" + REST,
    RATINGS + "T3,,\n" + REST,
    RATINGS + "Moyenne,5,5\n" + REST,
    RATINGS + "Mean,5,5\nSpannung,3,2\n" + REST,
    RATINGS + WEIGHTS + "\nAnchors (old)\nSLI,HEP\n1,0.5\n9,0.01\n\nAnchors" + ANCHORS,
    RATINGS + ANCHORS + "\nIn 2019\nPSF,Weight\nTraining,0.1\nStress,0.9\n\nIn 2025" + WEIGHTS,
    RATINGS + REST + "\nSLI,HEP\n2,0.6\n8,0.02\n",
    RATINGS + REST + "\nTask,HEP\nT1,0.003\nT2,0.01\n",
    RATINGS + REST + "\nPSF,Weight\ntraining,0.1\nstress,0.9\n",
]


@pytest.mark.parametrize("text", PLAIN + DOUBTFUL, ids=range(len(PLAIN + DOUBTFUL)))
def test_a_study(text):
    answer = upload("slim", text)
    assert {task["id"]: task["sli"] for task in answer["tasks"]} == pytest.approx(SLIS)
    assert answer["tasks"][0]["hep"] == pytest.approx(10 ** (-1 - 3 * (SLIS["T1"] - 1) / 8))
    assert bool(doubts(answer)) == (text in DOUBTFUL)


@pytest.mark.parametrize("task", ["Close valve,5,5", "Weight and balance,2,2"])
def test_true_data_may_look_like_a_summary(task):
    answer = upload("slim", f"Task,Training,Stress\nOpen valve,7,4\nRead gauge,3,6\n{task}\n{REST}")
    assert (len(answer["tasks"]), answer["warnings"]) == (3, [])


def test_anchors_may_name_tasks_under_any_word():
    text = RATINGS.replace("Task", "Tarea") + "T3,5,5\n\nFactor,Peso\nTraining,0.6\nStress,0.4\n"
    answer = upload("slim", text + "\nTarea,HEP\nT1,0.002\nT2,0.03\n")
    assert figures(answer)["T3"] == pytest.approx((0.002 * 0.03) ** 0.5)


def test_steps_of_an_outline_are_ids_though_some_only_head_others():
    text = "Step,Description,Training,Stress\n1,Prepare,,\n1.1,Open,7,4\n1.10,Read,3,6\n"
    answer = upload("slim", text + "2,Finish,,\n2.1,Shut,5,5\n" + REST)
    assert [task["id"] for task in answer["tasks"]] == ["1.1", "1.10", "2.1"]


def test_credibilities_of_experts_that_only_name_sheets_are_not_lost():
    sheets = {
        name: [["", "F", "G"], ["F", 1, ratio], ["G", 1 / ratio, 1]]
        for name, ratio in (("Anna", 4), ("Ben", 1))
    }
    sheets["Panel"] = [["Wer", "Anteil"], ["Anna", 0.75], ["Ben", 0.25]]
    answer = upload("fuse/pairwise", as_workbook(sheets))
    assert [each["credibility"] for each in answer["experts"]] == [0.75, 0.25]


@pytest.mark.parametrize("either", ['"A,B"', "A\u222aB", "A oder B", "\u0398", '"m({A, B})"'])
def test_a_header_made_of_others_is_a_set(either):
    answer = upload("fuse", f"Expert,A,B,{either}\nE1,0.6,0.1,0.3")
    assert (figures(answer), doubts(answer)) == (pytest.approx({"A": 0.75, "B": 0.25}), [])


def test_a_cover_is_not_the_table_though_no_word_says_which_is():
    cover = [["Prepared by", "J. Doe"], ["Revision", 3], ["Status", "Issued"]]
    scores = [["Panellist", "Rust", "Shock"], ["Ann", 3, 1], ["Bob", 6, 2]]
    answer = upload("fuse", as_workbook({"Cover": cover, "Scores": scores}))
    assert figures(answer) == pytest.approx({"Rust": 0.9, "Shock": 0.1})


@pytest.mark.parametrize(
    "text",
    [
        ",F,G,N,Sum\nF,1,2,4,7\nG,\xbd,1,2,3.5\nN,\xbc,\xbd,1,1.75\nSum,1.75,3.5,7,\nCR,0",
        ",F,G,N\nF,1,2,4\nG,0.5,1,2\nN,0.25,0.5,1\nSumme,1.75,3.5,7",
        "Rater,Factor,F,G,N\nAnn,F,1,2,4\n,G,0.5,1,2\n,N,0.25,0.5,1\n"
        "Bob,F,1,2,4\n,G,0.5,1,2\n,N,0.25,0.5,1\nEve,F,1,2,4\n,G,0.5,1,2\n,N,0.25,0.5,1",
        ",F,G,N\nF,1,2,4\nG,0.5,1,2\nN,0.25,0.5,1\n\nNormiert\n"
        ",F,G,N\nF,0.571,0.571,0.571\nG,0.286,0.286,0.286\nN,0.143,0.143,0.143",
        "Rater,Factor A,Factor B,A vs B\nAnn,F,G,2\nAnn,F,N,4\nAnn,G,N,2\n"
        "Bob,F,G,2\nBob,F,N,4\nBob,G,N,2",
        ",1,2,3\nF,1,2,4\nG,0.5,1,2\nN,0.25,0.5,1",
        "Expert,Item,F,G,N,Gewicht\nE,F,1,2,4,0.571\nE,G,,1,2,0.286\nE,N,,,1,0.143",
        "Expert,Item,F,,,G,,,N,,\n,,l,m,u,l,m,u,l,m,u\n"
        "E,F,1,1,1,2,2,2,4,4,4\nE,G,,,,1,1,1,2,2,2\nE,N,,,,,,,1,1,1",
    ],
    ids=range(8),
)
def test_a_matrix(text):
    answer = upload("fuse/pairwise", text, options={"method": "geometric_mean"})
    assert (figures(answer), doubts(answer)) == (
        pytest.approx({"F": 4 / 7, "G": 2 / 7, "N": 1 / 7}),
        [],
    )


def test_sums_of_a_matrix_may_look_like_judgements():
    text = ",F,G,N\nF,1,1,2\nG,1,1,2\nN,0.5,0.5,1\nYhteensä,2.5,2.5,5"
    answer = upload("fuse/pairwise", text, options={"method": "geometric_mean"})
    assert figures(answer) == pytest.approx({"F": 0.4, "G": 0.4, "N": 0.2})


def test_an_expert_may_lie_between_the_others():
    sheets = {
        name: [["", "F", "G"], ["F", 1, ratio], ["G", 1 / ratio, 1]]
        for name, ratio in (("Anna", 1), ("Ben", 2), ("Eve", 0.5))
    }
    assert len(upload("fuse/pairwise", as_workbook(sheets))["experts"]) == 3


def test_a_survey_has_a_row_for_each_expert():
    text = "Nr,Zeit,Open,,Shut,\n,,Training,Stress,Training,Stress\n"
    text += "1184,2024-04-18 12:00,8,3,2,7\n1190,2024-04-19 12:10,6,5,4,5\n"
    slis = [task["sli"] for task in upload("slim", text + REST)["tasks"]]
    assert slis == pytest.approx([*SLIS.values()])


def test_a_setting_is_written_as_people_write():
    answer = upload("fuse/pairwise", ",F,G\nF,1,3\nG,1/3,1\n\nSetting,Value\nMethod,Geometric mean")
    assert figures(answer) == pytest.approx({"F": 0.75, "G": 0.25})


def test_ratings_and_experts_weights_are_told_apart_without_words():
    ratings = "Who,Step,Training,Stress\nAnn,Open,8,3\nAnn,Shut,2,7\nBob,Open,6,5\nBob,Shut,4,5\n"
    ratings += "Eve,Open,7,4\nEve,Shut,3,6"
    answer = upload("slim", ratings, "Who,Training,Stress\nAnn,6,4\nBob,5,5\nEve,5,5\n" + ANCHORS)
    assert [task["id"] for task in answer["tasks"]] == ["Open", "Shut"]


@pytest.mark.parametrize("title", ["Weights", "task_weights"])
def test_a_title_tells_each_tasks_weights_from_a_second_experts_ratings(title):
    ratings, weights = (
        [["Task", "X", "Y"], ["T1", *a], ["T2", *b]]
        for a, b in (((7, 3), (2, 8)), ((3, 1), (1, 2)))
    )
    answer = upload("slim", as_workbook({"Ratings": ratings, title: weights}), ANCHORS)
    assert [task["sli"] for task in answer["tasks"]] == pytest.approx([6, 6])


def test_an_expert_that_the_layout_keeps_in_one_row_is_kept_in_all():
    text = "Task,Expert,Training,Stress\nT1,Ann,3,3\nT1,Bob,5,4\nT1,Max,5,4\n"
    text += "T2,Ann,3,6\nT2,Bob,2,4\nT2,Max,3,6\n" + REST
    answer = upload(
        "slim", text, layout={"tables": [{"range": "A1", "rows": [{"at": "4", "role": "data"}]}]}
    )
    assert answer["tasks"][1]["sli"] == pytest.approx(0.6 * 8 / 3 + 0.4 * 16 / 3)


def test_a_unit_in_a_header_is_applied():
    tree = "Name,Gate type,Children,Probability (%)\nT,2oo3,a b c,-\na,-,-,10\nb,-,-,10\nc,-,-,10"
    assert upload("fault-tree", tree)["probability"] == pytest.approx(0.028)


def test_a_tree_takes_probabilities_from_its_tasks_and_its_judgements():
    tree = "Gate,Type,Inputs\nTop,AND,Slip;F;G\n\nEvent,Task\nSlip,T\n\n,F,G\nF,1,1\nG,1,1\n"
    answer = upload("fault-tree", tree + "\nPSF,Rating\nA,1\n\nTask,A\nT,1\n" + ANCHORS)
    assert answer["probability"] == pytest.approx(0.1 * (10**-2.301) ** 2)


def damaged(route, seed):
    draw, files = random.Random(seed), []
    for file in case(route, seed).files:
        cells = (
            file.replace(";", ",").replace("\t", ",").split(",") if isinstance(file, str) else []
        )
        for _ in range(3 * bool(cells)):
            cells[draw.randrange(len(cells))] = draw.choice(
                ["", "", "-", "x", "0", "\n", "\n\n", "#REF!", "Total", "1e300"]
            )
        files.append(",".join(cells) or file)
    return files


@pytest.mark.parametrize("route", STUDIES)
def test_a_damaged_file_is_answered_or_refused(route):
    for seed in range(40):
        answer = upload(route, *damaged(route, seed))
        assert answer.get("errors") or answer["reading"]["tables"]


def test_each_of_many_alike_blocks_is_read():
    blocks = (f"Expert {e}\nTask,Training,Stress\nT1,{e % 9 + 1},4\nT2,3,6\n" for e in range(18))
    answer = upload("slim", "\n".join(blocks) + REST)
    assert answer["tasks"][0]["sli"] == pytest.approx(0.6 * 5 + 0.4 * 4)


def test_whole_weights_among_ratings_are_refused_with_advice_that_works():
    text = "Taak,Training,Stress\nOpen,7,4\nGewicht,3,2\nSluit,2,6\n" + ANCHORS
    (error,) = upload("slim", text)["errors"]
    assert 'give it the role "weights"' in error["message"]
    layout = {"tables": [{"range": "A1", "rows": [{"at": "3", "role": "weights"}]}]}
    assert upload("slim", text, layout=layout)["tasks"][0]["sli"] == pytest.approx(SLIS["T1"])


def test_the_reading_names_the_parent_of_each_experts_matrix():
    def sheet(ratio):
        top = [["", "F", "G"], ["F", 1, 3], ["G", 1 / 3, 1]]
        return [*top, [], ["F", "F1", "F2"], ["F1", 1, ratio], ["F2", 1 / ratio, 1]]

    book = as_workbook({"Expert 1": sheet(1), "Expert 2": sheet(4)})
    answer = upload("fuse/pairwise", book)
    parents = [table["labels"].get("parent") for table in answer["reading"]["tables"]]
    assert parents == [None, "F", None, "F"]
    assert upload("fuse/pairwise", book, layout=answer["reading"])["meta"] == answer["meta"]


def test_a_task_that_lacks_its_expert_is_no_subtotal():
    text = "Task,Expert,Training,Stress\nT1,Ann,8,3\nT1,Bob,6,5\n{},,2,7\nT2,Ann,2,7\nT2,Bob,4,5\n"
    assert (
        "The expert is empty" in upload("slim", text.format("T10") + REST)["errors"][0]["message"]
    )
    found = doubts(upload("slim", text.format("T1 again") + REST))
    assert any('"T1 again"' in each["message"] for each in found)


def test_an_unrated_task_under_a_header_of_two_rows_is_no_header():
    text = "Expert,Ann,,Bob,\nTask,Training,Stress,Training,Stress\nT0\nT1,8,3,6,5\nT2,2,7,4,5\n"
    assert any('"T0"' in each["message"] for each in doubts(upload("slim", text + REST)))
