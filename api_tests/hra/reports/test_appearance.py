import pytest

from api_tests.hra.reports.samples import AWKWARD, EXAMPLES, reported
from api_tests.hra_api.test_browser import browser_page, needs_chromium

pytestmark = needs_chromium

# Slanted labels' upright boxes overlap while their letters do not.
FAULTS = """() => [...document.querySelectorAll("figure svg")].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .map(text => [text.textContent, text.getBoundingClientRect(), !text.getCTM().b]);
  const upright = texts.filter(([, , isUpright]) => isUpright);
  return [
    ...texts.filter(([, a]) => a.left < frame.left - 1 || a.right > frame.right + 3 ||
      a.top < frame.top - 3 || a.bottom > frame.bottom + 2).map(([text]) => ["cut off", text]),
    ...upright.flatMap(([text, a], index) => upright.slice(0, index).filter(([, b]) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2.5).map(([other]) => [text, other])),
  ];
})"""
TOO_WIDE = """() => [...document.querySelectorAll("table")]
  .filter(table => table.offsetWidth > document.body.offsetWidth + 1)
  .map(table => table.rows[0].innerText)"""


@pytest.fixture(scope="module")
def page():
    with browser_page() as page:
        yield page


@pytest.mark.parametrize("name", EXAMPLES | AWKWARD)
def test_nothing_overlaps_or_runs_off_the_page(page, name):
    page.set_content(reported(*(EXAMPLES | AWKWARD)[name]).html)
    assert page.evaluate(FAULTS) == []
    assert page.evaluate(TOO_WIDE) == []
