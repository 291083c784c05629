"""The standard benchmark: fixed suites of cases, and archives of runs on them."""
