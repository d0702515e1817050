import json
import re
import subprocess
import sys

import lxml.html
import pytest

from api_tests.hra.reports.samples import (
    AWKWARD,
    EXAMPLES,
    METHODS,
    reported,
    tree,
    with_labels,
)
from api_tests.support import ROOT, example

HOSTILE = '=1+1</text></svg><script>alert("$x$")</script>'


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_page_stands_alone_and_can_be_repeated(name):
    route, body = EXAMPLES[name]
    made = reported(route, body)
    page = lxml.html.fromstring(made.html)
    assert page.xpath("//figure/svg")
    assert page.xpath("//script | //link | //*[@src] | //a[not(starts-with(@href, '#'))]") == []
    warnings = [warning.message for warning in made.answer.warnings]
    for told in (*dict(made.answer.meta).values(), *made.report.findings, *warnings):
        assert told in page.text_content()
    assert reported(route, json.loads(page.findtext(".//pre"))).answer.meta == made.answer.meta


@pytest.mark.parametrize("name", EXAMPLES | AWKWARD)
def test_a_page_has_no_blank_cell_and_no_word_meant_for_programs(name):
    page = reported(*(EXAMPLES | AWKWARD)[name]).page
    assert all(cell.text_content().strip() for cell in page.xpath("//td | //th"))
    text = " ".join(page.xpath("//body//text()[not(ancestor::li)]"))
    assert re.findall(r"\b(?:[a-z]+_[a-z_]+|nan|inf|None(?!\.| of)|True|False)\b", text) == []
    assert "nan" not in " ".join(page.xpath("//svg//@d | //svg//@x | //svg//@cx"))


@pytest.mark.parametrize("route", METHODS)
def test_users_text_stays_text(route):
    page = reported(route, with_labels([HOSTILE, "<b>&amp;", "\x00\u202e"])[route]).page
    assert page.xpath("//script | //b") == []
    assert HOSTILE in page.xpath("//td/text()")
    assert not {"\x00", "\u202e"} & set("".join(page.xpath("//td/text() | //svg//text()")))


def test_the_same_request_gives_the_same_bytes_in_any_process():
    code = (
        "import hashlib; from api_tests.hra.reports.samples import *; "
        "names = 'towing', 'three-tasks', 'wing-strike', 'evacuation', 'shipyard-network'; "
        "print(hashlib.md5(str([reported(*EXAMPLES[n]).html for n in names]).encode()).digest())"
    )
    command = [sys.executable, "-c", code]
    assert len({subprocess.check_output(command, cwd=ROOT) for _ in range(2)}) == 1


def test_libraries_load_only_when_needed():
    code = "import sys, hra.reports.of_trees, hra.reports.writing; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jinja2", "numba", "openpyxl", "xlsxwriter"} & set(loaded)


def test_a_large_model_shows_its_leading_part_and_says_so():
    made = reported(*AWKWARD["many-slim"])
    for part in ("40 of 90 rows", "60 of 90 rows", "14 of 16 columns"):
        assert f"Only {part} are shown: those " in made.html
    assert len(made.sheets["HEPs"].rows) == 90
    assert " of 90 nodes" in reported(*AWKWARD["many-posterior"]).html
    assert "15 of 90 rows" in reported(*AWKWARD["many-fault-tree"]).html


@pytest.mark.parametrize("analyses", [["cut_sets"], ["gates"]])
def test_each_gate_is_drawn_with_its_exact_probability(analyses):
    gates = {"top": ("and", "g", "h"), "g": ("or", "a", "c"), "h": ("or", "b", "c")}
    page = reported(
        "/fault-tree", tree(gates, {"a": 0.1, "b": 0.2, "c": 0.5}, analyses=analyses)
    ).page
    numbers = page.xpath("(//svg)[1]/text[@font-weight]")
    drawn = {number.getnext().text: number.text for number in numbers}
    assert drawn == {"top": "0.51", "g": "0.55", "h": "0.6", "a": "0.1", "b": "0.2", "c": "0.5"}


def test_cut_sets_that_look_alike_are_told_apart():
    page = reported(*AWKWARD["alike-fault-tree"]).page
    text = " ".join(page.xpath("//svg[@aria-label='Leading cut sets']/text/text()"))
    assert sorted(re.findall(r"stand (\d)", text)) == sorted("012345" * 2)


def _cells(page, heading):
    """{first cell: {header: cell}}, over all the blocks of a table."""
    cells = {}
    for table in page.xpath(f"//table[preceding-sibling::h3[1][.='{heading}']]"):
        header, *rows = ([cell.text for cell in row] for row in table.iter("tr"))
        for row in rows:
            cells.setdefault(row[0], {}).update(zip(header, row, strict=True))
    return cells


def test_what_is_infinite_or_not_defined_is_called_so():
    both = reported("/fault-tree", tree({"top": ("and", "a", "b")}, {"a": 0.1, "b": 0.5}))
    assert _cells(both.page, "Events")["a"]["RRW"] == "infinite"
    never = _cells(reported(*AWKWARD["zeros"]).page, "Events")
    assert (never["a"]["RAW"], never["b"]["RAW"]) == ("infinite", "not defined")


def test_hfacs_categories_are_in_words_for_people_and_ids_for_programs():
    made = reported(*EXAMPLES["wing-strike"])
    assert "Skill-based errors" in _cells(made.page, "HFACS")
    assert "skill_based_errors" in made.column("HFACS", "Level or category")


def test_a_trees_inputs_show_what_a_reviewer_asks_for():
    follows = {"event": "a", "level": "low", "after_success": "independent"}
    events = {
        "a": {"median": 0.003, "error_factor": 3, "draw_group": "THERP"},
        "b": {"probability": 0.01, "depends_on": follows},
        "c": {"probability": 0.01, "human": True},
    }
    made = reported("/fault-tree", tree({"top": ("and", *"abc")}, events, joint_hep_floor=0.002))
    a, b, c = _cells(made.page, "Event definitions").values()
    assert (a["Median"], a["Draw group"], b["After success"]) == ("0.003", "THERP", "independent")
    assert a["Human"] == b["Human"] == c["Human"] == "yes"
    assert "against a floor of 0.002" in made.report.method


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_note_shows(name):
    notes = []

    def noted(part):
        if "id" in part or "hep" in part:
            notes.append(f"From logbook {len(notes)}")
            return part | {"note": notes[-1]}
        return part

    made = reported(EXAMPLES[name][0], json.loads(json.dumps(example(name)), object_hook=noted))
    assert sorted(made.column("Notes", "Note")) == sorted(notes)
    assert set(notes) <= set(made.page.xpath("//td/text()"))
