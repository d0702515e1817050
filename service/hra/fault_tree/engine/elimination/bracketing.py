"""Which parts of a circuit to join first, and what that costs.

A bracketing is a binary tree. Its leaves are the vertices and then the *pins*, one for each input
of each gate. A vertex has two *nets*: its value, 2v, ties it to the pins that read it, and its
conjunction, 2v + 1, to its own pins. A net with leaves both inside and outside a node is *open*
there, and the node's message has a bit for each open net.

So a wide gate is never a wide table. Its inputs are paired in whatever way the tree brings them
together, and improving the tree pairs them anew.
"""

from typing import NamedTuple

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.core.compiled import compiled, inlined, ones
from hra.fault_tree.engine.elimination.min_fill import lowest, members

PRODUCTS_OF_A_CELL = 64
"""Writing a cell of a message and reading it again takes as long as this many multiplications."""

_CONJUNCTIONS = -0x5555555555555556
_FIRST_BETA, _LAST_BETA = 2.0, 20.0
_WIDEST = 500
_POWERS = np.ldexp(1.0, np.arange(_WIDEST + 1))


class Bracketing(NamedTuple):
    children: Ints
    """[node, 2], or -1 at a leaf. The root is last."""
    open: Ints
    """[node, word]: a bit for each net. One more row is for trials."""


@compiled
def along(order: Ints, pins: Ints) -> Bracketing:
    """For each vertex in turn, join all that holds a net of it. A pin is (gate, input)."""
    count, leaves = len(order), len(order) + len(pins)
    children = np.full((2 * leaves - 1, 2), -1)
    nets, holders = _leaves(count, pins)
    turns, found = np.empty(count, np.int64), np.empty(2 * count, np.int64)
    for turn in range(count):
        turns[order[turn]] = turn
    first, following = np.full(count + 1, -1), np.full(len(children), -1)
    for leaf in range(leaves):
        _file(nets, leaf, turns, first, following, found)
    made = leaves
    for turn in range(count + 1):
        product = first[turn]
        if product < 0:
            continue
        other = following[product]
        while other >= 0:
            children[made, 0], children[made, 1] = product, other
            _join(nets, holders, product, other, made)
            other = following[other]
            product = made
            made += 1
        if turn < count:
            _file(nets, product, turns, first, following, found)
    return Bracketing(children, nets)


@compiled
def _leaves(count: int, pins: Ints) -> tuple[Ints, Ints]:
    """The open nets of the leaves, and how many leaves hold each net."""
    nets = np.zeros((2 * (count + len(pins)), (2 * count + 63) >> 6), np.int64)
    holders = np.zeros(2 * count, np.int64)
    for pin in range(len(pins)):
        for net in (2 * pins[pin, 0] + 1, 2 * pins[pin, 1]):
            nets[count + pin, net >> 6] |= 1 << (net & 63)
            nets[net >> 1, net >> 6] |= 1 << (net & 63)
            holders[net] = max(holders[net], 1) + 1
    return nets, holders


@inlined
def _file(nets: Ints, node: int, turns: Ints, first: Ints, following: Ints, found: Ints) -> None:
    """Into the linked list of the first turn that needs it."""
    turn = len(turns)
    for index in range(members(nets, node, found)):
        turn = min(turn, turns[found[index] >> 1])
    following[node], first[turn] = first[turn], node


@inlined
def _join(nets: Ints, holders: Ints, a: int, b: int, joined: int) -> None:
    for word in range(nets.shape[1]):
        nets[joined, word], both = nets[a, word] | nets[b, word], nets[a, word] & nets[b, word]
        while both:
            bit, both = lowest(both), both & (both - 1)
            holders[64 * word + bit] -= 1
            if holders[64 * word + bit] == 1:
                nets[joined, word] &= ~(1 << bit)


@compiled
def anneal(tree: Bracketing, sweeps: int, seed: int) -> float:
    """Improve the tree in place by turning (a b) c into (a c) b, and return its cost.

    This is simulated annealing on the logarithm of the two joins' cost (Kalachev, Panteleev and
    Yung, 2021).
    """
    children, nets = tree
    first, trial, state = (len(children) + 1) // 2, len(children), seed
    costs = np.zeros(len(children))
    for node in range(first, len(children)):
        costs[node] = _cost(nets, children[node, 0], children[node, 1], node)
    for sweep in range(sweeps):
        beta = _FIRST_BETA + (_LAST_BETA - _FIRST_BETA) * sweep / sweeps
        for outer in range(len(children) - 1, first - 1, -1):
            state = state * 6364136223846793005 + 1442695040888963407
            side, pick, luck = state >> 62 & 1, state >> 61 & 1, (state >> 29 & 0xFFFFFFFF) / 2**32
            side ^= children[outer, side] < first
            inner = children[outer, side]
            if inner < first:
                continue
            a, b, c = children[inner, pick], children[inner, pick ^ 1], children[outer, side ^ 1]
            for w in range(nets.shape[1]):
                nets[trial, w] = (nets[a, w] | nets[c, w]) & (nets[b, w] | nets[outer, w])
            of_inner, of_outer = _cost(nets, a, c, trial), _cost(nets, trial, b, outer)
            gain = (costs[inner] + costs[outer]) / (of_inner + of_outer)
            if gain >= 1 or luck < gain**beta:
                for w in range(nets.shape[1]):
                    nets[inner, w] = nets[trial, w]
                children[inner, pick ^ 1], children[outer, side ^ 1] = c, b
                costs[inner], costs[outer] = of_inner, of_outer
    return _sum(costs)


@compiled
def widths(tree: Bracketing) -> Ints:
    """By node, the bits of its message."""
    found = np.zeros(len(tree.children), np.int64)
    for node in range(len(found)):
        for word in range(tree.open.shape[1]):
            found[node] += ones(tree.open[node, word])
    return found


@inlined
def _sum(costs: Floats) -> float:
    total = 0.0
    for node in range(len(costs)):
        total += costs[node]
    return total


@inlined
def _cost(nets: Ints, a: int, b: int, joined: int) -> float:
    """In cells. A conjunction that both sides hold, and that stays open, counts twice."""
    looped = kept = 0
    for w in range(nets.shape[1]):
        twice = nets[a, w] & nets[b, w] & nets[joined, w] & _CONJUNCTIONS
        looped += ones(nets[a, w] | nets[b, w]) + ones(twice)
        kept += ones(nets[joined, w])
    return float(_POWERS[min(looped, _WIDEST)] / PRODUCTS_OF_A_CELL + _POWERS[min(kept, _WIDEST)])
