"""Every input, with the answer that follows from it."""

import streamlit as st

from core.reports.plan_words import certainty, headline
from core.text.messages import _, msg
from pages.widgets import session
from pages.widgets.answer import change_since_last, current_plan
from pages.widgets.doubts import warn_of_doubts
from pages.widgets.editors.choice import choose_editor
from pages.widgets.frame import page
from pages.widgets.text import lead, note, plain

with page(msg("Your data")) as scenario:
    network = scenario.network
    # The answer comes first, so that the tariff chart has the plan's shipments to draw.
    answer = st.container(border=True, key="answer").empty()
    with answer.container(gap="xsmall"):
        if plan := current_plan(scenario):
            lead(headline(network, plan))
            change = change_since_last(scenario) or _("Each change is saved and answered at once.")
            note(change, *([] if plan.proven else [certainty(network, plan)]))
    view, editor = choose_editor(network)
    with st.container():
        sound = editor.draw(network)
    if not sound:
        # One element, since a second container would keep what the first one drew.
        title = plain(_("No answer for these figures yet"))
        remedy = plain(_("Correct what is listed below, and the answer comes back."))
        answer.markdown(f"**{title}**\n\n{remedy}")
    session.show_leaps()
    warn_of_doubts(network, editing=view)
