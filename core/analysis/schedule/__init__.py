"""Which DC opens in which year."""
