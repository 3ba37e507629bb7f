"""The physical bench, with the true values that no client sees."""
