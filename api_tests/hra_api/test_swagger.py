import json
import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from api_tests.support import as_written, running_service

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


def test_authorize_works_under_a_path_prefix(page):
    with running_service(HRA_API_KEYS="open-sesame", HRA_ROOT_PATH="/safety/hra") as service:
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.goto(service.url + "/safety/hra")
        page.locator(".auth-wrapper .authorize").click()
        page.locator(".auth-container input").first.fill("open-sesame")
        page.locator(".auth-container .authorize").first.click()
        page.locator(".close-modal").click()
        page.locator(".opblock-summary-path[data-path='/fuse']").click()
        with page.expect_response("**/safety/hra/fuse") as answer:
            page.get_by_role("button", name="Execute").click()
        assert answer.value.status == 200
    assert [
        url for url in requested if not url.startswith((service.url + "/safety/hra", "data:"))
    ] == []
