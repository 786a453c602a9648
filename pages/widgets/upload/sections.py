"""The three kinds of upload: demand, one table, a whole network."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

import streamlit as st

from core.export.workbook import demand_template, write_workbook
from core.network.columns import TABLE_TITLES
from core.network.network import Network
from core.optimize.plan import Plan
from core.reading.network_reader import read_network_files
from core.reading.preview import demand_change, demand_summary, network_contents
from core.reading.sheets.opening import Upload
from core.reading.table_reader import read_table
from core.reading.tables.demand import read_demand
from core.reports.comparison import Side, input_differences
from core.store.scenarios import Scenario
from core.text.messages import _, msg
from core.text.table import Table

from ..display import show_table
from ..export import XLSX, download_button, file_name
from ..text import note, say
from .review import confirm, review
from .source import offer_other_readings, read_with_questions, take_uploads

TABLE_HINTS = {
    "dcs": msg("A row for each DC, with its code or name and the columns that you want to change."),
    "customers": msg(
        "A row for each customer, with its demand and, if you have them, coordinates."
    ),
    "plants": msg("A row for each plant, with its code or name and its capacity."),
    "outbound": msg("Distances in km: a matrix of DCs and customers, or a row for each lane."),
    "inbound": msg("Distances in km: a matrix of plants and DCs, or a row for each lane."),
    "tariffs": msg("A row for each band or vehicle. A tariff replaces the one of the same name."),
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
    read = partial(read_demand, before)
    reading = read_with_questions("demand", uploads, read, before.fingerprint)
    if (after := reading.network) is None:
        offer_other_readings(reading)
        return
    review(reading, demand_summary(before, after), demand_change(before, after))
    confirm(scenario, after, _scenario_name(scenario, uploads))


def upload_table(scenario: Scenario) -> None:
    before = scenario.network
    titles = {table: str(TABLE_TITLES[table]) for table in TABLE_HINTS}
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
    read = partial(read_table, before, table)
    reading = read_with_questions(table, uploads, read, before.fingerprint)
    if (after := reading.network) is None:
        offer_other_readings(reading)
        return
    summary = (
        _("The file changes nothing.") if after == before else _("The file makes these changes.")
    )
    review(reading, summary, _changes(before, after))
    confirm(scenario, after, _scenario_name(scenario, uploads), as_new_first=False)


def upload_network(scenario: Scenario) -> None:
    say(
        _(
            "Upload a workbook with a sheet for each table, such as one that you downloaded from "
            "Lumbung, or choose all its CSV files together."
        )
    )
    _network_template(scenario)
    if not (uploads := take_uploads("network", _("Workbook or CSV files"), several=True)):
        return
    reading = read_with_questions("network", uploads, read_network_files)
    if (after := reading.network) is None:
        offer_other_readings(reading)
        return
    review(reading, _("The network was read without faults."), network_contents(after))
    with st.expander(_("How it differs from this scenario")):
        show_table(_changes(scenario.network, after), key="differences")
    confirm(scenario, after, after.settings.name or PurePath(uploads[0].name).stem)


def _changes(before: Network, after: Network) -> Table:
    unsolved = Plan("unknown")
    return input_differences(
        [Side(msg("Before"), before, unsolved), Side(msg("After"), after, unsolved)]
    )


def _network_template(scenario: Scenario) -> None:
    name = file_name(scenario.name, extension="xlsx")
    make = partial(write_workbook, scenario.network)
    download_button(_("Download this scenario as a template"), make, name, XLSX, "form")


def _scenario_name(scenario: Scenario, uploads: Sequence[Upload]) -> str:
    """Each upload replaces the last one's part of the name, so that names do not grow."""
    return f"{scenario.name.split(' · ')[0]} · {PurePath(uploads[0].name).stem}"
