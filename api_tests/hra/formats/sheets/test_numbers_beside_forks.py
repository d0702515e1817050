"""A row or a column that could change a number is read, doubted or refused, and never dropped."""

from math import exp, log

import pytest

from api_tests.hra.formats.sheets.uploads import doubts, figures, upload
from hra import pipeline
from hra.catalogue import ENTRIES
from hra.formats.document import Document
from hra.reports import event_tree_sheets
from hra.reports.cells import shown

HEAD = "Sequence,Driver,Walker,Outcome\n"
PATHS = "S1,works,-,Safe\nS2,fails,works,Safe\nS3,fails,fails,Strike\n"
NUMBERS = "Failure probability,0.1,0.2\n"
START = "\nInitiator,Frequency\nSlip,2\n"
A_DAY = "\nSetting,Value\nMission time (h),24\n"


def tree(numbers=NUMBERS, rest=START):
    return HEAD + numbers + PATHS + rest


def with_column(heading, *cells, numbers=NUMBERS, rest=START):
    head, *rows = (
        f"{row},{cell}\n"
        for row, cell in zip((HEAD + PATHS).splitlines(), (heading, *cells), strict=True)
    )
    return head + numbers + "".join(rows) + rest


def last(answer, what="probability"):
    assert "errors" not in answer, answer["errors"]
    return answer["sequences"][-1][what]


def doubted(answer):
    return " ".join(each["message"] for each in doubts(answer))


def onisawa(possibility):
    return 10 ** -(2.301 * (1 / possibility - 1) ** (1 / 3))


OF_RATES = (1 - exp(-0.024)) * (1 - exp(-0.048))
ROWS = {
    "Failure rate,0.001,0.002\n": OF_RATES,
    "Rate (per hour),0.001,0.002\n": OF_RATES,
    "\u03bb,0.001,0.002\n": OF_RATES,
    "Median HEP,0.01,0.02\nEF,10,10\n": 2e-4 * exp((log(10) / 1.645) ** 2),
    "Median,0.01,0.02\nMean HEP,0.1,0.2\nEF,10,10\n": 0.02,
    "Failure possibility,0.3,0.4\n": onisawa(0.3) * onisawa(0.4),
    "Failure rate (per demand),0.1,0.2\n": 0.02,
    "Failure rate (%),10,20\n": 0.02,
    "Success rate,0.9,0.8\n": 0.02,
    "Probability of failure on demand,0.1,0.2\n": 0.02,
}


@pytest.mark.parametrize("row", ROWS)
def test_a_row_of_numbers_is_what_its_label_says(row):
    file = tree(row, START + A_DAY)
    answer = upload("event-tree", file)
    assert last(answer) == pytest.approx(ROWS[row], rel=2e-3)
    assert not doubts(answer)
    assert last(upload("event-tree", file, layout=answer["reading"])) == last(answer)


@pytest.mark.parametrize(
    "label",
    [
        "HEP upper bound",
        "Odds",
        "PFD x10^-3",
        "Failures per 1000 demands",
        "Ausfallrate",
        "Target PFD",
        "Median rate",
        "Rate (per year)",
    ],
)
def test_a_label_that_says_more_is_doubted(label):
    assert doubts(upload("event-tree", tree(f"{label},0.1,0.2\n", START + A_DAY)))


LINES = "Top event: Off route\nThreat,Frequency,Barrier,{}\nFog,0.01,Lights,{}\n"
ENDS = "\nConsequence,Severity\nDelay,Minor\n"


@pytest.mark.parametrize("heading", ["Failure rate", "Median HEP", "Failure possibility"])
def test_another_measure_beside_a_barrier_is_doubted(heading):
    assert heading in doubted(upload("bow-tie", LINES.format(heading, 0.1) + ENDS))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Target PFD,Actual PFD", "0.001,0.1"),
        ("PFD (goal),PFD (achieved)", "0.001,0.1"),
        ("Residual probability,Measured", "0.001,0.1"),
        ("Required PFD,Reliability", "0.001,0.9"),
        ("Target reliability,PFD", "0.999,0.1"),
    ],
)
def test_a_target_yields_to_another_column(headings, cells):
    lines = "Top event: Off route\nThreat,Frequency,Barriers\nFog,0.01,Lights; Radio\n"
    barriers = f"\nBarrier,{headings}\nLights,{cells}\nRadio,{cells}\n"
    answer = upload("bow-tie", lines + ENDS + barriers)
    assert answer["top_frequency"] == pytest.approx(1e-4)
    assert "as a target" in doubted(answer)


def test_a_target_yields_in_a_fault_tree():
    file = "Gate,Type,Inputs\nTop,AND,A;B\n\nEvent,Target HEP,Actual HEP\nA,0.01,0.1\nB,0.01,0.2\n"
    assert figures(upload("fault-tree", file))["probability"] == pytest.approx(0.02)


@pytest.mark.parametrize("marks", [("Yes", "No"), ("works", "fails")])
def test_a_fork_named_for_its_success_is_reported_as_the_failure(marks):
    file = f"Seq,Alarm works,Outcome\nPFD,0.1\n1,{marks[0]},Safe\n2,{marks[1]},Rupture\n{START}"
    sent = pipeline.Upload([Document("f", file.encode())], {}, pipeline.read_layout(b"{}"))
    study = pipeline.run(ENTRIES["event-tree"], sent).request
    assert shown(event_tree_sheets.paths(study).rows[-1][1]) == "Failure of 'Alarm works'"
    (event,) = study.events
    assert (event.id, event.name) == ("Alarm works", "Failure of 'Alarm works'")


