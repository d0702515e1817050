"""One bow-tie, in the ways that safety staff write it down, and the traps among them."""

import pytest

from api_tests.hra.formats.sheets.uploads import (
    as_text,
    as_workbook,
    codes,
    doubts,
    merged,
    post,
    turned,
    upload,
)
from api_tests.support import refusal
from hra.catalogue import ENTRIES
from hra.formats.document import Document
from hra.pipeline import Upload, run

CHANCES = {"Brief": 0.1, "Radio": 0.02, "Lookout": 0.05, "Brakes": 0.2}
TWIN = {
    "top": "Off route",
    "threats": [
        {"id": "Markings", "frequency": 0.001, "barriers": ["Brief", "Radio"]},
        {"id": "Glare", "frequency": 0.004, "barriers": ["Lookout"]},
    ],
    "consequences": [
        {"id": "Strike", "severity": "major", "barriers": ["Radio", "Brakes"]},
        {"id": "Rut", "severity": "minor", "barriers": ["Brakes"]},
    ],
    "events": [{"id": name, "probability": chance} for name, chance in CHANCES.items()],
}

THREATS = "Threat,Frequency,Barrier 1,Barrier 2\nMarkings,0.001,Brief,Radio\nGlare,0.004,Lookout,\n"
HARMS = "\nConsequence,Severity,Barrier 1,Barrier 2\nStrike,Major,Radio,Brakes\nRut,Minor,Brakes,\n"
TOP = "\nSetting,Value\nTop event,Off route\n"
YEAR = "Flights per year,50000\n"


def events(header="Event,Probability", chances=(0.1, 0.02, 0.05, 0.2)):
    return f"\n{header}\n" + as_text(zip(CHANCES, chances, strict=True))


REST = HARMS + events() + TOP
PLAIN = THREATS + REST
PER_FLIGHT = PLAIN.replace("Frequency", "Frequency (per flight)")


def often(heading, first, second):
    rows = [
        ["Threat", heading, "Barriers"],
        ["Markings", first, "Brief; Radio"],
        ["Glare", second, "Lookout"],
    ]
    return as_text(rows) + REST


def cells(text):
    return [line.split(",") for line in text.strip("\n").splitlines()]


LONG = (
    "Threat,Frequency,Barrier,Failure probability\n"
    "Markings,0.001,Brief,0.1\n,,Radio,0.02\nGlare,0.004,Lookout,0.05\n"
)
LONG_HARMS = (
    "\nConsequence,Severity,Barrier,Effectiveness\n"
    "Strike,major,Radio,98%\nStrike,major,Brakes,80%\nRut,minor,Brakes,80%\n"
)
TYPED = (
    "Type,Name,Frequency,Severity,Barriers\nThreat,Markings,0.001,,Brief;Radio\n"
    "Threat,Glare,0.004,,Lookout\nConsequence,Strike,,major,Radio;Brakes\n"
    "Consequence,Rut,,minor,Brakes\n"
)
BARE = (
    "Threat,Frequency\nMarkings,0.001\nGlare,0.004\n\nConsequence,Severity\nStrike,major\n"
    "Rut,minor\n"
)
WORKING = (0.9, 0.98, 0.95, 0.8)
COMMA = events().replace("Brief", '"Brief, crew"')


def listing(barriers, stock=None):
    """The first threat's barriers in one cell."""
    rows = [
        ["Threat", "Frequency", "Barriers"],
        ["Markings", 0.001, barriers],
        ["Glare", 0.004, "Lookout"],
    ]
    return as_text(rows) + HARMS + (stock or events()) + TOP


def with_column(heading, first, second):
    rows = zip(cells(THREATS), (heading, first, second), strict=True)
    return as_text([*row, cell] for row, cell in rows) + REST


def rated(heading):
    harms = zip(cells(HARMS), (heading, 0.1, 1), strict=True)
    return THREATS + "\n" + as_text([*row, cell] for row, cell in harms) + events() + TOP


