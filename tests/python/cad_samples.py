"""Writes CAD files with the libraries of their formats."""

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer


def filled(kind, values):
    array = kind(1, len(values))
    for i, value in enumerate(values):
        array.SetValue(i + 1, value.item())
    return array


def spline_face(degrees, knots, points, weights):
    poles = Array2_gp_Pnt(1, weights.shape[0], 1, weights.shape[1])
    masses = Array2_double(1, weights.shape[0], 1, weights.shape[1])
    for i, j in np.ndindex(weights.shape):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*points[i, j]))
        masses.SetValue(i + 1, j + 1, weights[i, j])
    unique = [np.unique(np.array(own, float), return_counts=True) for own in knots]
    breaks = [filled(Array1_double, own) for own, _ in unique]
    repeats = [filled(Array1_int, own) for _, own in unique]
    surface = Geom_BSplineSurface(poles, masses, *breaks, *repeats, *degrees)
    return BRepBuilderAPI_MakeFace(surface, 1e-7).Face()


def write_exchange(path, shapes, unit="MM", as_brep=True):
    """The shapes are in millimetres, and the file in `unit`."""
    if str(path).endswith(".igs"):
        writer = IGESControl_Writer(unit, int(as_brep))
        for shape in shapes:
            writer.AddShape(shape)
        assert writer.Write(str(path))
        return
    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", unit)
    writer.Model(True)
    for shape in shapes:
        writer.Transfer(shape, STEPControl_AsIs)
    writer.Write(str(path))
