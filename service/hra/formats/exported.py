"""A file that was written for another tool."""

from dataclasses import dataclass

from hra.core.schema import Meta, Notice


@dataclass(frozen=True)
class Exported:
    name: str
    media_type: str
    text: str
    warnings: list[Notice]


def remarks(meta: Meta, warnings: list[Notice]) -> list[str]:
    """Lines for the file's comment. They hold none of the user's text, which could end it."""
    lines = [f"Written by hra-service {meta.version} from the input {meta.input_sha256}."]
    if warnings:
        lines.append(f"Warnings: {warning_codes(warnings)}.")
    return lines


def warning_codes(warnings: list[Notice]) -> str:
    return ", ".join(dict.fromkeys(warning.code for warning in warnings))
