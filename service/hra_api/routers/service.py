from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse

from hra import __version__
from hra.core.schema import Model

router = APIRouter(tags=["Service"])


class Health(Model):
    """The service is running."""

    status: Literal["ok"]
    """Always `ok`."""
    version: str
    """The release that is running."""


@router.get("/health", summary="Whether the service is running", operation_id="health")
async def health() -> Health:
    return Health(status="ok", version=__version__)


@router.get("/", include_in_schema=False)
async def home(request: Request) -> RedirectResponse:
    return RedirectResponse(request.scope.get("root_path", "") + "/docs")
