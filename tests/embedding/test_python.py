import copy
import gc
import json
import os
import signal
import subprocess
import threading
import warnings

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.sparse import kron
from scipy.sparse.linalg import eigs

import dualdyn


def string(elements=24):
    model = dualdyn.Model()
    model.add_box([1.0])
    model.refine(3, elements)
    model.add_material("wave", density=1.0, modulus=1.0)
    model.fix("u0")
    model.fix("u1")
    model.add_probe("middle", [0.5])
    return model


def test_the_demo_case_gives_what_the_command_line_gives(tmp_path):
    case = dualdyn.example_path()
    words = [os.environ["DUALDYN_PROGRAM"], "run", case, "--set", "time.end=0.1", "--json"]
    expected = json.loads(subprocess.check_output([*words, "--output", tmp_path]))
    solver = dualdyn.Solver(dualdyn.Model(case, "time.end=0.1"))
    history = solver.finish()
    assert solver.steps_taken == len(history.time) - 1 == expected["steps"]
    assert solver.properties.probes == ["crown"]
    final = expected["probes"]["crown"]["final"]
    assert solver.sample().displacement[0] == pytest.approx(final, rel=1e-11, abs=1e-17)


def test_a_model_built_in_code_follows_its_closed_form():
    model = string()
    model.set_initial(displacement=lambda x: np.sin(np.pi * x[0]))
    model.add_load("body", lambda x: np.sin(np.pi * x[0]), time=lambda t: np.pi**2 * t)
    model.set("time.integrator", "rk4")
    model.set("time.end", 1.0)
    solver = dualdyn.Solver(model)
    del model
    gc.collect()
    history = solver.finish()
    t = history.time
    exact = np.cos(np.pi * t) + t - np.sin(np.pi * t) / np.pi
    assert history.displacement[:, 0, 0] == pytest.approx(exact, abs=1e-5)
    assert solver.time == 1.0


def test_a_host_sets_the_state_and_adds_forces():
    solver = dualdyn.Solver(string())
    x = solver.properties.blocks[0].control_points[:, 0]
    solver.set_state(velocity=x * (1 - x))
    assert solver.velocity() == pytest.approx(x * (1 - x), abs=1e-12)
    stiffness = dualdyn.Operators(string()).stiffness
    solver.set_forces(lambda time, u, v: stiffness @ u)  # cancels the string's own
    solver.advance(30)
    assert solver.displacement() == pytest.approx(solver.time * x * (1 - x), abs=1e-11)


