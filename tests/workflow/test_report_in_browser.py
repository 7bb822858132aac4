"""Run with `make test-browser`. It needs `chromium` on the PATH, or its path in CHROMIUM."""

import os
import shutil

import pytest

from cases import ROOT

pytestmark = pytest.mark.browser


def test_the_report_opens_offline_on_the_verdicts_and_shows_figures_and_the_rule_graph():
    from playwright.sync_api import expect, sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert chromium, "install Chromium, or set CHROMIUM to its path"
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(offline=True)
        problems = []
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))
        page.goto((ROOT / "results/report.html").as_uri())

        expect(page.get_by_text("On stars the lower bound is the better approximation")).to_be_in_viewport()
        expect(page.get_by_text('"platform"')).to_be_visible()
        expect(page.locator("#rulegraph canvas")).to_be_in_viewport()

        page.get_by_text("Figures of the paper").click()
        expect(page.locator("a[iconname=eye]")).to_have_count(7)
        page.locator("a[iconname=eye]").nth(2).click()
        page.wait_for_function("[...document.images].some(image => image.naturalWidth === 1400)")
        page.locator("a[iconname=information-circle]").nth(2).click()
        expect(page.get_by_text("Figure 3 of the paper")).to_be_visible()
        assert problems == []
