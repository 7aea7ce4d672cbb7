import os
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

from cocolib.publish.catalogue import notebooks
from cocolib.publish.server import local_server
from tests.publish.small_book import SmallBook

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE = 300_000  # milliseconds; Python takes a while to start in a browser on a busy machine


@pytest.fixture
def figure_count():
    """How many figures the stored notebooks show."""
    return sum(
        notebook.path.read_text(encoding="utf-8").count('"cocolib": {') for notebook in notebooks()
    )


@pytest.fixture(scope="module")
def small_book(tmp_path_factory):
    """A checkout of two short chapters, which a module's tests may edit and build."""
    return SmallBook(tmp_path_factory.mktemp("small book"))


@pytest.fixture(scope="module")
def browser(program):
    path = program(os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "chromium")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def page(browser):
    """A page that fails its test on an outside request, a missing file or a script error."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 800}), []
    context.set_default_timeout(PATIENCE)

    def watch(request):  # OFFLINE stops it; intercepting would cut kernels off from their files
        if not request.url.startswith(("file:", "blob:", "data:", "http://127.0.0.1:")):
            faults.append(f"outside request: {request.url}")

    def listen(said):  # JupyterLite asks the server about the reader's own folders, in vain
        if said.type == "error" and "/lite/api/contents/" not in said.location["url"]:
            faults.append(f"{said.text} {said.location['url']}")

    context.on("request", watch)
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("console", listen)
    yield page
    context.close()
    assert not faults


@pytest.fixture
def serve(tmp_path):
    """Serve a site under a sub-path, as GitHub Pages does, and return its address."""
    root = tmp_path / "host"
    root.mkdir()
    (root / "index.html").touch()
    (root / "favicon.ico").touch()
    with local_server(root, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def address(site):
            if not (root / "owner-book").is_symlink():
                (root / "owner-book").symlink_to(site)
            return f"http://127.0.0.1:{server.server_port}/owner-book"

        yield address
        server.shutdown()
