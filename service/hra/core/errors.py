"""The one exception tree."""

from collections.abc import Iterable
from typing import Self

from hra.core.layout import Layout
from hra.core.schema import Notice


class HraError(Exception):
    """A refusal. `errors` lists every fault that was found."""

    reading: Layout | None = None
    """How the tables of the files had been read, if it came to that."""

    def __init__(self, errors: Iterable[Notice]) -> None:
        self.errors = list(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{error.message} [{error.code} {error.pointer}]" for error in self.errors)

    @classmethod
    def _of(cls, code: str, message: str, pointer: str = "") -> Self:
        return cls([Notice(code=code, message=message, pointer=pointer)])


class UnreadableInputError(HraError):
    """The bytes are not in the format that they should be in."""


class InvalidInputError(HraError):
    """The input was read, but has no trustworthy answer."""


class LimitExceededError(HraError):
    """The input is valid, but too large or too complex to compute."""


def unreadable(message: str, pointer: str = "") -> UnreadableInputError:
    return UnreadableInputError._of("unreadable", message, pointer)


def invalid(code: str, message: str, pointer: str = "") -> InvalidInputError:
    return InvalidInputError._of(code, message, pointer)


def limit_exceeded(message: str, pointer: str = "") -> LimitExceededError:
    return LimitExceededError._of("limit_exceeded", message, pointer)
