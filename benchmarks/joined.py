"""Uncertainty beside SCRAM, and a tree over shared PSFs beside a Python loop.

usage: python -m benchmarks.joined FOLDER_WITH_BAOBAB1
"""

import json
import random
import re
import subprocess
import tempfile
from itertools import product
from math import prod
from pathlib import Path

import numpy as np

from api_tests.support import running_service
from benchmarks import needs
from benchmarks.timing import Poster, best_times, print_header, print_row
from hra import fault_tree
from hra.core import limits
from hra.fault_tree.engine.probability import top_chance
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.wiring import Wiring
from hra.slim import bn

SAMPLES = 10_000


def uncertainty(folder: str) -> list[float]:
    lognormal = (
        r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    )
    text = re.sub(r"<float [^>]*/>", lognormal, Path(folder, "baobab1.xml").read_text())
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as file, running_service() as service:
        file.write(text)
        file.flush()
        options = {"options": json.dumps({"analyses": [], "uncertainty": {"samples": SAMPLES}})}
        ours = Poster(service.url + "/fault-tree/file", files={"file": text.encode()}, data=options)
        command = [
            "scram",
            "--bdd",
            "-l",
            "1",
            "--uncertainty",
            "true",
            "--num-trials",
            str(SAMPLES),
            file.name,
        ]
        theirs = float(
            re.findall(r'<mean value="(.+?)"', subprocess.check_output(command, text=True))[0]
        )
        total = json.loads(ours())["uncertainty"]["total"]
        assert abs(total["mean"] - theirs) < 6 * total["standard_error"]
        return best_times(lambda: subprocess.check_output(command), ours, rounds=5)


def joined_tree() -> fault_tree.Study:
    """200 events, of which every tenth is a task on the same 5 PSFs."""
    draw = random.Random(0)
    events = [
        {"id": f"e{i}"}
        | ({"task": f"t{i}"} if i % 10 == 0 else {"probability": draw.random() / 50})
        for i in range(200)
    ]
    ors = [
        {"id": f"o{i}", "type": "or", "inputs": [f"e{j % 200}" for j in range(4 * i, 4 * i + 6)]}
        for i in range(50)
    ]
    ands = [
        {"id": f"a{i}", "type": "and", "inputs": [f"o{(i + j) % 50}" for j in (0, 2, 4)]}
        for i in range(50)
    ]
    operation = {
        "psfs": [{"id": f"P{p}", "prior": {"mean": 5, "sd": 1.8}} for p in range(5)],
        "tasks": [
            {"id": f"t{i}", "weights": {f"P{p}": draw.random() for p in range(5)}}
            for i in range(0, 200, 10)
        ],
        "calibration": [{"sli": 1, "hep": 0.6}, {"sli": 9, "hep": 1e-3}],
    }
    top = {"id": "top", "type": "or", "inputs": [gate["id"] for gate in ands]}
    return fault_tree.Study(
        top="top", gates=[top, *ands, *ors], events=events, bn_slim=operation, analyses=[]
    )


def shared_psfs() -> list[float]:
    study = joined_tree()
    model = bn.assess(bn.Study(**dict(study.bn_slim or ())))
    weights, line = (
        np.array([list(task.weights.values()) for task in model.tasks]),
        model.calibration,
    )
    diagram = Solver(*Wiring(study).circuit(["top"])).diagram(limits.DIAGRAM_STEPS)
    occurs = np.array([event.probability or 0 for event in study.events])

    def from_python() -> float:
        """Our own compiled diagram, built beforehand, called once for each combination."""
        total = 0.0
        for point in product(*(enumerate(psf.prior.probabilities, 1) for psf in model.psfs)):
            ratings, priors = zip(*point, strict=True)
            occurs[::10] = np.exp(line.a_ln * (weights @ ratings) + line.b_ln)
            total += prod(priors) * top_chance(diagram, occurs, 1 - occurs)
        return total

    assert np.isclose(from_python(), fault_tree.analyse(study).probability, rtol=1e-9, atol=0)
    return best_times(from_python, lambda: fault_tree.analyse(study), rounds=3)


def main() -> None:
    needs.program("scram")
    folder = needs.folder("baobab1.xml", "the Aralia trees")
    print_header("Case", "Peer", "Peer, ms", "Ours, ms", "Ratio")
    for name, peer, (theirs, ours) in (
        ("baobab1, lognormal events, 10,000 samples", "SCRAM", uncertainty(str(folder))),
        ("200 events, 20 tasks, 5 shared PSFs", "A loop in Python", shared_psfs()),
    ):
        print_row([name, peer, theirs * 1e3, ours * 1e3, theirs / ours])


if __name__ == "__main__":
    main()
