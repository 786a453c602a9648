"""The steps of the guided start."""
