"""Where the numbers came from, gathered from anywhere in a request."""

from collections.abc import Iterator

from hra.core.noted import Noted
from hra.core.request import Input
from hra.reports.cells import Term
from hra.reports.content import Sheet, named
from hra.slim.calibration import Anchor

_KINDS = {"psfs": "PSF", "hfacs_categories": "HFACS category", "expert_weights": "Expert"}


def sheet(request: Input) -> Sheet:
    return Sheet("Notes", ["Kind", Term("Id", "On"), "Note"], list(_notes_in(request, "")))


def _notes_in(part: Input, owner: str) -> Iterator[list[str]]:
    """`owner` is the nearest thing above with an id, as a node is to its experts' opinions."""
    for field, value in vars(part).items():
        if isinstance(value, Input):
            yield from _notes_in(value, owner)
        elif isinstance(value, list) and value and isinstance(value[0], Input):
            kind = _KINDS.get(field, field.removesuffix("s").replace("_", " ").capitalize())
            for number, thing in enumerate(value, 1):
                if isinstance(thing, Anchor) and thing.note:
                    yield ["Anchor", str(number), thing.note]
                elif isinstance(thing, Noted) and thing.note:
                    yield [f"{kind} for {owner}" if owner else kind, named(thing), thing.note]
                yield from _notes_in(thing, thing.id if isinstance(thing, Noted) else owner)
