"""Where solves run: worker processes, the cache, batches and the cluster."""
