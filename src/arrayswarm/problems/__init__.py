"""Synthesis problems: a geometry, an excitation and a specification. Knows no host."""
