"""DCs, freight and vehicle rounds chosen together. docs/rounds.md explains the method."""
