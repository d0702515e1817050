"""What a reader makes of files, and how a request is run from it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, Self

from hra.core.errors import HraError, InvalidInputError, UnreadableInputError, invalid
from hra.core.findings import Findings
from hra.core.layout import Layout
from hra.core.schema import Notice
from hra.core.strict_json import read_json
from hra.core.wording import quote, quote_all
from hra.formats.document import Document

Locate = Callable[[Notice], Notice]
"""Turns a notice about the request into one about the file that the part came from."""


class OpenChoiceError(InvalidInputError):
    """The files hold several things, of which an option must name one."""

    choices: Sequence[str] = ()

    @classmethod
    def among(cls, choices: Sequence[str], code: str, message: str, pointer: str) -> Self:
        refusal = cls._of(code, message, pointer)
        refusal.choices = choices
        return refusal


@dataclass
class Reading:
    fields: dict[str, Any]
    """The fields of a request, options included, not yet validated."""
    locate: Locate
    tables: Layout | None = None
    """How they were read, if the files are spreadsheets."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except HraError as refusal:
            located = type(refusal)(map(self.locate, refusal.errors))
            located.reading = self.tables
            raise located from None


class Reader(Protocol):
    """Reads files, knowing the options and the layout that came with them."""

    def __call__(
        self,
        documents: Sequence[Document],
        options: Mapping[str, Any],
        layout: Layout | None = None,
        /,
    ) -> Reading: ...


def with_options(fields: dict[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    for name in fields:
        if name in options:
            message = f"Both the file and the options give {quote(name)}."
            raise invalid("conflicting_fields", message, f"/{name}")
    return {**fields, **options}


def only(documents: Sequence[Document]) -> Document:
    if len(documents) > 1:
        raise invalid("conflicting_fields", f"This route reads one file, not {len(documents)}.")
    return documents[0]


def model_only(read: Reader, question: Collection[str]) -> Reader:
    """For exports: a saved body may also hold a question, which no model file has a place for."""

    def read_model(
        documents: Sequence[Document], options: Mapping[str, Any], layout: Layout | None = None
    ) -> Reading:
        reading = read(documents, options, layout)
        for name in [name for name in reading.fields if name in question and name not in options]:
            del reading.fields[name]
            documents[0].warn(None, "unused", f"{quote(name)} is no part of the model.")
        return reading

    return read_model


def is_json(document: Document) -> bool:
    return document.text.lstrip().startswith("{")


def read_request(document: Document, options: Mapping[str, Any]) -> Reading:
    """A saved request body. Options take the place of its fields of the same name."""
    findings = Findings()
    try:
        fields = read_json(document.text, findings)
    except UnreadableInputError as refusal:
        raise document.unreadable(None, refusal.errors[0].message) from None
    fields = {name: value for name, value in fields.items() if name not in options}

    def locate(notice: Notice) -> Notice:
        if notice.pointer.removeprefix("/").partition("/")[0] not in fields:
            return notice
        located = document.notice(None, notice.code, notice.message)
        return located.model_copy(update={"pointer": f"{document.name}#{notice.pointer}"})

    reading = Reading(with_options(fields, options), locate)
    with reading.blamed():
        findings.raise_errors()
    return reading


def only_top(gates: list[dict[str, Any]], prefix: str = "") -> str:
    used = {name for gate in gates for name in gate["inputs"]}
    tops: list[str] = [gate["id"] for gate in gates if gate["id"] not in used]
    if len(tops) > 1:
        message = (
            f'Several gates could be the top: {quote_all(tops)}. Choose one with the option "top".'
        )
        raise OpenChoiceError.among(tops, "ambiguous_top", message, f"{prefix}/top")
    if not gates:
        raise invalid("missing", "The files define no gate.")
    # With no unused gate there is a cycle, which the tree's own checks will show.
    return tops[0] if tops else str(gates[0]["id"])
