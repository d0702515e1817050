"""Small event trees with closed forms, and what is refused."""

import math

import pytest

from api_tests.support import close, places, refusal
from hra import event_tree
from hra.core import limits

RECOVERIES = {
    "initiator": {"id": "Slip", "frequency": 0.01},
    "events": [{"id": "Driver", "probability": 0.1}, {"id": "Walker", "probability": 0.2}],
    "gates": [],
    "sequences": [
        {"id": "Noticed", "when": {"Driver": False}, "outcome": "Safe"},
        {"id": "Warned", "when": {"Driver": True, "Walker": False}, "outcome": "Safe"},
        {"id": "Missed", "when": {"Driver": True, "Walker": True}, "outcome": "Strike"},
    ],
}
DRIVER, WALKER = RECOVERIES["events"]


def analyse(**fields):
    return event_tree.analyse(event_tree.Study(**RECOVERIES | fields))


def test_successes_count_and_outcomes_are_ranked():
    result = analyse()
    assert [each.probability for each in result.sequences] == close([0.9, 0.08, 0.02])
    assert [(each.id, each.frequency, each.rank, each.sequences) for each in result.outcomes] == [
        ("Safe", close(0.0098), 1, ["Noticed", "Warned"]),
        ("Strike", close(0.0002), 2, ["Missed"]),
    ]
    assert (result.uncovered, result.warnings) == (0, [])


def test_without_a_frequency_there_are_only_probabilities():
    result = analyse(initiator={"id": "Slip"}, uncertainty={"samples": 100})
    figures = [*result.sequences, *result.outcomes, *result.uncertainty.outcomes]
    assert {each.frequency for each in figures} == {None}


def test_therp_dependence_between_recoveries():
    link = {"event": "Driver", "level": "high"}
    result = analyse(events=[DRIVER, WALKER | {"depends_on": link}])
    assert result.sequences[2].probability == close(0.1 * (1 + 0.2) / 2)


def test_a_rare_gap_keeps_its_digits():
    events = [each | {"probability": 1e-20} for each in (DRIVER, WALKER)]
    assert analyse(events=events, sequences=RECOVERIES["sequences"][:2]).uncovered == close(1e-40)


def test_an_overlap_is_named_and_counted_once():
    result = analyse(
        sequences=[
            {"id": name, "when": {name: True}, "outcome": "Error"} for name in ("Driver", "Walker")
        ]
    )
    assert (result.outcomes[0].probability, result.uncovered) == close((0.28, 0.72))
    (warning,) = result.warnings
    assert warning.code == "sequences_overlap"
    assert '"Driver" and "Walker"' in warning.message
    assert "0.02," in warning.message


def test_a_sum_that_counts_cases_twice_is_named():
    either = {"id": "Either", "when": [{"Driver": True}, {"Walker": True}]}
    result = analyse(sequences=[*RECOVERIES["sequences"], either])
    assert result.sequences[3].probability == close(0.3)
    assert result.warnings[0].message.endswith('counts some cases twice in "Either".')


def test_lognormal_doubts_multiply():
    """Two factors of 3 make one of 3 ** sqrt(2)."""
    result = analyse(
        initiator={"id": "Slip", "frequency": 0.01, "error_factor": 3},
        events=[{"id": "Driver", "probability": 0.001, "error_factor": 3}, WALKER],
        uncertainty={"samples": 50_000},
    )
    strike, sigma = result.uncertainty.outcomes[1], math.log(3) / 1.645
    median = 2e-4 * math.exp(-(sigma**2) / 2)
    assert (strike.p50, strike.p95) == close((median, 3 * median), 0.03)
    median = 2e-6 * math.exp(-(sigma**2))
    assert (strike.frequency.p50, strike.frequency.p95) == close((median, 3**2**0.5 * median), 0.03)
    assert result.uncertainty.fixed == ["Walker"]


def test_cut_sets_out_of_reach_leave_the_figures(monkeypatch):
    monkeypatch.setattr(limits, "MINIMAL_SET_STEPS", 4)
    result = analyse(analyses=["cut_sets"])
    assert (result.sequences[2].probability, result.sequences[2].cut_sets) == (close(0.02), None)
    assert places(result.warnings) == {("not_computed", "/analyses")}


def test_faults_are_reported_at_once():
    errors = refusal(
        analyse,
        initiator={"id": "Slip", "error_factor": 3},
        events=[DRIVER, {"id": "Walker"}],
        sequences=[
            {"id": "A", "when": {"Drivr": True}},
            {"id": "A", "when": [{"Driver": True}, {"Nobody": False}]},
        ],
    )
    assert places(errors) == {
        ("conflicting_fields", "/initiator/error_factor"),
        ("missing", "/events/1"),
        ("unknown_reference", "/sequences/0/when/Drivr"),
        ("unknown_reference", "/sequences/1/when/1/Nobody"),
        ("duplicate_id", "/sequences/1/id"),
    }


@pytest.mark.parametrize("limit", ["PATHS", "CONDITIONS"])
def test_too_large_a_tree_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    assert places(refusal(analyse)) == {("limit_exceeded", "/sequences")}
