"""The search for large position problems: L-BFGS on a p-norm of the sidelobes."""
