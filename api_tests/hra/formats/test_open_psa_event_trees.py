"""What Open-PSA's event trees mean. Expected values are closed forms, enumeration or SCRAM's."""

import itertools
import math
import random

import pytest

from api_tests.hra.formats import test_open_psa as psa
from api_tests.hra.formats.event_tree_xml import (
    EVENTS,
    answer,
    by_scram,
    chances,
    codes,
    collect,
    collect_not,
    fork,
    house,
    model,
    run,
    setting,
    split,
    tag,
    times,
    to,
    tree,
)
from api_tests.hra.formats.test_open_psa import call, event, floats, gate, needs_scram
from api_tests.support import close, places, problem, refusal
from hra import formats

A_OR_B = tag("or", tag("event", name="a"), tag("event", name="b"))
GUARDED = tag(
    "define-fault-tree",
    gate(
        "g",
        tag(
            "or", tag("event", name="a"), tag("and", tag("event", name="h"), tag("event", name="b"))
        ),
    ),
    name="ft",
)
WITH_HOUSE = EVENTS + house("h", False)
SIMPLE = tree(split("F", "a", to("ok"), to("bad")))
FAILED = tag("test-functional-event", name="F", state="failure")


def halves(name, then):
    return fork(name, up=times(0.5) + then, down=times(0.5) + then)


AS_IN_SCRAM = {
    "shared events": (
        model(tree(split("F", "a", to("s1"), split("G", A_OR_B, to("s2"), to("s3"))))),
        {"s1": 0.9, "s2": 0, "s3": 0.1},
    ),
    "a named branch": (
        model(
            tree(
                split("F", "a", tag("branch", name="B"), tag("branch", name="B")),
                tag("define-branch", split("G", "b", to("ok"), to("bad")), name="B"),
            )
        ),
        {"ok": 0.8, "bad": 0.2},
    ),
    "a bypass": (
        model(tree(fork("F", bypass=to("s1"), failure=collect("a") + to("s2")))),
        {"s1": 1, "s2": 0.1},
    ),
    "rules and blocks": (
        model(
            tree(tag("block", tag("rule", name="R"), tag("block")) + to("s")),
            tag("define-rule", times(0.5), tag("rule", name="Q"), tag("rule", name="Q"), name="R"),
            tag("define-rule", times(0.1), name="Q"),
        ),
        {"s": 0.005},
    ),
    "a house event holds from where it is set": (
        model(
            tree(
                fork(
                    "F",
                    early=setting("h", True) + collect("g") + to("early"),
                    late=collect("g") + setting("h", True) + to("late"),
                    back=setting("h", True) + setting("h", False) + collect("g") + to("back"),
                    both=collect_not("g") + setting("h", True) + collect("g") + to("both"),
                )
            ),
            GUARDED,
            data=WITH_HOUSE,
        ),
        {"early": 0.28, "late": 0.1, "back": 0.1, "both": 0.18},
    ),
    "a link keeps house events": (
        model(
            tree(
                split("F", "c", to("ok"), setting("h", True) + to("on")),
                tag("define-sequence", tag("event-tree", name="U"), name="on"),
            ),
            tree(split("G", "g", to("saved"), to("lost")), name="U"),
            GUARDED,
            data=WITH_HOUSE,
        ),
        {"ok": 0.7, "saved": 0.3 * 0.72, "lost": 0.3 * 0.28},
    ),
    "tests of the way": (
        model(
            tree(
                fork("F", success=times(0.9) + to("s"), failure=times(0.1) + to("s")),
                tag(
                    "define-sequence",
                    tag(
                        "if",
                        tag("and", FAILED, tag("test-initiating-event", name="I")),
                        times(0.5),
                        times(0.25),
                    ),
                    name="s",
                ),
            )
        ),
        {"s": 0.9 * 0.25 + 0.1 * 0.5},
    ),
    "a link forgets the states": (
        model(
            tree(
                fork("F", failure=times(0.1) + to("on")),
                tag("define-sequence", tag("event-tree", name="U"), name="on"),
            ),
            tree(tag("if", FAILED, times(0.5), times(0.25)) + to("s"), name="U"),
        ),
        {"s": 0.025},
    ),
    "three states": (
        model(
            tree(
                fork(
                    "F",
                    low=times(0.2) + to("l"),
                    mid=times(0.5) + to("m"),
                    high=times(0.3) + to("h"),
                )
            )
        ),
        {"l": 0.2, "m": 0.5, "h": 0.3},
    ),
    "a success that is taken as 1": (
        model(tree(fork("F", success=times(1) + to("ok"), failure=times(0.01) + to("bad")))),
        {"ok": 1, "bad": 0.01},
    ),
    "a contradiction": (
        model(
            tree(
                fork("F", x=collect("a") + collect_not("a") + to("never"), y=collect("b") + to("s"))
            )
        ),
        {"never": 0, "s": 0.2},
    ),
    "a success that is written as the gate": (
        model(
            tree(fork("F", success=collect("a") + to("ok"), failure=collect_not("a") + to("bad")))
        ),
        {"ok": 0.1, "bad": 0.9},
    ),
    "nothing collected": (model(tree(to("s"))), {"s": 1}),
}


