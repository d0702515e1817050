"""What is left out of a large report is what matters least. Here the last thing matters most."""

import random

import pytest

from api_tests.hra.reports.samples import net, operation, panel, reported, study, tree
from hra.reports.content import Sheet
from hra.reports.tables import leading_rows

DULL = [f"n{n}" for n in range(70)]
ALL = [*DULL, "key"]


def _values(dull, key, names=DULL):
    return dict.fromkeys(names, dull) | {"key": key}


def _tables(page):
    """{title: the text of its cells}"""
    return {
        title.text: page.xpath("//table[preceding-sibling::h3[1]=$t]//text()", t=title.text)
        for title in page.xpath("//body/h3 | //section[@class='result']/h3")
    }


def _chart(page, title):
    return " ".join(page.xpath("//svg[starts-with(@aria-label, $t)]//text()", t=title))


def _bn():
    body = operation(ALL, ["x", "y"])
    body["psfs"][1]["prior"] = {"ratings": [1, 2], "probabilities": [0.5, 0.5]}
    body["tasks"][-1]["weights"] = {"y": 1}
    return body


def _gated():
    gates = {f"{name}-gate": ("and", name, f"{name}-too") for name in ALL}
    events = _values(1e-3, 0.1) | {f"{name}-too": 0.5 for name in ALL}
    return tree(
        {"top": ("or", *gates)} | gates, events, analyses=["importance", "gates", "cut_sets"]
    )


@pytest.mark.parametrize(
    ("route", "body", "tables", "charts"),
    [
        (
            "/slim",
            study(_values({"x": 8}, {"x": 1}), uncertainty={"samples": 100}),
            ["HEPs", "HEP at best", "Ratings", "Uncertainty"],
            ["Error probability", "Ratings"],
        ),
        (
            "/slim",
            study({"task": _values(8, 1, DULL[:29])}),
            ["HEP at best", "Ratings", "Weights"],
            ["Ratings"],
        ),
        ("/bn-slim", _bn(), ["HEPs", "Task weights"], ["Error probability"]),
        (
            "/fault-tree",
            tree({"top": ("or", *ALL)}, _values(1e-3, 0.1)),
            ["Events", "Event definitions", "Cut sets"],
            ["The fault tree", "Pareto"],
        ),
        ("/fault-tree", _gated(), ["Events", "Gates", "Gate probabilities"], ["The fault tree"]),
        (
            "/posterior",
            net({name: [] for name in ALL} | {"end": ["key"]}, evidence={"end": "yes"}),
            ["Probabilities", "Ranking", "Nodes"],
            ["The network", "Priors and posteriors"],
        ),
        (
            "/fuse",
            panel(_values(1, 9, DULL[:62]), _values(1, 5, DULL[:62])),
            ["Hypotheses", "Masses", "Opinions"],
            ["Where the experts disagree"],
        ),
    ],
)
def test_what_matters_most_survives_every_cut(route, body, tables, charts):
    page = reported(route, body).page
    cells = _tables(page)
    assert [title for title in tables if "key" not in " ".join(cells[title])] == []
    assert [title for title in charts if "key" not in _chart(page, title)] == []


def test_a_spreadsheet_keeps_its_order():
    assert reported("/slim", study(_values({"x": 8}, {"x": 1}))).column("HEPs", "Task") == ALL


@pytest.mark.parametrize("seed", range(5))
def test_the_leading_rows_are_the_greatest(seed):
    rows = [[n] for n in random.Random(seed).sample(range(20), 20)] + [[None]]
    sheet = Sheet("Table", ["HEP"], rows)
    ranked = sheet.keeping_highest("HEP", "HEPs")
    assert leading_rows(ranked, 2) == (
        [[19], [18]],
        "Only 2 of 21 rows are shown: those with the highest HEPs.",
    )
    assert leading_rows(ranked, 21) == (rows, "")
    assert leading_rows(sheet, 2) == (rows[:2], "Only the first 2 of 21 rows are shown.")


def test_a_cut_tree_counts_the_events_that_it_draws():
    html = reported("/fault-tree", tree({"top": ("or", *ALL)}, _values(0.1, 0.1))).html
    assert "Only 8 parts are drawn, with 56 of 71 basic events." in html


def test_the_remark_on_unlisted_sets_is_not_counted_as_one():
    body = tree({"top": ("or", *ALL)}, _values(1e-3, 0.1), list={"limit": 70})
    made = reported("/fault-tree", body)
    assert "The answer lists 70 of 71. Only 60 of 70 rows" in made.html
    assert (
        "(1 more is not listed)"
        in reported(
            "/fault-tree",
            body | {"list": {"limit": 1}} | tree({"top": ("or", "a", "b")}, {"a": 0.1, "b": 0.2}),
        ).html
    )
