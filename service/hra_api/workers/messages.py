"""What passes between the listening process and a worker: pickles, each after its length."""

import pickle
import struct
from typing import NamedTuple

from hra.catalogue import ENTRIES
from hra.pipeline import Wanted

LENGTH = struct.Struct("!Q")
TAKEN = b"\x06"
"""Sent as soon as a job is read, ahead of its reply."""


class Job(NamedTuple):
    entry: str | None
    """Its name in the catalogue. An inspection may leave that open."""
    body: bytes
    form_type: str | None = None
    """For an upload, the content type with the boundary of its parts. None for JSON."""
    wanted: Wanted = Wanted()
    may_compress: bool = False
    is_inspection: bool = False

    @property
    def needs_kernels(self) -> bool:
        return not self.is_inspection and ENTRIES[str(self.entry)].needs_kernels


class Reply(NamedTuple):
    status: int
    body: bytes
    media_type: str
    headers: dict[str, str]
    defect: list[str] | None = None
    """For a crash, where it came from."""


def framed(message: Job | Reply | None) -> tuple[bytes, bytes]:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)), data