def test_an_exception_in_a_callback_comes_out_as_it_is_and_harms_nothing():
    solver = dualdyn.Solver(string())

    def forces(time, u, v):
        if time > 0.1:
            raise KeyError("too late")
        return np.ones_like(u)

    solver.set_forces(forces)
    with pytest.raises(KeyError, match="too late"):
        solver.advance_to(1.0)
    assert 0.1 < solver.time < 0.2
    solver.set_forces(lambda time, u, v: u[1:])
    with pytest.raises(dualdyn.InputError, match="must have 27"):
        solver.advance(1)
    solver.set_forces(None)
    solver.advance_to(1.0)
    assert solver.energy_error < 1e-12
    model = string()
    model.set_initial(velocity=lambda x: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        dualdyn.Solver(model)


def test_a_model_keeps_no_array_of_the_caller():
    model, weight = string(), np.array([3.0])
    model.add_load("body", weight)
    weight[0] = 0
    assert dualdyn.Operators(model).loads(0.0).sum() == pytest.approx(3.0)


def test_ctrl_c_ends_a_long_call():
    solver = dualdyn.Solver(string(20000))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solver.advance(10**6)
    assert len(solver.advance(2).time) == 2


def test_scipy_finds_the_highest_frequency_of_a_nurbs_solid():
    model = dualdyn.Model()
    arc = np.array([[1, 0], [1, 1], [0, 1]])
    points = np.stack([arc, 2 * arc], axis=1).reshape(-1, 2)
    weights = np.repeat([1, np.sqrt(0.5), 1], 2)
    model.add_patch([1, 2], [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], points, weights)
    model.refine(2, [3, 5])
    model.add_material("elastic", 2.0, 10.0, 0.25)
    model.set("material.plane", "stress")
    model.fix("v0", "y")
    model.set("damping.mass", 1.0)
    with pytest.warns(UserWarning, match="leave out damping"):
        operators = dualdyn.Operators(model)
    assert operators.properties.mass == pytest.approx(1.5 * np.pi)
    assert operators.properties.blocks[0].stored == (range(5), range(7))
    largest = eigs(operators.inverse_mass @ operators.stiffness, 1, v0=np.arange(70.0) ** 2)[0]
    assert np.sqrt(largest.real[0]) == pytest.approx(operators.properties.omega_max, rel=1e-8)


def test_the_dual_mass_inverts_the_consistent_mass_on_polynomials():
    knots = [np.r_[0, 0, 0, 0.2, 0.5, 0.6, 1, 1, 1], np.r_[[0] * 4, 0.3, 0.7, [1] * 4]]
    nodes, weights = np.polynomial.legendre.leggauss(4)
    x = (np.arange(10)[:, None] + (nodes + 1) / 2).ravel() / 10
    grams = []
    for degree, vector in zip((2, 3), knots, strict=True):
        values = BSpline.design_matrix(x, vector, degree).toarray()
        grams.append(values.T * np.tile(weights / 20, 10) @ values)
    consistent = 3 * np.kron(grams[1], grams[0])
    mass = dualdyn.DualMass([2, 3], knots, consistent.sum(axis=1))
    parabola = np.tile(knots[0][1:-2] * knots[0][2:-1], 6)
    assert mass.inverse @ (consistent @ parabola) == pytest.approx(parabola, abs=1e-11)

    held = dualdyn.DualMass([2, 3], knots, consistent.sum(axis=1), {"v1": "y"}, components=2)
    force = np.random.default_rng(1).random(72)
    d = held.diagonal()
    expected = d * (kron(held.matrix(1, 1), held.matrix(0, 1)) @ (d * force[36:]))
    assert (held.inverse @ force)[36:] == pytest.approx(expected, rel=1e-10)
    assert not expected[-6:].any()

    exact = dualdyn.DualMass([2, 3], knots, consistent.sum(axis=1), ["v1"], inverse_gram=True)
    solved = np.linalg.solve(consistent[:-6, :-6], force[:30])
    assert exact.inverse @ force[:36] == pytest.approx(np.r_[solved, np.zeros(6)], rel=1e-9)
    with pytest.raises(dualdyn.InputError, match="no band matrix"):
        exact.matrix(0)


def test_end_masses_in_the_dual_mass_equal_those_of_the_preset():
    model = dualdyn.Model()
    model.add_box([2.0])
    model.refine(6, 20)
    model.add_material("elastic", density=3, modulus=1)
    model.set("scheme.quadrature", "gauss")
    model.set("scheme.preset", "high-order")
    knots = np.r_[[0] * 6, np.linspace(0, 1, 21), [1] * 6]
    sums = 6 * (knots[7:] - knots[:-7]) / 7
    force = np.random.default_rng(2).random(26)
    expected = dualdyn.Operators(model).inverse_mass @ force
    for end_masses in (True, False):
        mass = dualdyn.DualMass(6, [knots], sums, inverse_gram=True, end_masses=end_masses)
        assert (mass.inverse @ force == pytest.approx(expected, rel=1e-7)) == end_masses


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (lambda: dualdyn.Model("nothing.toml"), "nothing.toml"),
        (lambda: dualdyn.Model(dualdyn.example_path(), "time.ned=1"), "end"),
        (lambda: dualdyn.Solver(dualdyn.Model()), "has no patch"),
        (lambda: dualdyn.Solver(string()).finish(), "neither"),
        (lambda: dualdyn.Solver(string()).set_state([1.0]), "has 1 entries"),
        (lambda: dualdyn.Solver(string()).advance(-1), "cannot take"),
        (lambda: string().fix("x0"), "u0, u1"),
        (lambda: string().set("scheme.mas", "dual"), "scheme.mass"),
        (lambda: string().set("scheme.corrections", 0.5), "whole number"),
        (lambda: string().refine([2, 2], [1, 2, 3]), "subdivisions"),
        (lambda: string().add_patch(1, [[0, 0, 1, 1]], [[0], [1], [2]]), "must have 2"),
        (lambda: dualdyn.DualMass(1, [[0, 0, 1, 1]], [1, 0]), "row sum 1 is 0"),
    ],
)
def test_bad_input_names_its_cause(action, reason):
    with pytest.raises(dualdyn.InputError, match=reason):
        action()


def test_a_nonlinear_solid_has_a_force_and_no_matrix():
    model = dualdyn.Model()
    model.add_box([1.0])
    model.add_material("st-venant-kirchhoff", 1.0, 1.0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        operators = dualdyn.Operators(model)
    assert operators.internal_force([0, 1]) == pytest.approx([-3, 3])
    with pytest.raises(dualdyn.NumericalError, match="inside out"):
        operators.internal_force([0, -2])
    with pytest.raises(dualdyn.InputError, match="nonlinear"):
        _ = operators.stiffness
    with pytest.raises(TypeError):
        copy.deepcopy(operators)


def plate():
    model = dualdyn.Model()
    model.add_box([2, 1])
    model.refine(2, [4, 2])
    model.add_material("elastic", 1, 100, 0.2)
    model.fix("u0")
    model.add_probe("tip", [2, 0.5])
    model.set("time.end", 0.5)
    return model


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda model: model.add_load("body", [0, 0, -9.81]), "3 components, but must have 2"),
        (lambda model: model.add_load("body", lambda x: [0, 0, 1]), "must have 2"),
        (lambda model: model.add_load("pressure", [0, 5], "v1"), "must have 1"),
        (lambda model: model.set_initial(velocity=[0, 0, 1]), "must have 2"),
        (lambda model: model.fix("v0", "z"), "no z component"),
        (lambda model: model.add_probe("short", [1]), "needs 2 coordinates"),
        (lambda model: model.add_material("wave", 1, 1, 0.3), "no Poisson's ratio"),
    ],
)
def test_python_refuses_what_a_case_file_refuses(change, reason):
    model = plate()
    with pytest.raises(dualdyn.InputError, match=reason):
        change(model)
        dualdyn.Solver(model)


