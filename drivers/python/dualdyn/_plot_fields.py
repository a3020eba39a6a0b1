"""Pictures of the frames or the modes of a result."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, TriMesh
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from matplotlib.tri import Triangulation

from ._frames import Frame
from ._library import Array, InputError
from ._result import Result
from ._surface import Surface, best_camera, camera

MOST_PANELS = 12
MOST_ANIMATED_FRAMES = 120

# Without its darkest end, on which the shading of a body would not show.
_RISING = ListedColormap(colormaps["Spectral_r"](np.linspace(0.13, 1, 256)))

_ENTRIES = {3: ["x", "y", "z"], 6: ["xx", "yy", "zz", "xy", "yz", "xz"]}


@dataclass(frozen=True)
class Choices:
    """The options of `dualdyn plot`. None leaves one to us."""

    field: str | None = None
    time: float | Sequence[float] | None = None
    scale: float | None = None
    up: str | None = None
    view: Sequence[float] | None = None
    animate: bool = False
    mirror: str = ""


@dataclass(frozen=True)
class Panel:
    """A frame, reduced to the corners of its surface."""

    title: str
    surface: Surface
    points: Array
    displacement: Array
    values: Array


def field_values(frame: Frame, name: str) -> Array:
    """A scalar, the length of a vector, or an entry such as velocity_z or stress_xy."""
    known = []
    for own, array in frame.items():
        width = array.shape[1] if array.ndim > 1 else 1
        if own == name and width < 6:
            return np.asarray(np.linalg.norm(array, axis=1)) if width > 1 else array
        for index, entry in enumerate(_ENTRIES.get(width, [])):
            if name == f"{own}_{entry}":
                return array[:, index]
        known += [own if width < 6 else "", f"{own}_{_ENTRIES[width][0]}" if width > 1 else ""]
    names = ", ".join(filter(None, known))
    raise InputError(f"the frames have no field {name!r}; they have {names}, and the like")


def _default_field(result: Result) -> str:
    last = result.frames[-1]
    if result.omega.size or "von_mises" not in last or last.cells.shape[1] == 2:
        return "displacement"
    if np.any(last.get("plastic_strain", 0.0)):
        return "plastic_strain"
    return "displacement" if result.energy else "von_mises"


def _default_frame(result: Result) -> int:
    """The last, unless the waves have left by then: then the last that has half of their energy."""
    times = result.frames.times
    if result.energy and result.summary.get("linear"):
        own = result.energy
        energies = np.interp(times, own["time"], own["kinetic"] + own["strain"])
        if energies[-1] < 0.02 * energies.max():
            return int(np.flatnonzero(energies >= energies.max() / 2)[-1])
    return len(times) - 1


def _chosen_frames(result: Result, time: float | Sequence[float] | None) -> list[int]:
    times = result.frames.times
    if time is None and result.omega.size:
        return list(range(min(len(times), MOST_PANELS)))
    if time is None:
        return [_default_frame(result)]
    wanted = np.atleast_1d(np.asarray(time, dtype=float))
    if not 1 <= wanted.size <= MOST_PANELS:
        raise InputError(f"a picture has 1 to {MOST_PANELS} frames, not {wanted.size}")
    margin = np.diff(times).max(initial=0.0) / 2 + 1e-9 * abs(times[-1])
    for own in wanted:
        if not times[0] - margin <= own <= times[-1] + margin:
            raise InputError(
                f"there is no frame near {own:g}, but only {times[0]:g} to {times[-1]:g}"
            )
    return [int(np.abs(times - own).argmin()) for own in wanted]


def _mirrored(panel: Panel, axis: str, field: str) -> Panel:
    if axis not in "xyz":
        raise InputError(f"mirror has the letter {axis!r}, but takes only x, y and z")
    flip = np.where(np.array(list("xyz")) == axis, -1.0, 1.0)
    along = panel.points[:, "xyz".index(axis)]
    if min(abs(along.min()), abs(along.max())) > 1e-6 * np.ptp(along) or not along.any():
        raise InputError(f"the body cannot be mirrored in {axis} = 0, since it does not end there")
    entry = re.search(r"_([xyz]{1,2})$", field)
    sign = (-1) ** entry[1].count(axis) if entry else 1
    parts = ((panel.points, flip), (panel.displacement, flip), (panel.values, sign))
    doubled = (np.concatenate([own, own * factor]) for own, factor in parts)
    return Panel(panel.title, panel.surface.with_image(), *doubled)


def _panels(result: Result, indices: Sequence[int], field: str, choices: Choices) -> list[Panel]:
    panels: list[Panel] = []
    points = np.empty(0)
    for index in indices:
        frame = result.frames[index]
        if not np.array_equal(frame.points, points):  # a restart may have sampled anew
            points, surface = frame.points, Surface.of(frame)
        title = f"t = {frame.time:.3g}" if result.energy else ""
        if result.omega.size:
            title = f"mode {index + 1}: {result.frequency[index]:.5g} Hz"
        moves = frame["displacement"] if frame["displacement"].ndim > 1 else np.zeros_like(points)
        arrays = (own[surface.sources] for own in (points, moves, field_values(frame, field)))
        panel = Panel(title, surface, *arrays)
        for axis in choices.mirror:
            panel = _mirrored(panel, axis, field)
        if result.omega.size:
            peak = field_values(frame, "displacement")
            panel = _as_mode(panel, np.abs(peak).max(initial=0.0) or 1.0, choices.scale is None)
        panels.append(panel)
    return panels


def _as_mode(panel: Panel, peak: float, is_scaled: bool) -> Panel:
    """With the largest displacement 1 in its colours, and a shape that is as clear as can be."""
    factor = _visible_scale([panel]) if is_scaled else 1 / peak
    return replace(panel, displacement=factor * panel.displacement, values=panel.values / peak)


def _visible_scale(panels: Sequence[Panel], is_linear: bool = True) -> float:
    """Moves a point by a few per cent of the body's size, unless that would fold the picture."""
    size = np.linalg.norm(np.ptp(panels[0].points, axis=0))
    largest = max(np.linalg.norm(panel.displacement, axis=1).max() for panel in panels)
    if largest == 0 or not np.isfinite(largest) or (not is_linear and largest > 0.01 * size):
        return 1.0
    factor = 0.1 * size / largest
    for panel in panels:
        a, b = panel.surface.edges().T
        lengths = np.linalg.norm(panel.points[a] - panel.points[b], axis=1) + 1e-6 * size
        slopes = np.linalg.norm(panel.displacement[a] - panel.displacement[b], axis=1) / lengths
        factor = min(factor, 0.6 / max(slopes.max(), 1e-300))
    return float(factor)


