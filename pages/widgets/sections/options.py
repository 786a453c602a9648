"""The questions about what else the owner could do."""

import streamlit as st

from core.analysis.options.alternatives import USUAL_COUNT, Alternatives, alternatives
from core.analysis.options.delivery import Delivery, own_or_carrier
from core.analysis.options.frontier import USUAL_LIMITS, frontier
from core.analysis.schedule.timetable import USUAL_DISCOUNT, USUAL_GROWTH, USUAL_YEARS, schedule
from core.analysis.study import dcs_are_fixed
from core.network.network import Network
from core.text.messages import _, msg
from core.text.numbers import currency_symbol
from core.views.option_charts import alternatives_chart, delivery_chart, frontier_chart
from core.views.schedule_chart import schedule_chart

from .. import session
from ..frame import link
from ..text import note
from .question import Inputs, calculate, input_row, show_answer

SECONDS_FOR_A_SCHEDULE = 60.0


def other_sets(network: Network) -> None:
    inputs = Inputs("others")
    count = inputs.number("count", msg("Number of options"), USUAL_COUNT)
    answer = calculate(network, inputs, lambda study: alternatives(network, count, study))
    show_answer(network, answer, alternatives_chart, _scenario_buttons)
    if answer and dcs_are_fixed(network):
        link("app.py", _("See this scenario's plan"), icon=":material/arrow_forward:")


def _scenario_buttons(result: Alternatives) -> None:
    if dcs_are_fixed(result.network):
        return
    with st.container(horizontal=True):
        for number in range(1, len(result.options) + 1):
            st.button(
                _("Save option {number} as a scenario", number=number),
                key=f"option:{number}",
                icon=":material/add:",
                on_click=_make_scenario,
                args=(result, number),
            )


@session.callback
def _make_scenario(result: Alternatives, number: int) -> None:
    option = result.options[number - 1]
    name = _("Option {number}: {dcs}", number=number, dcs=result.names(option.plan.open_dcs))
    created = session.create_scenario(name, option.as_network())
    session.notify(msg('You are now in the new scenario "{name}".', name=created.name))


def own_or_cargo_firm(network: Network) -> None:
    answer = calculate(network, Inputs("delivery"), lambda study: own_or_carrier(network, study))
    show_answer(network, answer, delivery_chart, _link_to_what_is_missing)


def _link_to_what_is_missing(result: Delivery) -> None:
    if result.missing == "own":
        link("pages/data.py", _("Add your own vehicle"), "fleet", ":material/add:")
    elif result.missing:
        link("pages/data.py", _("Type a cargo firm's prices"), "tariffs", ":material/add:")
        link("pages/upload.py", _("Upload its price list"), "table", ":material/upload:")


def when_to_build(network: Network) -> None:
    inputs, rules = Inputs("schedule"), network.settings
    with input_row():
        years = inputs.number("years", msg("Years"), USUAL_YEARS)
        growth = inputs.number("growth", msg("Growth (% a year)"), USUAL_GROWTH)
        discount = inputs.number(
            "discount",
            msg("Interest (% a year)"),
            rules.discount_rate or USUAL_DISCOUNT,
            help=_("What money costs you, such as the interest on a loan."),
        )
        budget = inputs.optional_number(
            "budget",
            msg("Budget ({currency} a year)", currency=currency_symbol(rules.currency)),
            kind="money",
            blank=_("No limit"),
            help=_("The most to invest in any one year. What is left does not carry over."),
        )
    if discount != rules.discount_rate:
        note(
            _(
                "The other screens count {rate}% interest a year, so their totals differ.",
                rate=rules.discount_rate,
            )
        )
    answer = calculate(
        network,
        inputs,
        lambda study: schedule(network, years, growth, discount, budget, study),
        SECONDS_FOR_A_SCHEDULE,
    )
    show_answer(network, answer, schedule_chart)


def greener(network: Network) -> None:
    inputs = Inputs("green")
    limits = inputs.number("limits", msg("Number of steps"), USUAL_LIMITS)
    answer = calculate(network, inputs, lambda study: frontier(network, limits, study))
    show_answer(network, answer, frontier_chart)
