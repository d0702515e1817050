from typing import Literal

import prometheus_client
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse

from hra import __version__
from hra.core.schema import Model
from hra_api.problems import Problem, busy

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


@router.get(
    "/ready",
    summary="Whether the workers are warm",
    operation_id="ready",
    responses={503: {"model": Problem, "description": "Not yet."}},
)
async def ready(request: Request) -> Health:
    """Ready means that a worker has answered every method in every format."""
    if (pool := request.app.state.pool).is_ready:
        return await health()
    if pool.has_failed:
        raise busy("The workers fail to start, and the log says why.")
    raise busy("The workers are warming up.")


@router.get(
    "/metrics",
    summary="Metrics for Prometheus",
    operation_id="metrics",
    response_class=PlainTextResponse,
    responses={401: {"model": Problem, "description": "The service needs a valid key."}},
)
async def metrics(request: Request) -> Response:
    text = prometheus_client.generate_latest(request.app.state.metrics.registry)
    return Response(text, media_type=prometheus_client.CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/", include_in_schema=False)
async def home(request: Request) -> RedirectResponse:
    return RedirectResponse(request.scope.get("root_path", "") + "/docs")
