"""Tells each block's kind, and which way it is turned, from all blocks together."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import permutations

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import arrays, records
from hra.formats.sheets.tables.blocks import Block
from hra.formats.sheets.tables.evidence import ECHOED, HINTED, Fit
from hra.formats.sheets.tables.kind import Kind, Lexicon
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import DATA, HEADER, PASSED_OVER, Line, Pins, Table

_ROUNDS = 3
"""Words name one table, its names a second, and the second's a third."""
_TURNING = 0.7
_MARGIN = 0.9
_FEW, _FAR = 8, 4.5


def recognise(
    blocks: Mapping[Block, Pins], lexicon: Lexicon, names: Names, wanted: Sequence[str]
) -> list[Table]:
    """A table for each block. `wanted` lists what the request lacks, the main part first."""
    views = {block: _views(block, pins, lexicon) for block, pins in blocks.items()}
    fits: dict[Block, list[Fit]] = {}
    taught = None
    for _ in range(_ROUNDS):
        fits = _fits_of_all(views, names)
        told = [found[0] for found in fits.values() if found and found[0].is_told]
        lesson = [(fit.table, fit.kind, fit.roles) for fit in told]
        if lesson == taught or len(fits) == 1:
            break
        taught = lesson
        teach(names, told)
    chosen = _choose({block: found for block, found in fits.items() if found}, wanted)
    teach(names, chosen.values())
    for fit in chosen.values():
        _apply(fit)
    return [chosen[block].table if block in chosen else views[block][0] for block in blocks]


def teach(names: Names, fits: Iterable[Fit]) -> None:
    names.forget()
    for fit in fits:
        for axis, listed in fit.names.items():
            names.learn(axis, dict.fromkeys(listed), fit.table.block)


def _views(block: Block, pins: Pins, lexicon: Lexicon) -> list[Table]:
    if pins.is_turned is not None:
        return [Table(block, pins, lexicon, is_turned=pins.is_turned)]
    upright = Table(block, pins, lexicon, is_turned=False)
    # No kind has this many things across.
    if len(upright.rows) > 1_100 and len(upright.columns) < 1_100:
        return [upright]
    return [upright, Table(block, pins, lexicon, is_turned=True)]


def _fits_of_all(views: Mapping[Block, list[Table]], names: Names) -> dict[Block, list[Fit]]:
    """Where many blocks differ only in their numbers, what the first few are not, none is."""
    fits = {}
    seen: Counter[object] = Counter()
    likely: dict[object, set[tuple[Kind, bool]]] = defaultdict(set)
    for block, tables in views.items():
        form = tuple(tuple(c.text * (c.number is None) for c in row) for row in block.rows[:50])
        seen[form] += 1
        is_routine = seen[form] > _FEW and tables[0].pins == Pins()
        fits[block] = found = _fits(tables, names, likely[form] if is_routine else None)
        likely[form] |= {
            (f.kind, f.table.is_turned) for f in found if found[0].score - f.score < _FAR
        }
    return fits


def _fits(
    tables: list[Table], names: Names, among: Collection[tuple[Kind, bool]] | None
) -> list[Fit]:
    found = []
    for table in tables:
        for kind in table.lexicon.kinds:
            if table.pins.kind not in (None, kind.name) or not table.columns:
                continue
            if among is not None and (kind, table.is_turned) not in among:
                continue
            if not (_allow(kind.roles, table.columns) and _allow(kind.row_roles, table.rows)):
                continue
            if table.is_turned and kind.square and not table.pins.is_turned:
                continue
            if fit := _fit(table, kind, names):
                fit.score -= _TURNING * table.is_turned
                found.append(fit)
    return sorted((fit for fit in found if fit.score > -20), key=lambda fit: -fit.score)


def _fit(table: Table, kind: Kind, names: Names) -> Fit | None:
    if kind.find is None:
        return arrays.fit(table, kind, names) if kind.value else records.fit(table, kind, names)
    if (found := kind.find(table, names)) is None:
        return None
    own, score = found
    read = [column for column in own.columns if column.role not in ("", PASSED_OVER)]
    fit = Fit(own, kind, score, {column: column.role for column in read}, is_told=True)
    fit.doubts = {column: column.why for column in read if column.is_doubtful}
    for field in kind.fields:
        for column in own.columns_of(field.name):
            if field.lists:
                listed = (name for cell in column.body for name in names.listed_in(cell))
                fit.names[field.lists.name] = [*fit.names.get(field.lists.name, ()), *listed]
            if field.heads:
                fit.names[field.heads.name] = [*fit.names.get(field.heads.name, ()), column.heading]
    return fit


def _allow(roles: Iterable[str], lines: Sequence[Line]) -> bool:
    known = {*roles, PASSED_OVER}
    return all(known.issuperset(line.role.split("+")) for line in lines if line.is_pinned)