def _rounded_down(factor: float) -> float:
    power = 10.0 ** math.floor(math.log10(factor))
    return power * max(step for step in (1, 2, 5) if step * power <= factor * (1 + 1e-9))


def _colours(panels: Sequence[Panel]) -> tuple[ScalarMappable, str]:
    """The map, and the ends of its bar that stand for more. A singular peak is cut off."""
    values = np.concatenate([panel.values for panel in panels])
    values = values[np.isfinite(values)]
    peak, most = np.abs(values).max(initial=0.0), np.quantile(np.abs(values), 0.998)
    is_cut = 0 < 2 * most < peak
    top = most if is_cut else peak or 1.0
    if values.min() < -1e-6 * peak:
        signed = ScalarMappable(Normalize(-top, top), colormaps["RdBu_r"])
        return signed, "both" if is_cut else "neither"
    return ScalarMappable(Normalize(0, top), _RISING), "max" if is_cut else "neither"


def _draw_axes_sign(axes: Axes, eye: Array) -> None:
    own_frame: Any = axes.transAxes
    inches = axes.figure.dpi_scale_trans + ScaledTranslation(0, 0, own_frame)
    reach = (-1.3, 1.3)
    corner = axes.inset_axes((-0.7, 0, 0.7, 0.7), transform=inches, xlim=reach, ylim=reach)
    corner.set_aspect("equal")
    corner.set_axis_off()
    for name, (right, up) in zip("xyz", eye[:2].T, strict=True):
        if math.hypot(right, up) > 0.2:
            corner.plot([0, right], [0, up], color="0.35", linewidth=1)
            corner.text(1.3 * right, 1.3 * up, name, color="0.35", ha="center", va="center")


