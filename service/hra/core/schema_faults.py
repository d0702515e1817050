"""Retells pydantic's validation errors in an analyst's terms."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hra.core.schema import UNION_TAGS
from hra.core.wording import Step, nearest, quote, suggestion

_TYPES = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list",
    "tuple_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
}
_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


@dataclass(frozen=True)
class SchemaFault:
    code: str
    message: str
    place: tuple[Step, ...]
    meant: str | None = None
    """For an unknown field, the field that it is probably a slip for."""


def schema_faults(
    model: type[BaseModel], data: Any, error: ValidationError
) -> Iterator[SchemaFault]:
    for detail in error.errors(include_url=False):
        place = tuple(step for step in detail["loc"] if step not in UNION_TAGS)
        if place[-1:] == ("[key]",):
            place = place[:-1]
            subject = f"A key of {_describe(data, place[:-1])}"
        else:
            subject = _describe(data, place, faulty=True)
        if detail["type"] == "extra_forbidden":
            yield _unknown_field(model, data, place)
        else:
            code, complaint = _complaint(detail)
            yield SchemaFault(code, f"{subject} {complaint}.", place)


def _complaint(detail: ErrorDetails) -> tuple[str, str]:
    kind, context, given = detail["type"], detail.get("ctx", {}), _show(detail["input"])
    if kind == "missing":
        return "missing", "is required"
    if kind in _TYPES:
        return "wrong_type", f"must be {_TYPES[kind]}, not {given}"
    if kind == "wrong_shape":
        return "wrong_type", f"must be {detail['msg']}, not {given}"
    if kind in _BOUNDS:
        bound, relation = _BOUNDS[kind]
        return "out_of_range", f"must be {relation} {context[bound]:g}, not {given}"
    if kind == "literal_error":
        choices = context["expected"].replace("'", '"')
        return "unknown_choice", f"must be {choices}, not {given}"
    if kind == "string_too_short" or (kind == "too_short" and context["min_length"] == 1):
        return "too_few", "must not be empty"
    if kind == "too_short":
        return "too_few", f"needs at least {context['min_length']} entries"
    if kind in ("too_long", "string_too_long"):
        unit = "entries" if kind == "too_long" else "characters"
        return "limit_exceeded", f"may have at most {context['max_length']:,} {unit}"
    return "invalid_value", f"is not valid: {detail['msg']}"


def _unknown_field(model: type[BaseModel], data: Any, place: tuple[Step, ...]) -> SchemaFault:
    for step in place[:-1]:
        if step in model.model_fields:
            model = _model_within(model.model_fields[str(step)].annotation) or model
    name, known = str(place[-1]), model.model_fields
    owner = _describe(data, place[:-1])
    message = f"{owner} has no field {quote(name)}. {suggestion(name, known)}"
    return SchemaFault("unknown_field", message, place, meant=nearest(name, known))


def _model_within(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)


def _describe(data: Any, place: tuple[Step, ...], *, faulty: bool = False) -> str:
    """A place as its author knows it, by id where there is one: tasks["2.4"].ratings."""
    described = ""
    for depth, step in enumerate(place, 1):
        data = _member(data, step)
        if isinstance(step, int):
            identity = _member(data, "id") if depth < len(place) or not faulty else None
            described += f"[{quote(identity) if isinstance(identity, str) else step}]"
        else:
            described += (
                f".{step}" if step.isidentifier() and len(step) < 40 else f"[{quote(step)}]"
            )
    return described.removeprefix(".") or "The request"


def _member(data: Any, step: Step) -> Any:
    if isinstance(data, Mapping):
        return data.get(step)
    if isinstance(data, (list, tuple)) and isinstance(step, int) and step < len(data):
        return data[step]
    return None


def _show(value: Any) -> str:
    if isinstance(value, str):
        return f"the text {quote(value)}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "one too large to compute with"
    if value is None or isinstance(value, (int, float)):
        return json.dumps(value)
    if isinstance(value, (list, dict)):
        return "a list" if isinstance(value, list) else "an object"
    return type(value).__name__
