"""From an optimiser's variables to arrays: continuous, quantised or switched."""
