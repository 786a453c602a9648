"""The owner's questions about the recommendation."""

from core.text.messages import msg
from pages.widgets.frame import page
from pages.widgets.sections.question_menu import ask

with page(msg("Questions")) as scenario:
    ask(scenario.network, usual="change")
