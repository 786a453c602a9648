"""The parts of screens that show results."""
