"""A network compiled to arrays, and an answer decoded from them."""
