"""NURBS patches as arrays, and those of other packages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import InputError, refuse_masked


@dataclass(frozen=True)
class Patch:
    """A curve, a surface or a solid, with a degree and an open knot vector for each direction.

    `points` are not weighted. They have a row for each control point, with the first direction
    fastest, or an axis for each direction: points[i, j] is then a row. `weights` lie alike.
    """

    degree: int | Sequence[int]
    knots: Sequence[ArrayLike]
    points: ArrayLike
    weights: ArrayLike | None = None


def _from_splinepy(spline: Any) -> Patch:
    if not spline.has_knot_vectors:
        spline = spline.nurbs
    return Patch(
        [int(degree) for degree in spline.degrees],
        [list(knots) for knots in spline.knot_vectors],
        spline.control_points,
        np.ravel(spline.weights) if spline.is_rational else None,
    )


def _from_geomdl(spline: Any) -> Patch:
    """It lists v fastest, then u, and then w."""
    is_curve = spline.pdimension == 1
    sizes = [int(size) for size in spline.cpsize]

    def by_direction(values: Any) -> Any:
        rows = np.array(values, dtype=float)
        if is_curve:
            return rows
        if len(sizes) == 2:
            return rows.reshape(*sizes, *rows.shape[1:])
        return np.moveaxis(rows.reshape(sizes[2], *sizes[:2], *rows.shape[1:]), 0, 2)

    knots = [spline.knotvector] if is_curve else spline.knotvector
    if not spline.rational:
        return Patch(spline.degree, knots, by_direction(spline.ctrlpts))
    weighted = by_direction(spline.ctrlptsw)  # `ctrlpts` is a cache, which `reverse` leaves stale
    return Patch(spline.degree, knots, weighted[..., :-1] / weighted[..., -1:], weighted[..., -1])


def _as_rows(values: Any, counts: list[int], rest: int, name: str) -> Any:
    """`rest` is 1 if each entry is a row itself."""
    if not isinstance(values, np.ndarray) and not np.issubdtype(np.array(values).dtype, np.number):
        return values  # formulas, or a fault that the case's reader names
    refuse_masked(values, f"geometry.patch.{name}")
    array = np.asarray(values)
    shape = array.shape[: array.ndim - rest]
    if len(shape) < 2 or (rest == 0 and shape == (np.prod(counts), 1)):
        return array if rest else array.ravel()
    if list(shape) != counts:
        raise InputError(
            f"geometry.patch.{name}: has the shape {array.shape}, but the knots and the degree "
            f"need {' x '.join(map(str, counts))} control points"
        )
    return array.reshape(-1, *array.shape[len(shape) :], order="F")


def _as_table(patch: Mapping[str, Any]) -> dict[str, Any]:
    table = {key: value for key, value in patch.items() if value is not None}
    try:
        knots = table["knots"] if np.ndim(table["knots"][0]) > 0 else [table["knots"]]
        degrees = np.broadcast_to(table["degree"], len(knots))
        counts = [len(own) - int(degree) - 1 for own, degree in zip(knots, degrees, strict=True)]
        for name, rest in (("points", 1), ("weights", 0)):
            if name in table:
                table[name] = _as_rows(table[name], counts, rest, name)
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError):
        pass  # the case's reader names the fault
    return table


def patch_tables(patches: Any) -> list[dict[str, Any]]:
    """The tables [[geometry.patch]] of one patch or of several, of any kind that we know."""
    if isinstance(patches, Patch):
        return [_as_table(vars(patches))]
    if isinstance(patches, Mapping):
        return [_as_table(patches)]
    if hasattr(patches, "has_knot_vectors"):
        return patch_tables(_from_splinepy(patches))
    if hasattr(patches, "ctrlpts") and hasattr(patches, "knotvector"):
        if getattr(patches, "trims", None):
            raise InputError("geometry.patch: this geomdl surface is trimmed, and must not be")
        return patch_tables(_from_geomdl(patches))
    if hasattr(patches, "patches"):
        return patch_tables(patches.patches)
    if isinstance(patches, str | bytes | np.ndarray) or not hasattr(patches, "__iter__"):
        raise InputError(
            "geometry.patch: expected a dict, a Patch or a spline of splinepy or geomdl, found "
            + type(patches).__name__
        )
    return [table for patch in patches for table in patch_tables(patch)]
