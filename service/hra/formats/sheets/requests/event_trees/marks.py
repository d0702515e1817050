"""How a cell says which way a sequence goes at a fork."""

from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

from hra.formats.sheets.grids import Cell, key


class Manner(Enum):
    RESULT = "fails or works"
    LOGIC = "occurs or does not occur"
    TRUTH = "true or false"
    ANSWER = "yes or no"


class Mark(NamedTuple):
    holds: bool
    """Fails, true or yes."""
    manner: Manner


_SPELT = {
    Mark(True, Manner.RESULT): "f|fail|fails|failed|failure|unsuccessful|not ok|nok|unavailable|"
    "down|does not work|versagt|versagen|ausfall|échec|fallo|falla|falha|失败|失效",
    Mark(False, Manner.RESULT): "s|w|success|succeeds|succeeded|successful|work|works|worked|"
    "up|working|ok|pass|holds|available|erfolg|funktioniert|succès|éxito|sucesso|成功",
    Mark(True, Manner.LOGIC): "occurs|occur|occurred|happens",
    Mark(False, Manner.LOGIC): "does not occur|doesn't occur|did not occur|not occur|"
    "not occurred|does not happen",
    Mark(True, Manner.TRUTH): "t|true|wahr|vrai|verdadero",
    Mark(False, Manner.TRUTH): "false|falsch|faux|falso",
    Mark(True, Manner.ANSWER): "1|y|yes|j|ja|oui|sí|si|sim|да|是|\u2713|\u2714",
    Mark(False, Manner.ANSWER): "0|n|no|nein|nee|non|não|нет|否|\u2717|\u2718",
}
_MARKS = {word: mark for mark, spelt in _SPELT.items() for word in spelt.split("|")}
_NOT_ASKED = frozenset(("not asked", "n/a", "n.a", "na", "any", "either", "*", "not applicable"))


def word_in(cell: Cell) -> str:
    if cell.number in (0, 1) and not cell.is_percentage:
        return "1" if cell.number else "0"
    return key(cell.text).removesuffix(".") if len(cell.text) < 20 else ""


def is_mark(cell: Cell) -> bool:
    return word_in(cell) in _MARKS


def is_not_asked(cell: Cell) -> bool:
    return cell.is_dash or word_in(cell) in _NOT_ASKED


def fault_of(cell: Cell) -> str:
    """Of a cell under a fork that is no mark."""
    fault = 'is no way at a fork. Write "fails", "works", or a dash for "not asked"'
    if any(map(str.isdigit, cell.text)):
        fault += '. Numbers go in a row "failure probability", and one that differs from path to '
        fault += "path needs a fork for each"
    return cell.fault or fault


def meanings(used: Collection[str]) -> dict[str, Mark]:
    """Given the words that a table uses: F is false beside T, and S is "sí" beside N."""
    found = dict(_MARKS)
    if "t" in used:
        found["f"] = Mark(False, Manner.TRUTH)
    if "n" in used and not {"f", "y"} & {*used}:
        found["s"] = Mark(True, Manner.ANSWER)
    return found
