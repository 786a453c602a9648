"""A plan in words and tables, without solving."""
