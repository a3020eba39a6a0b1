"""Draws frames of the run of a solid or a shell.

Usage: python -m dualdyn.picture FIELDS.pvd PICTURE.png [--quarter | TIME ...]
Without times it draws the last frame: the deformed body, coloured by von Mises' stress or by the
plastic strain. With times it draws a ground at each of them, seen from above and coloured by its
velocity along z.
With --quarter it draws the mirror images in x = 0 and y = 0 in place of the body, and so a whole
one with a quarter cut away.
It needs PyVista (pip install pyvista).
"""

import sys

import numpy as np
import pyvista


def draw(series: str, picture: str, is_quarter: bool = False) -> None:
    reader = pyvista.PVDReader(series)
    reader.set_active_time_value(reader.time_values[-1])
    body = reader.read()[0].warp_by_vector("displacement")
    is_shell = "top_stress" in body.point_data
    if is_shell:
        body["von Mises stress"] = body["von_mises"]
    else:
        normal, shear = body["stress"][:, :3], body["stress"][:, 3:]
        differences = normal - np.roll(normal, 1, axis=1)
        body["von Mises stress"] = np.sqrt((differences**2).sum(1) / 2 + 3 * (shear**2).sum(1))

    is_plastic = "plastic_strain" in body.point_data
    if is_plastic:
        body["plastic strain"] = body["plastic_strain"]
    if is_quarter:
        signs = [(-1, 1, 1), (-1, -1, 1), (1, -1, 1)]
        images = [body.cast_to_unstructured_grid().copy() for _ in signs]
        for image, sign in zip(images, signs, strict=True):
            image.points = image.points * sign
        body = pyvista.merge(images, merge_points=False)

    plotter = pyvista.Plotter(off_screen=True, window_size=[900, 480])
    # The shape of a shell shows only in its shading, which needs light colours.
    bar = (
        {"vertical": True, "position_x": 0.78} if is_shell else {"position_x": 0.48, "width": 0.45}
    )
    plotter.add_mesh(
        body,
        scalars="plastic strain" if is_plastic else "von Mises stress",
        cmap="YlOrRd" if is_shell else "viridis",
        smooth_shading=True,
        split_sharp_edges=True,
        ambient=0.1 if is_shell else 0.25,
        specular=0.4 if is_shell else 0.0,
        scalar_bar_args={"fmt": "%.1e", "n_labels": 3, **bar},
    )
    plotter.view_vector((1.0, 0.45, 0.9 if is_shell else 0.35 if is_quarter else 0.75), (0, 1, 0))
    plotter.camera.zoom(1.05 if is_shell else 1.3 if is_quarter else 1.55)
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
    if sys.argv[3:] == ["--quarter"]:
        draw(sys.argv[1], sys.argv[2], is_quarter=True)
    elif len(sys.argv) > 3:
        draw_ground(sys.argv[1], sys.argv[2], [float(time) for time in sys.argv[3:]])
    else:
        draw(sys.argv[1], sys.argv[2])
