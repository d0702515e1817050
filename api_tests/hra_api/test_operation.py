"""Bounds, guards and workers, on real servers. The waits are generous bounds, not measurements."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from api_tests.support import example, hard_tree, is_running, problem, serving, until

KEY = "correct-horse"
JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def narrow():
    with serving(workers=1, queue_size=1, deadline_seconds=3, max_body_bytes=500_000) as service:
        yield service


@pytest.fixture(scope="module")
def guarded():
    with serving(
        api_keys=f"other, {KEY}", root_path="/hra", cors_origins="https://sms.example"
    ) as service:
        yield service


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.client.get("/metrics").text)
    return sum(
        s.value
        for f in families
        for s in f.samples
        if s.name == name and labels.items() <= s.labels.items()
    )


def workers(service):
    """They are the children of the process that forks them."""
    return [
        worker
        for child in psutil.Process(service.process.pid).children()
        for worker in child.children()
    ]


def is_settled(service):
    return (metric(service, "hra_workers_idle"), metric(service, "hra_workers_busy")) == (2, 0)


@contextmanager
def raw_request(service, head, body=b""):
    url = httpx.URL(service.url)
    with socket.create_connection((url.host, url.port), timeout=20) as connection:
        connection.sendall(
            b"POST /fault-tree HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n"
            + head
            + b"\r\n\r\n"
            + body
        )
        yield connection


@contextmanager
def occupied(service):
    until(lambda: is_settled(service))
    body = json.dumps(hard_tree()).encode()
    with raw_request(service, b"Content-Length: %d" % len(body), body) as connection:
        until(lambda: metric(service, "hra_workers_busy") == 1)
        yield connection


def test_past_the_deadline_a_request_is_refused_and_its_worker_replaced(narrow):
    response = narrow.client.post("/fault-tree", json=hard_tree())
    assert problem(response, 422) == [("limit_exceeded", "")]
    assert "HRA_DEADLINE_SECONDS" in response.json()["detail"]
    until(lambda: is_settled(narrow))
    assert narrow.client.post("/fault-tree", json=example("shipyard")).is_success


def test_past_the_memory_cap_likewise():
    with serving(worker_memory_mb=300) as service:
        response = service.client.post("/fault-tree", json=hard_tree())
        assert problem(response, 422) == [("limit_exceeded", "")]
        assert "HRA_WORKER_MEMORY_MB" in response.json()["detail"]
        assert service.client.post("/fuse", json=example("towing-weights")).is_success


def test_while_all_is_busy_small_requests_pass_and_large_ones_are_turned_away(narrow):
    large = json.dumps(hard_tree()).encode() + b" " * 300_000
    with occupied(narrow), raw_request(narrow, b"Content-Length: %d" % len(large), large):
        until(lambda: metric(narrow, "hra_requests_waiting") == 1)
        refused = narrow.client.post("/fault-tree", content=large, headers=JSON)
        assert (problem(refused, 503), refused.headers["retry-after"]) == ([("busy", "")], "2")
        assert narrow.client.post("/fault-tree", json=example("shipyard")).is_success
        assert metric(narrow, "hra_requests_waiting") == 1


def test_a_small_but_hard_request_does_not_keep_the_express_worker(narrow):
    body = json.dumps(hard_tree()).encode()
    with occupied(narrow), raw_request(narrow, b"Content-Length: %d" % len(body), body):
        until(lambda: metric(narrow, "hra_workers_replaced_total", reason="overstayed"))
        assert narrow.client.post("/fuse", json=example("towing-weights")).is_success


def test_a_caller_who_hangs_up_frees_the_worker(narrow):
    until(lambda: is_settled(narrow))
    before = metric(narrow, "hra_workers_replaced_total", reason="hang_up")
    with occupied(narrow):
        pass
    until(lambda: metric(narrow, "hra_workers_replaced_total", reason="hang_up") == before + 1)


def test_a_killed_worker_costs_only_its_own_request(narrow):
    with occupied(narrow) as connection:
        until(lambda: any(worker.cpu_times().user > 0.4 for worker in workers(narrow)))
        for worker in workers(narrow):
            worker.kill()
        assert connection.recv(100).startswith(b"HTTP/1.1 503")
    assert all(
        narrow.client.post("/fuse", json=example("towing-weights")).is_success for _ in range(5)
    )


def test_an_oversize_body_is_refused_unread_chunked_or_not(narrow):
    with raw_request(narrow, b"Content-Length: 500001") as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    with raw_request(
        narrow, b"Transfer-Encoding: chunked", b"%x\r\n" % 10**7 + b" " * 600_000
    ) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    assert problem(narrow.client.post("/posterior/file", content=b" " * 500_001), 413) == [
        ("too_large", "")
    ]


def test_sigterm_lets_a_running_request_finish_and_leaves_no_process():
    with serving(deadline_seconds=1) as service, ThreadPoolExecutor() as threads:
        family = psutil.Process(service.process.pid).children(recursive=True)
        pending = threads.submit(service.client.post, "/fault-tree", json=hard_tree())
        until(lambda: metric(service, "hra_workers_busy"))
        service.process.terminate()
        assert problem(pending.result(), 422) == [("limit_exceeded", "")]
        service.process.wait(20)
        until(lambda: not any(map(is_running, family)))


def test_workers_do_not_outlive_a_killed_listener():
    with serving() as service:
        family = psutil.Process(service.process.pid).children(recursive=True)
        service.process.kill()
        until(lambda: not any(map(is_running, family)))


@pytest.mark.parametrize(
    "headers", [{}, {"X-API-Key": KEY[:-1]}, {"Authorization": KEY}, {"X-API-Key": ""}]
)
def test_computations_and_metrics_need_a_key(guarded, headers):
    for path in ("/slim", "/hra/slim", "/slim%0A", "/posterior/file"):
        assert problem(guarded.client.post(path, json={}, headers=headers), 401) == [
            ("unauthorized", "")
        ]
    for path in ("/metrics", "/metrics%0A"):
        assert guarded.client.get(path, headers=headers).status_code == 401
    assert all(guarded.client.get(path).is_success for path in ("/health", "/ready", "/docs"))


@pytest.mark.parametrize("headers", [{"X-API-Key": KEY}, {"Authorization": f"bearer {KEY}"}])
def test_either_header_carries_the_key(guarded, headers):
    assert guarded.client.post("/slim", json=example("pushback"), headers=headers).is_success


def test_cors_is_off_unless_configured(guarded, client):
    def allowed(by, origin):
        asking = {
            "Origin": origin,
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "x-api-key",
        }
        return by.options("/slim", headers=asking).headers.get("access-control-allow-origin")

    assert allowed(guarded.client, "https://sms.example") == "https://sms.example"
    assert allowed(guarded.client, "https://other.example") is None
    assert allowed(client, "https://sms.example") is None


def test_logs_are_json_with_the_request_id_and_none_of_the_callers_text(guarded):
    headers = {"X-API-Key": KEY, "X-Request-ID": "trace-7"}
    response = guarded.client.post("/slim?secret", json={"secret": 1}, headers=headers)
    odd = guarded.client.get("/secret", headers={"X-Request-ID": '"secret"'})
    until(lambda: odd.headers["x-request-id"] in guarded.log.read_text())
    entries = [json.loads(line) for line in guarded.log.read_text().splitlines()]
    (entry,) = [
        each for each in entries if each.get("request_id") == response.headers["x-request-id"]
    ]
    assert (entry["request_id"], entry["route"], entry["status"]) == ("trace-7", "/slim", 422)
    assert "secret" not in str(entries)
    assert KEY not in str(entries)
