"""Branch and price, for freight that a price a unit describes badly. See docs/model.md."""
