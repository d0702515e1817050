"""Of two columns with a barrier's chance, such as a target and an actual one, which is read."""

from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.values import scaled, unit_in
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import PASSED_OVER, Column, Table

_IDLE_WORDS = ("of", "on", "demand", "barrier")


def take_the_safer(table: Table) -> None:
    """The one whose heading says nothing more, or else the one by which barriers fail most."""
    for role, sign in ((PROBABILITY, 1), (EFFECTIVENESS, -1)):
        if len(read := table.columns_of(role)) != 1 or read[0].is_pinned or _is_plain(read[0]):
            continue
        rivals = [column for column in table.columns if _is_rival(column, read[0], role)]
        best = max([*read, *rivals], key=lambda c: (_is_plain(c), sign * _mean(c)))
        if best is not read[0]:
            why = "another column could be that as well"
            best.settle(role, why, is_doubtful=True)
            read[0].pass_over(f"another column gives the {role}")


def _is_rival(column: Column, read: Column, role: str) -> bool:
    heading = column.heading
    is_spare = column.role == PASSED_OVER and not column.is_pinned
    is_alike = words.tokens(heading)[-1:] == words.tokens(read.heading)[-1:]
    return (
        is_spare
        and len(column.numbers) >= len(read.numbers) > 0
        and sense.heads_a_chance(heading)
        and chances.role_under(heading) == role
        and (is_alike or sense.of_heading(heading) is not Sense.UNSAID)
    )


def _is_plain(column: Column) -> bool:
    said = (word for word in words.tokens(column.heading) if word not in _IDLE_WORDS)
    return all(map(sense.heads_a_chance, said))


def _mean(column: Column) -> float:
    unit = unit_in(column.heading)
    numbers = [scaled(c.number, c, unit) for c in column.body if c.number is not None]
    return sum(numbers) / max(len(numbers), 1)
