"""Both engines against enumeration and each other, the choice between them, and constants."""

import math
import random

import pytest

from api_tests.hra.fault_tree import engines, oracle, test_dependence
from api_tests.hra.fault_tree.test_analysis import analyse, random_trees, tree_of
from api_tests.support import close, places, refusal
from hra.core import limits
from hra.fault_tree.engine import contest, race, solver
from hra.fault_tree.engine.elimination import layout


@pytest.fixture(params=engines.WAYS)
def way(request, monkeypatch):
    engines.force(request.param, monkeypatch)


def on_each_way(monkeypatch, tree, **fields):
    for name in engines.WAYS:
        with monkeypatch.context() as patch:
            engines.force(name, patch)
            yield analyse(tree, **fields)


def check_against_the_truth_table(seed, tree):
    table, events = oracle.truth_table(tree), oracle.basic_events(tree)
    result = analyse(tree, analyses=["importance", "gates"])
    top = oracle.chance(table, events, tree["top"])
    assert result.probability == close(top), seed
    for gate in result.gates:
        assert gate.probability == close(oracle.chance(table, events, gate.id)), seed
    for event in result.events[: len(events)]:
        p1, p0 = (oracle.chance(table, events | {event.id: v}, tree["top"]) for v in (1, 0))
        assert event.birnbaum == pytest.approx(p1 - p0, abs=1e-13 * max(p1, p0)), seed
        assert event.raw == (close(p1 / top) if top else None), seed
        assert event.rrw == (close(top / p0) if p0 else None), seed


@pytest.mark.usefixtures("way")
def test_each_agrees_with_truth_tables():
    for seed, _, tree in random_trees(120):
        check_against_the_truth_table(seed, tree)


@pytest.mark.usefixtures("way")
def test_each_agrees_with_enumeration_under_dependence():
    for seed in range(20):
        test_dependence.test_agrees_with_enumeration(seed)


def figures_of(result):
    spread, ratios = result.uncertainty.total, [r for e in result.events for r in (e.raw, e.rrw)]
    figures = [result.probability, spread.mean, spread.p5, spread.p95, *ratios]
    return [-1 if figure is None else figure for figure in figures]


@pytest.mark.parametrize("seed", range(6))
def test_they_agree_on_trees_too_large_to_enumerate(seed, monkeypatch):
    draw = random.Random(seed)
    tree = oracle.random_tree(draw, 40, 60, negations=seed % 2)
    for event in draw.sample(tree["events"][:40], 10):
        event |= {"probability": draw.uniform(0.001, 0.05), "error_factor": 3}
    asked = {"analyses": ["importance"], "uncertainty": {"samples": 100}}
    first, *others = on_each_way(monkeypatch, tree, **asked)
    for other in others:
        assert figures_of(other) == close(figures_of(first))


@pytest.mark.usefixtures("way")
def test_rare_events_keep_their_digits():
    gates = {"top": ("or", "g", "h"), "g": ("and", "a", "b"), "h": ("and", "b", "c")}
    result = analyse(tree_of(gates, a=1e-90, b=1e-100, c=3e-90), analyses=["importance"])
    assert result.probability == close(4e-190)
    assert [event.birnbaum for event in result.events] == close([1e-100, 4e-90, 1e-100])


@pytest.mark.usefixtures("way")
def test_a_small_say_beside_a_large_cause_keeps_its_digits():
    gates = {"top": ("or", "large", "g"), "g": ("and", "a", "b")}
    result = analyse(tree_of(gates, large=0.25, a=0.5, b=1e-14), analyses=["importance"])
    assert result.events[1].birnbaum == close(0.75e-14)


def grid(rows, columns, chance=0.1):
    """Fails if two neighbours do. It is as wide as it has rows."""
    cells = [(r, c) for r in range(rows) for c in range(columns)]
    pairs = [(a, b) for a in cells for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in cells]
    random.Random(0).shuffle(pairs)
    gates = {f"{a}{b}": ("and", str(a), str(b)) for a, b in pairs}
    return tree_of({"top": ("or", *gates)} | gates, **{str(cell): chance for cell in cells})


def of_grid(rows, columns, chance=0.1):
    """By a transfer matrix over the states of a column."""
    weights = {
        state: chance ** state.bit_count() * (1 - chance) ** (rows - state.bit_count())
        for state in range(1 << rows)
        if not state & state >> 1
    }
    safe = weights
    for _ in range(columns - 1):
        safe = {
            a: w * math.fsum(p for b, p in safe.items() if not a & b) for a, w in weights.items()
        }
    return 1 - math.fsum(safe.values())


@pytest.fixture
def chosen(monkeypatch):
    """The kinds of engine, as they are chosen."""
    kinds, choose = [], contest.Contest.engine

    def noting(*arguments):
        kinds.append(type(engine := choose(*arguments)).__name__)
        return engine

    monkeypatch.setattr(contest.Contest, "engine", noting)
    return kinds


