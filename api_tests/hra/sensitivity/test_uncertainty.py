import json
import math
import re
import subprocess
from statistics import NormalDist

import pytest

from api_tests.hra.formats import test_open_psa as psa
from api_tests.support import close, example, places, refusal
from hra import fault_tree, formats, slim

Z95 = NormalDist().inv_cdf(0.95)
MANY = {"samples": 20_000}
ANCHORS = [{"sli": 1, "hep": 1e-1}, {"sli": 9, "hep": 1e-9}]


def assess(ratings, **fields):
    tasks = [{"id": str(index), "ratings": {"A": rating}} for index, rating in enumerate(ratings)]
    study = {"psfs": [{"id": "A"}], "weights": {"A": 1}, "calibration": ANCHORS, "tasks": tasks}
    return slim.assess(slim.Study(**study | {"uncertainty": MANY} | fields))


def assert_lognormal(spread, median, factor, mean_within=4):
    assert (spread.p5, spread.p50, spread.p95) == close(
        (median / factor, median, median * factor), 0.08
    )
    mean = median * math.exp((math.log(factor) / Z95) ** 2 / 2)
    assert abs(spread.mean - mean) < mean_within * spread.standard_error


def median_of(mean, factor):
    return mean * math.exp(-((math.log(factor) / Z95) ** 2) / 2)


def test_two_experts_are_resampled_as_a_binomial():
    result = assess([{"Ann": 2, "Bo": 4}, 3]).uncertainty
    first = result.tasks[0]
    assert (first.p5, first.p50, first.p95) == close((1e-4, 1e-3, 1e-2))
    assert first.mean == close(1e-2 / 4 + 1e-3 / 2 + 1e-4 / 4, 0.03)
    assert first.chance_worst == close(1 / 4 + 1 / 2 / 2, 0.03)


def test_an_expert_is_drawn_for_all_tasks_together():
    tasks = assess([{"Ann": 2, "Bo": 8}, {"Bo": 8.1, "Ann": 2.1}]).uncertainty.tasks
    assert [task.chance_worst for task in tasks] == [1, 0]


def test_experts_weights_are_fused_anew():
    experts = [{"id": "x", "scores": {"A": 1, "B": 0}}, {"id": "y", "scores": {"A": 0, "B": 1}}]
    tasks = [{"id": "t", "ratings": {"A": 2, "B": 4}}]
    fields = {"psfs": [{"id": "A"}, {"id": "B"}], "weights": None, "expert_weights": experts}
    total = assess([], tasks=tasks, **fields).uncertainty.total
    assert (total.p5, total.p50, total.p95) == close((1e-4, 1e-3, 1e-2))


@pytest.mark.parametrize("method", ["slim", "bn"])
def test_an_uncertain_anchor_and_uncertain_weights_by_closed_form(method):
    def run(anchors, **uncertainty):
        task, asked = {"id": "t", "weights": {"A": 1, "B": 1}}, {"samples": 3000} | uncertainty
        if method == "slim":
            study = {
                "psfs": [{"id": "A"}, {"id": "B"}],
                "tasks": [task | {"ratings": {"A": 4, "B": 6}}],
            }
            return slim.assess(slim.Study(**study, calibration=anchors, uncertainty=asked))
        psfs = [{"id": "A", "prior": {"rating": 4}}, {"id": "B", "prior": {"rating": 6}}]
        return slim.bn.assess(
            slim.bn.Study(psfs=psfs, tasks=[task], calibration=anchors, uncertainty=asked)
        )

    # Half way between the anchors, the HEP is their geometric mean.
    total = run([ANCHORS[0], ANCHORS[1] | {"error_factor": 9}]).uncertainty.total
    assert_lognormal(total, math.sqrt(0.1 * median_of(1e-9, 9)), 3)
    # The ratio of two such weights is lognormal, with the factor to the power of root 2.
    odds = 1.5 ** math.sqrt(2)
    assert run(ANCHORS, weight_error_factor=1.5).uncertainty.total.p95 == close(
        10 ** -(4 + 2 / (1 + odds)), 0.06
    )


def test_counts_are_resampled():
    psfs = [{"id": "A", "prior": {"ratings": [1, 9], "counts": [1, 1]}}]
    study = slim.bn.Study(
        psfs=psfs,
        tasks=[{"id": "t", "weights": {"A": 1}}],
        calibration=ANCHORS,
        uncertainty={"samples": 300},
    )
    total = slim.bn.assess(study).uncertainty.total
    assert (total.p5, total.p50, total.p95) == close((1e-9, 0.05 + 0.5e-9, 0.1))


def test_a_spread_of_nothing_is_pointed_out_and_too_much_refused():
    assert places(assess([5]).warnings) == {("nothing_uncertain", "/uncertainty")}
    assert places(refusal(assess, [5] * 2000)) == {("limit_exceeded", "/uncertainty")}


