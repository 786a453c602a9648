"""The parts of screens that change the network."""
