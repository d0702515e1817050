"""A fork may be named for the success, but its event is the failure, and reports call it so."""

from collections.abc import Collection

from hra.formats.sheets.requests.book import Fields
from hra.formats.sheets.requests.event_trees.marks import Manner
from hra.formats.sheets.requests.event_trees.paths import Paths
from hra.formats.sheets.requests.safeguards import sense
from hra.formats.sheets.requests.safeguards.sense import Sense


def give(fields: Fields, paths: Paths, inverted: Collection[str]) -> None:
    failing = {
        event
        for own in paths.marks.values()
        for event, mark in own.items()
        if mark.manner is Manner.RESULT
    }
    for node in (*fields.get("gates", ()), *fields.get("events", ())):
        name = node.get("name") or node["id"]
        said = sense.of_name(name)
        is_inverted = node["id"] in inverted and said is not Sense.FAILURE
        if is_inverted or (node["id"] in failing and said is Sense.SUCCESS):
            node["name"] = f"Failure of '{name}'"
