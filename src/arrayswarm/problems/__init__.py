"""Synthesis problems: a geometry, an excitation and a goal. Knows no host."""
