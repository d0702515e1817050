import math
import random
from itertools import product

import numpy as np
import pytest

from api_tests.hra.fault_tree import oracle
from api_tests.hra.slim import bn_oracle
from api_tests.support import close, example, places, refusal
from hra import fault_tree, formats, network
from hra.core import limits
from hra.slim.bn import sampling

REPEATS = {"zero": 0, "low": 1 / 20, "moderate": 1 / 7, "high": 1 / 2, "complete": 1}


def analyse(tree, **fields):
    return fault_tree.analyse(fault_tree.Study(**tree | fields))


def joined_tree(seed):
    """A plain tree, and the same with tasks and dependence."""
    draw = random.Random(seed)
    plain = oracle.random_tree(draw, 5, draw.randint(1, 5), negations=seed % 2)
    operation = bn_oracle.random_operation(draw, 3, 3, most_ratings=3)
    events = [dict(event) for event in plain["events"]]
    for event, task in zip(draw.sample(events[:5], 3), operation["tasks"], strict=True):
        event |= {"probability": None, "task": task["id"]}
    for index in draw.sample(range(1, 5), draw.randint(0, 3)):
        events[index]["depends_on"] = {
            "event": f"e{draw.randrange(index)}",
            "level": draw.choice(list(REPEATS)),
        }
    return plain, plain | {"events": events, "bn_slim": operation}


def worlds(plain, tree):
    """Each (ratings, all that is true, probability), by enumeration."""
    table, events = oracle.truth_table(plain), tree["events"][:5]
    for (ratings, prior, heps), flags in product(
        bn_oracle.occasions(tree["bn_slim"]), product([0, 1], repeat=5)
    ):
        mass, occurred = (
            prior,
            frozenset(e["id"] for e, flag in zip(events, flags, strict=True) if flag),
        )
        for event, flag in zip(events, flags, strict=True):
            p = heps[event["task"]] if "task" in event else event["probability"]
            if link := event.get("depends_on"):
                d = REPEATS[link["level"]]
                p = d * (link["event"] in occurred) + (1 - d) * p
            mass *= p if flag else 1 - p
        yield ratings, table[occurred], mass


def chance(every, *true, false=()):
    return math.fsum(
        mass for _, holds, mass in every if holds.issuperset(true) and holds.isdisjoint(false)
    )


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_enumeration(seed):
    plain, tree = joined_tree(seed)
    every, top = list(worlds(plain, tree)), tree["top"]
    result = analyse(tree, analyses=["cut_sets", "path_sets", "importance", "gates"])
    total = chance(every, top)
    assert result.probability == close(total)
    alone = {event.id: event.probability_independent for event in result.events[:5]}
    assert result.probability_independent == close(
        oracle.chance(oracle.truth_table(plain), alone, top)
    )
    assert [gate.probability for gate in result.gates] == close(
        [chance(every, g["id"]) for g in tree["gates"]]
    )
    for each in result.cut_sets.sets:
        assert each.probability == close(chance(every, *each.events))
    for each in result.path_sets.sets if result.coherent else ():
        assert each.probability == close(chance(every, false=each.events))
    for event in result.events[:5]:
        p = chance(every, event.id)
        assert event.probability == close(p)
        if total and 0 < p < 1 - 1e-6:
            assert event.raw == close(chance(every, top, event.id) / p / total)
            without = chance(every, top, false=[event.id]) / (1 - p)
            assert event.fussell_vesely == pytest.approx(1 - without / total, rel=1e-8, abs=1e-9)
    if total:
        mapped = network.diagnose(network.Query(fault_tree=tree, evidence={top: "yes"}))
        assert mapped.probability_of_evidence == close(total)
        for psf in result.psfs:
            expected = [
                chance([w for w in every if w[0][psf.id] == r], top) / total for r in psf.ratings
            ]
            assert psf.posterior.probabilities == close(expected)
            (node,) = [node for node in mapped.nodes if node.id == psf.id]
            assert list(node.posterior.values()) == close(expected)


def test_past_the_exact_limit_standard_errors_cover_the_exact_answer(monkeypatch):
    tree = example("towing-collision") | {"uncertainty": None, "improvements": None}
    tree["bn_slim"]["calibration"] = [{"sli": 1, "hep": 1e-3}, {"sli": 9, "hep": 1e-12}]
    exact = analyse(tree).probability
    monkeypatch.setattr(limits, "SWEPT_CELLS", 1000)
    monkeypatch.setattr(sampling, "POINTS", 128)
    results = [analyse(tree, seed=seed) for seed in range(40)]
    scores = np.array([(r.probability - exact) / r.standard_errors.probability for r in results])
    assert np.mean(np.abs(scores) < 2.04) >= 0.85
    assert np.abs(scores).max() < 5
    assert (results[0].method, results[0].events[1].raw) == ("sampled", None)
    assert {("sampled", ""), ("not_computed", "/analyses")} <= places(results[0].warnings)


def test_faults_of_dependence_are_reported_at_once():
    tree = example("towing-collision")
    tree["events"][0]["depends_on"] = {"event": "Nobody", "level": "low"}
    tree["events"][1] |= {
        "depends_on": {"event": "Hazard missed", "level": "low"},
        "error_factor": 3,
    }
    tree["events"][2]["task"] = "3.6"
    assert places(refusal(analyse, tree)) == {
        ("unknown_reference", "/events/0/depends_on/event"),
        ("cycle", "/events/1/depends_on"),
        ("conflicting_fields", "/events/1/error_factor"),
        ("duplicate_id", "/events/2/task"),
    }


def test_open_psa_cannot_carry_dependence():
    errors = refusal(formats.write_fault_tree, fault_tree.Study(**example("towing-collision")))
    assert {error.code for error in errors} == {"unsupported"}
