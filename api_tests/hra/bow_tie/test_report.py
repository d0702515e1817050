import csv
import io
import random

import lxml.html
import pytest

import hra
from api_tests.hra.bow_tie.oracle import random_bow_tie
from api_tests.hra.bow_tie.samples import AWKWARD, CLASSES, crowded, line, one_radio
from api_tests.hra.reports.samples import LABELS, Reported
from api_tests.hra.reports.test_appearance import FAULTS, TOO_WIDE
from api_tests.hra_api.test_browser import browser_page, needs_chromium
from api_tests.support import close, example
from hra.core import limits
from hra.reports import of_bow_ties
from hra.reports.drawing.barriers import strength
from hra.reports.drawing.canvas import PAGE_HEIGHT

MODELS = AWKWARD | {name: example(name) for name in ("taxiway-excursion", "towing-bow-tie")}


def reported(model):
    study = hra.bow_tie.Study(**model)
    result = hra.bow_tie.analyse(study)
    return Reported(study, result, of_bow_ties.report(study, result))


def words_in(figure):
    return " ".join(lxml.html.fromstring(figure.svg).text_content().split())


def test_it_leads_with_the_verdict_then_the_bow_tie_then_the_matrix():
    made = reported(one_radio())
    assert made.report.findings[0].startswith("Action is needed: “c” is at 1.50e-06 per flight")
    assert "“improve”" in made.report.findings[0]
    assert "understate “c” by a factor of 2.31" in made.findings
    assert "“Radio fails” defeats a whole line" in made.findings
    whole, matrix, *_ = made.report.figures()
    assert all(name in words_in(whole) for name in ("Off the route", "No warning", "No stop"))
    assert "3C tolerable c 3D" in words_in(matrix)


def test_a_verdict_within_the_limits_does_not_hide_the_matrix():
    model = line("a", [], {"a": 0.1}, consequence={"matrix_severity": "A"})
    verdict = reported(model | {"matrix": {"likelihoods": CLASSES}}).report.findings[0]
    assert verdict.startswith("Within the limit")
    assert verdict.endswith("“c” is intolerable.")


@pytest.mark.parametrize(
    ("after", "frequency", "words"),
    [
        ("a", 20, "understate “c” by a factor of 10, and wrongly put it within the limit."),
        ("a", 1, "understate “c” by a factor of 10."),
        ("g", 15, "overstate “c” by a factor of 1.9, and wrongly put it over the limit."),
    ],
)
def test_what_the_hand_calculation_gets_wrong(after, frequency, words):
    """With g: 0.1 x 0.5 = 0.05 in truth, and 0.1 x 0.95 by hand."""
    gates = {"g": ("nand", "a", "b")}
    model = line("a", after, {"a": 0.1, "b": 0.5}, gates=gates, frequency=frequency)
    assert words in reported(model).findings


@pytest.mark.parametrize(
    ("frequency", "words"),
    [
        (1, "No barrier's loss alone takes a consequence to its limit."),
        (5, "Losing “a” takes a consequence to its limit"),
        (20, "Losing any one of “a” and “b” takes a consequence"),
    ],
)
def test_which_barriers_cannot_be_deferred(frequency, words):
    assert words in reported(line("a", "b", {"a": 0.1, "b": 0.3}, frequency=frequency)).findings


def test_no_comfort_is_given_about_losses_while_a_limit_is_passed():
    assert "No barrier's loss" not in reported(one_radio()).findings


def test_every_misjudged_consequence_is_named():
    model = line("ab", "ab", {"a": 0.1, "b": 0.1}, frequency=200)
    model["consequences"].append({"id": "d", "severity": "negligible", "barriers": ["a"]})
    assert "“c” by a factor of 100, and" in (findings := reported(model).findings)
    assert "also put “d” on the wrong side" in findings


def test_every_threat_without_a_barrier_is_named():
    model = line([], "a", {"a": 0.1})
    model["threats"].append({"id": "u", "frequency": 1})
    assert "no barrier stands between “t” and “u” and the top" in reported(model).findings


def test_the_inputs_hold_the_priors():
    model = example("towing-bow-tie") | {"uncertainty": None, "improvements": None}
    first, second, *_ = psfs = model["bn_slim"]["psfs"]
    first["prior"], second["prior"] = {"rating": 3}, {"mean": 4, "sd": 1}
    made = reported(model)
    assert made.column("Priors", "Rating") == [3, None, *[1, 4] * 4]
    assert made.column("Priors", "Mean")[:2] == [None, 4]
    assert made.column("Priors", "Probability")[2:4] == psfs[2]["prior"]["probabilities"]


def test_each_kind_of_shared_cause_has_its_letter():
    model = example("towing-bow-tie") | {"uncertainty": None, "improvements": None}
    caption = reported(model).report.figures()[0].caption
    assert "a, “Radio fails”; b, dependence on “Route review”; c, 6 PSFs." in caption


def test_a_drawing_in_brief_has_every_letter():
    whole = reported(MODELS["four-causes"]).report.figures()[0]
    assert "name the barriers" in whole.caption
    assert "ab cd" in words_in(whole)


@pytest.mark.parametrize(
    "severities", [["High", "Medium", "Low"], ["A", "B", "C"], ["C", "B", "A"], ["2", "9", "10"]]
)
def test_own_severities_stand_in_a_sensible_order(severities):
    """They are given from the worst. Letters and numbers keep their own order."""
    worst, middle, least = severities
    bands = {
        "green": [f"r{least}", f"r{middle}", f"f{least}"],
        "red": [f"r{worst}", f"f{middle}", f"f{worst}"],
    }
    classes = [{"id": "r", "at_least": 0}, {"id": "f", "at_least": 1}]
    model = line("a", [], {"a": 0.1}, matrix={"likelihoods": classes, "bands": bands})
    expected = "A B C" if "A" in severities else " ".join(severities)
    assert f"Likelihood {expected} " in words_in(reported(model).report.figures()[1])


