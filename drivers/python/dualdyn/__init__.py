"""Matrix-free explicit dynamics for isogeometric analysis, on top of libdualdyn.

The names here are the package's interface; its modules are not, except `figures` and `picture`.
"""

from ._library import (
    Error,
    InputError,
    NumericalError,
    ResourceError,
    example_path,
    start,
    version,
)
from ._model import Model
from ._operators import DualMass, Operators
from ._properties import Block, Properties
from ._solver import Energy, History, Sample, Solver

__all__ = [
    "Block",
    "DualMass",
    "Energy",
    "Error",
    "History",
    "InputError",
    "Model",
    "NumericalError",
    "Operators",
    "Properties",
    "ResourceError",
    "Sample",
    "Solver",
    "example_path",
    "start",
    "version",
]