@pytest.mark.parametrize("name", AS_IN_SCRAM)
def test_closed_forms(name):
    data, expected = AS_IN_SCRAM[name]
    assert chances(answer(data)) == close(expected)


@needs_scram
@pytest.mark.parametrize("name", AS_IN_SCRAM)
def test_scram_means_the_same(name, tmp_path):
    data, expected = AS_IN_SCRAM[name]
    assert by_scram(data, tmp_path) == close(expected, 1e-5)


def random_model(seed):
    """With each sequence's paths: lists of (gate, whether it occurs, the house events then)."""
    rng, paths = random.Random(seed), {}
    leaves = ["a", "b", "c", "h", "k"]
    gates = {}
    for n in range(4):
        gates[f"g{n}"] = (
            rng.choice(["and", "or"]),
            [rng.choice("abc"), *rng.sample(["h", "k", *gates], 2)],
        )

    def branch(depth, houses, way):
        text = ""
        for name in rng.sample(leaves[3:], rng.randrange(3)):
            houses = houses | {name: rng.random() < 0.5}
            text += setting(name, houses[name])
        if depth == 4 or (depth and rng.random() < 0.25):
            paths.setdefault(name := f"s{rng.randrange(5)}", []).append(way)
            return text + to(name)
        top = rng.choice(list(gates))
        sides = [branch(depth + 1, houses, [*way, (top, side, houses)]) for side in (False, True)]
        return text + split(f"F{depth}", top, *sides)

    start = branch(0, {"h": False, "k": True}, [])
    written = [
        gate(g, tag(kind, *(tag("event", name=n) for n in names)))
        for g, (kind, names) in gates.items()
    ]
    data = model(
        tree(start),
        tag("define-fault-tree", *written, name="ft"),
        data=WITH_HOUSE + house("k", True),
    )
    return data, gates, paths


def enumerated(gates, paths):
    def holds(name, state):
        if name in state:
            return state[name]
        kind, inputs = gates[name]
        return (all if kind == "and" else any)(holds(each, state) for each in inputs)

    found = dict.fromkeys(paths, 0.0)
    for bits in itertools.product([False, True], repeat=3):
        weight = math.prod(
            p if bit else 1 - p for p, bit in zip((0.1, 0.2, 0.3), bits, strict=True)
        )
        state = dict(zip("abc", bits, strict=True))
        for name, ways in paths.items():
            found[name] += weight * sum(
                all(holds(top, state | houses) == side for top, side, houses in way) for way in ways
            )
    return found


@pytest.mark.parametrize("seed", range(30))
def test_random_house_events_against_enumeration(seed):
    data, gates, paths = random_model(seed)
    result = answer(data)
    assert chances(result) == close(enumerated(gates, paths))
    assert (result.uncovered, "sequences_overlap" in codes(result)) == (0, False)


