import random
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hra.reports.drawing.axes import Axis
from hra.reports.drawing.labels import fitted, width_of
from hra.reports.drawing.layers import lay_out


@pytest.mark.parametrize("seed", range(40))
def test_a_layout_has_no_overlap_and_every_arc_runs_forward(seed):
    draw = random.Random(seed)
    nodes, density = draw.randint(1, 20), draw.choice([0, 0.05, 0.2, 1])
    arcs = [
        arc for arc in combinations(draw.sample(range(nodes), nodes), 2) if draw.random() < density
    ]
    layout = lay_out(nodes, arcs, 40, 4)
    for arc, route in zip(arcs, layout.routes, strict=True):
        assert (route[0], route[-1]) == arc
        assert all(layout.layers[b] == layout.layers[a] + 1 for a, b in pairwise(route))
    for layer in set(layout.layers):
        here = sorted(
            (layout.places[v], v < nodes) for v, n in enumerate(layout.layers) if n == layer
        )
        assert sum(is_node for _, is_node in here) <= 4
        for (a, a_is_node), (b, b_is_node) in pairwise(here):
            assert b - a >= 20 * (a_is_node + b_is_node) - 1e-6
    assert all(20 - 1e-6 <= place <= layout.breadth - 20 + 1e-6 for place in layout.places[:nodes])


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_is_laid_out_with_no_crossing(seed):
    draw = random.Random(seed)
    arcs = [(node, draw.randrange(node)) for node in range(1, 20)]
    layout = lay_out(20, arcs, 40, 20)
    for (a, b), (c, d) in combinations(arcs, 2):
        if layout.layers[a] == layout.layers[c]:
            assert (layout.places[a] - layout.places[c]) * (
                layout.places[b] - layout.places[d]
            ) >= 0


PIECES = st.lists(
    st.sampled_from(["a long shared phrase ", "W" * 30, "牽引車" * 9, "1", "2"]), min_size=1
)


@given(st.lists(PIECES.map("".join).map(str.strip), unique=True), st.integers(1, 4))
def test_labels_fit_their_room_and_stay_apart(texts, most_lines):
    labels = fitted(texts, 90, most_lines)
    assert len({tuple(lines) for lines in labels}) == len(texts)
    assert all(len(lines) <= most_lines for lines in labels)
    assert all(width_of(line) <= 90 + 1e-6 for lines in labels for line in lines)


def test_a_label_that_fits_is_whole():
    assert fitted(["Watch for hazards"], 50, 2) == [["Watch for", "hazards"]]


@given(st.lists(st.floats(-1, 1), min_size=1))
def test_an_axis_holds_all_its_values_in_a_few_steps(values):
    positive = [value for value in values if value > 0]
    for axis, held in (
        (Axis.linear([0, *values], 10, 110), values),
        (Axis.logarithmic(positive, 10, 110), positive),
    ):
        assert 2 <= len(axis.ticks) <= 8
        assert all(9.99 <= axis.at(value) <= 110.01 for value in held)


def test_values_are_placed_in_proportion():
    assert Axis.linear([0, 0.9], 0, 100).at(0.25) == pytest.approx(25)
    assert Axis.logarithmic([0.002, 0.5], 0, 300).at(0.01) == pytest.approx(100)
