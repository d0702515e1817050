from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.hra.evidence import oracle
from api_tests.support import close, places, refusal
from hra import evidence

RULES = get_args(evidence.Panel.model_fields["rule"].annotation)


def fuse(frame, *opinions, rule="dempster", reliabilities=None):
    """An opinion is {set: mass}, with a string of one-letter hypotheses for a set."""
    sources = [
        {
            "id": f"s{index}",
            "reliability": float(reliabilities[index]) if reliabilities else 1,
            "masses": [{"set": sorted(s), "mass": float(m)} for s, m in opinion.items()],
        }
        for index, opinion in enumerate(opinions)
    ]
    return evidence.fuse(evidence.Panel(frame=sorted(frame), rule=rule, sources=sources))


def fuse_scores(rows, rule="dempster", **fields):
    frame = [f"h{index}" for index in range(len(rows[0]))]
    sources = [
        {"id": str(index), "scores": dict(zip(frame, row, strict=True)), **fields}
        for index, row in enumerate(rows)
    ]
    return evidence.fuse(evidence.Panel(frame=frame, rule=rule, sources=sources))


def by_set(result):
    return {"".join(focal.set): focal.mass for focal in result.masses}


@st.composite
def panels(draw):
    frame = frozenset("abcd"[: draw(st.integers(1, 4))])
    any_set = st.frozensets(st.sampled_from(sorted(frame)), min_size=1)
    simple_set = st.sampled_from([frame, *map(frozenset, sorted(frame))])
    amounts = st.sampled_from([1, 2, 3, 7, 10**12])
    sets = draw(st.sampled_from([any_set, simple_set]))
    drawn = draw(
        st.lists(st.dictionaries(sets, amounts, min_size=1, max_size=4), min_size=1, max_size=4)
    )
    opinions = [Counter({s: Fraction(m, sum(d.values())) for s, m in d.items()}) for d in drawn]
    trust = st.sampled_from([1, 1, Fraction(3, 4), 0])
    return frame, opinions, [draw(trust) for _ in opinions]


@pytest.mark.parametrize("rule", RULES)
@given(panels())
def test_agrees_with_enumeration_in_fractions(rule, panel):
    frame, opinions, reliabilities = panel
    sources = [
        oracle.discounted(*pair, frame) for pair in zip(opinions, reliabilities, strict=True)
    ]
    expected = oracle.combine(rule, sources, frame)
    if not expected:
        errors = refusal(fuse, frame, *opinions, rule=rule, reliabilities=reliabilities)
        assert places(errors) == {("total_conflict", "/sources")}
        return
    result = fuse(frame, *opinions, rule=rule, reliabilities=reliabilities)
    assert by_set(result) == close({"".join(sorted(s)): float(m) for s, m in expected.items()})
    running = [oracle.conflict(sources[: count + 1]) for count in range(len(sources))]
    assert result.conflict == close(float(running[-1]))
    assert result.step_conflicts == close([float(b - a) for a, b in pairwise(running)])
    for h in frame:
        holding = {s: m for s, m in expected.items() if h in s}
        assert result.belief[h] == close(float(expected.get(frozenset(h), 0)))
        assert result.plausibility[h] == close(float(sum(holding.values())))
        assert result.pignistic[h] == close(float(sum(m / len(s) for s, m in holding.items())))


@given(panels())
def test_distance_is_from_the_mean_of_the_others(panel):
    frame, opinions, reliabilities = panel
    result = fuse(frame, *opinions, rule="mean", reliabilities=reliabilities)
    for index, source in enumerate(result.sources):
        others = opinions[:index] + opinions[index + 1 :]
        expected = oracle.jousselme(opinions[index], oracle.average(others)) if others else None
        assert source.distance == pytest.approx(expected, abs=1e-12)


def test_zadehs_paradox_is_computed_with_a_warning():
    result = fuse("abc", {"a": 0.99, "c": 0.01}, {"b": 0.99, "c": 0.01})
    assert by_set(result) == {"c": 1}
    assert places(result.warnings) == {("high_conflict", "/sources")}


def test_experts_who_agree_are_at_distance_zero_however_high_the_conflict():
    result = fuse_scores([[1] * 6] * 7, "conflict_redistribution")
    assert result.conflict == close(1 - 6**-6)
    assert [source.distance for source in result.sources] == [0] * 7


@pytest.mark.parametrize(
    ("rule", "first"),
    [
        ("dempster", 1.001**1000 / (1.001**1000 + 49)),
        ("murphy", 1.001**1000 / (1.001**1000 + 49)),
        ("mean", 1.001 / 50.001),
        ("conflict_redistribution", 1.001 / 50.001),
        ("yager", 1 / 50),
    ],
)
def test_a_thousand_experts_on_fifty_hypotheses(rule, first):
    assert fuse_scores([[1.001] + [1] * 49] * 1000, rule).pignistic["h0"] == close(first)


