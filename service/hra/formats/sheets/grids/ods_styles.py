"""OpenDocument's styles, with each number format put into Excel's notation."""

from collections.abc import Iterator
from dataclasses import dataclass

from hra.formats.safe_xml import Element
from hra.formats.sheets.grids.archive import name_of
from hra.formats.sheets.grids.building import Builder, Style

NAMESPACE = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}"
TABLE = NAMESPACE.format("table")
_STYLE, _NUMBER = NAMESPACE.format("style"), NAMESPACE.format("datastyle")
_ANCESTORS = 50
_DIGITS = 100


@dataclass
class _Declared:
    parent: str | None
    number_style: str | None
    is_struck: bool | None
    alternatives: list[str]
    """The styles that conditional formats switch to."""


class Styles:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._declared: dict[tuple[str, str | None], _Declared] = {}
        self._codes: dict[str | None, str] = {}
        self._conditions: dict[str | None, list[tuple[str, str]]] = {}
        self.hidden_tables: set[str] = set()

    def add(self, group: Element) -> None:
        for style in group:
            name = style.get(f"{_STYLE}name", "")
            maps = [
                (rule.get(f"{_STYLE}condition", ""), rule.get(f"{_STYLE}apply-style-name", ""))
                for rule in style.iterfind(f"{_STYLE}map")
            ]
            if str(style.tag).startswith(_NUMBER):
                self._codes[name], self._conditions[name] = _code(style), maps
            elif style.tag == f"{_STYLE}style":
                if any(part.get(f"{TABLE}display") == "false" for part in style):
                    self.hidden_tables.add(name)
                self._declared[style.get(f"{_STYLE}family", ""), name] = _Declared(
                    style.get(f"{_STYLE}parent-style-name"),
                    style.get(f"{_STYLE}data-style-name"),
                    _strikes(style),
                    [target for _, target in maps],
                )

    def of_cell(self, name: str | None) -> Style:
        line = self._lineage("table-cell", name)
        number_style = next((style.number_style for style in line if style.number_style), None)
        sections = [
            f"[{condition.removeprefix('value()').replace('!=', '<>')}]{self._codes.get(other, '')}"
            for condition, other in self._conditions.get(number_style, [])[:2]
        ]
        own = self._codes.get(number_style, "General")
        if sections and sections[0].startswith(("[>0]", "[>=0]")):
            # These are only the usual sections: for positive numbers, negative ones and zero.
            sections[0] = sections[0].partition("]")[2]
        code = ";".join([*sections, own])
        return Style(self._builder.number_format(code), bool(self.strikes("table-cell", name)))

    def strikes(self, family: str, name: str | None) -> bool | None:
        """None if the style leaves it to the text around."""
        states = (style.is_struck for style in self._lineage(family, name))
        return next((state for state in states if state is not None), None)

    def may_strike_by_rule(self, name: str | None) -> bool:
        style = self._declared.get(("table-cell", name))
        return bool(style and any(self.strikes("table-cell", to) for to in style.alternatives))

    def _lineage(self, family: str, name: str | None) -> Iterator[_Declared]:
        for _ in range(_ANCESTORS):
            if (style := self._declared.get((family, name))) is None:
                return
            yield style
            name = style.parent


def _strikes(style: Element) -> bool | None:
    for font in style.iterfind(f"{_STYLE}text-properties"):
        for aspect in ("style", "type"):
            if line := font.get(f"{_STYLE}text-line-through-{aspect}"):
                return line != "none"
    return None


def _code(style: Element) -> str:
    kind = name_of(style)
    if kind in ("date-style", "time-style"):
        return "d"
    code = ""
    for part in style:
        match name_of(part):
            case "number":
                code += _digits(part)
            case "scientific-number":
                code += "0E+0"
            case "fraction":
                code += "?/?"
            case "text-content":
                code += "@"
            case "text":
                for character in part.text or "":
                    is_sign = character == "%" and kind == "percentage-style"
                    code += character if is_sign else f"\\{character}"
    return code


def _digits(number: Element) -> str:
    stated = {key.rpartition("}")[2]: value for key, value in number.items()}
    thousands = (len(str(int(float(stated.get("display-factor", 1))))) - 1) // 3
    whole = min(int(stated.get("min-integer-digits", 1)), _DIGITS)
    decimals = min(int(stated.get("min-decimal-places", stated.get("decimal-places", 0))), _DIGITS)
    return "#" + "0" * whole + "." * bool(decimals) + "0" * decimals + "," * thousands
