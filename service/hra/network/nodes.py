"""The kinds of node in a network."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from hra.core.logic import Logic
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import (
    AS_LIST,
    AS_OBJECT,
    Id,
    NonNegative,
    Probability,
    by_shape,
)
from hra.evidence.panel import Rule, Sources
from hra.slim.scale import ScaleValue
from hra.slim.study import Rating, Weights

UNKNOWN = "unknown"
YES_NO = ["yes", "no"]

Distribution = Annotated[
    Annotated[list[NonNegative], AS_LIST] | Annotated[dict[Id, NonNegative], AS_OBJECT],
    by_shape("a list of probabilities, or an object of them by state"),
]


class Row(Input):
    """A node's distribution under one combination of its parents' states."""

    when: Annotated[
        Annotated[list[Id], AS_LIST] | Annotated[dict[Id, Id], AS_OBJECT],
        by_shape("an object of states by parent, or a list of states"),
    ]
    """`{parent: state}`, or the states in the order of `parents`."""
    probabilities: Distribution
    """A probability for each of the node's states: a list in their order, or by state."""


class Opinions(Input):
    """Experts' opinions on the state of a root, fused as in /fuse."""

    rule: Rule = "dempster"
    """How the sources are combined."""
    sources: Sources
    """The opinions, over the node's states."""
    ignorance: Literal["pignistic", "state"] = "pignistic"
    """`pignistic` shares out the mass on sets. `state` keeps it as a last state, `unknown`."""


class NoisyOr(Input):
    """Each adverse parent may make the node adverse, independently of the others."""

    links: dict[Id, Probability]
    """For each parent, the chance that it alone makes the node adverse."""
    leak: Probability = 0.0
    """The chance that a cause outside the model makes the node adverse."""


class NoisyMax(Input):
    """Each parent causes a level of the node independently, and the most severe level holds."""

    links: dict[Id, dict[Id, Distribution]]
    """`{parent: {its state: distribution of the level caused}}`. A state left out causes none."""
    leak: Distribution | None = None
    """The distribution of the level that causes outside the model bring about."""
    absent: Id
    """The state when nothing acts: the first or the last. The other end is the most severe."""


class Weighted(Input):
    """The chance of the adverse state is the total weight of the adverse parents."""

    weights: Weights
    """A weight for each parent. They are rescaled to sum to 1."""


class Fuzzy(Input):
    """The chance of one state is the least membership of the parents' scores in a trapezoid."""

    state: Id
    """The state whose probability is the membership."""
    membership: Annotated[list[ScaleValue], Field(min_length=4, max_length=4)]
    """The trapezoid `[a, b, c, d]`: it rises from 0 at a to 1 at b, and falls from c to d."""
    scores: dict[Id, dict[Id, Rating]]
    """`{parent: {its state: score}}`. Several questionnaire answers are averaged to one score."""


class Node(Noted):
    """A variable. One of the fields after `adverse` gives its probabilities."""

    states: Annotated[list[Id], Field(min_length=1)]
    """Its possible states, of which exactly one holds."""
    parents: list[Id] = []
    """The nodes that it depends on directly."""
    ranked: StrictBool = True
    """False keeps a helper node out of the ranking."""
    adverse: Id | None = None
    """The state that counts as a fault. By default the first, or a noisy-MAX's most severe."""
    probabilities: Distribution | None = None
    """For a root: a probability for each state, as a list in their order or by state."""
    opinions: Opinions | None = None
    """For a root: experts' opinions."""
    table: list[list[NonNegative]] | None = None
    """A distribution for each combination of parent states, the last parent changing fastest."""
    rows: list[Row] | None = None
    """The same as `table`, but labelled, and in any order."""
    gate: Logic | None = None
    """The node is adverse exactly when this function of its adverse parents is true."""
    noisy_or: NoisyOr | None = None
    """Independent causes of a two-state node."""
    noisy_max: NoisyMax | None = None
    """Independent causes of a node whose states are levels of severity, in order."""
    weighted: Weighted | None = None
    """A two-state node that follows the weighted share of its adverse parents."""
    fuzzy: Fuzzy | None = None
    """A two-state node whose table comes from questionnaire scores."""


KINDS = tuple(Node.model_fields)[tuple(Node.model_fields).index("adverse") + 1 :]


def all_states(node: Node) -> list[str]:
    """The listed states, and `unknown` where the node keeps its ignorance as one."""
    if node.opinions is not None and node.opinions.ignorance == "state":
        return [*node.states, UNKNOWN]
    return node.states


def adverse_index(node: Node) -> int:
    if node.adverse is not None:
        return all_states(node).index(node.adverse)
    is_rising = node.noisy_max is not None and node.noisy_max.absent == node.states[0]
    return len(node.states) - 1 if is_rising else 0


def in_order(distribution: Distribution, states: list[str]) -> list[float]:
    if isinstance(distribution, dict):
        return [distribution[state] for state in states]
    return distribution


def combination(row: Row, parents: list[str]) -> tuple[str, ...]:
    if isinstance(row.when, dict):
        return tuple(row.when[parent] for parent in parents)
    return tuple(row.when)
