"""The questions about figures that turn out otherwise."""

import streamlit as st

from core.analysis.risk.futures import Forecast, forecast_risk, usual_months
from core.analysis.risk.outage import outages
from core.analysis.sensitivity.choice_map import USUAL_DEMAND, USUAL_INVESTMENT, choice_map
from core.analysis.sensitivity.sweep import Sweep, sweep, with_tipping_points
from core.analysis.sensitivity.tornado import USUAL_SWING, tornado
from core.analysis.sensitivity.variation import Variation, factors_of
from core.analysis.study import Study, is_quick, is_slow
from core.network.changes import FACTORS, Factor, Target, targets
from core.network.network import Network
from core.optimize.mip.published import published_caveat
from core.optimize.plan import Model
from core.reports.examples import is_paper_case
from core.reports.naming import distinct_labels
from core.text.messages import _, msg
from core.text.numbers import currency_symbol
from core.views.option_charts import outage_chart, risk_chart
from core.views.sensitivity_charts import (
    choice_map_chart,
    sweep_chart,
    sweep_so_far_chart,
    tornado_chart,
)

from ..text import note
from .question import Inputs, calculate, input_row, more_inputs, show_answer

SLOW_MAP_STEP = 10.0
WIDE = 260


def _place_choices(network: Network, factor: Factor) -> dict[Target | None, object]:
    def label(target: Target) -> object:
        name = target.place(network).label
        if factor != "freight":
            return name
        return _("{name} (DC)", name=name) if target.table == "dcs" else name

    return {None: _("Everywhere"), **{target: label(target) for target in targets(network, factor)}}


def when_it_changes(network: Network) -> None:
    inputs = Inputs("change")
    factors = {factor: FACTORS[factor] for factor in factors_of(network)}
    models: dict[Model, object] = {"exact": _("As billed"), "published": _("As in the paper")}
    model: Model = "exact"
    exactly = is_quick(network)
    with input_row():
        factor = inputs.choice("factor", msg("What changes"), factors)
        only = inputs.choice(f"place:{factor}", msg("Where"), _place_choices(network, factor))
        variation = Variation(factor, only)
        kind, usual = f"{factor}:{bool(only)}", variation.usual_range
        low = inputs.number(f"from:{kind}", msg("From (%)"), usual[0], width=100)
        high = inputs.number(f"to:{kind}", msg("To (%)"), usual[1], width=100)
        with more_inputs():
            step = inputs.number(f"step:{kind}", msg("Step (%)"), usual[2], width=WIDE)
            if is_paper_case(network):
                model = inputs.choice("model", msg("Freight model"), models, WIDE)
            if not exactly:
                points = {False: _("Only the steps"), True: _("Between the steps too (slower)")}
                exactly = inputs.choice("tipping", msg("Look for changes"), points, WIDE)
    if model == "published":
        note(published_caveat())

    def work(study: Study) -> Sweep:
        result = sweep(network, variation, low, high, step, model, study)
        return with_tipping_points(result, high, study) if exactly else result

    show_answer(network, calculate(network, inputs, work, chart=sweep_so_far_chart), sweep_chart)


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
        only = inputs.choice(
            "place", msg("Whose investment"), _place_choices(network, "investment")
        )
        with more_inputs():
            investment = (
                inputs.number(
                    "investment from", msg("Investment from (%)"), USUAL_INVESTMENT[0], width=WIDE
                ),
                inputs.number(
                    "investment to", msg("Investment to (%)"), USUAL_INVESTMENT[1], width=WIDE
                ),
            )
            usual = SLOW_MAP_STEP if is_slow(network) else USUAL_DEMAND[2]
            step = inputs.number("step", msg("Demand step (%)"), usual, width=WIDE)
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
        price = inputs.optional_number(
            "lost sale",
            msg("Lost sale ({currency} a unit)", currency=currency),
            kind="money",
            blank=_("Estimate it"),
            help=_("The selling price of a unit, less the costs that Lumbung does not count."),
            width=220,
        )
        with more_inputs():
            own = inputs.number(
                "own",
                msg("Each customer (± %)"),
                usual.own,
                help=_("How far one customer's demand may stray from the shared trend."),
                width=WIDE,
            )
            months = inputs.number(
                "months", msg("Months counted"), usual_months(network), width=WIDE
            )
            draws = inputs.number("draws", msg("Number of futures"), usual.draws, width=WIDE)
    forecast = Forecast(low, high, own, draws)
    answer = calculate(
        network, inputs, lambda study: forecast_risk(network, forecast, price, months, study=study)
    )
    show_answer(network, answer, risk_chart)


def one_dc_stops(network: Network) -> None:
    inputs = Inputs("outage")
    names = distinct_labels(network.dcs)
    ids = st.multiselect(
        _("DCs open"),
        list(names),
        format_func=names.__getitem__,
        placeholder=_("The recommended DCs"),
        key=f"outage:{hash(tuple(names.items()))}",
        width=520,
    )
    inputs.values.append(frozenset(ids))
    answer = calculate(
        network, inputs, lambda study: outages(network, ids or None, study), chart=outage_chart
    )
    show_answer(network, answer, outage_chart)
