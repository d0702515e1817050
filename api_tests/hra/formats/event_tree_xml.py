"""Pieces of Open-PSA event trees, and two ways to solve them. All numbers are illustrative."""

import re
import subprocess

from api_tests.hra.formats.test_open_psa import event, floats
from hra import pipeline
from hra.catalogue import EVENT_TREE
from hra.formats.document import Document

EVENTS = event("a", floats(0.1)) + event("b", floats(0.2)) + event("c", floats(0.3))


def tag(kind, *content, **given):
    attributes = "".join(f' {name.replace("_", "-")}="{value}"' for name, value in given.items())
    return f"<{kind}{attributes}>{''.join(content)}</{kind}>"


def to(sequence):
    return tag("sequence", name=sequence)


def fork(name, **paths):
    sides = (tag("path", body, state=state) for state, body in paths.items())
    return tag("fork", *sides, functional_event=name)


def collect(formula):
    return tag("collect-formula", formula if "<" in formula else tag("event", name=formula))


def collect_not(formula):
    return collect(tag("not", formula if "<" in formula else tag("event", name=formula)))


def times(expression):
    return tag(
        "collect-expression", expression if isinstance(expression, str) else floats(expression)
    )


def split(name, formula, success, failure):
    return fork(name, success=collect_not(formula) + success, failure=collect(formula) + failure)


def setting(house, state, **given):
    return tag("set-house-event", tag("constant", value=str(state).lower()), name=house, **given)


def house(name, state):
    return tag("define-house-event", tag("constant", value=str(state).lower()), name=name)


def tree(start, *definitions, name="T"):
    """It defines the functional events and sequences that it names and is not given."""
    own = "".join(definitions)

    def missing(kind, pattern):
        names = dict.fromkeys(re.findall(pattern, start + own))
        return [
            tag(f"define-{kind}", name=n) for n in names if f'define-{kind} name="{n}"' not in own
        ]

    return tag(
        "define-event-tree",
        *missing("functional-event", r'functional-event="([^"]+)"'),
        *missing("sequence", r'<sequence name="([^"]+)"'),
        own,
        tag("initial-state", start),
        name=name,
    )


def model(*definitions, data=EVENTS, initiator=""):
    """The first definition is on line 3. With no `initiator`, line 2 is empty."""
    start = tag("define-initiating-event", initiator or "", name="I", event_tree="T")
    lines = ["<opsa-mef>", start * (initiator is not None), *definitions, tag("model-data", data)]
    return "\n".join([*lines, "</opsa-mef>"]).encode()


def run(*files, **options):
    documents = [Document(f"f{n}", data) for n, data in enumerate(files, 1)]
    return pipeline.run(EVENT_TREE, pipeline.Upload(documents, options))


def answer(*files, **options):
    return run(*files, **options).output


def chances(result):
    return {sequence.id: sequence.probability for sequence in result.sequences}


def codes(result):
    return [warning.code for warning in result.warnings]


def by_scram(data, tmp_path, initiator=None):
    """To six figures."""
    (tmp_path / "model.xml").write_bytes(data)
    command = ["scram", "--bdd", "--probability", "true", "model.xml"]
    report = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=60)
    if initiator:
        report = report.partition(f'<initiating-event name="{initiator}"')[2]
        report = report.partition("</initiating-event>")[0]
    found = re.findall(r'<sequence name="([^"]+)" value="([^"]+)"', report)
    return {name: float(value) for name, value in found}
