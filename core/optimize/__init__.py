"""From a Network to a Plan: models, the search, workers and the invoice."""
