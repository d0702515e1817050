import math
import random
from collections import Counter

import pytest

from api_tests.hra.fault_tree import oracle
from api_tests.support import close, example, places, refusal
from hra import fault_tree, network
from hra.core import limits
from hra.fault_tree.engine import contest, minimal_sets, orders, race

EVERYTHING = ["cut_sets", "path_sets", "importance", "gates"]


def analyse(tree, **fields):
    return fault_tree.analyse(fault_tree.Study(**tree | fields))


def random_trees(count):
    for seed in range(count):
        draw = random.Random(seed)
        yield (
            seed,
            draw,
            oracle.random_tree(draw, draw.randint(2, 8), draw.randint(1, 9), negations=seed % 2),
        )


def tree_of(gates, **events):
    """The first gate is the top."""
    return {
        "top": next(iter(gates)),
        "gates": [
            {"id": name, "type": kind, "inputs": inputs} for name, (kind, *inputs) in gates.items()
        ],
        "events": [{"id": name, "probability": p} for name, p in events.items()],
    }


@pytest.fixture(params=["as shipped", "starved"])
def engine(request, monkeypatch):
    """Starved of room and steps, small trees stop, grow, resume and race as large ones do."""
    if request.param == "starved":
        monkeypatch.setattr(race, "FIRST_CAPACITY", 2)
        monkeypatch.setattr(minimal_sets, "FIRST_CAPACITY", 2)
        monkeypatch.setattr(race, "FIRST_STEPS", 2)
        monkeypatch.setattr(orders, "_LAST_AFTER", 2)
        monkeypatch.setattr(contest, "_PLANS_TO_THEIR_ORDERS", 0)


@pytest.mark.usefixtures("engine")
def test_probabilities_and_importance_agree_with_truth_tables():
    for seed, _, tree in random_trees(250):
        table, events = oracle.truth_table(tree), oracle.basic_events(tree)
        result, top = analyse(tree, analyses=EVERYTHING), oracle.chance(table, events, tree["top"])
        assert result.probability == close(top), seed
        for gate in result.gates:
            assert gate.probability == close(oracle.chance(table, events, gate.id)), seed
        for event in result.events[: len(events)]:
            p, (p1, p0) = (
                event.probability,
                (oracle.chance(table, events | {event.id: v}, tree["top"]) for v in (1, 0)),
            )
            assert event.birnbaum == pytest.approx(p1 - p0, abs=1e-13 * max(p1, p0)), seed
            assert event.rrw == (close(top / p0) if p0 else None), seed
            assert (event.raw, event.posterior) == (
                close((p1 / top, p * p1 / top)) if top else (None, None)
            ), seed
            assert event.fussell_vesely == (
                pytest.approx(1 - p0 / top, abs=1e-12) if top else None
            ), seed


@pytest.mark.usefixtures("engine")
def test_minimal_sets_agree_with_truth_tables():
    for seed, draw, tree in random_trees(400):
        table, events = oracle.truth_table(tree), oracle.basic_events(tree)
        listing = {
            "limit": draw.choice([2, 1000]),
            "max_order": draw.choice([None, 1, 2, 3]),
            "cutoff": draw.choice([None, 0.01]),
        }
        result = analyse(tree, analyses=EVERYTHING, list=listing)
        families = [(result.cut_sets, [s for s in table if tree["top"] in table[s]], events)]
        if result.coherent:
            paths = [frozenset(events) - s for s in table if tree["top"] not in table[s]]
            families.append((result.path_sets, paths, {name: 1 - p for name, p in events.items()}))
        else:
            assert (result.path_sets, seed % 2) == (None, 1)
            assert ("path_sets_undefined", "/analyses") in places(result.warnings)
        for ours, sets, factors in families:
            expected = {s: math.prod(factors[e] for e in s) for s in oracle.minimal(sets)}
            assert (ours.count, ours.count_by_order) == (
                len(expected),
                Counter(map(len, expected)),
            ), seed
            eligible = [
                p
                for s, p in expected.items()
                if len(s) <= (listing["max_order"] or 99) and p >= (listing["cutoff"] or 0)
            ]
            listed = {frozenset(each.events): each.probability for each in ours.sets}
            assert list(listed.values()) == close(
                sorted(eligible, reverse=True)[: listing["limit"]]
            ), seed
            assert listed == close({s: expected[s] for s in listed}), seed
            assert ours.truncated == (len(listed) < len(expected))


def test_hfacs_groups_agree_with_truth_tables():
    for seed, draw, tree in random_trees(40):
        for thing in draw.sample(tree["events"] + tree["gates"], 3):
            thing["hfacs"] = draw.choice(["Skill-based errors", "decision_errors", "Own"])
        own = [{"id": "Own", "level": "Unsafe supervision"}]
        summary, events = analyse(tree, hfacs_categories=own).hfacs, oracle.basic_events(tree)
        assert {level.id for level in summary.levels} <= {"unsafe_acts", "unsafe_supervision"}
        assert sum(len(level.members) for level in summary.levels) == 3
        for group in summary.categories + summary.levels:
            assert group.probability == close(
                oracle.chance(oracle.truth_table(tree), events, *group.members)
            ), seed
            assert group.top_without == close(
                oracle.chance(oracle.truth_table(tree, group.members), events, tree["top"])
            ), seed


