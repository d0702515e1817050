import json

import pytest

from api_tests.hra.formats.test_networks import BIF
from api_tests.support import close, example, problem


def upload(client, text, options="", route="/posterior/file", **parts):
    data = text if isinstance(text, bytes) else text.encode()
    return client.post(
        route, files={"file": ("ramp.txt", data)}, data={"options": options, **parts}
    )


def test_a_file_answers_as_the_route_does(client):
    body = example("production-line")
    direct = client.post("/posterior", json=body)
    assert upload(client, json.dumps(body)).content == direct.content
    exported = client.post(
        "/posterior/export", json={"network": body.pop("network"), "format": "json"}
    )
    assert upload(client, exported.text, json.dumps(body)).content == direct.content


def test_options_carry_the_question(client):
    answer = upload(client, BIF, '{"evidence": {"Slip": "yes"}}').json()
    assert answer["nodes"][0]["posterior"]["yes"] == close(0.086 / 0.11)


def test_faults_point_into_the_file_and_into_the_options(client):
    response = upload(client, BIF.replace("0.4, 0.6", "0.4, 0.5"), '{"evidence": {"Slap": "yes"}}')
    assert problem(response, 422) == [
        ("sum_not_one", "ramp.txt:11"),
        ("unknown_reference", "/evidence/Slap"),
    ]


def test_warnings_point_into_the_file(client):
    answer = upload(client, BIF.replace("0.4, 0.6", "0.4, 0.5999").encode("cp1252")).json()
    assert [(warning["code"], warning["pointer"]) for warning in answer["warnings"]] == [
        ("encoding_guessed", "ramp.txt"),
        ("rescaled", "ramp.txt:11"),
    ]


def test_a_file_is_converted(client):
    response = upload(client, BIF.encode("cp1252"), '{"format": "xdsl"}', "/posterior/export/file")
    assert response.headers["content-disposition"] == 'attachment; filename="network.xdsl"'
    assert response.headers["hra-warnings"] == "encoding_guessed"
    assert upload(client, response.text).json()["nodes"][2]["prior"]["yes"] == close(0.11)


@pytest.mark.parametrize(
    ("parts", "status", "code"),
    [
        ({"options": "{"}, 400, "unreadable"),
        ({"options": "[]"}, 422, "wrong_type"),
        ({"options": '{"prior": true, "prior": false}'}, 422, "duplicate_key"),
        ({"options": '{"evidnce": {}}'}, 422, "unknown_field"),
        ({"options": '{"network": {}}'}, 422, "conflicting_fields"),
        ({"option": "{}"}, 422, "unknown_field"),
        ({"encoding": "klingon"}, 400, "unreadable"),
    ],
)
def test_a_faulty_form(client, parts, status, code):
    assert problem(upload(client, BIF, **parts), status)[0][0] == code


def test_no_file_or_two(client):
    assert problem(client.post("/posterior/file", json={}), 400) == [("unreadable", "")]
    assert problem(client.post("/posterior/file", files={"options": b"{}"}), 422) == [
        ("missing", "")
    ]
    two = [("file", BIF.encode())] * 2
    assert problem(client.post("/posterior/file", files=two), 422) == [("conflicting_fields", "")]


def test_a_saved_body_is_converted_without_its_question(client):
    response = upload(
        client, json.dumps(example("missed-pin")), '{"format": "bif"}', "/posterior/export/file"
    )
    assert (response.status_code, response.headers["hra-warnings"]) == (200, "unused")


def test_a_form_that_breaks_off_is_not_answered_without_its_last_part(client):
    parts = {"files": {"options": (None, "{}"), "file": BIF.encode(), "encoding": (None, "utf-8")}}
    request = client.build_request("POST", "/posterior/file", **parts)
    headers = {"Content-Type": request.headers["content-type"]}
    response = client.post("/posterior/file", content=request.read()[:-20], headers=headers)
    assert problem(response, 400) == [("unreadable", "")]
