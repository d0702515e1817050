"""/bn-slim beside pgmpy and plain numpy, and how its time and memory grow."""

import json
import random
from functools import partial, reduce
from typing import Any

import numpy as np

from api_tests.support import example, running_service
from benchmarks.timing import Poster, best_times, peak_megabytes, print_header, print_row
from hra import network
from hra.slim import bn


def study(scopes: list[range]) -> dict[str, Any]:
    draw = random.Random(0)
    return {
        "psfs": [
            {"id": str(p), "prior": {"mean": draw.uniform(3, 7), "sd": 1.5}}
            for p in range(scopes[-1].stop)
        ],
        "tasks": [
            {"id": f"T{t}", "weights": {str(p): draw.random() for p in scope}}
            for t, scope in enumerate(scopes)
        ],
        "calibration": [{"sli": 1, "hep": 0.9}, {"sli": 9, "hep": 1e-4}],
        "evidence": {"total": True},
    }


def by_pgmpy(result: bn.Result) -> float:
    """The paper's network, with its SLI nodes, from priors and intervals that are handed to it."""
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.inference import VariableElimination
    from pgmpy.models import DiscreteBayesianNetwork

    tables = [TabularCPD(psf.id, 9, np.c_[psf.prior.probabilities]) for psf in result.psfs]
    for task in result.tasks:
        slis = reduce(np.add.outer, [weight * np.arange(1, 10) for weight in task.weights.values()])
        highs, heps = np.array([(each.high, each.hep) for each in task.intervals or ()]).T
        which = np.eye(len(highs))[np.searchsorted(highs + 1e-9, slis.ravel())].T
        tables.append(
            TabularCPD(f"SLI {task.id}", len(highs), which, list(task.weights), slis.shape)
        )
        tables.append(TabularCPD(task.id, 2, [heps, 1 - heps], [f"SLI {task.id}"], [len(highs)]))
    tasks = [task.id for task in result.tasks]
    tables.append(TabularCPD("total", 2, [[1] * 7 + [0], [0] * 7 + [1]], tasks, [2] * 3))
    model = DiscreteBayesianNetwork(
        [(p, table.variable) for table in tables for p in table.variables[1:]]
    )
    model.add_cpds(*tables)
    engine = VariableElimination(model)
    for node in (*tasks, *(psf.id for psf in result.psfs)):
        engine.query([node], {"total": 0}, show_progress=False)
    return [engine.query([node], show_progress=False) for node in (*tasks, "total")][-1].values[0]


def by_enumeration(result: bn.Result) -> float:
    """The whole grid in memory, a task at a time, from priors that are handed to it."""
    prior = reduce(np.multiply.outer, [np.array(psf.prior.probabilities) for psf in result.psfs])
    success, heps = np.ones_like(prior), []
    for task in result.tasks:
        slis = reduce(np.add.outer, [weight * np.arange(1, 10) for weight in task.weights.values()])
        hep = np.minimum(np.exp(result.calibration.a_ln * slis + result.calibration.b_ln), 1)
        heps.append((prior * hep).sum())
        success *= 1 - hep
    with_error = prior * (1 - success)
    axes = set(range(prior.ndim))
    posteriors = [with_error.sum(axis=tuple(axes - {axis})) for axis in axes]
    return float(posteriors[0].sum())


def main() -> None:
    network.to_pgmpy(network.Network(**example("missed-pin")["network"]))  # loads pgmpy quietly
    print_header("Case", "Peer", "Peer, ms", "Ours, ms", "Ratio")
    for name, body, peer_name, peer in (
        ("The paper's three tasks", example("three-tasks"), "pgmpy", by_pgmpy),
        ("6 PSFs, 36 tasks", study([range(6)] * 36), "numpy enumeration", by_enumeration),
    ):
        ours = partial(bn.assess, bn.Study(**body))
        assert np.isclose(peer(ours()), ours().total_hep, rtol=1e-9)
        # Each side runs in bursts, so that neither is timed on the other's cold caches.
        times = [
            [best_times(call, rounds=20, budget=1)[0] for call in (partial(peer, ours()), ours)]
            for _ in range(3)
        ]
        theirs, own = np.min(times, axis=0).tolist()
        print_row([name, peer_name, theirs * 1e3, own * 1e3, theirs / own])

    print()
    print_header("PSFs", "Tasks", "Each task has", "Method", "Request, ms", "MB")
    shapes = [[range(psfs)] * 50 for psfs in (4, 6, 7, 8, 10, 30)]
    shapes += [[range(6)] * 500, [range(6)] * 5000, [range(30)] * 500]
    shapes += [[range(first, first + 3) for first in range(psfs - 2)] for psfs in (40, 400)]
    for scopes in shapes:
        with running_service() as service:
            post = Poster(service.url + "/bn-slim", json=study(scopes))
            method = json.loads(post())["method"]
            (seconds,) = best_times(post, rounds=3, budget=2)
            memory = peak_megabytes(service.process.pid)
        print_row([scopes[-1].stop, len(scopes), len(scopes[0]), method, seconds * 1e3, memory])


if __name__ == "__main__":
    main()
