import json
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.hra.slim import bn_oracle as oracle
from api_tests.support import close, example, places, refusal
from hra import formats, network, slim
from hra.slim import bn
from hra.slim.bn import sampling, solving, sweep

ANCHORS = [{"sli": 1, "hep": 0.6}, {"sli": 9, "hep": 1e-3}]
UNIFORM = {"ratings": list(range(1, 10)), "counts": [1] * 9}


def assess(operation, **fields):
    return bn.assess(bn.Study(**operation | fields))


def one_task(prior, **fields):
    tasks = [{"id": "t", "weights": {"p": 1}}]
    return assess(
        {"psfs": [{"id": "p", "prior": prior}], "tasks": tasks, "calibration": ANCHORS}, **fields
    )


def operation(scopes, anchors=ANCHORS, seed=0):
    draw = random.Random(seed)
    return {
        "psfs": [
            {"id": f"P{index}", "prior": {"mean": draw.uniform(4, 7), "sd": 1.5}}
            for index in range(max(map(max, scopes)) + 1)
        ],
        "tasks": [
            {"id": f"T{index}", "weights": {f"P{psf}": 0.01 + draw.random() ** 3 for psf in scope}}
            for index, scope in enumerate(scopes)
        ],
        "calibration": anchors,
    }


def random_evidence(draw, model):
    tasks = {task["id"]: draw.random() < 0.5 for task in model["tasks"] if draw.random() < 0.3}
    ratings = {
        p["id"]: draw.choice(p["prior"]["ratings"]) for p in model["psfs"] if draw.random() < 0.2
    }
    return {"tasks": tasks, "ratings": ratings} | draw.choice(
        [{}, {"total": True}, {"total": False}]
    )


@pytest.fixture(params=["sweep", "sweep in small blocks", "junction tree"])
def solver(request, monkeypatch):
    if request.param == "sweep in small blocks":
        monkeypatch.setattr(sweep, "_MOST_COLUMNS", 3)
        monkeypatch.setattr(sweep, "_CELLS_IN_A_BLOCK", 1)
        monkeypatch.setattr(sweep, "_TALLIES_KEPT", 3)
    if request.param == "junction tree":
        monkeypatch.setattr(solving, "_OF_A_TASK_IN_A_TREE", -1e12)


@pytest.mark.usefixtures("solver")
def test_agrees_with_enumeration():
    for seed in range(150):
        draw = random.Random(seed)
        model = oracle.random_operation(draw, draw.randint(1, 4), draw.randint(1, 4))
        evidence, worlds = random_evidence(draw, model), list(oracle.worlds(model))
        facts = (
            evidence["tasks"]
            | evidence["ratings"]
            | {k: v for k, v in evidence.items() if k == "total"}
        )
        if not (likelihood := oracle.chance(worlds, facts)):
            assert {e.code for e in refusal(assess, model, evidence=evidence)} == {
                "impossible_evidence"
            }
            continue
        result = assess(model, evidence=evidence)
        after = [
            (world, mass / likelihood) for world, mass in worlds if facts.items() <= world.items()
        ]
        assert result.method == "exact"
        assert result.probability_of_evidence == close(likelihood), seed
        assert result.total_hep == close(oracle.chance(worlds, {"total": True})), seed
        assert result.posterior_total_hep == close(oracle.chance(after, {"total": True})), seed
        for task in result.tasks:
            assert task.hep == close(oracle.chance(worlds, {task.id: True})), seed
            assert task.posterior_hep == close(oracle.chance(after, {task.id: True})), seed
        for psf in result.psfs:
            expected = [oracle.chance(after, {psf.id: rating}) for rating in psf.ratings]
            assert psf.posterior.probabilities == close(expected), seed


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize("discretization", ["none", "equal_frequency"])
def test_agrees_with_the_mapped_network(discretization):
    for seed in range(15):
        model = oracle.random_operation(random.Random(seed), 5, 6) | {
            "discretization": discretization
        }
        direct = assess(model, evidence={"total": True})
        mapped = network.diagnose(network.Query(bn_slim=model, evidence={"total": "yes"}))
        nodes = {node.id: node for node in mapped.nodes}
        assert nodes["total"].prior["yes"] == close(direct.total_hep)
        for task in direct.tasks:
            assert nodes[task.id].posterior["yes"] == close(task.posterior_hep)
        for psf in direct.psfs:
            assert list(nodes[psf.id].posterior.values()) == close(psf.posterior.probabilities)


def test_the_mapped_network_is_exported_for_genie(client):
    model = example("three-tasks-network")["bn_slim"]
    exported = client.post("/posterior/export", json={"bn_slim": model, "format": "xdsl"})
    total = network.diagnose(network.Query(network=formats.read_network(exported.content))).nodes[
        -1
    ]
    assert (total.id, total.prior["yes"]) == ("total", close(0.22139143587594184))


