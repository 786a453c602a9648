"""The decision brief as one HTML file that opens offline and prints on one A4 page."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path

from babel.dates import format_date

from ..analysis.brief import Brief
from ..network.places import DC
from ..reports.caveats import plan_warnings
from ..reports.decision import baseline, today_explained, todays_dcs
from ..reports.naming import dc_names, distinct_labels
from ..reports.plan_tables import monthly_parts
from ..reports.plan_words import certainty, headline
from ..text.language import counting_in, current_language
from ..text.messages import _, as_text, counted, some_of
from ..text.numbers import Percent
from ..views import saving_bars
from ..views.palette import DIRECT, dc_colours
from .brief_map import brief_map

STYLE = Path(__file__).with_name("brief_page.css")
MOST_DCS_LISTED = 7
MOST_DCS_NAMED = 20  # below the list
MOST_LETTERS_AT_FULL_SIZE = 1300
NOTHING_FROM_OUTSIDE = "default-src 'none'; style-src 'unsafe-inline'"


def brief_html(brief: Brief, name: str = "") -> str:
    """`name` is the scenario's, where it differs from the network's."""
    with counting_in(brief.network.settings.unit):
        return _page(brief, name)


def _page(brief: Brief, name: str) -> str:
    network, plan, language = brief.network, brief.plan, current_language()
    names = dict.fromkeys(filter(None, (network.settings.name, name)))
    title = " · ".join([_("Decision brief"), *names])
    today = format_date(date.today(), "long", locale="en_GB" if language == "en" else language)
    drawing = brief_map(network, plan)
    growth = _section(_("Room to grow"), _paragraph(brief.growth()), "tight" * brief.tight)
    doubtful = plan_warnings(network, plan)
    caution = _section(_("Check first"), _paragraph(doubtful), "tight") if doubtful else ""
    basis = [*today_explained(network, plan), certainty(network, plan)]
    bars = saving_bars.saving_bars(network, plan)
    saving = _section(_("A month, against today"), bars, "saving") if bars else ""
    style = "".join(path.read_text(encoding="utf-8") for path in (STYLE, saving_bars.STYLE))
    assumptions = "".join(f"<li>{_text(line)}</li>" for line in brief.assumptions())
    sentences = (headline(network, plan), *brief.growth(), *brief.next_best(), *brief.assumptions())
    listed = network.dc_labels(plan.open_dcs)[: MOST_DCS_LISTED + MOST_DCS_NAMED]
    letters = sum(len(str(part)) for part in (*sentences, *basis[:-1], *doubtful, *listed))
    return f"""<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{NOTHING_FROM_OUTSIDE}">
<title>{_text(title)}</title>
<style>{style}</style>
</head>
<body class="{"dense" if letters > MOST_LETTERS_AT_FULL_SIZE else ""}">
<header><span>{_text(title)}</span><span>Lumbung · {_text(today)}</span></header>
<h1>{_amounts_kept_whole(_text(headline(network, plan)))}</h1>
{_paragraph(basis)}
{caution}
{saving}
{drawing}
<div class="pair">
{_section(_("Costs"), _costs(brief))}
{_section(_("DCs") if todays_dcs(network) or plan.direct else _("DCs to open"), _dcs(brief))}
{growth}
{_section(_("The next best option"), _paragraph(brief.next_best()))}
</div>
{_section(_("Assumptions"), f"<ul>{assumptions}</ul>")}
</body>
</html>
"""


def _text(value: object) -> str:
    return escape(as_text(value))


def _amounts_kept_whole(markup: str) -> str:
    return re.sub(r"\bRp [\d.,]+ \w+", r'<span class="amount">\g<0></span>', markup)


def _paragraph(sentences: Iterable[object]) -> str:
    return f"<p>{' '.join(map(_text, sentences))}</p>"


def _section(title: str, body: str, kind: str = "") -> str:
    return f'<section class="{kind}"><h2>{_text(title)}</h2>{body}</section>'


def _row(first: str, figures: Sequence[object], kind: str = "") -> str:
    cells = "".join(f"<td>{_text(figure)}</td>" for figure in figures)
    return f'<tr class="{kind}"><th scope="row">{first}</th>{cells}</tr>'


def _costs(brief: Brief) -> str:
    costs, money = brief.plan.costs, brief.network.money
    months = brief.network.settings.horizon_months
    total = counted("Total over {count} month", "Total over {count} months", months)
    rows = [
        _row(_text(_("Investment, paid once")), [money(costs.investment)]),
        _row(_text(_("Cost a month")), [money(costs.monthly)]),
        *(_row(_text(label), [money(amount)], "part") for label, amount in monthly_parts(costs)),
        _row(_text(total), [money(costs.total)], "total"),
    ]
    if today := baseline(brief.plan):
        rows.append(_row(_text(_("The same, as today")), [money(today.costs.total)], "part"))
    return f"<table>{''.join(rows)}</table>"


def _dcs(brief: Brief) -> str:
    network, plan, loads = brief.network, brief.plan, brief.plan.loads()
    ids, colours, names = list(loads), dc_colours(network, loads), distinct_labels(network.dcs)
    if len(ids) > MOST_DCS_LISTED:
        ids = sorted(ids, key=lambda id: -loads[id])[: MOST_DCS_LISTED - 1]
    # A column for whichever of the two costs these DCs have.
    costs = [(_("Investment"), "outlay"), (_("Rent a month"), "monthly_cost")]
    costs = [cost for cost in costs if any(getattr(network.dc(id), cost[1]) for id in loads)]

    def row(label: str, load: float, dcs: Sequence[DC], full: object = "") -> str:
        sums = (math.fsum(getattr(dc, name) for dc in dcs) for _label, name in costs)
        spent = [network.money(amount, short=True) if amount else "–" for amount in sums]
        return _row(label, [round(load, 1), full, *spent])

    rows = [
        _row("", [_("Units a month"), _("Full"), *(label for label, _name in costs)], "heading")
    ]
    for dc in map(network.dc, ids):
        full = Percent(100 * loads[dc.id] / dc.capacity, 0) if 0 < dc.capacity < math.inf else "–"
        rows.append(row(_swatch(colours[dc.id], names[dc.id]), loads[dc.id], [dc], full))
    if others := [network.dc(id) for id in loads if id not in ids]:
        load = math.fsum(loads[dc.id] for dc in others)
        rows.append(row(_text(_("{count} more", count=len(others))), load, others))
    if plan.direct:
        load = math.fsum(flow.quantity for flow in plan.direct)
        rows.append(row(_swatch(DIRECT, _("Straight from the plant")), load, []))
    below = [some_of([names[dc.id] for dc in others], MOST_DCS_NAMED)] if others else []
    if closing := dc_names(network, todays_dcs(network) - set(loads), MOST_DCS_NAMED):
        below.append((_("No longer used: {names}.", names=closing),))
    notes = "".join(f'<p class="others">{_text(line)}</p>' for line in below)
    return f'<table class="dcs">{"".join(rows)}</table>{notes}'


def _swatch(colour: str, name: str) -> str:
    return f'<i style="background:{colour}"></i>{_text(name)}'
