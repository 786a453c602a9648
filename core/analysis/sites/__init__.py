"""Where to look for a new DC."""
