"""The base of every method's input: its validation, and its fingerprint."""

import copy
import hashlib
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, Self, cast

import orjson
from pydantic import ValidationError

from hra.core import limits
from hra.core.errors import InvalidInputError
from hra.core.findings import Findings
from hra.core.schema import Meta, Model, Notice
from hra.core.schema_faults import SchemaFault, schema_faults
from hra.core.strict_json import read_json
from hra.core.wording import pointer
from hra.version import __version__


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(Model)


class _RefusesInOurTerms(ModelMetaclass):
    # Not in __init__ or a validator, since pydantic would run those for each nested part too.
    def __call__(cls, /, **fields: Any) -> Any:
        return cast("type[Input]", cls).model_validate(fields)


class Input(Model, metaclass=_RefusesInOurTerms):
    """A request or a part of one. Fields are checked when it is built, relations when it is run."""

    @classmethod
    def from_json(cls, document: bytes | str) -> Self:
        """Read a request body, with the checks that the service makes."""
        return cls.model_validate(read_json(document))

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **options: Any) -> Self:
        document = json_data if isinstance(json_data, str) else bytes(json_data)
        return cls.model_validate(read_json(document), **options)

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


def checked(request: Input) -> Findings:
    """Refuse an unsound request, or return its warnings so far."""
    findings = Findings()
    request._check(findings)
    findings.raise_errors()
    return findings


def meta(request: Input) -> Meta:
    # Defaults are left out, so that a field added by a later release changes no hash.
    content = request.model_dump(exclude_defaults=True)
    canonical = orjson.dumps(content, option=orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY)
    return Meta(version=__version__, input_sha256=hashlib.sha256(canonical).hexdigest())


def _faults_behind(
    faults: list[SchemaFault], data: Any, validate: Callable[[Any], Input]
) -> list[Notice]:
    """The faults between fields, which the author would otherwise meet only on a second try.

    Bad numbers and misspelt fields are patched in a copy, which can then be checked in full.
    Whatever is found in or around a patch may be the patch's doing, and is left out.
    """
    try:
        patched = validate(_patched(data, faults))
    except (ValidationError, LookupError, TypeError):
        return []
    findings = Findings()
    with suppress(InvalidInputError):
        patched._check(findings)
    touched = {pointer(f.place[:depth]) for f in faults for depth in range(len(f.place) + 1)}
    return [error for error in findings.errors if error.pointer not in touched]


def _patched(data: Any, faults: list[SchemaFault]) -> Any:
    root = copy.copy(data)
    copies = {id(root)}
    for fault in faults:
        parent = root
        for step in fault.place[:-1]:
            if id(parent[step]) not in copies:
                parent[step] = copy.copy(parent[step])
                copies.add(id(parent[step]))
            parent = parent[step]
        if fault.code == "unknown_field":
            value = parent.pop(fault.place[-1])
            if fault.meant is not None:
                parent.setdefault(fault.meant, value)
        elif fault.code in ("wrong_type", "out_of_range"):
            parent[fault.place[-1]] = 1  # valid as a probability, a weight and a count
    return root
