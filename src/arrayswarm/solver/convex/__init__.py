"""The weights of a fixed array as a convex problem: the optimum, and a proof of it."""
