"""Draws the last frame of a solid's run: the deformed body, coloured by von Mises' stress.

Usage: python -m dualdyn.picture FIELDS.pvd PICTURE.png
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


if __name__ == "__main__":
    draw(sys.argv[1], sys.argv[2])
