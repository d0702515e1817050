import json
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import httpx
import psutil
import pytest

import hra

ROOT = Path(__file__).parents[1]


@dataclass
class Service:
    url: str
    process: subprocess.Popen
    log: Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_service(
    command=(sys.executable, "-m", "hra_api", "serve"),
    cwd=None,
    host=None,
    port=None,
    awaited="/ready",
    **environment,
):
    port = port or free_port()
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(
            [*command, *(["--host", host] if host else []), "--port", str(port)],
            cwd=cwd,
            env=os.environ | environment,
            stdout=log,
            stderr=log,
        )
        service = Service(f"http://{host or '127.0.0.1'}:{port}", process, Path(log.name))
        try:
            _wait_until_up(service, awaited)
            yield service
        finally:
            process.terminate()
            process.wait(30)


def _wait_until_up(service, awaited):
    deadline = time.monotonic() + 120
    while service.process.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if httpx.get(service.url + awaited, trust_env=False).is_success:
                return
        time.sleep(0.05)
    raise RuntimeError("The service did not start:\n" + service.log.read_text())


@contextmanager
def serving(**settings):
    environment = {f"HRA_{name.upper()}": str(value) for name, value in settings.items()}
    with (
        running_service(**environment) as service,
        httpx.Client(base_url=service.url, trust_env=False, timeout=60) as service.client,
    ):
        yield service


def until(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def example(name):
    return json.loads((ROOT / f"service/hra_api/examples/{name}.json").read_bytes())


def close(expected, rel=1e-9):
    """Relative closeness alone: pytest's default absolute margin would pass any tiny value."""
    return pytest.approx(expected, rel=rel, abs=1e-300)


def places(notices):
    return {(notice.code, notice.pointer) for notice in notices}


def refusal(call, *arguments, **options):
    with pytest.raises(hra.HraError) as caught:
        call(*arguments, **options)
    return caught.value.errors


def as_written(text, slack=0.5):
    """A number from a page, good to `slack` units of its last digit."""
    unit = 10.0 ** Decimal(text).as_tuple().exponent
    return pytest.approx(float(text), abs=slack * unit * (1 + 1e-9), rel=0)


def doc_table(page, heading):
    """The rows of the first table under a heading, without the header."""
    section = (ROOT / "docs" / page).read_text("utf-8").split(f"# {heading}\n")[1]
    table = next(block for block in section.strip().split("\n\n") if block.startswith("|"))
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines()[2:]]


def problem(response, status):
    assert response.status_code == status
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    return [(error["code"], error["pointer"]) for error in body["errors"]]


def hard_tree():
    """A small request that keeps a worker busy for many seconds."""
    draw, events = random.Random(0), [f"e{i}" for i in range(200)]
    gates = [{"id": f"g{i}", "type": "and", "inputs": draw.sample(events, 3)} for i in range(500)]
    top = {"id": "top", "type": "or", "inputs": [gate["id"] for gate in gates]}
    return {
        "top": "top",
        "gates": [top, *gates],
        "events": [{"id": e, "probability": 0.1} for e in events],
    }
