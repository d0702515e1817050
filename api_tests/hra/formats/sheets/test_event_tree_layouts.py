"""One event tree, in the ways that people write it down, and the traps among them."""

from itertools import product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.hra.formats.sheets.uploads import (
    as_text,
    as_workbook,
    codes,
    doubts,
    merged,
    turned,
    upload,
)

# The driver fails with 0.1, then the walker with 0.2, and then the tower with 0.3.
CHANCES = pytest.approx([0.9, 0.1 * 0.8, 0.1 * 0.2 * 0.7, 0.1 * 0.2 * 0.3])
FORKS = ("Driver", "Walker", "Tower")
STOPS = ("Driver stops", "Walker warns", "Tower intervenes")
FAILS = ("Driver fails to stop", "Walker does not warn", "No call from tower")
ENDS = ("Safe", "Safe", "Safe", "Strike")
CODED_ENDS = ("E1", "E1", "E1", "E2")
START = "\nSetting,Value\nInitiator,Slip\nFrequency,0.01\n"
OPTIONS = {"initiator": {"id": "Slip", "frequency": 0.01}}


def rows(fails="fails", works="works", idle="-", forks=FORKS, ends=ENDS):
    ways = [[fails] * n + [works] + [idle] * (2 - n) for n in range(3)] + [[fails] * 3]
    return [["Sequence", *forks, "Outcome"]] + [
        [f"S{n}", *way, end] for n, (way, end) in enumerate(zip(ways, ends, strict=True), 1)
    ]


def tree(*marks, **more):
    return as_text(rows(*marks, **more))


def events(forks=FORKS, heading="Failure probability", chances=(0.1, 0.2, 0.3)):
    return "\n" + as_text([["Event", heading], *zip(forks, chances, strict=True)])


def with_row(at, row, table=None):
    table = table or rows()
    return [*table[:at], row, *table[at:]]


def with_column(cells, table=None):
    return [[*row, cell] for row, cell in zip(table or rows(), cells, strict=True)]


def listing(*lists, heading="Conditions"):
    own = ([f"S{n}", each, ENDS[n - 1]] for n, each in enumerate(lists, 1))
    return as_text([["Sequence", heading, "Outcome"], *own])


