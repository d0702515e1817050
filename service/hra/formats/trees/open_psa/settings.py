"""The options that bear on how any Open-PSA model is read."""

from collections.abc import Mapping, Sequence
from typing import Any, cast, get_args

from hra.core.errors import InvalidInputError, invalid
from hra.core.findings import Findings
from hra.formats.document import Document
from hra.formats.trees.open_psa import grammar
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.expressions import Expressions
from hra.formats.trees.open_psa.histograms import Meaning
from hra.sensitivity.uncertainty import Uncertainty


def set_chances(
    chances: Chances, meaning: Meaning, options: Mapping[str, Any], documents: Sequence[Document]
) -> None:
    """The probabilities and, if uncertainty is asked for, the draws."""
    chances.set_probabilities(meaning)
    raise_errors(documents)
    if uncertainty := _uncertainty(options):
        with Findings().at("uncertainty").blamed():
            chances.set_draws(meaning, uncertainty)
        raise_errors(documents)


def raise_errors(documents: Sequence[Document]) -> None:
    if errors := [error for document in documents for error in document.errors]:
        raise InvalidInputError(errors)


def mission_time_in(options: Mapping[str, Any], prefix: str = "") -> float | None:
    time = options.get("mission_time")
    if time is None:
        return None
    if type(time) not in (int, float) or not 0 <= time < 1e300:
        message = "The mission time must be a number from 0 up."
        raise invalid("invalid_value", message, f"{prefix}/mission_time")
    return float(time)


def meaning_in(options: Mapping[str, Any], prefix: str = "") -> Meaning | None:
    if (meaning := options.get("histogram")) not in (None, *get_args(Meaning)):
        message = 'The option "histogram" must be "specification" or "scram".'
        raise invalid("invalid_value", message, f"{prefix}/histogram")
    return cast(Meaning | None, meaning)


def _uncertainty(options: Mapping[str, Any]) -> Uncertainty | None:
    try:
        asked = options.get("uncertainty")
        return None if asked is None else Uncertainty.model_validate(asked)
    except InvalidInputError:
        return None  # the request's own checks will say why


def warn_of_idle_options(
    options: Mapping[str, Any], expressions: Expressions, document: Document
) -> None:
    for option, tag, is_used in (
        ("mission_time", grammar.TIME, expressions.uses_the_time),
        ("histogram", "histogram", bool(expressions.histograms)),
    ):
        if options.get(option) is not None and not is_used:
            message = f'The "{option}" has no effect, since nothing uses <{tag}>.'
            document.warn(None, "unused", message)
