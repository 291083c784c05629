"""Arrays, their patterns and their metrics. Knows no optimiser."""
