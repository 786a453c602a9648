"""Freight contracts: their terms, their price, and their linear pieces."""