LAYOUTS = {
    "barriers named like headings": PLAIN.replace("Radio", "Barrier 2").replace("Brief", "Control"),
    "a barrier named like a frequency": PLAIN.replace("Radio", "Frequency check"),
    "a comma in a name, among commas": listing("Brief, crew, Radio", COMMA),
    "a comma in a name, on lines": listing("Brief, crew\nRadio", COMMA),
    "a comma in a name, with semicolons": listing("Brief, crew; Radio", COMMA),
    "a comma in a name, beside its number": LONG.replace("Brief", '"Brief, crew"')
    + LONG_HARMS
    + TOP,
    "listed with and": listing("Brief and Radio"),
    "titles and notes": "Acme Air\n\n" + THREATS + "Note: from flight data\n" + REST,
    "a sum under another name": THREATS + "All threats,0.005,,\n" + REST,
    "a sum without a name": THREATS + ",0.005,,\n" + REST,
    "sections": PLAIN.replace("Markings", "Airport\nMarkings").replace("Glare", "Sky\nGlare"),
    "a lone barrier above the next header": "Threat,Frequency,Barrier\nGlare,0.004,Lookout\n"
    "Markings,0.001,Brief\n,,Radio" + REST,
    "an outline": "Threat,Frequency,Barrier\nMarkings,0.001,\n,,Brief\n,,Radio\n\n"
    "Glare,0.004,\n,,Lookout\n" + REST,
    "ordinals under a heading": PLAIN.replace(
        "Barrier 1,Barrier 2\n", "Preventive barriers,\n,,First,Second\n", 1
    ),
    "a register with types": THREATS
    + HARMS
    + "\nID,Barrier,Type,Effectiveness\nB1,Brief,Human,90%\n"
    "B2,Radio,Hardware,98%\nB3,Lookout,Human,95%\nB4,Brakes,Hardware,80%\n" + TOP,
    "the chance of detection": THREATS
    + HARMS
    + events("Barrier,Probability of detection", WORKING)
    + TOP,
    "a failure rate in percent": THREATS
    + HARMS
    + events("Barrier,Failure rate (%)", (10, 2, 5, 20))
    + TOP,
    "severities in capitals": PLAIN.replace("Major", " MAJOR "),
    "percent cells": often("Frequency", "0.1%", "0.4%"),
    "pa": often("Frequency pa", 50, 200) + YEAR,
    "units without a heading": "Threat,Frequency,,Barriers\nMarkings,50,per year,Brief;Radio\n"
    "Glare,200,per year,Lookout\n" + REST + YEAR,
    "a column each": PLAIN,
    "listed": often("Frequency", 0.001, 0.004),
    "listed with commas": often("Frequency per flight", 0.001, 0.004).replace(
        "Brief; Radio", '"brief, radio"'
    ),
    "listed with arrows": often("Frequency", 0.001, 0.004).replace("; ", " \u2192 "),
    "listed on lines": often("Frequency", 0.001, 0.004).replace(
        "Brief; Radio", '"1. Brief\n2. Radio"'
    ),
    "under one heading": PLAIN.replace("Barrier 1,Barrier 2", "Barriers,"),
    "a row each": LONG + LONG_HARMS + TOP,
    "a row each, alone in it": "Threat,Frequency,Barrier\nGlare,0.004,Lookout\n"
    "Markings,0.001,Brief\n,,Radio\n" + REST,
    "a row each, with more": "Ref,Threat,Frequency,Order,Barrier,Barrier type,Owner,PFD\n"
    "R1,Markings,0.001,2,Radio,Hardware,ATC,0.02\nR2,Markings,0.001,1,Brief,Human,Ops,0.1\n"
    "R3,Glare,0.004,1,Lookout,Human,Ops,0.05\n" + LONG_HARMS + TOP,
    "merged": merged(
        as_workbook({"Threats": cells(LONG), "Rest": cells(LONG_HARMS + TOP)}), "A2:A3", "B2:B3"
    ),
    "a merged barrier": merged(
        as_workbook(
            {
                "Right": cells(
                    "Consequence,Severity,Barrier 1,Barrier 2\nStrike,major,Radio,Brakes\n"
                    "Rut,minor,,"
                ),
                "Left": cells(THREATS + events() + TOP),
            }
        ),
        "D2:D3",
    ),
    "numbers beside each": "Threat,Frequency,Barrier 1,PFD 1,Barrier 2,PFD 2\n"
    "Markings,0.001,Brief,0.1,Radio,0.02\nGlare,0.004,Lookout,0.05,,\n" + LONG_HARMS + TOP,
    "numbers after all": "Threat,Frequency,Barrier 1,Barrier 2,"
    "Barrier 1 effectiveness (%),Barrier 2 effectiveness (%)\n"
    "Markings,0.001,Brief,Radio,90,98\nGlare,0.004,Lookout,,95,\n" + LONG_HARMS + TOP,
    "two rows of headings": "Threat,Frequency,Barrier 1,,Barrier 2,\n"
    ",,Name,Probability,Name,Probability\n"
    "Markings,0.001,Brief,0.1,Radio,0.02\nGlare,0.004,Lookout,0.05,,\n" + LONG_HARMS + TOP,
    "a type": TYPED + events() + TOP,
    "a type, with gaps": TYPED.replace("\nConsequence,S", "\n\nConsequence,S") + events() + TOP,
    "a type as a letter": TYPED.replace("Threat,", "T,").replace("Consequence,", "C,")
    + events()
    + TOP,
    "no type": as_text(row[1:] for row in cells(TYPED)) + events() + TOP,
    "a column of ids each": "Threat,Consequence,Frequency,Severity,Barriers\n"
    "Markings,,0.001,,Brief;Radio\n"
    "Glare,,0.004,,Lookout\n,Strike,,major,Radio;Brakes\n,Rut,,minor,Brakes\n" + events() + TOP,
    "as it is drawn": "Threat,Frequency,Barriers,Top event,Barriers,"
    "Consequence,Severity\n"
    "Markings,0.001,Brief;Radio,Off route,Radio;Brakes,Strike,major\n"
    "Glare,0.004,Lookout,,Brakes,Rut,minor\n" + events(),
    "as it is drawn, by words": "Threat,Frequency,Preventive controls,Recovery controls,"
    "Consequence,Severity\n"
    "Markings,0.001,Brief,Radio,Strike,major\n,,Radio,Brakes,,\n"
    "Glare,0.004,Lookout,Brakes,Rut,minor\n" + events() + TOP,
    "side by side": as_text([*a, "", *b] for a, b in zip(cells(THREATS), cells(HARMS), strict=True))
    + events()
    + TOP,
    "turned": as_text(turned(cells(THREATS)))
    + "\n"
    + as_text(turned(cells(HARMS)))
    + events()
    + TOP,
    "barriers name their lines": BARE
    + "\nBarrier,Applies to,Failure probability\nBrief,Markings,0.1\n"
    "Radio,Markings;Strike,0.02\nLookout,Glare,0.05\nBrakes,Strike;Rut,0.2\n" + TOP,
    "barriers name either": BARE + "\nBarrier,Threat,Consequence,PFD\nBrief,Markings,,0.1\n"
    "Radio,Markings,Strike,0.02\nLookout,Glare,,0.05\nBrakes,,Strike;Rut,0.2\n" + TOP,
    "ticks": "Threat,Frequency,Brief,Radio,Lookout\nMarkings,0.001,x,X,\nGlare,0.004,,,\u2713\n"
    + REST,
    "a table of barriers": THREATS + HARMS + events("Barrier,Probability of failure") + TOP,
    "effectiveness": THREATS + HARMS + events("Barrier,Effectiveness", WORKING) + TOP,
    "reliability in percent": THREATS
    + HARMS
    + events("Control,Reliability (%)", (90, 98, 95, 80))
    + TOP,
    "the chance of success": THREATS
    + HARMS
    + events("Barrier,Probability of success", WORKING)
    + TOP,
    "unreliability": THREATS + HARMS + events("Barrier,Unreliability") + TOP,
    "grades beside numbers": THREATS
    + HARMS
    + "\nBarrier,Effectiveness,PFD\nBrief,Poor,0.1\nRadio,Good,0.02\nLookout,Good,0.05\n"
    "Brakes,Poor,0.2\n" + TOP,
    "codes": PLAIN.replace("Brief,Radio", "B1,B2 - Radio")
    .replace("Event,Probability", "Barrier ID,Name,PFD")
    .replace("\nBrief,", "\nB1,Brief,")
    .replace("\nRadio,", "\nB2,Radio,")
    .replace("\nLookout,", "\nB3,Lookout,")
    .replace("\nBrakes,", "\nB4,Brakes,"),
    "per 1,000 flights": often("Frequency (per 1,000 flights)", 1, 4),
    "per million departures": often("Events per million departures", 1000, 4000),
    "per 10k sectors": often("Rate / 10k sectors", 10, 40),
    "scaled": often("Frequency per flight (x10^-3)", 1, 4),
    "percent": often("Frequency (% of flights)", 0.1, 0.4),
    "per year": often("Frequency (per year)", 50, 200) + YEAR,
    "annual": often("Annual frequency", 50, 200) + YEAR,
    "per year, in the title": "Threats, in events per year\n".replace(",", "")
    + often("Frequency", 50, 200)
    + YEAR,
    "1 in N": often("Frequency (1 in N flights)", 1000, 250),
    "1 in, in the cells": often("Frequency", "1 in 1,000 flights", "1 in 250 flights"),
    "1 in, per flight": often("Frequency (per flight)", "1 in 1,000", "1/250"),
    "1/1,000": often("Frequency", "1/1,000", "1/250"),
    "units in the cells": often("Frequency", "50 per year", "4 per 1000 flights") + YEAR,
    "a column of units": "Threat,Frequency,Unit,Barriers\nMarkings,50,per year,Brief;Radio\n"
    "Glare,0.004,flight,Lookout\n" + REST + YEAR,
    "two units": "Threat,Frequency (per year),Frequency (per flight),Barriers\n"
    "Markings,50,0.001,Brief;Radio\nGlare,200,0.004,Lookout\n" + REST,
    "own results": "No.,Threat,Frequency,Barriers,Residual frequency\n"
    "1,Markings,0.001,Brief;Radio,2e-6\n2,Glare,0.004,Lookout,2e-4\n,Total,0.005,,2.02e-4\n" + REST,
    "the top as a title": "Top event: Off route\n\n" + THREATS + HARMS + events(),
    "the top as a line": "Top event,Off route\n\n" + THREATS + HARMS + events(),
    "a hazard": "Hazard,Taxiing\nTop event,Off route\nFlights per year,50000\n\n"
    + THREATS
    + HARMS
    + events(),
    "no gaps": PLAIN.replace("\n\n", "\n"),
    "German": (THREATS + HARMS + events("Ereignis,Ausfallwahrscheinlichkeit") + TOP)
    .replace(",", ";")
    .replace("0.", "0,")
    .replace("Threat;Frequency", "Bedrohung;Häufigkeit pro Flug")
    .replace("Consequence;Severity", "Folge;Schwere")
    .replace("Barrier", "Barriere"),
}