@pytest.mark.parametrize(
    ("start", "frequency"),
    [
        ("Initiator,Frequency (x10^-3 /yr)\nSlip,2", 2e-3),
        ("Initiator,Frequency [10\u207b\u00b3 yr\u207b\u00b9]\nSlip,2", 2e-3),
        ("Initiator,Frequency per year x 1E-3\nSlip,2", 2e-3),
        ("Initiator,Frequency (% per tow)\nSlip,2", 0.02),
        ("Initiator,Frequency,Unit\nSlip,2,x 1e-3 per year", 2e-3),
        ("Setting,Value\nInitiator,Slip\nFrequency (1e-3/yr),2", 2e-3),
        ("Initiator,Frequency (per 1000 tows)\nSlip,2", 2),
        ("Initiator,Frequency (events/reactor-year)\nSlip,2", 2),
        ("Initiator,Frequency (1/a)\nSlip,2", 2),
    ],
)
def test_the_multiplier_of_a_frequency_is_applied(start, frequency):
    answer = upload("event-tree", tree(rest=f"\n{start}\n"))
    assert last(answer, "frequency") == pytest.approx(0.02 * frequency)
    assert not doubts(answer)


@pytest.mark.parametrize("unit", ["thousandths", "x1000 /yr", "log10", "median", "per 10^-3 yr"])
def test_an_unknown_unit_of_a_frequency_is_doubted(unit):
    answer = upload("event-tree", tree(rest=f"\nInitiator,Frequency ({unit})\nSlip,2\n"))
    assert "was not applied" in doubted(answer)


def test_a_frequency_beside_the_initiator_is_its_own():
    rows = "".join(row.replace(",", ",Slip,2,", 1) for row in PATHS.splitlines(keepends=True))
    head = "Sequence,Initiator,Frequency (/yr),Driver,Walker,Outcome\n"
    answer = upload("event-tree", f"{head}{rows}\nEvent,HEP\nDriver,0.1\nWalker,0.2\n")
    assert last(answer, "frequency") == pytest.approx(0.04)
    assert not doubts(answer)


@pytest.mark.parametrize("numbers", [NUMBERS, "Median HEP,0.1,0.2\nEF,3,3\n"])
@pytest.mark.parametrize(
    "column",
    [
        ("Non-recovery factor", "", "", 0.1),
        ("Non-recovery probability", 1, 0.5, 0.1),
        ("Risk reduction", "", 5, 10),
        ("Frequency", 2, 2, 2),
        ("Credit", "", "", "x 0.1"),
        ("Coupling", "", "HD", "HD"),
    ],
)
def test_a_column_that_does_not_follow_from_the_forks_is_doubted(column, numbers):
    assert column[0] in doubted(upload("event-tree", with_column(*column, numbers=numbers)))


@pytest.mark.parametrize(
    "column",
    [
        ("Ergebniswert", 0.9, 0.08, 0.02),
        ("Probability", 1, 0.1, 0.02),
        ("Frequency (/yr)", "", "", 0.04),
        ("Rank", 3, 2, 1),
        ("Severity", "low", "low", "high"),
    ],
)
def test_own_results_raise_no_doubt(column):
    assert not doubts(upload("event-tree", with_column(*column)))


def events(headings, first, second):
    return tree("", f"\nEvent,HEP,{headings}\nDriver,0.1,{first}\nWalker,0.2,{second}\n{START}")


@pytest.mark.parametrize(
    "column",
    [("Dependence on previous", "", "HD"), ("Link", "-", "high"), ("CCF group", "G", "G")],
)
def test_unread_dependence_is_doubted(column):
    assert column[0] in doubted(upload("event-tree", events(*column)))


@pytest.mark.parametrize("heading", ["Level", "Dependence"])
@pytest.mark.parametrize(
    ("level", "chance"),
    [("ZD", 0.2), ("LD", 4.8 / 20), ("md", 2.2 / 7), ("High (HD)", 1.2 / 2), ("CD", 1)],
)
def test_therp_levels_may_be_abbreviated(heading, level, chance):
    answer = upload("event-tree", events(f"Depends on,{heading}", ",", f"Driver,{level}"))
    assert last(answer) == pytest.approx(0.1 * chance)


def test_a_beta_factor_is_refused_as_one():
    errors = upload("event-tree", events("Beta factor", 0.1, 0.1))["errors"]
    assert "common cause" in errors[0]["message"]


def test_up_works_and_down_fails():
    file = tree().replace("works", "up").replace("fails", "down")
    assert last(upload("event-tree", file)) == pytest.approx(0.02)


@pytest.mark.parametrize(
    "file",
    [
        tree().replace("works", "green").replace("fails", "red"),
        tree().replace("works,Safe", "green,Safe").replace("fails,Strike", "red,Strike"),
        tree("").replace("works", "works (0.9)").replace("fails", "fails (0.1)"),
        tree("").replace("works", "0.9").replace("fails", "0.1"),
    ],
)
def test_unknown_ways_are_refused_at_their_cell(file):
    assert "is no way at a fork" in upload("event-tree", file)["errors"][0]["message"]


def test_a_constant_column_amid_the_scores_is_no_count():
    file = "Expert,Fatigue,Glare,Noise,Age\nE1,5,3,2,45\nE2,6,3,1,52\n"
    layout = {"tables": [{"columns": [{"at": "E", "role": "value"}]}]}
    assert "Glare" not in doubted(upload("fuse", file, layout=layout))
