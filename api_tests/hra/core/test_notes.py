import pytest

from api_tests.support import example, refusal
from hra import evidence, fault_tree, network, slim
from hra.core.limits import NOTE_CHARACTERS


def noted(part):
    if isinstance(part, list):
        return [*map(noted, part)]
    if not isinstance(part, dict):
        return part
    note = {"note": "Fleet records"} if part.keys() & {"id", "hep"} else {}
    return {key: noted(value) for key, value in part.items()} | note


@pytest.mark.parametrize(
    ("name", "kind", "run"),
    [
        ("towing", slim.Study, slim.assess),
        ("three-tasks", slim.bn.Study, slim.bn.assess),
        ("towing-collision", fault_tree.Study, fault_tree.analyse),
        ("shipyard", fault_tree.Study, fault_tree.analyse),
        ("production-line", network.Query, network.diagnose),
        ("incident-cause", evidence.Panel, evidence.fuse),
    ],
)
def test_notes_change_no_answer(name, kind, run):
    plain, with_notes = (run(kind(**body)) for body in (example(name), noted(example(name))))
    assert plain.model_dump(exclude={"meta"}) == with_notes.model_dump(exclude={"meta"})
    assert plain.meta != with_notes.meta


def test_a_note_has_a_limit():
    assert len(slim.Psf(id="A", note="x" * NOTE_CHARACTERS).note) == NOTE_CHARACTERS
    (error,) = refusal(slim.Psf, id="A", note="x" * (NOTE_CHARACTERS + 1))
    assert (error.code, error.pointer) == ("limit_exceeded", "/note")
