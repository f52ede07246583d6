"""The browsers, and the local servers that they are pointed at. The benchmarks use these too."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import websocket
from playwright.sync_api import sync_playwright

READY = "document.querySelectorAll('.explorer:not(.explorer-ready)').length === 0"
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
# The book needs no network, so neither browser may look up a host.
CHROMIUM = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
FIREFOX = """
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 0);
user_pref("intl.accept_languages", "de-DE");
"""


class NoBrowser(Exception):
    pass


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            raise NoBrowser(
                "Chromium is needed: install it with your package manager, or run "
                "`.venv/bin/playwright install chromium`."
            )
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM)
        try:
            yield browser
        finally:
            browser.close()


def swipe(page, x, y, across, down):
    """A finger's drag, as the browser's own touch events."""
    session = page.context.new_cdp_session(page)
    for k in range(13):
        points = [{"x": x + across * k / 12, "y": y + down * k / 12}]
        kind = "touchMove" if k else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_timeout(150)  # so that it does not fling
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    session.detach()


class Firefox:
    """A tab, driven over WebDriver BiDi, since Playwright cannot drive a stock Firefox."""

    def __init__(self, socket):
        self.socket, self.sent, self.faults = socket, 0, []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.tab = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **params):
        self.sent += 1
        self.socket.send(json.dumps({"id": self.sent, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv())).get("id") != self.sent:
            if reply["params"].get("level") == "error":
                self.faults.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, address):
        # In a new tab, since an explorer that updates the old address would seem to end the wait.
        old, self.tab = self.tab, self.call("browsingContext.create", type="tab")["context"]
        self.call("browsingContext.close", context=old)
        self.call("browsingContext.navigate", context=self.tab, url=address, wait="complete")
        self.evaluate(
            f"async () => {{ while (!({READY})) await new Promise(x => setTimeout(x, 20)); }}"
        )

    def evaluate(self, function, argument=None):
        code = f"(async () => JSON.stringify(await ({function})({json.dumps(argument)}) ?? null))()"
        done = self.call(
            "script.evaluate", expression=code, target={"context": self.tab}, awaitPromise=True
        )
        assert done["type"] == "success", done
        return json.loads(done["result"]["value"])

    def act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self.call("input.performActions", context=self.tab, actions=[source])


@contextmanager
def firefox(folder):
    """A Firefox of our own, with its profile in a folder. It is set to speak German."""
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if path is None:
        raise NoBrowser("Firefox is needed: install it with your package manager.")
    Path(folder, "user.js").write_text(FIREFOX)
    options = ["--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "0"]
    log = Path(folder, "firefox.log")
    with log.open("w") as output:
        environment = os.environ | {"HOME": str(folder)}
        process = subprocess.Popen([path, *options], stdout=output, stderr=output, env=environment)
    try:
        _wait_for("BiDi listening on", log, process)
        address = re.search(r"listening on (\S+)", log.read_text())[1]
        socket = websocket.create_connection(f"{address}/session", 60, suppress_origin=True)
        with closing(socket):
            yield Firefox(socket)
    finally:
        process.terminate()
        process.wait()


def _wait_for(words, log, process):
    deadline = time.monotonic() + 120
    while words not in log.read_text():
        if process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError(f"It did not start:\n{log.read_text()}")
        time.sleep(0.1)


@contextmanager
def serve(site):
    """The address of a folder that is served under a sub-path, and nowhere else."""
    prefix = "/course/book/"

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            inside = path.startswith(prefix)
            return super().translate_path(path.removeprefix(prefix) if inside else "/missing")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix}"
        finally:
            server.shutdown()


class Lab:
    """A running JupyterLab."""

    def __init__(self, folder, address, token):
        self.folder, self.address, self.token = folder, address, token

    def open(self, page, *sources):
        """Open a new notebook with these cells, and wait for its kernel."""
        name = secrets.token_hex(4)
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata=kernel), self.folder / f"{name}.ipynb"
        )
        page.set_default_timeout(120_000)
        page.goto(f"{self.address}lab/workspaces/{name}/tree/{name}.ipynb?token={self.token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )

    @staticmethod
    def run(page, index):
        """Run a cell, and return the element that holds its output."""
        page.evaluate(
            """async index => {
                jupyterapp.shell.currentWidget.content.activeCellIndex = index;
                await jupyterapp.commands.execute('notebook:run-cell');
            }""",
            index,
        )
        return page.locator(".jp-CodeCell").nth(index).locator(".jp-Cell-outputArea")


@contextmanager
def jupyterlab(folder):
    """A JupyterLab of our own, on a free port, that keeps all its files in a folder."""
    folder, token = Path(folder), secrets.token_hex(16)
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(folder / name.lower()) for name in places}
    environment.pop("EPITOOLS_BOOK", None)
    options = [
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    log = folder / "server.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        _wait_for("is running at", log, server)
        (record,) = (folder / "jupyter_runtime_dir").glob("jpserver-*.json")
        yield Lab(folder, json.loads(record.read_text())["url"], token)
    finally:
        server.terminate()
        server.wait()