def test_a_narrow_tree_is_eliminated_and_a_small_one_is_not(chosen):
    assert analyse(grid(3, 3), analyses=[]).probability == close(of_grid(3, 3))
    assert set(chosen) == {"OnDiagram"}
    answers = [analyse(grid(8, 30), analyses=[]).probability for _ in range(2)]
    assert answers[0] == answers[1] == close(of_grid(8, 30))
    assert chosen[-1] == "Elimination"


def test_past_its_memory_elimination_runs_in_slices(monkeypatch):
    engines.force("elimination", monkeypatch)
    monkeypatch.setattr(limits, "ELIMINATION_CELLS", 256)
    sliced, choose = [], layout._to_slice
    monkeypatch.setattr(layout, "_to_slice", lambda *a: sliced.extend(choose(*a)) or sliced)
    assert analyse(grid(6, 6), analyses=[]).probability == close(of_grid(6, 6))
    assert sliced


def test_sets_out_of_reach_leave_the_figures_to_elimination(monkeypatch):
    monkeypatch.setattr(limits, "MINIMAL_SET_STEPS", 1_000)
    result = analyse(grid(8, 30))
    assert (result.probability, result.cut_sets) == (close(of_grid(8, 30)), None)
    assert all(event.birnbaum > 0 for event in result.events)
    assert places(result.warnings) == {("not_computed", "/analyses")}


def tangle(**constants):
    """Beyond both engines, unless `switch` is folded to false."""
    draw, events = random.Random(0), {f"e{i}": 0.1 for i in range(300)}
    gates = {f"g{i}": ("or", *draw.sample(list(events), 3)) for i in range(900)}
    links = {f"c{i}": ("and", f"g{i}", f"c{i + 1}" if i < 898 else "g899") for i in range(899)}
    flips = {f"c{i}": ("or", *links[f"c{i}"][1:]) for i in range(0, 899, 2)}
    top = {"top": ("or", "a", "branch"), "branch": ("and", "switch", "c0")}
    return tree_of(top | links | flips | gates, a=0.25, **constants, **events)


def test_a_hopeless_diagram_is_given_up_long_before_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "STEPS_BEFORE_GIVING_UP", 200_000)
    monkeypatch.setattr(limits, "DIAGRAM_STEPS", 5_000_000)
    monkeypatch.setattr(limits, "PLANNING_STEPS", 100_000)
    spent, end = [], race.Race.end
    monkeypatch.setattr(race.Race, "end", lambda self: (spent.append(self.spent), end(self)))
    assert places(refusal(analyse, tangle(switch=0.5), analyses=[])) == {("limit_exceeded", "/top")}
    assert 200_000 <= spent[0] < 1_000_000


def test_a_branch_that_is_switched_off_costs_nothing(monkeypatch):
    monkeypatch.setattr(limits, "MINIMAL_SET_STEPS", 100_000)
    result = analyse(tangle(switch=0), analyses=["importance"])
    a, switch, other, *_ = result.events
    assert (result.probability, a.birnbaum, other.birnbaum, switch.birnbaum) == (0.25, 1, 0, None)
    assert places(result.warnings) == {("not_computed", "/analyses")}


def test_constants_keep_their_importance_when_each_needs_an_engine_of_its_own(monkeypatch):
    class TooHard:
        def engine(self, *_):
            raise contest._too_complex()

    conditioner = solver.Solver.conditioner

    def conditioner_without_the_whole(self, occurs, absent, moving, cases):
        if len(self._constants(occurs, absent, moving)) > 1:
            self._whole = TooHard()
        return conditioner(self, occurs, absent, moving, cases)

    monkeypatch.setattr(solver.Solver, "conditioner", conditioner_without_the_whole)
    for seed, draw, tree in random_trees(80):
        for event in draw.sample(list(oracle.basic_events(tree)), 2):
            tree["events"][int(event[1:])]["probability"] = draw.choice([0, 1])
        check_against_the_truth_table(seed, tree)


SWITCHED = {"top": ("or", "g", "h"), "g": ("and", "off", "a"), "h": ("and", "on", "b")}


@pytest.mark.usefixtures("way")
def test_constants_stay_in_cut_sets_and_a_measure_moves_them():
    measures = [
        {"id": "mend", "cost": 1, "probabilities": {"on": 0.5}},
        {"id": "harm", "cost": 1, "probabilities": {"off": 0.5}},
    ]
    result = analyse(
        tree_of(SWITCHED, off=0, on=1, a=0.2, b=0.1), improvements={"measures": measures}
    )
    assert [(each.events, each.probability) for each in result.cut_sets.sets] == [
        (["on", "b"], 0.1),
        (["off", "a"], 0),
    ]
    assert {each.id: each.total for each in result.improvements.measures} == close(
        {"mend": 0.05, "harm": 0.19}
    )


@pytest.mark.usefixtures("way")
def test_a_draw_moves_a_constant():
    tree = tree_of(SWITCHED, off=0, on=1, a=0.2, b=0.1)
    tree["events"][0]["draws"] = [0, 1] * 50
    result = analyse(tree, analyses=[], uncertainty={"samples": 100})
    assert (result.probability, result.uncertainty.total.mean) == close((0.1, (0.1 + 0.28) / 2))
