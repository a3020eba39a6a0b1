import json
from pathlib import Path

import numpy as np
import pytest
import rhino3dm
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt

import dualdyn
from cad_samples import spline_face, write_exchange

EXCHANGE = ["part.igs", "part.step"]


def quarter_ring():
    """In the plane z = 0, from the radius 100 to 200."""
    arc = np.array([[1.0, 0, 0], [1, 1, 0], [0, 1, 0]])
    weights = np.repeat([[1], [0.5**0.5], [1]], 2, axis=1)
    knots = [[0, 0, 0, 1, 1, 1], [0, 0, 1, 1]]
    return spline_face([2, 1], knots, np.stack([100 * arc, 200 * arc], axis=1), weights)


def volume(**geometry):
    material = {"density": 1, "young": 1, "poisson": 0.3}
    return dualdyn.check({"geometry": {"degree": 2, **geometry}, "material": material})["volume"]


@pytest.mark.parametrize("name", EXCHANGE)
@pytest.mark.parametrize(
    ("unit", "size"), [("MM", 1), ("M", 1000), ("INCH", 25.4), ("MIL", 0.0254)]
)
def test_a_surface_keeps_the_files_unit_and_is_extruded(name, unit, size):
    write_exchange(name, [quarter_ring()], unit)
    area = np.pi / 4 * (200**2 - 100**2) / size**2
    assert volume(patch=dualdyn.read_cad(name), extrude=[0, 0, 3]) == pytest.approx(3 * area)


@pytest.mark.parametrize("name", EXCHANGE)
def test_the_program_reads_a_cad_file_and_revolves_it(name, command):
    write_exchange(name, [quarter_ring()], as_brep=False)
    Path("case.toml").write_text(
        f'geometry = {{file = "{name}", revolve = {{axis = "y"}}, scale = 0.01, degree = 2}}\n'
        "material = {density = 1, young = 1, poisson = 0.3}"
    )
    assert "unit of length is the millimetre" in command("check", name)
    printed = command("check", "case.toml", "--json")
    assert json.loads(printed[printed.index("{") :])["volume"] == pytest.approx(2 / 3 * np.pi * 7)


@pytest.mark.parametrize("name", EXCHANGE)
@pytest.mark.parametrize(
    ("shape", "area", "patches"),
    [
        (BRepPrimAPI_MakeCylinder(2, 5).Face(), 20 * np.pi, 1),
        (BRepPrimAPI_MakeCylinder(2, 5, 1.0).Face(), 10, 1),
        (BRepPrimAPI_MakeSphere(3).Face(), 36 * np.pi, 1),
        (BRepPrimAPI_MakeTorus(9, 3).Shape(), 108 * np.pi**2, 1),
        (BRepPrimAPI_MakeTorus(9, 3, np.pi / 2).Face(), 27 * np.pi**2, 1),
        (BRepPrimAPI_MakeBox(1, 2, 3).Shape(), 22, 6),
    ],
)
def test_planes_cylinders_spheres_and_tori_become_exact_shells(name, shape, area, patches):
    write_exchange(name, [shape])
    material = {"density": 1, "young": 1, "poisson": 0.3, "thickness": 0.2}
    geometry = {"patch": dualdyn.read_cad(name), "degree": 4, "subdivisions": 4}
    summary = dualdyn.check({"geometry": geometry, "material": material})
    assert summary["volume"] == pytest.approx(area, rel=1e-6)
    assert summary["patches"] == patches


@pytest.mark.parametrize("name", EXCHANGE)
def test_trimmed_surfaces_are_refused_by_their_numbers(name, command):
    drill = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(100, 100, -1), gp_Dir(0, 0, 1)), 10, 2).Shape()
    corners = [gp_Pnt(0, 0, 5), gp_Pnt(1, 0, 5), gp_Pnt(0, 1, 5)]
    triangle = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakePolygon(*corners, True).Wire()).Face()
    write_exchange(name, [BRepAlgoAPI_Cut(quarter_ring(), drill).Shape(), quarter_ring(), triangle])
    assert "trimmed, counting from 1: 1, 3." in command("check", name, code=2)


