"""A file that was written for another tool."""

import warnings as python_warnings
from dataclasses import dataclass

from hra.core.findings import Findings
from hra.core.schema import Meta, Notice

LOSS = "not_exported"


@dataclass(frozen=True)
class Exported:
    name: str
    media_type: str
    text: str
    warnings: list[Notice]

    def text_with_losses_told(self) -> str:
        """For Python callers, who get no list of warnings."""
        for warning in self.warnings:
            if warning.code == LOSS:
                python_warnings.warn(warning.message, stacklevel=3)
        return self.text


def warn_of_loss(findings: Findings, what: str) -> None:
    findings.warn(LOSS, f"The file does not hold {what}.")


def remarks(meta: Meta, warnings: list[Notice]) -> list[str]:
    """Lines for the file's comment. They hold none of the user's text, which could end it."""
    lines = [f"Written by hra-service {meta.version} from the input {meta.input_sha256}."]
    if warnings:
        lines.append(f"Warnings: {warning_codes(warnings)}.")
    return lines


def warning_codes(warnings: list[Notice]) -> str:
    return ", ".join(dict.fromkeys(warning.code for warning in warnings))
