"""Reads a table as an array: finds which of its runs of names is which axis.

Wide, long, experts across, a header of two rows and a survey's export differ only in that.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import heads, words
from hra.formats.sheets.tables.evidence import (
    ECHOED,
    HEADED,
    HINTED,
    MENTIONED,
    PINNED,
    SAMPLE,
    SHARED,
    Fit,
    Slot,
    are_plainly_peers,
    echo,
    weigh,
)
from hra.formats.sheets.tables.kind import Axis, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import VALUE, Column, Line, Table

_MOST_LABEL_COLUMNS = 6
_SAMPLED_ROWS = 200

Placing = dict[Axis, Slot]


def fit(table: Table, kind: Kind, names: Names) -> Fit | None:
    return _Trial(table, kind, names).best() if table.head else None


class _Trial:
    def __init__(self, table: Table, kind: Kind, names: Names) -> None:
        self.table, self.kind, self.names = table, kind, names
        self.rows = [
            r for r in table.body[:_SAMPLED_ROWS] if len(r.cells) > 1 and r.role != "passed_over"
        ]
        self.fields = self._fields()
        free = [
            c
            for c in table.columns
            if c not in self.fields and (not c.is_pinned or c.role in kind.roles or "+" in c.role)
        ]
        labels = self._label_columns(free)
        self.down = [self._slot(column) for column in labels[:_MOST_LABEL_COLUMNS]]
        is_label = set(labels)
        self.values = [c for c in free if c not in is_label and self._holds_values(c)]
        self._weights: dict[tuple[Slot, Axis], float] = {}
        self._repeats: dict[frozenset[Slot], float] = {}
        self._echoes: dict[Slot, float] = {}

    def best(self) -> Fit | None:
        is_told = self.table.pins.kind or (
            not self.table.is_turned and self.table.lexicon.told(self.table.block.rows[0])
        )
        if not (self.values and self.rows) or self._has_alien_values():
            return None
        if not (
            any(c.is_numeric for c in self.values)
            or (is_told and any(map(self._is_named, self.values)))
            or self.kind.square
        ):
            return None
        placings = [each for across in self._across() for each in self._placings(across)]
        if not placings:
            return None
        return self._fit(max(placings, key=self._score))

    def _has_alien_values(self) -> bool:
        """Such as the types of gates."""
        cells = (cell for column in self.values[:10] for cell in column.body[:SAMPLE])
        texts = [key(cell.text) for cell in cells if cell.number is None]
        others = {each.vocabulary for each in self.table.lexicon.kinds} - {self.kind.vocabulary}
        return any(
            each.fullmatch(text)
            for each in others
            if each and not self.table.pins.kind
            for text in texts
        )

    def _fields(self) -> dict[Line, str]:
        found: dict[Line, str] = {}
        for field in self.kind.fields:
            own = [*field.words, *(f"{axis.name} {field.name}" for axis in self.kind.axes[:1])]
            for column in self.table.columns:
                is_said = words.bare(column.heading) in own and not self._is_named(column)
                if column.role == field.name if column.is_pinned else is_said:
                    found[column] = field.name
                    break
        for column in self.table.columns if self.kind.optional else ():
            # A name that recurs is a key, as a survey's respondent's is.
            sample = [cell.text for cell in column.body[:_SAMPLED_ROWS]]
            is_free = words.bare(column.heading) == "name" or not self._has_headed_ids()
            recurs = 2 * len(set(sample)) <= len(sample) > 0
            if found.get(column) == "name" and not column.is_pinned and is_free and recurs:
                del found[column]
        texts = [c for c in self.table.columns if c.body and not c.is_numeric and not c.is_pinned]
        first = self.table.columns[0]
        if texts == [first] and found.get(first) == "name" and not self._has_headed_ids():
            del found[first]
        return found

    def _has_headed_ids(self) -> bool:
        return any(words.says(c.heading, self.kind.axes[0].words) for c in self.table.columns)

    def _is_named(self, column: Column) -> bool:
        """Whether its heading is a name that another table has, and so stands over values."""
        shared = (axis for axis in self.kind.axes if axis.is_shared)
        is_known = any(self.names.knows(a.name, column.heading, self.table.block) for a in shared)
        return is_known and key(column.heading) not in (*words.REMARKS, "name", "reliability")

    def _label_columns(self, free: list[Column]) -> list[Column]:
        """Text; numbers under an axis's word; and numbers before either, or before all else."""
        axes = [word for axis in self.kind.all_axes for word in axis.words]
        items = (
            {key(c.text) for each in free[:3] for c in each.body[:100]} if self.kind.square else ()
        )

        def is_label(column: Column) -> bool:
            if column.is_pinned:
                return column.role != VALUE
            if words.says(column.heading, axes):
                return True
            is_value = column.is_numeric or self._is_named(column) or key(column.heading) in items
            return bool(column.body) and not is_value

        found = {column for column in free if is_label(column)}
        first = next((i for i, c in enumerate(free[:3]) if c in found), None)
        before = free[:first] if first is not None else [c for c in free[:1] if _is_numbering(c)]
        found.update(
            c
            for c in before
            if not (c.is_pinned or self._is_named(c)) and (_is_numbering(c) or _has_runs(c))
        )
        return [column for column in free if column in found]

    def _holds_values(self, column: Column) -> bool:
        if column.is_pinned:
            return True
        return key(column.heading) not in words.REMARKS and (
            bool(column.body) or self._is_named(column) or bool(self.kind.square and column.heads)
        )

    def _slot(self, column: Column) -> Slot:
        texts = [self.table.cell(row, column).text for row in self.rows]
        if self.table.is_turned:
            return Slot(column, texts, corner=column.heading)
        return Slot(column, texts, column.heading)

    def _across(self) -> Iterator[list[Slot]]:
        """Each way in which the header may name axes, or none."""
        table, levels = self.table, heads.levels(self.table, self.values)
        captions = [cell for row in table.titles[-1:] for cell in row.cells.values()]
        captions += [c for row in table.head if row not in levels for c in row.cells.values()]
        over = " ".join(
            c.text for c in captions[:4] if not table.is_turned and c.column >= self.values[0].at
        )
        slots = []
        for row in levels:
            cells = heads.cells_over(table, row, self.values[:2000], is_alone=len(levels) == 1)
            corner = table.cell(row, table.columns[0]).text
            is_own = (
                len(levels) > 1
                and row is not table.head[-1]
                and table.columns[0].at in table.head[-1].cells
            )
            heading = (
                corner if is_own or table.is_turned else over if len(over.split()) == 1 else ""
            )
            slots.append(Slot(row, [c.text for c in cells], heading, True, corner=corner))
        cut = heads.halves(slots[0].names) if len(slots) == 1 else None
        for slot in slots:
            slot.is_whole = not cut
        yield slots
        if len(slots) == 1:
            if not slots[0].line.is_pinned:
                yield []
            if cut:
                yield [Slot(levels[0], [p[i] for p in cut], is_across=True, part=i) for i in (0, 1)]

    def _placings(self, across: list[Slot]) -> Iterator[Placing]:
        kind = self.kind
        wanted = {axis for axis in kind.axes if not self._may_be_absent(axis)}
        for over in permutations(kind.all_axes, len(across)):
            rest = [axis for axis in kind.all_axes if axis not in over]
            for placing in self._down(rest, {}):
                # That is the same table turned.
                is_turned = over == kind.axes[:1] and len(placing) < 2
                has_rows = placing or kind.axes[0].may_be_unnamed or kind.square
                if (
                    wanted <= {*placing, *over}
                    and not is_turned
                    and has_rows
                    and (over or len(placing) > 1)
                ):
                    yield placing | dict(zip(over, across, strict=True))

    def _down(self, axes: Sequence[Axis], placed: Placing) -> Iterator[Placing]:
        if not axes:
            yield placed
            return
        yield from self._down(axes[1:], placed)
        ranked = sorted(self.down, key=lambda slot: -self._weigh(slot, axes[0]))
        for slot in [each for each in ranked if each not in placed.values()][:3]:
            yield from self._down(axes[1:], placed | {axes[0]: slot})

    def _may_be_absent(self, axis: Axis) -> bool:
        return axis.may_be_unnamed or axis.name in self.table.labels or self._titled(axis) > 0

    def _titled(self, axis: Axis) -> float:
        """Evidence that the title or the sheet names one thing of the first axis."""
        if axis is not self.kind.axes[0] or axis.may_be_unnamed or self.kind.square:
            return 0
        if axis.name in self.table.labels:
            return PINNED
        table = self.table
        for text in [
            *(c.text for c in table.captions[:1] if table.titles),
            table.block.grid.sheet or "",
        ]:
            start = words.stem(key(text))
            if start in (*axis.words, axis.name[0]) or self.names.knows(
                axis.name, text, table.block
            ):
                return ECHOED
        return 0

    def _weigh(self, slot: Slot, axis: Axis) -> float:
        if (slot, axis) not in self._weights:
            found = weigh(slot, axis, self.table, self.names)
            is_first = axis is self.kind.axes[0]
            if is_first and words.bare(slot.heading) in ("id", "code") and not slot.line.is_pinned:
                is_headed = any(
                    words.bare(s.heading) in axis.words and len(s.distinct) == len(s.names)
                    for s in self.down
                )
                is_unique = len(slot.distinct) == len(slot.names)
                found = max(found, HEADED + 0.15 if is_headed and is_unique else 0.1)
            self._weights[slot, axis] = found
        return self._weights[slot, axis]

    def _support(self, axis: Axis, placing: Placing) -> float:
        slot, block = placing[axis], self.table.block
        own = self._weigh(slot, axis)
        if axis in (self.kind.square or ()):
            lists_pairs = not any(placing[each].is_across for each in self.kind.square or ())
            is_claimed = lists_pairs and self._is_headed_otherwise()
            return own + SHARED * (self._is_square(placing) and not is_claimed)
        rival = max(self._weigh(slot, each) for each in self.table.lexicon.rivals)
        if rival >= MENTIONED and rival > own and not axis.is_inherited:
            return own - rival
        if own < ECHOED and axis.is_shared:
            if (loudness := self._echo(slot)) > 0:
                return ECHOED if loudness >= max(map(self._echo, placing.values())) else 0.5
            return own - MENTIONED * self.names.are_listed(axis.name, block)
        return own

    def _echo(self, slot: Slot) -> float:
        if slot not in self._echoes:
            self._echoes[slot] = echo(slot, self.table, self.names)
        return self._echoes[slot]

    def _is_square(self, placing: Placing) -> bool:
        one, other = ({words.bare(n) for n in placing[a].sample} for a in self.kind.square or ())
        is_pair = len(one) == len(other) == 1 and all(
            placing[a].part is not None for a in self.kind.square or ()
        )
        if is_pair or 2 * len(one & other) >= min(len(one), len(other)) > 0:
            return True
        # Abbreviations or numbers may stand across, if the diagonal shows that they are the same.
        is_across = [placing[axis].is_across for axis in self.kind.square or ()] == [False, True]
        diagonal = (self.table.cell(r, c) for r, c in zip(self.rows, self.values, strict=False))
        is_even = len(one) == len(other) == len(self.values) > 1
        if not (is_across and is_even and all(self.kind.measure(cell) == 1 for cell in diagonal)):
            return False
        above, below = (
            self.kind.measure(self.table.cell(self.rows[i], self.values[1 - i])) for i in (0, 1)
        )
        are_reciprocal = not (above and below) or abs(above * below - 1) < 0.05
        return are_reciprocal and not self._is_headed_otherwise()

    def _is_headed_otherwise(self) -> bool:
        foreign = [a.name for a in self.table.lexicon.rivals if a not in self.kind.all_axes]
        return any(words.says(column.heading, foreign) for column in self.table.columns[:2])

    def _score(self, placing: Placing) -> float:
        kind = self.kind
        down = [slot for slot in placing.values() if not slot.is_across]
        score = sum(self._support(axis, placing) for axis in placing)
        score -= PINNED * sum(s.line.is_pinned and s not in down for s in self.down)
        score += sum(
            self._titled(axis) or -HINTED - 2 * (len(self.rows) == 1)
            for axis in kind.axes
            if axis not in placing
        )
        score += 0.1 * (placing.get(kind.axes[0]) in down)
        repeats = self._repetition(down)
        if repeats > 0.3 and not (kind.square and repeats > 0.45 and self._are_unnamed(placing)):
            score -= 2.5
        for order, axis in enumerate(kind.all_axes):
            if (slot := placing.get(axis)) is not None:
                score -= self._oddness(axis, slot, placing) + 0.001 * slot.line.at * (
                    not slot.is_across
                ) / (order + 1)
        if len(down) == len(placing):
            is_said = any(words.says(c.heading, [kind.value or ""]) for c in self.values)
            score += HINTED if is_said else -ECHOED * (len(self._candidates()) > 1)
        if kind.square:
            one, other = (placing[axis] for axis in kind.square)
            is_in_order = (one.is_across, one.line.at, one.part) < (
                other.is_across,
                other.line.at,
                other.part,
            )
            score -= PINNED / 2 * (not is_in_order or not self._is_square(placing))
        return score

    def _are_unnamed(self, placing: Placing) -> bool:
        return (
            any(axis.may_be_unnamed and axis not in placing for axis in self.kind.all_axes)
            and len(self.down) == 1
        )

    def _oddness(self, axis: Axis, slot: Slot, placing: Placing) -> float:
        """What speaks against a slot that nothing much speaks for."""
        if self._weigh(slot, axis) >= MENTIONED or axis in (self.kind.square or ()):
            return 0.0
        is_optional = axis in self.kind.optional
        odd = 0.25 * (slot.part is not None) + (0.5 if axis.may_be_unnamed else 3) * is_optional
        if isinstance(column := slot.line, Column):
            odd += 0.5 * column.counts_up + (key(column.heading) in words.REMARKS)
            odd += 2 * any(cell.date for cell in column.body[:1])
            recurs = 3 * len(slot.distinct) <= 2 * sum(map(bool, slot.names))
            is_outer = any(s.line.at > column.at and not s.is_across for s in placing.values())
            has_across = sum(s.is_across for s in placing.values()) > 1
            odd += 3 * (
                is_optional and not (recurs or has_across or (is_outer and "" in slot.names))
            )
            # Questions that join two names are a survey's, whose rows are its respondents.
            is_survey = any(each.part is not None for each in placing.values())
            return odd - 0.6 * (is_optional and is_survey)
        is_thin = len(slot.distinct) < 2 and self._support(axis, placing) <= 0
        return odd + ECHOED * is_thin

    def _repetition(self, down: list[Slot]) -> float:
        """The share of rows that these columns do not tell from an earlier one."""
        if (slots := frozenset(down)) not in self._repeats:
            keys = list(zip(*map(_filled_down, down), strict=True))
            self._repeats[slots] = 1 - len(set(keys)) / len(keys) if keys else 0.0
        return self._repeats[slots]

    def _could_swap(self, axis: Axis, placing: Placing) -> bool:
        """Whether nothing says which names are its own, and which are the first axis's."""
        pair = [each for each in (axis, self.kind.axes[0]) if each in placing]
        is_unknown = all(self._weigh(placing[each], each) < HINTED for each in pair)
        return len(pair) == 2 and is_unknown and not self.kind.square

    def _candidates(self) -> list[Column]:
        """For the one column of values of a long table."""
        said = [
            c
            for c in self.values
            if c.is_pinned or words.mentions(c.heading, [self.kind.value or ""])
        ]
        return said or [c for c in self.values if not c.counts_up] or self.values

    def _fit(self, placing: Placing) -> Fit:
        kind = self.kind
        found = Fit(self.table, kind, self._score(placing))
        down = {None, *(axis for axis, slot in placing.items() if not slot.is_across)}
        usable = {field.name for field in kind.fields if field.beside in down}
        found.roles = {line: role for line, role in self.fields.items() if role in usable}
        for axis, slot in sorted(placing.items(), key=lambda pair: pair[1].part or 0):
            before = f"{found.roles[slot.line]}+" if slot.part else ""
            found.roles[slot.line] = before + axis.name
            is_whole = isinstance(slot.line, Column)
            found.names[axis.name] = (
                [c.text for c in slot.line.body]
                if isinstance(slot.line, Column) and is_whole
                else slot.distinct
            )
            is_vouched = self._weigh(slot, axis) >= HINTED or self._echo(slot) or kind.square
            is_vouched = is_vouched or words.bare(slot.heading) == "name"
            if axis in kind.optional and not (is_vouched or are_plainly_peers(slot.distinct)):
                found.doubts[slot.line] = f"nothing says that each name in it is one {axis.name}"
            elif axis in kind.optional and self._could_swap(axis, placing):
                found.doubts[slot.line] = f"nothing tells its names from each {kind.axes[0].name}'s"
        first = kind.axes[0]
        for axis, slot in placing.items():
            if (
                slot.is_across
                and axis is not first
                and self._support(axis, placing) <= 0
                and self._weigh(slot, first) > ECHOED
            ):
                found.doubts[slot.line] = (
                    f"each name in it looks like one {first.name}'s, as if the table were turned"
                )
        values = self.values
        if not any(slot.is_across for slot in placing.values()):
            values = self._candidates()[:1]
            if len(self._candidates()) > 1:
                found.doubts[values[0]] = "another column could hold the values as well"
        found.roles |= dict.fromkeys(values, VALUE)
        supports = {axis: self._support(axis, placing) for axis in placing}
        found.is_linked = all(supports[axis] > 0 for axis in placing if axis.is_shared)
        found.is_told = (
            found.is_linked and max(supports.values()) >= MENTIONED and min(supports.values()) >= 0
        )
        found.score -= ECHOED * sum(role not in usable for role in self.fields.values())
        if not found.is_told:
            # A cover sheet has a number or two, but is mostly text.
            cells = [cell for column in values[:SAMPLE] for cell in column.body[:SAMPLE]]
            count = sum(kind.measure(cell) is not None for cell in cells)
            found.score -= ECHOED * (count < 2 or count < 0.75 * len(cells))
        if kind.fits:
            numbers = [
                [n for c in values[:SAMPLE] if (n := self.table.cell(row, c).number) is not None]
                for row in self.rows[:SAMPLE]
            ]
            found.score += kind.fits([row for row in numbers if row], self.names)
        found.score += sum(
            role not in ("name", "note") for role in found.roles.values() if role in usable
        )
        return found


def _filled_down(slot: Slot) -> Iterator[str]:
    last = ""
    for name in slot.names:
        yield (last := name or last)


def _is_numbering(column: Column) -> bool:
    """Ids that happen to be numbers, such as 1, 2, 3 or 1.1, 1.2, 2.1."""
    if (
        not column.heads
        or column.counts_up
        or not words.NUMBERING.isdisjoint(words.tokens(column.heading))
    ):
        return True
    parts = [
        cell.text.replace(",", ".").split(".") for cell in column.body if cell.number is not None
    ]
    if len(parts) < 2 or not all(part.isdigit() for each in parts for part in each):
        return False
    outline = [tuple(map(int, each)) for each in parts]
    steps = [
        a < b and (b[-1] == 1 or b[-1] == a[-1] + 1 or a[0] >= 100) for a, b in pairwise(outline)
    ]
    return 5 * sum(steps) >= 4 * len(steps) and (len(outline[0]) > 1 or outline[0][0] >= 100)


def _has_runs(column: Column) -> bool:
    """Such ids, each given for several rows."""
    numbers = column.numbers
    return len(numbers) > 3 and numbers == sorted(numbers) and 2 * len(set(numbers)) <= len(numbers)
