"""How a study drives each library's algorithms: one file for each library."""
