"""BN-SLIM by enumeration, straight from the definitions."""

import math
from itertools import product

from api_tests.hra.network.oracle import distribution


def random_operation(draw, psfs, tasks, most_ratings=4):
    names = [f"P{index}" for index in range(psfs)]
    priors = [draw.sample(range(1, 10), draw.randint(1, most_ratings)) for _ in names]
    anchors = draw.choice(
        [((1, 0.6), (9, 1e-3)), ((4, 0.5), (6, 1e-2)), ((1, 1e-9), (9, 1e-14)), ((1, 1e-3), (9, 1))]
    )
    return {
        "psfs": [
            {"id": name, "prior": {"ratings": some, "probabilities": distribution(draw, len(some))}}
            for name, some in zip(names, priors, strict=True)
        ],
        "tasks": [
            {
                "id": f"T{index}",
                "weights": {
                    p: draw.randint(1, 4) for p in draw.sample(names, draw.randint(1, min(psfs, 3)))
                },
            }
            for index in range(tasks)
        ],
        "calibration": [{"sli": sli, "hep": hep} for sli, hep in anchors],
    }


def occasions(operation):
    """Each combination of ratings as ({psf: rating}, its probability, {task: HEP})."""
    one, other = operation["calibration"]
    priors = [zip(*psf["prior"].values(), strict=True) for psf in operation["psfs"]]
    for picks in product(*priors):
        ratings = {psf["id"]: pick[0] for psf, pick in zip(operation["psfs"], picks, strict=True)}
        heps = {}
        for task in operation["tasks"]:
            weights = task["weights"]
            sli = sum(weights[psf] * ratings[psf] for psf in weights) / sum(weights.values())
            share = (sli - one["sli"]) / (other["sli"] - one["sli"])
            heps[task["id"]] = min(1, one["hep"] ** (1 - share) * other["hep"] ** share)
        yield ratings, math.prod(pick[1] for pick in picks), heps


def worlds(operation):
    """Each possible ({psf: rating, task: error, "total": error}, its probability)."""
    for ratings, chance, heps in occasions(operation):
        for errors in product([False, True], repeat=len(heps)):
            outcomes = dict(zip(heps, errors, strict=True))
            mass = chance * math.prod(
                heps[t] if error else 1 - heps[t] for t, error in outcomes.items()
            )
            if mass > 0:
                yield ratings | outcomes | {"total": any(errors)}, mass


def chance(worlds, facts):
    return sum(mass for world, mass in worlds if facts.items() <= world.items())
