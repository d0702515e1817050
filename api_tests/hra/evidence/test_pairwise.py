import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.support import close, places, refusal
from hra import evidence


def weigh(matrix, **fields):
    comparison = {"items": list("abcdef"[: len(matrix)]), "matrices": {"E": matrix}}
    return evidence.weigh(
        evidence.Judgements(**{"experts": [{"id": "E"}], "comparisons": [comparison]} | fields)
    )


def weights(result):
    return [item.local_weight for item in result.items]


def test_extent_analysis_by_hand():
    # The rows sum to (2, 3, 4) and (4/3, 3/2, 2), and together to (10/3, 9/2, 6).
    result = weigh([[1, [1, 2, 3]], [None, 1]])
    assert result.comparisons[0].synthetic_extents == {
        "a": close([1 / 3, 2 / 3, 1.2]),
        "b": close([2 / 9, 1 / 3, 0.6]),
    }
    assert result.comparisons[0].degrees_of_possibility["b"]["a"] == close(4 / 9)
    assert weights(result) == close([9 / 13, 4 / 13])


@given(st.lists(st.floats(0.01, 1), min_size=1, max_size=6))
def test_the_geometric_mean_recovers_the_weights_of_a_consistent_matrix(true):
    result = weigh([[a / b for b in true] for a in true], method="geometric_mean")
    assert weights(result) == close([weight / sum(true) for weight in true])
    assert (result.comparisons[0].consistency_ratio, result.warnings) == (0, [])


def test_the_consistency_ratio_of_three_items_has_a_closed_form():
    result = weigh([[1, 3, "1/2"], [None, 1, 4], [None, None, 1]], method="geometric_mean")
    circle = (3 * 4 / 0.5) ** (1 / 3)
    assert result.comparisons[0].consistency_ratios["E"] == close(
        (circle + 1 / circle - 2) / 2 / 0.58
    )
    assert places(result.warnings) == {("inconsistent_judgements", "/comparisons/0/matrices/E")}


def test_terms_and_fractions_stand_for_their_numbers():
    written = weigh([["just equal", "Weakly more important"], ["weakly_less_important", None]])
    assert weights(written) == close(weights(weigh([[1, [1, 1.5, 2]], [["1/2", "2/3", 1], 1]])))
    assert written.warnings == []


def test_no_weight_and_no_reciprocal_are_pointed_out():
    result = weigh([[1, 3], [0.5, 1]])
    assert [item.probability for item in result.items] == [1, 0]
    assert places(result.warnings) == {
        ("zero_weight", "/comparisons/0/items/1"),
        ("not_reciprocal", "/comparisons/0/matrices/E/0/1"),
    }


def test_profiles_score_as_in_table_3():
    senior = {
        "position": "senior_academic",
        "years_of_service": 30,
        "education": "phd",
        "job_title": "director",
    }
    result = weigh(
        [[1]], experts=[{"id": "E", "profile": senior}, {"id": "F", "scores": [3, 4, 4, 3]}]
    )
    assert [expert.credibility for expert in result.experts] == close([19 / 33, 14 / 33])
    assert places(result.warnings) == {("uneven_panel", "/comparisons/0/matrices")}


@pytest.mark.parametrize("cell", [0, -1, "1/0", "2:3", "quite important", [3, 2, 1], [1, "x", 3]])
def test_a_faulty_cell(cell):
    assert places(refusal(weigh, [[1, cell], [None, 1]])) == {
        ("invalid_value", "/comparisons/0/matrices/E/0/1")
    }


def test_every_fault_of_a_hierarchy_is_reported_at_once():
    comparisons = [
        {"parent": "c", "items": ["a", "b"], "matrices": {"E": [[2, None], [None, 1]]}},
        {"parent": "a", "items": ["c", "b"], "matrices": {"G": [[1]]}},
    ]
    experts = [{"id": "E", "scores": [1]}, {"id": "F", "credibility": 0.5}]
    assert places(refusal(weigh, [], comparisons=comparisons, experts=experts)) == {
        ("conflicting_fields", "/experts"),
        ("cycle", "/comparisons/0/parent"),
        ("invalid_value", "/comparisons/0/matrices/E/0/0"),
        ("missing", "/comparisons/0/matrices/E/0/1"),
        ("duplicate_id", "/comparisons/1/items/1"),
        ("unknown_reference", "/comparisons/1/matrices/G"),
        ("wrong_shape", "/comparisons/1/matrices/G"),
    }
