"""Random fault trees, and their truth tables."""

import math
from itertools import combinations

from api_tests.hra.network.oracle import GATES


def random_tree(draw, events, gates, *, negations):
    chances = [
        draw.random,
        draw.random,
        lambda: 10 ** -draw.uniform(1, 12),
        lambda: draw.choice([0, 1, 0.5]),
    ]
    tree = {
        "events": [{"id": f"e{i}", "probability": draw.choice(chances)()} for i in range(events)],
        "gates": [],
    }
    if draw.random() < 0.3:
        tree["events"].append({"id": "house", "state": draw.random() < 0.5})
    names = [event["id"] for event in tree["events"]]
    unused = list(names)
    for index in range(gates):
        kind = draw.choice(
            ["and", "or", "or", "atleast"] + ["and", "not", "xor", "nand", "nor"] * negations
        )
        # Drawing mostly from what is unused gives modules. Drawing from everything gives repeats.
        pool = unused if len(unused) > 1 and draw.random() < 0.6 else names
        inputs = draw.sample(pool, 1 if kind == "not" else min(draw.randint(2, 4), len(pool)))
        gate = {"id": f"g{index}", "type": kind, "inputs": inputs}
        tree["gates"].append(
            gate | ({"min": draw.randint(1, len(inputs))} if kind == "atleast" else {})
        )
        unused = [name for name in unused if name not in inputs] + [gate["id"]]
        names.append(gate["id"])
    return tree | {"top": names[-1]}


def basic_events(tree):
    return {event["id"]: event["probability"] for event in tree["events"] if "probability" in event}


def truth_table(tree, prevented=()):
    """For each set of events that occur, everything that is then true. Gates come inputs first."""
    events, table = basic_events(tree), {}
    for size in range(len(events) + 1):
        for occurred in combinations(events, size):
            true = {*occurred, *(e["id"] for e in tree["events"] if e.get("state"))} - set(
                prevented
            )
            for gate in tree["gates"]:
                flags = [name in true for name in gate["inputs"]]
                holds = sum(flags) >= gate["min"] if "min" in gate else GATES[gate["type"]](flags)
                true |= {gate["id"]} if holds and gate["id"] not in prevented else set()
            table[frozenset(occurred)] = true
    return table


def chance(table, events, *any_of):
    return math.fsum(
        math.prod(p if event in occurred else 1 - p for event, p in events.items())
        for occurred, true in table.items()
        if not true.isdisjoint(any_of)
    )


def minimal(sets):
    found = []
    for candidate in sorted(sets, key=len):
        if not any(smaller <= candidate for smaller in found):
            found.append(candidate)
    return found
