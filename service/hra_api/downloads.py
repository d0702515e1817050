"""Answers that are files."""

from typing import Any

from fastapi import Response

from hra.formats.exported import Exported, warning_codes


def download(file: Exported) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{file.name}"'}
    if file.warnings:
        headers["HRA-Warnings"] = warning_codes(file.warnings)
    return Response(file.text, headers=headers, media_type=file.media_type)


def described(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI description of a download."""
    return {
        200: {
            "description": "The file. The header `HRA-Warnings` lists the codes of any warnings.",
            "content": {media_type: {} for media_type in media_types},
        }
    }
