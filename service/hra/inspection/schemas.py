"""Reads an input's JSON schema as controls, so that a new method needs no form of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from hra.core.request import Input
from hra.inspection.result import Choice, Control
from hra.inspection.wording import for_a_form, in_words


@dataclass(frozen=True)
class Schema:
    """One part of a request, with references followed and null set aside."""

    own: dict[str, Any]
    definitions: dict[str, Any]

    def __getitem__(self, name: str) -> "Schema":
        """A field, or an entry of a mapping. It is empty if there can be none."""
        entry = self.own.get("additionalProperties") or {}
        return self._part(self.own.get("properties", {}).get(name, entry))

    def field(self, name: str) -> "Schema":
        return self[name] if name in self.fields else self._part({})

    @property
    def item(self) -> "Schema":
        return self._part(self.own.get("items", {}))

    @property
    def fields(self) -> list[str]:
        return list(self.own.get("properties", ()))

    @property
    def required(self) -> list[str]:
        return list(self.own.get("required", ()))

    @property
    def is_mapping(self) -> bool:
        return bool(self.own.get("additionalProperties"))

    @property
    def is_list(self) -> bool:
        return self.own.get("type") == "array"

    @property
    def description(self) -> str:
        return str(self.own.get("description", ""))

    @property
    def help(self) -> str | None:
        return for_a_form(self.description) or None

    def control(self, path: Sequence[str], label: str, value: Any = None) -> Control | None:
        """None unless it is one number, text or choice, or a list of choices."""
        own, type_ = self.own, self.own.get("type")
        about: dict[str, Any] = {"path": list(path), "label": label, "value": value}
        if "enum" in own:
            return Control(type="choice", choices=choices(own["enum"]), **about)
        if type_ == "boolean":
            return Control(type="choice", choices=YES_OR_NO, **about)
        if type_ == "array" and "enum" in self.item.own:
            return Control(type="choices", choices=choices(self.item.own["enum"]), **about)
        if type_ in ("number", "integer", "string"):
            return Control(type="text" if type_ == "string" else "number", **about)
        return None

    def _part(self, part: Any) -> "Schema":
        part = dict(part) if isinstance(part, dict) else {}
        branches = [each for each in part.pop("anyOf", ()) if each.get("type") != "null"]
        if len(branches) == 1:
            part = branches[0] | part
        if reference := part.pop("$ref", None):
            part = self.definitions[reference.rpartition("/")[2]] | part
        if "const" in part:  # how pydantic writes a choice of one
            part["enum"] = [part["const"]]
        return Schema(part, self.definitions)


YES_OR_NO = [Choice(label="Yes", value=True), Choice(label="No", value=False)]


@cache
def schema_of(model: type[Input]) -> Schema:
    whole = model.model_json_schema()
    return Schema(whole, whole.get("$defs", {}))


def choices(names: Iterable[Any]) -> list[Choice]:
    return [Choice(label=in_words(str(name)), value=name) for name in names]


def verbatim(ids: Iterable[str]) -> list[Choice]:
    return [Choice(label=each, value=each) for each in ids]
