"""One analysis that is out of reach does not fail the others."""

from collections.abc import Iterator
from contextlib import contextmanager

from hra.core.errors import LimitExceededError
from hra.core.findings import Findings

SMALL_STEPS = 300_000
"""For a figure that is not worth a wait."""


@contextmanager
def within_reach(what: str, findings: Findings) -> Iterator[None]:
    """Leave the block with a warning if it is too large to compute."""
    try:
        yield
    except LimitExceededError as refusal:
        message = f"{what} could not be computed. {refusal.errors[0].message}"
        findings.warn_once("not_computed", message)
