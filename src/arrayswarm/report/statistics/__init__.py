"""Rankings, tests and indicators. Knows no table and no figure."""
