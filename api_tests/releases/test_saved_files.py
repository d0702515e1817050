"""What users saved with a release keeps its answer. Each archive comes from record.py."""

import importlib
import json
import zipfile
from pathlib import Path

import pytest

from api_tests.releases.record import send

# Other random draws, other warnings and another order among equals are no break.
MAY_CHANGE = {"warnings", "version", "engine", "uncertainty", "sets"}
PUBLIC_NAMES = {
    "hra": "HraError InvalidInputError LimitExceededError Notice UnreadableInputError __version__",
    "hra.evidence": "Comparison Expert FocalMass Judgements PairwiseResult Panel Profile Result "
    "Source fuse weigh",
    "hra.fault_tree": "Event Gate Listing Result Study Tree analyse",
    "hra.formats": "read_fault_tree read_network write_fault_tree write_network",
    "hra.network": "Network Node Query Result Target diagnose from_pgmpy to_pgmpy",
    "hra.slim": "Anchor Psf Result Scale Study Task assess bn",
    "hra.slim.bn": "Evidence Operation Prior Psf Result Study Task assess",
}


def saved():
    for path in sorted(Path(__file__).parent.glob("*.zip")):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if (place := name.removeprefix("saved")) != name:
                    parts = archive.read(name), json.loads(archive.read(f"answers{place}"))
                    yield pytest.param(place.rpartition("/")[0], *parts, id=path.stem + place)


def assert_kept(then, now):
    if isinstance(then, dict):
        assert then.keys() <= now.keys()
        for key in then.keys() - MAY_CHANGE:
            assert_kept(then[key], now[key])
    elif isinstance(then, list):
        for pair in zip(then, now, strict=True):
            assert_kept(*pair)
    elif then is not None:
        assert now == (pytest.approx(then, rel=1e-7, abs=1e-14) if type(then) is float else then)


@pytest.mark.parametrize(("route", "content", "answer"), list(saved()))
def test_a_saved_file_keeps_its_answer(client, route, content, answer):
    assert_kept(answer, send(client, route, content).raise_for_status().json())


@pytest.mark.parametrize("module", PUBLIC_NAMES)
def test_public_names_stay(module):
    found = importlib.import_module(module)
    assert set(PUBLIC_NAMES[module].split()) <= set(found.__all__) <= set(vars(found))