@needs_scram
@pytest.mark.parametrize("seed", range(6))
def test_random_house_events_against_scram(seed, tmp_path):
    data, _, _ = random_model(seed)
    assert chances(answer(data)) == close(by_scram(data, tmp_path), 1e-5)


def one_fork(*values):
    paths = {f"p{n}": times(value) + to(f"s{n}") for n, value in enumerate(values)}
    return tree(fork("F", **paths))


@pytest.mark.parametrize(
    ("values", "uncovered", "warned"),
    [
        ((0.2, 0.5, 0.3), 0, []),
        ((0, 1, 0), 0, []),
        ((1e-15, 1 - 1e-15), 0, []),
        ((1 - 1e-15, 1e-15), 0, []),
        ((0.25,), 0.75, []),
        ((0.2, 0.5), 0.3, ["sum_not_one"]),
        ((0.8, 0.5), 0.1, ["sum_not_one", "sequences_overlap"]),
    ],
)
def test_the_paths_of_a_fork_exclude_each_other_if_they_can(values, uncovered, warned):
    result = answer(model(one_fork(*values), data=""))
    assert list(chances(result).values()) == close(list(values), 1e-12)
    assert (result.uncovered, codes(result)) == (close(uncovered), warned)


def test_formulas_and_expressions_multiply():
    start = split("F", "a", to("ok"), times(0.5) + to("bad"))
    assert chances(answer(model(tree(start)))) == close({"ok": 0.9, "bad": 0.05})


def test_an_expression_may_test_the_way():
    factor = times(tag("ite", FAILED, floats(0.5, 0.25)))
    start = split("F", "a", tag("branch", name="B"), tag("branch", name="B"))
    data = model(tree(start, tag("define-branch", factor, to("s"), name="B")))
    assert chances(answer(data)) == close({"s": 0.9 * 0.25 + 0.1 * 0.5})


def test_a_named_branch_makes_its_events_once():
    steps = [
        tag("define-branch", halves(f"F{n}", tag("branch", name=f"B{n + 1}")), name=f"B{n}")
        for n in range(6)
    ]
    outcome = run(
        model(
            tree(tag("branch", name="B0"), *steps, tag("define-branch", to("s"), name="B6")),
            data="",
        )
    )
    assert (len(outcome.request.events), len(outcome.request.sequences[0].when)) == (6, 64)
    assert chances(outcome.output) == close({"s": 1})


DOUBT = call("uniform-deviate", 0.1, 0.3)
P = tag("parameter", name="p")


@pytest.mark.parametrize(("success", "warned"), [(tag("sub", floats(1), P), False), (0.8, True)])
def test_deviates_are_drawn_and_the_paths_still_sum_to_one(success, warned):
    data = model(one_fork(success, P), data=tag("define-parameter", DOUBT, name="p"))
    result = answer(data, uncertainty={"samples": 4000})
    ok, bad = result.uncertainty.sequences
    assert [bad.p5, bad.p95, ok.p5] == close([0.11, 0.29, 0.71], 0.03)
    assert ok.mean + bad.mean == close(1)
    assert ("rescaled" in codes(result)) == warned


def test_a_parameter_has_one_value_in_a_draw():
    data = model(
        tree(collect("x") + times(P) + to("s")),
        data=tag("define-parameter", DOUBT, name="p") + event("x", P),
    )
    (spread,) = answer(data, uncertainty={"samples": 4000}).uncertainty.sequences
    assert [spread.p5, spread.p95] == close([0.11**2, 0.29**2], 0.05)


