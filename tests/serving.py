"""Starting a server on loopback and a browser to visit it, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
CUTWISE = [str(Path(sys.executable).with_name("cutwise")), "--no-browser", "--port"]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def serving(command=CUTWISE, cwd=None, **environment):
    """Runs `command` with a free port as its last argument. Yields the address and the process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([*command, str(port)], cwd=cwd, env=os.environ | environment, stdout=log, stderr=log)
        try:
            for _ in range(3000):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                        break
                time.sleep(0.02)
            if process.poll() is None:
                yield f"http://127.0.0.1:{port}", process
            log.seek(0)
            output = log.read().decode()
            assert process.poll() is None and "explorer/" not in output, output  # no crash, no traceback of ours
        finally:
            process.kill()
            process.wait()


@contextmanager
def browsing():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True).first


# Streamlit's page looks idle between asking for a run and hearing that it has begun, however long that takes.
_WATCH_THE_LINE = """() => {
    if ('isUnanswered' in window) return;
    window.isUnanswered = false;
    const send = WebSocket.prototype.send;
    const hear = () => { window.isUnanswered = false; window.idleSince = null; };
    WebSocket.prototype.send = function (message) {
        window.isUnanswered = true;
        this.addEventListener('message', hear);
        send.call(this, message);
    };
}"""


def settle(page):
    """Wait until the server has answered and finished, and has stayed so for a moment."""
    page.evaluate(_WATCH_THE_LINE)
    page.wait_for_function(
        """() => {
            const idle = !window.isUnanswered
                && document.querySelector('[data-test-script-state=notRunning] :is(h1, [data-testid=stSidebar])')
                && !document.querySelector('[data-stale=true]');
            window.idleSince = idle ? (window.idleSince ?? performance.now()) : null;
            return idle && performance.now() - window.idleSince > 400 && !(window.idleSince = null);
        }""",
        polling=100,
        timeout=180_000,
    )
    assert not page.get_by_test_id("stException").count(), page.get_by_test_id("stException").inner_text()


def choose(page, label, option):
    page.get_by_role("combobox", name=label).first.click()
    page.keyboard.type(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def upload(page, file, which=0):
    with page.expect_response(lambda response: response.request.method == "PUT"):
        page.locator("input[type=file]").nth(which).set_input_files(file)
    settle(page)


def play_through(page):
    """Press Play and return every sentence up to the last. The page collects them, as polling would miss some."""
    narration = page.get_by_test_id("narration")
    narration.evaluate(
        """narration => {
            window.narrated = [];
            new MutationObserver(() => narrated.push(narration.textContent)).observe(narration, {childList: true});
        }"""
    )
    button(page, "Play").click()
    page.wait_for_function("() => narrated.at(-1)?.includes('finished tree of')", timeout=120_000)
    return page.evaluate("narrated")
