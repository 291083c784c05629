"""`minimax`, the solver that uses derivatives."""
