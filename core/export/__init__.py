"""The workbook and the brief."""
