import json
import subprocess
import sys

import pytest

import hra
from api_tests.support import example, refusal
from hra.catalogue import ENTRIES, METHODS
from hra_api import examples


@pytest.mark.parametrize("format", ["html", "xlsx", "csv"])
def test_python_writes_the_report_that_the_service_sends(client, format):
    study = hra.slim.Study(**example("towing"))
    written = hra.write_report(study, hra.slim.assess(study), format=format)
    assert written == client.post(f"/slim?format={format}", json=example("towing")).content


def test_a_report_never_sets_one_requests_results_beside_anothers_inputs():
    study = hra.slim.Study(**example("pushback"))
    result = hra.slim.assess(study)
    assert refusal(hra.write_report, result, study)[0].code == "wrong_type"
    assert refusal(hra.write_report, study, result, format="pdf")[0].code == "unknown_choice"
    study.tasks[0].ratings["Training"] = 9.0
    assert refusal(hra.write_report, study, result)[0].code == "conflicting_fields"


def test_the_routes_are_those_of_the_catalogue(client):
    paths = client.get("/openapi.json").json()["paths"]
    computing = {path for path, operations in paths.items() if "post" in operations} - {"/inspect"}
    assert computing == {f"/{name}{end}" for name in ENTRIES for end in ("", "/file")}
    assert set(examples.described()) == {f"/{name}" for name in ENTRIES}
    assert len({method.input for method in METHODS}) == len(METHODS)


COUNT_KERNELS = """
import json, sys
from hra import pipeline
from hra.catalogue import ENTRIES
from hra_api import examples
from hra_api.workers.warming import warm_up

def run_examples(with_kernels):
    for name, entry in ENTRIES.items():
        if entry.needs_kernels == with_kernels:
            for example in examples.described()["/" + name]:
                outcome = pipeline.run(entry, examples.text(example))
                pipeline.write(outcome, pipeline.Wanted("html"))

def kernels():
    modules = [module for name, module in sys.modules.items() if name.startswith("hra.")]
    found = (value for module in modules for value in vars(module).values())
    return {repr(each): len(each.signatures) for each in found if hasattr(each, "py_func")}

run_examples(False)
has_compiler = "numba" in sys.modules
warm_up(with_kernels=True)
warm = kernels()
run_examples(True)
print(json.dumps([has_compiler, warm, kernels()]))
"""


def test_the_catalogue_knows_what_needs_kernels_and_the_warm_up_loads_them_all():
    printed = subprocess.check_output([sys.executable, "-c", COUNT_KERNELS])
    has_compiler, warm, after = json.loads(printed)
    assert not has_compiler
    assert sum(warm.values()) > 10
    assert after == warm