def spread_of(kind, *events):
    gates = [{"id": "top", "type": kind, "inputs": [str(index) for index in range(len(events))]}]
    events = [event | {"id": str(index)} for index, event in enumerate(events)]
    return fault_tree.analyse(
        fault_tree.Study(top="top", gates=gates, events=events, uncertainty=MANY)
    ).uncertainty.total


def test_lognormal_and_beta_events_by_closed_form():
    event = {"probability": 1e-3, "error_factor": 3}
    assert_lognormal(spread_of("and", event, event), median_of(1e-3, 3) ** 2, 3 ** math.sqrt(2))
    total = spread_of("or", {"beta": {"alpha": 1, "beta": 9}})
    assert (total.p50, total.p95) == close([1 - (1 - q) ** (1 / 9) for q in (0.5, 0.95)], 0.03)


def test_judgements_are_resampled():
    shipyard = example("shipyard") | {"uncertainty": {"samples": 100}, "analyses": []}
    result = fault_tree.analyse(fault_tree.Study(**shipyard))
    assert result.uncertainty.total.p5 < result.probability < result.uncertainty.total.p95


def test_a_joined_tree_with_nothing_in_doubt_gives_its_own_probability():
    tree = json.loads(
        re.sub(r', "error_factor": [\d.]+', "", json.dumps(example("towing-collision")))
    )
    tree["events"][0] = {"id": "Obstacle in path", "probability": 0.01}
    result = fault_tree.analyse(
        fault_tree.Study(**tree | {"uncertainty": {"samples": 100, "resample_experts": False}})
    )
    assert (result.uncertainty.total.p5, result.uncertainty.total.p95) == close(
        [result.probability] * 2
    )


def from_file(client, data):
    options = {"options": json.dumps({"uncertainty": MANY, "mission_time": 1000})}
    return client.post("/fault-tree/file", files={"file": data}, data=options).json()[
        "uncertainty"
    ]["total"]


def test_a_parameter_is_drawn_once_for_all_its_events(client):
    shared = f'<define-parameter name="p">{psa.call("uniform-deviate", 0, 1)}</define-parameter>'
    events = [psa.event(name, '<parameter name="p"/>') for name in "ab"]
    total = from_file(client, psa.model(psa.gate("top", f"<and>{psa.A_B}</and>"), *events, shared))
    assert (total["mean"], total["p95"]) == close((1 / 3, 0.95**2), 0.02)


RATE = psa.call("lognormal-deviate", 1e-5, 3, 0.95)
DOUBTED = example("wing-strike")
DOUBTED["events"][0]["error_factor"] = 3
DEVIATES = [
    psa.one_event(f"<exponential>{RATE}{psa.TIME}</exponential>"),
    psa.one_event(psa.call("gamma-deviate", 2, 1e-3)),
    psa.one_event(psa.call("histogram", 0, then=psa.call("bin", 0.2, 3) + psa.call("bin", 0.4, 1))),
    psa.common_cause("MGL", 2, 0.2, 0.3).replace(
        psa.floats(0.05).encode(), psa.call("beta-deviate", 2, 38).encode()
    ),
    formats.write_fault_tree(fault_tree.Tree(**DOUBTED)).encode(),
]


@psa.needs_scram
@pytest.mark.parametrize(
    "data", DEVIATES, ids=["rate", "gamma", "histogram", "common cause", "export"]
)
def test_deviates_by_scram(client, data, tmp_path):
    (tmp_path / "model.xml").write_bytes(data)
    options = "--uncertainty true --ccf true --num-trials 20000 --seed 1 --mission-time 1000"
    report = subprocess.check_output(
        ["scram", *options.split(), "model.xml"], cwd=tmp_path, text=True
    )
    mean, deviation = (
        float(re.search(f'<{tag} value="(.+?)"', report)[1])
        for tag in ("mean", "standard-deviation")
    )
    total = from_file(client, data)
    assert total["mean"] == close(mean, 0.03)
    assert total["standard_error"] * math.sqrt(20_000) == close(deviation, 0.06)


def test_capped_draws_of_an_anchor_are_counted():
    anchors = [{"sli": 1, "hep": 0.6, "error_factor": 10}, {"sli": 9, "hep": 1e-9}]
    (warning,) = assess([1], calibration=anchors, uncertainty=MANY).warnings
    sigma = math.log(10) / Z95
    above_one = 1 - NormalDist(math.log(0.6) - sigma**2 / 2, sigma).cdf(0)
    count = int(re.search(r"in ([\d,]+) of", warning.message)[1].replace(",", ""))
    assert (warning.code, count) == ("draws_capped", close(20_000 * above_one, 0.06))
