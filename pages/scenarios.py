"""Naming, copying, deleting and restoring scenarios."""

from datetime import date
from functools import partial

import streamlit as st

from core.reading.network_reader import read_network
from core.store.archive import add_from_archive, write_archive
from core.store.scenarios import Entry, open_store
from core.text.messages import _, msg, some_of
from pages.widgets import session
from pages.widgets.export import download_button, file_name
from pages.widgets.frame import link, page
from pages.widgets.text import note, plain, say


@session.callback
def rename(id: int, key: str) -> None:
    open_store().rename(id, st.session_state.pop(key))
    session.notify(msg("Saved."))


@session.callback
def copy(id: int) -> None:
    made = open_store().copy(id)
    session.switch_scenario(made.id)
    session.notify(msg('You are now working in "{name}".', name=made.name))


@session.callback
def delete(entry: Entry) -> None:
    open_store().delete(entry.id)
    session.notify(msg('"{name}" is deleted. You can restore it below.', name=entry.name))


@session.callback
def restore(id: int) -> None:
    open_store().restore(id)


@session.callback
def cilegon_afresh() -> None:
    made = session.create_scenario("Cilegon", read_network("cilegon"))
    session.notify(msg('You are now working in "{name}".', name=made.name))


@session.callback
def open_archive(key: str) -> None:
    st.session_state["archives opened"] = st.session_state.get("archives opened", 0) + 1
    if not (file := st.session_state[key]):
        return
    if added := add_from_archive(open_store(), file.getvalue()):
        session.notify(msg("Scenarios added: {names}.", names=some_of(added)))
    else:
        session.notify(msg("You already have every scenario in this file."))


def offer_archive() -> None:
    st.header(plain(_("Keep a copy elsewhere")), anchor=False)
    note(_("One file holds all your scenarios, in case this computer is lost or replaced."))
    with st.container(horizontal=True):
        make = partial(write_archive, open_store())
        name = file_name(_("Scenarios"), date.today(), extension="zip")
        download_button(_("Download all scenarios"), make, name, "application/zip", "archive")
        with st.popover(_("Open such a file"), icon=":material/upload:"):
            key = f"archive:{st.session_state.get('archives opened', 0)}"  # a new one is empty
            label = _("Its scenarios are added to yours.")
            st.file_uploader(plain(label), "zip", key=key, on_change=open_archive, args=(key,))


def show_entry(entry: Entry, *, current: bool) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        key = f"name:{entry.id}:{entry.name}"
        changed = _(
            "Name (last changed {time})", time=f"{entry.changed.astimezone():%d-%m-%Y %H:%M}"
        )
        if key not in st.session_state:  # or a browser that has reconnected would keep its own
            st.session_state[key] = entry.name
        st.text_input(
            plain(changed), entry.name, key=key, on_change=rename, args=(entry.id, key), width=340
        )
        st.button(
            _("In use") if current else _("Use"),
            key=f"use:{entry.id}",
            disabled=current,
            on_click=session.callback(session.switch_scenario),
            args=(entry.id,),
        )
        st.button(_("Copy"), key=f"copy:{entry.id}", on_click=copy, args=(entry.id,))
        st.button(_("Delete"), key=f"delete:{entry.id}", on_click=delete, args=(entry,))


with page(msg("Scenarios")) as scenario:
    note(_("A scenario is one set of figures. Copy it to try a change and compare the two."))
    with st.container(horizontal=True, vertical_alignment="center"):
        link("pages/start.py", _("Set up your own business"), "new", ":material/add:")
        link("pages/upload.py", _("Open a network from a file"), icon=":material/upload:")
        st.button(_("Start again from the Cilegon case"), on_click=cilegon_afresh)
    for saved in open_store().entries():
        show_entry(saved, current=saved.id == scenario.id)
    if deleted := open_store().entries(deleted=True):
        st.header(plain(_("Deleted")), anchor=False)
    for gone in deleted:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(_("Restore"), key=f"restore:{gone.id}", on_click=restore, args=(gone.id,))
            say(gone.name)
    offer_archive()
