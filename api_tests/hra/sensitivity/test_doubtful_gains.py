"""Gains that rest on more than the model knows."""

import random

import pytest

from api_tests.support import close, places
from hra import fault_tree, slim

ANCHORS = [{"sli": 3, "hep": 0.1}, {"sli": 5, "hep": 0.001}]
WHOLE_SCALE = list(range(1, 10))


def in_bn_slim(operation, **asked):
    return slim.bn.assess(slim.bn.Study(**operation, **asked))


def in_a_tree(operation, **asked):
    events = [{"id": "e", "task": "t"}]
    return fault_tree.analyse(
        fault_tree.Study(top="e", gates=[], events=events, bn_slim=operation, **asked)
    )


def in_slim(operation, **asked):
    tasks = [operation["tasks"][0] | {"ratings": {"A": operation["psfs"][0]["prior"]["rating"]}}]
    return slim.assess(slim.Study(psfs=[{"id": "A"}], tasks=tasks, calibration=ANCHORS, **asked))


def operation_of(weights, **priors):
    psfs = [{"id": name, "prior": prior} for name, prior in priors.items()]
    return {"psfs": psfs, "tasks": [{"id": "t", "weights": weights}], "calibration": ANCHORS}


def discretized(weights, **counts):
    priors = {name: {"ratings": WHOLE_SCALE, "counts": some} for name, some in counts.items()}
    calibration = [{"sli": 1, "hep": 0.6}, {"sli": 9, "hep": 0.001}]
    return operation_of(weights, **priors) | {
        "calibration": calibration,
        "discretization": "equal_frequency",
    }


@pytest.mark.parametrize("run", [in_slim, in_bn_slim, in_a_tree])
@pytest.mark.parametrize(
    ("rating", "shifts", "expected"),
    [
        (3, [1, 1], []),
        (3, [2, 2], [("calibration_extrapolated", "/budget")]),
        (
            3,
            [3],
            [("calibration_extrapolated", "/measures/0"), ("calibration_extrapolated", "/budget")],
        ),
        (3, [-2], [("calibration_extrapolated", "/measures/0"), ("hep_capped", "/measures/0")]),
        (5, [], [("calibration_extrapolated", "")]),
        (9, [1], []),
    ],
)
def test_a_change_that_leaves_the_anchors_says_so(run, rating, shifts, expected):
    measures = [{"id": str(n), "cost": 1, "ratings": {"A": by}} for n, by in enumerate(shifts)]
    asked = {"measures": measures, "budget": 9} if measures else {}
    result = run(operation_of({"A": 1}, A={"rating": rating}), improvements=asked)
    found = {each for each in places(result.warnings) if each[1].startswith("/improvements")}
    assert found == {(code, "/improvements" + place) for code, place in expected}


@pytest.mark.parametrize("run", [in_bn_slim, in_a_tree])
@pytest.mark.parametrize("seed", range(10))
def test_a_discretized_gain_is_that_of_moving_the_prior(run, seed):
    draw = random.Random(seed)
    weights = {name: draw.randint(1, 4) for name in "AB"}
    a, b = ([draw.randint(0, 2) * (seed > 0) for _ in range(8)] + [1] for _ in "AB")
    gain = run(discretized(weights, A=a, B=b), improvements={}).improvements.psfs[0]
    moved = in_bn_slim(discretized(weights, A=[0, *a[:7], a[7] + a[8]], B=b))
    assert gain.total == close(moved.total_hep)
    assert gain.reduction >= -1e-15


def test_a_discretized_gain_goes_on_beyond_the_intervals():
    operation = operation_of({"A": 1}, A={"ratings": [3, 4], "counts": [1, 1]})
    measures = [{"id": "m", "cost": 1, "ratings": {"A": 2}}]
    result = in_bn_slim(
        operation | {"discretization": "equal_frequency"}, improvements={"measures": measures}
    )
    # The one interval, 3 to 4, has the HEP of 3.5. The new ratings lie 1 and 2 beyond it.
    assert result.improvements.measures[0].total == close((10**-2.5 + 10**-3.5) / 2)


@pytest.mark.parametrize("run", [in_bn_slim, in_a_tree])
def test_a_trace_of_doubt_in_discretized_weights_gives_a_trace_of_spread(run):
    operation = discretized({"A": 1, "B": 1}, A=[1] * 9, B=[1] * 9)
    asked = {"samples": 100, "resample_experts": False, "weight_error_factor": 1 + 1e-7}
    total = run(operation, uncertainty=asked).uncertainty.total
    assert (total.p5, total.p95) == close([in_bn_slim(operation).total_hep] * 2, 1e-5)
