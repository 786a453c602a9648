"""Runs a screen under Streamlit's AppTest."""

import html
import re
import time

from streamlit.testing.v1 import AppTest

from core.store.scenarios import open_store
from tests.support.networks import ROOT


def open_page(path="app.py", *, network=None, language="en", view=None):
    """The screen once its work is done. A `network` becomes a new scenario first."""
    if network is not None:
        open_store().create("Test", network)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    if language:
        app.session_state["language"] = language
    if path != "app.py":
        app.switch_page(path)
    if view:
        app.query_params["view"] = view
    return settle(app.run())


def settle(app, seconds=90):
    """Rerun until no job is in progress, as the browser would."""
    deadline = time.monotonic() + seconds
    while any((button.key or "").endswith(":stop") for button in app.button):
        assert time.monotonic() < deadline, "the screen is still working"
        time.sleep(0.1)
        app.run()
    assert not app.exception
    assert "a fault of its own" not in (text := page_text(app)), text
    return app


def page_text(app):
    """All that the screen says, without markup."""
    parts = []
    for element in app.main:
        proto = getattr(element, "proto", None)
        if element.type == "html":
            body = re.sub(r"<(style|script)>.*?</\1>", "", proto.body, flags=re.S)
            parts.append(html.unescape(re.sub(r"(<[^>]*>)+", " ", body)))
        elif proto is not None:
            texts = (getattr(proto, field, "") for field in ("label", "body"))
            parts += [unescaped(text) for text in texts if isinstance(text, str)]
    return "\n".join(filter(None, parts)).replace("\u00a0", " ")


def unescaped(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "").replace("\u00a0", " ")


def press(app, label):
    (button,) = (button for button in app.button if unescaped(button.label) == label)
    return settle(button.click().run())


def field(app, label):
    inputs = (*app.text_input, *app.selectbox, *app.multiselect, *app.toggle, *app.radio)
    (found,) = (widget for widget in inputs if unescaped(widget.label) == label)
    return found
