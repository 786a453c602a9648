"""Road km between points, from a map file or from a routing server."""