def test_a_model_too_large_to_map_points_to_bn_slim():
    (error,) = refusal(network.diagnose, network.Query(bn_slim=operation([range(8)] * 3)))
    assert (error.code, error.pointer) == ("limit_exceeded", "/bn_slim")
    assert "/bn-slim" in error.message


def test_names_must_be_distinct_in_a_network():
    model = operation([[0]]) | {"tasks": [{"id": "total", "weights": {"P0": 1}}]}
    errors = refusal(network.diagnose, network.Query(bn_slim=model))
    assert places(errors) == {("duplicate_id", "/bn_slim/tasks/0/id")}


@given(st.lists(st.floats(1, 9), min_size=1, max_size=6), st.integers(0, 99), st.booleans())
def test_point_priors_give_slims_answer(ratings, seed, capped):
    anchors = [{"sli": 4, "hep": 0.5}, {"sli": 6, "hep": 1e-4}] if capped else ANCHORS
    model = operation([range(len(ratings))] * 3, anchors, seed)
    rated = {f"P{index}": rating for index, rating in enumerate(ratings)}
    ours = assess(model, psfs=[{"id": psf, "prior": {"rating": r}} for psf, r in rated.items()])
    tasks = [task | {"ratings": rated} for task in model["tasks"]]
    plain = slim.assess(
        slim.Study(psfs=[{"id": psf} for psf in rated], tasks=tasks, calibration=anchors)
    )
    assert [task.hep for task in ours.tasks] == [task.hep for task in plain.tasks]
    assert [ours.total_hep, ours.total_hep_independent] == close([plain.total_hep] * 2, 1e-14)


@given(
    st.sampled_from([2, 3, 5, 9, 101]),
    st.floats(0, 1),
    st.floats(0, 1) | st.floats(0, 1e-6),
    st.booleans(),
)
def test_the_prior_of_most_entropy_has_its_moments_and_a_quadratic_logarithm(
    top, where, spread, flip
):
    mean = 1 + where * (top - 1)
    least, most = mean % 1 * (1 - mean % 1), (mean - 1) * (top - mean)
    sd = math.sqrt(least + (1 - spread if flip else spread) * (most - least))
    anchors = [{"sli": 1, "hep": 0.6}, {"sli": top, "hep": 1e-3}]
    (psf,) = one_task({"mean": mean, "sd": sd}, scale={"max": top}, calibration=anchors).psfs
    assert (psf.prior.mean, psf.prior.sd**2) == pytest.approx((mean, sd**2), rel=1e-9, abs=1e-9)
    if min(psf.prior.probabilities) > 1e-200:
        assert np.abs(np.diff(np.log(psf.prior.probabilities), 3)).max(initial=0) < 1e-8


def test_variations_by_hand():
    anchors = [{"sli": 1, "hep": 0.3}, {"sli": 9, "hep": 0.1}]
    prior = {"ratings": [1, 5, 9], "counts": [2, 0, 2]}
    (psf,) = one_task(prior, calibration=anchors, evidence={"total": True}).psfs
    assert psf.posterior.probabilities == close([0.75, 0, 0.25])
    assert psf.ratio_of_variation == [close(0.5), None, close(-0.5)]
    assert psf.mean_variation == close((5 - 3) / 5)


def test_eight_psfs_shared_by_fifty_tasks_are_exact():
    # With one task repeated, 1 - (1 - h)^50 expands into moments of h, and each is a product.
    tasks = [{"id": str(t), "weights": {str(p): 1 for p in range(8)}} for t in range(50)]
    psfs = [{"id": str(p), "prior": UNIFORM} for p in range(8)]
    result = assess(
        {"psfs": psfs, "tasks": tasks},
        calibration=[{"sli": 1, "hep": 1e-2}, {"sli": 9, "hep": 1e-4}],
    )
    moments = [
        (sum((1e-2 * 0.01 ** (r / 8)) ** (k / 8) for r in range(9)) / 9) ** 8 for k in range(51)
    ]
    assert result.method == "exact"
    assert result.total_hep == close(
        -sum(math.comb(50, k) * (-1) ** k * moments[k] for k in range(1, 51))
    )


def test_a_shuffled_chain_of_forty_psfs_is_exact():
    tasks = [{"id": str(p), "weights": {str(p): 1, str(p + 1): 1}} for p in range(39)]
    random.Random(0).shuffle(tasks)
    psfs = [{"id": str(p), "prior": UNIFORM} for p in range(40)]
    result = assess({"psfs": psfs, "tasks": tasks}, calibration=ANCHORS, evidence={"total": True})
    success = 1 - 0.6 * (1e-3 / 0.6) ** (np.add.outer(range(9), range(9)) / 16)
    assert result.method == "exact"
    assert result.total_hep == close(1 - np.linalg.matrix_power(success / 9, 39).sum() / 9)


