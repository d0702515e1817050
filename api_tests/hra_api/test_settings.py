import logging
from unittest.mock import Mock

import pytest

from api_tests.support import doc_table
from hra_api import logs, server
from hra_api.settings import Settings


@pytest.fixture
def serve(monkeypatch, caplog, tmp_path):
    """Everything up to listening."""
    monkeypatch.setattr(server.uvicorn, "run", lambda *_, **__: None)
    monkeypatch.setattr(server, "gc", Mock())
    monkeypatch.setattr(logs, "configure", lambda: None)
    monkeypatch.setattr(server.os, "environ", {})
    monkeypatch.setattr(server, "_MEMORY_LIMIT", tmp_path / "memory.max")

    def serve(host, **environment):
        server.os.environ.update(environment)
        server.serve(host, 0)
        return [
            record.getMessage() for record in caplog.records if record.levelno >= logging.WARNING
        ]

    return serve


@pytest.mark.parametrize(
    ("host", "keys", "warns"),
    [("127.0.0.1", "", False), ("::1", "", False), ("0.0.0.0", "", True), ("0.0.0.0", "k", False)],
)
def test_listening_beyond_loopback_with_no_key_warns(serve, host, keys, warns):
    assert len(serve(host, HRA_API_KEYS=keys)) == warns


@pytest.mark.parametrize(("limit", "warns"), [("max", False), (8 << 30, False), (6 << 30, True)])
def test_a_container_too_small_for_the_settings_is_pointed_out(serve, tmp_path, limit, warns):
    (tmp_path / "memory.max").write_text(f"{limit}\n")
    assert len(serve("localhost")) == warns


def test_a_misspelt_setting_is_pointed_out(serve):
    assert serve("localhost", HRA_API_KEY="k") == [
        "HRA_API_KEY is not a setting, and has no effect."
    ]


@pytest.mark.parametrize(
    ("name", "value"), [("HRA_API_KEYS", " , "), ("HRA_DEADLINE_SECONDS", "0")]
)
def test_a_bad_setting_stops_the_start(serve, caplog, name, value):
    with pytest.raises(SystemExit):
        serve("localhost", **{name: value})
    assert name in caplog.text


def test_the_manual_shows_every_setting_with_its_default():
    shown = {name: default for name, default, _ in doc_table("deployment.md", "Settings")}
    fields = Settings.model_fields.items()
    assert shown == {
        f"`HRA_{name.upper()}`": str(field.default or "none") for name, field in fields
    }
