"""Designs in and out: tables, and the files of field solvers."""

from arrayswarm.files.designs.reading import read_design, read_design_file, warn_of_unused
from arrayswarm.files.designs.table import write_design

__all__ = ["read_design", "read_design_file", "warn_of_unused", "write_design"]
