"""Upload or paste demand, another table or a whole network."""

from core.text.messages import _, msg
from pages.widgets.display import choose_section
from pages.widgets.frame import page
from pages.widgets.upload.review import leave_if_confirmed
from pages.widgets.upload.sections import upload_demand, upload_network, upload_table

with page(msg("Upload")) as scenario:
    leave_if_confirmed()
    section = choose_section(
        {"demand": _("New demand"), "table": _("Another table"), "network": _("A whole network")}
    )
    {"demand": upload_demand, "table": upload_table, "network": upload_network}[section](scenario)
