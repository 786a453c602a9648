"""The steps of reading a sheet of demand: its layout, months, products and figures."""
