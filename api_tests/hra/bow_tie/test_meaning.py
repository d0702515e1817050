"""Each choice that docs/bow-tie.md states, against a closed form."""

from itertools import product
from math import fsum, log, prod
from operator import mul
from statistics import NormalDist

import pytest

import hra
from api_tests.hra.bow_tie.samples import CLASSES, analyse, line, one_radio, warned
from api_tests.support import close, example
from hra.core import limits


def barrier(result, name):
    return next(each for each in result.barriers if each.id == name)


def follows(name, level="high", **more):
    return {"probability": 0.1, "depends_on": {"event": name, "level": level, **more}}


def test_one_radio_on_both_sides():
    result = analyse(one_radio(flights_per_year=2e5))
    (strike,) = result.consequences
    assert strike.frequency == close(1e-4 * (0.01 + 0.99 * 0.1 * 0.05))
    assert strike.frequency_independent == close(1e-4 * 0.109 * 0.0595)
    assert (strike.action, strike.cell, strike.band) == ("improve", "3C", "tolerable")
    assert (strike.per_year, result.tolerable) == (close(0.299), False)
    assert [(p.id, p.threats, p.consequences) for p in result.single_points] == [
        ("Radio fails", ["t"], ["c"])
    ]
    assert [(c.id, c.kind, c.barriers) for c in result.shared_causes] == [
        ("Radio fails", "event", ["No warning", "No stop"])
    ]
    assert [warning.code for warning in result.warnings] == ["single_point", "shared_cause"]


def test_a_lost_barrier_is_no_evidence_of_the_radio():
    assert barrier(analyse(one_radio()), "No stop").risk_if_lost == close(1e-4 * 0.109 / 1e-7)


def test_a_loss_is_judged_by_each_consequence_and_not_by_their_sum():
    model = line("a", [], {"a": 0.1}, frequency=0.6)
    model["consequences"].append({"id": "d", "severity": "negligible"})
    (lost,) = analyse(model).barriers
    assert (lost.risk_if_lost, lost.action_if_lost) == (close(1.2), "monitor")
    assert lost.over_limit_if_lost == []


def test_forcing_reaches_what_follows_but_not_what_came_before():
    result = analyse(line("a", "b", {"a": 0.2, "b": follows("a")}))
    assert barrier(result, "a").risk_if_lost == close(0.55)
    assert barrier(result, "b").risk_if_lost == close(0.2)


def test_a_barrier_in_another_is_forced_and_escalated_there_too():
    model = line("a", "g", {"a": 0.1, "b": 0.2, "night": 0.5}, gates={"g": ("or", "a", "b")})
    result = analyse(model | {"escalations": [{"id": "night", "barrier": "a"}]})
    assert barrier(result, "g").probability == close(1 - 0.9 * 0.8 * 0.5)
    assert barrier(result, "a").risk_if_lost == 1
    assert barrier(result, "a").risk_if_perfect == 0


def test_dependence_follows_the_error_itself_and_not_its_escalation():
    model = line("a", "b", {"a": 0.2, "b": follows("a", "complete"), "night": 0.5})
    result = analyse(model | {"escalations": [{"id": "night", "barrier": "a"}]})
    assert [each.probability for each in result.barriers] == close([0.6, 0.2])


def test_a_condition_may_depend_on_the_error_whose_barrier_it_defeats():
    model = line("a", [], {"a": 0.2, "rush": follows("a")})
    result = analyse(model | {"escalations": [{"id": "rush", "barrier": "a"}]})
    assert result.risk == close(0.2 + 0.8 * 0.05)


def test_a_control_has_its_worth_and_may_be_escalated():
    escalations = [
        {"id": "night", "barrier": "a", "controls": ["lights"]},
        {"id": "outage", "barrier": "lights"},
    ]
    events = {"a": 0, "night": 0.3, "lights": 0.1, "outage": 0.5}
    lights = barrier(analyse(line("a", [], events, escalations=escalations)), "lights")
    assert (lights.roles, lights.probability) == (["control"], close(0.55))
    assert (lights.risk_if_lost, lights.risk_if_perfect) == (close(0.3), 0)


