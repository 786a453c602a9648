"""The choice between a file's months, and what to do about one that it covers only in part."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from itertools import pairwise
from statistics import median

from ...text.messages import Message, counted, msg, some_of
from ..cells.periods import Month
from ..reading import Reading

MEAN, ALL, LATEST = "mean", "all", "latest"
QUIET_DAYS = 5  # so long without an order is no sign that the file has ended
# A month with less than this share of its days is asked about; less still, if the owner chose it.
SHORT, SHORT_IF_CHOSEN = 0.75, 0.4


def days_in_part_months(dates: Iterable[Month]) -> dict[Month, int]:
    """The days covered of the first and last month, where orders start late or stop early."""
    days = sorted({date(d.year or 2000, d.month, d.day): d for d in dates if d.day}.items())
    if len(days) < 3 or len({month for _, month in days}) == len(days):
        return {}  # such dates only stand for their months
    gap = median((later - earlier).days for (earlier, _), (later, _) in pairwise(days))
    (_, first), (_, last), covered = days[0], days[-1], dict[Month, int]()
    for month, missing in ((first, first.day - 1), (last, last.days - last.day)):
        if missing > max(1.5 * gap, QUIET_DAYS):
            # With weekly orders, the last date stands for a week.
            rest = 0 if month in covered else int(gap) - 1
            covered[month] = covered.get(month, month.days) - missing + rest
    return covered


def choose_months(
    months: Collection[Month], parts: Mapping[Month, int], reading: Reading, *, lines: bool
) -> tuple[list[Month], float]:
    """The months to read, and how many whole ones they come to. `parts` are covered only for so
    many days. No month at all means that order `lines` are to be added up regardless."""
    ordered = sorted(months, reverse=True)
    answer = _period(ordered, parts, reading, lines)
    if answer == ALL:
        reading.cautions.append(msg("The dates were ignored, and all rows were added up."))
        return [], 1
    chosen = [month for month in reversed(ordered) if answer in (MEAN, month.key)]
    shares = dict.fromkeys(chosen, 1.0)
    if short := [month for month in chosen if month in parts]:
        fate = _part_months(short, chosen, parts, "period" in reading.answers, reading)
        for month in short:
            shares[month] = {"leave": 0, "scale": parts[month] / month.days}.get(fate, 1)
        chosen = [month for month in chosen if shares[month]]
    if len(chosen) == 1:
        reading.note(msg("Month used: {month}.", month=chosen[0]))
    else:
        reading.note(msg("Demand is the average of {months}.", months=some_of(chosen, 13)))
    return chosen, sum(shares.values())


def _covered(month: Month, parts: Mapping[Month, int]) -> Message | str:
    return msg("{month} (only in part)", month=month) if month in parts else str(month)


def _period(ordered: list[Month], parts: Mapping[Month, int], reading: Reading, lines: bool) -> str:
    options = {month.key: _covered(month, parts) for month in ordered}
    options[MEAN] = counted(
        "The average of {count} month", "The average of {count} months", len(ordered)
    )
    if lines:
        options[ALL] = msg("Ignore the dates and add up every row")
    asked = reading.answers.get("period", "")
    if asked[5:] in options and asked not in options:  # the file's months have no year
        reading.answers["period"] = asked = asked[5:]
    if len(ordered) == 1 and (not asked or asked in options):
        return asked or ordered[0].key
    question = msg("The file holds several months. Which should be used?")
    if asked and asked not in options:
        question = msg(
            "The file has no figures for {asked}. Which month should be used?", asked=asked
        )
    # Whoever chose the latest month means next month's file to give next month's demand.
    latest = next((month for month in ordered if month not in parts), ordered[0]).key
    if not asked and (habit := reading.memory.get("period")) in (LATEST, MEAN):
        reading.recalled.add("period")
        return reading.assume(
            "period", question, options, latest if habit == LATEST else MEAN, basis=None
        )
    answer = reading.require("period", question, options, basis=None)
    reading.memory.keep("period", LATEST if answer == latest else answer)
    return answer


def _part_months(
    short: list[Month],
    chosen: list[Month],
    parts: Mapping[Month, int],
    picked: bool,
    reading: Reading,
) -> str:
    question = msg("The file covers only part of {months}. What should be done?", months=short)
    options = {"leave": msg("Leave it out of the average")} if len(short) < len(chosen) else {}
    options |= {
        "scale": msg("Scale it up to a whole month"),
        "whole": msg("Count it as a whole month"),
    }
    share = min(parts[month] / month.days for month in short)
    if "leave" in options or share >= (SHORT_IF_CHOSEN if picked else SHORT):
        likely = "leave" if "leave" in options else "whole"
        answer = reading.assume("period.part", question, options, likely, basis=None)
    else:
        answer = reading.require("period.part", question, options, basis=None)
    cautions = {
        "leave": msg(
            "Left out of the average, since it is not a whole month: {months}.", months=short
        ),
        "scale": msg("Scaled up to a whole month: {months}.", months=short),
        "whole": msg("Counted as a whole month, so demand may be too low: {months}.", months=short),
    }
    reading.note(cautions[answer], caution=True)
    return answer
