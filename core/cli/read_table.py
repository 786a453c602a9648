"""`lumbung read-table`: the whole network after one of its tables was uploaded."""

import argparse
from pathlib import Path
from typing import Any

from ..network.columns import TABLES
from ..network.network import Network
from ..network.tables import to_tables
from ..optimize.request import Watch
from ..text.messages import _
from .answers import given_answers
from .command import Answer, Commands, add_command
from .network_out import check_network_out, write_network
from .read_demand import add_reading_options


def register(commands: Commands) -> None:
    summary = _("update one table from a file, and show the network that results")
    parser = add_command(commands, "read-table", summary, run, solves=False)
    parser.add_argument("table", metavar="TABLE", choices=list(TABLES), help=", ".join(TABLES))
    parser.add_argument("file", metavar="FILE", help=_("an xlsx, xls, ods, csv or txt file"))
    parser.add_argument(
        "--out",
        dest="network_out",
        metavar="OUT",
        help=_("write the network to a workbook (.xlsx), or else to a folder of CSV files"),
    )
    add_reading_options(parser)


def run(network: Network, args: argparse.Namespace, watch: Watch) -> Answer:
    from ..reading.preview import network_change
    from ..reading.sheets.opening import uploads_at
    from ..reading.table_reader import read_table

    if args.network_out is not None:
        check_network_out(args.network_out, [args.network, args.file])
    answers = given_answers(args, "period", "decimal")
    reading = read_table(network, args.table, uploads_at(Path(args.file)), answers)
    changed, notes = reading.result(), [str(note) for note in (*reading.notes, *reading.cautions)]
    if args.network_out is not None:
        write_network(changed, args.network_out)
        notes.append(_("Saved {file}", file=args.network_out))
    if args.json:
        return Answer({"tables": _rows(changed), "notes": notes})
    return Answer({}, notes, [network_change(network, changed)])


def _rows(network: Network) -> dict[str, list[dict[Any, Any]]]:
    """A blank number is null."""
    tables = to_tables(network)
    tables["customers"]["demand"] = [customer.demand for customer in network.customers]
    return {
        name: frame.astype(object).where(frame.notna(), None).to_dict("records")
        for name, frame in tables.items()
    }
