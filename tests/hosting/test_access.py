import pytest
import streamlit as st

from core import access
from core.access import Guard, is_private_visit
from tests.support.app import open_page, page_text, press
from tests.support.networks import ROOT

PASSWORD = "padi di lumbung"
PAGES = ["app.py", *sorted(f"pages/{path.name}" for path in ROOT.glob("pages/[!_]*.py"))]


class Clock:
    now = 1000.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def guard(monkeypatch, clock):
    monkeypatch.setenv("LUMBUNG_PASSWORD", PASSWORD)
    monkeypatch.setattr(type(st.context), "cookies", {})  # AppTest has no browser to ask
    monkeypatch.setattr(access, "GUARD", Guard(clock))
    return access.GUARD


@pytest.mark.parametrize(
    ("bound_to", "visitor", "headers", "private"),
    [
        ("127.0.0.1", None, {"Host": "localhost:8501"}, True),
        ("localhost", "::ffff:127.0.0.1", {"Host": "127.0.0.1:8501"}, True),
        ("::1", "::1", {"Host": "[::1]:8501"}, True),
        ("0.0.0.0", None, {"Host": "localhost:8501"}, False),
        (None, None, {}, False),
        ("127.0.0.1", "192.0.2.7", {}, False),
        ("127.0.0.1", None, {"Host": "lumbung.example"}, False),
        ("127.0.0.1", None, {"Host": "localhost", "X-Forwarded-For": "192.0.2.7"}, False),
        ("127.0.0.1", None, {"Host": "[broken"}, False),
    ],
)
def test_only_a_direct_visit_to_a_loopback_server_is_private(bound_to, visitor, headers, private):
    assert is_private_visit(bound_to, visitor, headers) is private


def test_a_pass_ends_with_time_or_with_its_password(guard, clock, monkeypatch):
    token = guard.sign_in(PASSWORD)
    assert guard.admits(token)
    assert not any(map(guard.admits, [None, "", PASSWORD, token[:-1]]))
    clock.now += access.PASS_SECONDS
    assert not guard.admits(token)
    token = guard.sign_in(PASSWORD)
    monkeypatch.setenv("LUMBUNG_PASSWORD", "something new")
    assert not guard.admits(token)


def test_wrong_tries_are_slowed_and_a_right_one_clears_the_count(guard, clock):
    waits = []
    for _ in range(9):
        clock.now += guard.seconds_to_wait()
        assert guard.sign_in("wrong") is None
        waits.append(guard.seconds_to_wait())
    assert waits == [0, 0, 2, 4, 8, 16, 32, 60, 60]
    assert guard.sign_in(PASSWORD) is None
    clock.now += 60
    assert guard.sign_in(PASSWORD)
    guard.sign_in("wrong")
    assert guard.seconds_to_wait() == 0


def test_without_a_password_nobody_signs_in(guard, monkeypatch):
    monkeypatch.setenv("LUMBUNG_PASSWORD", "")
    assert guard.sign_in("") is None


@pytest.mark.parametrize("path", PAGES)
def test_every_page_asks_first(guard, path):
    app = open_page(path)
    assert [button.label for button in app.button] == ["Sign in"]
    assert "Cilegon" not in page_text(app)
    assert not app.selectbox and not app.dataframe


@pytest.mark.parametrize("path", PAGES)
def test_on_a_wider_address_no_page_shows_data_without_a_password(path, monkeypatch):
    monkeypatch.setattr(access, "is_private_visit", lambda *_: False)
    app = open_page(path)
    assert "Lumbung needs a password" in page_text(app)
    assert app.code[0].value == "python run.py --host"
    assert not app.button and not app.selectbox and not app.dataframe


def test_signing_in_after_wrong_tries(guard, clock):
    def try_password(typed):
        app.text_input[0].set_value(typed)
        return page_text(press(app, "Sign in"))

    app = open_page()
    assert "That is not the password" in try_password("one")
    try_password("two")
    assert "Wait 2 s" in try_password("three")
    too_soon = try_password(PASSWORD)
    assert "Wait 2 s" in too_soon and "not the password" not in too_soon
    clock.now += 2
    assert "441,076,050" in try_password(PASSWORD)
