"""The Excel export: result sheets, then the input tables, so that it opens again as a network."""

import io
import re
from collections.abc import Sequence

import xlsxwriter

from ..network.columns import TABLES
from ..network.network import Network
from ..reading.sheets.version import FORMAT_VERSION, VERSION_PROPERTY
from ..reading.vocabulary import table_named
from ..text.language import counting_in
from ..text.messages import _
from ..text.table import Table
from .input_sheets import write_inputs
from .result_sheet import write_result
from .style import Styles, sheet_name, write_header


def write_workbook(network: Network, tables: Sequence[Table] = ()) -> bytes:
    """In the current language. In English the inputs have their fixed names, for programs."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": network.settings.name[:255], "author": "Lumbung"})
        book.set_custom_property(VERSION_PROPERTY, FORMAT_VERSION)
        styles = Styles(book, network.settings.name)
        taken = {f"{name}_km" for name in TABLES}
        with counting_in(network.settings.unit):
            for table in tables:
                name = sheet_name(_result_title(str(table.title)), taken)
                write_result(book, styles.new_sheet(name), styles, table)
        with counting_in(""):  # the reader knows the labels, and not the owner's word in them
            write_inputs(styles, network)
    return file.getvalue()


def _result_title(title: str) -> str:
    """Never one that the reader would take for an input's."""
    bare = re.sub(r"\((\d+|km)\)$", "", title)
    if table_named(bare) or table_named(re.split(r"[-_]", bare)[-1]):
        return _("{title} (result)", title=title)
    return title


def demand_template(network: Network) -> bytes:
    """Every customer with today's demand, by product if it has any, to type over and upload."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = Styles(book, network.settings.name)
        sheet = styles.new_sheet(_("Demand"))
        columns = TABLES["customers"]
        if network.by_product:
            labels, figures = [p.label for p in network.products], network.product_demand.tolist()
        else:
            labels = [str(columns["demand"].label)]
            figures = [[customer.demand] for customer in network.customers]
        headers = [str(columns["id"].label), str(columns["name"].label), *labels]
        write_header(sheet, styles, 0, headers, [False, False, *[True] * len(labels)])
        sheet.set_column(0, 0, 14, styles.text)
        sheet.set_column(1, 1, 32, styles.text)
        sheet.set_column(2, len(headers) - 1, 28)
        for row, (customer, cells) in enumerate(zip(network.customers, figures, strict=True), 1):
            sheet.write_string(row, 0, customer.id, styles.text)
            sheet.write_string(row, 1, customer.name, styles.text)
            sheet.write_row(row, 2, cells)
    return file.getvalue()
