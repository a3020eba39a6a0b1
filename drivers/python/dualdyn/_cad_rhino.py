"""Reads Rhino's files with McNeel's rhino3dm."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import rhino3dm

from ._cad import Drawing
from ._library import InputError

_DEEPEST_BLOCK = 50


def _open_knots(knots: Any, degree: int) -> list[float]:
    """Clamps those of a periodic surface. Rhino stores neither the first knot nor the last."""
    for end in (knots[degree - 1], knots[len(knots) - degree]):
        if not (knots.IsClampedStart and knots.IsClampedEnd):
            knots.InsertKnot(end, degree)
    stored = [knots[i] for i in range(len(knots))]
    return [stored[0], *stored, stored[-1]]


def _add_surface(surface: Any, flips: bool, moves: list[Any], drawing: Drawing) -> None:
    spline = surface.ToNurbsSurface()
    for move in moves:
        spline.Transform(move)
        flips ^= move.Determinant() < 0  # the image of the outside is the outside
    degrees = [spline.Degree(0), spline.Degree(1)]
    knots = [_open_knots(spline.KnotsU, degrees[0]), _open_knots(spline.KnotsV, degrees[1])]
    net = np.empty((spline.Points.CountU, spline.Points.CountV, 4))
    for i, j in np.ndindex(net.shape[:2]):
        point = spline.Points.GetControlPoint(i, j)
        net[i, j] = point.X / point.W, point.Y / point.W, point.Z / point.W, point.W
    drawing.add(degrees, knots, net, flips)


def _add_object(model: Any, own: Any, moves: list[Any], drawing: Drawing) -> None:
    """`moves` are those of the blocks that it is in, from the inside out."""
    geometry = own.Geometry
    hidden_layers = [layer.Index for layer in model.Layers if not layer.Visible]
    if not own.Attributes.Visible or own.Attributes.LayerIndex in hidden_layers:
        drawing.hidden += 1
        return
    if isinstance(geometry, rhino3dm.Extrusion):
        geometry = geometry.ToBrep(True)
    if isinstance(geometry, rhino3dm.Brep):
        for index in range(len(geometry.Faces)):
            face = geometry.Faces[index]
            if face.DuplicateFace(False).IsSurface:
                _add_surface(face.UnderlyingSurface(), face.OrientationIsReversed, moves, drawing)
            else:
                drawing.trimmed.append(drawing.name_of_next(own.Attributes.Name))
    elif isinstance(geometry, rhino3dm.Surface):
        _add_surface(geometry, False, moves, drawing)
    elif isinstance(geometry, rhino3dm.InstanceReference) and len(moves) < _DEEPEST_BLOCK:
        for name in model.InstanceDefinitions.FindId(geometry.ParentIdefId).GetObjectIds():
            _add_object(model, model.Objects.FindId(name), [geometry.Xform, *moves], drawing)
    else:
        drawing.left_out += 1


def read_rhino(path: Path) -> Drawing:
    model: Any = rhino3dm.File3dm.Read(str(path))
    if model is None:
        raise InputError(f"{path}: this is not a whole Rhino file")
    unit = model.Settings.ModelUnitSystem.name.lower().replace("meters", "metre")
    drawing = Drawing(
        unit={"inches": "inch", "feet": "foot", "none": ""}.get(unit, unit.rstrip("s"))
    )
    for own in model.Objects:
        if not own.Attributes.IsInstanceDefinitionObject:
            _add_object(model, own, [], drawing)
    return drawing
