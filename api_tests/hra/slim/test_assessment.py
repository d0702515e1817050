import math
from statistics import linear_regression

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.support import close, places, refusal
from hra import slim

# log10 HEP = -SLI / 2, so that expected values can be read off.
HALF_A_DECADE_A_POINT = [{"sli": 1, "hep": 10**-0.5}, {"sli": 9, "hep": 10**-4.5}]


def assess(*ratings, **fields):
    study = {
        "psfs": [{"id": "A"}, {"id": "B"}],
        "weights": {"A": 1, "B": 3},
        "calibration": HALF_A_DECADE_A_POINT,
        "tasks": [{"id": f"t{i}", "ratings": {"A": a, "B": b}} for i, (a, b) in enumerate(ratings)],
    }
    return slim.assess(slim.Study(**study | fields))


def test_a_task_by_hand():
    result = assess((2, 6))
    (task,) = result.tasks
    assert result.weights == {"A": 0.25, "B": 0.75}
    assert (task.sli, task.hep, task.ln_hep) == close((5, 10**-2.5, -2.5 * math.log(10)))
    assert task.hep_at_best == close({"A": 10 ** (-6.75 / 2), "B": 10 ** (-7.25 / 2)})
    assert task.drivers == ["B", "A"]
    assert result.calibration.a_log10 == close(-0.5)
    assert result.warnings == []


def test_ratings_of_several_experts_are_averaged():
    (task,) = assess(([2, 4, 6], {"Ann": 8, "Bo": 8, "Cy": 5})).tasks
    assert (task.ratings, task.sli) == ({"A": 4, "B": 7}, 6.25)


def test_an_expert_who_skips_a_rating_is_pointed_out():
    result = assess(({"Ann": 2, "Bo": 4}, {"Ann": 8}))
    assert places(result.warnings) == {("uneven_panel", "/tasks/0/ratings/B")}


def test_a_tasks_own_weights_win_and_may_leave_psfs_out():
    tasks = [
        {"id": "own", "ratings": {"A": 2, "B": 6}, "weights": {"A": 30, "B": 10}},
        {"id": "only B", "ratings": {"B": 8}, "weights": {"B": 2}},
        {"id": "shared", "ratings": {"A": 2, "B": 6}},
    ]
    result = assess(tasks=tasks)
    assert [task.sli for task in result.tasks] == [3, 8, 5]
    assert [task.weights for task in result.tasks] == [{"A": 0.75, "B": 0.25}, {"B": 1}, None]
    assert assess(tasks=tasks[:2], weights=None).weights is None


def test_fused_weights_are_the_pignistic_values():
    masses = [{"set": ["A"], "mass": 0.5}, {"set": ["A", "B"], "mass": 0.5}]
    result = assess((2, 6), weights=None, expert_weights=[{"id": "e", "masses": masses}])
    assert result.weights == close({"A": 0.75, "B": 0.25})


def test_tasks_of_known_hep_calibrate_the_rest():
    anchors = [{"task": "t0", "hep": 1e-1}, {"task": "t1", "hep": 1e-5}]
    result = assess((2, 2), (8, 8), (5, 5), calibration=anchors)
    assert [task.hep for task in result.tasks] == close([1e-1, 1e-5, 1e-3])
    assert places(result.warnings) == {("best_case_beyond_anchors", "/calibration")}


@given(st.dictionaries(st.integers(1, 9), st.floats(1e-9, 1), min_size=2))
def test_the_line_is_the_least_squares_fit(known):
    line = assess((5, 5), calibration=[{"sli": s, "hep": h} for s, h in known.items()]).calibration
    expected = linear_regression(list(known), [math.log10(hep) for hep in known.values()])
    assert (line.a_log10, line.b_log10) == pytest.approx(tuple(expected), abs=1e-11)


@given(st.floats(1, 9), st.floats(1, 9), st.floats(0.01, 100), st.floats(-100, 100))
def test_the_unit_of_the_scale_changes_no_hep(a, b, unit, origin):
    def moved(value):
        return origin + unit * value

    result = assess(
        (moved(a), moved(b)),
        scale={"min": moved(1), "max": moved(9)},
        calibration=[{**anchor, "sli": moved(anchor["sli"])} for anchor in HALF_A_DECADE_A_POINT],
    )
    assert result.tasks[0].hep == close(10 ** -((a + 3 * b) / 8))
    assert result.tasks[0].hep_at_best["A"] == close(10 ** -((9 + 3 * b) / 8))
    assert result.warnings == []


def test_the_total_keeps_the_digits_of_rare_errors():
    anchors = [{"sli": 1, "hep": 1e-18}, {"sli": 9, "hep": 1e-20}]
    assert assess((1, 1), (9, 9), calibration=anchors).total_hep == close(1.01e-18)
    assert assess((2, 2), (4, 4)).total_hep == close(1 - 0.9 * 0.99)


def test_heps_that_differ_by_rounding_alone_share_a_rank():
    result = assess((9, 9), (1.3, 1.1), (1.0, 1.2), (1, 1))
    assert [task.rank for task in result.tasks] == [4, 2, 2, 1]


def test_a_hep_above_one_is_capped():
    result = assess((2, 2), calibration=[{"sli": 4, "hep": 0.1}, {"sli": 6, "hep": 0.001}])
    (task,) = result.tasks
    assert (task.hep, task.ln_hep, result.total_hep) == (1, 0, 1)
    assert task.hep_at_best["A"] == close(10**-0.75)
    assert places(result.warnings) == {
        ("hep_capped", "/tasks/0"),
        ("calibration_extrapolated", "/tasks/0"),
        ("best_case_beyond_anchors", "/calibration"),
    }


