"""Lumbung: which distribution centres to open, and how to route goods."""
