import os
import socket

import pytest

from core.cli import dashboard


@pytest.fixture
def started(monkeypatch):
    """The (host, port, password) of each server that would have been started."""
    servers = []
    monkeypatch.setenv("LUMBUNG_PASSWORD", "")
    monkeypatch.setattr(dashboard, "_announce", lambda *_: None)
    monkeypatch.setattr(dashboard, "_warm_up", lambda: None)
    monkeypatch.setattr(dashboard, "_is_free", lambda host, port: port != 8501)
    monkeypatch.setattr(
        dashboard,
        "_run_streamlit",
        lambda host, port: servers.append((host, port, os.environ["LUMBUNG_PASSWORD"])),
    )
    return servers


def type_at_the_prompts(monkeypatch, *answers):
    typed = iter(answers)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda _: next(typed))


def test_alone_it_serves_this_computer_on_the_first_free_port(lumbung, started):
    assert lumbung().status == 0
    assert lumbung("--port", 9000, "--no-browser").status == 0
    assert started == [("127.0.0.1", 8502, ""), ("127.0.0.1", 9000, "")]


@pytest.mark.parametrize("password", ["", "short"])
def test_host_refuses_to_start_without_a_real_password(lumbung, started, monkeypatch, password):
    monkeypatch.setenv("LUMBUNG_PASSWORD", password)
    done = lumbung("--host")
    assert (done.status, started) == (2, [])
    assert "at least 8 characters" in done.err and "LUMBUNG_PASSWORD" in done.err


def test_host_asks_for_a_password_twice(lumbung, started, monkeypatch):
    type_at_the_prompts(monkeypatch, "first typing", "second typing", "long enough", "long enough")
    assert "differ" in lumbung("--host").err
    assert lumbung("--host").status == 0
    assert started == [("0.0.0.0", 8502, "long enough")]


def test_a_port_that_is_taken_or_impossible_is_bad_input(lumbung):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = lumbung("--port", port)
    assert done.status == 2
    assert f"Port {port} is in use" in done.err
    assert "1 to 65535" in lumbung("--port", 70000).err
