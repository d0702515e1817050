"""Random bow-ties, and their figures by going through every rating and every state."""

import copy
import math
from functools import cache
from itertools import product

from api_tests.hra.fault_tree.oracle import random_tree
from api_tests.hra.network.oracle import GATES

SIRA = {"catastrophic": 1e-9, "major": 1e-7, "minor": 1e-5, "negligible": 1}
REPEATS = {"zero": 0, "low": 1 / 20, "moderate": 1 / 7, "high": 1 / 2, "complete": 1}


def random_bow_tie(draw, *, negations=False, tasks=False, events=5):
    """Anything may be a barrier, a control or a condition, in any number of places."""
    model = random_tree(draw, events, 4, negations=negations)
    names = [thing["id"] for thing in (*model["events"], *model["gates"])]
    for number, event in enumerate(model["events"][1:events], 1):
        if draw.random() < 0.3:
            event["depends_on"] = {
                "event": f"e{draw.randrange(number)}",
                "level": draw.choice(list(REPEATS)),
                "after_success": draw.choice(["dependent", "independent"]),
            }
    if tasks:
        _add_tasks(draw, model)
    escalated = draw.sample(range(1, len(names)), draw.randint(0, 2))
    return model | {
        "threats": [
            {"id": f"t{n}", "frequency": 10 ** -draw.uniform(0, 6), "barriers": _some(draw, names)}
            for n in range(draw.randint(1, 3))
        ],
        "consequences": [
            {
                "id": f"c{n}",
                "severity": draw.choice(list(SIRA)),
                "given": draw.choice([1, draw.random()]),
                "barriers": _some(draw, names),
            }
            for n in range(draw.randint(1, 3))
        ],
        "escalations": [
            {"id": condition, "barrier": names[n], "controls": _some(draw, names[:n], 2)}
            for n in escalated
            for condition in _some(draw, names[:n], 2)
        ],
    }


def _some(draw, names, most=3):
    return draw.sample(names, min(draw.choice([0, 1, 1, 2, 2, most]), len(names)))


def _add_tasks(draw, model):
    chosen = draw.sample([event for event in model["events"] if "probability" in event], 2)
    for event in chosen:
        del event["probability"]
        event["task"] = event["id"]
    model["bn_slim"] = {
        "psfs": [
            {"id": psf, "prior": {"ratings": draw.sample(range(1, 10), 2), "counts": [1, 3]}}
            for psf in "AB"
        ],
        "tasks": [
            {"id": event["id"], "weights": {"A": draw.randint(1, 3), "B": draw.randint(0, 3)}}
            for event in chosen
        ],
        "calibration": [{"sli": 1, "hep": 0.5}, {"sli": 9, "hep": 1e-4}],
    }


def _occasions(model):
    """The weight of each, and each event's own probability on it."""
    given = {e["id"]: e.get("probability", e.get("state")) for e in model["events"]}
    if "bn_slim" not in model:
        yield 1, given
        return
    priors = [psf["prior"] for psf in model["bn_slim"]["psfs"]]
    for (a, m), (b, n) in product(*(zip(p["ratings"], p["counts"], strict=True) for p in priors)):
        weights = {task["id"]: task["weights"] for task in model["bn_slim"]["tasks"]}
        slis = {t: (w["A"] * a + w["B"] * b) / (w["A"] + w["B"]) for t, w in weights.items()}
        yield m * n / 16, given | {t: 0.5 * 2e-4 ** ((sli - 1) / 8) for t, sli in slis.items()}


def _chance(event, occurs, own, earlier):
    plain = own if occurs else 1 - own
    link = event.get("depends_on")
    if not link or (link["after_success"] == "independent" and not earlier[link["event"]]):
        return plain
    repeats = REPEATS[link["level"]]
    return repeats * (occurs == earlier[link["event"]]) + (1 - repeats) * plain


def states(model, forced):
    """The chance of each state of the events. A forced one is set, whatever came before it."""
    found = {}
    for weight, own in _occasions(model):
        partial = [({}, weight)]
        for event in model["events"]:
            name = event["id"]
            partial = [
                (state | {name: occurs}, chance * step)
                for state, chance in partial
                for occurs in (False, True)
                if (
                    step := occurs == forced[name]
                    if name in forced
                    else _chance(event, occurs, own[name], state)
                )
            ]
        for state, chance in partial:
            key = frozenset(name for name in state if state[name])
            found[key] = found.get(key, 0) + chance
    return found


def failures(model, occurred, forced):
    """A test of whether a gate or an event fails, when just these events occur."""
    gates = {gate["id"]: gate for gate in model["gates"]}

    @cache
    def fails(name):
        if name in forced:
            return forced[name]
        own = name in occurred
        if gate := gates.get(name):
            flags = [*map(fails, gate["inputs"])]
            own = sum(flags) >= gate["min"] if "min" in gate else GATES[gate["type"]](flags)
        return own or any(
            all(map(fails, [each["id"], *each["controls"]]))
            for each in model["escalations"]
            if each["barrier"] == name
        )

    return fails


class Enumerated:
    def __init__(self, model, forced=None):
        self.model, forced = model, forced or {}
        self.cases = [(failures(model, s, forced), p) for s, p in states(model, forced).items()]

    def chance(self, *barriers):
        return math.fsum(p for fails, p in self.cases if all(map(fails, barriers)))

    def frequency(self, consequence):
        return consequence["given"] * math.fsum(
            threat["frequency"] * self.chance(*threat["barriers"], *consequence["barriers"])
            for threat in self.model["threats"]
        )

    def ratios(self):
        limits = self.model.get("limits", SIRA)
        return [self.frequency(c) / limits[c["severity"]] for c in self.model["consequences"]]


def with_measures(model, measures):
    changed = copy.deepcopy(model)
    for things, effect, field in (
        ("events", "probabilities", "probability"),
        ("threats", "frequencies", "frequency"),
    ):
        for thing in changed[things]:
            if new := [
                m[effect][thing["id"]] for m in measures if thing["id"] in m.get(effect, {})
            ]:
                thing[field] = min(new)
    for psf in changed.get("bn_slim", {}).get("psfs", []):
        shift = sum(measure.get("ratings", {}).get(psf["id"], 0) for measure in measures)
        psf["prior"]["ratings"] = [min(max(r + shift, 1), 9) for r in psf["prior"]["ratings"]]
    return changed