@pytest.mark.parametrize(
    ("given", "factor"),
    [
        (times(2.5), None),
        (floats(2.5), None),
        (times(5) + times(0.5), None),
        (tag("basic-event", name="often"), None),
        (tag("attributes", tag("attribute", name="hra-frequency", value="2.5")), None),
        (times(call("lognormal-deviate", 2.5, 3, 0.95)), 3),
        (
            times(call("lognormal-deviate", math.log(2.5) - 0.5, 1)),
            close(math.exp(1.6448536269514722)),
        ),
        (times(call("uniform-deviate", 2, 3)), None),
    ],
)
def test_the_frequency_of_the_initiator(given, factor):
    outcome = run(model(SIMPLE, initiator=given, data=EVENTS + event("often", floats(2.5))))
    assert [(s.probability, s.frequency) for s in outcome.output.sequences] == [
        close((0.9, 2.25)),
        close((0.1, 0.25)),
    ]
    assert outcome.request.initiator.error_factor == factor
    assert any("stays at its mean" in w.message for w in outcome.output.warnings) == (
        "uniform" in given
    )


def test_the_options_may_give_the_frequency():
    assert answer(model(SIMPLE), initiator={"frequency": 2}).sequences[1].frequency == close(0.2)


def test_headings_are_the_functional_events():
    labelled = tag("define-functional-event", tag("label", "Alarm"), name="F")
    request = run(model(tree(split("F", "a", to("ok"), halves("G", to("bad"))), labelled))).request
    names = {thing.id: thing.name for thing in (*request.gates, *request.events)}
    assert request.sequences[1].when[1] == {"F=failure": True, "G=down": True}
    assert (names["F=failure"], names["G=down"]) == ("Alarm: failure", "G: down")


def test_one_of_several_initiating_events_in_several_files():
    other = model(
        tag("define-initiating-event", name="J", event_tree="U"),
        tree(collect("b") + to("s"), name="U"),
        initiator=None,
        data="",
    )
    assert chances(answer(model(SIMPLE), other, initiating_event="J")) == close({"s": 0.2})


def test_a_tree_with_no_initiating_event_says_so():
    result = answer(model(SIMPLE, initiator=None))
    assert (result.initiator, codes(result)[0]) == ("T", "event_tree_reading")


def test_sequences_of_one_name_in_two_trees_stay_apart():
    first = tree(
        split("F", "a", to("ok"), to("on")),
        tag("define-sequence", tag("event-tree", name="U"), name="on"),
    )
    result = answer(model(first, tree(split("F", "b", to("ok"), to("bad")), name="U")))
    assert chances(result) == close({"T.ok": 0.9, "U.ok": 0.08, "bad": 0.02})
    assert "event_tree_reading" in codes(result)


def test_what_is_not_used_is_told_once_and_blocks_nothing():
    idle = [gate(f"g{n}", tag("unheard-of")) for n in range(20)]
    timed = tag("define-parameter", psa.TIME, name="t")
    data = model(
        tree(split("F", "a", to("ok"), to("bad")), tag("define-sequence", name="spare")),
        tag("define-fault-tree", *idle, timed, name="ft"),
    )
    unreached, unused = answer(data).warnings
    assert '"spare"' in unreached.message
    assert "20 gates, 1 parameter, 2 basic-events" in unused.message
    assert places([unreached, unused]) == {("unused", "f1:3"), ("unused", "f1:4")}


def asking(name, state):
    test = tag("test-functional-event", name=name, state=state)
    return tag("define-sequence", tag("if", test, times(0.5)), name="bad")


OUTCOME = tag("attributes", tag("attribute", name="hra-outcome", value="loss"))
LINK = tag("define-sequence", OUTCOME, tag("event-tree", name="U"), name="on")


@pytest.mark.parametrize(
    ("end", "own", "beside", "code", "words"),
    [
        ("bad", asking("F", "Failure"), "", "taken_as_false", 'mean "failure"'),
        ("bad", asking("f", "failure"), "", "taken_as_false", 'mean "F"'),
        ("bad", tag("define-branch", to("ok"), name="B"), "", "unused", "branches"),
        ("bad", "", tag("define-initiating-event", name="J"), "unused", '"J"'),
        ("on", LINK, tree(to("bad"), name="U"), "passed_over", "hra-outcome"),
    ],
)
def test_what_has_no_effect_is_told(end, own, beside, code, words):
    start = split("F", "a", to("ok"), to(end))
    result = answer(model(tree(start, own), beside, data=event("a", floats(0.1))))
    assert (chances(result), codes(result)) == (close({"ok": 0.9, "bad": 0.1}), [code])
    assert words in result.warnings[0].message


