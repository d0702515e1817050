"""The listening process. It guards and observes requests, and hands computations to workers."""

import gc
import ipaddress
import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from pydantic import ValidationError
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp

from hra_api import logs
from hra_api.app import create_app
from hra_api.gateway.bodies import Bodies
from hra_api.gateway.connections import BoundedConnection
from hra_api.gateway.keys import RequireKey
from hra_api.gateway.observation import Metrics, Observe
from hra_api.gateway.prefix import UnderPrefix
from hra_api.logs import log
from hra_api.settings import PREFIX, Settings, unknown_variables
from hra_api.workers.pool import Pool

_MEMORY_LIMIT = Path("/sys/fs/cgroup/memory.max")
_EXPOSED_HEADERS = (
    "Content-Disposition",
    "HRA-Input-SHA256",
    "HRA-Warnings",
    "Retry-After",
    "Server-Timing",
    "X-Request-ID",
)


def serve(host: str, port: int) -> None:
    logs.configure()
    try:
        settings = Settings()
    except ValidationError as refusal:
        for fault in refusal.errors():
            log.error("%s%s is not valid: %s", PREFIX, str(fault["loc"][0]).upper(), fault["msg"])
        sys.exit(2)
    for name in unknown_variables():
        log.warning("%s is not a setting, and has no effect.", name)
    if not settings.api_keys and not _is_loopback(host):
        log.warning("Listening beyond loopback with no key. Set HRA_API_KEYS to require one.")
    if (allowed := _megabytes_of_the_container()) and allowed < settings.megabytes_at_most:
        log.warning(
            "These settings can take %d MB, and the container may have %d. Raise its limit, or "
            "lower HRA_WORKERS or HRA_WORKER_MEMORY_MB.",
            settings.megabytes_at_most,
            allowed,
        )
    # The workers are the parallelism. Threads inside them would fight, and do not survive a fork.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    service = create_service(settings)
    name = f"[{host}]" if ":" in host else host
    address = f"http://{name}:{port}{settings.root_path.rstrip('/')}"
    log.info("The page for analysts is at %s/app, and Swagger UI at %s/docs.", address, address)
    # What is loaded by now stays for good, and a request's objects die with it, uncollected.
    gc.freeze()
    gc.set_threshold(20_000)
    uvicorn.run(
        service,
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        http=BoundedConnection,
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=settings.seconds_to_finish,
        server_header=False,
    )


def create_service(settings: Settings) -> ASGIApp:
    pool = Pool(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        pool.start()
        yield
        await pool.stop()

    app = create_app(lifespan=lifespan, needs_key=bool(settings.api_keys))
    app.state.pool, app.state.metrics = pool, Metrics(pool)
    app.state.bodies = Bodies(settings)
    paths = app.openapi()["paths"]
    computing = {path for path, operations in paths.items() if "post" in operations}

    # From the inside out.
    service: ASGIApp = app
    if settings.api_keys:
        service = RequireKey(service, computing | {"/metrics"}, settings.api_keys)
    if settings.cors_origins:
        service = CORSMiddleware(
            service,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "POST"),
            allow_headers=("Authorization", "X-API-Key", "X-Request-ID"),
            expose_headers=_EXPOSED_HEADERS,
        )
    service = Observe(service, {*paths, "/app", "/docs", "/openapi.json"}, app.state.metrics)
    return UnderPrefix(service, settings.root_path.rstrip("/"))


def _megabytes_of_the_container() -> int | None:
    with suppress(OSError, ValueError):
        return int(_MEMORY_LIMIT.read_text()) // 2**20
    return None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
