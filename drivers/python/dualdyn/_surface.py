"""The visible surface of a frame, and its shaded projection."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ._frames import Frame, Indices
from ._library import Array

# Of a hexahedron, each turning anticlockwise when seen from outside.
_FACES = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [2, 3, 7, 6], [0, 4, 7, 3], [1, 2, 6, 5]]
)


def _occur_once(rows: Array | Indices) -> Indices:
    _, first, counts = np.unique(rows, axis=0, return_index=True, return_counts=True)
    return np.sort(first[counts == 1])


def _apart(points: Array, pieces: Indices) -> Indices:
    """The pieces that do not lie on another, as those on the joint of two patches do."""
    centres = points[pieces].mean(axis=1) - points.min(axis=0)
    return _occur_once(np.round(centres / (1e-7 * np.ptp(points, axis=0).max()) + 0.123))


@dataclass(frozen=True)
class Surface:
    """Quadrilaterals that share no corners across an edge of the body, so that it stays sharp."""

    sources: Indices
    """For each corner, its point in the frame."""
    quads: Indices
    is_closed: bool

    @staticmethod
    def of(frame: Frame) -> Surface:
        cells, count = frame.cells, len(frame.points)
        if cells.shape[1] < 8:
            return Surface(np.arange(count), cells, False)
        # Each patch is a grid, whose inner points have eight cells.
        is_outer = np.bincount(cells.ravel(), minlength=count) < 8
        faces = cells[is_outer[cells].any(axis=1)][:, _FACES].reshape(-1, 4)
        candidates = np.flatnonzero(is_outer[faces].all(axis=1))
        kept = candidates[_apart(frame.points, faces[candidates])]
        keys, quads = np.unique(6 * faces[kept] + kept[:, None] % 6, return_inverse=True)
        return Surface(keys // 6, quads.reshape(-1, 4), True)

    def with_image(self) -> Surface:
        """Followed by its mirror image, whose corners come after its own."""
        quads = np.concatenate([self.quads, self.quads[:, ::-1] + len(self.sources)])
        return Surface(np.tile(self.sources, 2), quads, self.is_closed)

    def edges(self) -> Indices:
        if self.quads.shape[1] == 2:
            return self.quads
        return np.stack([self.quads, np.roll(self.quads, -1, axis=1)], axis=2).reshape(-1, 2)

    def outline(self, points: Array) -> Indices:
        """The edges around an open one."""
        edges = self.edges()
        return edges[_apart(points, edges)]

    def areas(self, points: Array) -> Array:
        """Twice the area of each quadrilateral, times its normal."""
        a, b, c, d = points[self.quads.T]
        return np.asarray(np.cross(c - a, d - b))

    def triangles(self, points: Array) -> Indices:
        """Those that an eye far out on the z axis may see, from the back to the front."""
        quads = self.quads[self.areas(points)[:, 2] > 0] if self.is_closed else self.quads
        quads = quads[np.argsort(points[quads, 2].sum(axis=1))]
        return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)

    def brightness(self, points: Array) -> Array:
        """At each corner, under a light from above and to the left of that eye."""
        areas = np.repeat(self.areas(points), 4, axis=0)
        normals = np.stack(
            [np.bincount(self.quads.ravel(), own, len(points)) for own in areas.T], axis=1
        )
        lengths = np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
        return np.asarray(0.4 + 0.6 * np.abs(normals @ [-0.36, 0.48, 0.8]) / lengths)


def camera(up: str, azimuth: float, elevation: float) -> Array:
    """Its rows point to the right, upwards and towards the eye. The angles are in degrees."""
    top = np.eye(3)["xyz".index(up[-1])] * (-1 if up[0] == "-" else 1)
    first = np.eye(3)[int(up[-1] == "x")]
    second = np.cross(top, first)
    around, above = np.radians([azimuth, elevation])
    right = np.cos(around) * second - np.sin(around) * first
    eye = np.cos(above) * np.cross(right, top) + np.sin(above) * top
    return np.array([right, np.cross(eye, right), eye])


def best_camera(surface: Surface, points: Array, values: Array, up: str) -> Array:
    """From the one of a few directions that faces most of the large values."""
    weights = np.square(values[surface.quads]).mean(axis=1)
    weights += 0.1 * weights.mean() + 1e-300
    areas = surface.areas(points) * weights[:, None]
    best, most = camera(up, -60, 28), 0.0
    for azimuth in (-60, -30, 30, 60, 120, 150, 210, 240):
        own = camera(up, azimuth, 28)
        facing = areas @ own[2]
        seen = np.maximum(facing, 0).sum() if surface.is_closed else np.abs(facing).sum()
        if seen > 1.05 * most:
            best, most = own, seen
    return best
