"""Random files that mix every construct of an event tree, against enumeration and SCRAM."""

import itertools
import math
import random
from collections import defaultdict

import pytest
from lxml import etree

from api_tests.hra.formats import event_tree_xml as xml
from api_tests.hra.formats.event_tree_xml import collect, collect_not, fork, tag, times, to
from api_tests.hra.formats.test_open_psa import gate, needs_scram
from api_tests.support import close
from hra import formats

CHANCES, HOUSES = {"a": 0.1, "b": 0.2, "c": 0.3}, {"h": False, "k": True}
GATES, INITIATORS = ["g0", "g1", "g2", "g3"], {"I": "T", "J": "T", "K": "U"}
EVERY_EVENT = [tag("event", name=name) for name in CHANCES]


class Author:
    """Tree T links to U. `kinds` are what it may collect, since SCRAM takes only one in a file."""

    def __init__(self, seed, kinds):
        self.rng, self.kinds = random.Random(seed), kinds

    def file(self, first=""):
        """Each tree starts with the instruction `first`."""
        rules = [tag("define-rule", self.step("T", n), name=f"R{n}") for n in range(2)]
        starts = [
            tag("define-initiating-event", name=i, event_tree=t) for i, t in INITIATORS.items()
        ]
        link = tag("define-sequence", self.step("T"), tag("event-tree", name="U"), name="T0")
        last = tag("define-sequence", self.step("U"), name="U0")
        gates = tag("define-fault-tree", *map(self.gate, range(len(GATES))), name="ft")
        data = xml.EVENTS + "".join(xml.house(*each) for each in HOUSES.items())
        trees = self.tree("T", first, link), self.tree("U", first, last)
        return xml.model(*starts, *rules, *trees, gates, data=data, initiator=None)

    def gate(self, n):
        inputs = [self.rng.choice([*CHANCES]), *self.rng.sample([*HOUSES, *GATES[:n]], 2)]
        kind = self.rng.choice(["and", "or"])
        return gate(GATES[n], tag(kind, *(tag("event", name=name) for name in inputs)))

    def tree(self, name, first, sequence):
        forks = [tag("define-functional-event", name=f"{name}F{n}") for n in range(3)]
        others = [tag("define-sequence", name=f"{name}{n}") for n in (1, 2, 3)]
        branch = tag("define-branch", self.branch(name, 2), name=f"{name}B")
        start = tag("initial-state", first, self.branch(name, 0))
        return tag("define-event-tree", *forks, sequence, *others, branch, start, name=name)

    def branch(self, tree, depth):
        rng = self.rng
        steps = "".join(self.step(tree) for _ in range(rng.choice([0, 0, 1, 2])))
        if depth == 3 or (depth and rng.random() < 0.2):
            return steps + to(f"{tree}{rng.randrange(4)}")
        if depth == 1 and rng.random() < 0.4:
            return steps + tag("branch", name=f"{tree}B")
        if rng.choice(self.kinds) == "formulas":
            formula = self.formula()
            sides = [collect_not(formula), collect(formula), ""]
        else:
            p = rng.choice([0, 1e-7, 0.1, 0.6, 1])
            sides = rng.choice([[1 - p, p], [1, p], [0.5, 0.2, 0.3], [0.5, 0.1]])
            sides = [*map(times, sides)]
        states = rng.sample(["success", "failure", "other"], rng.choice([1, 2, 2, 3]))
        paths = {
            s: side + self.branch(tree, depth + 1) for s, side in zip(states, sides, strict=False)
        }
        return steps + fork(f"{tree}F{depth}", **paths)

    def formula(self):
        one, other = (tag("event", name=n) for n in self.rng.sample([*GATES, *CHANCES], 2))
        return self.rng.choice(
            [one, one, tag("or", one, other), tag("and", one, tag("not", other))]
        )

    def step(self, tree, rules=2):
        rng = self.rng
        match rng.randrange(6):
            case 0 if rules:
                return tag("rule", name=f"R{rng.randrange(rules)}")
            case 1:
                test = rng.choice(
                    [
                        tag("test-initiating-event", name=rng.choice([*INITIATORS])),
                        tag(
                            "test-functional-event",
                            name=f"{tree}F{rng.randrange(3)}",
                            state="failure",
                        ),
                    ]
                )
                return tag("if", test, *(self.step(tree, rules) for _ in range(rng.choice([1, 2]))))
            case 2:
                return tag("block", self.step(tree, rules), self.step(tree, rules))
            case 3 if rng.choice(self.kinds) == "formulas":
                return collect(self.formula())
            case 4 if "expressions" in self.kinds:
                return times(rng.choice([0.5, 0.9]))
        return xml.setting(rng.choice([*HOUSES]), rng.random() < 0.5)


