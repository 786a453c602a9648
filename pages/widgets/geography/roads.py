"""Better km than straight lines give: from a road map, a server, or the owner's own figures."""

import os
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core import access
from core.network.estimates import fitted_road_factor
from core.network.network import Network
from core.network.roads import Measured, Source, blank_km
from core.optimize.request import Progress, StoppedError, Watch
from core.optimize.runtime.road_job import RoadProgress, measure_roads
from core.optimize.solving import run_in_worker
from core.text.faults import InputError
from core.text.messages import _, msg
from core.text.numbers import Percent

from .. import session
from ..jobs import forget_job, has_job, run_job
from ..text import note, plain, show_faults

SLOT = "road distances"
SERVER_VARIABLE = "LUMBUNG_OSRM_SERVER"
MOST_SECONDS = 3600
WORTH_CHANGING = 0.03  # of the road factor


def offer_road_distances(network: Network) -> None:
    """Folded away until it is wanted, and absent once every km is typed."""
    done, measured = st.session_state.get("roads:measured", (None, None))
    if done == network.fingerprint:
        st.success(plain(measured.summary), icon=":material/check:")
        for caution in measured.cautions:
            st.warning(plain(caution), icon=":material/wrong_location:")
    if not blank_km(network).any():
        return
    tried, faults = st.session_state.get("roads:refused", (None, ()))
    with st.expander(
        _("Get road distances"), has_job(SLOT) or bool(tried), icon=":material/route:"
    ):
        source = _choose_source()
        if not source:
            forget_job(SLOT)
            return
        inputs = network.fingerprint, getattr(source, "file_id", source)
        work, button = partial(_measure, network, source), _("Fill in the km")
        outcome = run_job(SLOT, inputs, work, unasked=False, button=button, describe=_stage)
        if tried == inputs and not has_job(SLOT):
            show_faults(faults, _("That did not work. Your saved data has not changed."))
    if not outcome:
        return
    forget_job(SLOT)  # the button comes back, since a server or a download may do better next time
    if isinstance(outcome, InputError):
        st.session_state["roads:refused"] = inputs, outcome.faults
    elif session.save(outcome.network):
        st.session_state["roads:measured"] = outcome.network.fingerprint, outcome
        st.session_state.pop("roads:refused", None)
    st.rerun()


def _is_hosted() -> bool:
    """Without a password, the gate lets in only this computer."""
    return bool(access.configured_password())


def _choose_source() -> Source | UploadedFile | None:
    """Visitors to a hosted dashboard may not have it open its files, or call other servers."""
    hosted = _is_hosted()
    server = os.environ.get(SERVER_VARIABLE, "")
    ways = {"upload": _("Upload a small map")}
    if not hosted:
        ways = {"file": _("A map on this computer"), **ways}
    if server or not hosted:
        ways["server"] = _("An OSRM server")
    way = next(iter(ways))
    if len(ways) > 1:
        way = st.radio(
            _("Roads from"), list(ways), 0, ways.__getitem__, key="roads:way", horizontal=True
        )
    if way == "server":
        note(_("Your places' coordinates are sent to this server, but no names or addresses."))
        typed = st.text_input(
            _("The server's address"),
            server,
            placeholder="http://localhost:5000",
            key="roads:server",
            disabled=hosted,
        )
        return server if hosted else typed.strip()
    st.caption(
        plain(_("Download your island's .osm.pbf file once, and it works without internet:"))
        + " [download.geofabrik.de](https://download.geofabrik.de/asia/indonesia.html)"
    )
    if way == "upload":
        return st.file_uploader(_("Map file"), type="pbf", key="roads:upload")
    chosen = st.selectbox(
        _("Map file"),
        (found := _downloaded_maps()),
        index=0 if found else None,
        key="roads:file",
        placeholder=_("Paste the file's full path…"),
        accept_new_options=True,
    )
    # Windows' "Copy as path" adds the quotes.
    return Path(os.path.expanduser(chosen.strip().strip('"'))) if chosen else None  # noqa: PTH111


def _downloaded_maps() -> list[str]:
    from platformdirs import user_desktop_path, user_documents_path, user_downloads_path

    folders = (user_downloads_path(), user_desktop_path(), user_documents_path())
    return [str(path) for folder in folders for path in sorted(folder.glob("*.pbf"))]


def _measure(
    network: Network, source: Source | UploadedFile, watch: Watch
) -> Measured | InputError:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if isinstance(source, UploadedFile):
            name = "".join(c for c in source.name if c.isalnum() or c in "-_.")[-80:]
            path = Path(folder) / (name.strip(".") or "map")
            path.write_bytes(source.getvalue())
            source = path
        try:
            found = run_in_worker(
                measure_roads, network, source, time_limit=MOST_SECONDS, watch=watch
            )
        except InputError as error:
            return error
    if watch.stopped:
        raise StoppedError
    return found or InputError([msg("This took over an hour. Use a smaller map, or fewer places.")])


def _stage(progress: Progress) -> str:
    if isinstance(progress, RoadProgress):
        return f"{progress.stage}… {Percent(progress.done)}"
    return _("Working…")


def offer_road_factor(network: Network) -> None:
    """Only if some km are estimates, and the typed ones call for another factor."""
    if not any((leg.estimated & leg.permitted).any() for leg in network.legs.values()):
        return
    fit, now = fitted_road_factor(network), network.settings.road_factor
    if not fit or abs(fit.factor / now - 1) < WORTH_CHANGING:
        return
    advice = _(
        "The {count} known distances are typically {factor} times the straight line, "
        "but estimates use {now}.",
        count=fit.lanes,
        factor=fit.factor,
        now=now,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(advice))
        label = plain(_("Use {factor}", factor=fit.factor))
        st.button(label, key="roads:factor", on_click=_use_factor, args=(fit.factor,))


@session.callback
def _use_factor(factor: float) -> None:
    network = session.shown().network
    if session.save(replace(network, settings=replace(network.settings, road_factor=factor))):
        session.notify(msg("Saved."))
