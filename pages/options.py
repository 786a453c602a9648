"""What else could the owner do?"""

from core.text.messages import _, msg
from pages.widgets.display import choose_section
from pages.widgets.frame import page
from pages.widgets.sections import options as questions

with page(msg("Other options")) as scenario:
    sections = {
        "others": (_("What are my other options?"), questions.other_sets),
        "schedule": (_("When should I build?"), questions.when_to_build),
        "green": (_("What would a greener plan cost?"), questions.greener),
    }
    chosen = choose_section({view: label for view, (label, _show) in sections.items()})
    sections[chosen][1](scenario.network)