def test_a_barrier_listed_twice_fails_once():
    result = analyse(line("aa", [], {"a": 0.1}))
    (found,) = result.consequences
    assert (found.frequency, found.frequency_independent) == close((0.1, 0.01))
    assert warned(result, "repeated_barrier")


@pytest.mark.parametrize(
    ("exponent", "action"), [*enumerate(["stop", "improve", "secure", "monitor", "accept"], 7)]
)
def test_round_inputs_on_an_edge_take_the_stricter_side(exponent, action):
    for first in range(exponent):
        for second in range(exponent - first):
            events = {"a": float(f"1e-{first}"), "b": float(f"1e-{second}")}
            model = line("a", "b", events, frequency=float(f"1e-{exponent - first - second}"))
            model["consequences"][0] |= {"severity": "catastrophic", "matrix_severity": "A"}
            result = analyse(model | {"matrix": {"likelihoods": CLASSES}})
            assert (result.consequences[0].action, result.tolerable) == (action, exponent > 9)
            assert result.consequences[0].cell == {7: "3A", 8: "2A", 9: "2A"}.get(exponent, "1A")


def test_just_under_an_edge_is_under_it():
    assert analyse(line("a", [], {"a": 1 - 1e-9})).consequences[0].action == "monitor"


@pytest.mark.parametrize("likelihood", CLASSES, ids=lambda each: each["id"])
def test_the_bands_of_icao(likelihood):
    model = line(
        [], [], {"a": 1}, frequency=likelihood["at_least"], matrix={"likelihoods": CLASSES}
    )
    model["consequences"] = [{"id": s, "severity": "minor", "matrix_severity": s} for s in "ABCDE"]
    rows = {"5": "iiitt", "4": "iittt", "3": "ittta", "2": "tttaa", "1": "taaaa"}
    assert "".join(c.band[0] for c in analyse(model).consequences) == rows[likelihood["id"]]


@pytest.mark.parametrize(
    ("matrix", "severity", "expected", "code"),
    [
        (None, "C", (None, None, None), "unused"),
        ({"likelihoods": CLASSES}, None, ("3", None, None), "outside_matrix"),
        ({"likelihoods": CLASSES[3:]}, "C", (None, None, None), "outside_matrix"),
        (
            {"likelihoods": CLASSES, "bands": {"red": ["5C"]}},
            "C",
            ("3", "3C", None),
            "outside_matrix",
        ),
    ],
)
def test_no_place_in_the_matrix_is_made_up(matrix, severity, expected, code):
    model = one_radio() | {"matrix": matrix}
    model["consequences"][0]["matrix_severity"] = severity
    result = analyse(model)
    (found,) = result.consequences
    assert (found.likelihood, found.cell, found.band) == expected
    assert warned(result, code)


def test_limits_of_ones_own():
    own = line("a", [], {"a": 0.1}, consequence={"severity": "hull loss"})
    assert analyse(own | {"limits": {"hull loss": 0.02}}).risk == close(5)
    partly = analyse(one_radio(limits={"minor": 1e-4}))
    assert partly.consequences[0].limit == 1e-7
    assert '"major"' in warned(partly, "default_limit")[0]


def test_a_shared_gate_is_named_and_not_its_parts():
    gates = {"radio": ("or", "x", "y"), "g": ("or", "radio", "a"), "h": ("or", "radio", "b")}
    result = analyse(line("gh", [], dict.fromkeys("abxy", 0.1), gates=gates))
    assert [(cause.id, cause.barriers) for cause in result.shared_causes] == [("radio", ["g", "h"])]


def test_barriers_that_never_meet_share_nothing():
    model = line(
        "g", [], dict.fromkeys("abx", 0.1), gates={"g": ("or", "a", "x"), "h": ("or", "b", "x")}
    )
    model["threats"].append({"id": "u", "frequency": 1, "barriers": ["h"]})
    assert analyse(model).shared_causes == []


def test_all_that_is_shared_makes_one_warning():
    result = analyse(example("towing-bow-tie") | {"uncertainty": None, "improvements": None})
    kinds = [cause.kind for cause in result.shared_causes]
    assert sorted(kinds) == ["dependence", "event", *["psf"] * 6]
    assert len(warned(result, "shared_cause")) == 1


