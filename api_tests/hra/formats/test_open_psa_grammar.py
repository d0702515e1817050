"""Nothing that could change a number is dropped, and nothing else stops a file."""

import copy

import pytest
from lxml import etree

from api_tests.hra.formats.test_open_psa import A_B, call, event, floats, gate, model, probability
from api_tests.support import close, refusal
from hra import formats

pytestmark = pytest.mark.filterwarnings("ignore:.*(Deviates|histogram's mean|has no effect)")

RATE = '<parameter name="r" unit="hours-1"/>'
EVERY_ELEMENT = f"""<opsa-mef name="m"><define-fault-tree name="ft">
<define-gate name="top"><or><gate name="c.g"/><and><house-event name="h"/>
<event name="x" type="basic-event"/></and><constant value="false"/>
<cardinality min="2" max="2">{A_B}</cardinality></or></define-gate>
<define-component name="c" role="private">
<attributes><attribute name="hfacs" value="decision_errors"/></attributes>
<define-gate name="g"><atleast min="1"><basic-event name="y"/></atleast></define-gate>
</define-component>
<define-CCF-group name="pumps" model="MGL"><members>{A_B}</members>{call("distribution", 0.1)}
<factors><factor level="2">{floats(0.2)}</factor></factors></define-CCF-group>
</define-fault-tree><model-data>
<define-house-event name="h"><constant value="true"/></define-house-event>
{event("x", f"<exponential>{RATE}<system-mission-time/></exponential>")}
{event("y", call("histogram", 0, then=call("bin", 0.2, 1)))}
<define-parameter name="r" unit="hours-1"><switch><case><bool value="true"/>{floats(1e-4)}</case>
<int value="1"/></switch></define-parameter></model-data></opsa-mef>"""
EXPECTED = 1 - 0.9 * 0.9048374180359595 * 0.98 * (1 - 0.08**2)
ROOT = etree.fromstring(EVERY_ELEMENT)
POSITIONS = range(len(list(ROOT.iter())))


def changed(position, change):
    root = copy.deepcopy(ROOT)
    change(element := list(root.iter())[position])
    return etree.tostring(root), element


def errors_of(data):
    return refusal(formats.read_fault_tree, data, mission_time=1000)


def add_text(element):
    if len(element):
        element[-1].tail = "0.5" + (element[-1].tail or "")
    else:
        element.text = "0.5"


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda element: element.set("scale", "2"), '"scale"'),
        (lambda element: etree.SubElement(element, "repair"), "<repair>"),
        (add_text, '"0.5"'),
    ],
)
def test_anything_added_to_any_element_is_refused_by_name(change, named):
    for position in POSITIONS:
        data, element = changed(position, change)
        (error,) = errors_of(data)
        assert named in error.message
        assert f"<{element.tag}>" in error.message


def test_a_number_added_to_any_element_is_refused():
    for position in POSITIONS:
        data, _ = changed(position, lambda element: etree.SubElement(element, "float", value="1"))
        assert errors_of(data)[0].pointer.startswith("file 1:")


def pad_and_annotate(element):
    element.attrib.update({name: f" {value}\t" for name, value in element.items()})
    element.set("{http://www.w3.org/2001/XMLSchema-instance}type", "any")


def test_padding_and_schema_attributes_change_nothing_anywhere():
    for position in POSITIONS:
        assert probability(changed(position, pad_and_annotate)[0]) == close(EXPECTED)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("opsa-mef", "open-psa"),
        ("system-mission-time", "mission-time"),
        ('<constant value="true"/>', "<true/>"),
        ('<constant value="false"/>', "<false/>"),
        ('name="m"', 'xmlns="urn:example"'),
        ("<model-data>", "<model-data>>"),
        ('<gate name="c.g"/>', '<gate name="c.g" type="gate"><label>A <b>b</b></label></gate>'),
        ("</attributes>", '<attribute name="zone" kind="x">3</attribute></attributes>'),
    ],
)
def test_other_spellings_give_the_same_number(old, new):
    assert probability(EVERY_ELEMENT.replace(old, new).encode()) == close(EXPECTED)


def test_a_descriptive_attribute_is_passed_over_aloud():
    with pytest.warns(UserWarning, match='"author"'):
        assert probability(EVERY_ELEMENT.replace('name="m"', 'author="A"').encode()) == close(
            EXPECTED
        )


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "named"),
    [
        ('"private"', '"privat"', "invalid_value", 5, 'mean "private"'),
        ('"hours-1"><switch', '"hour-1"><switch', "invalid_value", 15, "unit"),
        ('"hours-1"/>', '"years-1"/>', "conflicting_fields", 13, "years-1"),
        ('"MGL"', '"mgl"', "invalid_value", 9, "MGL"),
        ('level="2"', 'level="two"', "wrong_shape", 9, "level"),
        ('<gate name="c.g"/>', '<gate name="h" type="house-event"/>', "unknown_reference", 2, "h"),
        ('<int value="1"/>', '<int value="0.5"/>', "invalid_value", 16, "whole"),
        ('<int value="1"/>', '<parameter name="rr"/>', "unknown_reference", 16, "rr"),
        ('<int value="1"/>', '<parameter name="r"/>', "cycle", 15, '"r"'),
        (' max="2"', "", "missing", 4, "max"),
        (' max="2"', ' max="1"', "out_of_range", 4, "2 to 1"),
        ("</define-component>", "\n</define-component>\nx = 1", "unsupported", 10, "x = 1"),
        ("<model-data>", '<model-data><include file="d.xml"/>', "unsupported", 11, "d.xml"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, code, line, named):
    (error,) = errors_of(EVERY_ELEMENT.replace(old, new).encode())
    assert (error.code, error.pointer) == (code, f"file 1:{line}")
    assert named in error.message


def test_a_name_that_repeats_one_in_a_component_is_refused():
    rate = f'<define-parameter name="r">{floats(0.1)}</define-parameter>'
    data = model(f"<define-component name='c'>{rate}</define-component>", rate, event("a", RATE))
    assert errors_of(data)[0].code == "duplicate_id"


def test_a_unit_on_a_reference_is_warned_of():
    rate = f'<define-parameter name="r">{floats(0.1)}</define-parameter>'
    use = event("a", '<parameter name="r" unit="fit"/>')
    with pytest.warns(UserWarning, match='"fit" is not converted'):
        probability(model(gate("top", '<event name="a"/>'), use, rate))