def test_the_mapped_network_agrees():
    for seed, _, tree in random_trees(40):
        direct = analyse(tree)
        if direct.probability:
            nodes = network.diagnose(
                network.Query(fault_tree=tree, evidence={tree["top"]: "yes"})
            ).nodes
            for event, node in zip(
                direct.events[: len(oracle.basic_events(tree))], nodes, strict=False
            ):
                assert node.posterior["yes"] == close(event.posterior), seed


def test_a_noisy_or_takes_the_events_weights_as_links():
    events = [
        {"id": "a", "possibility": 0.0853},
        {"id": "b", "possibility": 0.0396},
        {"id": "c", "probability": 0.1},
    ]
    tree = tree_of({"top": ("or", "a", "b", "c")}) | {"events": events}
    query = network.Query(fault_tree=tree | {"noisy_or": {"top": {}}})
    assert places(refusal(network.diagnose, query)) == {
        ("missing", "/fault_tree/noisy_or/top/links/c")
    }
    mapped = tree | {"noisy_or": {"top": {"links": {"c": 0.0402}, "leak": 0.01}}}
    top = network.diagnose(
        network.Query(fault_tree=mapped, evidence=dict.fromkeys("abc", "yes"))
    ).nodes[-1]
    assert top.posterior["no"] == close(0.99 * (1 - 0.0853) * (1 - 0.0396) * (1 - 0.0402))


def test_counts_beyond_64_bits_are_exact_and_the_best_sets_come_first():
    gates = {"top": ("and", *(f"g{i}" for i in range(100)))}
    gates |= {f"g{i}": ("or", f"a{i}", f"b{i}", f"c{i}") for i in range(100)}
    events = {
        f"{kind}{i}": p + i / 1e4
        for i in range(100)
        for kind, p in zip("abc", (0.9, 0.5, 0.1), strict=True)
    }
    cut_sets = analyse(tree_of(gates, **events), list={"limit": 2}).cut_sets
    assert cut_sets.count_by_order == {100: 3**100}
    best = [f"a{i}" for i in range(100)]
    assert [each.events for each in cut_sets.sets] == [best, [*best[:-1], "b99"]]


@pytest.mark.parametrize("kinds", [("or", "or"), ("or", "and")])
def test_thousands_of_gates_deep_with_tiny_probabilities(kinds):
    gates = {f"g{i}": (kinds[i % 2], f"e{i}", f"g{i + 1}") for i in range(3000)}
    events = {f"e{i}": 1 if kinds[i % 2] == "and" else 1e-18 for i in range(3000)} | {"g3000": 0}
    result = analyse(tree_of(gates, **events), analyses=EVERYTHING, list={"limit": 3})
    assert result.probability == close(1e-18 * 1500 * kinds.count("or"))


def test_a_vote_among_hundreds():
    events = {f"e{i}": 0.5 for i in range(201)}
    tree = tree_of({"top": ("atleast", *events)}, **events)
    tree["gates"][0]["min"] = 101
    result = analyse(tree)
    assert (result.probability, result.cut_sets.count) == (close(0.5), math.comb(201, 101))


def test_a_negated_near_certainty_keeps_its_digits():
    tree = tree_of({"top": ("not", "g"), "g": ("nand", "a", "b")}, a=1e-20, b=1e-20)
    assert analyse(tree).probability == close(1e-40)


def test_a_probability_too_small_to_write_is_not_passed_off_as_zero():
    events = {f"e{i}": 1e-9 for i in range(40)}
    assert places(analyse(tree_of({"top": ("and", *events)}, **events)).warnings) == {
        ("underflow", "/top")
    }


def test_a_rate_over_the_mission_time():
    steering = -math.expm1(-4e-5 * 0.25)
    assert analyse(example("wing-strike")).probability == close(
        steering + (1 - steering) * 0.002 * 0.05
    )


@pytest.mark.parametrize("limit", ["DIAGRAM_NODES", "DIAGRAM_STEPS"])
def test_a_blow_up_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1 << 16)
    draw, events = random.Random(0), {f"e{i}": 0.1 for i in range(120)}
    gates = {f"g{i}": ("and", *draw.sample(list(events), 3)) for i in range(300)}
    tree = tree_of({"top": ("or", *gates)} | gates, **events)
    assert places(refusal(analyse, tree)) == {("limit_exceeded", "/top")}


def test_every_fault_of_a_tree_is_reported_at_once():
    tree = tree_of(
        {"top": ("or", "a", "g", "z"), "g": ("xor", "a", "a", "top"), "n": ("not", "a", "b")},
        a=0.1,
        g=0.1,
    )
    tree["events"] += [{"id": "b"}, {"id": "c", "rate": 1, "state": True}]
    assert places(refusal(analyse, tree, top="Top")) == {
        ("unknown_reference", "/top"),
        ("unknown_reference", "/gates/0/inputs/2"),
        ("duplicate_id", "/gates/1/inputs/1"),
        ("wrong_shape", "/gates/2/type"),
        ("cycle", "/gates/0/inputs"),
        ("duplicate_id", "/events/1/id"),
        ("missing", "/events/2"),
        ("conflicting_fields", "/events/3/state"),
        ("missing", "/mission_time"),
    }


def test_what_has_no_effect_or_no_level_is_pointed_out():
    tree = tree_of({"top": ("or", "a")}, a=0.1, stray=0.1)
    tree["events"][0]["hfacs"] = "decison errors"
    assert places(analyse(tree).warnings) == {
        ("unused", "/top"),
        ("unknown_category", "/events/0/hfacs"),
    }
