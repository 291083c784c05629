"""From what a user names to a checked list of runs."""
