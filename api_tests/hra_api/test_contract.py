"""What holds on every route, checked against the real server."""

import json

import pytest

import hra
from api_tests.support import example, problem

JSON = {"Content-Type": "application/json"}


def test_health(client):
    assert client.get("/health").json() == {"status": "ok", "version": hra.__version__}


def test_the_root_leads_to_the_docs(client):
    assert "swagger-ui" in client.get("/", follow_redirects=True).text


def test_the_same_request_gives_the_same_bytes_as_python_does(client):
    first, second = (client.post("/slim", json=example("towing")) for _ in range(2))
    in_python = hra.slim.assess(hra.slim.Study(**example("towing")))
    assert first.text == second.text == in_python.model_dump_json()
    assert first.headers["server-timing"].startswith("compute;dur=")


def test_ids_come_back_unchanged_and_in_order(client):
    ids = ["1.10", "1.1", " 1.1", "任务", "<b>😀</b>", "=1+1", "a/b~c", "e\u0301", "é", "\0\n"]
    tasks = [{"id": text, "ratings": {"Time pressure": 5, "Training": 5}} for text in ids]
    body = json.dumps(example("pushback") | {"tasks": tasks})
    answer = client.post("/slim", content=body, headers=JSON).json()
    assert [task["id"] for task in answer["tasks"]] == ids


@pytest.mark.parametrize(
    ("score", "code"),
    [
        ("NaN", "wrong_type"),
        ("-Infinity", "wrong_type"),
        ("1e999", "wrong_type"),
        ("true", "wrong_type"),
        ('"1"', "wrong_type"),
        ("null", "wrong_type"),
        ('1, "a": 2', "duplicate_key"),
    ],
)
def test_what_is_not_one_number_is_refused(client, score, code):
    body = '{"frame": ["a"], "sources": [{"id": "s", "scores": {"a": ' + score + "}}]}"
    response = client.post("/fuse", content=body, headers=JSON)
    assert problem(response, 422) == [(code, "/sources/0/scores/a")]


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b'{"a": 1,}', b'{"a": "\xe9"}', b'{"\\ud800": 1}', b"[" * 100_000, b"1" * 5000],
    ids=lambda body: repr(body[:12]),
)
def test_an_unreadable_body(client, body):
    assert problem(client.post("/slim", content=body, headers=JSON), 400) == [("unreadable", "")]


@pytest.mark.parametrize("body", ["null", "[]", "3", '"text"'])
def test_a_body_that_is_not_an_object(client, body):
    assert len(problem(client.post("/slim", content=body, headers=JSON), 422)) == 1


def test_a_body_of_another_media_type(client):
    response = client.post("/slim", data={"a": "b"})
    assert problem(response, 400) == [("unreadable", "")]
    assert "Content-Type: application/json" in response.json()["detail"]


def test_a_wrong_path_or_method(client):
    assert problem(client.get("/nowhere"), 404) == [("not_found", "")]
    assert problem(client.get("/slim"), 405) == [("method_not_allowed", "")]
    assert client.get("/slim").headers["allow"] == "POST"
