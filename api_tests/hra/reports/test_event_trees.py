"""The report of an event tree. All numbers are illustrative."""

import csv
import io
import itertools
import json

import lxml.html
import openpyxl
import pytest

from api_tests.hra.reports.samples import LABELS
from api_tests.hra.reports.test_appearance import FAULTS, TOO_WIDE
from api_tests.hra_api.test_browser import browser_page, needs_chromium
from api_tests.support import close, example
from hra import pipeline
from hra.catalogue import EVENT_TREE
from hra.core import limits
from hra.formats.document import Document


def study(whens, chances, outcomes=(None,), **more):
    sequences = [
        {"id": f"s{n}", "when": when, "outcome": outcome}
        for n, (when, outcome) in enumerate(zip(whens, itertools.cycle(outcomes)))
    ]
    events = [{"id": name, "probability": chance} for name, chance in chances.items()]
    return {"initiator": {"id": "Start"}, "events": events, "sequences": sequences, **more}


def stairs(names):
    """Each recovery is tried when all before it have failed."""
    whens = [
        dict.fromkeys(names[:n], True) | dict.fromkeys(names[n : n + 1], False)
        for n in range(len(names) + 1)
    ]
    initiator = {"id": names[0], "frequency": 1e-3}
    return study(whens, dict.fromkeys(names, 0.0123), names, initiator=initiator)


def full(count):
    names = [f"Barrier {n}" for n in range(count)]
    whens = [
        dict(zip(names, bits, strict=True))
        for bits in itertools.product([False, True], repeat=count)
    ]
    return study(whens, dict.fromkeys(names, 0.1), ["safe"] * (len(whens) - 1) + ["loss"])


A_B = {"a": 0.1, "b": 0.2}
SHARED = example("wrong-turn-export")
del SHARED["format"]
SAMPLES = {
    "towing": example("towing-slip") | {"analyses": ["cut_sets"], "uncertainty": {}},
    **{kind: stairs(names) for kind, names in LABELS.items()},
    "thousands": full(11),
    "overlapping": study([{"a": True}, {"b": True}, {}, {"a": True, "b": False}], A_B),
    "unordered": study([{"b": False, "a": False}, {"b": True, "a": False}, {"a": True}], A_B),
    "summed": study([[{"a": False}, {"a": True, "b": False}], {"a": True, "b": True}], A_B),
    "impossible": study([{"a": True, "b": True}], {"a": 0, "b": 0.2}),
    "no-condition": study([{}], A_B),
}


def run(body):
    return pipeline.run(EVENT_TREE, json.dumps(body).encode())


def written(body, format="html", table=None):
    return pipeline.write(run(body), pipeline.Wanted(format, table)).body


def drawn(body):
    """The texts of the tree's figures, the first caption, and the findings."""
    page = lxml.html.fromstring(written(body).decode())
    texts = page.xpath("//svg[@aria-label='The event tree']/text/text()")
    findings = page.xpath("//section[@class='finding']")[0].text_content()
    return texts, page.findtext(".//figcaption"), findings


def test_a_branch_has_its_chance_given_the_way_to_it():
    texts, _, findings = drawn(SHARED)
    not_warned, neither = 1 - 0.99 * 0.8, 0.01 + 0.99 * 0.2 * 0.1
    chances = [1 - not_warned, not_warned, 1 - neither / not_warned, neither / not_warned]
    assert texts[:3] == ["Wrong turn", "Not warned", "Not stopped"]
    assert {f"{chance:.3g}" for chance in chances} <= set(texts)
    assert "0.0298 for “strike”" in findings
    assert "“strike”, with a frequency of 2.98e-05" in findings
    assert "needs “Not warned” and “Not stopped”" in findings


def test_the_order_of_a_when_does_not_tangle_the_drawing():
    texts, caption, _ = drawn(SAMPLES["unordered"])
    assert (texts[:3], "dashed" in caption) == (["Start", "a", "b"], False)


def test_overlap_and_gaps_are_told():
    _, caption, findings = drawn(study([{"a": True}, {"b": True}], A_B))
    assert "dashed" in caption
    assert "can hold together" in findings
    assert "probability of 0.72 no sequence holds" in findings


def test_each_path_of_a_sum_has_its_own_row():
    texts, _, findings = drawn(SAMPLES["summed"])
    assert [texts[n + 1] for n, text in enumerate(texts) if text == "s0"] == ["0.9", "0.08"]
    assert "the sum of 2 paths" in findings


def test_a_large_tree_shows_its_leading_paths_and_every_outcome():
    texts, caption, _ = drawn(SAMPLES["thousands"])
    assert "to A" in texts
    assert "A" in texts
    assert "Only 24 of 2,048 paths are shown" in caption
    assert {"s0", "s1", "s2047", "loss"} <= set(texts)


def test_a_branch_that_cannot_be_reached_has_no_chance():
    _, caption, findings = drawn(SAMPLES["impossible"])
    assert "not defined" in caption
    assert "no sequence can occur" in findings


