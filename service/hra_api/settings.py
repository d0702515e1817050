"""What an operator can set. docs/deployment.md shows the same table."""

import math
import os
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

PREFIX = "HRA_"

# The listener and the fork server, open connections, and answers that wait to be read.
_MEGABYTES_OF_THE_REST = 1536

# Browsers send no path, so an origin with one, even a lone slash, would never match.
_Origin = Annotated[str, Field(pattern=r"^(\*|[a-z]+://[^/\s]+)$")]


def _comma_separated(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    items = [item.strip() for item in value.split(",") if item.strip()]
    if not items:
        raise ValueError("it holds only separators")
    return items


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_comma_separated)] = []
    deadline_seconds: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 60
    max_body_bytes: PositiveInt = 32 * 2**20
    workers: PositiveInt = 2
    worker_memory_mb: Annotated[int, Field(ge=300)] = 2048
    queue_size: Annotated[int, Field(ge=0)] = 64
    cors_origins: Annotated[list[_Origin], NoDecode, BeforeValidator(_comma_separated)] = []
    root_path: Annotated[str, Field(pattern=r"^(/[\w.~-]+)*/?$")] = ""

    @property
    def seconds_to_finish(self) -> int:
        """How long requests get after SIGTERM: enough for one that has only just begun to run."""
        return math.ceil(self.deadline_seconds) + 2

    @property
    def bytes_of_all_bodies(self) -> int:
        return 8 * self.max_body_bytes

    @property
    def megabytes_at_most(self) -> int:
        """With the express worker, and each body also on its way to a worker."""
        workers = (self.workers + 1) * self.worker_memory_mb
        return workers + 2 * self.bytes_of_all_bodies // 2**20 + _MEGABYTES_OF_THE_REST


def unknown_variables() -> list[str]:
    known = {PREFIX + name.upper() for name in Settings.model_fields}
    return sorted(name for name in os.environ if name.startswith(PREFIX) and name not in known)
