"""Download buttons whose file is made only when they are pressed."""

import re
from collections.abc import Callable, Sequence

import streamlit as st

from core.export.workbook import write_workbook
from core.network.network import Network
from core.text.language import current_language, speaking
from core.text.messages import _
from core.text.table import Table

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def file_name(*parts: object, extension: str) -> str:
    words = re.findall(r"\w+", " ".join(map(str, ("lumbung", *parts))).lower())
    return f"{'-'.join(words)[:80]}.{extension}"


def download_button(
    label: str, make: Callable[[], bytes | str], name: str, mime: str, key: str
) -> None:
    language = current_language()

    def in_language() -> bytes | str:  # Streamlit calls this on a thread of its own
        with speaking(language):
            return make()

    st.download_button(
        label, in_language, name, mime, key=key, on_click="ignore", icon=":material/download:"
    )


def export_button(
    network: Network, tables: Callable[[], Sequence[Table]], topic: object = "", key: str = "export"
) -> None:
    """The workbook holds the result's tables and then the inputs."""
    name = file_name(network.settings.name, topic, extension="xlsx")
    download_button(_("Download Excel"), lambda: write_workbook(network, tables()), name, XLSX, key)
