"""Which steps a business needs, and the buttons that lead from one to the next."""

from collections.abc import Callable

import streamlit as st

from core.network.checks.readiness import missing_parts
from core.network.network import Network
from core.network.settings import KG_IN
from core.text.messages import _, msg

from .. import session
from ..editors.form import Form
from ..text import note

QUESTIONS = {
    "customers": msg("Who are your customers, and how much do they buy each month?"),
    "weights": msg("What do your goods weigh?"),
    "plants": msg("Where are your goods made, and where do you keep them today?"),
    "delivery": msg("How do you deliver?"),
    "tariffs": msg("What does your cargo firm charge?"),
    "dcs": msg("Where might you open a warehouse?"),
    "distances": msg("How far apart are these places?"),
}
OTHER_NAMES = {
    "months": "dcs",
    "fleet": "delivery",
    "inbound": "distances",
    "outbound": "distances",
}
CARRIER = "uses a carrier"


def steps_for(network: Network, current: str) -> list[str]:
    lacks_distances = any(table in network.legs for table, _need in missing_parts(network))
    weighed = network.settings.unit.casefold() in KG_IN and all(
        product.load == 1 for product in network.products
    )
    skipped = {
        "weights": weighed,
        "tariffs": not (st.session_state.get(CARRIER) or network.outbound.usual_tariff),
        "distances": not lacks_distances,
    }
    return [step for step in QUESTIONS if step == current or not skipped.get(step)]


def first_open_step(network: Network) -> str | None:
    """Where to take up a start that was left halfway."""
    lacking = {table for table, _need in missing_parts(network)}
    if "tariffs" in lacking and not (network.tariffs or network.fleet):
        lacking.add("delivery")
    lacking = {OTHER_NAMES.get(table, table) for table in lacking}
    return next((step for step in QUESTIONS if step in lacking), None)


def go_to(step: str) -> None:
    st.query_params["view"] = step
    st.rerun()


def go_on(step: str, direction: int = 1) -> None:
    """After the last step comes the answer."""
    order = steps_for(session.shown().network, step)
    if (number := order.index(step) + direction) < len(order):
        go_to(order[number])
    st.switch_page("app.py", query_params={"scenario": str(session.shown().id)})


def step_buttons(
    step: str,
    form: Form,
    change: Callable[[Network], Network],
    *,
    adding: Callable[[Network], Network] | None = None,
) -> None:
    """Inside the step's form, so that going on saves what is typed in it.

    With `adding`, a further button makes that change and stays on the step.
    """
    order = steps_for(form.network, step)
    onward = _("See the recommendation") if step == order[-1] else _("Next")
    with st.container(horizontal=True):
        forward = st.form_submit_button(onward, type="primary", key="forward")
        added = adding and st.form_submit_button(_("Add another"), icon=":material/add:")
        back = step != order[0] and st.form_submit_button(_("Back"), type="tertiary")
    if forward and form.save(change):
        go_on(step)
    if added and not form.touched:
        note(_("Fill in the fields first."))
    elif adding and added and form.save(adding):
        session.notify(msg("Saved."))
        st.rerun()
    if back:  # what is not yet fit to save stays typed in
        if form.sound and form.touched:
            form.save(change)
        go_on(step, -1)