def test_a_thousand_discounted_experts():
    # Each keeps 0.98 + 0.02 / 50 for any one hypothesis, and 0.98 for the frame.
    single = (1 + 0.02 / 50 / 0.98) ** 1000 - 1
    result = fuse_scores([[1] * 50] * 1000, reliability=0.02)
    assert result.belief["h7"] == close(single / (50 * single + 1))


@pytest.mark.parametrize("sets", [("a", "b"), ("a", "bc")])
def test_a_hypothesis_recovers_from_far_below_the_smallest_float(sets):
    one, other = (
        dict(zip(sets, (0.99, 0.01), strict=True)),
        dict(zip(sets, (0.01, 0.99), strict=True)),
    )
    assert fuse("abcd", *[one] * 400, *[other] * 401).belief["a"] == close(0.01)


def test_many_nested_sets_are_not_mistaken_for_a_blow_up():
    letters = "abcdefghijklmnopqrstuvwxyz"
    nested = {letters[:size]: 0.1 for size in range(1, 21, 2)}
    assert fuse(letters, *[nested] * 200).belief["a"] == close(1 - 0.9**200)


def test_sets_that_double_with_each_source_are_refused():
    frame = {chr(0x100 + index) for index in range(40)}
    opinions = [{frozenset(frame): 0.5, frozenset(frame - {h}): 0.5} for h in frame]
    assert places(refusal(fuse, frame, *opinions)) == {("limit_exceeded", "/sources")}


@pytest.mark.parametrize("rule", ["dubois_prade", "pcr6"])
def test_exponential_rules_refuse_a_large_panel(rule):
    assert places(refusal(fuse_scores, [[1] * 50] * 1000, rule)) == {("limit_exceeded", "/sources")}


def test_pcr6_takes_more_sources_than_an_array_has_axes():
    assert by_set(fuse("ab", *[{"a": 1}] * 75, *[{"b": 1}] * 25, rule="pcr6")) == close(
        {"a": 0.75, "b": 0.25}
    )


def test_huge_scores_do_not_overflow():
    assert fuse_scores([[1.5e308, 0.5e308]]).pignistic == close({"h0": 0.75, "h1": 0.25})


@pytest.mark.parametrize(
    ("second", "codes"), [(0.5, []), (0.49999, []), (0.4999, ["rescaled"]), (0.499, ["rescaled"])]
)
def test_masses_near_one_are_rescaled(second, codes):
    result = fuse("ab", {"a": 0.5, "b": second})
    assert [warning.code for warning in result.warnings] == codes
    assert result.sources[0].masses[0].mass == close(0.5 / (0.5 + second))


def test_an_unscored_hypothesis_is_pointed_out():
    panel = evidence.Panel(frame=["a", "b"], sources=[{"id": "s", "scores": {"a": 3}}])
    assert places(evidence.fuse(panel).warnings) == {("missing_score", "/sources/0/scores")}


def test_every_fault_of_a_panel_is_reported_at_once():
    sources = [
        {"id": "s", "masses": [{"set": ["a", "z"], "mass": 0.4}, {"set": ["z", "a"], "mass": 0.4}]},
        {"id": "s", "scores": {"a": 0, "b": 0}},
        {"id": "neither"},
        {"id": "both", "scores": {"a": 1, "b": 1}, "masses": [{"set": ["a", "a"], "mass": 1}]},
    ]
    assert places(refusal(evidence.fuse, evidence.Panel(frame=list("aba"), sources=sources))) == {
        ("duplicate_id", "/frame/2"),
        ("unknown_reference", "/sources/0/masses/0/set/1"),
        ("unknown_reference", "/sources/0/masses/1/set/0"),
        ("duplicate_id", "/sources/0/masses/1/set"),
        ("sum_not_one", "/sources/0/masses"),
        ("duplicate_id", "/sources/1/id"),
        ("all_zero", "/sources/1/scores"),
        ("missing", "/sources/2"),
        ("conflicting_fields", "/sources/3/scores"),
        ("duplicate_id", "/sources/3/masses/0/set/1"),
    }


def test_a_source_of_no_reliability_is_pointed_out():
    result = fuse("ab", {"a": 1}, {"b": 1}, rule="mean", reliabilities=[1, 0])
    assert result.pignistic == {"a": 0.75, "b": 0.25}
    assert places(result.warnings) == {("zero_reliability", "/sources/1/reliability")}
