"""The base model and the field types that every input and result is made of."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Field, StrictStr, Tag

from hra.core import limits
from hra.core.layout import Layout

Id = Annotated[str, Field(strict=True, min_length=1)]
Number = Annotated[float, Field(strict=True)]
NonNegative = Annotated[float, Field(strict=True, ge=0)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**32)]
Probability = Annotated[float, Field(strict=True, ge=0, le=1)]
Frequency = Annotated[float, Field(strict=True, ge=0, le=1e18)]

# pydantic writes a union's tag into the location of an error. The NUL sets it apart from keys.
UNION_TAGS = ("\0number", "\0text", "\0list", "\0object")
AS_NUMBER, AS_TEXT, AS_LIST, AS_OBJECT = map(Tag, UNION_TAGS)


def _shape(value: Any) -> str:
    if type(value) in (float, int):
        return "\0number"
    if isinstance(value, str):
        return AS_TEXT.tag
    if isinstance(value, (list, tuple)):
        return AS_LIST.tag
    return AS_OBJECT.tag if isinstance(value, Mapping) else AS_NUMBER.tag


def by_shape(expected: str) -> Discriminator:
    """Choose a union's branch by JSON type, so that one fault gives one error."""
    return Discriminator(_shape, custom_error_type="wrong_shape", custom_error_message=expected)


class Model(BaseModel):
    """Frozen, closed to unknown fields, and free of NaN and infinity."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class Identified(Model):
    """Something that other parts of a request refer to."""

    id: Id
    """Any text, unique in its list. It comes back unchanged."""
    name: StrictStr | None = None
    """A label for readers. It takes no part in the computation."""


def _shortened(text: str) -> str:
    most = limits.MESSAGE_CHARACTERS
    return text if len(text) <= most else text[: most - 1] + "…"


class Notice(Model):
    """A warning or an error, and the part of the request that it is about."""

    code: str
    """A stable name for this kind of notice, for programs to test."""
    message: Annotated[str, AfterValidator(_shortened)]
    """What was found, for people to read. The wording may change between releases."""
    pointer: Annotated[str, AfterValidator(_shortened)]
    """A JSON Pointer (RFC 6901) into the request. Empty for the request as a whole."""


class Meta(Model):
    """What a reviewer needs to repeat a computation."""

    version: str
    """The release that computed the answer."""
    input_sha256: str
    """SHA-256 of the request in canonical form: layout and key order do not change it."""


class Answer(Model):
    """What every answer carries."""

    warnings: list[Notice]
    """Anything doubtful, approximate or capped. Read these before using the numbers."""
    meta: Meta
    """The release and the input behind this answer."""
    reading: Layout | None = None
    """How tables were read, if any were. To change that, send it back as the part `layout`."""