def test_complete_dependence_makes_a_single_point():
    for level, expected in (("complete", ["a"]), ("high", [])):
        result = analyse(line("a", "b", {"a": 0.2, "b": follows("a", level)}))
        assert [point.id for point in result.single_points] == expected


@pytest.mark.parametrize(
    ("model", "code", "named"),
    [
        (line([], "a", {"a": 0.1}), "no_barrier", '"t"'),
        (line("a", [], {"a": 0.1, "idle": 0.1}), "unused", '"idle"'),
        (
            line("a", [], dict.fromkeys("abx", 0.1), escalations=[{"id": "x", "barrier": "b"}]),
            "unused",
            '"b", "x"',
        ),
        (line("b", [], {"a": 0.001, "b": follows("a")}), "dependence_lowers_risk", '"c"'),
        (
            line("g", [], {"a": 0.5, "x": 0.1}, gates={"g": ("not", "a")})
            | {"threats": [{"id": n, "frequency": 1, "barriers": [*n]} for n in ("g", "ax")]},
            "loss_lowers_risk",
            '"a"',
        ),
    ],
)
def test_warnings(model, code, named):
    assert named in warned(analyse(model), code)[0]


def test_the_chance_of_passing_a_limit_is_that_of_a_lognormal():
    model = line("a", "b", {"a": {"probability": 1e-3, "error_factor": 3}, "b": 0.1}, frequency=5e3)
    model["threats"][0]["error_factor"] = 5
    spread = analyse(model | {"uncertainty": {"samples": 40_000}}).uncertainty
    sigma = (log(3) ** 2 + log(5) ** 2) ** 0.5 / NormalDist().inv_cdf(0.95)
    over = 1 - NormalDist(log(0.5) - sigma**2 / 2, sigma).cdf(0)
    assert spread.consequences[0].chance_over_limit == pytest.approx(over, abs=0.006)
    assert spread.chance_any_over_limit == spread.consequences[0].chance_over_limit
    assert (spread.risk.mean, spread.top_frequency.mean) == close((0.5, 5), rel=0.04)
    assert (spread.fixed, spread.fixed_threats) == (["b"], [])


def test_a_draw_at_the_limit_counts_as_the_verdict_does():
    result = analyse(line("ab", [], {"a": 1e-5, "b": 1e-4}, frequency=1e9, uncertainty={}))
    assert (result.tolerable, result.uncertainty.chance_any_over_limit) == (False, 1)
    assert warned(result, "nothing_uncertain")


def halvings(count, needed, **more):
    """Each measure halves a barrier of its own. `needed` of them bring the ratio to 0.75."""
    names = [f"b{n}" for n in range(count)]
    measures = [{"id": b, "cost": n + 1, "probabilities": {b: 0.25}} for n, b in enumerate(names)]
    model = line(names, [], dict.fromkeys(names, 0.5), frequency=0.75 * 2 ** (count + needed))
    return analyse(model | {"improvements": {"measures": measures, **more}})


@pytest.mark.parametrize(("count", "method"), [(15, "exact"), (16, "heuristic")])
def test_the_cheapest_measures_that_suffice(count, method):
    remedy = halvings(count, 3).improvements.within_limits
    assert (remedy.found, remedy.measures, remedy.method) == (True, ["b0", "b1", "b2"], method)
    assert (remedy.cost, remedy.ratios) == (6, {"c": close(0.75)})


def test_where_all_measures_help_it_is_certain_that_none_suffice():
    result = halvings(16, 17)
    remedy = result.improvements.within_limits
    assert (remedy.found, remedy.method, remedy.total) == (False, "exact", close(1.5))
    assert '"c"' in warned(result, "limits_not_reached")[0]


