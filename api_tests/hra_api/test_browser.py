import json
import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from api_tests.support import as_written, running_service

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

needs_chromium = pytest.mark.skipif(not CHROMIUM and not os.getenv("CI"), reason="needs Chromium")
pytestmark = needs_chromium


@contextmanager
def browser_page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser.new_page()
        browser.close()


@pytest.fixture
def page():
    with browser_page() as page:
        yield page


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
        with page.expect_response("**/safety/hra/fuse?*") as answer:
            page.get_by_role("button", name="Execute").click()
        assert answer.value.status == 200
    assert [
        url for url in requested if not url.startswith((service.url + "/safety/hra", "data:"))
    ] == []


def test_a_template_goes_through_the_upload_form(page, service_url, client):
    template = {"name": "slim.xlsx", "mimeType": "", "buffer": client.get("/slim/template").content}
    page.goto(service_url)
    page.locator(".opblock-summary-path[data-path='/slim/file']").click()
    page.locator("input[type=file]").last.set_input_files(template)
    page.wait_for_timeout(500)  # Swagger UI takes in a change after a delay
    with page.expect_response("**/slim/file*") as answer:
        page.get_by_role("button", name="Execute").click()
    assert answer.value.ok, answer.value.text()
    heps = {task["id"]: task["hep"] for task in answer.value.json()["tasks"]}
    assert heps["3.7"] == as_written("2.84E-01")
