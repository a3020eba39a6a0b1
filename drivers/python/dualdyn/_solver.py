"""Steps a model in time."""

from __future__ import annotations

import ctypes
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bindings import CForces, CObserver, CSample
from ._library import Array, Handle, deferred_interrupts, doubles, field_values, view
from ._model import Model
from ._properties import Properties


@dataclass(frozen=True)
class Energy:
    kinetic: float
    strain: float
    work: float
    dissipated: float
    drift: float
    plastic: float = 0.0
    friction: float = 0.0
    contact: float = 0.0


def _empty() -> Array:
    return np.empty(0)


def _split_states(states: Array) -> tuple[Array, Array, Array, Array]:
    """The last index holds the nine numbers that the library has of a probe."""
    return states[..., :6], states[..., 6], states[..., 7], states[..., 8]


def _split_shell(tensors: Array) -> tuple[Array, Array, Array]:
    """Likewise for the eighteen more of a shell."""
    return tensors[..., :6], tensors[..., 6:12], tensors[..., 12:]


@dataclass(frozen=True)
class Sample:
    """One time level. The arrays are by probe or reaction, and component.

    Those from `stress` to `temperature` have no probes but for a shell, or with history. A tensor
    is xx, yy, zz, xy, yz, xz. `penetration` is the largest depth in an obstacle, in thicknesses of
    the element. Only a shell has the last three, and its `stress` is that on its top.
    """

    step: int
    time: float
    displacement: Array
    velocity: Array
    acceleration: Array
    reactions: Array
    energy: Energy
    stress: Array = dataclasses.field(default_factory=_empty)
    von_mises: Array = dataclasses.field(default_factory=_empty)
    plastic_strain: Array = dataclasses.field(default_factory=_empty)
    temperature: Array = dataclasses.field(default_factory=_empty)
    penetration: float = 0.0
    membrane_force: Array = dataclasses.field(default_factory=_empty)
    moment: Array = dataclasses.field(default_factory=_empty)
    bottom_stress: Array = dataclasses.field(default_factory=_empty)


@dataclass(frozen=True)
class History:
    """The same at each level that a step has started from, with the level as the first index."""

    time: Array
    displacement: Array
    velocity: Array
    acceleration: Array
    reactions: Array
    stress: Array = dataclasses.field(default_factory=_empty)
    von_mises: Array = dataclasses.field(default_factory=_empty)
    plastic_strain: Array = dataclasses.field(default_factory=_empty)
    temperature: Array = dataclasses.field(default_factory=_empty)
    penetration: Array = dataclasses.field(default_factory=_empty)
    membrane_force: Array = dataclasses.field(default_factory=_empty)
    moment: Array = dataclasses.field(default_factory=_empty)
    bottom_stress: Array = dataclasses.field(default_factory=_empty)


