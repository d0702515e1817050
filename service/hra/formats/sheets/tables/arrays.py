"""Reads a table as an array: finds which of its runs of names is which axis.

Wide, long, experts across, a header of two rows and a survey's export differ only in that.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from statistics import fmean

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import words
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
from hra.formats.sheets.tables.parts import Parts
from hra.formats.sheets.tables.table import VALUE, Column, Table

Placing = dict[Axis, Slot]


def fit(table: Table, kind: Kind, names: Names) -> Fit | None:
    parts = Parts(table, kind, names) if table.head else None
    return _Trial(parts).best() if parts and parts.are_enough() else None


class _Trial:
    def __init__(self, parts: Parts) -> None:
        self.table, self.kind, self.names = parts.table, parts.kind, parts.names
        self.rows, self.fields, self.down, self.values = (
            parts.rows,
            parts.fields,
            parts.down,
            parts.values,
        )
        self._across = parts.across
        self._timestamps = [
            column
            for column in self.table.columns[:5]
            if any(cell.date and ":" in cell.text for cell in column.body[:1])
        ]
        self._weights: dict[tuple[Slot, Axis], float] = {}
        self._repeats: dict[frozenset[Slot], float] = {}
        self._echoes: dict[Slot, float] = {}

    def best(self) -> Fit | None:
        placings = [each for across in self._across() for each in self._placings(across)]
        if not placings:
            return None
        return self._fit(max(placings, key=self._score))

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
        for text in table.names:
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
            if axis.may_be_unnamed and self._lists_respondents(slot):
                found = max(found, ECHOED)
            self._weights[slot, axis] = found
        return self._weights[slot, axis]

    def _lists_respondents(self, slot: Slot) -> bool:
        """A survey stamps each row with its time, and has one for each who answered."""
        is_free = not (slot.is_across or slot.line.is_pinned or slot.line in self._timestamps)
        return bool(self._timestamps) and is_free and len(slot.distinct) == len(slot.names)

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
        if is_pair:
            return not any(set(a.sample) & set(b.sample) for a, b in combinations(self.down, 2))
        slots = [placing[axis] for axis in self.kind.square or ()]
        if not slots[1].is_across and 2 * slots[1].names.count("") >= len(slots[1].names):
            return False
        if 2 * len(one & other) >= min(len(one), len(other)) > 0:
            return True
        # Abbreviations or numbers may stand across, if the diagonal shows that they are the same.
        is_across = [slot.is_across for slot in slots] == [False, True]
        diagonal = (self.table.cell(r, c) for r, c in zip(self.rows, self.values, strict=False))
        is_even = len(one) == len(other) == len(self.values) > 1
        is_even &= not any(other & set(map(words.bare, slot.sample)) for slot in self.down)
        if not (is_across and is_even and all(self.kind.measure(cell) == 1 for cell in diagonal)):
            return False
        above, below = (
            self.kind.measure(self.table.cell(self.rows[i], self.values[1 - i])) for i in (0, 1)
        )
        are_reciprocal = not (above and below) or abs(above * below - 1) < 0.05
        return are_reciprocal and not self._is_headed_otherwise()

    def _is_headed_otherwise(self) -> bool:
        foreign = [a.name for a in self.table.lexicon.rivals if a not in self.kind.all_axes]
        return any(words.mentions(column.heading, foreign) for column in self.table.columns[:2])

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
        across = [slot.names for slot in placing.values() if slot.is_across]
        score -= 2.5 * (
            len(across) == 1
            and 3 * len(set(across[0])) <= len(across[0]) * 2 > 6
            and not kind.square
        )
        score += self._break_tie(placing)
        for order, axis in enumerate(kind.all_axes):
            if (slot := placing.get(axis)) is not None:
                score -= self._oddness(axis, slot, placing) + 0.001 * slot.line.at * (
                    not slot.is_across
                ) / (order + 1)
        if len(down) == len(placing):
            # A long table repeats its names, which a row number or a remark does not.
            score -= 2.5 * any(
                len(slot.distinct) == len(slot.names) > 2 and self._weigh(slot, axis) < MENTIONED
                for axis, slot in placing.items()
                if not kind.square
            )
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

    def _break_tie(self, placing: Placing) -> float:
        """Experts are few, have short names, and are listed elsewhere too. That ends no doubt."""
        entries = placing.get(self.kind.axes[0])
        panels = [
            s for axis, s in placing.items() if axis in self.kind.optional and axis.may_be_unnamed
        ]
        if not (entries and panels):
            return 0
        are_many = entries.variety >= max(8, 2 * panels[0].variety)
        own, theirs = (fmean(map(len, slot.sample or [""])) for slot in (entries, panels[0]))
        return 0.2 * are_many + 0.05 * (own > 2 * theirs) + 0.02 * bool(self._echo(panels[0]))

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
        is_thin = len(slot.distinct) < 2 and self._support(axis, placing) <= 0
        if isinstance(column := slot.line, Column):
            odd += MENTIONED * (is_thin and len(slot.names) > 1)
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
        # One column headed "Score" is no list of one hypothesis, but may be one expert's.
        is_value = words.mentions("".join(slot.sample), [self.kind.value or ""])
        is_value &= not axis.may_be_unnamed
        return odd + is_thin * (ECHOED + MENTIONED * is_value)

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
        return len(pair) == 2 and is_unknown

    def _is_captioned(self) -> bool:
        """Whether its title or its sheet mentions what its values are."""
        return any(words.mentions(text, [self.kind.value or ""]) for text in self.table.names)

    def _candidates(self) -> list[Column]:
        """For the one column of values of a long table."""
        said = [
            c
            for c in self.values
            if c.is_pinned or words.mentions(c.heading, [self.kind.value or ""])
        ]
        exact = [c for c in said if c.is_pinned or words.says(c.heading, [self.kind.value or ""])]
        return exact or said or [c for c in self.values if not c.counts_up] or self.values

    def _fit(self, placing: Placing) -> Fit:
        found = Fit(self.table, self.kind, self._score(placing))
        down = {None, *(axis for axis, slot in placing.items() if not slot.is_across)}
        usable = {field.name for field in self.kind.fields if field.beside in down}
        found.roles = {line: role for line, role in self.fields.items() if role in usable}
        found.score += sum(role not in ("name", "note") for role in found.roles.values())
        found.score -= ECHOED * (len(self.fields) - len(found.roles))
        for axis, slot in sorted(placing.items(), key=lambda pair: pair[1].part or 0):
            line = slot.line
            found.roles[line] = (f"{found.roles[line]}+" if slot.part else "") + axis.name
            found.names[axis.name] = (
                [c.text for c in line.body] if isinstance(line, Column) else slot.distinct
            )
            if doubt := self._doubt(axis, placing):
                found.doubts[line], found.doubts_axes = doubt, True
        values = self.values
        if not any(slot.is_across for slot in placing.values()):
            values = self._candidates()[:1]
            if len(self._candidates()) > 1:
                found.doubts[values[0]] = "another column could hold the values as well"
        found.roles |= dict.fromkeys(values, VALUE)
        supports = {axis: self._support(axis, placing) for axis in placing}
        found.is_linked = all(supports[axis] > 0 for axis in placing if axis.is_shared)
        is_vouched = max(supports.values()) >= MENTIONED and min(supports.values()) >= 0
        found.is_told = found.is_linked and is_vouched
        found.score += self._weigh_contents(found, values[:SAMPLE])
        return found

    def _doubt(self, axis: Axis, placing: Placing) -> str:
        kind, slot, first = self.kind, placing[axis], self.kind.axes[0]
        is_unvouched = axis is not first and self._support(axis, placing) <= 0
        if slot.is_across and is_unvouched and self._weigh(slot, first) > ECHOED:
            return f"each name in it looks like one {first.name}'s, as if the table were turned"
        if axis not in kind.optional or kind.square:
            return ""
        is_vouched = self._weigh(slot, axis) >= HINTED or self._echo(slot)
        if not (
            is_vouched or words.bare(slot.heading) == "name" or are_plainly_peers(slot.distinct)
        ):
            return f"nothing says that each name in it is one {axis.name}"
        return f"nothing tells its names from each {first.name}'s" * self._could_swap(axis, placing)

    def _weigh_contents(self, found: Fit, values: list[Column]) -> float:
        kind, score = self.kind, ECHOED * self._is_captioned()
        if not found.is_told:
            # A cover sheet has a number or two, but is mostly text.
            is_text = self.table.lexicon.is_text
            rows = [[r.cells[c.at] for c in values if c.at in r.cells] for r in self.rows[:SAMPLE]]
            cells = [
                cell
                for row in rows
                if not (self.table.is_turned and all(map(is_text, row)))
                for cell in row
                if not cell.is_dash
            ]
            count = sum(kind.measure(cell) is not None for cell in cells)
            score -= ECHOED * (count < 2 or count < 0.75 * len(cells))
        if kind.fits:
            numbers = [
                [n for c in values if (n := self.table.cell(row, c).number) is not None]
                for row in self.rows[:SAMPLE]
            ]
            score += kind.fits([row for row in numbers if row], self.names)
        # An entry that is named as a field is shows that the table runs the other way.
        own = [word for field in kind.fields if field.holds == "numbers" for word in field.words]
        entries = () if kind.margin else found.names.get(kind.axes[0].name, ())[:SAMPLE]
        return score - HINTED * any(words.bare(name) in own for name in entries)


def _filled_down(slot: Slot) -> Iterator[str]:
    last = ""
    for name in slot.names:
        yield (last := name or last)