REST = events() + START
NUMBERS = ["Failure probability", 0.1, 0.2, 0.3, ""]
RESULTS = ["Frequency (per year)", "9.0E-3", "8.0E-4", "1.4E-4", "6.0E-5"]
STAIRS = (
    "Sequence,Driver,Walker,Tower,Outcome\nS1,S,,,Safe\nS2,F,S,,Safe\nS3,,F,S,Safe\nS4,,,F,Strike\n"
)
LAYOUTS = {
    "fails and works": tree() + REST,
    "with full stops": tree("Fails.", "Works.") + REST,
    "F and S, blanks": tree("F", "S", "") + REST,
    "failure and success": tree("Failure", "Success", "n/a") + REST,
    "occurs": tree("occurs", "does not occur") + events(heading="Probability") + START,
    "true and false": tree("TRUE", "FALSE") + events(heading="P") + START,
    "T and F": tree("T", "F") + REST,
    "a legend below": tree(0, 1, ends=CODED_ENDS) + "\n1 = success; 0 = failure\n" + REST,
    "a legend above": "Key: Y = barrier works\n" + tree("N", "Y", ends=CODED_ENDS) + REST,
    "a legend against the headings": "1 = OK\n" + tree(0, 1, forks=FAILS) + events(FAILS) + START,
    "a footnote that is no legend": tree(1, 0) + "Step 1: success is rare at night\n" + REST,
    "the chance of recovery": tree()
    + events(heading="Recovery probability", chances=(0.9, 0.8, 0.7))
    + START,
    "an initiator of 1 in N": tree() + REST.replace("Frequency,0.01", "Frequency (1 in N),100"),
    "yes to a failure": tree("yes", "no", forks=FAILS, ends=CODED_ENDS) + events(FAILS) + START,
    "1 to a failure": tree(1, 0, "", forks=FAILS) + events(FAILS, "Probability") + START,
    "yes to a success": tree("no", "yes", forks=STOPS) + events(STOPS) + START,
    "1 to a success": tree(0, 1, forks=[f"{s}?" for s in STOPS]) + events(STOPS, "HEP") + START,
    "yes to a name, told by outcomes": tree("N", "Y") + REST,
    "1 to a name, told by outcomes": tree(1, 0) + REST,
    "yes, with the chance of yes": tree("no", "yes", forks=STOPS)
    + events(STOPS, "Probability", (0.9, 0.8, 0.7))
    + START,
    "yes, told by own results": as_text(with_column(RESULTS, rows("no", "yes", ends=CODED_ENDS)))
    + REST,
    "one heading of each sense": "Seq,Driver stops,Walker misses it,Tower warns,End state\n"
    "S1,yes,,,OK\nS2,no,no,,OK\nS3,no,yes,yes,OK\nS4,no,yes,no,Strike\n"
    + events(("Driver stops", "Walker misses it", "Tower warns"))
    + START,
    "reliabilities": tree() + events(heading="Reliability", chances=(0.9, 0.8, 0.7)) + START,
    "P(success)": tree() + events(heading="P(success)", chances=("90%", "80%", "70%")) + START,
    "P(fail)": tree() + events(heading="P(fail)", chances=("1 in 10", "1/5", 0.3)) + START,
    "numbers below the header": as_text(with_row(1, NUMBERS)) + START,
    "numbers above the header": as_text(with_row(0, NUMBERS)) + START,
    "numbers above, apart": "Tow study\n\nP(fail),0.1,0.2,0.3\n\n" + tree() + START,
    "numbers at the foot": as_text(with_row(5, NUMBERS)) + START,
    "numbers at the foot, apart": tree() + "\nHEP,0.1,0.2,0.3\n" + START,
    "numbers with no label": as_text(with_row(1, ["", 0.1, 0.2, 0.3], rows("F", "S"))) + START,
    "numbers of success": as_text(with_row(1, ["Success probability", 0.9, 0.8, 0.7])) + START,
    "numbers of both": as_text(with_row(1, ["P(success)", 0.9, 0.8, 0.7], with_row(1, NUMBERS)))
    + START,
    "numbers over 1 and 0": as_text(with_row(1, NUMBERS, rows(1, 0, forks=FAILS))) + START,
    "turned": as_text(turned(rows())) + REST,
    "turned, with numbers": as_text(turned(with_row(1, NUMBERS))) + START,
    "turned, under Event": as_text(turned(with_row(1, NUMBERS))).replace("Sequence", "Event")
    + START,
    "own results": as_text(
        with_column(["Probability", 0.9, 0.08, 0.014, 0.006], with_column(RESULTS))
    )
    + "Total,,,,,0.01,1\n"
    + REST,
    "names and notes": as_text(
        with_column(["Notes", "", "Seen twice", "", ""], with_column(["Description", *"abcd"]))
    )
    + REST,
    "stairs": STAIRS + REST,
    "dittos": STAIRS.replace("S3,,", "S3,ditto,").replace("S4,,,", 'S4,"""",\u3003,') + REST,
    "no ids": as_text([row[1:] for row in rows()]) + REST,
    "numbered": tree("F", "S").replace("\nS", "\n").replace("Sequence", "No.") + REST,
    "outcome first": as_text([[row[0], row[4], *row[1:4]] for row in rows()]) + REST,
    "an outcome called failure": tree(ends=("Success",) * 3 + ("Failure",)) + REST,
    "events first": START + events() + "\n" + tree(),
    "no gaps": tree() + events().lstrip() + START.lstrip(),
    "gaps between rows": tree().replace("\r\n", "\n\n") + REST,
    "codes and names": tree(forks=("A: Driver", "Walker (B)", "tower"))
    + "\nEvent,Name,Probability\nA,Driver,0.1\nB,Walker,0.2\nC,Tower,0.3\n"
    + START,
    "events called F, S and P": tree("F", "S", forks="FSP") + events("FSP") + START,
    "two rows of headings": as_text(
        with_row(0, ["", "Driver stops", "Walker warns", "Tower calls", ""], rows(forks="ABC"))
    )
    + events("ABC")
    + START,
    "a heading over the forks": "Sequence,Recoveries,,,Outcome\n,Driver,Walker,Tower,\n"
    + as_text(rows()[1:])
    + REST,
    "German": "Pfad;Fahrer;Einweiser;Turm;Endzustand\n"
    + as_text(rows("Versagen", "Erfolg")[1:], ";")
    + "\nEreignis;Ausfallwahrscheinlichkeit\nFahrer;0,1\nEinweiser;0,2\nTurm;0,3\n"
    + START.replace(",", ";"),
    "a gate": tree()
    + "\nGate,Type,Inputs\nWalker,OR,Radio;Late\n"
    + events(("Driver", "Radio", "Late", "Tower"), chances=(0.1, 1 / 9, 0.1, 0.3))
    + START,
    "events with a column of yes": tree()
    + "\nEvent,HEP,Human\nDriver,0.1,yes\nWalker,0.2,yes\nTower,0.3,no\n"
    + START,
    "slashes": listing("/Driver", "Driver /Walker", "Driver Walker /Tower", "Driver Walker Tower")
    + REST,
    "not": listing(
        "not Driver",
        "Driver; not Walker",
        "Driver, Walker, not Tower",
        "Driver AND Walker AND Tower",
        heading="Path taken",
    )
    + REST,
    "products": listing("~A", "A * ~B", "A & B & !C", "A*B*C", heading="Logic")
    + events("ABC")
    + START,
    "worded": listing(
        "Driver works",
        "Driver fails; Walker works",
        "Driver=fails, Walker=fails, Tower=works",
        "Driver: fails; Walker: fails; Tower (fails)",
    )
    + REST,
    "an initiator's table": tree()
    + events()
    + "\nInitiating event,Frequency (per year)\nSlip,0.01\n",
    "an initiator's lines": "Initiator,Slip\nFrequency (x10^-3),10\n\n" + tree() + events(),
    "an initiator's title": "Initiating event: Slip\n" + tree() + events() + "\nFrequency,0.01\n",
    "an initiator's column": as_text(
        [
            [r[0], c, *r[1:]]
            for r, c in zip(
                with_row(1, NUMBERS), ("Initiating event", 0.01, "Slip", "", "", ""), strict=True
            )
        ]
    ),
    "an initiator as a fork": as_text(
        [
            [r[0], c, *r[1:]]
            for r, c in zip(with_row(1, NUMBERS), ("Slip", 0.01, *["occurs"] * 4), strict=True)
        ]
    )
    + "\nSetting,Value\nInitiator,Slip\n",
    "merged": merged(
        as_workbook(
            {
                "Tree": [
                    r.split(",") for r in STAIRS.replace("S2,F,S,,Safe", "S2,F,S,,").splitlines()
                ],
                "Data": [r.split(",") for r in REST.splitlines()],
            }
        ),
        "B3:B5",
        "C4:C5",
        "E2:E3",
    ),
}


