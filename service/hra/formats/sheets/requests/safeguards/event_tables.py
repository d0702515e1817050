"""The table of events, where a heading may give the chance of failing or of working."""

from dataclasses import replace

from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.tree_tables import EVENTS as OF_FAULT_TREES
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.kind import Axis, Field
from hra.formats.sheets.tables.table import PASSED_OVER, Table

_WORKING = ("reliability", "availability", "success probability", "probability of success")
_FAILING = ("pfd", "unreliability", "unavailability", "probability of failure on demand")
EVENTS = replace(
    OF_FAULT_TREES,
    axes=(Axis("event", ("barrier", "control", "safeguard")),),
    fields=(
        Field(EFFECTIVENESS, (*_WORKING, "success rate")),
        *(
            replace(field, aliases=field.aliases + _FAILING) if field.name == PROBABILITY else field
            for field in OF_FAULT_TREES.fields
        ),
    ),
    hopes=(*OF_FAULT_TREES.hopes, EFFECTIVENESS),
    also_told_by=(("barrier",),),
)


def settle_chances(table: Table) -> None:
    """A heading such as "P(success)" says more than the word that won it its role."""
    for column in table.columns:
        heading = merged.heading(table, column)
        is_spare = (
            column.role == PASSED_OVER and column.is_numeric and sense.heads_a_chance(heading)
        )
        is_said = sense.of_heading(heading) is not Sense.UNSAID
        if is_said and (column.role in (PROBABILITY, EFFECTIVENESS) or is_spare):
            role = chances.role_under(heading)
            if role != column.role and not (is_spare and table.columns_of(role)):
                column.settle(role)
    for column in table.columns_of(EFFECTIVENESS) if table.columns_of(PROBABILITY) else ():
        is_grade = "%" not in column.heading and max(column.numbers, default=2) > 1
        if is_grade:
            column.pass_over("it holds grades, and another column the probabilities")
    for role in (PROBABILITY, EFFECTIVENESS):
        for column in table.columns_of(role)[1:]:
            column.pass_over(f"another column gives the {role}", is_doubtful=True)
        for column in table.columns_of(role)[:1]:
            head, heading = (column.heads or column.body)[-1:], merged.heading(table, column)
            if head and column.body:
                chances.check_heading(head[0], heading, role, is_pinned=column.is_pinned)
