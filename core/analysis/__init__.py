"""The owner's questions, each answered by solving changed copies of a network."""
