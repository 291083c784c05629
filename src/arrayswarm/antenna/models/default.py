"""The pattern models in use: the compiled ones, unless NUMBA_DISABLE_JIT=1."""

from arrayswarm.antenna.models.azimuth import Azimuth
from arrayswarm.antenna.models.compiled import CompiledModel
from arrayswarm.antenna.models.plain import NumpyModel
from arrayswarm.jit import COMPILED


class CompiledAzimuth(Azimuth, CompiledModel):
    pass


class NumpyAzimuth(Azimuth, NumpyModel):
    pass


Model: type[CompiledModel | NumpyModel] = CompiledModel if COMPILED else NumpyModel
AzimuthModel: type[CompiledAzimuth | NumpyAzimuth] = CompiledAzimuth if COMPILED else NumpyAzimuth
