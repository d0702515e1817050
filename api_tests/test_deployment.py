"""The files in docker/ against the settings, and nginx in front of a real replica."""

import json
import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
import yaml

from api_tests.proxy import proxy
from api_tests.support import ROOT, close, example, free_port, problem
from hra import __version__
from hra_api.settings import Settings

DEFAULTS = Settings.model_construct()
SECONDS_TO_EXIT = 3

needs_nginx = pytest.mark.skipif(not (shutil.which("nginx") or os.getenv("CI")), reason="no nginx")


def number_in(text):
    return int(re.search(r"\d+", str(text))[0])


def test_compose_agrees_with_the_settings():
    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]
    replica = services["service"]
    assert (
        number_in(replica["deploy"]["resources"]["limits"]["memory"]) >= DEFAULTS.megabytes_at_most
    )
    for each in services.values():
        assert number_in(each["stop_grace_period"]) >= DEFAULTS.seconds_to_finish + SECONDS_TO_EXIT
    assert set(replica["environment"]) == {f"HRA_{name.upper()}" for name in Settings.model_fields}


def test_kubernetes_agrees_with_the_settings():
    deployment, *_ = yaml.safe_load_all((ROOT / "docker/kubernetes.yaml").read_text())
    pod = deployment["spec"]["template"]["spec"]
    (container,) = pod["containers"]
    for bound in container["resources"].values():
        assert number_in(bound["memory"]) >= DEFAULTS.megabytes_at_most
    paused = int(container["lifecycle"]["preStop"]["exec"]["command"][1])
    needed = paused + DEFAULTS.seconds_to_finish + SECONDS_TO_EXIT
    assert pod["terminationGracePeriodSeconds"] >= needed
    assert container["image"].endswith(f":{__version__}")
    starting = container["startupProbe"]
    in_docker = re.search(r"--start-period=(\d+)s", (ROOT / "Dockerfile").read_text())[1]
    assert starting["periodSeconds"] * starting["failureThreshold"] == int(in_docker)


@pytest.fixture(scope="module")
def proxied(service_url):
    with (
        proxy(["127.0.0.1"], httpx.URL(service_url).port) as url,
        httpx.Client(base_url=url, trust_env=False, timeout=60) as client,
    ):
        yield client


def padded(client, size, chunked=False):
    body = json.dumps(example("pushback")).encode().ljust(size)
    content = iter([body]) if chunked else body
    return client.post("/slim", content=content, headers={"Content-Type": "application/json"})


@needs_nginx
@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize("size", [1_000, 99_999, 100_000, 3_000_000])
def test_the_proxy_passes_a_body_of_any_size_with_no_disk(proxied, size, chunked):
    answer = padded(proxied, size, chunked).json()
    assert answer["total_hep"] == close(1 - (1 - 1e-3) * (1 - 1e-4))


@needs_nginx
def test_ten_large_uploads_at_once_are_answered_or_asked_to_come_back(proxied):
    with ThreadPoolExecutor(10) as threads:
        responses = list(threads.map(lambda _: padded(proxied, 30_000_000), range(10)))
    refused = [response for response in responses if not response.is_success]
    assert len(refused) <= 2
    assert all(problem(response, 503) == [("busy", "")] for response in refused)


@needs_nginx
def test_the_proxys_own_failures_are_problems_too(proxied):
    assert problem(padded(proxied, 40_000_000), 413) == [("too_large", "")]
    assert problem(proxied.get("/health", headers={"Cookie": "a" * 50_000}), 431)
    assert problem(proxied.get("/" + "a" * 50_000), 431)
    assert problem(proxied.request("TRACE", "/health"), 400)
    with proxy(["127.0.0.1"], free_port()) as url:
        assert problem(httpx.post(f"{url}/slim", json={}, trust_env=False), 503) == [("busy", "")]
