"""Designs in and out: tables, and the files that field solvers take."""

from arrayswarm.files.designs.table import read_design, write_design

__all__ = ["read_design", "write_design"]
