"""What varies together in a draw, and what does not vary at all."""

import math
from itertools import product
from statistics import fmean
from typing import get_args

import numpy as np
import pytest

from api_tests.hra.sensitivity.test_uncertainty import ANCHORS, MANY, Z95, assess, spread_of
from api_tests.support import close, example, places
from hra import fault_tree, slim
from hra.evidence.panel import Rule

SMALL_PANEL = ("small_panel", "/uncertainty")


def test_skipped_ratings_agree_with_enumerating_all_panels():
    ratings = {"A": {"a": 2, "b": 3, "c": 4}, "B": {"b": 2, "c": 3, "d": 5}, "C": {"a": 2, "d": 4}}

    def rating(given, panel):
        return fmean([given[name] for name in panel if name in given] or given.values())

    heps = [
        10 ** -fmean(rating(given, panel) for given in ratings.values())
        for panel in product("abcd", repeat=4)
    ]
    psfs, tasks = [{"id": psf} for psf in ratings], [{"id": "t", "ratings": ratings}]
    total = assess([], psfs=psfs, weights=dict.fromkeys(ratings, 1), tasks=tasks).uncertainty.total
    assert abs(total.mean - fmean(heps)) < 4 * total.standard_error
    assert total.standard_error * math.sqrt(MANY["samples"]) == close(np.std(heps), 0.03)


def weighed_by_two_of_three(rule):
    experts = [{"id": "x", "scores": {"A": 3, "B": 1}}, {"id": "y", "scores": {"A": 1, "B": 3}}]
    ratings = {"A": {"x": 1, "y": 4, "z": 3}, "B": 4}
    fields = {"psfs": [{"id": "A"}, {"id": "B"}], "weights": None, "expert_weights": experts}
    return assess([], tasks=[{"id": "t", "ratings": ratings}], rule=rule, **fields).uncertainty


def test_weights_share_the_draw_of_a_larger_panel():
    def hep(panel):
        weight = fmean([{"x": 0.75, "y": 0.25}[name] for name in panel if name != "z"] or [0.5])
        return 10 ** -(
            weight * fmean({"x": 1, "y": 4, "z": 3}[n] for n in panel) + (1 - weight) * 4
        )

    total = weighed_by_two_of_three("mean").total
    assert abs(total.mean - fmean(map(hep, product("xyz", repeat=3)))) < 4 * total.standard_error


@pytest.mark.parametrize("rule", get_args(Rule))
def test_every_rule_fuses_however_many_are_drawn(rule):
    result = weighed_by_two_of_three(rule)
    assert (1e-4 <= result.total.p50 <= 0.1, result.fixed) == (True, ["calibration"])


@pytest.mark.parametrize(
    ("size", "resample", "is_small"), [(9, True, True), (10, True, False), (9, False, False)]
)
def test_a_small_panel_is_pointed_out(size, resample, is_small):
    asked = {"samples": 100, "resample_experts": resample}
    psfs = [{"id": "A", "prior": {"ratings": [2, 3], "counts": [1, size - 1]}}]
    operation = {"psfs": psfs, "tasks": [{"id": "t", "weights": {"A": 1}}], "calibration": ANCHORS}
    tree = {"top": "e", "gates": [], "events": [{"id": "e", "task": "t"}], "bn_slim": operation}
    results = [
        assess([[2] + [3] * (size - 1)], uncertainty=asked),
        slim.bn.assess(slim.bn.Study(**operation, uncertainty=asked)),
        fault_tree.analyse(fault_tree.Study(**tree, uncertainty=asked)),
    ]
    assert [SMALL_PANEL in places(result.warnings) for result in results] == [is_small] * 3
    assert [result.uncertainty.fixed for result in results] == [
        ["ratings"] * (not resample) + ["weights", "calibration"],
        ["priors"] * (not resample) + ["weights", "calibration"],
        ["e"] * (not resample),
    ]


def test_a_small_panel_of_judges_is_pointed_out():
    study = fault_tree.Study(
        **example("shipyard") | {"uncertainty": {"samples": 100}, "analyses": []}
    )
    assert SMALL_PANEL in places(fault_tree.analyse(study).warnings)


def test_a_group_of_lognormals_by_closed_form():
    event = {"probability": 1e-3, "error_factor": 3, "draw_group": "pumps"}
    total = spread_of("and", event, event)
    assert abs(total.mean - 1e-6 * math.exp((math.log(3) / Z95) ** 2)) < 4 * total.standard_error
    assert total.p95 / total.p50 == close(9, 0.06)


def test_a_group_of_unlike_doubts_takes_one_quantile():
    uniform = np.random.default_rng(0).permutation(np.linspace(0, 1, MANY["samples"])).tolist()
    doubts = [
        {"median": 1e-3, "error_factor": 3},
        {"beta": {"alpha": 2, "beta": 1}},
        {"probability": 0.5, "draws": uniform},
    ]
    total = spread_of("and", *(doubt | {"draw_group": "g"} for doubt in doubts))
    assert (total.p50, total.p95) == close((1e-3 * 0.5**1.5, 3e-3 * 0.95**1.5), 0.04)


@pytest.mark.parametrize("shapes", [(2, 198), (0.5, 30), (0.5, 0.5), (1, 1), (0.01, 0.02)])
def test_a_seed_gives_the_beta_draws_of_numpy(shapes):
    total = spread_of("or", {"beta": dict(zip(("alpha", "beta"), shapes, strict=True))})
    assert total.mean == close(np.random.default_rng(0).beta(*shapes, MANY["samples"]).mean())


def test_what_is_fixed_and_idle_groups_are_named():
    events = [
        {"id": "a", "probability": 0.1, "error_factor": 2, "draw_group": "pumps"},
        {"id": "b", "probability": 0.1, "draw_group": "valves"},
        {"id": "c", "probability": 0.1, "error_factor": 1},
        {"id": "d", "state": False},
    ]
    gates = [{"id": "top", "type": "or", "inputs": list("abcd")}]
    result = fault_tree.analyse(
        fault_tree.Study(top="top", gates=gates, events=events, uncertainty={})
    )
    assert result.uncertainty.fixed == ["b", "c"]
    assert places(result.warnings) == {("unused", f"/events/{n}/draw_group") for n in (0, 1)}
