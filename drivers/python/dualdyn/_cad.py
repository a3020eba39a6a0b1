"""The untrimmed NURBS surfaces of a CAD file."""

from __future__ import annotations

import logging
import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ._library import Array, InputError
from ._patches import Patch

MOST_DEGREE = 8


@dataclass
class Drawing:
    """What a reader has found, in the order of the file and in its own unit of length."""

    patches: list[Patch] = field(default_factory=list)
    trimmed: list[str] = field(default_factory=list)
    """The names of the surfaces that are trimmed."""
    unit: str = ""
    left_out: int = 0
    """The objects that are no surfaces, such as curves and meshes."""
    hidden: int = 0

    def add(self, degrees: list[int], knots: list[list[float]], net: Array, flips: bool) -> None:
        """net[i, j] is x, y, z and the weight. If it `flips`, u is reversed, and so the normal."""
        if flips:
            knots = [[knots[0][0] + knots[0][-1] - knot for knot in knots[0][::-1]], knots[1]]
            net = net[::-1]
        self.patches.append(Patch(degrees, knots, net[..., :3], net[..., 3]))

    def name_of_next(self, label: str = "") -> str:
        return f"{len(self.patches) + len(self.trimmed) + 1}" + (f' ("{label}")' if label else "")

    def notes(self) -> list[str]:
        unit = f"the {self.unit}" if self.unit else "not stated"
        notes = [f"{len(self.patches)} surface(s), whose unit of length is {unit}"]
        if self.hidden:
            notes.append(f"{self.hidden} hidden object(s) are left out")
        if self.left_out:
            notes.append(f"{self.left_out} object(s) are no NURBS surfaces, and are left out")
        return notes


def read_drawing(path: Path) -> Drawing:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if path.suffix.lower() == ".3dm":
        from ._cad_rhino import read_rhino

        drawing = read_rhino(path)
    elif path.suffix.lower() in (".igs", ".iges", ".stp", ".step"):
        from ._cad_exchange import read_iges_or_step

        drawing = read_iges_or_step(path)
    else:
        raise InputError(f"{path}: a CAD file ends in .igs, .iges, .stp, .step or .3dm")
    if drawing.trimmed:
        more = len(drawing.trimmed) - 8
        names = ", ".join(drawing.trimmed[:8]) + (f" and {more} more" if more > 0 else "")
        raise InputError(
            f"{path}: these surfaces are trimmed, counting from 1: {names}. Each must be a whole "
            "patch with four edges; untrim it, or rebuild it from such patches"
        )
    if not drawing.patches:
        raise InputError(f"{path}: the file shows no NURBS surface; curves and meshes do not count")
    for number, patch in enumerate(drawing.patches, start=1):
        if (degree := np.max(patch.degree)) > MOST_DEGREE:
            raise InputError(
                f"{path}: surface {number} has the degree {degree}, but the limit is {MOST_DEGREE}"
            )
    return drawing


def read_cad(path: str | os.PathLike[str]) -> list[Patch]:
    """The surfaces of an IGES, STEP or Rhino file, in the file's own unit of length.

    IGES and STEP need the package cadquery-ocp-novtk, and Rhino needs rhino3dm.
    """
    drawing = read_drawing(Path(path))
    for note in drawing.notes():
        logging.getLogger("dualdyn").info("%s: %s", path, note)
    return drawing.patches


def as_geopdes(drawing: Drawing) -> str:
    """With the notes as its first comments."""

    def line(numbers: object) -> str:
        return " ".join(map(repr, np.ravel(np.asarray(numbers), order="F").tolist()))

    lines = [f"# {note}" for note in drawing.notes()]
    lines += ["#nurbs mesh v.2.1", f"2 3 {len(drawing.patches)} 0 0"]
    for number, patch in enumerate(drawing.patches, start=1):
        points, weights = np.asarray(patch.points), np.asarray(patch.weights)
        lines += [f"PATCH {number}", line(patch.degree), line(weights.shape)]
        lines += [line(knots) for knots in patch.knots]
        lines += [line(points[..., axis] * weights) for axis in range(3)] + [line(weights)]
    return "\n".join(lines) + "\n"
