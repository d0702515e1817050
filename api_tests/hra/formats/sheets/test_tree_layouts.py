"""One tree, (a or b) and c, in the ways that people write it down."""

import math

import pytest

from api_tests.hra.formats.sheets.uploads import as_workbook, doubts, upload

TOP = (1 - 0.9 * 0.8) * 0.5
EVENTS = "\nEvent,Probability\na,0.1\nb,0.2\nc,0.5\n"


def gates(both, either, header="Gate,Type,Inputs"):
    return f"{header}\nT,{both},G;c\nG,{either},a;b\n"


LAYOUTS = {
    "spaces": "Porte,Logique,Entrées\nT,AND,G c\nG,OR,a b\n" + EVENTS,
    "list comma": "门,类型,输入\nT,与门,G、c\nG,或门,a、b\n" + EVENTS,
    "a column each": "Porte,Sorte,Un,Deux\nT,ET,c,G\nG,OU,a,b\n" + EVENTS,
    "Arabic comma": "بوابة,نوع,مدخل\nT,AND,G، c\nG,OR,a، b\n" + EVENTS,
    "Python lists": "gate;type;inputs\nT;and;['G', 'c']\nG;or;['a', 'b']\n"
    + EVENTS.replace(",", ";"),
    "under Item": "Item,Type,Inputs,P\nT,AND,G;c,\nG,OR,a;b,\na,BE,,.1\nb,BE,,.2\nc,BE,,.5",
    "words": "Gate,Logic\nT,G AND c\nG,a or b\n" + EVENTS,
    "symbols": "Gate,Expression\nT,G * c\nG,a + b\n" + EVENTS,
    "calls": 'Gate,Definition\nT,"AND(G, c)"\nG,"OR(a, b)"\n' + EVENTS,
    "edges": "Parent,Type,Child\nT,AND,G\nT,AND,c\nG,OR,a\nG,OR,b\n" + EVENTS,
    "levels": "Level,Event,Gate,Probability\n0,T,AND,\n1,G,OR,\n2,a,,0.1\n2,b,,0.2\n1,c,,0.5",
    "outline": "No,Event,Gate,P\n1,T,AND,\n1.1,G,OR,\n1.1.1,a,,0.1\n1.1.2,b,,0.2\n1.2,c,,0.5",
    "outline, unsorted": "Depth,Event,Type,P\n1,T,AND,\n1.1,G,OR,\n"
    "1.2,c,,.5\n1.1.2,b,,.2\n1.1.1,a,,.1",
    "type and formula": "Gate,Type,Formula\nT,AND,G AND c\nG,OR,a OR b\n" + EVENTS,
    "not and vote": 'Gate,Logic\nT,NOT N\nN,"NAND(G, c)"\nG,"atleast(1, a, b)"\n' + EVENTS,
    "a row of dashes": "Id,Type,Inputs\n-,-,-\nT,AND,G;c\nG,OR,a;b\n" + EVENTS,
    "a gate called VOTE": "Gate,Logic,Input 1,Input 2\nT,AND,VOTE,c\nVOTE,1oo2,a,b\n" + EVENTS,
    "nulls": "node,parent,type,probability\nT,NULL,AND,NULL\nG,T,OR,NULL\n"
    "a,G,BASIC,0.1\nb,G,BASIC,0.2\nc,T,BASIC,0.5",
    "R": ",gate,type,k,input1,input2,input3\n1,T,and,NA,G,c,NA\n2,G,atleast,1,a,b,NA\n" + EVENTS,
    "an event called NA": (gates("AND", "OR") + EVENTS).replace(";b", ";NA").replace("\nb", "\nNA"),
    "an event called ET": (gates("AND", "OR") + EVENTS).replace(";b", ";ET").replace("\nb", "\nET"),
    "E for event": "Id,Type,Inputs,P\nT,A,G;c,\nG,O,a;b,\na,E,,0.1\nb,E,,0.2\nc,E,,0.5",
    "glossary": gates("AND", "OR") + EVENTS + "\nEvent,Name\na,Slip\nc,Missed check\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout(name):
    answer = upload("fault-tree", LAYOUTS[name])
    assert (answer.get("errors"), answer.get("probability")) == (None, pytest.approx(TOP))
    assert doubts(answer) == []
    assert upload("fault-tree", LAYOUTS[name], layout=answer["reading"])["meta"] == answer["meta"]


@pytest.mark.parametrize(
    "pair", ["UND ODER", "Y O", "E OU", "EN OF", "OCH ELLER", "И ИЛИ", "A NEBO", "VE VEYA"]
)
def test_types_in_other_languages(pair):
    answer = upload("fault-tree", gates(*pair.split(), "Puerta,Tipo,Entradas") + EVENTS)
    assert answer["probability"] == pytest.approx(TOP)


@pytest.mark.parametrize("vote", ["2 von 3", "2 de 3", "2 z 3", "2 out of 3"])
def test_a_vote(vote):
    answer = upload("fault-tree", f"Gate,Type,Inputs\nT,{vote},a;b;c\n{EVENTS}")
    assert answer["probability"] == pytest.approx(0.02 + 0.05 + 0.1 - 2 * 0.01)


def test_inputs_on_lines_of_one_cell_and_dependence_are_not_a_matrix():
    tree = [["Gate", "Type", "Inputs"], ["Top", "AND", "Wrong part\nSelf check"]]
    events = [
        ["Event", "Mean HEP", "EF", "Depends on", "Dependence level"],
        ["Wrong part", 0.01, 3, "-", "-"],
        ["Self check", 0.1, 5, "Wrong part", "High"],
    ]
    answer = upload("fault-tree", as_workbook({"THERP": [*tree, [], *events]}))
    assert answer["probability"] == pytest.approx(0.01 * (1 + 0.1) / 2)


def test_a_unit_of_time_marks_a_rate():
    text = "Gate,Type,Inputs\nT,OR,a;b\n\nEreignis,Ausfälle [1/h]\na,1e-4\nb,3e-4"
    answer = upload("fault-tree", text, options={"mission_time": 100})
    assert answer["probability"] == pytest.approx(1 - math.exp(-0.04))


@pytest.mark.parametrize(
    ("unit", "factor", "is_doubtful"),
    [
        *((unit, 0.01, False) for unit in ("in percent", "per cent", "pct")),
        *((unit, 0.001, False) for unit in ("E-3", "x E-03")),
        *((unit, 1, False) for unit in ("per demand", "0-1", "-", "per flight")),
        *((unit, 1, True) for unit in ("ppm", "success", "median", "per hour", "per million")),
    ],
)
def test_brackets_after_a_probability(unit, factor, is_doubtful):
    answer = upload("fault-tree", f"Gate,Type,Inputs\nT,AND,a;b\n\nEvent,P ({unit})\na,0.1\nb,0.2")
    assert answer["probability"] == pytest.approx(0.02 * factor**2)
    assert bool(doubts(answer)) == is_doubtful


@pytest.mark.parametrize("unit", ["per year", "1/h"])
def test_units_of_time_must_agree(unit):
    text = f"Gate,Type,Inputs\nT,AND,a;b\n\nEvent,Rate ({unit})\na,0.1\nb,0.2\n"
    answer = upload("fault-tree", text + "\nSetting,Value\nMission time (h),24")
    assert bool(doubts(answer)) == (unit == "per year")


def test_a_sheet_of_cut_sets_is_no_input():
    cut_sets = '\nCut set,Probability\n"a, c",0.05\n"b, c",0.1\n'
    answer = upload("fault-tree", gates("AND", "OR"), EVENTS, cut_sets)
    assert answer["probability"] == pytest.approx(TOP)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Gate,Logic\nT,(a OR b) AND c\n" + EVENTS, "a gate of its own"),
        (gates("INHIBIT", "OR", "Porte,Sorte,Entrées") + EVENTS, '"inhibit"'),
        ("Gate,Type,Inputs,Formula\nT,AND,a;b;c,a OR b OR c\n" + EVENTS, "does not agree"),
        ("Depth,Event,Type,P\n1,T,OR,\n1.1,a,,0.1\n1.3.1,b,,0.2", 'the number "1.3"'),
        ("Id,Type,Inputs,Prob\nT,OR,a;b,\na,,,about 0.1\nb,,,0.2", '"about 0.1" is not a number'),
        ("Gate,Type,Inputs\nT,OR,a;b\n\nEvent,P,Note\na,0,02\nb,0.1,", "has split 0,02"),
        ("Gate,Logic\nT,a + b * c\n" + EVENTS, "a gate of its own"),
        (gates("AND", "OR") + EVENTS + "\nEvent,Probability\na,0.3\nb,0.2\n", "more than once"),
    ],
)
def test_a_refusal_names_the_cause(text, cause):
    assert cause in upload("fault-tree", text)["errors"][0]["message"]


def test_an_event_called_na_is_never_lost_from_its_gate():
    text = "Gate,Type,Input 1,Input 2,Input 3\nT,AND,a,b,NA\n\nName,{},Probability\n"
    text += "Slip,a,0.1\nLapse,b,0.2\nNo alarm,NA,0.5"
    assert upload("fault-tree", text.format("Event"))["probability"] == pytest.approx(0.01)
    assert "may be an id" in upload("fault-tree", text.format("Kürzel"))["errors"][0]["message"]