def assert_right(answer):
    assert "errors" not in answer, answer["errors"]
    assert [each["probability"] for each in answer["sequences"]] == CHANCES
    assert [each["frequency"] for each in answer["outcomes"]] == pytest.approx([0.00994, 6e-5])
    assert answer["initiator"] == "Slip"


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout(name):
    answer = upload("event-tree", LAYOUTS[name])
    assert_right(answer)
    assert not doubts(answer)
    assert_right(upload("event-tree", LAYOUTS[name], layout=answer["reading"]))


BLIND = {"ends": CODED_ENDS}
DOUBTED = {
    "yes to a success, by words alone": tree("no", "yes", forks=STOPS, **BLIND)
    + events(STOPS)
    + START,
    "1 to a name": tree(1, 0, **BLIND) + events(heading="Probability") + START,
    "true to a name": tree("TRUE", "FALSE", **BLIND) + REST,
    "a struck-off tail": tree() + "S5,,,,Other\n" + REST,
}


@pytest.mark.parametrize("name", DOUBTED)
def test_a_likely_reading_is_doubted_until_it_is_sent_back(name):
    answer = upload("event-tree", DOUBTED[name])
    assert_right(answer)
    assert doubts(answer)
    settled = upload("event-tree", DOUBTED[name], layout=answer["reading"])
    assert_right(settled)
    assert not doubts(settled)


