"""Comparisons at exact budgets: running and storing them."""
