"""Reads IGES and STEP files with Open CASCADE."""

from __future__ import annotations

import codecs
import collections
import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d
from OCP.BRepTools import BRepTools
from OCP.Geom import Geom_BSplineSurface, Geom_RectangularTrimmedSurface
from OCP.GeomConvert import GeomConvert
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_SHAPE, TopAbs_WIRE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from ._cad import Drawing
from ._library import InputError

# Open CASCADE gives all lengths in millimetres.
_MILLIMETRES = {
    "micrometre": 1e-3,
    "mil": 0.0254,
    "millimetre": 1.0,
    "centimetre": 10.0,
    "inch": 25.4,
    "foot": 304.8,
    "metre": 1e3,
    "kilometre": 1e6,
    "mile": 1609344.0,
}


def _parts(shape: Any, kind: Any, outside: Any = TopAbs_SHAPE) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _is_trimmed(face: Any, bounds: tuple[float, ...]) -> bool:
    """Whether any of its edges leaves the border of that rectangle of parameters."""
    if len(list(_parts(face, TopAbs_WIRE))) > 1:
        return True
    low, high = np.reshape(bounds, (2, 2)).T
    for edge in _parts(face, TopAbs_EDGE):
        curve = BRepAdaptor_Curve2d(TopoDS.Edge(edge), face)
        along = np.linspace(curve.FirstParameter(), curve.LastParameter(), 65)
        places = (np.array([curve.Value(t).Coord() for t in along]) - low) / (high - low)
        if np.minimum(places, 1 - places).min(axis=1).max() > 1e-4:
            return True
    return False


def _as_spline(face: Any, bounds: tuple[float, ...]) -> Any:
    """With open knots, and exact also for a plane, a cylinder or the like."""
    surface = BRep_Tool.Surface_s(face)
    # The edges of a whole surface are stored apart from it, and less exactly.
    whole, own = np.reshape(surface.Bounds(), (2, 2)), np.reshape(bounds, (2, 2))
    slack = 1e-4 if isinstance(surface, Geom_BSplineSurface) else 1e-7
    own = np.where(np.abs(whole - own) < slack * np.diff(own), whole, own)
    for d, is_periodic in enumerate((surface.IsUPeriodic(), surface.IsVPeriodic())):
        if is_periodic:
            own[d, 1] = min(own[d, 1], own[d, 0] + whole[d, 1] - whole[d, 0])
    part = Geom_RectangularTrimmedSurface(surface, *own.ravel())
    spline = GeomConvert.SurfaceToBSplineSurface_s(part)
    spline.SetUNotPeriodic()
    spline.SetVNotPeriodic()
    spline.Segment(*spline.Bounds())
    return spline


def _add_face(face: Any, millimetres: float, drawing: Drawing) -> None:
    bounds = BRepTools.UVBounds_s(face)
    if _is_trimmed(face, bounds):
        drawing.trimmed.append(drawing.name_of_next())
        return
    spline = _as_spline(face, bounds)
    net = np.empty((spline.NbUPoles(), spline.NbVPoles(), 4))
    for i, j in np.ndindex(net.shape[:2]):
        net[i, j] = *spline.Pole(i + 1, j + 1).Coord(), spline.Weight(i + 1, j + 1)
    net[..., :3] /= millimetres
    knots = [list(spline.UKnotSequence()), list(spline.VKnotSequence())]
    degrees = [spline.UDegree(), spline.VDegree()]
    drawing.add(degrees, knots, net, face.Orientation() == TopAbs_REVERSED)


def _unit_of(reader: Any) -> str:
    """One that we do not know gives millimetres."""
    if isinstance(reader, IGESControl_Reader):
        size = reader.IGESModel().GlobalSection().UnitValue()
        names = [name for name, own in _MILLIMETRES.items() if np.isclose(own, size)]
    else:
        from OCP.collections import Sequence_TCollection_AsciiString as Texts

        lengths = Texts()
        reader.FileUnits(lengths, Texts(), Texts())
        names = [text.ToCString().lower().replace("meter", "metre") for text in lengths]
    return names[0] if names and names[0] in _MILLIMETRES else "millimetre"


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    printers = [(own, own.GetTraceLevel()) for own in Message.DefaultMessenger_s().Printers()]
    for printer, _ in printers:
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in printers:
            printer.SetTraceLevel(level)


def _plain_lines(path: Path) -> list[bytes]:
    """Without what an editor may add: UTF-16, a byte order mark, and Windows' line ends."""
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", errors="replace").encode()
    return content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0\r\n\t ").splitlines()


def _is_whole_iges(lines: list[bytes]) -> bool:
    """Its last line counts those of each section. Open CASCADE crashes if some are missing."""
    counts = collections.Counter(line[-8:-7] for line in lines)
    stated = [lines[-1][at : at + 8] for at in (16, 24)] if counts[b"T"] == 1 else [b""]
    return all(own[1:].strip().isdigit() and counts[own[:1]] == int(own[1:]) for own in stated)


def _first_failure(reader: Any) -> str:
    """An entity that cannot be read or translated would silently be missing."""
    session = reader.WS()
    for checks in (session.ModelCheckList(False), session.TransferReader().LastCheckList()):
        checks.Start()
        while checks.More():
            if checks.Value().HasFailed():
                return f"entity {checks.Number()}: {checks.Value().CFail(1).strip()}"
            checks.Next()
    return ""


def read_iges_or_step(path: Path) -> Drawing:
    is_iges = path.suffix.lower() in (".igs", ".iges")
    reader = IGESControl_Reader() if is_iges else STEPControl_Reader()
    lines = _plain_lines(path)
    if is_iges:  # its columns count, and the last of each line holds a digit
        lines = [line.rstrip() for line in lines]
    with _quietly(), tempfile.NamedTemporaryFile() as copy:
        copy.write(b"\n".join([*lines, b""]))
        copy.flush()
        is_whole = not is_iges or _is_whole_iges(lines)
        if not is_whole or reader.ReadFile(copy.name) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise InputError(f"{path}: this is not a whole {'IGES' if is_iges else 'STEP'} file")
        if not (failure := _first_failure(reader)):
            reader.TransferRoots()
    if failure := failure or _first_failure(reader):
        raise InputError(f"{path}: the file is damaged at {failure}")
    drawing = Drawing(unit=_unit_of(reader))
    shape = reader.OneShape()
    if shape.IsNull():
        return drawing
    for face in _parts(shape, TopAbs_FACE):
        try:
            _add_face(TopoDS.Face(face), _MILLIMETRES[drawing.unit], drawing)
        except Exception as error:
            if not type(error).__module__.startswith("OCP"):  # its errors share no other base
                raise
            raise InputError(
                f"{path}: surface {drawing.name_of_next()} cannot be made into NURBS; export the "
                f"file with NURBS surfaces only. Open CASCADE says {error!r}"
            ) from None
    drawing.left_out = len(list(_parts(shape, TopAbs_EDGE, TopAbs_FACE)))
    return drawing
