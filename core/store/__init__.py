"""Saved scenarios, and their migrations."""
