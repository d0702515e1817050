import os

import pytest
from playwright.sync_api import expect, sync_playwright

from api_tests.hra_api.test_browser import CHROMIUM
from api_tests.support import ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
_FITS_ACROSS = "comparison.scrollWidth <= comparison.clientWidth"

expect.set_options(timeout=30_000)


class App:
    """The page in a browser, which notes all that it should never do."""

    def __init__(self, page):
        self.page, self.requests, self.complaints = page, [], []
        self.report = page.frame_locator("iframe")
        self.findings = self.report.locator(".finding")
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.complaints.append(error.message))
        page.on("dialog", lambda dialog: self.complaints.append(dialog.message))
        page.on("console", self._note)

    def _note(self, message):
        """Chromium logs each violation of a policy, in any frame. It also logs each refusal."""
        if message.type == "error" and "the server responded with a status" not in message.text:
            self.complaints.append(message.text)

    def open(self, url):
        self.url = url
        self.page.goto(f"{url}/app")
        return self

    def choose(self, files):
        given = [
            {
                "name": name,
                "mimeType": "",
                "buffer": data.encode() if isinstance(data, str) else data,
            }
            for name, data in files.items()
        ]
        self.page.locator("#picker").set_input_files(given)

    def drop(self, files):
        script = """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, [list(each) for each in files.items()])

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, name):
        return self.page.get_by_role("textbox", name=name)

    def list(self, name):
        return self.page.get_by_role("combobox", name=name)

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def shows(self, finding):
        expect(self.findings).to_contain_text(finding)
        expect(self.page.locator("#stale")).to_be_hidden()

    def download(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value.path().read_bytes()

    def command(self):
        self.button("Copy as curl").click()
        command = self.page.locator("#command").input_value()
        self.button("Close").click()
        return command

    def check_access(self):
        """No serious finding of axe-core, and nothing wider than the window."""
        assert self.page.evaluate("document.querySelector('main').scrollWidth") <= 1024
        assert self.page.evaluate(_FITS_ACROSS)
        if not AXE.exists() and not os.getenv("CI"):
            return
        if self.page.evaluate("typeof axe") == "undefined":
            self.page.evaluate(AXE.read_text("utf-8"))
        found = self.page.evaluate("axe.run({ iframes: false, preload: false })")["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.getenv("CI"):
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def unopened(browser):
    app = App(browser.new_page(viewport={"width": 1024, "height": 768}))
    yield app
    app.page.close()
    origin = "/".join(app.url.split("/")[:3])
    assert [url for url in app.requests if not url.startswith((app.url, f"blob:{origin}/"))] == []
    assert app.complaints == []


@pytest.fixture
def app(unopened, service_url):
    return unopened.open(service_url)