HIGH = (0.9, 0.8, 0.7)
TRAPS = {
    "two legends": ("Y = works\nN = works\n" + tree("N", "Y") + REST, "ambiguous_value"),
    "another number in a heading": (
        tree(forks=("A (0.5)", "B", "C")) + events("ABC") + START,
        "unknown_reference",
    ),
    "the initiator among the events": (
        tree() + events() + "Slip,0.01\n\nSetting,Value\nInitiator,Slip\n",
        "doubtful_value",
    ),
    "yes to a name": (tree("no", "yes", **BLIND) + REST, "ambiguous_value"),
    "a rare success": (
        tree("no", "yes", forks=STOPS) + events(STOPS, "Probability") + START,
        "ambiguous_value",
    ),
    "words against outcomes": (
        tree("yes", "no", forks=STOPS) + events(STOPS) + START,
        "ambiguous_value",
    ),
    "1 for works under a failure": (
        tree(0, 1, forks=FAILS) + events(FAILS) + START,
        "doubtful_header",
    ),
    "a likely success": (
        tree(forks=STOPS) + events(STOPS, "Probability", HIGH) + START,
        "ambiguous_value",
    ),
    "a likely failure": (tree() + events(FORKS, "Probability", HIGH) + START, "doubtful_header"),
    "listed successes": (
        listing("Driver stops", "not Driver stops") + events(STOPS) + START,
        "ambiguous_value",
    ),
    "only failures listed": (listing("Driver", "Driver; Walker") + REST, "doubtful_header"),
    "an or": (listing("Driver or Walker", "/Driver /Walker") + REST, "unknown_reference"),
    "both ways": (listing("Driver; /Driver", "/Driver") + REST, "conflicting_fields"),
    "a misspelt mark": (tree().replace("S3,fails", "S3,fials") + REST, "invalid_value"),
    "a misspelt first row": (tree().replace("S1,works", "S1,wroks") + REST, "invalid_value"),
    "two manners": (tree().replace("S1,works", "S1,no") + REST, "invalid_value"),
    "crosses": (tree("x", "") + REST, "invalid_value"),
    "chances for marks": (tree(0.1, 0.9) + REST, "invalid_value"),
    "a misspelt fork": (tree(forks=("Driver", "Wlaker", "Tower")) + REST, "unknown_reference"),
    "a fork twice": (tree(forks=("Driver", "Tower", "Tower")) + REST, "duplicate_id"),
    "labels in mid-branch": (
        STAIRS.replace("S2,F", "S2,").replace("S3,,", "S3,F,") + REST,
        "doubtful_value",
    ),
    "stairs with a step missing": (STAIRS.replace("S1,S,,,Safe\n", "") + REST, "doubtful_value"),
    "an outcome left blank": (tree(ends=("Safe", "", "", "Strike")) + REST, "doubtful_value"),
    "one id, two outcomes": (tree().replace("S4", "S3") + REST, "conflicting_fields"),
    "two probabilities": (
        as_text(with_row(1, ["HEP", 0.1, 0.5, 0.3])) + REST,
        "conflicting_fields",
    ),
    "no probabilities": (tree() + START, "missing"),
    "two initiators": (
        tree() + events() + "\nInitiator,Frequency\nSlip,0.01\nJolt,0.02\n",
        "conflicting_fields",
    ),
    "an unnamed initiator as a fork": (
        as_text(with_column(["Turn", 0.01, *["occurs"] * 4], with_row(1, NUMBERS))) + START,
        "doubtful_header",
    ),
    "a second tree": (tree() + "\n" + tree().replace("\nS", "\nT") + REST, "doubtful_table"),
}


@pytest.mark.parametrize("name", TRAPS)
def test_a_trap_is_refused_or_doubted_at_its_cell(name):
    file, code = TRAPS[name]
    assert codes(upload("event-tree", file)).get(code, "").startswith("f:")


