"""Which paths of an event tree to draw, and the chance of each branch on them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from hra import event_tree
from hra.core.errors import LimitExceededError
from hra.core.findings import Findings
from hra.event_tree.result import SequenceResult
from hra.event_tree.study import Path
from hra.formats.trees.forks import Node, arranged
from hra.reports.cells import Value
from hra.reports.content import Figure, named
from hra.reports.drawing import event_trees
from hra.reports.drawing.event_trees import MOST_COLUMNS, MOST_ROWS
from hra.reports.phrases import counted, descending

_TITLE = "The event tree"
_FEWEST_ROWS = 6


class _Row(NamedTuple):
    sequence: SequenceResult
    when: Path
    probability: float | None


def figures(
    study: event_tree.Study, result: event_tree.Result, headings: Mapping[str, str]
) -> list[Figure]:
    every = _rows(study, result)
    rows = _leading(every, headings, bool(result.outcomes))
    root, columns = _arranged(rows, headings)
    branches = dict(_branches(root, {}))
    reached = _chances(study, [when for pair in branches.values() for when in pair])
    ratios = zip(branches, reached[::2], reached[1::2], strict=True)
    chances = {
        node: min(after / before, 1.0)
        for node, before, after in ratios
        if before and after is not None
    }
    initiator = study.initiator.name or study.initiator.id
    table = _table(rows, study.initiator.frequency)
    parts = event_trees.parts(_TITLE, root, [initiator, *columns[:MOST_COLUMNS]], chances, table)

    caption = _caption([root, *branches], reached) + _left_out(rows, every, len(columns), result)
    if len(parts) == 1:
        return [Figure(_TITLE, parts[0], caption)]
    caption += " A path that leaves by an arrow goes on at that letter in a later part."
    return [
        Figure(f"{_TITLE}, part {n} of {len(parts)}", svg, caption if n == 1 else "")
        for n, svg in enumerate(parts, 1)
    ]


def _caption(nodes: Sequence[Node], reached: Sequence[float | None]) -> str:
    has_rings = any(len(fork.sides) == 1 for node in nodes for fork in node.forks)
    sentences = {
        "Down, on a thick line, what the heading names occurs. Up, it does not.": True,
        "A branch has its chance given the way to it.": None not in reached,
        "The chances of the branches were too much to compute.": None in reached,
        "A dash stands where that way cannot be taken, so it is not defined.": 0 in reached[::2],
        "A small ring marks a side that no path drawn here takes.": has_rings,
        "A dashed line joins paths that no fork tells apart.": any(n.has_cases for n in nodes),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _left_out(rows: list[_Row], every: list[_Row], columns: int, result: event_tree.Result) -> str:
    has_sums = len(every) > len(result.sequences)
    text = " A row is one path, and a sequence is the sum of its paths." * has_sums
    impossible = sum(row.probability == 0 for row in every)
    if impossible == len(every) - len(rows) > 0 and all(row.probability != 0 for row in rows):
        text += f" Not shown: {counted(impossible, 'path')} with a probability of 0."
    elif len(rows) < len(every):
        text += f" Only {len(rows):,} of {len(every):,} paths are shown: the likeliest"
        group = "outcome" if result.outcomes else "sequence"
        text += f", first of each {group} and then of all." if result.outcomes or has_sums else "."
    return text + f" Only the first {MOST_COLUMNS} headings are shown." * (columns > MOST_COLUMNS)


def _rows(study: event_tree.Study, result: event_tree.Result) -> list[_Row]:
    summed = [path for each in study.sequences if len(each.paths) > 1 for path in each.paths]
    parts = iter(_chances(study, summed))
    return [
        _Row(answer, path, next(parts) if len(sequence.paths) > 1 else answer.probability)
        for sequence, answer in zip(study.sequences, result.sequences, strict=True)
        for path in sequence.paths
    ]


def _leading(rows: list[_Row], headings: Mapping[str, str], by_outcome: bool) -> list[_Row]:
    """All, if they fit. A rare outcome may be the one that matters, so each has a path first."""
    ranked = descending(range(len(rows)), lambda n: rows[n].probability or 0)
    possible = [n for n in ranked if rows[n].probability != 0] or ranked
    firsts: dict[str | None, int] = {}
    for n in possible:
        firsts.setdefault(rows[n].sequence.outcome if by_outcome else rows[n].sequence.id, n)
    order = [*dict.fromkeys([*firsts.values(), *possible])][:MOST_ROWS]
    choices = [order[:count] for count in range(len(order), min(len(order), _FEWEST_ROWS) - 1, -1)]
    for choice in [ranked] * (len(rows) <= MOST_ROWS) + choices:
        chosen = [rows[n] for n in sorted(choice)]
        if len(_arranged(chosen, headings)[1]) <= MOST_COLUMNS:
            break
    return chosen


def _arranged(rows: Sequence[_Row], headings: Mapping[str, str]) -> tuple[Node, list[str]]:
    """One condition more than can be drawn is enough to show that a path goes on."""
    paths = [dict(islice(row.when.items(), MOST_COLUMNS + 1)) for row in rows]
    return arranged(paths, headings.__getitem__)


def _branches(node: Node, way: Path) -> Iterator[tuple[Node, tuple[Path, Path]]]:
    """Each side of a fork, with the ways to its start and to its end."""
    for fork in node.forks:
        for occurs, below in fork.sides.items():
            onward = way | {fork.condition: occurs}
            yield below, (way, onward)
            yield from _branches(below, onward)


def _chances(study: event_tree.Study, paths: Sequence[Path]) -> Sequence[float | None]:
    # The compiled engine takes half a second to load, which importing a report should not.
    from hra.event_tree.endings import wired
    from hra.fault_tree.events import events_of
    from hra.fault_tree.joint import Joint
    from hra.fault_tree.wiring import Wiring

    if not paths:
        return []
    try:
        circuit, wanted = wired(Wiring(study), paths)
        distinct = list(dict.fromkeys(wanted))
        chances = Joint(circuit, distinct).chances(events_of(study, Findings())).tolist()
    except LimitExceededError:
        return [None] * len(paths)
    found: dict[int, float] = dict(zip(distinct, chances, strict=True))
    return [found[literal] for literal in wanted]


def _table(rows: Sequence[_Row], frequency: float | None) -> dict[str, Sequence[Value]]:
    chances = [row.probability for row in rows]
    table: dict[str, Sequence[Value]] = {"Sequence": [named(row.sequence) for row in rows]}
    if any(outcomes := [row.sequence.outcome for row in rows]):
        table["Outcome"] = outcomes
    table["Probability"] = chances
    if frequency is not None:
        table["Frequency"] = [chance and chance * frequency for chance in chances]
    return table
