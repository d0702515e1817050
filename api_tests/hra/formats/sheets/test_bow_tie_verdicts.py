"""Columns, notes and formats that bear on a bow-tie's verdict are read, refused or doubted."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from api_tests.hra.formats.sheets.test_bow_tie_layouts import (
    CHANCES,
    HARMS,
    LONG,
    LONG_HARMS,
    MORE_EVENTS,
    NIGHT,
    PER_FLIGHT,
    PLAIN,
    REST,
    THREATS,
    TOP,
    cells,
    events,
    figures,
    like,
    often,
)
from api_tests.hra.formats.sheets.uploads import as_text, as_workbook, codes, doubts, upload


def read(file, **more):
    return upload("bow-tie", file, **more)


def widened(table, *columns):
    rows = zip(cells(table.replace("\r", "")), *columns, strict=True)
    return "\n" + as_text([*row, *more] for row, *more in rows)


def beside_harms(*column, harms=HARMS):
    return THREATS + widened(harms, column) + events() + TOP


def beside_barriers(*column):
    return THREATS + HARMS + widened(events("Barrier,PFD"), column) + TOP


def assert_clean(file, **changes):
    answer = read(file)
    assert (figures(answer), doubts(answer)) == (like(**changes), [])
    assert figures(read(file, layout=answer["reading"])) == like(**changes)


@pytest.mark.parametrize(
    "column",
    [
        ("Limit", 1e-8, 1e-6),
        ("Tolerable frequency", 1e-8, 1e-6),
        ("Max acceptable frequency (per flight)", 1e-8, 1e-6),
        ("Target level of safety", 1e-8, 1e-6),
        ("Risk limit", "1e-8 per flight", "1 in 1,000,000 flights"),
    ],
)
def test_a_limit_beside_its_consequence(column):
    assert_clean(beside_harms(*column), limits={"major": 1e-8, "minor": 1e-6})


@pytest.mark.parametrize(
    "file",
    [
        beside_harms("Limit", 1e-8, 1e-6, harms=HARMS.replace("Minor", "Major")),
        beside_harms("Limit", 1e-8, 1e-6) + "\nSeverity,Limit\nMajor,1e-7\n",
    ],
)
def test_a_severity_has_one_limit(file):
    assert list(codes(read(file))) == ["conflicting_fields"]


@pytest.mark.parametrize("heading", ["Ceiling", "Grenzwert", "Risk appetite", "Max frequency", "P"])
def test_unknown_numbers_beside_consequences_never_lower_the_risk(heading):
    answer = read(beside_harms(heading, 1e-8, 1e-6))
    assert (figures(answer), len(doubts(answer))) == (like(), 1)


@pytest.mark.parametrize("column", [("Residual frequency", 1e-8, 1e-6), ("Risk score", 12, 6)])
def test_own_results_beside_consequences_raise_no_doubt(column):
    assert_clean(beside_harms(*column))


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Serviceable", "U/S", "Serviceable", "Serviceable"),
        ("Existing / New", "Existing", "New", "Existing", "Existing"),
        ("Status", "OK", "INOP (MEL)", "OK", "OK"),
        ("Status", "Live", "Awaiting parts", "Live", "Live"),
        ("Tila", "käytössä", "rikki", "käytössä", "käytössä"),
        ("Flag", "", "Q3", "", ""),
        ("Notes", "", "Withdrawn in May", "", ""),
    ],
)
def test_a_barrier_that_is_set_apart_is_doubted_at_its_row(column):
    file = beside_barriers(*column)
    line = 1 + next(n for n, row in enumerate(file.splitlines()) if row.startswith("Radio,"))
    assert [each["pointer"] for each in doubts(read(file))] == [f"f:{line}"]


@pytest.mark.parametrize(
    "file",
    [
        beside_barriers("Status", *["Mothballed"] * 4),
        beside_barriers("In place?", "Yes", "", "Yes", "Yes"),
        widened(LONG, ("Tila", "a", "b", "a")) + LONG_HARMS + TOP,
    ],
)
def test_other_signs_that_a_barrier_is_out(file):
    assert len(doubts(read(file))) == 1


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Active", "In place", "Active", "OK"),
        ("In place?", *["Yes"] * 4),
        ("Owner", "Ops", "ATC", "Ops", "Ops"),
        ("Barrier type", "Active", "Passive", "Active", "Active"),
        ("Site", *["Oslo"] * 4),
        ("Last audit", "2024-01-02", "2024-03-04", "2024-01-02", "2024-01-02"),
        ("Notes", "", "From the maker", "", ""),
    ],
)
def test_an_ordinary_register_raises_no_doubt(column):
    assert_clean(beside_barriers(*column))


def edited(text, places, **attributes):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook({"S": cells(text.replace("\r", ""))})))
    for place in places.split():
        cell = book["S"][place]
        cell.value = float(cell.value) if cell.value[0].isdigit() else cell.value
        for name, value in attributes.items():
            setattr(cell, name, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("code", "numbers"),
    [
        ('0.0" per 1000 flights"', (1, 4)),
        ('0.0"/10k sectors"', (10, 40)),
        ('"1 in "#,##0" flights"', (1000, 250)),
        ('0.0%" of flights"', (0.001, 0.004)),
        ("0.00E+00", (0.001, 0.004)),
    ],
)
def test_a_unit_in_a_frequencys_format(code, numbers):
    assert_clean(edited(often("Frequency", *numbers), "B2 B3", number_format=code))


@pytest.mark.parametrize(
    ("places", "attributes", "code"),
    [
        ("B2", {"number_format": '0.000" per hour"'}, "ambiguous_number"),
        ("B10", {"number_format": '0.0" per 1000"'}, "doubtful_value"),
        ("B1", {"comment": Comment("per 1000 flights", "me")}, "doubtful_value"),
        ("D2", {"comment": Comment("Off until May", "me")}, "doubtful_value"),
    ],
)
def test_what_is_said_beside_a_cell(places, attributes, code):
    assert codes(read(edited(PLAIN, places, **attributes)))[code] == f"f:S!{places}"


def register(header, *own, chances=(0.1, 0.02, 0.05, 0.2)):
    columns = ([head, "", "", cell, ""] for head, cell in own)
    return THREATS + HARMS + widened(events(header, chances), *columns)


FACTOR, CONTROLS = ("Escalation", "Night"), ("Controls", "Lights")
ITS_CHANCE = ("Escalation probability", 0.3)
IN_LINE = widened(LONG, ("Escalation", "", "", "Night"), ("Controls", "", "", "Lights"))
OTHERS = "\nEvent,Probability\nLights,0.04\n"


@pytest.mark.parametrize(
    "file",
    [
        register("Barrier,PFD", FACTOR, CONTROLS) + "Night,0.3,,\nLights,0.04,,\n",
        register("Barrier,Failure probability", FACTOR, CONTROLS) + OTHERS + "Night,0.3\n",
        register("Barrier,PFD", FACTOR, ITS_CHANCE, CONTROLS) + OTHERS,
        register(
            "Barrier,Effectiveness", FACTOR, ITS_CHANCE, CONTROLS, chances=(0.9, 0.98, 0.95, 0.8)
        )
        + OTHERS,
        IN_LINE + LONG_HARMS + OTHERS + "Night,0.3\n",
        widened(IN_LINE, (ITS_CHANCE[0], "", "", 0.3)) + LONG_HARMS + OTHERS,
        THREATS
        + HARMS
        + MORE_EVENTS
        + "\nEscalation,Affects barrier,Controls\nNight,Lookout,Lights\n",
    ],
)
def test_escalations_beside_their_barriers(file):
    assert_clean(file + TOP, **NIGHT)


@pytest.mark.parametrize("barriers", [("Brief", "Radio"), ("Brief", "Brief")])
def test_one_name_for_two_fleets_is_refused(barriers):
    rows = "Threat,Fleet,Frequency,Barrier\nFog,A320,0.002,{}\nFog,B737,0.002,{}\n"
    assert codes(read(rows.format(*barriers) + REST)) == {"duplicate_id": "f:3"}


@pytest.mark.parametrize(
    "file",
    [
        THREATS + HARMS + widened(events(header, first), second) + TOP
        for header, first, second in (
            ("Barrier,Target PFD", [0.01] * 4, ("Actual PFD", *CHANCES.values())),
            ("Barrier,Actual PFD", CHANCES.values(), ("Target PFD", *[0.01] * 4)),
            ("Barrier,PFD", CHANCES.values(), ("Upper PFD", *[0.5] * 4)),
            ("Barrier,Design reliability", [0.99] * 4, ("Field reliability", 0.9, 0.98, 0.95, 0.8)),
        )
    ]
    + [
        "Threat,Frequency,Barrier,Target PFD,Actual PFD\nMarkings,0.001,Brief,0.01,0.1\n"
        ",,Radio,0.01,0.02\nGlare,0.004,Lookout,0.01,0.05\n" + LONG_HARMS + TOP
    ],
)
def test_of_two_chances_the_plain_or_the_safer_is_read_in_doubt(file):
    answer = read(file)
    assert figures(answer) == like()
    assert doubts(answer)


def test_a_scale_and_a_unit_in_one_bracket():
    assert_clean(often("Frequency (x10^-3 per flight)", 1, 4))


def test_barriers_as_a_type_of_row_are_refused_with_advice_that_works():
    head = "Type,Description,Frequency,Severity,"
    outline = head + "PFD\nThreat,Markings,0.001,,\nBarrier,Brief,,,0.1\nThreat,Glare,0.004,,\n"
    assert codes(read(outline + TOP)) == {"wrong_shape": "f:3"}
    assert_clean(
        head + "Barrier,PFD\nThreat,Markings,0.001,,,\n,,,,Brief,0.1\n,,,,Radio,0.02\n"
        "Threat,Glare,0.004,,,\n,,,,Lookout,0.05\nConsequence,Strike,,major,,\n,,,,Radio,0.02\n"
        ",,,,Brakes,0.2\nConsequence,Rut,,minor,,\n,,,,Brakes,0.2\n" + TOP
    )


def test_the_advice_on_thousands_is_in_plain_numbers():
    (error,) = read(PLAIN + 'Flights per year,"50,000"\n')["errors"]
    assert "Write 50000 or 50, whichever" in error["message"]


@pytest.mark.parametrize(
    ("cost", "budget", "is_doubted"),
    [
        ("Cost (thousands)", "Budget", True),
        ("Cost (k€)", "Budget (€)", True),
        ("Cost", "Budget (millions)", True),
        ("Cost (k€)", "Budget (k€)", False),
        ("Cost (EUR)", "Budget", False),
    ],
)
def test_costs_and_the_budget_need_one_scale(cost, budget, is_doubted):
    measures = f"{budget},20\n\nMeasure,{cost},Barrier,New probability\nTrain,10,Brief,0.01\n"
    assert bool(doubts(read(PER_FLIGHT + measures))) == is_doubted
