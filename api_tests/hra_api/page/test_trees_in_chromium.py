"""Fault trees, event trees and bow-ties, of which the page itself knows nothing."""

import json
import re

from playwright.sync_api import expect

from api_tests.hra_api.page import studies
from api_tests.support import close


def submit(app, form):
    app.page.get_by_role("form", name=form).get_by_role("button", name="Run with this").click()


def chances(app, part):
    return {each["id"]: each["probability"] for each in json.loads(app.download("JSON"))[part]}


def test_an_initiating_event_is_chosen_from_a_list_and_can_be_changed(app):
    app.choose({"plant.xml": studies.event_trees(2)})
    app.list("Initiating event").select_option(label="Start2")
    app.check_access()
    submit(app, "Initiating event")
    app.shows("Start2")
    assert chances(app, "sequences") == close({"Loss2": 0.02, "Safe2": 0.98})

    app.tab("Settings")
    app.list("Initiating event").select_option(label="Start1")
    submit(app, "Initiating event")
    app.shows("Start1")
    app.page.get_by_role("checkbox", name="Cut sets").check()
    expect(app.report.get_by_role("heading", name="cut sets").first).to_be_visible()


def test_an_error_offers_the_roles_that_it_advises_and_the_initiator_is_asked_for(app):
    app.choose({"slip.csv": studies.UNCLEAR_FORK})
    app.button("Column B: yes occurs").click()
    expect(app.button("Column B yes occurs")).to_be_visible()
    app.button("Column C: yes occurs").click()
    app.field("Id").fill("Slip")
    submit(app, "Initiator")
    app.shows("Slip")
    assert chances(app, "outcomes") == close({"E1": 0.98, "E2": 0.02})


def test_a_bow_tie_is_completed_changed_and_enlarged(app):
    app.choose({"rest.csv": studies.REST_OF_A_BOW_TIE})
    expect(app.page.locator("#errors")).to_contain_text('There are no "threats"')
    app.choose({"threats.csv": studies.THREATS})
    app.field("Top").fill("Off route")
    submit(app, "Top")
    app.shows("2.00e-05")

    app.tab("What if")
    app.list("Events").select_option(label="Brakes")
    app.field("Probability").fill("0.4")
    app.field("Probability").press("Enter")
    differences = app.page.get_by_role("table", name="What differs")
    expect(differences).to_contain_text(re.compile(r"2\S*e-05 → 4\S*e-05"))
    app.check_access()

    app.button("Enlarge").press("Enter")
    expect(app.page.locator("#inputs")).to_be_hidden()
    assert app.page.locator("#frame").bounding_box()["width"] > 950
    app.check_access()
    app.page.keyboard.press("Enter")
    expect(app.field("Probability")).to_have_value("0.4")


def test_a_wide_comparison_fits_its_pane(app):
    app.page.get_by_role("button", name="A taxiway excursion").click()
    app.field("Probability").fill("0.5")
    app.field("Probability").press("Enter")
    expect(app.page.get_by_role("table", name="What differs")).to_be_in_viewport(ratio=1)
    app.check_access()


def test_an_error_leads_to_the_setting_that_it_names(app):
    app.choose({"plant.xml": studies.NO_PROBABILITIES})
    app.button("Go to the setting “Analyses”").click()
    analyses = app.page.get_by_role("group", name="Analyses")
    expect(analyses.get_by_role("checkbox").first).to_be_focused()
    for label in analyses.locator("label").all_inner_texts():
        analyses.get_by_role("checkbox", name=label).set_checked(label == "Cut sets")
    app.shows("cut set")
