"""Makes small trees take the ways that only large ones would."""

from hra.fault_tree.engine import contest
from hra.fault_tree.engine.elimination import evaluation, layout

WAYS = ["diagram", "elimination", "elimination in slices and blocks"]


def force(way, monkeypatch):
    if way == "diagram":
        monkeypatch.setattr(contest.limits, "ELIMINATED_INPUTS", -1)
        return
    monkeypatch.setattr(contest.Contest, "engine", _eliminating)
    if way != "elimination":
        monkeypatch.setattr(evaluation, "_MOST_LANES", 5)
        monkeypatch.setattr(layout, "_to_slice", _two_of_the_widest)


def _eliminating(self, cases, budget=None):
    if not self._graph.reached:
        return contest.OnDiagram(self.diagram(1_000))
    return evaluation.Elimination(self._planner.plan())


def _two_of_the_widest(tree, case, both_ways):
    return [variable for variable in max(tree.scopes, key=len) if variable != case][:2]
