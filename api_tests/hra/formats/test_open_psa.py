import math
import os
import random
import re
import shutil
import subprocess

import pytest

from api_tests.hra.fault_tree import oracle
from api_tests.support import close, example, problem, refusal
from hra import fault_tree, formats

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(Deviates are taken|time. has no effect|histogram's mean|does not hold|phi factor)"
)
needs_scram = pytest.mark.skipif(
    not shutil.which("scram") and not os.getenv("CI"), reason="needs SCRAM"
)

TIME = "<system-mission-time/>"
A_B = '<basic-event name="a"/><event name="b"/>'


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def call(tag, *values, then=""):
    return f"<{tag}>{floats(*values)}{then}</{tag}>"


def event(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def model(*definitions):
    lines = ["<opsa-mef>", '<define-fault-tree name="ft">', *definitions, "</define-fault-tree>"]
    return "\n".join([*lines, "</opsa-mef>"]).encode()


def one_event(expression):
    return model(gate("top", '<basic-event name="a"/>'), event("a", expression))


def analyse(tree):
    return fault_tree.analyse(fault_tree.Study(**dict(tree)))


def probability(*files, **options):
    return analyse(formats.read_fault_tree(*files, **{"mission_time": 1000} | options)).probability


def by_scram(data, tmp_path, *options):
    (tmp_path / "model.xml").write_bytes(data)
    command = [
        "scram",
        "--bdd",
        "--probability",
        "true",
        "--mission-time",
        "1000",
        *options,
        "model.xml",
    ]
    report = subprocess.check_output(command, cwd=tmp_path, text=True)
    found = re.findall(r'<sum-of-products name="(\w+)"[^>]* probability="([^"]+)"', report)
    return {name: float(value) for name, value in found}


EXPRESSIONS = [
    (call("exponential", 1e-4, then=TIME), 1 - math.exp(-0.1)),
    (call("Weibull", 2000, 2, 200, then=TIME), 1 - math.exp(-0.16)),
    (call("GLM", 0.1, 1e-4, 9e-4, then=TIME), 0.1),
    (call("GLM", 0, 1e-4, 9e-4, then=TIME), 0.1 * (1 - math.exp(-1))),
    (call("periodic-test", 1e-4, 300, 50, then=TIME), 1 - math.exp(-1e-4 * 50)),
    (call("periodic-test", 1e-4, 250, 0, then=TIME), 1 - math.exp(-1e-4 * 250)),
    (call("periodic-test", 1e-4, 1e9, 300, 50, then=TIME), 1 - math.exp(-1e-4 * 50)),
    (call("uniform-deviate", 0.1, 0.3), 0.2),
    (call("normal-deviate", 0.2, 0.01), 0.2),
    (call("lognormal-deviate", 1e-3, 3, 0.95), 1e-3),
    (call("lognormal-deviate", -7, 0.5), math.exp(-6.875)),
    (call("gamma-deviate", 2, 1e-3), 2e-3),
    (call("beta-deviate", 1, 9), 0.1),
    (call("histogram", 0, then=call("bin", 0.2, 3) + call("bin", 0.4, 1)), 0.15),
    (call("div", 1, 2, then=call("sub", 9, 3, then=call("pow", 2, 1))), 0.125),
    (f"<ite>{call('lt', 1, 2)}{floats(0.3, 0.4)}</ite>", 0.3),
]


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_an_expression_by_its_closed_form(expression, expected):
    assert probability(one_event(expression)) == close(expected)


@needs_scram
@pytest.mark.parametrize(
    "expression",
    [expression for expression, _ in EXPRESSIONS]
    + [call("periodic-test", 1e-3, rate, 120, 50, then=TIME) for rate in (1e-4, 1e-3, 0.02)],
)
def test_an_expression_by_scram(expression, tmp_path):
    assert probability(one_event(expression)) == close(
        by_scram(one_event(expression), tmp_path)["top"], 1e-5
    )


def common_cause(kind, first, *factors):
    members = "".join(f'<basic-event name="{name}"/>' for name in "abcd")
    levels = "".join(
        f'<factor level="{k}">{floats(f)}</factor>' for k, f in enumerate(factors, first)
    )
    group = f"<members>{members}</members>{call('distribution', 0.05)}"
    group += levels if kind == "beta-factor" else f"<factors>{levels}</factors>"
    vote = gate("top", f'<atleast min="3">{members}</atleast>')
    return model(vote, f'<define-CCF-group name="g" model="{kind}">{group}</define-CCF-group>')


def test_a_beta_factor_group_by_hand():
    alone = 4 * 0.04**3 * 0.96 + 0.04**4
    assert probability(common_cause("beta-factor", 4, 0.2)) == close(0.01 + 0.99 * alone)


@needs_scram
@pytest.mark.parametrize(
    "group",
    [
        ("MGL", 2, 0.2, 0.3, 0.4),
        ("MGL", 2, 0.2, 0.3),
        ("alpha-factor", 1, 0.7, 0.15, 0.1, 0.05),
        ("phi-factor", 1, 0.7, 0.15, 0.1, 0.05),
        ("phi-factor", 1, 0.9, 0.1),
    ],
)
def test_common_cause_groups_by_scram(group, tmp_path):
    data = common_cause(*group)
    assert probability(data) == close(by_scram(data, tmp_path, "--ccf", "true")["top"], 1e-5)


def test_scopes_nesting_house_events_and_several_files():
    nested = f'<or>{A_B}<constant value="false"/></or>'
    tree = model(
        gate(
            "top",
            f'<and><gate name="c.g"/>{nested}<house-event name="h"/></and>',
        ),
        '<define-house-event name="h"><constant value="true"/></define-house-event>',
        '<define-component name="c" role="private">',
        gate("g", '<not><basic-event name="a"/></not>') + event("a", '<parameter name="p"/>'),
        "</define-component>",
    )
    parameter = f'<define-parameter name="p">{floats(0.3)}</define-parameter>'
    events = event("a", floats(0.1)) + event("b", floats(0.2))
    data = f"<opsa-mef><model-data>{events}{parameter}</model-data></opsa-mef>"
    assert probability(tree, data.encode()) == close(0.7 * 0.28)


def test_with_several_tops_it_asks_which():
    data = model(
        gate("one", f"<or>{A_B}</or>"),
        gate("two", f"<and>{A_B}</and>"),
        event("a", floats(0.1)),
        event("b", floats(0.2)),
    )
    (error,) = refusal(probability, data)
    assert (error.code, '"one", "two"' in error.message) == ("ambiguous_top", True)
    assert probability(data, top="two") == close(0.02)


@pytest.mark.parametrize(
    ("definition", "code", "named"),
    [
        ('<define-substitution name="s"/>', "unsupported", "define-substitution"),
        ('<include file="other.xml"/>', "unsupported", "other.xml"),
        ('<define-event-tree name="t"><any/></define-event-tree>', "unsupported", "event-tree"),
        (gate("g", '<imply><event name="a"/></imply>'), "wrong_shape", "imply"),
        (gate("g", '<basic-event name="top"/>'), "unknown_reference", "top"),
        (gate("g", '<gate name="tops"/>'), "unknown_reference", 'mean "top"'),
        (gate("a", '<gate name="top"/>'), "duplicate_id", '"a"'),
        (event("b", '<extern-function name="f"/>'), "unsupported", "extern-function"),
        (event("b", call("periodic-test", *[1] * 11)), "unsupported", "11 arguments"),
        (event("b", ""), "missing", '"b"'),
        (event("b", floats("0,1")), "invalid_value", "0,1"),
        (event("b", floats(1.5)), "out_of_range", '"b"'),
        (event("b", call("div", 1, 0)), "invalid_value", "div"),
        (event("b", call("exponential", 1, then=TIME)), "missing", "mission_time"),
        ('<define-parameter name="p"><parameter name="p"/></define-parameter>', "cycle", '"p"'),
    ],
)
def test_a_fault_is_named_with_its_line(definition, code, named):
    data = model(gate("top", '<basic-event name="a"/>'), event("a", floats(0.1)), definition)
    (error,) = refusal(formats.read_fault_tree, data)
    assert (error.code, error.pointer) == (code, "file 1:5")
    assert named in error.message


@pytest.mark.parametrize("name", ["shipyard", "wing-strike"])
def test_an_export_reads_back_with_its_ids_names_and_categories(name):
    study = fault_tree.Study(**example(name))
    before, after = (
        fault_tree.analyse(study),
        analyse(formats.read_fault_tree(formats.write_fault_tree(study).encode())),
    )
    assert (after.top, after.events, after.cut_sets, after.hfacs) == (
        before.top,
        before.events,
        before.cut_sets,
        before.hfacs,
    )


@needs_scram
@pytest.mark.parametrize("seed", range(25))
def test_scram_agrees_on_what_we_write(seed, tmp_path):
    tree = oracle.random_tree(random.Random(seed), 7, 7, negations=seed % 2)
    data = formats.write_fault_tree(fault_tree.Tree(**tree)).encode()
    expected = oracle.chance(oracle.truth_table(tree), oracle.basic_events(tree), tree["top"])
    assert probability(data) == close(expected)
    assert by_scram(data, tmp_path)[tree["top"]] == pytest.approx(expected, rel=1e-5, abs=1e-15)


def test_files_go_to_both_routes(client):
    files = {"file": ("tree.xml", one_event(call("exponential", 1e-4, then=TIME)))}
    assert problem(client.post("/fault-tree/file", files=files), 422) == [("missing", "tree.xml:4")]
    direct = client.post("/fault-tree/file", files=files, data={"options": '{"mission_time": 10}'})
    mapped = client.post(
        "/posterior/file", files=files, data={"options": '{"fault_tree": {"mission_time": 10}}'}
    )
    assert direct.json()["probability"] == close(-math.expm1(-1e-3))
    assert mapped.json()["nodes"][1]["prior"]["yes"] == close(-math.expm1(-1e-3))
