"""Small tables of words, which only their headings tell."""

import re
from collections.abc import Callable

from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import HEADED, PINNED
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import HEADER, PASSED_OVER, Table

_WIDEST, _LONGEST = 100, 200


class Headings:
    """For each role, a pattern for all of a heading but its unit. The first that fits holds."""

    def __init__(self, **patterns: str) -> None:
        self._patterns = {role: re.compile(pattern) for role, pattern in patterns.items()}

    def role_of(self, heading: str) -> str:
        name = words.bare(heading[:_LONGEST])
        return next((role for role, said in self._patterns.items() if said.fullmatch(name)), "")

    def finder(
        self, *needs: tuple[str, ...], repeated: tuple[str, ...] = (), may_turn: bool = True
    ) -> Callable[[Table, Names], tuple[Table, float] | None]:
        """For a kind's `find`. One role of each group of `needs` must be there."""

        def find(table: Table, _: Names) -> tuple[Table, float] | None:
            is_barred = table.is_turned and not (may_turn or table.pins.is_turned)
            if is_barred or len(table.columns) > _WIDEST:
                return None
            rows = [row for row in table.rows if row.role != PASSED_OVER]
            head = [row for row in rows if row.role == HEADER] or [
                r for r in rows[:1] if not r.role
            ]
            said = {self.role_of(cell.text) for row in head for cell in row.cells.values()}
            roles = said | {column.role for column in table.columns if column.is_pinned}
            if len(rows) <= len(head) or not all(map(roles.intersection, needs)):
                return None
            own = table.under(head)
            for column in own.columns:
                role = self.role_of(column.heading)
                if role in repeated or not own.columns_of(role):
                    column.settle(role)
                elif role:
                    column.pass_over(f'another column gives the "{role}"', is_doubtful=True)
            return own, PINNED * bool(table.pins.kind) + HEADED * (2 + len(needs))

        return find
