"""Coordinates, place names, outlines and road distances. It knows no networks."""
