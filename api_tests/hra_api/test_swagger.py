import json
import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from api_tests.support import as_written

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

pytestmark = pytest.mark.skipif(not CHROMIUM and not os.getenv("CI"), reason="needs Chromium")


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser.new_page()
        browser.close()


def test_execute_gives_the_towing_heps_with_no_other_host(page, service_url):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(service_url)
    page.locator(".opblock-summary-path[data-path='/slim']").click()
    page.get_by_role("button", name="Execute").click()
    shown = page.locator(".live-responses-table .highlight-code code").first.text_content()

    heps = {task["id"]: task["hep"] for task in json.loads(shown)["tasks"]}
    assert len(heps) == 36
    assert heps["3.7"] == as_written("2.84E-01")
    assert [url for url in requested if not url.startswith((service_url, "data:"))] == []
