"""What the specification says that formulas, expressions and attributes mean."""

import itertools
import math
import random
from functools import reduce

import numpy as np
import pytest

from api_tests.hra.formats.test_open_psa import (
    A_B,
    call,
    common_cause,
    event,
    floats,
    gate,
    model,
    one_event,
    probability,
)
from api_tests.hra.formats.test_open_psa_export import codes, upload
from api_tests.support import close, problem, refusal
from hra import formats
from hra.formats.document import Document
from hra.formats.trees import files

pytestmark = pytest.mark.filterwarnings("ignore:.*(Deviates|histogram's|no effect|even number)")

CHANCES = {"a": 0.1, "b": 0.25, "c": 0.6, "d": 0.85}


def parameter(name, expression):
    return f'<define-parameter name="{name}">{expression}</define-parameter>'


def events_read(data, **options):
    return {e["id"]: e for e in files.read([Document("f", data)], options).fields["events"]}


def draws(data, **options):
    events = events_read(data, uncertainty={"samples": 4000}, **options)
    return {name: np.array(each.get("draws")) for name, each in events.items()}


def random_formula(draw, depth, name):
    """Its XML, and its truth as a function of the events'."""
    if depth == 0 or draw.random() < 0.2:
        return f'<event name="{name}"/>', lambda world: world[name]
    tag = draw.choice(["iff", "imply", "cardinality"])
    names = draw.sample(list(CHANCES), 2 if tag == "imply" else draw.randint(1, 4))
    texts, truths = zip(*(random_formula(draw, depth - 1, each) for each in names), strict=True)
    least = draw.randint(0, len(names))
    most = draw.randint(least, len(names) + 1)
    meaning = {
        "iff": lambda values: reduce(lambda a, b: a == b, values),
        "imply": lambda values: not values[0] or values[1],
        "cardinality": lambda values: least <= sum(values) <= most,
    }[tag]
    bounds = f' min="{least}" max="{most}"' if tag == "cardinality" else ""
    text = f"<{tag}{bounds}>{''.join(texts)}</{tag}>"
    return text, lambda world: meaning([truth(world) for truth in truths])


@pytest.mark.parametrize("seed", range(40))
def test_iff_imply_and_cardinality_by_enumeration(seed):
    text, truth = random_formula(random.Random(seed), 2, "a")
    expected = sum(
        math.prod(p if holds else 1 - p for p, holds in zip(CHANCES.values(), states, strict=True))
        for states in itertools.product([True, False], repeat=4)
        if truth(dict(zip(CHANCES, states, strict=True)))
    )
    events = [event(name, floats(p)) for name, p in CHANCES.items()]
    assert probability(model(gate("top", text), *events)) == close(expected)


@pytest.mark.parametrize("omitted", [(2,), (3,), (4,), (2, 3, 4)])
def test_factors_with_no_level_are_drawn_as_they_are_evaluated(omitted):
    data = common_cause("MGL", 2, 0.05, 0.6, 0.3).decode()
    data = data.replace(floats(0.05), call("uniform-deviate", 0.05, 0.05), 1)
    for level in omitted:
        data = data.replace(f' level="{level}"', "")
    drawn = draws(data.encode())
    assert drawn["[a b]"] == close(0.05 * 0.05 * 0.4 / 3)
    assert drawn["[a b c d]"] == close(0.05 * 0.05 * 0.6 * 0.3)


def test_phi_factors_are_checked_and_explained(client):
    answer = upload(client, common_cause("phi-factor", 1, 0.9, 0.1)).json()
    assert "1.2 times" in answer["warnings"][codes(answer).index("phi_reading")]["message"]
    assert refusal(probability, common_cause("phi-factor", 1, 0.5, 0.1))[0].code == "sum_not_one"


N, ROOT_OF_N = '<parameter name="n"/>', '<parameter name="root"/>'
IS_POSITIVE = f"<gt>{N}{floats(0)}</gt>"


def guarded(expression, n):
    return model(
        gate("top", f"<or>{A_B}</or>"),
        event("a", expression),
        event("b", f"<abs>{N}</abs>"),
        parameter("n", n),
        parameter("root", f"<sqrt>{N}</sqrt>"),
    )