def test_a_field_with_a_row_for_each_point_is_refused_and_its_transpose_is_taken():
    solver = dualdyn.Solver(plate())
    x = solver.properties.blocks[0].control_points[:, 0]
    with pytest.raises(dualdyn.InputError, match="transpose"):
        solver.set_state(np.c_[0 * x, x])
    solver.set_state(np.c_[0 * x, x].T)
    assert solver.sample().displacement[0] == pytest.approx([0, 2])
    assert solver.finish().time[-1] == 0.5


def test_the_operators_start_in_equilibrium():
    gravity = "load={gravity=[0, 0, -9.81]}"
    model = dualdyn.Model(dualdyn.example_path(), gravity, "initial.static=true", "damping={}")
    operators = dualdyn.Operators(model)
    displacement, _ = operators.initial_state()
    assert np.abs(displacement).max() > 0
    assert displacement == pytest.approx(dualdyn.Solver(model).displacement(), abs=1e-12)


def test_a_seismic_case_runs_with_its_layers_and_attenuation(tmp_path):
    case = tmp_path / "ground.toml"
    case.write_text(
        """
        geometry = { box = [1, 1], degree = 7, subdivisions = 30, top = "1 + 0.05*sin(5*x)" }
        scheme.preset = "high-order"
        boundary = { side = ["u0", "u1", "v0"], absorbing_layer = 0.35 }
        load = { moment = { xy = 1 }, point = [0.5, 0.5], time = "ricker(t - 0.5, 2.5)" }
        probe = { name = "a", line = [[0.4], [0.6]], count = 2, surface = true }
        [material]
        density = 1
        vp = 2
        vs = 1
        attenuation = { q_p = 60, q_s = 30, band = [0.5, 10], reference_frequency = 2 }
        """.replace("        ", "")
    )
    solver = dualdyn.Solver(dualdyn.Model(case))
    assert solver.properties.resolved_frequency == pytest.approx(10 / 1.05, rel=0.02)
    assert solver.properties.probes == ["a_0", "a_1"]
    solver.advance_to(3.0)
    energy = solver.sample().energy
    assert energy.dissipated == pytest.approx(energy.work, rel=1e-3)
    with pytest.warns(UserWarning, match="leave out absorbing layers and attenuation"):
        dualdyn.Operators(dualdyn.Model(case))


def test_a_plastic_bar_on_a_wall_reports_its_stress_and_the_wall_its_force(tmp_path):
    case = tmp_path / "bar.toml"
    case.write_text(
        """
        geometry = { box = [1], degree = 2, subdivisions = 200 }
        contact = { name = "wall", plane = { point = [0], normal = [1] } }
        initial.velocity = -3e-4
        probe = { name = "foot", point = [0.1] }
        time.end = 1.0
        [material]
        model = "plastic"
        density = 1
        young = 1
        yield_stress = 1e-4
        hardening = "1/3"
        bulk_viscosity = { linear = 0.2 }
        """.replace("        ", "")
    )
    solver = dualdyn.Solver(dualdyn.Model(case))
    history = solver.finish()
    # Behind the plastic wave, whose speed is 1/2.
    stress = 1e-4 + 0.5 * 2e-4
    assert solver.properties.reactions == ["wall"]
    assert history.reactions[-1, 0, 0] == pytest.approx(stress, rel=0.02)
    assert history.stress[-1, 0, 0] == pytest.approx(-stress, rel=0.02)
    assert history.plastic_strain[-1, 0] == pytest.approx(3e-4, rel=0.05)
    assert solver.sample().energy.plastic > 0
    assert history.penetration[0] == 0 < history.penetration[-1] == solver.sample().penetration
    with pytest.raises(dualdyn.InputError, match="need the steps of a Solver"):
        dualdyn.Operators(dualdyn.Model(case))


def test_a_shell_reports_its_forces_and_moments(tmp_path):
    case = tmp_path / "strip.toml"
    case.write_text(
        """
        geometry = { box = [1, 0.2], degree = 3, subdivisions = 4 }
        material = { density = 1, young = 12e6, poisson = 0, thickness = 0.01 }
        boundary = [{ side = "u0", clamp = true }]
        load = [{ side = "u1", traction = [2, 0, 1e-3] }]
        initial = { static = true }
        time = { steps = 3 }
        probe = [{ name = "middle", point = [0.5, 0.1, 0] }]
        """
    )
    history = dualdyn.Solver(dualdyn.Model(case)).finish()
    assert history.membrane_force[:, 0, 0] == pytest.approx([2] * 4, rel=1e-6)
    assert history.moment[:, 0, 0] == pytest.approx([-5e-4] * 4, rel=1e-6)
    assert history.stress[-1, 0, 0] == pytest.approx(200 - 30, rel=1e-6)
    assert history.bottom_stress[-1, 0, 0] == pytest.approx(200 + 30, rel=1e-6)
