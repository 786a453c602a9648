"""How the answer follows one or two figures."""
