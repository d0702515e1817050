"""Runs the snippets in the README and docs/.

A `python` block, or an `sh` block that calls curl or shows its output, is run. A `text` block
right after it is its output. A `json` block right after it is part of its output, to the digits
shown.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from api_tests.support import ROOT, as_written, doc_table
from hra.core import limits

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SNIPPET = re.compile(r"^```(python|sh)\n(.*?)^```\n(?:\n```(text|json)\n(.*?)^```\n)?", re.M | re.S)


def snippets():
    for page in PAGES:
        for number, found in enumerate(SNIPPET.findall(page.read_text("utf-8")), 1):
            yield pytest.param(*found, id=f"{page.name}-{number}")


class Written(str):
    """A number, with the digits that the page shows."""


def assert_part_of(shown, actual):
    if isinstance(shown, dict):
        for key in shown:
            assert_part_of(shown[key], actual[key])
    elif isinstance(shown, list):
        assert 0 < len(shown) <= len(actual) or shown == actual
        for pair in zip(shown, actual, strict=False):
            assert_part_of(*pair)
    else:
        assert actual == (as_written(shown) if isinstance(shown, Written) else shown)


@pytest.mark.parametrize(("language", "code", "form", "shown"), list(snippets()))
def test_snippet(language, code, form, shown, service_url, monkeypatch, capsys):
    if language == "sh" and "curl" not in code and not form:
        # Set-up commands are not run from inside the tests, but what they name must be there.
        paths = re.findall(r"\b(?:scripts|docker|benchmarks)/[\w./-]+", code)
        assert [path for path in paths if not (ROOT / path).exists()] == []
        return
    code = code.replace("http://127.0.0.1:8000", service_url)
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    if language == "python":
        exec(code, {})
        output = capsys.readouterr().out
    else:
        output = subprocess.check_output(["sh", "-ec", code], encoding="utf-8")
    assert form, "Show the snippet's output in a text or json block."
    if form == "json":
        assert_part_of(json.loads(shown, parse_float=Written), json.loads(output))
    else:
        assert output.strip() == shown.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_table_of_limits_shows_every_limit():
    shown = [int(row[1].replace(",", "")) for row in doc_table("limits.md", "Limits")]
    assert shown == [value for name, value in vars(limits).items() if name.isupper()]


def test_every_code_is_documented():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("service/**/*.py"))
    raised = re.findall(
        r'(?:\.error|\.warn|\binvalid|RefusedError)\(\s*(?:[\w.]+,\s*)?"(\w+)"', source
    )
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert {code for code in raised if f"`{code}`" not in page} == set()
