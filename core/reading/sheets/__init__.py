"""Opens a file of any usual kind as sheets of raw cells."""
