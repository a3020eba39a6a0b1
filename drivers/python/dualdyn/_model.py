"""A model, from a case file or built in code."""

from __future__ import annotations

import ctypes
import math
import operator
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bindings import DUALDYN_ALL, CFunction, CHistory
from ._case import Case, make_job
from ._library import Array, Callbacks, Handle, InputError, call, doubles, fortran_handle

SIDES = ("u0", "u1", "v0", "v1", "w0", "w1")

FieldFunction = Callable[[Array], ArrayLike]
"""Maps a position of three coordinates to the components of a field there."""


def side_number(side: str) -> int:
    if side not in SIDES:
        raise InputError(f"the side is {side!r}, but must be one of {', '.join(SIDES)}")
    return SIDES.index(side)


def component_bits(components: str) -> int:
    if components == "all":
        return DUALDYN_ALL
    if not components or not set(components) <= set("xyz"):
        raise InputError(f'the components are {components!r}, but must be "all" or letters of xyz')
    return sum(1 << "xyz".index(letter) for letter in set(components))


def whole_numbers(values: int | Sequence[int], name: str, count: int, kind: Any) -> Any:
    """One for each direction; a single one counts for all."""
    numbers = [operator.index(value) for value in np.atleast_1d(values)]
    if np.ndim(values) == 0:
        numbers *= count
    if len(numbers) != count:
        raise InputError(f"expected one number or {count} for {name}, found {len(numbers)}")
    if any(abs(number) > np.iinfo(kind).max for number in numbers):
        raise InputError(f"{name} is too large")
    return np.array(numbers, dtype=kind)


def knot_arguments(degrees: int | Sequence[int], knots: Sequence[ArrayLike]) -> tuple[Any, ...]:
    """The four arguments by which C takes knot vectors."""
    vectors = [doubles(vector, "a knot vector") for vector in knots]
    if not 1 <= len(vectors) <= 3:
        raise InputError(f"expected a list of 1 to 3 knot vectors, found {len(vectors)}")
    return (
        len(vectors),
        whole_numbers(degrees, "the degree", len(vectors), np.intc),
        np.array([vector.size for vector in vectors], dtype=np.int64),
        np.concatenate(vectors),
    )


def model_number(pointer: ctypes.c_void_p, key: str) -> int:
    """It takes no lock, since the library's threads call it while the model is being set up."""
    value = ctypes.c_double()
    call("model_get", pointer, key, ctypes.byref(value))
    return int(value.value)


def refuse_surplus(values: Array, components: int) -> None:
    """Zeros may follow the last component, as they do in a position."""
    if np.any(values[components:] != 0):
        raise InputError(f"a field has {len(values)} components, but must have {components}")


