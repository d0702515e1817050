"""A request id, a log line and metrics for every request."""

import logging
import re
import secrets
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hra_api.gateway.prefix import route_of
from hra_api.logs import log
from hra_api.problems import CALLER_HUNG_UP
from hra_api.workers.pool import Pool

_CALLERS_OWN_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_POLLED = ("/health", "/ready", "/metrics")
_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10, 30, 60, 120)


class Metrics:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self.registry = registry = CollectorRegistry()
        self.requests = Counter("hra_requests", "Requests.", ["route", "status"], registry=registry)
        self.seconds = Histogram(
            "hra_request_seconds", "Time to answer.", ["route"], buckets=_BUCKETS, registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def collect(self) -> Iterator[Metric]:
        pool = self._pool
        yield GaugeMetricFamily("hra_workers_busy", "Workers that are computing.", pool.busy)
        yield GaugeMetricFamily("hra_workers_idle", "Workers that are warm and free.", pool.idle)
        yield GaugeMetricFamily("hra_requests_waiting", "Requests in the queue.", pool.waiting)
        replaced = CounterMetricFamily(
            "hra_workers_replaced", "Workers replaced.", labels=["reason"]
        )
        for reason, count in pool.replaced.items():
            replaced.add_metric([reason], count)
        yield replaced


@dataclass
class Observe:
    app: ASGIApp
    routes: Collection[str]
    metrics: Metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (route := route_of(scope)) is None:
            await self.app(scope, receive, send)
            return
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = (
            offered if _CALLERS_OWN_ID.fullmatch(offered) else secrets.token_hex(16).encode()
        )
        fields = scope["log_fields"] = {
            "request_id": request_id.decode(),
            "method": scope["method"],
        }
        status, started = CALLER_HUNG_UP, time.perf_counter()

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                added = [(b"x-request-id", request_id), (b"x-content-type-options", b"nosniff")]
                message = {**message, "headers": [*message["headers"], *added]}
            await send(message)

        try:
            await self.app(scope, receive, send_with_id)
        finally:
            route = route if route in self.routes else "other"
            seconds = time.perf_counter() - started
            self.metrics.requests.labels(route, status).inc()
            self.metrics.seconds.labels(route).observe(seconds)
            if route not in _POLLED or status != 200:
                fields |= {"route": route, "status": status, "ms": round(seconds * 1000, 2)}
                level = logging.ERROR if status == 500 else logging.INFO
                log.log(level, "request", extra={"fields": fields})