@pytest.mark.parametrize(
    "expression",
    [
        f"<ite>{IS_POSITIVE}{ROOT_OF_N}{floats(0.01)}</ite>",
        f"<switch><case><not>{IS_POSITIVE}</not>{floats(0.01)}</case>"
        f"<case><gt>{ROOT_OF_N}{floats(0.5)}</gt>{ROOT_OF_N}</case>{ROOT_OF_N}</switch>",
    ],
)
def test_only_the_chosen_branch_is_evaluated_in_each_draw(expression):
    data = guarded(expression, call("uniform-deviate", -0.75, 0.5))
    assert events_read(data)["a"]["probability"] == 0.01
    drawn = draws(data)
    is_chosen = drawn["a"] != 0.01
    assert is_chosen.mean() == pytest.approx(0.4, abs=0.03)
    assert drawn["a"][is_chosen] ** 2 == close(drawn["b"][is_chosen])


def test_a_fault_in_the_chosen_branch_is_refused():
    (error,) = refusal(draws, guarded(ROOT_OF_N, call("uniform-deviate", -0.25, 0.5)))
    assert (error.pointer, "some draws" in error.message) == ("f:7", True)


def test_a_long_chain_of_parameters_in_any_order():
    chain = [parameter(f"p{n}", f'<parameter name="p{n + 1}"/>') for n in range(3000)]
    last, use = parameter("p3000", floats(0.3)), event("a", '<parameter name="p0"/>')
    assert probability(model(gate("top", '<event name="a"/>'), use, *chain, last)) == close(0.3)


def histogram(*bins):
    return one_event(call("histogram", 0, then="".join(call("bin", *each) for each in bins)))


@pytest.mark.parametrize(
    ("bins", "option", "mean", "both"),
    [
        ([(30, 0.001), (40, 0.005)], None, 0.002, ("0.002", "31.6667")),
        ([(1, 0.009), (2, 0.001)], None, 0.005, ("0.005", "0.6")),
        ([(0.3, 0.1), (0.4, 0.3)], None, 0.3, ("0.15", "0.3")),
        ([(0.3, 0.1), (0.4, 0.3)], "specification", 0.15, ("0.15", "0.3")),
        ([(0.3, 0), (0.4, 0)], None, 0, ("0", "not defined")),
    ],
)
def test_a_histogram_has_one_meaning_in_means_and_draws(client, bins, option, mean, both):
    answer = upload(client, histogram(*bins), histogram=option, uncertainty={}).json()
    assert answer["probability"] == close(mean)
    assert answer["uncertainty"]["total"]["mean"] == close(mean, 0.1)
    message = answer["warnings"][codes(answer).index("histogram_reading")]["message"]
    assert "is {} by the specification".format(*both) in message
    assert f"{both[1]} by SCRAM" in message


def test_the_specification_draws_the_value_of_a_bin():
    drawn = draws(histogram((30, 0.001), (40, 0.005)))["a"]
    assert set(drawn) == {0.001, 0.005}
    assert (drawn == 0.001).mean() == pytest.approx(0.75, abs=0.03)


def test_a_meaning_that_is_asked_for_is_never_replaced():
    data = histogram((30, 0.001), (40, 0.005))
    assert refusal(probability, data, histogram="scram")[0].code == "out_of_range"
    assert refusal(probability, data, histogram="xfta")[0].pointer == "/histogram"


def test_attributes_are_inherited_unless_changed():
    def marked(**values):
        inside = "".join(f'<attribute name="{n}" value="{v}"/>' for n, v in values.items())
        return f"<attributes>{inside}</attributes>"

    tree = formats.read_fault_tree(
        model(
            gate("top", f"<or>{A_B}</or>"),
            '<define-component name="crew">',
            marked(**{"hfacs": "own", "hfacs-level": "unsafe_acts", "hra-id": "x"}),
            f'<define-component name="tug">{event("a", floats(0.1))}</define-component>',
            event("b", marked(hfacs="decision_errors") + floats(0.2)),
            "</define-component>",
        )
    )
    found = {part.id: part.hfacs for part in (*tree.gates, *tree.events)}
    assert found == {"top": None, "a": "own", "b": "decision_errors"}
    assert [category.id for category in tree.hfacs_categories] == ["own"]


@pytest.mark.parametrize("of_a", ["", floats(0.1)])
def test_an_event_with_no_expression_allows_only_minimal_sets(client, of_a):
    data = model(gate("top", f"<or>{A_B}</or>"), event("a", of_a), event("b", ""))
    answer = upload(client, data, analyses=["cut_sets"]).json()
    assert (answer["probability"], answer["cut_sets"]["count"]) == (None, 2)
    assert codes(answer) == ["passed_over"] * bool(of_a)
    refused = upload(client, data)
    assert ("missing", "upload:5") in problem(refused, 422)
    assert "no expression" in refused.json()["errors"][0]["message"]