def test_a_tie_is_named():
    model = line("a", [], {"a": 0.1})
    model["consequences"] = [{"id": name, "severity": "minor"} for name in "xy"]
    assert "The worst, tied, are “x” and “y”" in reported(model).report.findings[0]


@pytest.mark.parametrize(
    ("frequency", "words"),
    [
        (1e-5, "within its limit is “m”. It costs 7, which is over the budget"),
        (1e-4, "No set of the measures brings every consequence within its limit"),
    ],
)
def test_the_remedy(frequency, words):
    measures = [{"id": "m", "cost": 7, "frequencies": {"t": frequency}}]
    made = reported(one_radio(improvements={"measures": measures, "budget": 5}))
    assert words in made.findings
    assert made.column("With the measures", "Ratio then") == close([14.95e3 * frequency])


def test_what_was_not_computed_is_said(monkeypatch):
    monkeypatch.setattr(limits, "FORCED_LINES", 1)
    made = reported(one_radio())
    assert "lost or perfect could not be computed" in made.findings
    assert made.page.xpath("//th[text()='Risk if lost']") == []


def test_a_budget_out_of_reach_is_said_beside_each_measures_gain(monkeypatch):
    monkeypatch.setattr(limits, "TRIED_CELLS", 2 * 51_000)
    measures = [
        {"id": name, "cost": 1, "probabilities": {name: 1e-3}}
        for name in ("Radio fails", "Driver late")
    ]
    made = reported(one_radio(improvements={"measures": measures, "budget": 2}))
    assert "within the budget could not be computed" in made.findings
    assert "The most effective measure is “Radio fails”" in made.findings


def test_strength_goes_by_tenths():
    chances = [1, 0.11, 0.1, 0.011, 0.1 * 0.1, 0.001, 0]
    assert [*map(strength, chances)] == [0, 0, 1, 1, 2, 3, 3]


def test_escalations_are_drawn():
    whole = reported(example("taxiway-excursion")).report.figures()[0]
    assert "0.04 Centre-line lights Night" in words_in(whole)


def test_a_large_bow_tie_names_every_barrier_in_the_figures_of_its_sides():
    model = crowded([f"Guard{n}." for n in range(60)], 20, 10, 5)
    sides = [f for f in reported(model).report.figures() if "and their barriers" in f.title]
    drawn = " ".join(map(words_in, sides))
    ends = [*model["threats"], *model["consequences"]]
    assert [name for end in ends for name in end["barriers"] if name not in drawn] == []


def test_a_drawing_says_what_it_leaves_out():
    figures = reported(crowded(LABELS["many"], 200, 2, 3)).report.figures()
    assert all("of 200 threats are shown" in figure.caption for figure in figures[:3:2])


def test_users_text_stays_text():
    names = [f'<script>{n}</script><b x="' for n in range(6)]
    assert reported(crowded(names, 2, 2, 2)).page.xpath("//script | //b") == []


def test_the_main_table_is_that_of_the_consequences():
    made = reported(one_radio())
    text = hra.write_report(made.request, made.answer, format="csv").decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["Action"], float(row["Frequency"])) == ("improve", close(1.495e-6))


@pytest.mark.parametrize("seed", range(40))
def test_any_bow_tie_has_a_report_with_no_blank_cell(seed):
    model = random_bow_tie(random.Random(seed), negations=True, tasks=seed % 8 == 0)
    measures = [{"id": "m", "cost": 1, "frequencies": {"t0": 1e-7}}]
    model |= {"uncertainty": {"samples": 100}, "improvements": {"measures": measures}}
    made = reported(model)
    assert all(cell.text_content().strip() for cell in made.page.xpath("//td"))
    assert hra.write_report(made.request, made.answer, format="xlsx").startswith(b"PK")


@pytest.fixture(scope="module")
def page():
    with browser_page() as page:
        yield page


@needs_chromium
@pytest.mark.parametrize("name", MODELS)
def test_nothing_overlaps_or_runs_off_the_page(page, name):
    made = reported(MODELS[name])
    page.set_content(made.html)
    assert page.evaluate(FAULTS) == []
    assert page.evaluate(TOO_WIDE) == []
    heights = [float(svg.get("viewbox").split()[3]) for svg in made.page.xpath("//svg")]
    assert max(heights) <= PAGE_HEIGHT


def test_a_tolerable_cell_does_not_seem_to_lift_a_limit():
    assert "(3C). The matrix is a separate yardstick" in reported(one_radio()).findings


@pytest.mark.parametrize(
    ("limits", "is_told"),
    [({"minor": 1e-8}, True), ({"minor": 1e-7}, False), ({"catastrophic": 1e-8}, False)],
)
def test_a_graver_severity_with_a_looser_limit_is_told(limits, is_told):
    assert ("is looser than" in reported(one_radio(limits=limits)).findings) == is_told


def test_names_that_share_a_cell_are_whole_where_there_is_room():
    model, names = one_radio(), [f"Tail strike on rotation {n}" for n in (3, 5)]
    model["consequences"] = [model["consequences"][0] | {"id": name} for name in names]
    assert all(name in words_in(reported(model).report.figures()[1]) for name in names)
