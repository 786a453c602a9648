"""Warm worker processes with a hard deadline, and executors that spread a batch over them."""
