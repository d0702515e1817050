import copy
import math
import random
from itertools import combinations

import pytest

from api_tests.hra.bow_tie import oracle
from api_tests.hra.bow_tie.samples import analyse, line, warned
from api_tests.support import close
from hra.bow_tie import batches
from hra.core import limits


def some_model(seed):
    return oracle.random_bow_tie(random.Random(seed), negations=seed % 3 == 0, tasks=seed % 4 == 0)


@pytest.fixture(params=["together", "in batches"])
def batching(request, monkeypatch):
    if request.param == "in batches":
        monkeypatch.setattr(batches, "_PAIRS_AT_ONCE", 2)


def action_for(ratio):
    edges = {"stop": 100, "improve": 10, "secure": 1, "monitor": 0.1, "accept": 0}
    return next(action for action, edge in edges.items() if ratio >= edge)


@pytest.mark.usefixtures("batching")
@pytest.mark.parametrize("seed", range(150))
def test_every_figure(seed):
    model = some_model(seed)
    result, truth = analyse(model), oracle.Enumerated(model)
    tops = [t["frequency"] * truth.chance(*t["barriers"]) for t in model["threats"]]
    assert [threat.top_frequency for threat in result.threats] == close(tops)
    assert result.top_frequency == close(sum(tops))
    assert [each.ratio for each in result.consequences] == close(truth.ratios())
    assert result.risk == close(sum(truth.ratios()))
    assert [each.action for each in result.consequences] == [*map(action_for, truth.ratios())]
    assert result.tolerable == (max(truth.ratios()) < 1)
    assert [threat.risk for threat in result.threats] == close(
        [sum(oracle.Enumerated(model | {"threats": [t]}).ratios()) for t in model["threats"]]
    )
    for given, found in zip(model["consequences"], result.consequences, strict=True):
        by_hand = given["given"] * sum(
            t["frequency"] * math.prod(map(truth.chance, t["barriers"] + given["barriers"]))
            for t in model["threats"]
        )
        assert found.frequency_independent == close(by_hand)
        if not result.shared_causes:
            assert found.frequency == close(by_hand)
    for barrier in result.barriers:
        lost, perfect = (oracle.Enumerated(model, {barrier.id: fails}) for fails in (True, False))
        assert barrier.probability == close(truth.chance(barrier.id))
        assert barrier.risk_if_lost == close(sum(lost.ratios()))
        assert barrier.risk_if_perfect == close(sum(perfect.ratios()))
        assert barrier.action_if_lost == action_for(max(lost.ratios()))
        assert barrier.over_limit_if_lost == [
            c["id"] for c, r in zip(model["consequences"], lost.ratios(), strict=True) if r >= 1
        ]


@pytest.mark.usefixtures("batching")
@pytest.mark.parametrize("seed", range(12))
def test_uncertainty(seed):
    """A third of the draws are of one model and the rest of another, so the spread is known."""
    draw, model = random.Random(seed), some_model(2 * seed)
    versions = [copy.deepcopy(model), copy.deepcopy(model)]
    for event, *twins in zip(*(each["events"] for each in (model, *versions)), strict=True):
        if "probability" in event:
            for twin in twins:
                twin["probability"] = draw.choice([0, draw.random(), draw.random()])
            event["draws"] = [twins[n % 3 > 0]["probability"] for n in range(120)]
    rare, usual = (oracle.Enumerated(each).ratios() for each in versions)
    asked = {"samples": 120, "resample_experts": False}
    spread = analyse(model | {"uncertainty": asked}).uncertainty
    for given, found, a, b in zip(
        model["consequences"], spread.consequences, rare, usual, strict=True
    ):
        ratios = [min(a, b), b, max(a, b), (a + 2 * b) / 3]
        limit = oracle.SIRA[given["severity"]]
        assert [found.p5, found.p50, found.p95, found.mean] == close([r * limit for r in ratios])
        assert found.chance_over_limit == close(((a >= 1) + 2 * (b >= 1)) / 3)
    assert spread.risk.mean == close((sum(rare) + 2 * sum(usual)) / 3)
    assert spread.chance_any_over_limit == close(((max(rare) >= 1) + 2 * (max(usual) >= 1)) / 3)


