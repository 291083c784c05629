"""Carrying out runs at an exact budget, here or on workers."""
