"""Antenna-array pattern synthesis for pymoo and pygmo."""
