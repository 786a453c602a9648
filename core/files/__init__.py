"""Reading spreadsheets, writing workbooks and keeping scenarios."""