def test_a_tie_is_named():
    _, _, findings = drawn(study([{"a": False}, {"a": True}], {"a": 0.5}, ["x", "y"]))
    assert "The likeliest outcomes, tied, are “x” and “y”" in findings


def test_the_outcomes_are_ranked():
    body = study([{"a": True}, {"a": False}], {"a": 0.25}, ["rare", "usual"])
    rows = written(body, "csv", "Outcomes").decode("utf-8-sig").split()
    assert rows[1:] == ["usual,0.75,1,s1", "rare,0.25,2,s0"]


def shown_table(page, title):
    rows = page.xpath(f"//h3[.='{title}']/following::table[1]/tr")
    return [[cell.text_content() for cell in row] for row in rows]


def csv_table(body, title):
    return list(csv.reader(io.StringIO(written(body, "csv", title).decode("utf-8-sig"))))[1:]


def test_every_format_has_all_that_was_asked_for():
    body = SAMPLES["towing"]
    page = lxml.html.fromstring(written(body).decode())
    book = openpyxl.load_workbook(io.BytesIO(written(body, "xlsx")))
    sizes = {"Sequences": 5, "Outcomes": 4, "Cut sets": 9, "Counts of cut sets": 5, "Notes": 2}
    for title, size in (sizes | {"Uncertainty": 9, "Uncertainty of frequency": 9}).items():
        on_page, in_csv = shown_table(page, title), csv_table(body, title)
        assert [len(on_page), len(in_csv), book[title].max_row - 1] == [size] * 3, title
    ((code, message, _),) = csv_table(body, "Warnings")
    assert (code, book["Warnings"]["B2"].value) == ("dependence_not_assessed", message)
    assert message in page.text_content()
    sets = {events: float(chance) for _, _, events, chance in csv_table(body, "Cut sets")}
    assert sets["Driver misses it; Walker misses it"] == close(0.1 * (1 + 19 * 0.05) / 20)


def test_the_method_says_whether_human_errors_were_checked():
    assert b"against a floor of 1.00e-06" in written(SAMPLES["towing"], "csv", "Summary")
    assert b"nor the floor on them was checked" in written(example("towing-slip"), "csv", "Summary")
    assert b"floor" not in written(SAMPLES["summed"], "csv", "Summary")


def test_a_page_keeps_the_leading_cut_set_of_a_rare_sequence():
    slips = {f"slip {n}": 0.01 for n in range(70)}
    whens = [{"any": True, "rare": False}, {"rare": True}, {"any": True, "sure": False}]
    gates = [{"id": "any", "type": "or", "inputs": list(slips)}]
    body = study(whens, slips | {"rare": 1e-9, "sure": 1}, gates=gates, analyses=["cut_sets"])
    rows = shown_table(lxml.html.fromstring(written(body).decode()), "Cut sets")
    assert [row[0] for row in rows] == ["s0", "s1"] + ["s0"] * 58


def test_cut_sets_out_of_reach_are_not_shown_as_none(monkeypatch):
    monkeypatch.setattr(limits, "MINIMAL_SET_STEPS", 0)
    body = SAMPLES["summed"] | {"analyses": ["cut_sets"]}
    assert csv_table(body, "Counts of cut sets") == [["s0", "", "0"], ["s1", "", "0"]]
    assert "could not be computed" in drawn(body)[2]
    assert b"the sets were out of reach" in written(body)


def test_what_cannot_occur_is_counted_and_not_drawn():
    body = full(5)
    body["events"][0]["probability"] = 0
    for sequence in body["sequences"]:
        del sequence["outcome"]
    page = lxml.html.fromstring(written(body).decode())
    of_tree, of_ranking = (caption.text_content() for caption in page.iter("figcaption"))
    assert "16 paths with a probability of 0" in of_tree
    assert "16 sequences with a probability of 0" in of_ranking
    assert {"s15", "s16"}.intersection(page.xpath("//svg//text/text()")) == {"s15"}


def test_a_heading_is_not_taken_for_a_failure():
    whens = [{"Recovers": False}, [{"Recovers": True, "b": side} for side in (False, True)]]
    _, caption, findings = drawn(study(whens, {"Recovers": 0.9, "b": 0.2}))
    assert "failure" not in caption + findings
    assert "the sum of 2 paths that all need “Recovers”." in findings


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "thousands"])
def test_a_workbook_runs_again(name):
    book = Document("report.xlsx", written(SAMPLES[name], "xlsx"))
    again, first = (
        pipeline.run(EVENT_TREE, pipeline.Upload([book], {})).output,
        run(SAMPLES[name]).output,
    )
    assert (again.meta, again.sequences) == (first.meta, first.sequences)


@needs_chromium
def test_nothing_overlaps_or_runs_off_the_page():
    with browser_page() as page:
        for name, body in SAMPLES.items():
            page.set_content(written(body).decode())
            assert (name, page.evaluate(FAULTS), page.evaluate(TOO_WIDE)) == (name, [], [])
