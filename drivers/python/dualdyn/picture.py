"""Draws frames of a solid's run.

Usage: python -m dualdyn.picture FIELDS.pvd PICTURE.png [TIME ...]
Without times it draws the last frame: the deformed body, coloured by von Mises' stress. With times
it draws a ground at each of them, seen from above and coloured by its velocity along z.
It needs PyVista (pip install pyvista).
"""

import sys

import numpy as np
import pyvista


def draw(series: str, picture: str) -> None:
    reader = pyvista.PVDReader(series)
    reader.set_active_time_value(reader.time_values[-1])
    body = reader.read()[0].warp_by_vector("displacement")
    normal, shear = body["stress"][:, :3], body["stress"][:, 3:]
    differences = normal - np.roll(normal, 1, axis=1)
    body["von Mises stress"] = np.sqrt((differences**2).sum(1) / 2 + 3 * (shear**2).sum(1))

    plotter = pyvista.Plotter(off_screen=True, window_size=[900, 480])
    plotter.add_mesh(
        body,
        scalars="von Mises stress",
        smooth_shading=True,
        split_sharp_edges=True,
        ambient=0.25,
        scalar_bar_args={"fmt": "%.1e", "position_x": 0.48, "width": 0.45, "n_labels": 3},
    )
    plotter.view_vector((1.0, 0.45, 0.75), viewup=(0, 1, 0))
    plotter.camera.zoom(1.55)
    plotter.screenshot(picture)


def draw_ground(series: str, picture: str, times: list[float]) -> None:
    reader = pyvista.PVDReader(series)
    across = min(len(times), 2)
    down = -(-len(times) // across)
    plotter = pyvista.Plotter(
        off_screen=True, shape=(down, across), window_size=[560 * across, 340 * down], border=False
    )
    for panel, time in enumerate(times):
        nearest = reader.time_values[int(np.argmin(np.abs(np.array(reader.time_values) - time)))]
        reader.set_active_time_value(nearest)
        ground = reader.read()[0]
        # Each panel has a name of its own for this, and so its own scale.
        name = f"velocity along z at t = {nearest:.3g}"
        ground[name] = ground["velocity"][:, 2]
        peak = 0.7 * float(np.abs(ground[name]).max())
        plotter.subplot(panel // across, panel % across)
        plotter.add_mesh(
            ground,
            scalars=name,
            cmap="RdBu_r",
            clim=(-peak, peak),
            smooth_shading=True,
            ambient=0.15,
            scalar_bar_args={"fmt": "%.1e", "position_x": 0.2, "width": 0.6, "n_labels": 2},
        )
        plotter.view_vector((0.0, -1.0, 0.75), viewup=(0, 0, 1))
        plotter.camera.zoom(1.9)
        plotter.camera.SetWindowCenter(0.0, -0.33)
    plotter.screenshot(picture)


if __name__ == "__main__":
    if len(sys.argv) > 3:
        draw_ground(sys.argv[1], sys.argv[2], [float(time) for time in sys.argv[3:]])
    else:
        draw(sys.argv[1], sys.argv[2])
