"""Coverage-guided fuzzing of one file reader: anything but an answer or a refusal is a finding.

usage: python -m api_tests.trials.fuzz READER SECONDS
"""

import json
import sys
import tempfile
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hra.formats", "hra.core.strict_json"]):
    import hra

from api_tests.hra.formats import test_networks as networks
from api_tests.hra.formats import test_open_psa as open_psa
from api_tests.support import example
from hra.catalogue import METHODS
from hra.core.request import admit
from hra.formats.document import Document
from hra.reports.spreadsheets import as_csv
from hra_api.examples import workbook

TABULAR = [method for method in METHODS if method.template]
TEMPLATES = [method.template for method in TABULAR]


def read_tables(data):
    for method in TABULAR:
        with suppress(hra.HraError):
            reading = method.read([Document("file", data, None)], {})
            with reading.blamed():
                admit(method.input.model_validate(reading.fields))


def as_text(sheets):
    return b"".join(as_csv(replace(sheet, rows=sheet.rows[:4]))[3:] for sheet in sheets)


read_tree = partial(hra.formats.read_fault_tree, mission_time=100)
TREES = [open_psa.one_event(expression) for expression, _ in open_psa.EXPRESSIONS]
TREES += [open_psa.common_cause("MGL", 2, 0.2, 0.3), open_psa.common_cause("beta-factor", 4, 0.2)]
TREES += [hra.formats.write_fault_tree(hra.fault_tree.Study(**example("wing-strike")))]
AWKWARD = hra.network.Network(**networks.AWKWARD)
READERS = {
    "bif": (
        hra.formats.read_network,
        [networks.BIF, networks.PLAIN_BIF, hra.formats.write_network(AWKWARD, format="bif")],
    ),
    "net": (hra.formats.read_network, [networks.NET]),
    "xdsl": (
        hra.formats.read_network,
        [
            networks.with_node(networks.GENIE_NODES),
            hra.formats.write_network(AWKWARD, format="xdsl"),
        ],
    ),
    "json": (hra.formats.read_network, [json.dumps(example("missed-pin"))]),
    "open-psa": (read_tree, TREES),
    "csv": (read_tables, [as_text(each.tables(example(each.example))) for each in TEMPLATES]),
    "xlsx": (read_tables, [workbook(each) for each in TEMPLATES]),
}


def main():
    name, seconds = sys.argv[1:]
    read, seeds = READERS[name]
    warnings.simplefilter("ignore")

    def try_one(data):
        with suppress(hra.HraError):
            read(data)

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(
                seed if isinstance(seed, bytes) else seed.encode()
            )
        flags = [
            f"-max_total_time={seconds}",
            "-timeout=5",
            f"-artifact_prefix={tempfile.gettempdir()}/",
        ]
        atheris.Setup([sys.argv[0], corpus, *flags], try_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
