"""Which way of a fork is the one that its event's probability is the chance of.

Under "Driver stops", yes is the success, and under "Driver fails to stop" the failure. Four things
speak: the heading's words, what the probability is said to be of, which way leads to the harmless
outcomes, and the author's own results. What they leave open is doubted or refused.
"""

import re
from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from hra.core.wording import quote
from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.event_trees import own_results
from hra.formats.sheets.requests.event_trees.marks import Manner
from hra.formats.sheets.requests.event_trees.paths import Fork, Paths
from hra.formats.sheets.requests.event_trees.roles import FORK, NO_OCCURS, YES_OCCURS
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.tables.table import Column, Line

_HARMLESS = re.compile(
    r"(ok|safe(ly)?|success|recovered|normal|none|nothing|harmless|sicher|kein schaden|"
    r"no (damage|harm|effect|consequence|accident|incident|injury|collision|strike|contact|loss))\b"
)
_COMPARED = 100
_USUAL_FAILURE = 0.2


class Standing(Enum):
    SURE, DOUBTFUL, OPEN = range(3)


class Verdict(NamedTuple):
    standing: Standing
    is_inverted: bool = False


class _Case(NamedTuple):
    """What is known about one fork."""

    manner: Manner
    name: Sense
    is_said_to_fail: bool
    chance: float | None
    yes: Sense
    """By the outcomes."""


def inverted(paths: Paths, outcomes: Mapping[Line, str], stock: Stock) -> set[str]:
    """The events that occur where the table says no."""
    by_outcomes = _by_outcomes(paths, outcomes)
    manners = {event: mark.manner for own in paths.marks.values() for event, mark in own.items()}
    chances = {event: _chance(event, stock) for event in manners}
    verdicts = {}
    for event, manner in manners.items():
        fork = paths.forks[event]
        name = stock.sense_of(
            event, "" if fork.column.role == "conditions" else fork.column.heading
        )
        yes = by_outcomes.get(event, Sense.UNSAID)
        case = _Case(manner, name, stock.is_said_to_fail(event), chances[event], yes)
        verdicts[event] = _as_pinned(fork.column, _judge(case), manner)
    free = {
        e
        for e in verdicts
        if manners[e] is not Manner.RESULT and paths.forks[e].column.role == FORK
    }
    _hear_results(paths, chances, verdicts, free)
    for event, verdict in verdicts.items():
        _tell(paths.forks[event], verdict, manners[event])
    return {event for event, verdict in verdicts.items() if verdict.is_inverted}


def _chance(event: str, stock: Stock) -> float | None:
    chance: float | None = stock.events.get(event, {}).get("probability")
    return chance


def _judge(case: _Case) -> Verdict:
    if case.manner is Manner.RESULT:
        return Verdict(_of_results(case))
    if case.name is Sense.FAILURE:
        return Verdict(Standing.DOUBTFUL if case.yes is Sense.SUCCESS else Standing.SURE)
    if case.is_said_to_fail:
        return _of_a_failure(case)
    if case.chance is not None and case.chance >= 0.5:
        return Verdict(Standing.SURE)
    # A rare thing that is named as a success, or leads to no harm, may have its failure's number.
    is_answer = case.manner is Manner.ANSWER
    if case.name is Sense.SUCCESS or (case.yes is Sense.SUCCESS and is_answer):
        return Verdict(Standing.OPEN)
    is_plain = case.yes is Sense.FAILURE or (
        case.yes is Sense.UNSAID and case.manner is Manner.LOGIC
    )
    return Verdict(Standing.SURE if is_plain else Standing.DOUBTFUL)


def _of_results(case: _Case) -> Standing:
    """ "Fails" is clear, but a bare "probability" may be that of working."""
    if case.is_said_to_fail or case.chance is None or case.name is Sense.FAILURE:
        return Standing.SURE
    if case.chance > 0.5:
        return Standing.OPEN if case.name is Sense.SUCCESS else Standing.DOUBTFUL
    is_high = case.name is Sense.SUCCESS and case.chance > _USUAL_FAILURE
    return Standing.DOUBTFUL if is_high else Standing.SURE


def _of_a_failure(case: _Case) -> Verdict:
    """The number is the chance of failing, and the name is not that of a failure."""
    if case.yes is Sense.SUCCESS:
        return Verdict(Standing.SURE, is_inverted=True)
    if case.name is Sense.SUCCESS:
        standing = Standing.OPEN if case.yes is Sense.FAILURE else Standing.DOUBTFUL
        return Verdict(standing, is_inverted=True)
    is_plain = case.yes is Sense.FAILURE or case.manner is Manner.LOGIC
    if not is_plain and case.manner is Manner.TRUTH:
        # As in a request, where true means that the event occurs.
        return Verdict(Standing.DOUBTFUL)
    return Verdict(Standing.SURE if is_plain else Standing.OPEN)


