"""Finding places by name, and road distances."""
