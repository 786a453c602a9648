"""Takes files or pasted cells."""

from typing import Any

import streamlit as st

from core.reading.limits import MAX_FILE_MB
from core.reading.sheets.opening import Upload
from core.text.messages import _


def take_uploads(slot: str, label: str, *, several: bool = False) -> list[Upload]:
    """One file or pasted cells, or else `several` files."""
    key = f"upload:{slot}:{st.session_state.get('uploads done', 0)}"
    _translate_uploader()
    # No filter on the file's ending: Streamlit's refusal is in English, and names no remedy.
    options: dict[str, Any] = {"key": key, "max_upload_size": MAX_FILE_MB}
    if several:
        files = st.file_uploader(label, accept_multiple_files=True, **options)
        latest = {file.name: file for file in files}  # a corrected file replaces its namesake
        return [Upload(name, file.getvalue()) for name, file in latest.items()]
    if file := st.file_uploader(label, **options):
        return [Upload(file.name, file.getvalue())]
    with st.expander(_("Or paste cells from Excel")), st.form(f"{key}:form", border=False):
        pasted = st.text_area(
            _("Copy the cells with their headers, and paste them here"), key=f"{key}:text"
        )
        st.form_submit_button(_("Read the pasted cells"))
    return [Upload(_("Pasted cells"), pasted.encode("utf-8", "replace"))] if pasted.strip() else []


def _translate_uploader() -> None:
    """Streamlit has no setting for these words, so frame.css shows them from variables."""
    limit = _("Excel, ods or csv, up to {size} MB", size=MAX_FILE_MB)
    words = f'--choose-file: "{_("Choose a file")}"; --file-limit: "{limit}"'
    st.html(f"<style>:root {{ {words} }}</style>")
