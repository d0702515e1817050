"""Gates and events that are named for a functional event and its state: "Alarm=fails"."""

from collections import Counter

from hra.formats.trees.open_psa import attributes
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.formulas import Fields

Condition = tuple[str, bool]
"""An entry of a `when`."""

_SUCCESSES = frozenset(("success", "succeeds", "works", "working", "ok", "w", "s"))
_FAILURES = frozenset(("failure", "fails", "fail", "failed", "f"))


def badness(state: str) -> int:
    """It settles only which side of a fork is drawn up, and never a number."""
    return (state.casefold() in _FAILURES) - (state.casefold() in _SUCCESSES)


class Headings:
    def __init__(self, parts: Builder) -> None:
        self._parts = parts
        self._taken = {thing["id"] for things in parts.parts.values() for thing in things}
        self._counts = Counter[str]()

    def unused_id(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._counts[wanted] += 1
            name = f"{wanted} ({self._counts[wanted] + 1})"
        self._taken.add(name)
        return name

    def add(self, owner: Definition, state: str, fields: Fields, *, holds: bool = True) -> str:
        """Gives its id. All for one state have one name, and so one column in a report."""
        name, label = owner.id, owner.label or owner.id
        if state:
            name += f"={state}" if holds else f"!={state}"
            label += f": {state}" if holds else f": not {state}"
        identity = {"id": self.unused_id(name), "name": label}
        if note := owner.attributes.get(attributes.NOTE):
            identity["note"] = note
        self._parts.add("gates" if "inputs" in fields else "events", owner, [identity | fields])
        return identity["id"]

    def constant(self, owner: Definition, name: str, state: bool) -> str:
        self._parts.add("events", owner, [{"id": (name := self.unused_id(name)), "state": state}])
        return name