def figures(answer):
    assert "errors" not in answer, answer["errors"]
    found = {each["id"]: each["top_frequency"] for each in answer["threats"]}
    return found | {each["id"]: each["ratio"] for each in answer["consequences"]}


def like(**changes):
    return pytest.approx(figures(post("bow-tie", TWIN | changes)))


def test_the_twin_is_as_by_hand():
    strike = (0.001 * 0.1 + 0.004 * 0.05) * 0.02 * 0.2
    rut = (0.001 * 0.1 * 0.02 + 0.004 * 0.05) * 0.2
    assert like() == {"Markings": 2e-6, "Glare": 2e-4, "Strike": strike / 1e-7, "Rut": rut / 1e-5}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout(name):
    answer = upload("bow-tie", LAYOUTS[name])
    assert figures(answer) == like()
    assert not doubts(answer)
    assert figures(upload("bow-tie", LAYOUTS[name], layout=answer["reading"])) == like()


def test_unknown_headings_are_read_by_structure_and_in_doubt():
    file = (
        PLAIN.replace("Threat,Frequency", "Uhka,Taajuus")
        .replace("Consequence,Severity", "Seuraus,Vakavuus")
        .replace("Barrier", "Este")
    )
    answer = upload("bow-tie", file)
    assert figures(answer) == like()
    assert [each["pointer"] for each in doubts(answer)] == ["f:1"]


