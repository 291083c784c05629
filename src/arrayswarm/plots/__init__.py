"""Plots of designs and fronts. Each returns its axis: the one given, or a new pyplot one."""

from arrayswarm.plots.elements import excitation, layout
from arrayswarm.plots.fronts import front
from arrayswarm.plots.patterns import cut, pattern, polar, uv_map

__all__ = ["cut", "excitation", "front", "layout", "pattern", "polar", "uv_map"]
