"""The Human Factors Analysis and Classification System (Wiegmann and Shappell, 2003)."""

import re
from collections.abc import Sequence

from hra.core.noted import Noted
from hra.core.schema import Id

_STANDARD = {
    "unsafe_acts": (
        "skill_based_errors",
        "decision_errors",
        "perceptual_errors",
        "routine_violations",
        "exceptional_violations",
    ),
    "preconditions_for_unsafe_acts": (
        "physical_environment",
        "technological_environment",
        "adverse_mental_states",
        "adverse_physiological_states",
        "physical_mental_limitations",
        "crew_resource_management",
        "personal_readiness",
    ),
    "unsafe_supervision": (
        "inadequate_supervision",
        "planned_inappropriate_operations",
        "failure_to_correct_known_problems",
        "supervisory_violations",
    ),
    "organizational_influences": (
        "resource_management",
        "organizational_climate",
        "organizational_process",
    ),
}
STANDARD_LEVELS = {category: level for level, some in _STANDARD.items() for category in some}


class HfacsCategory(Noted):
    """A category of the caller's own."""

    level: Id
    """Its level: one of the four standard ones, such as `unsafe_acts`, or any other."""


def classify(category: str, own: Sequence[HfacsCategory]) -> tuple[str, str | None]:
    """A category's id and level. A standard one may be written as in print: "Decision errors"."""
    for candidate in own:
        if candidate.id == category:
            level = _spelt_as_an_id(candidate.level)
            return category, level if level in _STANDARD else candidate.level
    standard = _spelt_as_an_id(category)
    return (
        (standard, STANDARD_LEVELS[standard]) if standard in STANDARD_LEVELS else (category, None)
    )


def _spelt_as_an_id(text: str) -> str:
    return re.sub(r"[\s/-]+", "_", text.strip().lower())
