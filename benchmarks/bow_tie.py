"""A large bow-tie with all its barriers' figures, beside asking /fault-tree for each in turn.

The peer asks only for what it needs: each distinct chance once, with no cut sets or importance,
and with only the gates, events and tasks that lead to it. That is thousands of requests, so a
seeded sample is timed and scaled up. With `--all`, all are sent, and every figure is compared.

usage: python -m benchmarks.bow_tie [--all]
"""

import json
import random
import sys
import time
from itertools import product
from math import isclose
from typing import Any

from api_tests.support import running_service
from benchmarks.timing import Poster, best_times, peak_megabytes, print_header, print_row
from hra.bow_tie.tolerance import SIRA_LIMITS

Body = dict[str, Any]
Barriers = frozenset[str]

SAMPLE = 100


def large_bow_tie(threats: int = 20, consequences: int = 10, barriers: int = 100) -> Body:
    """Each barrier fails by its own task's error or its equipment, on 5 PSFs of 9 ratings.

    Every fifth rests on one of 4 common systems too. Each end has one barrier of another end.
    """
    draw, names = random.Random(0), [f"b{n}" for n in range(barriers)]
    gates = [
        {"id": name, "type": "or", "inputs": [f"h{n}", f"e{n}", *[f"s{n % 4}"] * (n % 5 == 0)]}
        for n, name in enumerate(names)
    ]
    events = [{"id": f"h{n}", "task": f"h{n}"} for n in range(barriers)]
    events += [{"id": f"e{n}", "probability": draw.uniform(1e-3, 0.03)} for n in range(barriers)]
    events += [{"id": f"s{n}", "probability": 1e-3} for n in range(4)]
    draw.shuffle(names)
    lists = [names[n :: threats + consequences] for n in range(threats + consequences)]
    lists = [[*own, draw.choice([name for name in names if name not in own])] for own in lists]
    return {
        "top": "Loss of control",
        "threats": [
            {"id": f"t{n}", "frequency": 10 ** -draw.uniform(1, 3), "barriers": lists[n]}
            for n in range(threats)
        ],
        "consequences": [
            {"id": f"c{n}", "severity": [*SIRA_LIMITS][n % 3], "barriers": lists[threats + n]}
            for n in range(consequences)
        ],
        "gates": gates,
        "events": events,
        "bn_slim": {
            "psfs": [{"id": f"P{p}", "prior": {"mean": 5, "sd": 1.8}} for p in range(5)],
            "tasks": [
                {"id": f"h{n}", "weights": {f"P{p}": draw.random() for p in range(5)}}
                for n in range(barriers)
            ],
            "calibration": [{"sli": 1, "hep": 0.6}, {"sli": 9, "hep": 1e-3}],
        },
    }


def tree_of(model: Body, barriers: Barriers) -> Body:
    gates = [gate for gate in model["gates"] if gate["id"] in barriers]
    used = {name for gate in gates for name in gate["inputs"]}
    tasks = [task for task in model["bn_slim"]["tasks"] if task["id"] in used]
    return {
        "top": "all",
        "gates": [{"id": "all", "type": "and", "inputs": sorted(barriers)}, *gates],
        "events": [event for event in model["events"] if event["id"] in used],
        "bn_slim": model["bn_slim"] | {"tasks": tasks},
        "analyses": [],
    }


def lines_of(model: Body) -> list[tuple[float, Barriers]]:
    """What each line's chance counts for in the risk, and its barriers."""
    return [
        (t["frequency"] / SIRA_LIMITS[c["severity"]], Barriers(t["barriers"] + c["barriers"]))
        for t, c in product(model["threats"], model["consequences"])
    ]


def questions(model: Body) -> list[Barriers]:
    """Lines, lines less a lost barrier, threats and barriers. A perfect barrier needs none."""
    lines = [line for _, line in lines_of(model)]
    asked = {*lines, *(line - {name} for line in lines for name in line)}
    asked |= {Barriers(threat["barriers"]) for threat in model["threats"]}
    return sorted(asked | {Barriers([gate["id"]]) for gate in model["gates"]}, key=sorted)


def compare(model: Body, answer: Body, chances: dict[Barriers, float]) -> None:
    """Each barrier's figures, as far as the chances that were asked for give them."""
    lines = lines_of(model)
    for each in answer["barriers"]:
        name = each["id"]
        for figure, terms in {
            "probability": [(1, Barriers([name]))],
            "risk_if_lost": [(weight, line - {name}) for weight, line in lines],
            "risk_if_perfect": [(weight, line) for weight, line in lines if name not in line],
        }.items():
            if all(line in chances for _, line in terms):
                theirs = sum(weight * chances[line] for weight, line in terms)
                assert isclose(each[figure], theirs, rel_tol=1e-9), (name, figure)


def main() -> None:
    model = large_bow_tie()
    needed = questions(model)
    asked = needed if "--all" in sys.argv else random.Random(0).sample(needed, SAMPLE)
    with running_service() as service:
        ours = Poster(service.url + "/bow-tie", json=model)
        answer = json.loads(ours())
        (seconds,) = best_times(ours, rounds=5)
        megabytes = peak_megabytes(service.process.pid)
        chances, theirs = {}, 0.0
        for barriers in asked:
            peer = Poster(service.url + "/fault-tree", json=tree_of(model, barriers))
            started = time.perf_counter()
            chances[barriers] = json.loads(peer())["probability"]
            theirs += (time.perf_counter() - started) * len(needed) / len(asked)
    compare(model, answer, chances)
    print_header("Peer's requests", "Timed", "Peer, s", "Ours, s", "Ratio", "Ours, MB")
    print_row([len(needed), len(asked), theirs, seconds, theirs / seconds, megabytes])


if __name__ == "__main__":
    main()
