"""What may stand at each place of a request, as its JSON Schema tells."""

from functools import cache, cached_property
from typing import Any

from hra.core.request import Input

Schema = dict[str, Any]


class Shape:
    """Of a place that the request does not have, nothing is known. Validation will refuse it."""

    def __init__(self, schema: Schema, definitions: Schema) -> None:
        self._definitions = definitions
        self._forms = self._by_type(schema)
        self._object = self._forms.get("object", {})
        self.default = schema.get("default")
        self.types = self._forms.keys() - {"null"}
        self.is_probability = self._forms.get("number", {}).get("maximum") == 1
        self.required: list[str] = self._object.get("required", [])

    @cached_property
    def fields(self) -> dict[str, "Shape"]:
        """Empty unless this is a record."""
        properties = self._object.get("properties", {})
        return {name: Shape(schema, self._definitions) for name, schema in properties.items()}

    @cached_property
    def item(self) -> "Shape":
        """Of a list."""
        return Shape(self._forms.get("array", {}).get("items", {}), self._definitions)

    @cached_property
    def entry(self) -> "Shape":
        """Of an object whose keys are the user's."""
        return Shape(self._object.get("additionalProperties") or {}, self._definitions)

    @property
    def is_scalar(self) -> bool:
        return self.types.isdisjoint(("array", "object"))

    def _by_type(self, schema: Schema) -> dict[str, Schema]:
        if "$ref" in schema:
            return self._by_type(self._definitions[schema["$ref"].rpartition("/")[2]])
        if choices := schema.get("anyOf") or schema.get("oneOf"):
            return {name: form for each in choices for name, form in self._by_type(each).items()}
        return {schema["type"]: schema} if "type" in schema else {}


@cache
def shape_of(kind: type[Input]) -> Shape:
    schema = kind.model_json_schema()
    return Shape(schema, schema.get("$defs", {}))