@pytest.mark.parametrize("name", [*EXCHANGE, "part.3dm"])
def test_a_damaged_file_is_refused(name):
    if name in EXCHANGE:
        write_exchange(name, [BRepPrimAPI_MakeBox(1, 2, 3).Shape()])
    else:
        write_rhino(lambda model: model.Objects.AddBrep(rhino_box()))
    whole = Path(name).read_bytes()
    for content in (b"", b"hello\n", whole[: len(whole) // 2], whole[: len(whole) * 9 // 10]):
        Path(name).write_bytes(content)
        with pytest.raises(dualdyn.InputError, match=name):
            dualdyn.read_cad(name)


@pytest.mark.parametrize("name", EXCHANGE)
def test_a_file_is_read_as_editors_save_it(name):
    write_exchange(name, [quarter_ring()])
    text = Path(name).read_text()
    (expected,) = dualdyn.read_cad(name)
    for encoding in ("utf-8-sig", "utf-16"):
        Path(name).write_bytes((text + "\n").replace("\n", " \r\n").encode(encoding))
        assert np.array_equal(dualdyn.read_cad(name)[0].points, expected.points)


def test_a_face_that_cannot_be_read_is_not_left_out():
    write_exchange("part.step", [BRepPrimAPI_MakeBox(1, 2, 3).Shape()])
    Path("part.step").write_text(
        Path("part.step").read_text().replace("PLANE('',#", "PLANE('',#9", 1)
    )
    with pytest.raises(dualdyn.InputError, match="damaged"):
        dualdyn.read_cad("part.step")


def rhino_box():
    return rhino3dm.Brep.CreateFromBoundingBox(rhino3dm.BoundingBox(0, 0, 0, 1, 2, 3))


def write_rhino(fill):
    model = rhino3dm.File3dm()
    fill(model)
    assert model.Write("part.3dm")
    return model


def test_rhinos_surfaces_solids_and_blocks_are_read():
    sphere = rhino3dm.Sphere(rhino3dm.Point3d(9, 0, 0), 2)
    write_rhino(lambda model: model.Objects.AddSurface(sphere.ToNurbsSurface()))
    assert dualdyn.check("part.3dm")["volume"] == pytest.approx(16 * np.pi)

    def add_block(model):
        origin, attributes = rhino3dm.Point3d(0, 0, 0), (rhino3dm.ObjectAttributes(),)
        index = model.InstanceDefinitions.Add("box", "", "", "", origin, (rhino_box(),), attributes)
        twice = rhino3dm.Transform.Scale(origin, 2.0)
        block = rhino3dm.InstanceReference(model.InstanceDefinitions[index].Id, twice)
        model.Objects.AddInstanceObject(block)
        model.Objects.AddPoint(1, 2, 3)

    write_rhino(add_block)
    summary = dualdyn.check("part.3dm")
    assert (summary["patches"], summary["interfaces"]) == (6, 12)
    assert summary["volume"] == pytest.approx(88)


def test_a_mirrored_block_keeps_its_top_outside_and_hidden_objects_are_left_out(command):
    def fill(model):
        origin, attributes = rhino3dm.Point3d(0, 0, 0), rhino3dm.ObjectAttributes()
        blocks = model.InstanceDefinitions
        index = blocks.Add("box", "", "", "", origin, (rhino_box(),), (attributes,))
        mirror = rhino3dm.Transform.Mirror(origin, rhino3dm.Vector3d(1, 0, 0))
        model.Objects.AddInstanceObject(rhino3dm.InstanceReference(blocks[index].Id, mirror))
        attributes.Visible = False
        model.Objects.AddBrep(rhino_box(), attributes)
        for is_shown in (True, False):
            layer = rhino3dm.Layer()
            layer.Name, layer.Visible = str(is_shown), is_shown
            attributes.Visible, attributes.LayerIndex = True, model.Layers.Add(layer)
        model.Objects.AddBrep(rhino_box(), attributes)

    write_rhino(fill)
    assert "2 hidden object(s) are left out" in command("check", "part.3dm")
    nets = [patch.points for patch in dualdyn.read_cad("part.3dm")]
    assert len(nets) == 6
    for net in nets:
        normal = np.cross(net[1, 0] - net[0, 0], net[0, 1] - net[0, 0])
        assert normal @ (net[0, 0] - [-0.5, 1, 1.5]) > 0


def test_a_periodic_surface_of_rhino_keeps_its_shape():
    surface = rhino3dm.NurbsSurface.Create(3, False, 4, 2, 9, 2)
    for i, j in np.ndindex(9, 2):
        angle = np.pi / 3 * (i % 6)
        surface.Points[i, j] = rhino3dm.Point4d(np.cos(angle), np.sin(angle), j, 1)
    surface.KnotsU.CreatePeriodicKnots(1.0)
    surface.KnotsV.CreateUniformKnots(1.0)
    write_rhino(lambda model: model.Objects.AddSurface(surface))
    span = surface.Domain(0)
    ring = [surface.PointAt(u, 0) for u in np.linspace(span.T0, span.T1, 5000)]
    length = sum(a.DistanceTo(b) for a, b in zip(ring, ring[1:], strict=False))
    summary = dualdyn.check("part.3dm")
    assert summary["volume"] == pytest.approx(length, rel=1e-6)
    assert summary["interfaces"] == 1


def test_a_trimmed_face_of_rhino_is_refused_by_its_name():
    attributes = rhino3dm.ObjectAttributes()
    attributes.Name = "drum"
    cylinder = rhino3dm.Cylinder(rhino3dm.Circle(1.0), 2.0).ToBrep(True, True)
    write_rhino(lambda model: model.Objects.AddBrep(cylinder, attributes))
    with pytest.raises(dualdyn.InputError, match=r'trimmed.*2 \("drum"\), 3 \("drum"\)\.'):
        dualdyn.read_cad("part.3dm")
