"""Maps, charts and the printable brief."""