@pytest.mark.parametrize("name", ["per year", "per 1,000 flights", "1 in N", "effectiveness"])
def test_a_conversion_is_told(name):
    assert "converted" in codes(upload("bow-tie", LAYOUTS[name]))


SMALL = often("Frequency", 0.5, 0.25)
TRAPS = {
    "one name for two threats, one with one barrier": (
        THREATS + "Markings,0.001,Lookout,\n" + REST,
        "duplicate_id",
    ),
    "a barrier after a gap": (
        "Threat,Frequency,Barrier\nMarkings,0.001,Brief\n\n,,Radio\n" + REST,
        "doubtful_row",
    ),
    "a grade of 1": (often("Likelihood", 1, 1), "doubtful_value"),
    "fractions under a percent sign": (
        THREATS + HARMS + events("Barrier,Effectiveness (%)", WORKING) + TOP,
        "doubtful_value",
    ),
    "a consequence's likelihood": (rated("Likelihood"), "doubtful_header"),
    "a consequence's share of the top": (rated("Top event probability"), "doubtful_header"),
    "a unit in a footnote": (
        SMALL.replace("\r\n\n", "\n* per 1000 flights\n\n", 1),
        "doubtful_value",
    ),
    "a unit on the cover": (
        as_workbook({"Cover": [["Frequencies are annual"]], "All": cells(SMALL)}),
        "doubtful_value",
    ),
    "a unit in a note": (with_column("Notes", "per year", ""), "doubtful_value"),
    "limits without the threats' unit": (
        LAYOUTS["per year"] + "\nSeverity,Limit\nMajor,0.001\nMinor,0.1\n",
        "doubtful_value",
    ),
    "per mille": (often("Frequency \u2030", 0.5, 0.25), "ambiguous_number"),
    "a power without brackets": (often("Frequency x10^-3", 0.5, 0.25), "ambiguous_number"),
    "a result as a threat": (THREATS + "Top event frequency,0.000202,,\n" + REST, "doubtful_row"),
    "a name that is a list too": (
        listing("Brief, Radio", events() + '"Brief, Radio",0.5\n'),
        "doubtful_value",
    ),
    "a slash": (listing("Brief / Radio"), "doubtful_value"),
    "one barrier twice": (listing("Radio; Radio"), "doubtful_value"),
    "a second radio, by a short name": (
        listing("Radio (backup)").replace("Radio", "VHF"),
        "unknown_reference",
    ),
    "another number in brackets": (
        listing("Brief (0.5)").replace("Brief", "B1"),
        "unknown_reference",
    ),
    "one number for a list with commas": (
        LONG.replace("Brief", '"Brief, Brakes"').replace("Barrier", "Barriers") + LONG_HARMS + TOP,
        "doubtful_value",
    ),
    "a failure that is prevented": (
        THREATS + HARMS + events("Barrier,Probability of preventing failure", WORKING) + TOP,
        "doubtful_header",
    ),
    "an effectiveness of 1": (
        THREATS + HARMS + events("Barrier,Effectiveness", (1, 1, 1, 1)) + TOP,
        "doubtful_value",
    ),
    "a barrier that is not in place": (with_column("In place?", "Yes", "No"), "doubtful_value"),
    "a planned barrier in the register": (
        PLAIN.replace("Probability", "Probability,Status").replace("0.02", "0.02,Planned"),
        "doubtful_value",
    ),
    "a misspelt barrier under a strange heading": (
        with_column("Backup", "Brakse", ""),
        "doubtful_header",
    ),
    "ticks under a misspelt barrier": (
        LAYOUTS["ticks"].replace("Brief,Radio", "Brief,Radoi"),
        "unknown_reference",
    ),
    "an old sheet": (
        as_workbook(
            {"All": cells(PLAIN), "Old": cells("Threat,Frequency,Barrier\nFog,0.01,Brief")}
        ),
        "doubtful_table",
    ),
    "two top events": (
        "Top event: Off route\n" + THREATS + "\nTop event: Overrun" + HARMS + events(),
        "conflicting_fields",
    ),
    "a hazard log": (
        "Threat,Frequency,Barriers,Consequence,Severity,Recovery\n"
        "Markings,0.001,Brief,Strike,major,Radio\n"
        "Glare,0.004,Lookout,Rut,minor,Brakes\n" + events() + TOP,
        "doubtful_table",
    ),
    "ICAO's letter for a severity": (PLAIN.replace("Major", "C"), "unknown_reference"),
    "per flight hour": (often("Frequency (per flight hour)", 0.001, 0.004), "ambiguous_number"),
    "per month": (often("Monthly frequency", 0.5, 0.25), "ambiguous_number"),
    "per 1,000 of nothing": (often("Frequency (per 1,000)", 0.5, 0.25), "ambiguous_number"),
    "per tow": (often("Frequency per tow", 0.001, 0.004), "ambiguous_number"),
    "1 in what": (often("Frequency", "1 in 10,000", "1 in 250"), "ambiguous_number"),
    "two units at once": (
        often("Frequency (per year)", "1 in 100 flights", 3) + YEAR,
        "ambiguous_number",
    ),
    "grades": (often("Likelihood", 3, 4), "ambiguous_number"),
    "words": (often("Frequency", "Remote", "Often"), "invalid_value"),
    "a strange unit": (often("Frequency (FDM)", 0.5, 0.25), "doubtful_header"),
    "no frequency": (often("Frequency", "", 0.004), "missing"),
    "two frequencies": (
        LONG.replace(",,Radio", "Markings,0.002,Radio") + LONG_HARMS + TOP,
        "conflicting_fields",
    ),
    "a threat without a name": (PLAIN.replace("Glare", ""), "conflicting_fields"),
    "one name for two threats": (
        THREATS + "Markings,0.001,Lookout,Brakes\n" + REST,
        "duplicate_id",
    ),
    "a misspelt barrier": (PLAIN.replace("Brief,Radio", "Brief,Raido"), "unknown_reference"),
    "a second radio": (PLAIN.replace("Brief,Radio", "Brief,Radio (backup)"), "unknown_reference"),
    "two probabilities": (LONG.replace("0.02", "0.03") + LONG_HARMS + TOP, "conflicting_fields"),
    "one number for a list": (
        LONG.replace("Brief,", "Brief;Radio,") + LONG_HARMS + TOP,
        "wrong_shape",
    ),
    "effectiveness as a grade": (
        THREATS + HARMS + events("Barrier,Effectiveness", (1, 3, 4, 2)) + TOP,
        "out_of_range",
    ),
    "a likely failure": (THREATS + HARMS + events(chances=WORKING) + TOP, "doubtful_value"),
    "a planned barrier": (
        LONG.replace("probability\n", "probability,Status\n").replace("0.02", "0.02,Planned")
        + LONG_HARMS
        + TOP,
        "doubtful_value",
    ),
    "an unknown severity": (PLAIN.replace("Major", "Grave"), "unknown_reference"),
    "a probability of nothing": (
        THREATS
        + "\nConsequence,Severity,Barrier 1,Barrier 2,Probability\nStrike,major,Radio,Brakes,0.1\n"
        + events()
        + TOP,
        "doubtful_header",
    ),
    "unread escalations": ("Faktor,Wirkt auf\nNacht,Lookout\n\n" + PLAIN, "doubtful_table"),
    "a merged frequency": (merged(as_workbook({"All": cells(PLAIN)}), "B2:B3"), "doubtful_value"),
}