def test_every_batch_sees_the_same_draws(monkeypatch):
    """Two consequences that are alike but for a certain failure must be alike in every draw."""
    monkeypatch.setattr(batches, "_PAIRS_AT_ONCE", 1)
    doubtful = {"probability": 0.5, "error_factor": 3}
    model = line("a", "b", {"a": doubtful, "b": doubtful, "sure": 1}, uncertainty={})
    model["consequences"].append({"id": "d", "severity": "negligible", "barriers": ["b", "sure"]})
    result = analyse(model)
    one, other = result.uncertainty.consequences
    assert [one.mean, one.p5, one.p95] == close([other.mean, other.p5, other.p95])
    assert len(warned(result, "draws_capped")) == 1


def tangled(threats, consequences, barriers, across, inputs, events):
    """Each barrier fails with any of its events, which the barriers share at random."""
    draw = random.Random(0)
    causes, names = [f"e{n}" for n in range(events)], [f"b{n}" for n in range(barriers)]
    return {
        "top": "Off the route",
        "threats": [
            {"id": f"t{n}", "frequency": 1, "barriers": draw.sample(names, across)}
            for n in range(threats)
        ],
        "consequences": [
            {"id": f"c{n}", "severity": "negligible", "barriers": draw.sample(names, across)}
            for n in range(consequences)
        ],
        "gates": [{"id": b, "type": "or", "inputs": draw.sample(causes, inputs)} for b in names],
        "events": [{"id": name, "probability": 0.25} for name in causes],
    }


def by_inclusion_and_exclusion(model, barriers):
    inputs = [set(gate["inputs"]) for gate in model["gates"] if gate["id"] in barriers]
    return math.fsum(
        (-1) ** size * 0.75 ** len(set().union(*holding))
        for size in range(len(inputs) + 1)
        for holding in combinations(inputs, size)
    )


def test_lines_that_are_out_of_reach_together_are_solved_apart(monkeypatch):
    monkeypatch.setattr(batches, "_STEPS_OF_AN_EASY_BATCH", 30_000)
    monkeypatch.setattr(limits, "DIAGRAM_STEPS", 100_000_000)
    whole = batches.Batch.occasions

    def only_with_a_budget(batch, events, steps=None):
        assert steps, "The lines were left to one diagram."
        return whole(batch, events, steps)

    monkeypatch.setattr(batches.Batch, "occasions", only_with_a_budget)
    model = tangled(12, 6, 50, 4, 6, 60)
    assert [each.frequency for each in analyse(model).consequences] == close(
        [
            sum(
                by_inclusion_and_exclusion(model, t["barriers"] + c["barriers"])
                for t in model["threats"]
            )
            for c in model["consequences"]
        ]
    )


def test_lines_that_no_batch_makes_easy_are_solved_together(monkeypatch):
    monkeypatch.setattr(limits, "SWEPT_CELLS", 0)
    model = tangled(2, 1, 8, 3, 3, 10)
    assert [threat.top_frequency for threat in analyse(model).threats] == close(
        [by_inclusion_and_exclusion(model, threat["barriers"]) for threat in model["threats"]]
    )


@pytest.mark.parametrize("seed", range(150))
def test_single_points(seed):
    model = oracle.random_bow_tie(random.Random(seed), negations=seed % 2 == 0)
    for event in model["events"]:
        event.pop("depends_on", None)
    certain = {e["id"] for e in model["events"] if e.get("probability", e.get("state")) == 1}

    def open_lines(*occurred):
        fails = oracle.failures(model, certain.union(occurred), {})
        return {
            (t["id"], c["id"])
            for t in model["threats"]
            for c in model["consequences"]
            if all(map(fails, t["barriers"] + c["barriers"]))
        }

    possible = [event["id"] for event in model["events"] if event.get("probability")]
    assert {
        point.id: {(t, c) for t in point.threats for c in point.consequences}
        for point in analyse(model).single_points
    } == {name: open_lines(name) for name in possible if open_lines(name) - open_lines()}


