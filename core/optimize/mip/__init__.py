"""The Pyomo models, and HiGHS to solve them."""
