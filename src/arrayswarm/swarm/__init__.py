"""The particle swarms, as batch ask and tell. Knows no antenna and no host."""