def test_hundreds_of_observed_errors_do_not_underflow():
    tasks = [{"id": str(index), "weights": {"p": 1}} for index in range(400)]
    anchors = [{"sli": 1, "hep": 1.001e-5}, {"sli": 9, "hep": 1e-5}]
    evidence = {"tasks": {task["id"]: True for task in tasks}}
    result = one_task(
        {"ratings": [1, 9], "counts": [1, 1]}, tasks=tasks, calibration=anchors, evidence=evidence
    )
    odds = 1.001**400
    assert result.psfs[0].posterior.probabilities[0] == close(odds / (1 + odds))
    assert result.log_probability_of_evidence == close(
        400 * math.log(1e-5) + math.log((1 + odds) / 2)
    )


@pytest.mark.parametrize(
    ("heps", "evidence"),
    [
        ((0.3, 1e-4), {"total": True}),
        ((1e-6, 1e-22), {"total": True}),
        ((1, 1e-2), {"total": False}),
        ((1e-3, 1e-9), {"tasks": {"T0": True, "T1": True, "T2": False}}),
    ],
    ids=["common", "rare", "no error", "two errors"],
)
def test_standard_errors_cover_the_exact_answer(heps, evidence, monkeypatch):
    monkeypatch.setattr(sampling, "POINTS", 256)
    anchors = [{"sli": 1, "hep": heps[0]}, {"sli": 9, "hep": heps[1]}]
    model = operation([range(6)] * 12, anchors) | {"evidence": evidence}
    exact, scores = assess(model), []
    for seed in range(25):
        result = assess(model, method="sampled", seed=seed)
        pairs = [(result, exact, "total_hep"), (result, exact, "probability_of_evidence")]
        pairs += [(*pair, "mean_variation") for pair in zip(result.psfs, exact.psfs, strict=True)]
        scores += [
            (getattr(a, name) - getattr(b, name)) / getattr(a.standard_errors, name)
            for a, b, name in pairs
        ]
        assert result.standard_errors.total_hep < 0.02 * exact.total_hep
    assert 0.89 < np.mean(np.abs(scores) < 2.04) < 0.995
    assert np.abs(scores).max() < 5


def test_a_large_model_is_sampled_repeatably_or_refused_on_request(monkeypatch):
    monkeypatch.setattr(sampling, "POINTS", 64)
    model = operation([range(30)] * 500)
    result = assess(model)
    assert (result.method, result.tasks[0].standard_errors.hep) == ("sampled", 0)
    assert places(result.warnings) == {("sampled", "")}
    assert result == assess(model)
    assert places(refusal(assess, model, method="exact")) == {("limit_exceeded", "/tasks")}


@pytest.mark.parametrize(
    ("prior", "code", "inside"),
    [
        ({"mean": 5, "sd": 4.1}, "impossible_moments", "/sd"),
        ({"mean": 4.5, "sd": 0.4}, "impossible_moments", "/sd"),
        ({"mean": 10, "sd": 1}, "rating_outside_scale", "/mean"),
        ({"rating": 0.9}, "rating_outside_scale", "/rating"),
        ({"ratings": [1, 10], "counts": [1, 1]}, "rating_outside_scale", "/ratings/1"),
        ({"ratings": [1, 1.0], "counts": [1, 1]}, "duplicate_id", "/ratings/1"),
        ({"ratings": [1, 2], "counts": [0, 0]}, "all_zero", "/counts"),
        ({"ratings": [1, 2], "probabilities": [1]}, "wrong_shape", "/probabilities"),
        ({"ratings": [1, 2], "probabilities": [1, 1]}, "sum_not_one", "/probabilities"),
        ({"mean": 5}, "missing", ""),
        ({"rating": 5, "sd": 1}, "conflicting_fields", ""),
    ],
)
def test_a_faulty_prior(prior, code, inside):
    assert places(refusal(one_task, prior)) == {(code, "/psfs/0/prior" + inside)}


def test_success_at_a_hep_of_one_is_impossible():
    anchors = [{"sli": 1, "hep": 1}, {"sli": 9, "hep": 3e-4}]
    errors = refusal(one_task, {"rating": 1}, calibration=anchors, evidence={"total": False})
    assert places(errors) == {("impossible_evidence", "/evidence")}


def test_the_mapped_table_is_right_for_a_rating_that_the_prior_rules_out():
    model = operation([[0]]) | {
        "psfs": [{"id": "P0", "prior": {"ratings": [1, 9], "counts": [0, 1]}}]
    }
    task = formats.read_network(json.dumps({"bn_slim": model}).encode()).nodes[1]
    assert [row[0] for row in task.table] == close([0.6, 1e-3])


def test_an_observed_psf_has_no_rank():
    evidence = {"tasks": {"Task 1": True}, "ratings": {"Fatigue": 1}}
    assert assess(example("three-tasks-exact"), evidence=evidence).psfs[2].rank is None


def test_sampled_success_is_the_complement_of_the_total_and_its_ranks_are_doubted():
    model = operation([range(4)], [{"sli": 1, "hep": 1e-6}, {"sli": 9, "hep": 1e-9}])
    result = assess(model, evidence={"total": False}, method="sampled")
    assert result.probability_of_evidence == close(1 - result.total_hep, 1e-14)
    assert ("rank_uncertain", "/psfs") in places(result.warnings)