class Solver:
    """Does all the set-up of a model, which is not needed afterwards."""

    def __init__(self, model: Model) -> None:
        source = model._checked()
        self._handle = Handle("solver", "create", source.callbacks, source.pointer)
        self._forces: Any = None
        self.properties = Properties(self._handle, "dualdyn_solver_properties")
        self._stressed_probes = int(self._handle.number("stressed_probes"))
        self._shell_probes = int(self._handle.number("shell_probes"))

    @property
    def time(self) -> float:
        return self._handle.number("time")

    @property
    def step(self) -> float:
        return self._handle.number("step")

    @property
    def steps_taken(self) -> int:
        return int(self._handle.number("steps"))

    @property
    def energy_error(self) -> float:
        return self._handle.number("energy_error")

    def advance(self, steps: int) -> History:
        return self._record("advance", steps)

    def advance_to(self, time: float) -> History:
        """Up to the level nearest to `time`."""
        return self._record("advance_to", time)

    def finish(self) -> History:
        """Up to the model's time.end or time.steps. The history includes that last level."""
        earlier = self._record("finish")
        last = self.sample()
        return History(
            *(
                np.concatenate([getattr(earlier, entry.name), [getattr(last, entry.name)]])
                for entry in fields(History)
            )
        )

    def sample(self) -> Sample:
        """The present level. Finding it costs a step, and changes nothing."""
        found = CSample()
        self._handle("sample", ctypes.byref(found))
        components = self.properties.components
        probes = view(found.probes, found.probe_count, 3, 3)[..., :components].copy()
        reactions = view(found.reactions, found.reaction_count, 3)[:, :components].copy()
        u, v, a = probes.swapaxes(0, 1)
        balance = found.kinetic, found.strain, found.work, found.dissipated, found.drift
        energy = Energy(*balance, found.plastic_work, found.friction_work, found.contact_energy)
        states = _split_states(view(found.stresses, self._stressed_probes, 9).copy())
        shell = _split_shell(view(found.shell_stresses, self._shell_probes, 18).copy())
        return Sample(
            found.step, found.time, u, v, a, reactions, energy, *states, found.penetration, *shell
        )

    def displacement(self) -> Array:
        """A copy of the field."""
        field = np.empty(self.properties.field_size)
        self._handle("get_state", field.size, field, None)
        return field

    def velocity(self) -> Array:
        """A copy of the field at the present level. Finding it costs a step."""
        field = np.empty(self.properties.field_size)
        self._handle("get_state", field.size, None, field)
        return field

    def set_state(
        self, displacement: ArrayLike | None = None, velocity: ArrayLike | None = None
    ) -> None:
        """What is left out stays. Fixed entries keep their values."""
        size = self.properties.field_size
        components = self.properties.components
        state = [
            None if values is None else field_values(values, name, components).copy()
            for values, name in ((displacement, "the displacement"), (velocity, "the velocity"))
        ]
        # The library refuses a wrong size, so that all ranks hear of it.
        wrong = [field.size for field in state if field is not None and field.size != size]
        self._handle("set_state", wrong[0] if wrong else size, *state)

    def set_forces(self, forces: Callable[[float, Array, Array], ArrayLike] | None) -> None:
        """From now on each step adds forces(time, displacement, velocity). None removes them."""
        components = self.properties.components

        def add(time: float, size: int, u: Any, v: Any, force: Any) -> int:
            assert forces is not None
            given = forces(time, view(u, size).copy(), view(v, size).copy())
            flat = field_values(given, "the force", components)
            view(force, size)[:] = doubles(flat, "the force", size)
            return 0

        callback = None if forces is None else self._handle.callbacks.wrap(CForces, add, 1)
        self._handle("set_forces", callback, None)
        self._forces = callback

    def _record(self, name: str, *arguments: Any) -> History:
        times: list[float] = []
        depths: list[float] = []
        probes = bytearray()
        reactions = bytearray()
        states = bytearray()
        shells = bytearray()

        def observe(pointer: Any) -> int:
            sample = pointer.contents
            times.append(sample.time)
            depths.append(sample.penetration)
            probes.extend(ctypes.string_at(sample.probes, 72 * sample.probe_count))
            reactions.extend(ctypes.string_at(sample.reactions, 24 * sample.reaction_count))
            if self._stressed_probes:
                states.extend(ctypes.string_at(sample.stresses, 72 * self._stressed_probes))
            if self._shell_probes:
                shells.extend(ctypes.string_at(sample.shell_stresses, 144 * self._shell_probes))
            return len(interrupts)

        with deferred_interrupts() as interrupts:
            self._handle(name, *arguments, self._handle.callbacks.wrap(CObserver, observe, 1), None)
        properties = self.properties
        motions = np.frombuffer(probes).reshape(len(times), len(properties.probes), 3, 3)
        forces = np.frombuffer(reactions).reshape(len(times), len(properties.reactions), 3)
        u, v, a = np.moveaxis(motions[..., : properties.components], 2, 0)
        stresses = _split_states(
            np.frombuffer(states).reshape(len(times), self._stressed_probes, 9)
        )
        forces = forces[..., : properties.components]
        shell = _split_shell(np.frombuffer(shells).reshape(len(times), self._shell_probes, 18))
        return History(np.array(times), u, v, a, forces, *stresses, np.array(depths), *shell)
