"""Tables of /fuse, each with the answer of the JSON that it means."""

import pytest

from api_tests.hra.formats.sheets.uploads import as_workbook, doubts, figures, post, upload

SCORES = {"Ann": [6, 3, 1], "Bob": [2, 5, 3], "Eve": [4, 4, 2]}
FRAME = ["Rust", "Shock", "Wear"]
PRODUCT = {"Rust": 48 / 114, "Shock": 60 / 114, "Wear": 6 / 114}


def rows(before=lambda _: "", after=lambda _: ""):
    return "".join(
        f"{before(i)}{name},{after(i)}{','.join(map(str, own))}\n"
        for i, (name, own) in enumerate(SCORES.items())
    )


def discounted():
    sources = [
        {"id": name, "reliability": trust, "scores": dict(zip(FRAME, own, strict=True))}
        for (name, own), trust in zip(SCORES.items(), (0.9, 0.8, 0.6), strict=True)
    ]
    return figures(post("fuse", {"frame": FRAME, "sources": sources}))


def test_a_survey_loses_its_question_and_its_metadata():
    asked = ",".join(f"How likely is each cause? [{name}]" for name in FRAME)
    text = f"Timestamp,Progress,Name,{asked}\n" + rows(
        lambda i: f"2025-04-1{i} 13:05:20,{7 + i % 2},"
    )
    assert figures(upload("fuse", text)) == pytest.approx(PRODUCT)


def test_a_survey_needs_no_names():
    text = "Timestamp,Rust,Shock\n2025-04-10 13:05:20,3,1\n2025-04-11 13:05:20,6,2"
    assert figures(upload("fuse", text)) == pytest.approx({"Rust": 0.9, "Shock": 0.1})


def test_reliabilities_under_any_word_are_read_in_doubt():
    answer = upload(
        "fuse",
        "Gutachter,Güte,Rust,Shock,Wear\n" + rows(after=["0.9,", "0.8,", "0.6,"].__getitem__),
    )
    assert figures(answer) == pytest.approx(discounted())
    assert any('"Güte" was read as "reliability"' in each["message"] for each in doubts(answer))


def test_a_roster_gives_reliabilities_and_is_not_the_opinions():
    roster = [
        ["Name", "Role", "Reliability"],
        ["Ann", "QA", 0.9],
        ["Bob", "B1", 0.8],
        ["Eve", "B2", 0.6],
    ]
    scores = [
        ["Cause", *SCORES],
        *([name, *own] for name, *own in zip(FRAME, *SCORES.values(), strict=True)),
    ]
    answer = upload("fuse", as_workbook({"Panel": roster, "Sheet2": scores}))
    assert figures(answer) == pytest.approx(discounted())


@pytest.mark.parametrize("header", ["Bedömare,Rost,Stöt,Vet ej", "Expert,Rust,Shock,Not sure"])
def test_a_last_share_may_be_dont_know_in_any_language(header):
    text = f"{header}\nE1,0.5,0.3,0.2\nE2,0.2,0.7,0.1"
    answer = upload("fuse", text)
    assert ["don't know" in each["message"] for each in doubts(answer)] == [True]
    assert doubts(upload("fuse", text, layout=answer["reading"])) == []


def test_plain_shares_raise_no_doubt():
    assert (
        upload("fuse", "Expert,Rust,Shock,Wear\nE1,0.5,0.3,0.2\nE2,0.2,0.7,0.1")["warnings"] == []
    )


@pytest.mark.parametrize(
    "text",
    [
        'Expert,A,B,"B,C",\u0398\nE1,0.3,0.2,0.2,0.3',
        "Expert,Hypothesis,Mass\nE1,A,0.3\nE1,B,0.2\nE1,B; C,0.2\nE1,A; B; C,0.3",
    ],
)
def test_a_member_of_a_set_needs_no_mass_of_its_own(text):
    assert figures(upload("fuse", text)) == pytest.approx({"A": 0.4, "B": 0.4, "C": 0.2})


def test_a_null_is_not_a_score_of_zero():
    (error,) = upload("fuse", "Expert,A,B\nE1,3,1\nE2,NA,2")["errors"]
    assert '"NA" is not a number' in error["message"]


@pytest.mark.parametrize(
    "tail",
    [
        "Yhdistetty,0.42,0.53,0.05",
        "Konsens,4.123,4.051,1.826",
        "Mean,4,4,2\nN,3,3,3",
    ],
)
def test_a_result_under_the_experts_is_none_of_them(tail):
    answer = upload("fuse", "Expert,Rust,Shock,Wear\n" + rows() + tail)
    assert figures(answer) == pytest.approx(PRODUCT)


def test_the_combination_of_masses_is_no_source_though_it_is_rounded_as_they_are():
    text = "Expert,A,B,\u0398\nAnn,0.55,0.25,0.2\nBob,0.65,0.1,0.25\nEve,0.45,0.35,0.2\n"
    # Commonalities multiply: A has .75 * .9 * .65 - .01, B has .45 * .35 * .55 - .01, and Θ .01.
    answer = upload("fuse", text + "Zusammen,0.83,0.15,0.02")
    assert figures(answer) == figures(upload("fuse", text))


def test_a_long_table_may_number_its_rows():
    cells = [(e, h, n) for e, own in SCORES.items() for h, n in zip(FRAME, own, strict=True)]
    text = "row,wer,was,score\n" + "".join(
        f"{i},{e},{h},{n}\n" for i, (e, h, n) in enumerate(cells, 101)
    )
    assert figures(upload("fuse", text)) == pytest.approx(PRODUCT)


def test_each_expert_may_have_a_sheet_with_reasons():
    sheets = {
        name: [
            ["Cause", "Score", "Why"],
            *([h, n, "see notes"] for h, n in zip(FRAME, own, strict=True)),
        ]
        for name, own in SCORES.items()
    }
    assert figures(upload("fuse", as_workbook(sheets))) == pytest.approx(PRODUCT)


def test_a_layout_says_which_column_is_dont_know():
    layout = {"tables": [{"columns": [{"at": "D", "role": "whole_frame"}]}]}
    answer = upload("fuse", "Expert,A,B,Vet ej\nE1,0.6,0.1,0.3", layout=layout)
    assert (figures(answer), doubts(answer)) == (pytest.approx({"A": 0.75, "B": 0.25}), [])


def test_a_roster_in_other_words_gives_reliabilities_in_doubt():
    roster = "Perito,Cargo,Fiabilidad\nAnn,QA,0.9\nBob,B1,0.8\nEve,B2,0.6"
    answer = upload("fuse", "Perito,Rust,Shock,Wear\n" + rows(), roster)
    assert figures(answer) == pytest.approx(discounted())
    assert any("Fiabilidad" in each["message"] for each in doubts(answer))


def test_a_normalised_copy_is_no_second_panel():
    header = "Expert,Rust,Shock,Wear\n"
    copy = "".join(f"{name},{a / 10},{b / 10},{c / 10}\n" for name, (a, b, c) in SCORES.items())
    assert figures(upload("fuse", f"{header}{rows()}\n{header}{copy}")) == pytest.approx(PRODUCT)


def test_a_column_taken_for_reliabilities_is_not_in_the_frame():
    answer = upload(
        "fuse", "Rater,Rust,Shock,Wear,Trust\nAnn,0.4,0.25,0.35,0.95\nBob,0.6,0.3,0.1,0.95"
    )
    assert [*figures(answer)] == FRAME