class Model:
    """All that defines a problem. Patches count from 0, in the order in which they are added."""

    def __init__(self, case: Case | None = None, *overrides: str) -> None:
        """Empty, or from a case as `run` takes it, with overrides such as "time.end=2"."""
        self._directions_refined = 3
        self._checks: list[Callable[[int, int], None]] = []
        if case is None and overrides:
            raise InputError("overrides need a case file")
        if case is None:
            self._handle = Handle("model", "create", Callbacks())
            return
        job = make_job(case, overrides)
        self._handle = Handle("model", "from_job", job.callbacks, job.pointer)

    def add_box(self, lengths: ArrayLike) -> None:
        """From the origin."""
        array = doubles(lengths, "the lengths")
        self._handle("add_box", array.size, array)

    def add_patch(
        self,
        degrees: int | Sequence[int],
        knots: Sequence[ArrayLike],
        points: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> None:
        """`points` has a row for each control point, with the first direction fastest."""
        count = len(np.atleast_1d(points))
        self._handle(
            "add_patch",
            *knot_arguments(degrees, knots),
            count,
            doubles(points, "the array of control points", count * len(knots)),
            None if weights is None else doubles(weights, "the array of weights", count),
        )

    def refine(
        self, degree: int | Sequence[int] = 0, subdivisions: int | Sequence[int] = 1
    ) -> None:
        """Each is one number, or one per direction. A degree of 0 keeps the patch's own."""
        lists = [np.size(values) for values in (degree, subdivisions) if np.ndim(values) > 0]
        count = lists[0] if lists else 3
        self._handle(
            "refine",
            count,
            whole_numbers(degree, "the degree", count, np.intc),
            whole_numbers(subdivisions, "the subdivisions", count, np.int64),
        )
        self._directions_refined = count

    def add_material(
        self,
        model: str,
        density: float,
        modulus: float,
        poisson: float | None = None,
        patches: Sequence[int] = (),
    ) -> None:
        """For a solid the modulus is Young's. Without patches it is that of all the others."""
        if model == "wave" and poisson:
            raise InputError("a wave has no Poisson's ratio")

        def check(_dimension: int, components: int) -> None:
            if components > 1:
                warnings.warn("the material has no `poisson`, so it is 0", stacklevel=4)

        numbers = whole_numbers(patches, "the patches", len(patches), np.intc)
        self._handle("add_material", model, density, modulus, poisson or 0, len(numbers), numbers)
        if poisson is None:
            self._require(check)

    def fix(self, side: str, components: str = "all", patch: int = 0) -> None:
        """A side is "u0" to "w1", and the components are "all" or such as "xz"."""
        arguments = (patch, side_number(side), component_bits(components))

        def check(_dimension: int, count: int) -> None:
            missing = set(components) & set("xyz"[count:])
            if missing and arguments[2] != DUALDYN_ALL:
                raise InputError(f"the solution has no {min(missing)} component to fix")

        self._require(check)
        self._handle("fix", *arguments)

    def absorb(self, side: str, patch: int = 0) -> None:
        self._handle("absorb", patch, side_number(side))

    def add_load(
        self,
        kind: str,
        value: FieldFunction | ArrayLike,
        side: str | None = None,
        patch: int = 0,
        time: Callable[[float], float] | None = None,
    ) -> None:
        """A "body" force, or a "traction" or a "pressure" on a side, times a factor in time."""
        if (side is None) != (kind == "body"):
            raise InputError("a traction or a pressure needs a side, and a body force has none")
        history = None
        if time is not None:
            callbacks = self._handle.callbacks
            history = callbacks.keep(callbacks.wrap(CHistory, lambda t: float(time(t)), math.nan))
        place = (patch, side_number(side or "u0"))
        field = self._field(value, scalar=kind == "pressure")
        self._handle("add_load", kind, *place, field, history, None)

    def set_initial(
        self,
        displacement: FieldFunction | ArrayLike | None = None,
        velocity: FieldFunction | ArrayLike | None = None,
    ) -> None:
        """A function is called for each point. One in a dict gets arrays, and is much faster."""
        self._handle("set_initial", self._field(displacement), self._field(velocity), None)

    def add_probe(self, name: str, point: ArrayLike) -> None:
        array = doubles(point, "the point")
        size = array.size

        def check(dimension: int, _components: int) -> None:
            if size < dimension:
                raise InputError(f"the probe {name!r} needs {dimension} coordinates, found {size}")

        self._require(check)
        self._handle("add_probe", name, array.size, array)

    def set(self, key: str, value: float | str) -> None:
        """A key of the case file's tables time, damping and scheme, such as "time.end"."""
        if isinstance(value, str):
            self._handle("set_text", key, value)
        else:
            self._handle("set_number", key, value)

    def set_communicator(self, communicator: Any) -> None:
        """Shares the model among the ranks of an mpi4py communicator, or of its Fortran handle."""
        self._handle("set_communicator", fortran_handle(communicator))

    def _require(self, check: Callable[[int, int], None]) -> None:
        """Calls check(dimension, components) now if those are known, and else before the set-up."""
        if components := model_number(self._handle.pointer, "components"):
            check(model_number(self._handle.pointer, "dimension"), components)
        else:
            self._checks.append(check)

    def _checked(self) -> Handle:
        dimension = model_number(self._handle.pointer, "dimension")
        if self._directions_refined < dimension:
            raise InputError(f"refine needs one number or {dimension}, one for each direction")
        if components := model_number(self._handle.pointer, "components"):
            for check in self._checks:
                check(dimension, components)
        return self._handle

    def _field(self, field: FieldFunction | ArrayLike | None, scalar: bool = False) -> Any:
        if field is None:
            return None

        given = field if callable(field) else doubles(field, "a field").copy()
        pointer = self._handle.pointer
        if not callable(given):
            self._require(lambda _, components: refuse_surplus(given, 1 if scalar else components))

        def component(x: Any, number: int) -> float:
            values = np.atleast_1d(given(np.array(x[:3])) if callable(given) else given)
            if number >= len(values):
                raise InputError(f"a field has {len(values)} components, but the model has more")
            if callable(given) and number == 0 and len(values) > 1:
                refuse_surplus(values, 1 if scalar else model_number(pointer, "components"))
            return float(values[number])

        callbacks = self._handle.callbacks
        return callbacks.keep(callbacks.wrap(CFunction, component, math.nan))
