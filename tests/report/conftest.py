import os
import shutil

import pytest

from vaxloc.report.html import render_report

QUIET = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report from a file. Any console message, dialog or further request fails the test."""
    pages, trouble, file = [], [], tmp_path / "report.html"

    def visit(results, *, width=1100, scripts=True, at=""):
        file.write_text(render_report(results), encoding="utf-8")
        page = browser.new_page(viewport={"width": width, "height": 800}, java_script_enabled=scripts)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda it: it.url.startswith((file.as_uri(), "data:")) or trouble.append(it.url))
        page.goto(file.as_uri() + at)
        pages.append(page)
        return page

    yield visit
    for page in pages:
        page.close()
    assert not trouble