def with_random_measures(seed):
    """Its limits lie a little under the frequencies, so that some sets of measures meet them."""
    draw = random.Random(seed)
    model = oracle.random_bow_tie(draw, negations=seed % 5 == 0, tasks=seed % 3 == 0, events=4)
    truth, most = oracle.Enumerated(model), 1.5 if seed % 4 == 0 else 0.8
    model["limits"] = {
        each["id"]: max(truth.frequency(each), 1e-29) * draw.uniform(0.1, 1.2)
        for each in model["consequences"]
    }
    for each in model["consequences"]:
        each["severity"] = each["id"]
    effects = [
        *(
            {"frequencies": {t["id"]: t["frequency"] * draw.uniform(0, most)}}
            for t in model["threats"]
        ),
        *(
            {"probabilities": {e["id"]: min(e["probability"] * draw.uniform(0, most), 1)}}
            for e in model["events"]
            if "probability" in e
        ),
        *({"ratings": {psf: 2}} for psf in "AB" if "bn_slim" in model),
    ]
    measures = [
        {"id": f"m{n}", "cost": draw.randint(0, 5), **draw.choice(effects), **draw.choice(effects)}
        for n in range(5)
    ]
    outcomes = {
        tuple(m["id"] for m in chosen): (
            sum(m["cost"] for m in chosen),
            oracle.Enumerated(oracle.with_measures(model, chosen)).ratios(),
        )
        for size in range(6)
        for chosen in combinations(measures, size)
    }
    return model | {"improvements": {"measures": measures, "budget": 5}}, outcomes


@pytest.mark.usefixtures("batching")
@pytest.mark.parametrize("seed", range(60))
def test_measures(seed):
    model, outcomes = with_random_measures(seed)
    found = analyse(model).improvements
    assert [g.total for g in found.measures] == close(
        [sum(outcomes[(f"m{n}",)][1]) for n in range(5)]
    )
    assert [g.total for g in found.psfs] == close(
        [
            sum(oracle.Enumerated(oracle.with_measures(model, [{"ratings": {psf: 1}}])).ratios())
            for psf in "AB"
            if "bn_slim" in model
        ]
    )
    assert found.best.total == close(min(sum(r) for cost, r in outcomes.values() if cost <= 5))
    enough = [(cost, sum(ratios)) for cost, ratios in outcomes.values() if max(ratios) < 1]
    remedy = found.within_limits
    assert (remedy.found, remedy.method) == (bool(enough), "exact")
    assert [*remedy.ratios.values()] == close(outcomes[tuple(remedy.measures)][1])
    if enough:
        assert (remedy.cost, remedy.total) == close(min(enough))
    else:
        assert remedy.total == close(min(sum(ratios) for _, ratios in outcomes.values()))


@pytest.mark.parametrize("seed", range(30))
def test_a_heuristic_answer_claims_only_what_is_so(seed, monkeypatch):
    monkeypatch.setattr(limits, "MEASURES_SEARCHED_EXACTLY", 2)
    model, outcomes = with_random_measures(seed)
    del model["improvements"]["budget"]
    result = analyse(model)
    remedy, codes = result.improvements.within_limits, {w.code for w in result.warnings}
    enough = [cost for cost, ratios in outcomes.values() if max(ratios) < 1]
    assert remedy.found == (max(outcomes[tuple(remedy.measures)][1]) < 1)
    assert ("heuristic" in codes) == (remedy.method == "heuristic")
    assert ("limits_not_reached" in codes) != remedy.found
    if remedy.method == "exact":
        assert (remedy.cost if remedy.found else None) == min(enough, default=None)
