"""What is true is also told so that it does not mislead."""

import pytest

from api_tests.hra.reports.samples import EXAMPLES, net, operation, reported, study, tree


def test_no_cut_set_is_the_likeliest_where_absences_are_left_out():
    gates = {"top": ("or", "g", "c"), "g": ("and", "a", "n"), "n": ("not", "b")}
    made = reported("/fault-tree", tree(gates, {"a": 0.1, "b": 0.9999, "c": 0.01}))
    assert "The likeliest" not in made.findings
    assert "Leading cut sets" not in made.html
    (caption,) = made.page.xpath("//figure[starts-with(h3, 'Cut sets')]/figcaption/text()")
    for text in (made.findings, caption, made.sheets["Cut sets"].caption):
        assert "leaves out the absences" in text


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name][0] == "/posterior"])
def test_a_diagnosis_states_its_evidence(name):
    made = reported(*EXAMPLES[name])
    for node in made.answer.nodes:
        if state := made.request.evidence.get(node.id):
            assert f"{node.name or node.id}: {state}”" in made.findings


def test_bn_slim_states_its_evidence_too():
    body = operation("ab", "xy", evidence={"tasks": {"a": False}, "ratings": {"x": 3}})
    said = "The evidence has “a” going without error. The observed rating is “x: 3”."
    assert said in reported("/bn-slim", body).findings


def test_a_soft_report_is_evidence_too():
    body = net({"a": [], "b": ["a"]}, likelihoods={"b": {"yes": 0.9, "no": 0.2}})
    assert "The evidence is an uncertain report on “b”." in reported("/posterior", body).findings


@pytest.mark.parametrize("states", [["good", "poor"], ["yes", "no"]])
def test_no_all_clear_rests_on_a_guess_at_the_adverse_state(states):
    nodes = [
        {"id": "Trained", "states": states, "probabilities": [0.8, 0.2]},
        {"id": "Slip", "states": ["yes", "no"], "parents": ["Trained"]}
        | {"table": [[0.01, 0.99], [0.2, 0.8]]},
    ]
    made = reported("/posterior", {"network": {"nodes": nodes}, "evidence": {"Slip": "yes"}})
    # 0.04 / (0.04 + 0.008)
    assert f"“Trained: {states[1]}”: its chance rises from 0.2 to 0.833" in made.report.findings[1]
    assert "makes no adverse" not in made.findings


def test_a_remote_state_does_not_lead_for_its_ratio():
    made = reported(*EXAMPLES["shipyard-network"])
    assert "“X1 Hazard underestimated: yes”" in made.report.findings[1]
    labels = made.page.xpath("//svg[@aria-label='Priors and posteriors']/text/text()")
    assert next(text for text in labels if ": yes" in text).startswith("X1 ")


def test_a_tied_path_names_its_rival():
    body = net({"a": [], "b": [], "c": ["a", "b"]}, target={"node": "c", "state": "yes"})
    assert "“a” → “c”. It ties with another by way of “b”." in reported("/posterior", body).findings


@pytest.mark.parametrize(
    ("chances", "budget", "opening", "ending"),
    [
        ([0.1, 0.1], 1, "One best plan", "“Fix 1” alone would do as well, at the same cost."),
        ([0.1, 0.1, 0.1], 2, "One best plan", "Other plans may do as well."),
        ([0.2, 0.1], 1, "The best plan", "down to 0.1."),
    ],
)
def test_a_plan_is_the_best_only_if_none_can_tie(chances, budget, opening, ending):
    events = {f"e{n}": chance for n, chance in enumerate(chances)}
    measures = [
        {"id": f"Fix {n}", "cost": 1, "probabilities": {e: 0}} for n, e in enumerate(events)
    ]
    body = tree(
        {"top": ("or", *events)}, events, improvements={"budget": budget, "measures": measures}
    )
    said = reported("/fault-tree", body).report.findings[-1]
    assert said.startswith(opening)
    assert said.endswith(ending)


