"""Download buttons whose file is made only when they are pressed."""

import json
import re
import secrets
from base64 import b64encode
from collections.abc import Callable, Sequence
from contextvars import copy_context

import streamlit as st

from core.access import configured_password
from core.export.workbook import write_workbook
from core.network.network import Network
from core.text.messages import _
from core.text.table import Table

from . import session
from .gate import require_access
from .language import apply_language
from .text import show_faults

ICON = ":material/download:"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def file_name(*parts: object, extension: str) -> str:
    words = re.findall(r"\w+", " ".join(map(str, ("lumbung", *parts))).lower())
    return f"{'-'.join(words)[:80]}.{extension}"


def download_button(
    label: str, make: Callable[[], bytes | str], name: str, mime: str, key: str
) -> None:
    if configured_password():
        _private_download(label, make, name, mime, key)
        return
    context = (
        copy_context()
    )  # the language and the unit: Streamlit makes the file on another thread

    def in_language() -> bytes | str:
        return context.copy().run(make)

    st.download_button(label, in_language, name, mime, key=key, on_click="ignore", icon=ICON)


@st.fragment
def _private_download(
    label: str, make: Callable[[], bytes | str], name: str, mime: str, key: str
) -> None:
    """Over this visitor's own connection: Streamlit's address for a file would answer anyone."""
    apply_language()
    if not st.button(label, key=key, icon=ICON):
        return
    require_access()
    with session.reporting(show_faults):
        content = make()
        data = b64encode(content.encode() if isinstance(content, str) else content).decode()
        file = json.dumps({"name": name, "type": mime, "data": data}).replace("<", "\\u003c")
        # A script that is the same as the last one would not be run again.
        script = f"/* {secrets.token_hex(4)} */ window.lumbungSave({file})"
        st.html(f'<script class="unseen">{script}</script>', unsafe_allow_javascript=True)


def export_button(
    network: Network, tables: Callable[[], Sequence[Table]], topic: object = "", key: str = "export"
) -> None:
    """The workbook holds the result's tables and then the inputs."""
    name = file_name(network.settings.name, topic, extension="xlsx")
    download_button(_("Download Excel"), lambda: write_workbook(network, tables()), name, XLSX, key)
