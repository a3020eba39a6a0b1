"""The parts of a model, and the dual mass alone, as SciPy's LinearOperators."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import dia_array
from scipy.sparse.linalg import LinearOperator

from ._bindings import DUALDYN_INVERSE_GRAM, DUALDYN_INVERSE_GRAM_WITH_END_MASSES
from ._library import Array, Callbacks, Handle, InputError, doubles, field_values
from ._model import Model, component_bits, knot_arguments, side_number
from ._properties import Properties


def _linear_operator(size: int, apply: Callable[[Any], Array], symmetric: bool) -> Any:
    def multiply(vector: Any) -> Any:
        if np.iscomplexobj(vector):
            return apply(vector.real) + 1j * apply(vector.imag)
        return apply(vector)

    make: Any = LinearOperator
    return make((size, size), multiply, multiply if symmetric else None, dtype=np.float64)


class Operators:
    """For a time loop of your own: the acceleration is inverse_mass @ (loads - internal force)."""

    def __init__(self, model: Model) -> None:
        source = model._checked()
        self._handle = Handle("operators", "create", source.callbacks, source.pointer)
        self.properties = Properties(self._handle, "dualdyn_operators_properties")
        self._size = self.properties.field_size

    @property
    def stiffness(self) -> LinearOperator[np.float64]:
        """Of a linear model, before supports."""
        if not self.properties.linear:
            raise InputError("a nonlinear solid has no stiffness matrix; use internal_force")
        return self._operator(self.internal_force)

    @property
    def inverse_mass(self) -> LinearOperator[np.float64]:
        """Its rows and columns at fixed entries are zero."""
        return self._operator(self._apply_inverse_mass)

    def internal_force(self, displacement: ArrayLike) -> Array:
        force = np.zeros(self._size)
        field = field_values(displacement, "the displacement", self.properties.components)
        self._handle("add_internal_force", 1.0, field.size, field, force)
        return force

    def loads(self, time: float) -> Array:
        """With the ground motions."""
        force = np.zeros(self._size)
        self._handle("add_loads", 1.0, time, self._size, force)
        return force

    def initial_state(self) -> tuple[Array, Array]:
        """The displacement and the momentum."""
        displacement, momentum = np.empty(self._size), np.empty(self._size)
        self._handle("initial_state", self._size, displacement, momentum)
        return displacement, momentum

    def probes(self, field: ArrayLike) -> Array:
        """By probe and component."""
        values = np.empty((len(self.properties.probes), 3))
        array = field_values(field, "the field", self.properties.components)
        self._handle("probes", array.size, array, values.size, values)
        return values[:, : self.properties.components]

    def _operator(self, apply: Callable[[Any], Array]) -> LinearOperator[np.float64]:
        result: LinearOperator[np.float64] = _linear_operator(
            self._size, apply, self.properties.symmetric
        )
        return result

    def _apply_inverse_mass(self, momentum: ArrayLike) -> Array:
        velocity = np.empty(self._size)
        field = doubles(momentum, "the momentum")
        self._handle("apply_inverse_mass", field.size, field, velocity)
        return velocity


def _dual_code(reproduction: int | None, inverse_gram: bool, end_masses: bool) -> int:
    """What the C interface takes as the reproduction."""
    if inverse_gram:
        if reproduction is not None:
            raise InputError("exact duals have no reproduction; leave it out")
        return DUALDYN_INVERSE_GRAM_WITH_END_MASSES if end_masses else DUALDYN_INVERSE_GRAM
    if end_masses:
        raise InputError("end masses need inverse_gram=True")
    degree = -1 if reproduction is None else operator.index(reproduction)
    if degree < -1:
        raise InputError(f"the reproduction must be 0 to the degree, not {degree}")
    return degree


class DualMass:
    """Replaces the division by the lumped mass in any code with one patch of B-splines or NURBS.

    `inverse @ force` is d * kron(S2, S1, S0) @ (d * force) for each component. The first direction
    runs fastest, and one component follows the other.
    """

    def __init__(
        self,
        degrees: int | Sequence[int],
        knots: Sequence[ArrayLike],
        row_sums: ArrayLike,
        fixed: Sequence[str] | Mapping[str, str] = (),
        components: int = 1,
        reproduction: int | None = None,
        *,
        inverse_gram: bool = False,
        end_masses: bool = False,
    ) -> None:
        """`row_sums` are those of the consistent mass before any support.

        `fixed` lists sides such as "u0", or maps them to components such as "xz".
        `inverse_gram` chooses exact duals, which may have `end_masses`.
        """
        arguments = knot_arguments(degrees, knots)
        bits = np.zeros(2 * len(knots), dtype=np.intc)
        for side in fixed:
            if side_number(side) >= bits.size:
                raise InputError(f"a patch of {len(knots)} dimensions has no side {side}")
            held = fixed[side] if isinstance(fixed, Mapping) else "all"
            bits[side_number(side)] = component_bits(held)
        masses = doubles(row_sums, "the array of row sums")
        degree = _dual_code(reproduction, inverse_gram, end_masses)
        rest = (components, bits, degree, masses.size, masses)
        self._handle = Handle("dual_mass", "create", Callbacks(), *arguments, *rest)
        _, own_degrees, knot_counts, _ = arguments
        self._sizes = [int(size) for size in knot_counts - own_degrees - 1]
        self._reaches = [int(own if degree < 0 else degree) for own in own_degrees]
        self._size = components * masses.size

    @property
    def inverse(self) -> LinearOperator[np.float64]:
        result: LinearOperator[np.float64] = _linear_operator(self._size, self._apply, True)
        return result

    def diagonal(self) -> Array:
        """d, one per control point."""
        values = np.empty(np.prod(self._sizes))
        self._handle("diagonal", values.size, values)
        return values

    def matrix(self, direction: int, component: int = 0) -> dia_array[np.float64]:
        """S of a direction, with the supports of a component condensed out."""
        if direction not in range(len(self._sizes)):
            raise InputError(f"there is no direction {direction}; they count from 0")
        size, reach = self._sizes[direction], self._reaches[direction]
        band = np.empty((size, 2 * reach + 1))
        self._handle("matrix", direction, component, band.size, band)
        # SciPy stores a band by columns, and S is symmetric.
        return dia_array((band.T, np.arange(reach, -reach - 1, -1)), shape=(size, size))

    def _apply(self, force: ArrayLike) -> Array:
        acceleration = np.empty(self._size)
        field = doubles(force, "the force")
        self._handle("apply", field.size, field, acceleration)
        return acceleration
