"""Collects the errors and warnings of one request, so that all are reported at once."""

import math
import sys
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from hra.core import limits
from hra.core.errors import HraError, InvalidInputError
from hra.core.notices import short_pointer, too_many
from hra.core.schema import Identified, Model, Notice
from hra.core.wording import Step, quote, suggestion

_LOG_RANGE = math.log(sys.float_info.min), math.log(sys.float_info.max)
_SUM_REFUSED_PAST = 1e-3
SUM_WARNED_PAST = 1e-5
# So that 0.999, which is 1e-3 from 1 as a decimal but not as a float, is inside the bound.
_DECIMAL_SLACK = 1e-12
SUM_SILENT_WITHIN = SUM_WARNED_PAST + _DECIMAL_SLACK


@dataclass(slots=True)
class Findings:
    """The notices so far, seen from one place in the request."""

    errors: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    place: tuple[Step, ...] = ()
    is_closed: bool = False
    _counts: Counter[str] = field(default_factory=Counter)
    """Of the warnings, by code."""

    def at(self, *steps: Step) -> "Findings":
        """The same findings, seen from further inside the request."""
        if self.is_closed:
            return self
        return Findings(self.errors, self.warnings, self.place + steps, False, self._counts)

    def closed(self) -> "Findings":
        """For a model derived from this part, whose own parts have no place in the request."""
        return Findings(self.errors, self.warnings, self.place, True, self._counts)

    def warn(self, code: str, message: str) -> None:
        self._counts[code] += 1
        if self._counts[code] <= limits.WARNINGS_OF_A_CODE:
            place = short_pointer(self.place)
            self.warnings.append(Notice(code=code, message=message, pointer=place))
        elif self._counts[code] == limits.WARNINGS_OF_A_CODE + 1:
            self.warnings.append(too_many(code))

    def warn_once(self, code: str, message: str) -> None:
        if all(warning.message != message for warning in self.warnings):
            self.warn(code, message)

    def error(self, code: str, message: str) -> None:
        if len(self.errors) == limits.ERRORS_LISTED:
            more = f"There are more errors than these {limits.ERRORS_LISTED:,}. Mend them first."
            self.errors.append(Notice(code="too_many_errors", message=more, pointer=""))
            self.raise_errors()
        self.errors.append(Notice(code=code, message=message, pointer=short_pointer(self.place)))

    def raise_errors(self) -> None:
        if self.errors:
            raise InvalidInputError(self.errors)

    @contextmanager
    def blamed(self, advice: str = "") -> Iterator[None]:
        """Point here with any refusal from a kernel, which knows nothing of requests."""
        try:
            yield
        except HraError as refusal:
            raise type(refusal)(
                error
                if error.pointer
                else Notice(
                    code=error.code,
                    message=error.message + advice,
                    pointer=short_pointer(self.place),
                )
                for error in refusal.errors
            ) from None

    def unknown(self, name: str, known: Collection[str], *, said: str, kind: str) -> None:
        """Report a reference to nothing: `said` "name", which is not `kind`."""
        message = f"{said} {quote(name)}, which is not {kind}. {suggestion(name, known)}"
        self.error("unknown_reference", message)

    def require_keys_in(
        self, keys: Iterable[str], known: Collection[str], *, said: str, kind: str
    ) -> None:
        for key in keys:
            if key not in known:
                self.at(key).unknown(key, known, said=said, kind=kind)

    def require_keys(
        self, given: Collection[str], needed: Collection[str], subject: str, what: str, kind: str
    ) -> bool:
        """Whether `subject` has a `what` for each needed name, and for no other."""
        errors_before = len(self.errors)
        said = f"{subject} has a {what} for"
        self.require_keys_in(given, dict.fromkeys(needed), said=said, kind=kind)
        for name in needed:
            if name not in given:
                self.at(name).error("missing", f"{subject} has no {what} for {quote(name)}.")
        return len(self.errors) == errors_before

    def require_unique(self, names: Iterable[str], kind: str, *inside: Step) -> dict[str, int]:
        """Report the repeats in a list, and return where each name first stands."""
        positions: dict[str, int] = {}
        for position, name in enumerate(names):
            if positions.setdefault(name, position) != position:
                message = f"{kind} {quote(name)} is listed more than once."
                self.at(position, *inside).error("duplicate_id", message)
        return positions

    def require_unique_ids(self, things: Iterable[Identified], kind: str) -> dict[str, int]:
        return self.require_unique((thing.id for thing in things), kind, "id")

    def require_one_of(self, model: Model, *fields: str, subject: str) -> str | None:
        """The one of some optional fields that is given. None if that is an error."""
        given = [name for name in fields if getattr(model, name) is not None]
        if not given:
            self.error("missing", f"{subject} needs {' or '.join(map(quote, fields))}.")
        elif len(given) > 1:
            message = f"{subject} has {' and '.join(map(quote, given))}. Give only one of them."
            self.at(given[-1]).error("conflicting_fields", message)
        return given[0] if len(given) == 1 else None

    def require_sum_of_one(self, total: float, subject: str) -> None:
        gap = abs(total - 1)
        if gap > _SUM_REFUSED_PAST + _DECIMAL_SLACK:
            self.error("sum_not_one", f"{subject} sum to {total:.8g}, and must sum to 1.")
        elif gap > SUM_SILENT_WITHIN:
            self.warn("rescaled", f"{subject} sum to {total:.8g}, and were rescaled to sum to 1.")

    def require_some_positive(self, amounts: Iterable[float], subject: str) -> None:
        if not any(amounts):
            self.error("all_zero", f"{subject} are all zero. At least one must be positive.")


def probability_from(log_evidence: float, findings: Findings) -> float | None:
    if log_evidence < _LOG_RANGE[0]:
        message = "The probability of the evidence is too small to write. Its logarithm holds."
        findings.warn("underflow", message)
    return math.exp(log_evidence) if log_evidence < _LOG_RANGE[1] else None
