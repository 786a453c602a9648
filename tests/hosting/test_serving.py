"""Real servers, started as the owner would and always reached over loopback."""

import socket

import psutil
from playwright.sync_api import expect

from core import load_network
from tests.browser.conftest import browser, page  # noqa: F401
from tests.optimize.runtime.processes import (
    LUMBUNG,
    children,
    free_port,
    line_with,
    needs_ctrl_c,
    press_ctrl_c,
    running,
    survivors,
)

# ruff: noqa: F811

PASSWORD = "padi di lumbung"
ANSWER = "Rp 441,076,050"


def address(server):
    return line_with(server, "Lumbung is running at").split()[-1]


def listening(server):
    family = [psutil.Process(server.pid), *children(server)]  # on Windows, python.exe is a launcher
    sockets = [s for process in family for s in process.net_connections()]
    return [tuple(s.laddr) for s in sockets if s.status == psutil.CONN_LISTEN]


@needs_ctrl_c
def test_it_takes_the_next_free_port_on_loopback_and_ctrl_c_ends_everything(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports = [taken.getsockname()[1], free_port()]
        code = f"from core.cli import dashboard; dashboard.USUAL_PORTS = {ports}\n{LUMBUNG}"
        with running(code, "--no-browser", cwd=tmp_path) as server:
            assert address(server) == f"http://127.0.0.1:{ports[1]}"
            assert listening(server) == [("127.0.0.1", ports[1])]
            workers = children(server)
            press_ctrl_c(server)
            assert (server.stderr.read(), server.wait()) == ("", 0)
    assert workers and survivors(workers) == []


def test_host_asks_for_the_password_once_for_each_browser(page, tmp_path, cilegon):
    words = ("--host", "--no-browser", "--port", free_port())
    with running(LUMBUNG, *words, LUMBUNG_PASSWORD=PASSWORD) as server:
        home = address(server)
        assert listening(server)[0][0] == "0.0.0.0"
        page.goto(home)
        page.get_by_label("Password", exact=True).fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text(ANSWER).first).to_be_visible()
        for _ in range(2):
            with page.expect_download() as download:
                page.get_by_role("button", name="Download Excel").click()
        assert download.value.url.startswith("blob:")  # no address on the server holds the file
        download.value.save_as(tmp_path / "plan.xlsx")
        assert load_network(tmp_path / "plan.xlsx") == cilegon
        page.goto(f"{home}/details")
        expect(page.get_by_role("heading", name="Details")).to_be_visible()

        page.context.clear_cookies()
        page.reload()
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()
        expect(page.get_by_text("Cilegon")).to_have_count(0)


def test_streamlit_on_a_wider_address_shows_no_data(page):
    port = free_port()
    options = {
        "server.address": "0.0.0.0",
        "server.port": port,
        "server.headless": "true",
        "logger.hideWelcomeMessage": "true",  # or Streamlit asks the internet for our address
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    code = "from streamlit.web.cli import main; main()"
    with running(code, "run", "app.py", *flags, LUMBUNG_PASSWORD="") as server:
        for _ in range(1200):
            if listening(server):
                break
            page.wait_for_timeout(100)
        page.goto(f"http://127.0.0.1:{port}/data")
        expect(page.get_by_role("heading", name="Lumbung needs a password")).to_be_visible()
        expect(page.get_by_text("Cilegon")).to_have_count(0)
