"""An event tree's paths in the usual form of forks and columns, for files and drawings."""

from collections import Counter, OrderedDict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hra.event_tree.study import Path


@dataclass(slots=True, eq=False)
class Node:
    ends: list[int] = field(default_factory=list)
    """The numbers of the paths that stop here."""
    forks: list["Fork"] = field(default_factory=list)

    @property
    def has_cases(self) -> bool:
        """In a true tree it has one fork or one end. With more, its paths may overlap."""
        return len(self.ends) + len(self.forks) > 1


@dataclass(slots=True, eq=False)
class Fork:
    condition: str
    sides: dict[bool, Node]
    """Those that some path takes, with False first."""
    column: int = 0


def arranged(paths: Sequence[Path], heading: Callable[[str], str] = str) -> tuple[Node, list[str]]:
    """The root, and each column's heading. One returns if paths meet it in different orders."""
    root, forks = Node(), list[Fork]()
    remaining = [OrderedDict(path) for path in paths]
    pending = [(root, list(range(len(paths))))]
    for node, members in pending:
        node.ends = [member for member in members if not remaining[member]]
        going_on = [member for member in members if remaining[member]]
        shared = _shared([remaining[member] for member in going_on])
        groups: dict[str, dict[bool, list[int]]] = {}
        for member in going_on:
            condition = shared or next(iter(remaining[member]))
            sides = groups.setdefault(condition, {False: [], True: []})
            sides[remaining[member].pop(condition)].append(member)
        for condition, sides in groups.items():
            fork = Fork(condition, {side: Node() for side, some in sides.items() if some})
            node.forks.append(fork)
            pending += [(below, sides[side]) for side, below in fork.sides.items()]
        forks += node.forks
    return root, _columns(root, Counter(heading(fork.condition) for fork in forks), heading)


def _shared(paths: Sequence[Path]) -> str | None:
    return next((name for one in paths[:1] for name in one if all(name in p for p in paths)), None)


def _columns(root: Node, unplaced: Counter[str], heading: Callable[[str], str]) -> list[str]:
    """If it can, a heading waits until all of its forks are ready, and so takes one column."""
    ready: OrderedDict[str, list[Fork]] = OrderedDict()
    complete, columns, nodes = deque[str](), list[str](), [root]
    while True:
        for fork in (fork for node in nodes for fork in node.forks):
            ready.setdefault(name := heading(fork.condition), []).append(fork)
            if len(ready[name]) == unplaced[name]:
                complete.append(name)
        if not ready:
            return columns
        name = complete.popleft() if complete else next(iter(ready))
        unplaced[name] -= len(placed := ready.pop(name))
        for fork in placed:
            fork.column = len(columns)
        columns.append(name)
        nodes = [node for fork in placed for node in fork.sides.values()]
