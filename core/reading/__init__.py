"""From the owner's spreadsheets to a Network."""
