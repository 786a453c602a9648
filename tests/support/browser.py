"""A dashboard on loopback, and a Chromium page that can reach nothing else."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from urllib.request import ProxyHandler, build_opener

import psutil
from playwright.sync_api import expect

from tests.support.networks import ROOT

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
LOCALES = {"en": "en-US", "id": "id-ID"}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
expect.set_options(timeout=30_000)


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("LUMBUNG_BROWSER") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


def new_page(browser, *, language="en", size=LAPTOP, theme="light"):
    """`page.blocked` lists each request that tried to leave loopback."""
    context = browser.new_context(locale=LOCALES[language], viewport=size, color_scheme=theme)
    blocked = []

    def block(route):
        blocked.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^(?!http://127\.0\.0\.1:)"), block)
    page = context.new_page()
    page.blocked = blocked
    return page


def idle(page):
    """Wait until the script has ended and no job shows progress."""
    app = page.get_by_test_id("stApp")
    for _ in range(2):  # a click takes a moment to start its run
        page.wait_for_timeout(150)
        expect(page.get_by_role("heading", level=1).first).to_be_visible()
        expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
        expect(page.get_by_role("progressbar")).to_have_count(0)
        expect(app).to_have_attribute("data-test-script-state", "notRunning")


def drawn_map(page, number=0):
    return page.locator("iframe[title*=folium]").nth(number).content_frame


def open_cell(page, row, column):
    """The first grid's cell editor. Rows and columns count from 0; the grid is a canvas."""
    canvas = page.get_by_test_id("data-grid-canvas").first
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    page.mouse.click(box["x"] + 70, box["y"] + 52 + 35 * row)
    page.wait_for_timeout(200)
    page.keyboard.press("Escape")  # a click on the selected cell opens it
    page.mouse.click(box["x"] + 70, box["y"] + 52 + 35 * row)
    for key in ["Home", *["ArrowRight"] * column, "Enter"]:
        page.wait_for_timeout(80)
        page.keyboard.press(key)
    return page.locator("#portal textarea, #portal input")


def fill_cell(page, row, column, text):
    """The editor stays open. It takes a frame or two to pass its text on to the grid."""
    editor = open_cell(page, row, column)
    editor.fill(text)
    page.wait_for_timeout(80)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return editor


def type_in_cell(page, row, column, text):
    fill_cell(page, row, column, text).press("Enter")


def visit(page, server, path=""):
    page.goto(f"{server.url}/{path}")
    idle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).locator("visible=true").first.click()
    idle(page)


def sees(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


class Server:
    def __init__(self, home, port=None):
        if port is None:
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
        self.home, self.port, self.url = home, port, f"http://127.0.0.1:{port}"

    def start(self):
        command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
        self.process = subprocess.Popen(
            [*command, f"--server.port={self.port}"],
            cwd=ROOT,
            env={**os.environ, "LUMBUNG_HOME": str(self.home)},
            stdout=subprocess.DEVNULL,
        )
        deadline = time.monotonic() + 60
        while True:
            try:
                build_opener(ProxyHandler({})).open(f"{self.url}/_stcore/health", timeout=2).close()
                return self
            except OSError:
                assert self.process.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)

    def kill(self):
        """Without warning, as a power cut would."""
        workers = psutil.Process(self.process.pid).children(recursive=True)
        self.process.kill()
        self.process.wait()
        _, alive = psutil.wait_procs(workers, timeout=3)
        for worker in alive:
            worker.kill()
