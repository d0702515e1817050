"""What an event tree's result says, in sentences."""

from collections.abc import Mapping, Sequence

from hra import event_tree
from hra.event_tree.result import Ending, EndingSpread, OutcomeResult
from hra.reports import psfs
from hra.reports.cells import exactly, percent, shown
from hra.reports.phrases import counted, descending, foremost, joined, leaders, listed, quoted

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
        after = f"After {quoted(initiator.id)}"
        if initiator.frequency is not None:
            after += f", whose frequency is {exactly(initiator.frequency)}"
        if not (first := leaders(self._possible, _probability)):
            return [f"{after}, no {self._noun} can occur."]
        figures = [f"{shown(ending.probability)} for {quoted(ending)}" for ending in self._told]
        of = "" if self._result.outcomes else " of a sequence"
        found = [f"{after}, the probability{of} is {joined(figures)}."]
        if more := len(self._possible) - len(self._told):
            found.append(f"The tables have {counted(more, f'more {self._noun}')} that can occur.")
        return found + [f"{foremost(f'likeliest {self._noun}', first)}."] * (len(first) > 1)

    def endings(self) -> list[str]:
        found = [*map(self._about, self._told)]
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
        subject = quoted(ending)
        if ending.frequency is not None:
            subject += f", with a frequency of {shown(ending.frequency)},"
        if not isinstance(ending, OutcomeResult):
            return f"Sequence {subject} {self._way(ending.id)}."
        first = leaders((self._sequences[name] for name in ending.sequences), _probability)
        share = percent(min(first[0].probability / ending.probability, 1))
        if len(first) > 1:
            return f"{subject} comes most often by the sequences {listed(first)}, tied at {share}."
        how = f"in {share} of cases " * (len(ending.sequences) > 1)
        return (
            f"{subject} comes {how}by sequence {quoted(first[0])}, which {self._way(first[0].id)}."
        )

    def _way(self, sequence: str) -> str:
        """A heading may name a recovery as well as a failure, so it is called neither."""
        first, *others = (
            dict.fromkeys(self._headings[name] for name, occurs in path.items() if occurs)
            for path in self._paths[sequence]
        )
        needed = [heading for heading in first if all(heading in other for other in others)]
        if not others:
            return f"needs {listed(needed)}" if needed else "needs nothing to occur"
        summed = f"is the sum of {len(others) + 1:,} paths"
        return f"{summed} that all need {listed(needed)}" if needed else summed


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
