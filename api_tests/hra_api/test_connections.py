"""What one caller can hold of the listener, on a real server whose patience is cut short."""

import json
import socket
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPResponse

import httpx
import pytest

from api_tests.support import example, hard_tree, problem, running_service, serving, until
from hra.core import limits

IMPATIENT = """
from hra_api import cli
from hra_api.gateway import connections
connections.SECONDS_TO_SEND_A_HEAD = 2
connections.SECONDS_WITHOUT_READING = 6
connections.BYTES_OF_ALL_UNREAD_ANSWERS = 1
connections.CONNECTIONS = 20
cli.main()
"""
# A large answer for little work, since ids come back unchanged.
LARGE = example("pushback")
LARGE["tasks"][0]["id"] = "x" * 20_000_000


@pytest.fixture(scope="module")
def service():
    with running_service([sys.executable, "-c", IMPATIENT, "serve"]) as service:
        yield service


@contextmanager
def connected(service, sent=b""):
    url = httpx.URL(service.url)
    with socket.create_connection((url.host, url.port), timeout=20) as connection:
        connection.sendall(sent)
        yield connection


def post(route, body):
    data = json.dumps(body).encode()
    head = f"POST {route} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n"
    return f"{head}Content-Length: {len(data)}\r\n\r\n".encode() + data


def refusal_on(connection):
    with closing(HTTPResponse(connection)) as response:
        response.begin()
        assert response.headers["content-type"] == "application/problem+json"
        return response.status, json.loads(response.read())["errors"][0]["code"]


@pytest.mark.parametrize(
    "start",
    [
        b"GET /" + b"a" * 70_000,
        b"GET /health HTTP/1.1\r\nX-Long: " + b"a" * 70_000 + b"\r\n\r\n",
        b"GET /health HTTP/1.1\r\n" + b"X: y\r\n" * 12_000,
        b"POST /slim HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n" + b"X: y\r\n" * 24_000,
    ],
    ids=["path", "one header", "many headers", "trailers"],
)
def test_a_head_is_bounded(service, start):
    with connected(service, start) as connection:
        assert refusal_on(connection) == (431, "too_large")


def test_the_bound_is_on_each_head_and_not_on_the_connection(client):
    for _ in range(3):
        assert client.get("/health", headers={"Cookie": "a" * 60_000}).is_success


def test_a_head_that_never_ends_and_one_that_is_not_http(service):
    with connected(service, b"GET /health HTTP/1.1\r\n") as slow, connected(service) as silent:
        assert refusal_on(slow) == refusal_on(silent) == (408, "timed_out")
    with connected(service, b"\x16\x03\x01 hello\r\n\r\n") as connection:
        assert refusal_on(connection) == (400, "unreadable")


def test_connections_and_pipelines_are_bounded(service):
    with ExitStack() as stack:
        *_, last = [stack.enter_context(connected(service)) for _ in range(21)]
        assert refusal_on(last) == (503, "busy")
    until(lambda: httpx.get(f"{service.url}/health", trust_env=False).is_success)
    with connected(service, b"GET /health HTTP/1.1\r\n\r\n" * 1000):
        until(lambda: "too many requests" in service.log.read_text())


def test_an_unread_answer_makes_room_for_another_and_is_dropped_in_time(service):
    with connected(service, post("/slim", LARGE)) as first:
        first.recv(1)
        with connected(service, post("/slim", LARGE)):
            until(lambda: "others needed the memory" in service.log.read_text())
            until(lambda: "did not read its answer" in service.log.read_text())
        received = 0
        with suppress(ConnectionError):
            while part := first.recv(1 << 20):
                received += len(part)
        assert received < 20_000_000


def test_sigterm_ends_the_service_whatever_its_callers_do():
    with serving(deadline_seconds=3, workers=1) as service, ExitStack() as stack:
        stack.enter_context(connected(service, post("/slim", LARGE))).recv(1)
        unfinished = stack.enter_context(connected(service, post("/slim", LARGE)[:1000]))
        hard = post("/fault-tree", hard_tree())
        queued = [stack.enter_context(connected(service, hard)) for _ in range(3)]
        assert service.client.get("/health").is_success
        service.process.terminate()
        assert refusal_on(unfinished) == (503, "busy")
        assert {*map(refusal_on, queued)} == {(422, "limit_exceeded"), (503, "busy")}
        service.process.wait(20)


def test_a_small_body_cannot_draw_a_large_refusal(client):
    body = example("pushback")
    body["tasks"][0]["ratings"]["k" * 8_000] = [99] * 1_300
    response = client.post("/slim", json=body)
    assert ("rating_outside_scale", "/tasks/0/ratings") in problem(response, 422)
    assert len(response.content) < 400_000


def test_warnings_of_one_code_are_bounded_and_say_so(client):
    body = example("pushback")
    body["tasks"][0]["ratings"]["Training"] = [0.5] * 5_000
    codes = [warning["code"] for warning in client.post("/slim", json=body).json()["warnings"]]
    assert codes.count("rating_outside_scale") == limits.WARNINGS_OF_A_CODE
    assert codes.count("too_many_warnings") == 1


@pytest.mark.parametrize(
    ("route", "refusal"), [("/slim", (413, "too_large")), ("/nowhere", (404, "not_found"))]
)
def test_an_early_refusal_reaches_a_caller_that_asked_to_close(service, route, refusal):
    """As nginx and urllib do. Closing on the unread body would reset the connection."""
    head = f"POST {route} HTTP/1.1\r\nHost: x\r\nConnection: close\r\n"
    head += "Content-Type: application/json\r\nContent-Length: 40000000\r\n\r\n"
    with connected(service, head.encode() + bytes(10_000_000)) as connection:
        assert refusal_on(connection) == refusal
