"""What cannot be honoured in an event tree is refused by name, at its line."""

import pytest

from api_tests.hra.formats.event_tree_xml import (
    EVENTS,
    answer,
    chances,
    collect,
    fork,
    house,
    model,
    setting,
    split,
    tag,
    times,
    to,
    tree,
)
from api_tests.hra.formats.test_open_psa import TIME, call, event, floats, gate
from api_tests.support import close, refusal
from hra.core import limits

END, TO_B = to("s"), tag("branch", name="B")
LINK = tag("event-tree", name="T")
RULE = tag("rule", name="R")
DATA = EVENTS + house("h", False)
TEST = tag("test-functional-event", name="F", state="x")


def ending(*instructions):
    return tree(END, tag("define-sequence", *instructions, name="s"))


@pytest.mark.parametrize(
    ("definitions", "code", "named"),
    [
        *(
            (tree(tag(f"set-{kind}", name="a") + END), "unsupported", f"set-{kind}")
            for kind in ("gate", "basic-event", "parameter")
        ),
        (tree(setting("h", True, direction="backward") + END), "unsupported", "backward"),
        (tree(setting("h", "maybe") + END), "invalid_value", "maybe"),
        (tree(setting("a", True) + END), "unknown_reference", "house-event"),
        (tree(END) + tag("define-consequence", name="c"), "unsupported", "define-consequence"),
        (tree(END) + tag("define-initiating-event-group", name="c"), "unsupported", "group"),
        (tree(END) + tree(END), "duplicate_id", '"T"'),
        (tree(collect("aa") + END), "unknown_reference", 'mean "a"'),
        (tree(collect(floats(0.1)) + END), "unsupported", "float"),
        (tree(tag("collect-formula") + END), "wrong_shape", "one formula"),
        (tree(times(tag("event", name="a")) + END), "unsupported", "event"),
        (tree(times(2.5) + END), "out_of_range", "frequency"),
        (tree(times(call("exponential", 1, then=TIME)) + END), "missing", "mission_time"),
        (tree("stray" + END), "unsupported", "stray"),
        (tree(collect("a")), "wrong_shape", "ends in no"),
        (tree(END + END), "wrong_shape", "<sequence>"),
        (tree(fork("F")), "wrong_shape", "no path"),
        (tree(fork("F", x=END, y=END).replace('"y"', '"x"')), "duplicate_id", '"x"'),
        (tree(fork("F", x=fork("F", x=END))), "cycle", '"F"'),
        (tree(TO_B), "unknown_reference", 'branch "B"'),
        (tree(RULE + END), "unknown_reference", 'rule "R"'),
        (tree(TO_B, tag("define-branch", TO_B, name="B")), "cycle", '"B"'),
        (tree(RULE + END) + tag("define-rule", tag("block", RULE), name="R"), "cycle", '"R"'),
        (ending(LINK), "cycle", '"T"'),
        (ending(tag("event-tree", name="U")), "unknown_reference", '"U"'),
        (ending(LINK, collect("a")), "unsupported", "after a link"),
        (tree(LINK + END), "wrong_shape", "in a sequence"),
        (ending(tag("if", TEST)), "wrong_shape", "<if>"),
        (ending(tag("if", call("uniform-deviate", 0, 1), times(0.1))), "unsupported", "deviate"),
        (ending(tag("if", tag("house-event", name="h"), times(0.1))), "unsupported", "house-event"),
        (tag("define-event-tree", name="T"), "wrong_shape", "initial-state"),
        (tree(END, name="U"), "unknown_reference", '"T"'),
        (ending(collect("x")) + event("x", ""), "missing", '"x"'),
        (ending(collect("x")) + event("x", floats(2)), "out_of_range", '"x"'),
        (ending(collect("x")) + event("x", TEST), "unsupported", "test-functional-event"),
        (ending(collect("g")) + gate("g", tag("or", tag("any"))), "unsupported", "<any>"),
        (ending(collect("g")) + gate("g", tag("or", "stray")), "unsupported", "stray"),
        (
            ending(setting("h", True), collect("g"))
            + gate("g", tag("or", tag("event", name="g"), tag("event", name="h"))),
            "cycle",
            '"g',
        ),
    ],
)
def test_a_fault_is_named_at_its_line(definitions, code, named):
    error = refusal(answer, model(definitions, data=DATA))[0]
    line = 2 if 'name="T"' not in definitions else 3
    assert (error.code, error.pointer) == (code, f"f1:{line}")
    assert named in error.message


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({}, "ambiguous_top"),
        ({"initiating_event": "K"}, "unknown_reference"),
        ({"initiating_event": [1]}, "wrong_type"),
    ],
)
def test_the_initiating_event_must_be_clear(options, code):
    data = model(tree(END), tag("define-initiating-event", name="J", event_tree="T"))
    (error,) = refusal(answer, data, **options)
    assert (error.code, error.pointer) == (code, "/initiating_event")


def test_a_formula_is_no_part_of_an_initiating_event():
    (error,) = refusal(answer, model(tree(END), initiator=collect("a")))
    assert (error.code, error.pointer) == ("unsupported", "f1:2")
    assert "<collect-formula>" in error.message


def test_an_initiating_event_cannot_also_follow_itself():
    data = model(ending(collect("a")), initiator=tag("basic-event", name="a"))
    assert [error.code for error in refusal(answer, data)] == ["unsupported"]


def branches(count, step, last=END):
    """`step` makes the body of a branch from its number and its end."""
    bodies = [step(n, tag("branch", name=f"B{n + 1}")) for n in range(count)]
    named = (tag("define-branch", body, name=f"B{n}") for n, body in enumerate([*bodies, last]))
    return tree(tag("branch", name="B0"), *named)


def doubling_rules():
    rules = (tag("define-rule", tag("rule", name=f"R{n + 1}") * 2, name=f"R{n}") for n in range(60))
    return model(
        ending(tag("rule", name="R0")), *rules, tag("define-rule", tag("block"), name="R60")
    )


def doubling_copies():
    houses = [f"h{n}" for n in range(10)]
    wide = gate("g", tag("or", *(tag("event", name=n) for n in houses * 30)))
    start = branches(
        10, lambda n, on: fork(f"F{n}", x=setting(houses[n], True) + on, y=on), collect("g") + END
    )
    return model(start, wide, data="".join(house(name, False) for name in houses))


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: model(branches(60, lambda n, on: split(f"F{n}", "a", on, on))), limits.PATHS),
        (
            lambda: model(
                branches(13, lambda n, on: collect("a") * 3 + split(f"F{n}", "b", on, on))
            ),
            limits.CONDITIONS,
        ),
        (doubling_rules, limits.WALKED_STEPS),
        (doubling_copies, limits.COPIED_INPUTS),
    ],
)
def test_a_tree_that_unfolds_too_far_is_refused(make, limit):
    (error,) = refusal(answer, make())
    assert error.code == "limit_exceeded"
    assert f"{limit:,}" in error.message


def test_only_so_many_house_events_are_set(monkeypatch):
    monkeypatch.setattr(limits, "SET_HOUSE_EVENTS", 1)
    data = model(ending(setting("h", True), setting("k", True)), data=DATA + house("k", False))
    assert [error.code for error in refusal(answer, data)] == ["limit_exceeded"]


def test_a_chain_of_branches_may_be_longer_than_pythons_calls():
    data = model(branches(3000, lambda _, on: on, collect("a") + END))
    assert chances(answer(data)) == close({"s": 0.1})