class Scene:
    """All that several pictures share: the colours, the scale, the camera and the limits."""

    def __init__(self, result: Result, field: str, panels: Sequence[Panel], choices: Choices):
        first = panels[0]
        self._is_line = first.surface.quads.shape[1] == 2
        lies_flat = not any(
            own.points[:, 2].any() or own.displacement[:, 2].any() for own in panels
        )
        self._is_plane = lies_flat and result.summary.get("dimension", 2) == 2
        self._label = field.replace("von_mises", "von Mises stress").replace("_", " ")
        self._colours, self._extend = _colours(panels)
        self._scale = choices.scale if choices.scale is not None else 1.0
        if not math.isfinite(self._scale):
            raise InputError("scale must be finite")
        if choices.scale is None and not self._is_line and not result.omega.size:
            is_linear = result.summary.get("linear", "shortest_step" not in result.summary)
            self._scale = _rounded_down(_visible_scale(panels, is_linear))
        moves = any(panel.displacement.any() for panel in panels)
        self._says_scale = moves and self._scale != 1 and not result.omega.size
        up = choices.up or result.summary.get("up", "z")
        if up not in ("x", "y", "z", "-x", "-y", "-z"):
            raise InputError(f"up is {up!r}, but must be x, y, z, -x, -y or -z")
        self._is_upside_down = up == "-y"
        self._eye = self._camera(panels[-1], up, choices.view)
        corners = [f(self._projected(own), axis=0) for own in panels for f in (np.min, np.max)]
        self._low, self._high = np.min(corners, axis=0), np.max(corners, axis=0)

    def figure(self, panels: Sequence[Panel]) -> Figure:
        if self._is_line:
            return self._graphs(panels)
        width, height = (self._high - self._low)[:2]
        shape = min(max(height / width, 0.2), 1.8)
        across = min(len(panels), max(1, round(math.sqrt(1.6 * shape * len(panels)))))
        down = math.ceil(len(panels) / across)
        across = math.ceil(len(panels) / down)
        inches = min(8.0 / across, 6.0 / (down * shape)) * (1.0 if len(panels) == 1 else 1.3)
        size = (across * (inches + 0.3) + 1.6, max(2.6, down * (inches * shape + 0.5) + 0.4))
        figure = Figure(figsize=size, layout="constrained")
        all_axes = [figure.add_subplot(down, across, i + 1) for i in range(len(panels))]
        for axes, panel in zip(all_axes, panels, strict=True):
            self._draw_body(axes, panel)
        for axes in all_axes[:-across]:
            axes.set_xlabel("")
        if not self._is_plane:
            _draw_axes_sign(all_axes[(down - 1) * across], self._eye)
        extend: Any = self._extend
        figure.colorbar(self._colours, ax=all_axes, label=self._label, extend=extend, shrink=0.75)
        if self._says_scale and self._scale != 0:
            note = f"The displacements are drawn {self._scale:g} times as large."
            figure.supxlabel(note, fontsize="small", color="0.35")
        return figure

    def _camera(self, panel: Panel, up: str, view: Sequence[float] | None) -> Array:
        if view is not None and (len(view) != 2 or not np.isfinite(view).all()):
            raise InputError("view needs two numbers: the azimuth and the elevation, in degrees")
        if self._is_line or self._is_plane:
            return np.eye(3)
        if view is not None:
            return camera(up, *view)
        return best_camera(panel.surface, self._moved(panel), panel.values, up)

    def _moved(self, panel: Panel) -> Array:
        return panel.points + self._scale * panel.displacement

    def _projected(self, panel: Panel) -> Array:
        return np.asarray(self._moved(panel) @ self._eye.T)

    def _draw_body(self, axes: Axes, panel: Panel) -> None:
        points, surface = self._projected(panel), panel.surface
        colours = np.array(self._colours.to_rgba(panel.values))
        if self._is_plane:
            outline: Any = points[surface.outline(panel.points), :2]
            axes.add_collection(LineCollection(outline, colors="0.3", linewidths=0.7, zorder=2))
        else:
            colours[:, :3] *= surface.brightness(points)[:, None]
            axes.set_axis_off()
        mesh = Triangulation(points[:, 0], points[:, 1], surface.triangles(points))
        axes.add_collection(TriMesh(mesh, facecolors=colours), autolim=False)
        margin = (0.02 if self._is_plane else 0.05) * (self._high - self._low)[:2].max()
        low, high = self._low - margin, self._high + margin
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set(title=panel.title, xlabel="x", ylabel="y")
        if self._is_plane and self._is_upside_down:
            axes.invert_yaxis()

    def _graphs(self, panels: Sequence[Panel]) -> Figure:
        figure = Figure(figsize=(8, 4), layout="constrained")
        axes = figure.add_subplot(xlabel="x", ylabel=self._label)
        for panel in panels:
            # NaN lifts the pen between two cells that do not follow each other.
            cells = panel.surface.quads
            ends = np.append(cells[1:, 0] != cells[:-1, 1], True)
            order = np.insert(cells[:, 0], np.repeat(np.flatnonzero(ends) + 1, 2), -1)
            gaps = np.flatnonzero(order < 0)
            order[gaps[::2]] = cells[ends, 1]
            values = np.where(order < 0, np.nan, panel.values[order])
            axes.plot(panel.points[order, 0], values, label=panel.title)
        low, high = self._colours.get_clim()
        if self._extend == "neither":
            axes.set_ylim(low - 0.05 * high, 1.05 * high)
        axes.grid(alpha=0.3)
        if len(panels) > 1:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        else:
            axes.set_title(panels[0].title)
        return figure


def still(result: Result, choices: Choices) -> Figure:
    field = choices.field or _default_field(result)
    panels = _panels(result, _chosen_frames(result, choices.time), field, choices)
    return Scene(result, field, panels, choices).figure(panels)


def animation(result: Result, choices: Choices) -> Iterator[Figure]:
    """The frames one after the other, or the modes as they swing."""
    field = choices.field or _default_field(result)
    if result.omega.size:
        shapes = _panels(result, _chosen_frames(result, choices.time), field, choices)
        follows = (
            any(panel.values.min() < 0 for panel in shapes) or not shapes[0].displacement.any()
        )
        pictures = [
            [
                replace(
                    own,
                    displacement=phase * own.displacement,
                    values=(phase if follows else 1.0) * own.values,
                )
                for own in shapes
            ]
            for phase in np.cos(np.arange(20) * math.pi / 10)
        ]
    else:
        count = len(result.frames)
        indices = range(0, count, math.ceil(count / MOST_ANIMATED_FRAMES))
        pictures = [[panel] for panel in _panels(result, indices, field, choices)]
    scene = Scene(result, field, [panel for own in pictures for panel in own], choices)
    return map(scene.figure, pictures)