def test_the_layout_says_what_yes_means():
    layout = {"tables": [{"range": "A1", "columns": [{"at": "B:D", "role": "no_occurs"}]}]}
    assert_right(upload("event-tree", TRAPS["yes to a name"][0], layout=layout))


def test_the_layout_goes_before_a_legend():
    layout = {"tables": [{"range": "A2", "columns": [{"at": "B:D", "role": "no_occurs"}]}]}
    assert_right(upload("event-tree", "Y = works\n" + tree("N", "Y") + REST, layout=layout))


def test_outcomes_that_differ_only_in_case_are_one():
    answer = upload("event-tree", tree(ends=("Safe", "safe", "Safe", "Strike")) + REST)
    assert_right(answer)
    assert [each["pointer"] for each in doubts(answer)] == ["f:3"]


def test_own_results_are_said_to_be_passed_over():
    warnings = upload("event-tree", LAYOUTS["own results"])["warnings"]
    assert sum("results of your own" in each["message"] for each in warnings) == 2


def test_rows_of_one_id_are_its_paths():
    answer = upload("event-tree", tree().replace("S2", "S1").replace("S3", "S1") + REST)
    found = {each["id"]: each["probability"] for each in answer["sequences"]}
    assert found == pytest.approx({"S1": 0.994, "S4": 0.006})


def test_the_options_give_what_the_file_lacks():
    assert codes(upload("event-tree", tree() + events())) == {"missing": "/initiator"}
    assert_right(upload("event-tree", tree() + events(), options=OPTIONS))
    named = tree() + events() + "\nSetting,Value\nInitiator,Slip\n"
    assert_right(upload("event-tree", named, options={"initiator": {"frequency": 0.01}}))
    own = [{"id": fork, "probability": n / 10} for n, fork in enumerate(FORKS, 1)]
    assert_right(upload("event-tree", tree(), options=OPTIONS | {"events": own}))


def test_another_initiator_does_not_take_the_frequency_in_the_file():
    answer = upload("event-tree", tree() + REST, options={"initiator": {"id": "Jolt"}})
    assert answer["sequences"][0]["frequency"] is None


@st.composite
def trees(draw, start=0):
    """The paths of a whole tree, which may skip forks."""
    if start == 4 or (start and draw(st.booleans())):
        return [{}]
    fork = draw(st.integers(start, 3))
    return [{fork: way} | rest for way in (False, True) for rest in draw(trees(fork + 1))]


@given(trees(), st.sampled_from([*product(("", "-"), (False, True), (False, True))]))
def test_any_tree_is_read_whole_or_as_stairs_either_way_up(paths, style):
    idle, is_stairs, is_turned = style
    chances = (0.1, 0.2, 0.3, 0.4)
    table, expected = [["Sequence", *"ABCD", "Outcome"]], []
    for number, (above, path) in enumerate(zip([{}, *paths], paths, strict=False)):
        start = min(n for n in path if path[n] != above.get(n)) * is_stairs
        marks = [
            "" if n < start else {True: "F", False: "S"}.get(path.get(n), idle) for n in range(4)
        ]
        table.append([f"Q{number}", *marks, "End"])
        expected.append(prod(chances[n] if way else 1 - chances[n] for n, way in path.items()))
    file = as_text(turned(table) if is_turned else table) + events("ABCD", chances=chances) + START
    answer = upload("event-tree", file)
    assert [each["probability"] for each in answer["sequences"]] == pytest.approx(expected)
    assert not doubts(answer)


@pytest.mark.parametrize(
    ("title", "is_doubted"), [("Slip (2 per year)", True), ("Slip, 0.002", True), ("Slip 2", False)]
)
def test_a_frequency_in_the_initiators_name_is_in_doubt(title, is_doubted):
    tables = "Sequence,Driver,Outcome\n1,success,Safe\n2,failure,Strike\n\nEvent,HEP\nDriver,0.1\n"
    answer = upload("event-tree", f'"Initiating event: {title}"\n' + tables)
    assert ("doubtful_value" in codes(answer)) == is_doubted
