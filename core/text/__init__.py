"""Words, numbers and tables in the reader's language."""
