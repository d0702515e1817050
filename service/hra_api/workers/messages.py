"""What passes between the listening process and a worker."""

from dataclasses import dataclass
from typing import NamedTuple


class Job(NamedTuple):
    route: str
    query: bytes
    content_type: bytes
    body: bytes


class Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes
    defect: list[str] | None
    """For a crash, where it came from."""


@dataclass
class RefusedError(Exception):
    """A request that the service itself turns down, whatever its content means."""

    status: int
    code: str
    message: str


def busy(reason: str) -> RefusedError:
    return RefusedError(503, "busy", f"{reason} Try again shortly.")
