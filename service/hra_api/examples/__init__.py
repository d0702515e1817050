"""Request bodies that run as they are. catalogue.toml names and describes them."""

import json
import tomllib
from importlib.resources import files
from typing import Any


def body(name: str) -> dict[str, Any]:
    request: dict[str, Any] = json.loads((files(__name__) / f"{name}.json").read_bytes())
    return request


def for_route(path: str) -> dict[str, dict[str, Any]]:
    """A route's examples, as OpenAPI example objects. Swagger UI starts with the first."""
    catalogue = tomllib.loads((files(__name__) / "catalogue.toml").read_text("utf-8"))
    return {name: {**entry, "value": body(name)} for name, entry in catalogue[path].items()}
