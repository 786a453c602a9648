"""The sections of the "What if" screen."""

import streamlit as st

from core.analysis.risk.futures import Forecast, forecast_risk, usual_months
from core.analysis.risk.outage import outages
from core.analysis.sensitivity.choice_map import USUAL_DEMAND, USUAL_INVESTMENT, choice_map
from core.analysis.sensitivity.sweep import Sweep, sweep, with_tipping_points
from core.analysis.sensitivity.tornado import USUAL_SWING, tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.study import Study
from core.network.changes import FACTORS, Factor, Target, targets
from core.network.network import Network
from core.optimize.mip.published import published_caveat
from core.optimize.plan import Model
from core.text.messages import _, msg
from core.text.numbers import currency_symbol
from core.views.option_charts import outage_chart, risk_chart
from core.views.sensitivity_charts import choice_map_chart, sweep_chart, tornado_chart

from ..text import note
from .question import Inputs, calculate, input_row, is_quick, show_answer

FUTURES_OF_A_LARGE_NETWORK = 40


def _place_choices(network: Network, factor: Factor) -> dict[Target | None, object]:
    def label(target: Target) -> object:
        name = target.place(network).label
        if factor != "freight":
            return name
        return _("DC {name}", name=name) if target.table == "dcs" else name

    return {None: _("Everywhere"), **{target: label(target) for target in targets(network, factor)}}


def when_it_changes(network: Network) -> None:
    inputs = Inputs("change")
    factors: dict[Factor, object] = {
        factor: FACTORS[factor] for factor in ("demand", "investment", "freight", "capacity")
    }
    models: dict[Model, object] = {"exact": _("As billed"), "published": _("As in the paper")}
    with input_row():
        factor = inputs.choice("factor", msg("What changes"), factors)
        only = inputs.choice(f"place:{factor}", msg("Where"), _place_choices(network, factor))
        variation = Variation(factor, only)
        kind, usual = f"{factor}:{bool(only)}", variation.usual_range
        low = inputs.number(f"from:{kind}", msg("From (%)"), usual[0], width=100)
        high = inputs.number(f"to:{kind}", msg("To (%)"), usual[1], width=100)
        step = inputs.number(f"step:{kind}", msg("Step (%)"), usual[2], width=100)
        model = inputs.choice("model", msg("Freight model"), models)
        exactly = True
        if not is_quick(network):
            points = {False: _("Only the steps"), True: _("Exact (slower)")}
            exactly = inputs.choice("tipping", msg("Tipping points"), points)
    if model == "published":
        note(published_caveat())

    def work(study: Study) -> Sweep:
        result = sweep(network, variation, low, high, step, model, study)
        return with_tipping_points(result, high, study) if exactly else result

    show_answer(network, calculate(network, inputs, work), sweep_chart)


def what_matters(network: Network) -> None:
    inputs = Inputs("matters")
    swing = inputs.number("swing", msg("Move each figure by (%)"), USUAL_SWING, width=220)
    answer = calculate(network, inputs, lambda study: tornado(network, swing, study))
    show_answer(network, answer, tornado_chart)


def demand_and_investment(network: Network) -> None:
    inputs = Inputs("map")
    with input_row():
        demand = (
            inputs.number("from", msg("Demand from (%)"), USUAL_DEMAND[0]),
            inputs.number("to", msg("Demand to (%)"), USUAL_DEMAND[1]),
        )
        investment = (
            inputs.number("investment from", msg("Investment from (%)"), USUAL_INVESTMENT[0]),
            inputs.number("investment to", msg("Investment to (%)"), USUAL_INVESTMENT[1]),
        )
        step = inputs.number("step", msg("Demand step (%)"), USUAL_DEMAND[2])
        places = _place_choices(network, "investment")
        only = inputs.choice("place", msg("Whose investment"), places)
    answer = calculate(
        network, inputs, lambda study: choice_map(network, (*demand, step), investment, only, study)
    )
    show_answer(network, answer, choice_map_chart)


def wrong_forecast(network: Network) -> None:
    inputs, usual = Inputs("risk"), Forecast()
    currency = currency_symbol(network.settings.currency)
    with input_row():
        low = inputs.number("from", msg("Demand from (%)"), usual.low)
        high = inputs.number("to", msg("Demand to (%)"), usual.high)
        own = inputs.number(
            "own",
            msg("Each customer (± %)"),
            usual.own,
            help=_("How far one customer's demand may stray from the shared trend."),
        )
        price = inputs.optional_number(
            "lost sale",
            msg("Lost sale ({currency} a unit)", currency=currency),
            kind="money",
            blank=_("Estimate it"),
            help=_("The selling price of a unit, less the costs that Lumbung does not count."),
        )
        months = inputs.number("months", msg("Months counted"), usual_months(network))
        futures = usual.draws if is_quick(network) else FUTURES_OF_A_LARGE_NETWORK
        draws = inputs.number("draws", msg("Number of futures"), futures)
    forecast = Forecast(low, high, own, draws)
    answer = calculate(
        network, inputs, lambda study: forecast_risk(network, forecast, price, months, study=study)
    )
    show_answer(network, answer, risk_chart)


def one_dc_stops(network: Network) -> None:
    inputs = Inputs("outage")
    names = {dc.id: f"{dc.label} ({dc.id})" if dc.name else dc.id for dc in network.dcs}
    ids = st.multiselect(
        _("DCs open"),
        list(names),
        format_func=names.__getitem__,
        placeholder=_("The recommended DCs"),
        key=f"outage:{hash(tuple(names.items()))}",
        width=520,
    )
    inputs.values.append(frozenset(ids))
    answer = calculate(network, inputs, lambda study: outages(network, ids or None, study))
    show_answer(network, answer, outage_chart)
