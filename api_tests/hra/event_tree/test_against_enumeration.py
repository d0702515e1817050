"""Random event trees, against every rating and every state of their events."""

import math
import random

import pytest

from api_tests.hra.bow_tie import oracle
from api_tests.hra.fault_tree import engines
from api_tests.hra.fault_tree import oracle as trees
from api_tests.support import close
from hra import event_tree


def forked(draw, names, when):
    """Paths that exclude each other. A few are left out."""
    if not names or (when and draw.random() < 0.3):
        return [when] if draw.random() < 0.9 else []
    fork, *rest = draw.sample(names, len(names))
    return [path for side in (True, False) for path in forked(draw, rest, when | {fork: side})]


def random_event_tree(seed):
    draw = random.Random(seed)
    bow_tie = oracle.random_bow_tie(draw, negations=seed % 2, tasks=seed % 3 == 0)
    model = {key: bow_tie[key] for key in ("gates", "events", "bn_slim") if key in bow_tie}
    names = [thing["id"] for thing in (*model["events"], *model["gates"])]
    paths = forked(draw, draw.sample(names, 4), {})
    for _ in range(draw.choice([0, 0, 1, 3]) if paths else 1):
        paths.append({name: draw.random() < 0.5 for name in draw.sample(names, draw.randint(0, 3))})
    draw.shuffle(paths)
    sequences = []
    while paths:
        when = [paths.pop(), paths.pop()] if paths[1:] and draw.random() < 0.2 else paths.pop()
        outcome = draw.choice(["safe", "damage", "loss", None])
        sequences.append({"id": f"s{len(sequences)}", "when": when, "outcome": outcome})
    return model | {"initiator": {"id": "slip", "frequency": 0.02}, "sequences": sequences}


def paths_of(*sequences):
    whens = [each["when"] for each in sequences]
    return [path for when in whens for path in (when if isinstance(when, list) else [when])]


def holding(paths, fails):
    return sum(all(fails(name) == occurs for name, occurs in path.items()) for path in paths)


def check(seed):
    tree = random_event_tree(seed)
    cases = oracle.Enumerated(tree | {"escalations": []}).cases

    def mean(sequences, of=int):
        return math.fsum(p * of(holding(paths_of(*sequences), fails)) for fails, p in cases)

    result, sequences = event_tree.analyse(event_tree.Study(**tree)), tree["sequences"]
    expected = [mean([each]) for each in sequences]
    assert [each.probability for each in result.sequences] == close(expected), seed
    assert [each.frequency for each in result.sequences] == close([0.02 * p for p in expected])
    assert {each.id: each.probability for each in result.outcomes} == close(
        {
            outcome: mean([each for each in sequences if each["outcome"] == outcome], bool)
            for outcome in {each["outcome"] for each in sequences} - {None}
        }
    ), seed
    assert result.uncovered == close(mean(sequences, lambda count: count == 0)), seed
    is_warned = "sequences_overlap" in {warning.code for warning in result.warnings}
    assert is_warned == (mean(sequences, lambda count: count > 1) > 0), seed


@pytest.mark.parametrize("way", engines.WAYS)
def test_sequences_outcomes_gaps_and_overlaps(way, monkeypatch):
    engines.force(way, monkeypatch)
    for seed in range(150 if way == "diagram" else 40):
        check(seed)


def test_cut_sets_of_each_sequence():
    for seed in range(80):
        tree = random_event_tree(seed)
        plain = [e if "state" in e else {"id": e["id"], "probability": 0.5} for e in tree["events"]]
        table = trees.truth_table(tree | {"events": plain})
        enumerated = oracle.Enumerated(tree | {"escalations": []})
        result = event_tree.analyse(event_tree.Study(**tree, analyses=["cut_sets"]))
        for given, found in zip(tree["sequences"], result.sequences, strict=True):
            sets = [s for s in table if holding(paths_of(given), table[s].__contains__)]
            expected = {each: enumerated.chance(*each) for each in trees.minimal(sets)}
            listed = {frozenset(each.events): each.probability for each in found.cut_sets.sets}
            assert (listed, found.cut_sets.count) == (close(expected), len(expected)), seed
