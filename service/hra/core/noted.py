"""Where an input came from."""

from typing import Annotated

from pydantic import Field

from hra.core import limits
from hra.core.request import Input
from hra.core.schema import Identified

Note = Annotated[str, Field(strict=True, max_length=limits.NOTE_CHARACTERS)]


class Noted(Identified, Input):
    """A part of a request that has an id."""

    note: Note | None = None
    """Where its numbers came from. It shows in reports, and takes no part in the computation."""
