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