@pytest.mark.parametrize("limit", ["FORCED_LINES", "FORCED_CELLS"])
def test_barriers_out_of_reach_leave_the_verdict(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    result = analyse(one_radio())
    assert (result.risk, result.barriers[0].probability) == close((14.95, 0.109))
    assert {(each.risk_if_lost, each.risk_if_perfect) for each in result.barriers} == {(None, None)}
    assert warned(result, "not_computed")


def test_a_search_out_of_reach_leaves_what_was_found_before(monkeypatch):
    monkeypatch.setattr(limits, "TRIED_CELLS", 12 * 51_000)
    result = halvings(10, 5)
    assert (len(result.improvements.measures), result.improvements.within_limits) == (10, None)
    monkeypatch.setattr(limits, "TRIED_CELLS", 1)
    result = halvings(10, 5)
    assert (result.improvements, len(warned(result, "not_computed"))) == (None, 1)


def test_a_budget_out_of_reach_leaves_each_measures_own_gain(monkeypatch):
    monkeypatch.setattr(limits, "TRIED_CELLS", 12 * 51_000)
    result = halvings(10, 5, budget=20)
    assert [each.total for each in result.improvements.measures] == close([0.75 * 2**4] * 10)
    assert result.improvements.best is None
    assert "within the budget" in warned(result, "not_computed")[0]


def towing_ratio(radio=0.02, late=0.002, training=0):
    """The wing strike's, in closed form."""
    operation = example("towing-bow-tie")["bn_slim"]
    weights = list(operation["tasks"][0]["weights"].values())
    priors = [zip(*psf["prior"].values(), strict=True) for psf in operation["psfs"]]
    once = twice = 0
    for occasion in product(*priors):
        ratings, chances = zip(*occasion, strict=True)
        sli = (fsum(map(mul, weights, ratings)) + training * weights[3]) / sum(weights)
        hep = 0.9 * (1e-4 / 0.9) ** ((sli - 1) / 8)
        once, twice = once + prod(chances) * hep, twice + prod(chances) * hep**2
    unseen = 1 - 0.85 * (1 - 0.05 * 0.1)
    tower, after_review = radio + (1 - radio) * unseen, 0.05 + 0.95 * 0.0459
    efb = 0.0896 * after_review + (1 - 0.0896) * 0.0459
    lines = [
        late * 0.0896 * after_review * once * tower,
        0.001 * 0.02 * twice * tower,
        0.002 * efb * once * (radio + (1 - radio) * 0.03 * unseen),
    ]
    return 0.1 * sum(lines) / 1e-7


def test_the_figures_of_the_tutorial():
    model = example("towing-bow-tie") | {"uncertainty": None}
    result = analyse(model)
    assert result.consequences[0].ratio == close(towing_ratio())
    remedy, best = result.improvements.within_limits, result.improvements.best
    assert remedy.ratios["Wing strike"] == close(towing_ratio(0.001, 0.0005))
    assert best.total == close(towing_ratio(0.001, 0.0005, 2), 0.005)  # but for the nose gear


def test_the_towing_example_has_the_numbers_of_the_study():
    study, model = example("towing"), example("towing-bow-tie")
    slim = hra.slim.assess(hra.slim.Study(**study))
    heps = {task.id: task.hep for task in slim.tasks}
    assert [e["probability"] for e in model["events"][:2]] == close(
        [heps["1.10"], heps["3.4"]], 1e-3
    )
    assert model["bn_slim"]["calibration"] == study["calibration"]
    for task in model["bn_slim"]["tasks"]:
        assert task["weights"] == close(slim.weights, 1e-3)
    rated = [task["ratings"] for task in study["tasks"] if task["id"] in ("3.6", "3.7")]
    for psf in model["bn_slim"]["psfs"]:
        mean = sum(r * p for r, p in zip(*psf["prior"].values(), strict=True))
        assert mean == close(sum(ratings[psf["id"]] for ratings in rated) / 2, 1e-3)


def test_two_human_barriers_of_a_line_need_an_assessment():
    slip = {"probability": 0.1, "human": True}
    unlinked = analyse(line(["a"], ["b"], {"a": slip, "b": slip}))
    assert len(warned(unlinked, "dependence_not_assessed")) == 1
    for other in (follows("a", "zero"), {"probability": 0.1}):
        assessed = analyse(line(["a"], ["a", "b"], {"a": slip, "b": other}))
        assert not warned(assessed, "dependence_not_assessed")