@pytest.mark.parametrize("name", TRAPS)
def test_a_trap_is_refused_or_doubted_at_its_cell(name):
    file, code = TRAPS[name]
    assert codes(upload("bow-tie", file)).get(code, "").startswith("f:")


LEFT_OUT = {
    "proposed controls": with_column("Proposed controls", "Lookout", "Brief"),
    "recoveries beside threats": with_column("Recovery barriers", "Brakes", "Brakes"),
    "a sum in another language": THREATS + "Yhteensä,0.005,,\n" + REST,
}


@pytest.mark.parametrize("name", LEFT_OUT)
def test_what_is_likely_no_data_is_left_out_in_doubt_until_that_is_confirmed(name):
    answer = upload("bow-tie", LEFT_OUT[name])
    settled = upload("bow-tie", LEFT_OUT[name], layout=answer["reading"])
    assert figures(answer) == figures(settled) == like()
    assert (len(doubts(answer)), doubts(settled)) == (1, [])


def test_each_table_may_be_a_file():
    answer = upload("bow-tie", TOP, events(), HARMS, THREATS)
    assert (figures(answer), doubts(answer)) == (like(), [])


def test_the_layout_names_a_column_that_nothing_explains():
    file = LONG.replace("Failure probability", "Q7").replace("0.1", "0.9").replace("0.02", "0.98")
    layout = {"tables": [{"range": "A1", "columns": [{"at": "D", "role": "effectiveness"}]}]}
    file = file.replace("0.05", "0.95") + LONG_HARMS + TOP
    assert figures(upload("bow-tie", file, layout=layout)) == like()


