from core.text.messages import msg
from pages.widgets.frame import page

with page(msg("Scenarios")):
    pass