def test_a_hep_of_exactly_one_is_not_called_capped():
    assert (
        assess((1, 1), calibration=[{"sli": 1, "hep": 1}, {"sli": 9, "hep": 3e-4}]).warnings == []
    )


def test_under_an_upward_slope_the_best_rating_is_the_lowest():
    result = assess((5, 5), calibration=[{"sli": 1, "hep": 1e-9}, {"sli": 9, "hep": 1e-1}])
    assert result.tasks[0].hep_at_best == close({"A": 1e-6, "B": 1e-8})
    assert places(result.warnings) == {("calibration_slopes_upward", "/calibration")}


def test_a_rating_past_the_best_costs_nothing():
    (task,) = assess((9.5, 5)).tasks
    assert (task.hep_at_best["A"], task.drivers) == (task.hep, ["B"])


@pytest.mark.parametrize(
    ("anchors", "warning"),
    [
        ([(0, 0.5), (100, 1e-4)], ("anchor_outside_scale", "/calibration/1")),
        ([(1, 0.3), (4, 0.3), (9, 0.3)], ("calibration_flat", "/calibration")),
        ([(1, 0.1), (5, 1e-6), (9, 1e-3)], ("calibration_misfit", "/calibration/1")),
        ([(1, 0.1), (1.01, 1e-9)], ("underflow", "/tasks/0")),
    ],
)
def test_a_doubtful_line_is_pointed_out(anchors, warning):
    result = assess((5, 5), calibration=[{"sli": sli, "hep": hep} for sli, hep in anchors])
    assert warning in places(result.warnings)


@pytest.mark.parametrize("rating", [0, 0.99, 10])
def test_a_rating_a_little_outside_the_scale_is_used(rating):
    result = assess((rating, 5))
    assert result.tasks[0].ratings["A"] == rating
    assert ("rating_outside_scale", "/tasks/0/ratings/A") in places(result.warnings)


@pytest.mark.parametrize(
    ("rating", "inside"), [(-0.01, ""), (68.571, ""), ([1, 15], "/1"), ({"a/b": 11}, "/a~1b")]
)
def test_a_rating_far_outside_the_scale_is_refused(rating, inside):
    errors = refusal(assess, (rating, 5))
    assert places(errors) == {("rating_outside_scale", "/tasks/0/ratings/A" + inside)}


def anchored(*anchors):
    return {"calibration": [{"hep": 0.1} | anchor for anchor in anchors]}


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"weights": {"A": -1, "B": 3}}, "out_of_range", "/weights/A"),
        ({"weights": {"A": 0, "B": 0}}, "all_zero", "/weights"),
        ({"weights": {"A": 1}}, "missing", "/weights/B"),
        ({"weights": None}, "missing", "/weights"),
        (
            {"expert_weights": [{"id": "e", "scores": {"A": 1, "B": 1}}]},
            "conflicting_fields",
            "/expert_weights",
        ),
        ({"scale": {"min": 9, "max": 1}}, "out_of_range", "/scale"),
        ({"tasks": [{"id": "t", "ratings": {"A": 1}}]}, "missing", "/tasks/0/ratings/B"),
        ({"tasks": [{"id": "t", "ratings": {"A": 1, "B": []}}]}, "too_few", "/tasks/0/ratings/B"),
        (anchored({"sli": 1}), "too_few", "/calibration"),
        (anchored({"sli": 1}, {"sli": 1}), "degenerate_calibration", "/calibration"),
        (anchored({"sli": 5}, {"task": "t0"}), "degenerate_calibration", "/calibration"),
        (anchored({"sli": 1}, {"task": "t9"}), "unknown_reference", "/calibration/1/task"),
        (anchored({"sli": 1}, {}), "missing", "/calibration/1"),
        (anchored({"sli": 1}, {"sli": 9, "hep": 0}), "out_of_range", "/calibration/1/hep"),
        (anchored({"sli": 1}, {"sli": 9, "hep": 1.1}), "out_of_range", "/calibration/1/hep"),
    ],
)
def test_refusals_name_the_place(fields, code, pointer):
    assert places(refusal(assess, (2, 6), **fields)) == {(code, pointer)}


def test_a_misspelt_psf_gets_a_suggestion():
    errors = refusal(
        assess,
        psfs=[{"id": "Time pressure"}],
        weights={"Time pressure": 1},
        tasks=[{"id": "2.4", "ratings": {"Time presure": 3}}],
    )
    assert errors[0].message == (
        'Task "2.4" rates "Time presure", which is not a PSF. Did you mean "Time pressure"?'
    )


@pytest.mark.parametrize("rule", ["conflict_redistribution", "murphy", "yager"])
def test_a_rule_that_moves_unanimous_weights_is_pointed_out(rule):
    experts = [{"id": name, "scores": {"A": 80, "B": 20}} for name in "xyz"]
    result = assess((5, 5), weights=None, expert_weights=experts, rule=rule)
    assert places(result.warnings) == {("weights_far_from_mean", "/expert_weights")}
    assert assess((5, 5), weights=None, expert_weights=experts, rule="mean").warnings == []


def test_what_has_no_effect_is_pointed_out():
    only_a = [{"id": "x", "masses": [{"set": ["A"], "mass": 1}]}]
    result = assess((9, 1), weights=None, expert_weights=only_a)
    assert places(result.warnings) == {("zero_weight", "/expert_weights")}
    result = assess(tasks=[{"id": "t", "ratings": {"A": 5}, "weights": {"A": 1}}])
    assert places(result.warnings) == {("unused", "/weights")}


def test_tasks_rated_by_different_experts_are_pointed_out():
    result = assess(({"Ann": 2}, {"Ann": 8}), ({"Bo": 2}, {"Bo": 8}))
    assert places(result.warnings) == {("uneven_panel", "/tasks")}