def test_the_further_barriers_of_a_row_that_is_passed_over_go_with_it():
    file = "Threat,Frequency,Barrier\nGlare,0.004,Lookout\nMarkings,0.001,Brief\n,,Radio\n" + REST
    layout = {"tables": [{"range": "A1", "rows": [{"at": "3", "role": "passed_over"}]}]}
    assert figures(upload("bow-tie", file, layout=layout)) == like(threats=TWIN["threats"][1:])


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (THREATS + HARMS + events(), {"top": "Off route"}),
        (often("Frequency (per year)", 50, 200), {"flights_per_year": 50_000}),
        (THREATS + events() + TOP, {"consequences": TWIN["consequences"]}),
        (HARMS + events() + TOP, {"threats": TWIN["threats"]}),
    ],
)
def test_what_a_file_lacks_is_named_as_an_option(file, options):
    assert codes(upload("bow-tie", file)) == {"missing": "/" + next(iter(options))}
    assert figures(upload("bow-tie", file, options=options)) == like()


NIGHT = {
    "escalations": [{"id": "Night", "barrier": "Lookout", "controls": ["Lights"]}],
    "events": [
        *TWIN["events"],
        {"id": "Night", "probability": 0.3},
        {"id": "Lights", "probability": 0.04},
    ],
}
MORE_EVENTS = events() + "Night,0.3\nLights,0.04\n"
RATED = [TWIN["consequences"][0] | {"given": 0.1}, TWIN["consequences"][1]]
EXTRAS = {
    "given in other words": (rated("Likelihood if top occurs"), {"consequences": RATED}),
    "escalations": (
        THREATS
        + HARMS
        + MORE_EVENTS
        + TOP
        + "\nEscalation factor,Barrier,Control 1\nNight,Lookout,Lights\n",
        NIGHT,
    ),
    "escalations with their chance": (
        THREATS
        + HARMS
        + events()
        + "Lights,0.04\n"
        + TOP
        + "\nBarrier,Escalation factor,Probability,Escalation controls\nLookout,Night,0.3,Lights\n",
        NIGHT,
    ),
    "escalations in the line": (
        "Threat,Frequency,Barrier,Escalation factor,Escalation control\nMarkings,0.001,Brief,,\n"
        ",,Radio,,\nGlare,0.004,Lookout,Night,Lights\n" + HARMS + MORE_EVENTS + TOP,
        NIGHT,
    ),
    "given": (
        PLAIN.replace("Severity,", "Severity,Conditional probability,")
        .replace("Major,", "Major,10%,")
        .replace("Minor,", "Minor,,"),
        {"consequences": RATED},
    ),
    "limits": (
        PER_FLIGHT + "\nSeverity,Tolerable frequency (per million flights)\nMajor,2\nMinor,30\n",
        {"limits": {"major": 2e-6, "minor": 3e-5}},
    ),
    "limits of one's own": (
        PLAIN.replace("Major", "high").replace("Minor", "low")
        + "\nSeverity,Limit\nHigh,2e-6\nLow,3e-5\n",
        {"limits": {"major": 2e-6, "minor": 3e-5}},
    ),
}


