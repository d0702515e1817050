import math
import random
from itertools import combinations

import pytest

from api_tests.hra.slim import bn_oracle
from api_tests.support import close, example, places, refusal
from hra import fault_tree, slim


def test_one_point_more_by_hand():
    result = slim.assess(slim.Study(**example("pushback") | {"improvements": {}})).improvements
    totals = [1 - (1 - 1e-3 * 10**-drop) * (1 - 1e-4 * 10**-drop) for drop in (0.125, 0.375)]
    assert [(psf.total, psf.rank) for psf in result.psfs] == [
        (close(totals[0]), 2),
        (close(totals[1]), 1),
    ]
    assert result.best is None


def test_a_task_that_improves_does_not_drag_the_line_along():
    result = slim.assess(slim.Study(**example("turnaround") | {"improvements": {}}))
    assert all(psf.reduction > 0 for psf in result.improvements.psfs)


def total_after(operation, measures):
    """By enumeration, with each prior moved."""
    psfs = []
    for psf in operation["psfs"]:
        shift = sum(measure["ratings"].get(psf["id"], 0) for measure in measures)
        ratings = [min(max(rating + shift, 1), 9) for rating in psf["prior"]["ratings"]]
        psfs.append(psf | {"prior": psf["prior"] | {"ratings": ratings}})
    occasions = bn_oracle.occasions(operation | {"psfs": psfs})
    return sum(
        p * -math.expm1(sum(math.log1p(-min(h, 1 - 1e-16)) for h in heps.values()))
        for _, p, heps in occasions
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_best_set_agrees_with_trying_all(seed):
    draw = random.Random(seed)
    operation, shifts = bn_oracle.random_operation(draw, 3, 3, 2), [1, 2, 0.5, *[-1] * (seed % 2)]
    measures = [
        {
            "id": str(i),
            "cost": draw.randint(0, 9),
            "ratings": {f"P{p}": draw.choice(shifts) for p in draw.sample(range(3), 2)},
        }
        for i in range(6)
    ]
    best = slim.bn.assess(
        slim.bn.Study(**operation, improvements={"measures": measures, "budget": 12})
    ).improvements.best
    affordable = [
        c
        for size in range(7)
        for c in combinations(measures, size)
        if sum(m["cost"] for m in c) <= 12
    ]
    assert best.total == close(min(total_after(operation, choice) for choice in affordable))
    assert best.total == close(
        total_after(operation, [m for m in measures if m["id"] in best.measures])
    )
    assert (best.method, best.cost <= 12) == ("exact", True)


def knapsack(count):
    """In an AND, halving n times is a gain of n, so the best plan is a knapsack's."""
    draw = random.Random(count)
    items = [(draw.randint(1, 9), draw.randint(1, 9)) for _ in range(count)]
    measures = [
        {"id": f"m{i}", "cost": c, "probabilities": {str(i): 0.5**gain}}
        for i, (c, gain) in enumerate(items)
    ]
    study = fault_tree.Study(
        top="top",
        gates=[{"id": "top", "type": "and", "inputs": [str(i) for i in range(count)]}],
        events=[{"id": str(i), "probability": 1} for i in range(count)],
        improvements={"measures": measures, "budget": 30},
    )
    most = [0] * 31
    for cost, gain in items:
        most = [
            max(m, most[room - cost] + gain) if room >= cost else m for room, m in enumerate(most)
        ]
    return fault_tree.analyse(study), most[30]


def test_fifteen_measures_are_exact_and_more_are_marked():
    result, most = knapsack(15)
    assert (result.improvements.best.total, result.improvements.best.method) == (
        close(0.5**most),
        "exact",
    )
    result, most = knapsack(25)
    assert places(result.warnings) == {("heuristic", "/improvements/measures")}
    assert 0.8 * most <= -math.log2(result.improvements.best.total) <= most


def test_a_measure_is_the_same_as_editing_the_model():
    tree = example("towing-collision") | {"uncertainty": None}
    gains = {
        gain.id: gain for gain in fault_tree.analyse(fault_tree.Study(**tree)).improvements.measures
    }
    tree["bn_slim"]["psfs"][2]["prior"]["ratings"] = [4, 6, 8]
    assert gains["Standard phrases"].total == close(
        fault_tree.analyse(fault_tree.Study(**tree)).probability
    )


def test_faulty_measures():
    measures = [
        {"id": "m", "cost": 1},
        {"id": "m", "cost": 1, "ratings": {"X": 1}, "probabilities": {"Hazard missed": 0}},
    ]
    study = fault_tree.Study(
        **example("towing-collision") | {"improvements": {"measures": measures}}
    )
    assert places(refusal(fault_tree.analyse, study)) == {
        ("missing", "/improvements/measures/0"),
        ("duplicate_id", "/improvements/measures/1/id"),
        ("unknown_reference", "/improvements/measures/1/ratings/X"),
        ("unknown_reference", "/improvements/measures/1/probabilities/Hazard missed"),
    }


def test_a_measure_on_a_dependent_event_says_what_remains():
    follows = {"event": "a", "level": "high"}
    study = fault_tree.Study(
        top="T",
        gates=[{"id": "T", "type": "and", "inputs": ["a", "b"]}],
        events=[
            {"id": "a", "probability": 0.01},
            {"id": "b", "probability": 0.01, "depends_on": follows},
        ],
        improvements={"measures": [{"id": "m", "cost": 1, "probabilities": {"b": 0}}]},
    )
    result = fault_tree.analyse(study)
    assert result.improvements.measures[0].total == close(0.01 / 2)
    assert [warning.code for warning in result.warnings] == ["dependence_remains"]
