"""The base of every method's input: its validation, and its fingerprint."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar, cast, dataclass_transform

import orjson
from pydantic import Field, ValidationError

from hra.core import limits
from hra.core.errors import InvalidInputError
from hra.core.findings import Findings
from hra.core.notices import short_pointer
from hra.core.patching import patched
from hra.core.schema import Meta, Model, Notice
from hra.core.schema_faults import SchemaFault, schema_faults
from hra.core.strict_json import read_json
from hra.version import __version__

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(Model)


@dataclass_transform(kw_only_default=True, field_specifiers=(Field,))
class _RefusesInOurTerms(ModelMetaclass):
    # Not in __init__ or a validator, since pydantic would run those for each nested part too.
    def __call__(self, /, **fields: Any) -> Any:
        return cast("type[Input]", self).model_validate(fields)


class Input(Model, metaclass=_RefusesInOurTerms):
    """A request or a part of one. Fields are checked when it is built, relations when it is run."""

    @classmethod
    def from_json(cls, document: bytes | str) -> Self:
        """Read a request body, with the checks that the service makes."""
        findings = Findings()
        data = read_json(document, findings)
        if findings.errors:
            try:
                cls.model_validate(data)._check(findings)
            except InvalidInputError as refusal:
                findings.errors += [] if refusal.errors == findings.errors else refusal.errors
            findings.raise_errors()
        return cls.model_validate(data)

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **_: Any) -> Self:
        return cls.from_json(json_data if isinstance(json_data, str) else bytes(json_data))

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            faults = list(islice(schema_faults(cls, obj, error), limits.ERRORS_LISTED + 1))
        findings = Findings()
        for fault in faults:
            findings.at(*fault.place).error(fault.code, fault.message)
        behind = _faults_behind(faults, obj, super().model_validate)
        raise InvalidInputError(findings.errors + behind)

    def _check(self, findings: Findings) -> None:
        """Report what is wrong between fields. A part leaves that to the request around it."""


AnyInput = TypeVar("AnyInput", bound=Input)


class Admitted(NamedTuple, Generic[AnyInput]):
    """A sound request, its warnings so far, and its fingerprint."""

    request: AnyInput
    findings: Findings
    meta: Meta


def admit(request: AnyInput) -> Admitted[AnyInput]:
    """Refuse an unsound request, or admit a copy of it.

    The copy is validated anew, since Python callers can edit the lists inside a frozen model.
    """
    content = _content_of(request)
    return _checked(request.model_validate(content), content)


def admit_fresh(request: AnyInput) -> Admitted[AnyInput]:
    """The same with no copy, for a request that was only just read and that no one else holds."""
    return _checked(request, _content_of(request))


def _content_of(request: Input) -> dict[str, Any]:
    # Defaults are left out, so that a field added by a later release changes no hash.
    return request.model_dump(exclude_defaults=True, warnings=False)


def _checked(request: AnyInput, content: dict[str, Any]) -> Admitted[AnyInput]:
    findings = Findings()
    request._check(findings)
    findings.raise_errors()
    canonical = orjson.dumps(content, default=float, option=orjson.OPT_SORT_KEYS)
    digest = hashlib.sha256(canonical).hexdigest()
    return Admitted(request, findings, Meta(version=__version__, input_sha256=digest))


def _faults_behind(
    faults: list[SchemaFault], data: Any, validate: Callable[[Any], Input]
) -> list[Notice]:
    """The faults between fields, which the author would otherwise meet only on a second try.

    Whatever is found in or around a patch may be the patch's doing, and is left out.
    """
    try:
        request = validate(patched(data, faults))
    except (ValueError, LookupError, TypeError):
        return []
    findings = Findings()
    with suppress(InvalidInputError):
        request._check(findings)
    touched = {short_pointer(f.place[:depth]) for f in faults for depth in range(len(f.place) + 1)}
    return [error for error in findings.errors if error.pointer not in touched]
