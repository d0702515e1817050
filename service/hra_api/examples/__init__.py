"""Request bodies that run as they are. catalogue.toml names and describes them."""

import json
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from hra.reports.spreadsheets import as_xlsx
from hra.templates import Template


def text(name: str) -> bytes:
    return (files(__name__) / f"{name}.json").read_bytes()


def body(name: str) -> dict[str, Any]:
    request: dict[str, Any] = json.loads(text(name))
    return request


@cache
def described() -> dict[str, dict[str, dict[str, Any]]]:
    """By route and then by name."""
    return tomllib.loads((files(__name__) / "catalogue.toml").read_text("utf-8"))


def for_route(path: str) -> dict[str, dict[str, Any]]:
    """A route's examples, as OpenAPI example objects. Swagger UI starts with the first."""
    return {
        name: {
            "summary": about["summary"],
            "description": about["description"],
            "value": body(name),
        }
        for name, about in described()[path].items()
    }


@cache
def workbook(template: Template) -> bytes:
    return as_xlsx(template.tables(body(template.example)))
