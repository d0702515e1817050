"""Request bodies that run as they are. catalogue.toml names and describes them."""

import json
import tomllib
from importlib.resources import files
from typing import Any


def for_route(path: str) -> dict[str, dict[str, Any]]:
    """A route's examples, as OpenAPI example objects. Swagger UI starts with the first."""
    folder = files(__name__)
    catalogue = tomllib.loads((folder / "catalogue.toml").read_text("utf-8"))
    return {
        name: {**entry, "value": json.loads((folder / f"{name}.json").read_bytes())}
        for name, entry in catalogue[path].items()
    }
