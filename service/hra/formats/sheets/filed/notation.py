"""Values and paths as the cells of an input sheet hold them, both ways and without loss.

Text that a spreadsheet would change, or that could be taken for something else, is a JSON string.
"""

import json
import re
from collections.abc import Sequence
from typing import Any

from hra.core.wording import Step, quote
from hra.formats.sheets.filed.shapes import Shape
from hra.formats.sheets.grids import Cell, contents, parse_number

VALUE = "value"
"""The header of the empty path."""
ANY_NAME, ANY_NUMBER = "*", "#"
"""The gaps of a pattern."""
NOTHING = ("null", "[]", "{}")
ODS_DECIMALS = 20
"""LibreOffice saves no more of a small number in an .ods file."""

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
_PARTS = {
    marks: re.compile(rf" *+({_QUOTED.pattern}(?= *+(?:[{marks}]|\Z))|[^{marks}]*+) *+([{marks}]?)")
    for marks in ("/", ";\n")
}
_POSITION = re.compile(r"#[0-9]{1,9}")
_DECIMAL = re.compile(r"[-+]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][-+]?[0-9]++)?")
# As the grids show a stored date, which may be what a spreadsheet made of the id 1-2.
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:[\d.]+)?|-?\d{2,}:\d\d:\d\d")
_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}


class NotationError(ValueError):
    """Its arguments are the code and the message of a notice about the cell."""


def write_value(value: Any, shape: Shape) -> str | float:
    """A scalar, a list of scalars, or an empty object."""
    if isinstance(value, list) and value:
        items = "; ".join(_scalar(item, shape.item, ';"') for item in value)
        return items + ";" * (len(value) == 1 and _may_be_scalar(shape))
    if type(value) in (int, float) and _survives_as_number(value):
        return float(value)
    return _scalar(value, shape, ';"' * ("array" in shape.types))


def read_value(cell: Cell, shape: Shape) -> Any:
    text = usable_text(cell)
    if text in NOTHING:
        return json.loads(text)
    if "array" in shape.types and not (_may_be_scalar(shape) and _is_single(text)):
        if cell.is_stored:
            return [_stored(cell, shape.item)]
        return [_parsed(part, shape.item) for part in _split(text, ";\n")]
    return _stored(cell, shape) if cell.is_stored else _parsed(text, shape)


def write_path(path: Sequence[Step]) -> str:
    return " / ".join(map(_step, path)) or VALUE


def read_path(text: str) -> tuple[Step, ...]:
    parts = [] if text == VALUE else _split(text, "/")
    return tuple(int(part[1:]) if _POSITION.fullmatch(part) else read_text(part) for part in parts)


def write_text(text: str, marks: str = "") -> str:
    is_plain = (
        text.isprintable()
        and (content := contents.of_text(text)).text == text
        and not (content.fault or "_x" in text or text in ("", *NOTHING))
        and not (_QUOTED.fullmatch(text) or _MOMENT.fullmatch(text))
        and not any(mark in text for mark in marks)
    )
    return text if is_plain else _quoted(text)


def read_text(text: str) -> str:
    if _MOMENT.fullmatch(text):
        message = f"{text} is a date or a time, which the spreadsheet may have made of what was "
        raise NotationError("invalid_value", message + "typed. Type it again, in double quotes.")
    if not _QUOTED.fullmatch(text):
        return text
    try:
        unquoted: str = json.loads(text, strict=False)
        unquoted.encode()
    except ValueError:
        message = "Between double quotes, a backslash starts an escape of JSON. Write it twice."
        raise NotationError("invalid_value", message) from None
    return unquoted


def read_name(cell: Cell) -> str:
    if cell.is_stored and "." in cell.text:
        message = f"This number was read as the text {quote(cell.text)}. A spreadsheet drops the "
        cell.warn("doubtful_value", message + "zero of 1.10, so type it again in double quotes.")
    return read_text(usable_text(cell))


def usable_text(cell: Cell) -> str:
    if cell.fault or cell.is_struck:
        fault = cell.fault or "is struck out. Delete it if it no longer holds, or else unstrike it"
        raise NotationError("invalid_value", f"{quote(cell.text)} {fault}.")
    return cell.wrapped or cell.text


def _quoted(text: str) -> str:
    literal = json.dumps(text, ensure_ascii=False).replace("_x", "_\\u0078")
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in literal)


def _step(step: Step) -> str:
    if isinstance(step, int):
        return f"#{step}"
    return _quoted(step) if step == VALUE or _POSITION.fullmatch(step) else write_text(step, '/"')


def _scalar(value: Any, shape: Shape, marks: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        return json.dumps(value).removesuffix(".0")
    is_like_a_number = "number" in shape.types and _is_decimal(value)
    return _quoted(value) if is_like_a_number else write_text(value, marks)


def _survives_as_number(number: float) -> bool:
    """Spreadsheets keep 15 digits, and neither the extremes nor the sign of zero."""
    if not number:
        return not str(number).startswith("-")
    return abs(number) < 1e300 and round(float(f"{number:.15g}"), ODS_DECIMALS) == number


def _may_be_scalar(shape: Shape) -> bool:
    return bool(shape.types - {"array", "object"})


def _is_single(text: str) -> bool:
    found = _PARTS[";\n"].match(text)
    return not (found and found[2])


def _is_decimal(text: str) -> bool:
    number = parse_number(text)
    return bool(_DECIMAL.fullmatch(text) or (number and not number.is_fraction))


def _split(text: str, marks: str) -> list[str]:
    return [part.strip() for part, _ in _PARTS[marks].findall(text) if part.strip()]


def _stored(cell: Cell, shape: Shape) -> Any:
    if cell.number is None or shape.types.isdisjoint(("number", "integer")):
        return read_name(cell)
    return _number(cell.number, cell.is_percentage, shape)


def _parsed(text: str, shape: Shape) -> Any:
    """What is not of the right type stays text, for validation to refuse."""
    if text == "null":
        return None
    if "boolean" in shape.types:
        return _TRUTHS.get(text.casefold(), text)
    if shape.types.isdisjoint(("number", "integer")):
        return read_text(text)
    if _DECIMAL.fullmatch(text):
        return _number(float(text), False, shape)
    if not (number := parse_number(text)) or (number.is_fraction and "string" in shape.types):
        return read_text(text)
    if number.may_be_thousands:
        message = f"The mark in {quote(text)} may group thousands. Write a decimal point, or none."
        raise NotationError("ambiguous_number", message)
    return _number(number.value, number.is_percentage, shape)


def _number(number: float, is_percentage: bool, shape: Shape) -> float:
    if is_percentage and not shape.is_probability:
        message = "This is not limited to 1, so a percentage is ambiguous. Write a plain number."
        raise NotationError("ambiguous_number", message)
    return int(number) if "integer" in shape.types and number.is_integer() else number
