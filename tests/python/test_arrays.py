import numpy as np
import pytest
import splinepy
from geomdl import NURBS

import dualdyn

SOLID = {"density": 1, "young": 1, "poisson": 0.3}


def positions(geometry, parameters, thickness=None):
    """Where the case has them: a body that is displaced by its own coordinates tells that."""
    axes = 3 if thickness else len(parameters[0])
    case = {
        "geometry": geometry,
        "material": {**SOLID, "thickness": thickness},
        "initial": {"displacement": ["x", "y", "z"][:axes]},
        "time": {"steps": 0},
        "probe": [{"name": f"p{i}", "parameter": own} for i, own in enumerate(parameters)],
    }
    return np.array([probe.displacement[0] for probe in dualdyn.run(case).probes.values()])


def random_net(counts, seed=0):
    random = np.random.default_rng(seed)
    grid = np.stack(np.meshgrid(*(np.arange(n, dtype=float) for n in counts), indexing="ij"), -1)
    knots = [[0, 0, *np.linspace(0, 1, n - 1), 1, 1] for n in counts]
    return knots, grid + random.uniform(-0.1, 0.1, grid.shape), random.uniform(0.9, 1.1, counts)


@pytest.mark.parametrize("counts", [(3, 5), (3, 4, 5)])
def test_patches_of_arrays_splinepy_and_geomdl_are_the_same_maps(counts):
    knots, points, weights = random_net(counts)
    axes = len(counts)
    rows, masses = points.reshape(-1, axes, order="F"), weights.ravel(order="F")
    theirs = splinepy.NURBS([2] * axes, knots, rows, masses)
    other = NURBS.Surface() if axes == 2 else NURBS.Volume()
    other.degree = [2] * axes
    weighted = np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)
    weighted = np.insert(weighted, 2, 0.0, axis=-1) if axes == 2 else np.moveaxis(weighted, 2, 0)
    other.set_ctrlpts(weighted.reshape(-1, 4).tolist(), *counts)
    other.knotvector = [[float(knot) for knot in own] for own in knots]
    parameters = np.random.default_rng(1).uniform(size=(5, axes))
    expected = theirs.evaluate(parameters)
    assert np.array(other.evaluate_list(parameters.tolist()))[:, :axes] == pytest.approx(expected)
    for patch in (
        dualdyn.Patch(2, knots, points, weights),
        [{"degree": 2, "knots": knots, "points": rows, "weights": masses}],
        theirs,
        splinepy.Multipatch([theirs]),
        other,
    ):
        assert positions({"patch": patch}, parameters) == pytest.approx(expected, abs=1e-8)


def test_a_curve_of_splinepy_or_geomdl_is_revolved_into_a_shell():
    line = splinepy.helpme.create.line([[2.0, 0, 0], [2.0, 0, 3]])
    other = NURBS.Curve()
    other.degree, other.ctrlpts, other.knotvector = 1, [[2, 0, 0], [2, 0, 3]], [0, 0, 1, 1]
    for curve in (line, other):
        geometry = {"patch": curve, "revolve": {"axis": "z", "angle": 90}, "degree": 3}
        found = positions(geometry, [[0.5, 0.5]], thickness=1.0)
        assert found[0] == pytest.approx([2**0.5, 2**0.5, 1.5])


def test_a_net_of_the_wrong_shape_is_refused():
    knots, points, _ = random_net((3, 5))
    with pytest.raises(dualdyn.InputError, match=r"\(5, 3, 2\), but .* need 3 x 5"):
        positions({"patch": dualdyn.Patch(2, knots, points.swapaxes(0, 1))}, [[0, 0]])
    with pytest.raises(dualdyn.InputError, match="need 15 control points, found 14"):
        positions({"patch": dualdyn.Patch(2, knots, points.reshape(-1, 2)[1:])}, [[0, 0]])


def test_a_record_as_an_array_equals_its_file(beam):
    time = np.linspace(0, 1, 501)
    record = np.column_stack([time, np.sin(20 * time)])
    np.savetxt("record.txt", record)
    del beam["load"]
    beam["time"] = {"end": 1.0}
    found = [
        dualdyn.run({**beam, "ground_motion": {"direction": "y", **source}}).probes["top"]
        for source in ({"acceleration": record}, {"file": "record.txt"})
    ]
    assert np.abs(found[0].displacement).max() > 1e-3
    assert np.array_equal(found[0].displacement, found[1].displacement)


