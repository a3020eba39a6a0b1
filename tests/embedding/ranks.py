"""Run under mpiexec: a Python host shares a model among the ranks of its own communicator."""

import numpy as np
import pytest
from mpi4py import MPI

import dualdyn


def membrane(communicator=None):
    model = dualdyn.Model()
    model.add_box([1.0, 2.0])
    model.refine(3, [6, 24])
    model.add_material("wave", density=1.0, modulus=1.0)
    model.fix("u0")
    model.set_initial(displacement=lambda x: np.sin(3 * x[0]) * np.cos(x[1]))
    model.add_probe("inside", [0.7, 1.9])
    if communicator is not None:
        model.set_communicator(communicator)
    return model


world = MPI.COMM_WORLD
odd_one = world.rank == world.size - 1
pairs = world.Split(world.rank // 2)
shared, alone = dualdyn.Solver(membrane(world)), dualdyn.Solver(membrane())
assert shared.properties.field_size < alone.properties.field_size

# A mistake on one rank is raised on all, and the solver goes on.
size = shared.properties.field_size + odd_one
with pytest.raises(dualdyn.InputError, match="must have"):
    shared.set_state(velocity=np.ones(size))
with pytest.raises(dualdyn.Error):
    shared.set_forces(lambda time, u, v: np.zeros(size))
shared.advance(2)
later = shared.time + 1.5 * shared.step
shared.set_forces(lambda time, u, v: np.zeros(size if time > later else u.size))
with pytest.raises(dualdyn.Error):
    shared.advance(3)
shared.set_forces(None)
operators = dualdyn.Operators(membrane(world))
for action in (operators.internal_force, operators.probes):
    with pytest.raises(dualdyn.InputError, match="must have"):
        action(np.zeros(size))

alone.advance(shared.steps_taken)
expected = alone.advance(20).displacement
assert shared.advance(20).displacement == pytest.approx(expected, abs=1e-11)

# Groups of ranks do not hear of each other.
in_pairs = dualdyn.Solver(membrane(pairs))
in_pairs.advance(alone.steps_taken - 20)
assert in_pairs.advance(20).displacement == pytest.approx(expected, abs=1e-11)

# A whole job, with an initial field of each kind.
case = {
    "geometry": {"box": [1.0, 2.0], "degree": 3, "subdivisions": [6, 24]},
    "material": {"density": 1, "young": 1, "poisson": 0.3},
    "boundary": {"name": "foot", "side": "v0", "fix": "all"},
    "initial": {
        "displacement": lambda x, y, z: [0.01 * y * y, 0],
        "velocity": {"coefficients": np.random.default_rng(1).normal(size=(2, 9 * 27)) / 100},
    },
    "time": {"step": 0.02, "steps": 20},
    "probe": {"name": "inside", "point": [0.7, 1.9]},
    "output": {"fields_every": 0.2, "stresses": True, "moments": True},
}
with pytest.raises(dualdyn.InputError, match="output"):
    dualdyn.run(case, communicator=world)
whole, parts = dualdyn.run(case), dualdyn.run(case, output="shared", communicator=world)
assert parts.summary["ranks"] == world.size
assert parts.probes["inside"].stress == pytest.approx(whole.probes["inside"].stress, abs=1e-10)
assert parts.reactions["foot"].moment == pytest.approx(whole.reactions["foot"].moment, abs=1e-10)
for key, value in whole.summary["largest_stress"].items():
    assert parts.summary["largest_stress"][key] == pytest.approx(value)
frame = parts.frames[-1]
for field in ("displacement", "velocity"):
    assert parts.evaluate(field, frame.points) == pytest.approx(frame[field][:, :2], abs=1e-11)
assert parts.evaluate("stress", frame.points) == pytest.approx(
    whole.evaluate("stress", frame.points), abs=1e-9
)
