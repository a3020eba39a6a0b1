"""Matrix-free explicit dynamics for isogeometric analysis, on top of libdualdyn.

The names here are the package's interface; its modules are not, except `figures` and `picture`.
"""

from ._cad import read_cad
from ._frames import Frame, Frames
from ._jobs import Interrupted, check, modes, run, static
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
from ._patches import Patch
from ._properties import Block, Properties
from ._result import Result, load
from ._solver import Energy, History, Sample, Solver
from ._tables import Arrays

__all__ = [
    "Arrays",
    "Block",
    "DualMass",
    "Energy",
    "Error",
    "Frame",
    "Frames",
    "History",
    "InputError",
    "Interrupted",
    "Model",
    "NumericalError",
    "Operators",
    "Patch",
    "Properties",
    "ResourceError",
    "Result",
    "Sample",
    "Solver",
    "check",
    "example_path",
    "load",
    "modes",
    "read_cad",
    "run",
    "start",
    "static",
    "version",
]