def test_an_undefined_functional_event_is_a_heading_unless_a_test_could_mean_it():
    def misspelt(*own):
        start = split("F", "a", to("ok"), to("bad"))
        data = model(tree(start, *own), data=event("a", floats(0.1)))
        return data.replace(b'functional-event="F"', b'functional-event="f"')

    result = answer(misspelt())
    assert chances(result) == close({"ok": 0.9, "bad": 0.1})
    assert places(result.warnings) == {("event_tree_reading", "f1:3")}
    assert 'mean "F"' in result.warnings[0].message
    errors = refusal(answer, misspelt(asking("F", "failure")))
    assert places(errors) == {("unknown_reference", "f1:3")}


def test_a_copy_for_a_house_event_takes_no_name_of_the_users():
    start = setting("h", True) + collect("h") + collect("h@1") + to("s")
    data = model(tree(start), data=house("h", False) + event("h@1", floats(0.1)))
    assert chances(answer(data)) == close({"s": 0.1})


def test_an_inspection_offers_the_initiating_events(client):
    data = model(SIMPLE, tag("define-initiating-event", name="J", event_tree="T"))
    (question,) = client.post("/inspect", files={"file": data}).json()["questions"]
    (control,) = question["controls"]
    assert (question["part"], control["path"]) == ("options", ["initiating_event"])
    assert [choice["value"] for choice in control["choices"]] == ["I", "J"]


def test_a_common_cause_group_is_read_whole():
    members = tag("members", tag("basic-event", name="x"), tag("basic-event", name="y"))
    group = tag(
        "define-CCF-group",
        members,
        tag("distribution", floats(0.1)),
        tag("factor", floats(0.2)),
        name="G",
        model="beta-factor",
    )
    result = answer(model(tree(collect("x") + collect("y") + to("s")), group, data=""))
    assert (chances(result), codes(result)) == (close({"s": 0.02 + 0.98 * 0.08**2}), [])


def test_a_fault_tree_is_read_beside_an_event_tree():
    data = model(tree(tag("set-parameter", name="p") + to("s")), GUARDED, data=WITH_HOUSE)
    with pytest.warns(UserWarning, match='passed over: "I", "T"'):
        assert psa.analyse(formats.read_fault_tree(data)).probability == close(0.1)


def test_each_route_says_where_the_other_kind_goes(client):
    for route, data, other in (
        ("/fault-tree/file", model(one_fork(0.5, 0.5), data=""), "/event-tree/file"),
        ("/fault-tree/file", model(SIMPLE), "/event-tree/file"),
        ("/event-tree/file", psa.one_event(floats(0.1)), "/fault-tree/file"),
    ):
        response = client.post(route, files={"file": data})
        assert problem(response, 422) == [("missing", "")]
        assert other in response.json()["errors"][0]["message"]


def test_a_conditional_chance_says_so_and_the_likeliest_state_needs_no_event():
    states = {"late": times(0.2), "prompt": times(0.7), "absent": times(0.1)}
    data = model(tree(fork("F", **{name: body + to(name) for name, body in states.items()})))
    assert {each.id: each.probability for each in run(data).request.events} == close(
        {"F=late if not absent": 0.2 / 0.9, "F=absent": 0.1}
    )


def test_one_doubt_in_both_the_initiator_and_an_event_is_not_drawn_twice():
    doubt = tag("define-parameter", call("lognormal-deviate", 0.01, 3, 0.95), name="p")
    used = tag("parameter", name="p")
    shared = model(SIMPLE, initiator=used, data=doubt + event("a", used))
    assert answer(shared).sequences[1].frequency == close(1e-4)
    assert places(refusal(answer, shared, uncertainty={})) == {("unsupported", "f1:4")}
    own = model(SIMPLE, initiator=used, data=doubt + EVENTS)
    assert answer(own, uncertainty={}).uncertainty.sequences[1].frequency.mean == close(1e-3, 0.05)
