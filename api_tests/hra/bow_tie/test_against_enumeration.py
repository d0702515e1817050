import math
import random
from itertools import combinations

import pytest

from api_tests.hra.bow_tie import oracle
from api_tests.support import close
from hra import bow_tie
from hra.core import limits


def analyse(model):
    return bow_tie.analyse(bow_tie.Study(**model))


def some_model(seed):
    return oracle.random_bow_tie(random.Random(seed), negations=seed % 3 == 0, tasks=seed % 4 == 0)


@pytest.mark.parametrize("seed", range(150))
def test_every_figure(seed):
    model = some_model(seed)
    result, truth = analyse(model), oracle.Enumerated(model)
    tops = [t["frequency"] * truth.chance(*t["barriers"]) for t in model["threats"]]
    assert [threat.top_frequency for threat in result.threats] == close(tops)
    assert result.top_frequency == close(sum(tops))
    assert [each.ratio for each in result.consequences] == close(truth.ratios())
    assert result.risk == close(sum(truth.ratios()))
    assert sum(threat.risk for threat in result.threats) == close(result.risk)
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


@pytest.mark.parametrize("seed", range(60))
def test_measures(seed):
    model, outcomes = with_random_measures(seed)
    found = analyse(model).improvements
    assert [g.total for g in found.measures] == close(
        [sum(outcomes[(f"m{n}",)][1]) for n in range(5)]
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
