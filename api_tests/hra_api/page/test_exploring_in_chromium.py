"""Answers, settings and changes: what they mean, and what becomes of them."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from api_tests.hra.formats.sheets.uploads import as_text
from api_tests.hra_api.page import studies
from api_tests.hra_api.page.test_trees_in_chromium import submit

# With equal weights, T2's SLI is 5, or 3 without Noise. The HEPs are then 0.001 and 0.01.
THREE_PSFS = [["task", "Training", "Stress", "Noise"], ["T1", 8, 6, 7], ["T2", 2, 4, 9]]
SLIP = """Sequence,Driver,Outcome
Failure probability,0.1,
S1,works,Safe
S2,fails,Strike
"""


def enter(field, text):
    field.fill(text)
    field.press("Enter")


def pass_over_noise(app):
    app.button("Column D value").click()
    app.button("passed over").click()


def weigh(app, *psfs):
    for psf in psfs:
        app.page.get_by_role("form", name="Weights").get_by_label(psf).fill("1")
    submit(app, "Weights")


def test_a_box_says_what_it_means_and_a_what_if_says_so_in_excel(app):
    app.choose({"bow.csv": studies.BOW_TIE_IN_OTHER_TERMS})
    app.shows("4.00e-05")
    app.tab("What if")
    app.page.locator("#changeable summary", has_text="Threats").click()
    for name, meaning in {"Probability": "that it fails", "Frequency": "in one flight"}.items():
        help = app.page.locator(f"#{app.field(name).get_attribute('aria-describedby')}")
        expect(help).to_contain_text(meaning)
        expect(help).to_be_visible()
    assert "What-if" not in str(summary_of(app))

    enter(app.field("Probability"), "2")
    expect(app.page.locator("#errors")).to_contain_text("In the changes")
    expect(app.page.locator(".marked.error")).to_have_count(0)
    enter(app.field("Probability"), "0.05")
    app.shows("2.00e-05")
    app.check_access()
    said, change = summary_of(app)[1:3]
    assert (said[0], change[0]) == ("What-if", "Change")
    assert "from 0.1 to 0.05" in change[1]


def summary_of(app):
    return list(openpyxl.load_workbook(io.BytesIO(app.download("Excel")))["Summary"].values)


def test_weights_follow_a_column_that_is_passed_over(app):
    app.choose({"r.csv": as_text(THREE_PSFS)})
    for name, value in {"SLI, row 1": "1", "HEP, row 1": "0.1", "SLI, row 2": "9"}.items():
        app.field(name).fill(value)
    enter(app.field("HEP, row 2"), "1e-5")
    weigh(app, "Training", "Stress", "Noise")
    app.shows("(HEP 0.001)")
    pass_over_noise(app)
    app.shows("(HEP 0.01)")
    app.tab("Settings")
    expect(app.page.get_by_role("form", name="Weights").get_by_role("textbox")).to_have_count(2)
    expect(app.field("HEP, row 1")).to_have_value("0.1")
    app.tab("What was read")
    app.button("Undo the last").click()
    app.shows("(HEP 0.001)")


def test_a_column_that_is_taken_in_is_asked_its_weight(app):
    app.choose({"r.csv": as_text(THREE_PSFS), "a.csv": as_text(studies.ANCHORS)})
    pass_over_noise(app)
    expect(app.field("Noise")).to_have_count(0)
    weigh(app, "Training", "Stress")
    app.shows("(HEP 0.01)")
    app.button("Undo the last").click()
    expect(app.field("Noise")).to_have_value("")
    expect(app.field("Stress")).to_have_value("1")
    weigh(app, "Noise")
    app.shows("(HEP 0.001)")


def test_a_setting_marks_the_cell_that_it_overrides(app):
    app.choose({"tree.csv": studies.TIMED_TREE})
    app.shows("0.548")
    app.tab("Settings")
    enter(app.field("Mission time"), "10")
    app.shows("0.505")
    app.tab("What was read")
    expect(app.page.locator(".marked")).to_have_text("100")
    expect(app.page.locator(".grid .note")).to_contain_text("not in force")


@pytest.mark.parametrize(
    "file", [studies.TIMED_TREE, studies.BOW_TIE_IN_OTHER_TERMS], ids=["tree", "bow-tie"]
)
def test_improvements_with_no_measures_say_how_to_give_them(app, file):
    app.choose({"study.csv": file})
    app.page.get_by_role("switch", name="Improvements").check()
    app.shows("no measures are given")


def test_a_change_is_kept_while_its_value_stands_and_is_never_cleared_in_silence(app):
    app.choose({"slip.csv": SLIP})
    app.field("Id").fill("Slip")
    enter(app.field("Frequency"), "2")
    app.shows("Slip")
    app.tab("What if")
    app.page.locator("#changeable summary", has_text="Initiator").click()
    enter(app.field("Frequency"), "4")
    app.shows("This is a what-if")
    app.tab("Settings")
    enter(app.field("Id"), "Lapse")
    app.shows("Lapse")
    app.shows("This is a what-if")
    expect(app.page.locator("#cleared")).to_be_hidden()
    enter(app.field("Frequency"), "3")
    expect(app.page.locator("#cleared")).to_contain_text("Frequency: 2 → 4")
    expect(app.page.locator("#comparison")).to_be_hidden()
    app.check_access()


def test_a_number_with_two_readings_is_refused_with_what_to_type(app):
    app.choose({"tree.csv": studies.TIMED_TREE})
    app.shows("0.548")
    app.tab("Settings")
    advice = {
        "20.000": "Type 20000 or 20.",
        "20,000": "Type 20000 or 20.",
        "1.125": "Type 1125 or 1.1250.",
        "0,5": "decimal point: 0.5.",
        "5%": "5% is 0.05.",
    }
    for text, words in advice.items():
        app.field("Mission time").fill(text)
        assert app.field("Mission time").evaluate("box => box.validationMessage").endswith(words)
    app.field("Mission time").fill("0.125")
    assert app.field("Mission time").evaluate("box => box.validity.valid")


def test_a_guess_is_called_one_until_the_user_settles_it(app):
    app.choose({"roster.csv": studies.PHONE_LIST})
    expect(app.page.locator("#rivals")).to_contain_text("only a guess")
    app.check_access()
    app.page.get_by_role("button", name="Keep fuse").click()
    expect(app.page.locator("#rivals")).to_be_hidden()