def _as_pinned(column: Column, verdict: Verdict, manner: Manner) -> Verdict:
    if column.role in (YES_OCCURS, NO_OCCURS):
        return Verdict(Standing.SURE, column.role == NO_OCCURS)
    if column.role == "conditions" and column.is_pinned:
        return Verdict(Standing.SURE)
    if column.role == "conditions" and verdict.is_inverted:
        return Verdict(Standing.OPEN)
    is_settled = (
        column.is_pinned and manner is Manner.RESULT and verdict.standing is Standing.DOUBTFUL
    )
    return Verdict(Standing.SURE) if is_settled else verdict


def _by_outcomes(paths: Paths, outcomes: Mapping[Line, str]) -> dict[str, Sense]:
    """From pairs of sequences that part at just one fork, of which only one ends harmlessly."""
    ended = [row for row in paths.marks if outcomes.get(row)]
    harmless = {row: None for row in ended if _HARMLESS.match(key(outcomes[row]))}
    harmful = [row for row in ended if row not in harmless]
    ways: dict[str, set[bool]] = {}
    for good in (paths.marks[row] for row in list(harmless)[:_COMPARED]):
        for bad in (paths.marks[row] for row in harmful[:_COMPARED]):
            parted = [e for e, mark in good.items() if bad.get(e, mark).holds != mark.holds]
            if len(parted) == 1:
                ways.setdefault(parted[0], set()).add(good[parted[0]].holds)
    return {
        event: Sense.SUCCESS if True in own else Sense.FAILURE
        for event, own in ways.items()
        if len(own) == 1
    }


def _hear_results(
    paths: Paths, given: Mapping[str, float | None], verdicts: dict[str, Verdict], free: set[str]
) -> None:
    """Where the author has multiplied along each path, only the right reading gives the same."""
    chances = {event: chance for event, chance in given.items() if chance is not None}
    if len(chances) < len(given):
        return
    proposed = {event for event, verdict in verdicts.items() if verdict.is_inverted}
    for column in own_results.columns_of(paths)[:3]:
        unsure = {event for event, v in verdicts.items() if v.standing is not Standing.SURE}
        for reading in (proposed, proposed - (unsure & free), proposed | (unsure & free)):
            if own_results.agrees(paths, column, chances, reading):
                for event in sorted(unsure)[:_COMPARED]:
                    if not own_results.agrees(paths, column, chances, reading ^ {event}):
                        verdicts[event] = Verdict(Standing.SURE, event in reading)
                return
        if own_results.agrees(paths, column, chances, verdicts.keys() - proposed):
            message = "These results fit the opposite of how the forks were read. Write "
            message += '"fails" and "works", and head the numbers "failure probability".'
            (column.heads or column.body)[-1].warn("doubtful_header", message)
            return


def _tell(fork: Fork, verdict: Verdict, manner: Manner) -> None:
    name, column = quote(fork.event), fork.column
    if manner is Manner.RESULT:
        fault = f"The probability of {name} is high for a failure, and may be that of working."
        taken = "It was read as that of failing."
        mend = 'Head it "failure probability" or "success probability".'
    else:
        yes = "yes" if manner is Manner.ANSWER else "true"
        fault = f'For {name}, "{yes}" may mean that it fails, or that it works.'
        way = "the opposite of what" if verdict.is_inverted else "what"
        taken = f'"{yes.title()}" was read as {way} its probability is the chance of.'
        mend = 'Write "fails" and "works", and head the numbers "failure probability".'
        if column.role == FORK:
            mend += f' Or give this fork the role "{YES_OCCURS}" or "{NO_OCCURS}" in the layout.'
            if verdict.standing is not Standing.OPEN:
                column.role = NO_OCCURS if verdict.is_inverted else YES_OCCURS
    if verdict.standing is Standing.OPEN:
        fork.cell.error("ambiguous_value", f"{fault} {mend}")
    elif verdict.standing is Standing.DOUBTFUL:
        fork.cell.warn("doubtful_header", f"{fault} {taken} {mend}")
    elif verdict.is_inverted and not column.is_pinned:
        message = f"Under {name}, yes was read as the success, and no as the failure that its "
        fork.cell.warn("converted", message + "probability is the chance of.")