@pytest.mark.parametrize("preset", ["default", "high-order"])
def test_each_kind_of_initial_field_equals_the_formula(preset):
    case = {
        "geometry": {"box": [[0, 0.5, 1], 1.0], "degree": 5, "subdivisions": [10, 20]},
        "scheme": {"preset": preset},
        "material": SOLID,
        "boundary": {"side": "u0", "fix": "all"},
        "time": {"steps": 20},
    }
    x, y = np.linspace(0, 1, 5), np.linspace(-0.1, 1, 7)
    grid = np.meshgrid(x, y, indexing="ij")

    def field(x, y, z):
        return [0.01 * x * y**3, 0.02 * x**2]

    formulas = ["0.01*x*y^3", "0.02*x^2"]
    start = dualdyn.run(case, {"initial.displacement": formulas, "time.steps": 0})
    expected = dualdyn.run({**case, "initial": {"displacement": formulas, "velocity": formulas}})
    for own in (
        field,
        {"grid": [x, y], "values": np.stack(field(*grid, 0), axis=-1)},
        {"coefficients": start.coefficients()},
    ):
        found = dualdyn.run({**case, "initial": {"displacement": own, "velocity": own}})
        assert found.coefficients() == pytest.approx(expected.coefficients(), abs=1e-8)
    solver = dualdyn.Solver(dualdyn.Model({**case, "initial": {"displacement": field}}))
    assert solver.displacement() == pytest.approx(start.coefficients().ravel(), abs=1e-8)


def test_a_large_initial_field_comes_in_slabs():
    sizes = []

    def field(x, y, z):
        sizes.append(x.size)
        return x + 2 * y + 3 * z**2

    case = {
        "geometry": {"box": [1, 1, 1], "degree": 3, "subdivisions": 20},
        "material": {"model": "wave", "density": 1, "modulus": 1},
        "initial": {"displacement": field},
        "time": {"steps": 0},
    }
    points = np.random.default_rng(0).uniform(size=(100, 3))
    found = dualdyn.run(case).evaluate("displacement", points)
    assert sum(sizes) == 80**3 and 1 < len(sizes) < 5
    assert found == pytest.approx(field(*points.T), abs=1e-9)


@pytest.mark.parametrize(
    ("field", "reason"),
    [
        (np.zeros(24), "if it holds samples"),
        ({"coefficients": np.zeros(23)}, "23 spline coefficients, but the mesh has 1 comp.* 24"),
        ({"coefficients": np.full(24, np.nan)}, "not finite"),
        ({"grid": [[0, 0.9]], "values": [0, 1]}, "does not cover the body"),
        ({"grid": [[0, 1]], "values": [0, 1, 2]}, "needs that of the grid"),
        ({"grid": [[0, 1]], "values": np.ma.masked_equal([0, 9], 9)}, "masked"),
        ({"coefficients": np.ma.masked_equal(np.arange(24), 9)}, "masked"),
        (lambda x, y, z: np.ma.masked_less(x, 0.5), "masked"),
        ([np.sin], "one function must return all components"),
        (lambda x, y, z: [x, x], "must return 1 component"),
        (lambda x, y, z: np.where(x < 0.5, np.nan, 0), "is not finite at"),
    ],
)
def test_a_wrong_initial_field_is_refused(string, field, reason):
    with pytest.raises(dualdyn.InputError, match=f"initial.displacement.*{reason}"):
        dualdyn.run({**string, "initial": {"displacement": field}})


def test_the_exception_of_a_function_comes_through(string):
    with pytest.raises(ZeroDivisionError):
        dualdyn.run({**string, "initial": {"velocity": lambda x, y, z: 1 / 0}})


def test_a_solid_without_poissons_ratio_gets_a_warning():
    model = dualdyn.Model()
    model.add_box([1.0, 1.0])
    with pytest.warns(UserWarning, match="poisson"):
        model.add_material("elastic", density=1, modulus=1)


def test_an_override_replaces_an_initial_field_of_any_kind(string):
    def start(case, overrides):
        probe = dualdyn.run(case, {"time": {"steps": 0}, **overrides}).probes["middle"]
        return probe.displacement[0], probe.velocity[0]

    def arch(x, y, z):
        return 8 * x * (1 - x)

    assert start(string, {"initial.displacement": arch}) == pytest.approx((2, 0), abs=1e-6)
    assert start(string, {"initial": {"velocity": arch}}) == pytest.approx((0, 2), abs=1e-6)
    string["initial"] = {"velocity": arch}
    replaced = {"initial": {"displacement": "x*(1 - x)"}}
    assert start(string, replaced) == pytest.approx((0.25, 0), abs=1e-6)


def test_a_reversed_curve_of_geomdl_is_taken_as_it_is_now():
    curve = NURBS.Curve()
    curve.degree = 1
    curve.ctrlptsw = [[0, 0, 0, 1], [2, 0, 0, 2]]
    curve.knotvector = [0, 0, 1, 1]
    assert curve.ctrlpts[0] == [0, 0, 0]
    curve.reverse()
    geometry = {"patch": curve, "extrude": [0, 1, 0], "degree": 3}
    assert positions(geometry, [[0, 0]], 0.01)[0] == pytest.approx([1, 0, 0], abs=1e-2)


def test_masked_points_are_refused():
    points = np.ma.masked_equal([[0.0], [9]], 9)
    with pytest.raises(dualdyn.InputError, match="patch.points has masked"):
        dualdyn.check({"geometry": {"patch": dualdyn.Patch(1, [[0, 0, 1, 1]], points)}})
