"""The fast exact search: bounds and good plans in numpy, around the Pyomo model."""
