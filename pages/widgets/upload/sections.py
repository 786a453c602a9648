"""The three kinds of upload: demand, one table, a whole network."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

import streamlit as st

from core.export.workbook import demand_template, write_workbook
from core.network.columns import TABLE_TITLES
from core.network.legs import LEGS
from core.network.network import Network
from core.reading.network_reader import read_network_files
from core.reading.preview import demand_change, demand_summary, network_change, network_contents
from core.reading.sheets.opening import Upload
from core.reading.table_reader import likelier_table, read_table
from core.reading.tables.demand import read_demand
from core.store.scenarios import Scenario
from core.text.messages import _, msg

from ..display import show_table
from ..export import XLSX, download_button, file_name
from ..text import note, say
from .attempt import Attempt, attempt_at
from .questions import offer_other_readings, put_questions
from .review import confirm, review
from .sheet import show_sheet
from .source import take_uploads

TABLE_HINTS = {
    "dcs": msg("A row for each DC, with its code or name and the columns that you want to change."),
    "customers": msg("A row for each customer, with its address and, if you have it, its demand."),
    "plants": msg("A row for each plant, with its code or name and its capacity."),
    "products": msg("A row for each product, with its name and what one piece weighs."),
    "supply": msg("A row for each product that a plant makes, with its capacity or cost if any."),
    "tariffs": msg("A carrier's price list by destination, or a row for each band or vehicle."),
    "fleet": msg("A row for each kind of vehicle, with its payload and costs."),
    **dict.fromkeys(
        LEGS, msg("Distances in km or prices a unit: a matrix, or a row for each lane.")
    ),
    "between": msg("Distances in km between customers: a matrix, or a row for each pair."),
    "settings": msg("A row for each setting, with its name and its value."),
}


def upload_demand(scenario: Scenario) -> None:
    before = scenario.network
    say(
        _(
            "Upload your own sheet as it is: a list of customers, a column for each month, "
            "or order lines with dates. You see how it was read before anything changes."
        )
    )
    name = file_name(_("Demand"), extension="xlsx")
    download_button(_("Download a template"), partial(demand_template, before), name, XLSX, "form")
    if not (uploads := take_uploads("demand", _("Demand file"))):
        return
    attempt = attempt_at("demand", uploads, partial(read_demand, before), before.fingerprint)
    if (after := _settled(attempt, before)) is None:
        return
    review(attempt, demand_summary(before, after), demand_change(before, after))
    confirm(scenario, after, _scenario_name(scenario, uploads))


def upload_table(scenario: Scenario) -> None:
    before = scenario.network
    titles = {table: str(TABLE_TITLES[table]) for table in TABLE_HINTS}
    if (linked := st.query_params.pop("table", None)) in titles:
        st.session_state["upload table"] = linked
    table = st.selectbox(
        _("Which table?"),
        list(titles),
        format_func=titles.__getitem__,
        key="upload table",
        width=420,
    )
    note(TABLE_HINTS[table], _("What the file leaves out stays as it is."))
    _network_template(scenario)
    if not (uploads := take_uploads("table", _("File with the table"))):
        return
    attempt = attempt_at(table, uploads, partial(read_table, before, table), before.fingerprint)
    if attempt.reading.network is None and (other := likelier_table(table, uploads)):
        st.info(_('This file looks like the table "{table}".', table=titles[other]))
        st.button(
            _('Read it as "{table}"', table=titles[other]),
            on_click=lambda: st.session_state.update({"upload table": other}),
            type="primary",
        )
    if (after := _settled(attempt, before)) is None:
        return
    summary = (
        _("The file changes nothing.") if after == before else _("The file makes these changes.")
    )
    review(attempt, summary, network_change(before, after), unfolded=True)
    confirm(scenario, after, _scenario_name(scenario, uploads), as_new_first=False)


def upload_network(scenario: Scenario) -> None:
    say(
        _(
            "Upload a workbook with a sheet for each table, such as one that you downloaded from "
            "Lumbung, or all its CSV files together. A table of prices from each plant to each "
            "customer, with capacities and demand at its edges, will also do."
        )
    )
    _network_template(scenario)
    if not (uploads := take_uploads("network", _("Workbook or CSV files"), several=True)):
        return
    attempt = attempt_at("network", uploads, read_network_files, None)
    if (after := _settled(attempt)) is None:
        return
    review(attempt, _("The network was read without faults."), network_contents(after))
    with st.expander(_("How it differs from this scenario")):
        show_table(network_change(scenario.network, after), key="differences")
    confirm(scenario, after, after.settings.name or PurePath(uploads[0].name).stem)


def _settled(attempt: Attempt, network: Network | None = None) -> Network | None:
    """The result, or else the questions and the sheet that they are about."""
    put_questions(attempt, network)
    if attempt.reading.network is None:
        show_sheet(attempt)
        offer_other_readings(attempt)
    return attempt.reading.network


def _network_template(scenario: Scenario) -> None:
    name = file_name(scenario.name, extension="xlsx")
    make = partial(write_workbook, scenario.network)
    download_button(_("Download this scenario as a template"), make, name, XLSX, "form")


def _scenario_name(scenario: Scenario, uploads: Sequence[Upload]) -> str:
    """Each upload replaces the last one's part of the name, so that names do not grow."""
    return f"{scenario.name.split(' · ')[0]} · {PurePath(uploads[0].name).stem}"
