"""A bow-tie's workbook and its what-ifs, where one escalation may defeat several barriers."""

import json
import random

import pytest

import hra
from api_tests.hra.bow_tie.oracle import random_bow_tie
from api_tests.hra.bow_tie.samples import line
from api_tests.hra.formats.sheets.uploads import post, upload
from hra import pipeline
from hra.catalogue import ENTRIES
from hra.formats.changes import keys_of
from hra.formats.document import Document

NIGHT = line(
    "a",
    "b",
    {"a": 0.1, "b": 0.2, "night": 0.3, "lamp": 0.5},
    escalations=[{"id": "night", "barrier": "a"}, {"id": "night", "barrier": "b"}],
)
RANDOM = [random_bow_tie(random.Random(seed), tasks=seed % 5 == 0) for seed in range(30)]


def test_the_random_bow_ties_repeat_escalations():
    assert any(len({e["id"] for e in m["escalations"]}) < len(m["escalations"]) for m in RANDOM)


@pytest.mark.parametrize("model", [NIGHT, *RANDOM])
def test_a_workbook_gives_the_request_that_it_was_made_from(model):
    study = hra.bow_tie.Study(**model)
    again = upload("bow-tie", hra.write_report(study, hra.bow_tie.analyse(study), format="xlsx"))
    first = post("bow-tie", model)
    assert (again["meta"], again["consequences"]) == (first["meta"], first["consequences"])


def test_a_change_reaches_each_escalation_of_one_id():
    assert keys_of(NIGHT["escalations"]) == ["0", "1"]
    changes = {"escalations": {"0": {"controls": ["lamp"]}}}
    sent = pipeline.Upload([Document("f", json.dumps(NIGHT).encode())], {}, None, changes)
    found = {b.id: b.probability for b in pipeline.run(ENTRIES["bow-tie"], sent).output.barriers}
    assert (found["a"], found["b"]) == pytest.approx((1 - 0.9 * 0.85, 1 - 0.8 * 0.7))
