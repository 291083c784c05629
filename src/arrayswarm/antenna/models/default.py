"""The pattern model in use: the compiled one, unless NUMBA_DISABLE_JIT=1."""

from arrayswarm.antenna.models.compiled import CompiledModel
from arrayswarm.antenna.models.plain import NumpyModel
from arrayswarm.jit import COMPILED

Model: type[CompiledModel | NumpyModel] = CompiledModel if COMPILED else NumpyModel
