"""Pictures of the tables of a run."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._library import Array
from ._tables import Arrays

MOST_OVERLAID = 8
MOST_STACKED = 60


def _literal(name: str) -> str:
    """So that matplotlib neither typesets a user's name nor hides it."""
    return " " + name.replace("$", r"\$")


def _columns(values: Array) -> Array:
    return values if values.ndim > 1 else values[:, None]


def _draw_stacked(axes: Axes, time: Array, lines: Mapping[str, Array], peak: float) -> None:
    """One above the other and all to one scale, as seismologists draw a line of receivers."""
    for place, values in enumerate(lines.values()):
        axes.plot(time, place + 1.5 * values / (peak or 1.0), color="C0", linewidth=0.7)
    ticks = range(0, len(lines), -(-len(lines) // 10))
    axes.set_yticks(ticks, [_literal(list(lines)[tick]) for tick in ticks])


def traces_figure(traces: Mapping[str, Arrays], quantities: list[str]) -> Figure:
    """A panel for each component of each quantity, and in it a line for each probe or reaction."""
    names = list(traces)[:: -(-len(traces) // MOST_STACKED)]
    time = traces[names[0]]["time"]
    panels = []
    for quantity in quantities:
        own = {name: _columns(traces[name][quantity]) for name in names if quantity in traces[name]}
        peak = max((np.abs(values).max(initial=0.0) for values in own.values()), default=0.0)
        width = max((values.shape[1] for values in own.values()), default=0)
        entries = (
            ["xx", "yy", "zz", "xy", "yz", "xz"] if width > 3 else "xyz" if width > 1 else [""]
        )
        # A component that is only round-off gets no panel.
        for c in range(width):
            lines = {name: values[:, c] for name, values in own.items()}
            largest = max(np.abs(values).max(initial=0.0) for values in lines.values())
            if largest > 1e-7 * peak or (peak == 0 and c == 0):
                label = quantity.replace("von_mises", "von Mises stress").replace("_", " ")
                panels.append((f"{label} {entries[c]}".strip(), lines, peak))
    is_stacked = len(names) > MOST_OVERLAID
    size = (8.5, 0.8 + len(panels) * (4.0 if is_stacked else 2.2))
    figure = Figure(figsize=size, layout="constrained")
    all_axes = figure.subplots(len(panels), 1, sharex=True, squeeze=False)[:, 0]
    for axes, (label, lines, peak) in zip(all_axes, panels, strict=True):
        if is_stacked:
            _draw_stacked(axes, time, lines, peak)
            axes.set_title(f"{label}; the lines are {peak / 1.5:.3g} apart", fontsize="medium")
            continue
        for name, values in lines.items():
            axes.plot(time, values, f"C{names.index(name)}", linewidth=1.1, label=_literal(name))
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
    if not is_stacked:
        all_axes[0].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    all_axes[-1].set_xlabel("time")
    return figure


def energy_figure(energy: Arrays) -> Figure:
    figure = Figure(figsize=(8.5, 5.2), layout="constrained")
    parts, drift = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    for name, values in energy.items():
        if name in ("kinetic", "strain") or (name not in ("time", "drift") and values.any()):
            is_part = name in ("plastic_work", "friction_work", "contact")
            style = "--" if is_part else "-"
            parts.plot(energy["time"], values, style, linewidth=1.1, label=name.replace("_", " "))
    parts.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    parts.set_ylabel("energy")
    drift.plot(energy["time"], energy["drift"], color="0.3", linewidth=1.1)
    drift.set(xlabel="time", ylabel="drift of\nthe balance")
    for axes in (parts, drift):
        axes.grid(alpha=0.3)
    return figure