@pytest.mark.parametrize("name", EXTRAS)
def test_a_further_table_or_column(name):
    file, changes = EXTRAS[name]
    answer = upload("bow-tie", file)
    assert figures(answer) == like(**changes)
    assert not doubts(answer)


LETTERED = (
    PER_FLIGHT.replace("Severity,", "Severity,Matrix severity,")
    .replace("Major,", "Major,A,")
    .replace("Minor,", "Minor,B,")
)


@pytest.mark.parametrize(
    "matrix",
    [
        "\nLikelihood,At least\n1,0\n2,1e-5\n\nBand,Cells\nRed,2A\nAmber,1A; 2B\nGreen,1B\n",
        "\nClass,Name,From (per 1000 flights)\n2,Often,0.01\n1,Rare,0\n\nCell,Band\n2A,Red\n"
        "1A,Amber\n2B,Amber\n1B,Green\n",
        "\nLikelihood,At least,A,B\n2,1e-5,Red,Amber\n1,0,Amber,Green\n",
        "\nLikelihood,At least\n1,0\n2,1e-5\n\nLikelihood,A (grave),B (slight)\n2,Red,Amber\n"
        "1,Amber,Green\n",
    ],
)
def test_a_matrix_as_lists_or_as_it_is_drawn(matrix):
    answer = upload("bow-tie", LETTERED + matrix)
    found = [(each["cell"], each["band"]) for each in answer["consequences"]]
    assert found == [("1A", "Amber"), ("2B", "Amber")]
    assert not doubts(answer)