def _choose(fits: Mapping[Block, list[Fit]], wanted: Sequence[str]) -> dict[Block, Fit]:
    """The clearest first, so that the others can be told by what is left to find."""
    chosen: dict[Block, Fit] = {}
    lacking = set(wanted)
    shapes: set[object] = set()

    def merit(fit: Fit) -> float:
        return fit.score + HINTED * _fills(fit, lacking) + 2 * HINTED * (_shape(fit) in shapes)

    for block in sorted(fits, key=lambda each: (-round(fits[each][0].score), -each.numbers)):
        pins = fits[block][0].table.pins
        is_pinned = bool(pins.kind) or any(
            c.is_pinned and c.role != PASSED_OVER for c in fits[block][0].table.columns
        )
        credible = [
            fit
            for fit in fits[block]
            if is_pinned
            or fit.is_told
            or (fit.is_linked and _fills(fit, lacking) and fit.score > -HINTED)
            or (fit.is_linked and fit.kind.value and (fit.score >= ECHOED or _shape(fit) in shapes))
        ]
        if credible:
            chosen[block] = best = _best(credible, merit)
            lacking -= {best.kind.gives} if _fills(best, lacking) else set()
            shapes.add(_shape(best))
    # Better a refusal that names the table's fault than one that says there is no table.
    offers = [fit for found in fits.values() for fit in found if _fills(fit, wanted[:1])]
    if offers and wanted[0] in lacking:
        best = _best(offers, merit)
        chosen[best.table.block] = best
    _swap_guesses(fits, chosen, wanted[0])
    _doubt_the_losers(fits, chosen, wanted[0])
    _doubt_close_calls(fits, chosen, wanted[0])
    return chosen


def _swap_guesses(fits: Mapping[Block, list[Fit]], chosen: dict[Block, Fit], part: str) -> None:
    """The first table to be guessed may have taken the only kind that suits another."""
    guessed = [fit for fit in chosen.values() if fit.kind.value and not fit.is_told]
    if len(guessed) != 2 or sum(fit.kind.gives == part for fit in guessed) != 1:
        return
    swapped = [
        next((fit for fit in fits[own.table.block] if fit.kind is other.kind), own)
        for own, other in permutations(guessed)
    ]
    is_better = sum(fit.score for fit in swapped) > sum(fit.score for fit in guessed)
    if is_better and all(new is not old for new, old in zip(swapped, guessed, strict=True)):
        for new, old in zip(swapped, guessed, strict=True):
            chosen[new.table.block], new.runner_up = new, old


def _doubt_the_losers(fits: Mapping[Block, list[Fit]], chosen: dict[Block, Fit], part: str) -> None:
    """Where nothing vouches for the main table, another as large might have been it."""
    main = [fit for fit in chosen.values() if fit.kind.gives == part]
    if main and not any(fit.is_told or fit.table.pins.kind for fit in main):
        for block, found in fits.items():
            is_rival = any(fit.kind.gives == part and fit.is_linked for fit in found)
            if (
                block not in chosen
                and is_rival
                and 2 * block.numbers >= main[0].table.block.numbers
            ):
                main[0].table.doubt("another table could be the one. Give each its kind")


def _best(fits: list[Fit], merit: Callable[[Fit], float]) -> Fit:
    best, *others = sorted(fits, key=lambda fit: -merit(fit))
    rivals = [fit for fit in others if fit.table.block is best.table.block]
    # With names both down and across on several levels, either way up says the same.
    same = [fit for fit in rivals if _shape(fit) == _shape(best) and fit.kind.value]
    other = next((fit for fit in rivals if fit not in same), None)
    if other and merit(best) - merit(other) < _MARGIN:
        best.runner_up = other
    return best


def _doubt_close_calls(
    fits: Mapping[Block, list[Fit]], chosen: Mapping[Block, Fit], main: str
) -> None:
    """Unless only it can give its part, and the other reading's part is not wanting or is minor."""
    given = {fit.kind.gives for fit in chosen.values()}
    shapes = {block: _shape(fit) for block, fit in chosen.items()}
    offers: dict[str, set[object]] = defaultdict(set)
    for block, best in chosen.items():
        for fit in fits[block]:
            if best.score - fit.score < _MARGIN:
                offers[fit.kind.gives].add(shapes[block])
    for best in chosen.values():
        if (other := best.runner_up) is None:
            continue
        part = best.kind.gives
        if other.kind is best.kind:
            is_settled = best.doubts_axes
        else:
            is_needed = len(offers[part]) == 1 and other.kind.gives != part
            is_settled = is_needed and (part == main or other.kind.gives in given)
        if not is_settled:
            _doubt_between(best, other)


def _fills(fit: Fit, lacking: Collection[str]) -> bool:
    is_glossary = not fit.kind.value and set(fit.roles.values()) <= {
        "name",
        "note",
        *(a.name for a in fit.kind.axes),
    }
    return fit.kind.gives in lacking and (fit.kind.has_bare_rows or not is_glossary)


def _shape(fit: Fit) -> object:
    firsts = {
        axis: list(dict.fromkeys(filter(None, names[:200])))[:2]
        for axis, names in fit.names.items()
    }
    return fit.kind, frozenset((axis, key(name)) for axis, own in firsts.items() for name in own)


def _doubt_between(best: Fit, other: Fit) -> None:
    if other.kind is not best.kind:
        best.table.doubt(f'it could be "{other.kind.name}" as well. If so, give it that kind')
    elif best.kind.axes:
        way = "columns" if other.table.is_turned else "rows"
        about = best.kind.axes[0].name
        best.table.doubt(
            f'nothing says which way it is turned. Head the names of each {about} "{about}"; or, '
            f'if they are its {way}, give it the orientation "{way}"'
        )


def _apply(fit: Fit) -> None:
    table = fit.table
    table.kind = fit.kind
    for row in table.head:
        row.settle(HEADER)
    for row in table.body:
        row.settle(row.role or DATA, row.why)
    for line, role in fit.roles.items():
        line.settle(role, fit.doubts.get(line, ""), is_doubtful=line in fit.doubts)
