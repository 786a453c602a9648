"""Where the saving against today comes from, as HTML bars for the first screen and the brief."""

from html import escape
from pathlib import Path

from ..network.network import Network
from ..optimize.plan import Plan
from ..reports.decision import is_toss_up, saving_parts
from ..text.messages import _

STYLE = Path(__file__).with_name("saving_bars.css")


def saving_bars(network: Network, plan: Plan) -> str:
    """Savings go right of a line and added costs left. Empty if there is no clear difference."""
    parts = [(str(label), now - then) for label, now, then in saving_parts(plan)]
    if not parts or is_toss_up(network, plan):
        return ""
    rows = sorted(parts, key=lambda part: -part[1])
    rows.append((_("All costs"), plan.saving or 0.0))
    lowest, highest = (side(0.0, *(amount for _label, amount in rows)) for side in (min, max))

    def share(amount: float) -> str:
        return f"{100 * amount / (highest - lowest):.1f}%"

    def row(label: str, amount: float) -> str:
        money = network.money(abs(amount), short=True)
        words = _("{cost} less", cost=money) if amount >= 0 else _("{cost} more", cost=money)
        place = f"left:{share(min(amount, 0) - lowest)};width:{share(abs(amount))}"
        return (
            f'<div class="{"less" if amount >= 0 else "more"}"><span>{escape(label)}</span>'
            f'<span class="axis" style="--zero:{share(-lowest)}">'
            f'<span style="{place}"></span></span><span>{escape(words)}</span></div>'
        )

    return f'<div class="saving-bars">{"".join(row(*part) for part in rows)}</div>'