def test_measures_and_their_budget():
    table = (
        "\nMeasure,Cost,Barrier,New effectiveness,Threat,New frequency\n"
        "Repaint,3,,,Markings,1e-4\n,,Brief,0.99,,\nVisors,2,,,Glare,0.001\n"
    )
    sent = Upload([Document("f", (PLAIN + "Budget,4\n" + table).encode())], {})
    assert ENTRIES["bow-tie"].read(sent.documents, {}, None).fields["improvements"] == {
        "budget": 4,
        "measures": [
            {
                "id": "Repaint",
                "name": None,
                "cost": 3,
                "frequencies": {"Markings": 1e-4},
                "probabilities": {"Brief": 0.01},
            },
            {"id": "Visors", "name": None, "cost": 2, "frequencies": {"Glare": 0.001}},
        ],
    }


@pytest.mark.parametrize(
    ("written", "is_doubted"),
    [
        ("B1: Radio", False),
        ("Radio check (B1)", False),
        ("B1 - planned", True),
        ("B1: by day", True),
    ],
)
def test_words_beside_a_code_are_its_name_or_in_doubt(written, is_doubted):
    register = events().replace("Event,", "Event,Name,").replace(",0.", ",,0.")
    tables = (THREATS + HARMS).replace("Radio", written) + TOP
    answer = upload("bow-tie", tables + register.replace("Radio,,", "B1,Radio,"))
    assert ("doubtful_value" in codes(answer)) == is_doubted


def test_an_event_with_no_number_is_refused_at_the_column_that_was_passed_over():
    tables = THREATS + HARMS + TOP + events("Barrier,Risk reduction factor", (10, 50, 20, 5))
    sent = Upload([Document("f", tables.encode())], {})
    (error,) = refusal(run, ENTRIES["bow-tie"], sent)
    assert (error.code, "this column was passed over" in error.message) == ("missing", True)
