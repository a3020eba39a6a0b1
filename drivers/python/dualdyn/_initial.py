"""Initial fields that are no formulas: functions of arrays, samples on a grid, and coefficients."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._bindings import CBulkFunction
from ._library import Array, Handle, InputError, doubles, view

PointFunction = Callable[[Array, int], Array]
"""Maps rows of three coordinates, and the number of components, to a row of those for each."""


def is_formula(field: Any) -> bool:
    """Whether a case file could have it too."""
    is_array = isinstance(field, np.ndarray) and (field.ndim > 1 or field.size > 3)
    return not (callable(field) or isinstance(field, Mapping) or is_array)


def _of_function(function: Callable[..., Any], key: str) -> PointFunction:
    def at_points(points: Array, components: int) -> Array:
        found = function(*points.T.copy())
        is_list = isinstance(found, list | tuple) or np.ndim(found) == 2
        parts = list(found) if is_list else [found]
        if len(parts) != components or any(
            np.shape(part) not in ((), (len(points),)) for part in parts
        ):
            raise InputError(
                f"{key}: the function must return {components} component(s), each a number or an "
                "array like x"
            )
        return np.stack([np.broadcast_to(doubles(part, key), len(points)) for part in parts], 1)

    return at_points


def _of_samples(grid: Any, values: Any, key: str) -> PointFunction:
    from scipy.interpolate import make_interp_spline

    axes = [doubles(axis, key) for axis in (grid if np.ndim(grid[0]) > 0 else [grid])]
    shape = tuple(len(axis) for axis in axes)
    if not 1 <= len(axes) <= 3 or any(len(x) < 2 or not np.all(np.diff(x) > 0) for x in axes):
        raise InputError(f"{key}.grid: expected two or more rising coordinates for each axis")
    if np.shape(values)[: len(axes)] != shape or np.ndim(values) > len(axes) + 1:
        raise InputError(
            f"{key}.values: has the shape {np.shape(values)}, but needs that of the grid, {shape}, "
            "with the components after it"
        )
    coefficients = doubles(values, key).reshape(*shape, -1)
    if not np.isfinite(coefficients).all():
        raise InputError(f"{key}.values: must be finite")
    splines: list[Any] = []
    for d, axis in enumerate(axes):
        splines.append(make_interp_spline(axis, coefficients, k=min(3, len(axis) - 1), axis=d))
        coefficients = np.moveaxis(splines[-1].c, 0, d)

    def at_points(points: Array, components: int) -> Array:
        if coefficients.shape[-1] != components:
            raise InputError(
                f"{key}.values: has {coefficients.shape[-1]} component(s), but needs {components}"
            )
        # For each axis, the B-splines that live at each point and their numbers.
        weights, numbers = [], []
        for d, (axis, spline) in enumerate(zip(axes, splines, strict=True)):
            inside = np.clip(points[:, d], axis[0], axis[-1])
            beyond = np.abs(inside - points[:, d])
            if beyond.max() > 1e-9 * (axis[-1] - axis[0]):
                raise InputError(
                    f"{key}.grid: does not cover the body, which reaches {'xyz'[d]} = "
                    f"{points[beyond.argmax(), d]:.6g}"
                )
            matrix = spline.design_matrix(inside, spline.t, spline.k)
            weights.append(matrix.data.reshape(len(points), -1))
            numbers.append(matrix.indices.reshape(len(points), -1))
        found = np.zeros((len(points), components))
        for at in np.ndindex(*(own.shape[1] for own in weights)):
            weight = np.prod([own[:, i] for own, i in zip(weights, at, strict=True)], axis=0)
            place = tuple(own[:, i] for own, i in zip(numbers, at, strict=True))
            found += weight[:, None] * coefficients[place]
        return found

    return at_points


def _set_coefficients(job: Handle, name: str, coefficients: Any) -> None:
    key = f"initial.{name}.coefficients"
    if np.ndim(coefficients) > 2 or (np.ndim(coefficients) == 2 and len(coefficients) > 3):
        raise InputError(
            f"{key}: has the shape {np.shape(coefficients)}, but needs a row for each component"
        )
    flat = doubles(coefficients, key)
    job("set_coefficients", name, flat.size, flat)


def set_initial(job: Handle, name: str, field: Any) -> None:
    key = f"initial.{name}"
    keys = set(field) if isinstance(field, Mapping) else set()
    if keys == {"coefficients"}:
        _set_coefficients(job, name, field["coefficients"])
        return
    if callable(field):
        function = _of_function(field, key)
    elif keys == {"grid", "values"}:
        function = _of_samples(field["grid"], field["values"], key)
    else:
        raise InputError(
            f'{key}: give an array as {{"grid": [x, y, z], "values": array}} if it holds samples, '
            'or as {"coefficients": array} if it holds spline coefficients'
        )

    def fill(count: int, points: Any, components: int, values: Any) -> int:
        view(values, count, components)[:] = function(view(points, count, 3), components)
        return 0

    job("set_initial", name, job.callbacks.keep(job.callbacks.wrap(CBulkFunction, fill, 1)), None)
