"""What an event tree's result says, in sentences."""

from collections.abc import Mapping, Sequence

from hra import event_tree
from hra.event_tree.result import Ending, EndingSpread, OutcomeResult, SequenceResult
from hra.reports import psfs
from hra.reports.cells import exactly, percent, shown
from hra.reports.phrases import counted, descending, each, foremost, leaders, listed, quoted

_MOST_TOLD = 5


class Story:
    """Nothing says which outcome is the bad one, so of many it tells the likeliest and rarest."""

    def __init__(
        self, study: event_tree.Study, result: event_tree.Result, headings: Mapping[str, str]
    ) -> None:
        self._study, self._result, self._headings = study, result, headings
        self._sequences = {sequence.id: sequence for sequence in result.sequences}
        self._paths = {sequence.id: sequence.paths for sequence in study.sequences}
        self._noun = "outcome" if result.outcomes else "sequence"
        self._endings: Sequence[Ending] = result.outcomes or result.sequences
        self._possible = descending((e for e in self._endings if e.probability), _probability)
        self._told = self._possible[:_MOST_TOLD]
        if result.outcomes and len(self._possible) > _MOST_TOLD:
            self._told[-1] = self._possible[-1]

    def lead(self) -> list[str]:
        initiator = self._study.initiator
        if not (first := leaders(self._possible, _probability)):
            return [f"After {quoted(initiator)}, no {self._noun} can occur."]
        start = f" {quoted(initiator.id)} has a frequency of {exactly(initiator.frequency or 0)}."
        return [
            f"{foremost(f'likeliest {self._noun}', first)}, with a probability of "
            f"{shown(first[0].probability)}{each(first)} after {quoted(initiator.id)}."
            + start
            * (initiator.frequency is not None)
        ]

    def endings(self) -> list[str]:
        found = [*map(self._about, self._told)]
        if more := len(self._possible) - len(self._told):
            found.append(f"The tables have {counted(more, f'more {self._noun}')} that can occur.")
        if self._possible and (never := [e for e in self._endings if not e.probability]):
            verb = "has" if len(never) == 1 else "have"
            found.append(
                f"{counted(len(never), self._noun)} {verb} a probability of 0: {listed(never)}."
            )
        return found

    def gaps(self) -> list[str]:
        found = []
        if self._result.outcomes and (
            loose := [s for s in self._result.sequences if not s.outcome]
        ):
            found.append(f"No outcome counts {counted(len(loose), 'sequence')}: {listed(loose)}.")
        if uncovered := self._result.uncovered:
            found.append(
                f"With a probability of {shown(uncovered)} no sequence holds, so the tree does not "
                "say what happens then."
            )
        return found

    def doubt(self) -> list[str]:
        if (spread := self._result.uncertainty) is None:
            return []
        spreads = {each.id: each for each in spread.outcomes or spread.sequences}
        what = "probability" if self._study.initiator.frequency is None else "frequency"
        ranges = [_range(spreads[ending.id]) for ending in self._told]
        lead = f"In 90% of {spread.samples:,} draws of the inputs, the {what} lies "
        return [f"{lead}{'; '.join(ranges)}.{held_fixed(self._study, spread.fixed)}"] * bool(ranges)

    def _about(self, ending: Ending) -> str:
        figures = f"{quoted(ending)} has a probability of {shown(ending.probability)}"
        if ending.frequency is not None:
            figures += f" and a frequency of {shown(ending.frequency)}"
        if not isinstance(ending, OutcomeResult):
            return f"Sequence {figures}{self._way(self._sequences[ending.id])}"
        first = leaders((self._sequences[name] for name in ending.sequences), _probability)
        if len(ending.sequences) == 1:
            return f"{figures}. It comes by sequence {quoted(first[0])}{self._way(first[0])}"
        share = percent(min(first[0].probability / ending.probability, 1))
        if len(first) > 1:
            return (
                f"{figures}. Its likeliest sequences, tied at {share} of it, are {listed(first)}."
            )
        return (
            f"{figures}. Of that, {share} comes by sequence {quoted(first[0])}{self._way(first[0])}"
        )

    def _way(self, sequence: SequenceResult) -> str:
        """The rest of a sentence about it."""
        if len(paths := self._paths[sequence.id]) > 1:
            way = f"the sum of {len(paths):,} paths"
        elif failures := [self._headings[name] for name, occurs in paths[0].items() if occurs]:
            way = f"{listed(failures)} occur{'s' * (len(failures) == 1)}"
        else:
            way = "nothing on its path fails"
        return f": {way}."


def held_fixed(study: event_tree.Study, fixed: Sequence[str]) -> str:
    """The answer names only events. Of the other inputs, the request tells."""
    parts = []
    if study.bn_slim and study.uncertainty:
        parts += psfs.held_fixed(study.bn_slim, study.uncertainty)
    if any(event.depends_on for event in study.events):
        parts.append("the levels of dependence")
    if fixed:
        parts.append(listed(fixed))
    return f" This leaves out any doubt about what was held fixed: {'; '.join(parts)}." * bool(
        parts
    )


def _range(spread: EndingSpread) -> str:
    drawn = spread.frequency or spread
    return f"from {shown(drawn.p5)} to {shown(drawn.p95)} for {quoted(spread)}"


def _probability(ending: Ending) -> float:
    return ending.probability