def _with_a_measure(cost, shift):
    measure = {"id": "m", "cost": cost, "ratings": {"A": shift}}
    return study({"t": {"A": 5}}, improvements={"measures": [measure], "budget": cost})


def test_a_psf_has_one_name():
    body = _with_a_measure(1, 1) | {"psfs": [{"id": "A", "name": "Alpha"}]}
    findings = reported("/slim", body).findings
    assert findings.count("Alpha") == findings.count("“A Alpha”") == 2


@pytest.mark.parametrize(
    ("cost", "text"), [(1234567.5, "1,234,567.5"), (2e6, "2,000,000"), (12.75, "12.75")]
)
def test_the_users_amounts_are_not_rounded(cost, text):
    assert text in reported("/slim", _with_a_measure(cost, 1)).page.xpath("//td/text()")


def test_a_gain_too_small_to_show_is_called_slight():
    # 0.001 (1 - 10 ** -0.00005)
    findings = reported("/slim", _with_a_measure(1, 1e-4)).findings
    assert findings.count("lowers the total only slightly, by 1.15e-07") == 2


@pytest.mark.parametrize("mark", [" & ", "; "])
def test_sets_differ_though_their_events_hold_the_separator(mark):
    ab, bc = f"a{mark}b", f"b{mark}c"
    gates = {"top": ("or", "g", "h"), "g": ("and", ab, "c"), "h": ("and", "a", bc)}
    page = reported("/fault-tree", tree(gates, dict.fromkeys(["a", ab, "c", bc], 0.1))).page
    assert f"“{ab}”{mark}c" in page.xpath("//td/text() | //svg/text/text()")
    assert f"a{mark}b{mark}c" not in page.text_content()


def test_columns_that_are_nowhere_defined_are_said_to_be_left_out():
    sheet = reported("/fault-tree", tree({"top": ("and", "a", "b")}, {"a": 0, "b": 0.5})).sheets[
        "Events"
    ]
    assert sheet.header == ["Event", "Probability", "Birnbaum", "RAW"]
    assert sheet.caption.endswith("not defined in any row: Fussell-Vesely, Posterior, RRW.")


def _panel(*doubts):
    sources = [
        {
            "id": f"E{n}",
            "masses": [{"set": ["a", "b"], "mass": doubt}]
            + [{"set": ["a"], "mass": 1 - doubt}] * (doubt < 1),
        }
        for n, doubt in enumerate(doubts)
    ]
    return {"frame": ["a", "b"], "rule": "dempster", "sources": sources}


def test_ignorance_is_not_called_agreement():
    findings = reported("/fuse", _panel(1, 1)).findings
    assert findings.startswith("Nothing is known")
    assert "agree" not in findings
    assert "25% is ignorance" in reported("/fuse", _panel(0.5, 0.5)).findings
    assert "“E1” says only “don't know”" in reported("/fuse", _panel(0.5, 1)).findings


def test_a_floor_that_was_not_checked_is_not_stated_as_if_it_were():
    events = [{"id": name, "probability": 1e-5, "human": True} for name in "ab"]
    body = {"top": "g", "gates": [{"id": "g", "type": "and", "inputs": ["a", "b"]}]}
    method = reported("/fault-tree", body | {"events": events, "analyses": []}).report.method
    assert "nor the floor on them was checked" in method


def test_a_lone_experts_rating_is_named_as_held_fixed():
    body = study({"a": {"x": {"p": 3, "q": 5}}, "b": {"x": {"p": 1}}}) | {"uncertainty": {}}
    assert "given as one number" in " ".join(reported("/slim", body).report.findings)


def test_a_sampled_tie_names_no_sole_suspect():
    prior = {"ratings": [2, 8], "counts": [1, 1]}
    body = {
        "psfs": [{"id": name, "prior": prior} for name in "abcdefghijklmnopqrst"],
        "tasks": [{"id": "t", "weights": dict.fromkeys("abcdefghijklmnopqrst", 1)}],
        "calibration": [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 1e-4}],
        "evidence": {"total": True},
        "method": "sampled",
    }
    assert "Sampling cannot tell it from" in " ".join(reported("/bn-slim", body).report.findings)