class Walker:
    """Follows a file's instructions to the letter, in one state of the events."""

    def __init__(self, data, initiator):
        self.initiator, self.paths = initiator, defaultdict(list)
        self.defined = {
            (each.tag.removeprefix("define-"), each.get("name")): each
            for each in etree.fromstring(data).iter()
            if each.tag.startswith("define-")
        }

    def holds(self, formula, state):
        if formula.tag == "event":
            name = formula.get("name")
            return (
                state[name] if name in state else self.holds(self.defined["gate", name][0], state)
            )
        values = [self.holds(each, state) for each in formula]
        return {"and": all(values), "or": any(values), "not": not values[0]}[formula.tag]

    def walk(self, steps, weight, state, way):
        while steps:
            step, *steps = steps
            name = step.get("name")
            match step.tag:
                case "fork":
                    for path in step:
                        taken = {step.get("functional-event"): path.get("state")}
                        self.walk([*path], weight, state, way | taken)
                    return
                case "collect-formula":
                    weight *= self.holds(step[0], state)
                case "collect-expression":
                    weight *= float(step[0].get("value"))
                case "set-house-event":
                    state = state | {name: step[0].get("value") == "true"}
                case "event-tree":
                    steps, way = [*self.defined["event-tree", name].find("initial-state")], {}
                case _:
                    steps = [*self.inside(step, way), *steps]
            if step.tag == "sequence":
                sequence = name
        self.paths[sequence].append(weight)

    def inside(self, step, way):
        if step.tag == "if":
            asked = step[0].get("name")
            is_met = asked == self.initiator or way.get(asked, "") == step[0].get("state")
            return step[1:2] if is_met else step[2:]
        return step if step.tag == "block" else self.defined[step.tag, step.get("name")]


def enumerated(data, initiator, combine=sum):
    found, start = defaultdict(float), etree.Element("event-tree", name=INITIATORS[initiator])
    for bits in itertools.product([False, True], repeat=len(CHANCES)):
        state, walker = dict(zip(CHANCES, bits, strict=True)), Walker(data, initiator)
        weight = math.prod(p if state[name] else 1 - p for name, p in CHANCES.items())
        walker.walk([start], weight, state | HOUSES, {})
        for sequence, weights in walker.paths.items():
            found[sequence] += combine(weights)
    return dict(found)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kinds", [["formulas"], ["expressions"], ["formulas", "expressions"]])
@pytest.mark.parametrize("seed", range(10))
def test_a_mixture_and_its_export_against_enumeration(seed, kinds):
    data = Author(seed, kinds).file()
    for initiator in INITIATORS:
        expected = close(enumerated(data, initiator))
        assert xml.chances(xml.answer(data, initiating_event=initiator)) == expected
        exported = formats.write_event_tree(
            formats.read_event_tree(data, initiating_event=initiator)
        )
        assert xml.chances(xml.answer(exported.encode())) == expected


@needs_scram
@pytest.mark.parametrize(("kind", "combine"), [("formulas", max), ("expressions", sum)])
@pytest.mark.parametrize("seed", range(5))
def test_scram_differs_only_in_counting_overlapping_formulas_once(seed, kind, combine, tmp_path):
    # SCRAM loses a path that collects nothing, if another to its sequence collects something.
    first = collect(tag("or", *EVERY_EVENT)) if kind == "formulas" else times(1)
    data = Author(seed, [kind]).file(first)
    for initiator in INITIATORS:
        expected = enumerated(data, initiator, combine)
        assert xml.by_scram(data, tmp_path, initiator) == close(expected, 1e-5)
