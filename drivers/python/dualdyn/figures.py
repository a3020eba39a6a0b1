"""Draws the figures that a results folder describes in figures.json, from its CSV tables.

The command line carries a copy of this file and runs it, so it imports nothing of its package.
Usage: python -m dualdyn.figures FOLDER
"""

from __future__ import annotations

import csv
import json
import math
import sys
from pathlib import Path
from typing import Any

NO_MATPLOTLIB = 5

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
except ImportError:
    if __name__ == "__main__":
        sys.exit(NO_MATPLOTLIB)
    raise

Row = dict[str, str]
Spec = dict[str, Any]

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
COLOURS += ["#882255", "#999933", "#332288", "#44AA99"]
DASHES = ["-", "--", ":", "-."]
MARKERS = ["o", "s", "^", "D", "v", "P", "X", "*", "<"]


def read_rows(folder: Path, spec: Spec) -> list[Row]:
    def is_selected(row: Row) -> bool:
        return all(
            row[column] == value if isinstance(value, str) else float(row[column]) == value
            for column, value in spec["only"].items()
        )

    with (folder / f"{spec['table']}.csv").open(newline="", encoding="utf-8") as file:
        return [
            row for row in csv.DictReader(file) if is_selected(row) and row[spec["y"]["column"]]
        ]


def group(rows: list[Row], column: str) -> dict[str, list[Row]]:
    """By a column's values, in their first order. A number is named after its column."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        value = row.get(column, "")
        groups.setdefault(f"{column} = {value}" if value.isdigit() else value, []).append(row)
    return groups


def numbers(rows: list[Row], column: str) -> list[float]:
    return [float(row[column]) for row in rows]


def line_style(colour: int, dashes: int, points: int) -> dict[str, Any]:
    return {
        "color": COLOURS[colour % len(COLOURS)],
        "linestyle": DASHES[dashes % len(DASHES)],
        "marker": MARKERS[colour % len(MARKERS)] if points <= 24 else "",
        "markersize": 4,
        "markerfacecolor": "none",
        "linewidth": 1.2,
    }


def draw_lines(axes: Axes, rows: list[Row], spec: Spec, keys: dict[str, list[str]]) -> None:
    for colour, coloured in group(rows, spec["colour"]).items():
        for dashes, line in group(coloured, spec["dashes"]).items():
            style = line_style(
                keys["colour"].index(colour), keys["dashes"].index(dashes), len(line)
            )
            axes.plot(
                numbers(line, spec["x"]["column"]), numbers(line, spec["y"]["column"]), **style
            )
    axes.grid(alpha=0.3)


def draw_pattern(axes: Axes, rows: list[Row], spec: Spec) -> None:
    entries = numbers(rows, spec["dot_size"])
    largest = max(abs(entry) for entry in entries)
    axes.scatter(
        numbers(rows, spec["x"]["column"]),
        numbers(rows, spec["y"]["column"]),
        s=[1 + 110 * abs(entry) / largest for entry in entries],
        c=[COLOURS[0 if entry > 0 else 1] for entry in entries],
        linewidths=0,
    )
    axes.invert_yaxis()
    axes.set_aspect("equal")


def label_axes(axes: Axes, spec: Spec) -> None:
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        axis.set_label_text(spec[name]["label"])
        if spec[name]["log"]:
            axes.set(**{f"{name}scale": "log"})
        if spec[name]["range"]:
            axes.set(**{f"{name}lim": spec[name]["range"]})
        low, high = axis.get_view_interval()
        if spec[name]["log"] and high < 6 * low:
            axes.set(**{f"{name}lim": (low / 2.5, 2.5 * high)})
        if spec[name]["log"] and high < 200 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())


def add_legend(figure: Figure, keys: dict[str, list[str]], points: int) -> None:
    alike = keys["dashes"] == keys["colour"]
    lines = [
        Line2D([], [], label=name, **line_style(index, index if alike else 0, points))
        for index, name in enumerate(keys["colour"])
        if name
    ]
    for index, name in enumerate([] if alike else keys["dashes"]):
        style: dict[str, Any] = {"color": "grey", "linestyle": DASHES[index % len(DASHES)]}
        if name:
            lines.append(Line2D([], [], label=name, **style))
    if lines:
        figure.legend(handles=lines, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def draw(folder: Path, spec: Spec) -> None:
    rows = read_rows(folder, spec)
    panels = group(rows, spec["panel"])
    keys = {key: list(group(rows, spec[key])) for key in ("colour", "dashes")}
    across = 2 if len(panels) == 4 else min(len(panels), 4 if len(panels) % 4 == 0 else 3)
    down = math.ceil(len(panels) / across)
    size = (max(6.5, 3.9 * across), max(4.2, 3.3 * down))
    if spec.get("stacked"):
        across, down, size = 1, len(panels), (10, 2.6 * len(panels))
    figure = Figure(figsize=size, layout="constrained")
    for place, (title, panel) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(down, across, place, title=title)
        if spec["dot_size"]:
            draw_pattern(axes, panel, spec)
        else:
            draw_lines(axes, panel, spec, keys)
        label_axes(axes, spec)
    figure.suptitle(spec["title"])
    first_line = group(next(iter(panels.values())), spec["colour"])
    add_legend(figure, keys, len(next(iter(first_line.values()))) // len(keys["dashes"]))
    figure.savefig(folder / f"{spec['name']}.png", dpi=90, bbox_inches="tight")


def draw_all(folder: Path) -> None:
    """Draws NAME.png for every figure of the folder."""
    for spec in json.loads((folder / "figures.json").read_text(encoding="utf-8"))["figures"]:
        draw(folder, spec)


if __name__ == "__main__":
    draw_all(Path(sys.argv[1]))
