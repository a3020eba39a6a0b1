"""Prints the manual's tables of errors that no study gives, as Markdown's rows.

Usage: ./dev python bench/accuracy_tables.py [preset] [echoes] [rubber] [hinges] [membrane]
"""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

import dualdyn

Tables = dict[str, Any]


def print_row(label: object, cells: Iterable[str]) -> None:
    print(f"| {label} | {' | '.join(cells)} |", flush=True)


def lame_error(degree: int, per_wavelength: int, quadrature: str) -> float:
    """In a free unit square, whose middle control points slide by up to 0.12."""
    k, omega = 16 * np.pi, 16 * np.pi / np.sqrt(1.3)
    shape = [f"cos({k}*x)*sin({k}*y)", f"-sin({k}*x)*cos({k}*y)"]
    net = [[0, 0], [0.6, 0], [1, 0], [0, 0.41], [0.4, 0.62], [1, 0.58], [0, 1], [0.43, 1], [1, 1]]
    case = {
        "geometry": {
            "patch": dualdyn.Patch(2, [[0, 0, 0, 1, 1, 1]] * 2, np.array(net)),
            "degree": degree,
            "subdivisions": 8 * per_wavelength,
        },
        "scheme": {"preset": "high-order", "quadrature": quadrature},
        "material": {"density": 1, "young": 1, "poisson": 0.3},
        "initial": {"displacement": shape},
        "exact": {"displacement": [f"{own}*cos({omega}*t)" for own in shape]},
        "time": {"end": 10.125 * 2 * np.pi / omega},
    }
    return float(dualdyn.run(case).summary["l2_error"])


def preset() -> None:
    meshes = [(count, "lean") for count in (3, 4, 5, 6, 8, 16)] + [(16, "reduced")]
    for degree in range(5, 9):
        errors = (lame_error(degree, *mesh) for mesh in meshes)
        print_row(f"Degree {degree}", (f"{error:.0e}".replace("e-0", "e-") for error in errors))


def ground_traces(materials: list[Tables], has_surface: bool, beyond: float) -> Any:
    """The part of interest is 2.3 by 1, and the elements are 0.05 long."""
    receivers = [[1.9, 0.0 if has_surface else -0.1], [1.9, -0.9], [0.8, -0.9]]
    heights = [-1 - beyond, -0.4, 0 if has_surface else beyond]
    case = {
        "geometry": {
            "box": [[-0.3 - beyond, 2 + beyond], heights],
            "degree": 7,
            "element_size": 0.05,
        },
        "scheme": {"preset": "high-order"},
        "material": materials,
        "boundary": {
            "side": ["u0", "u1", "v0"] if has_surface else "all",
            "absorbing_layer": min(beyond, 1.2),
        },
        "load": {
            "force": [0.3, -1],
            "point": [0, 0] if has_surface else [-0.1, -0.2],
            "time": "ricker(t - 0.6, 2)",
        },
        "probe": [{"name": str(i), "point": point} for i, point in enumerate(receivers)],
        "time": {"end": 5, "step": 0.002},
    }
    return np.array([probe.displacement for probe in dualdyn.run(case).probes.values()])


def echoes() -> None:
    soft = {"where": "y > -0.4", "density": 1, "vp": 2.2, "vs": 1}
    grounds: list[tuple[str, list[Tables], bool]] = [
        (
            "Rock all round, with the source in a corner",
            [{"density": 1, "vp": 1.8, "vs": 1}],
            False,
        ),
        (
            "A soft layer on rock, struck at its surface",
            [soft, {"density": 1.2, "vp": 3, "vs": 1.7}],
            True,
        ),
        ("A half-space with vp = 3 vs, likewise", [{"density": 1, "vp": 3, "vs": 1}], True),
    ]
    for label, materials, has_surface in grounds:
        far = ground_traces(materials, has_surface, 7.8)
        errors = (ground_traces(materials, has_surface, 0.05 * n) - far for n in (8, 12, 16, 24))
        peaks = np.abs(far).max(axis=(1, 2))
        shares = (np.max(np.abs(error).max(axis=(1, 2)) / peaks) for error in errors)
        print_row(label, (f"{100 * share:.2g} %" for share in shares))


def rubber() -> None:
    case = {
        "geometry": {"box": [4, 1, 1]},
        "material": {"density": 1, "young": 3, "poisson": 0.4999},
        "boundary": {"side": "u0", "fix": "all"},
        "load": {"gravity": [0, 0, 1]},
        "probe": {"name": "tip", "point": [4, 0.5, 0.5]},
    }
    rules = [
        "scheme.quadrature=gauss",
        "scheme.quadrature=reduced",
        "material.selective_integration=true",
    ]
    for degree, across in ((1, 4), (2, 2), (3, 2), (3, 6)):
        mesh = [
            f"geometry.degree={degree}",
            f"geometry.subdivisions={[4 * across, across, across]}",
        ]
        sags = (dualdyn.static(case, [*mesh, rule]).probes["tip"].displacement[2] for rule in rules)
        print_row(
            f"{degree}, with {4 * across} × {across} × {across}", (f"{sag:.1f}" for sag in sags)
        )


def hinges() -> None:
    def step(cuts: list[int], degree: int, thickness: float) -> float:
        geometry = {"box": [cuts, cuts], "degree": degree, "element_size": 1}
        material = {"density": 1, "young": 1, "poisson": 0.3, "thickness": thickness}
        return float(dualdyn.check({"geometry": geometry, "material": material})["critical_step"])

    for thickness in (0.2, 1.0):
        ratios = (
            step([0, 12, 24], p, thickness) / step([0, 24], p, thickness) for p in range(2, 6)
        )
        print_row(f"{thickness:g}", (f"{ratio:.2f}" for ratio in ratios))


def membrane() -> None:
    exact = 226.225  # of a Ritz series, which the tests have
    case = {
        "geometry": {
            "patch": dualdyn.Patch(1, [0, 0, 1, 1], [[0.1, 0, 0], [0.1, 0, 0.2]]),
            "revolve": {"axis": "z", "angle": 90},
        },
        "material": {"density": 7800, "young": 200e9, "poisson": 0.3, "thickness": 1e-4},
        "boundary": [{"side": "u0", "clamp": True}, {"side": ["u1", "v0", "v1"], "symmetry": True}],
    }
    for per_wave in (4, 8, 16):
        meshes = (
            {"geometry.degree": p, "geometry.subdivisions": [64, 2 * per_wave]} for p in range(2, 6)
        )
        found = (dualdyn.modes(case, mesh, count=1).frequency[0] for mesh in meshes)
        print_row(per_wave, (f"{frequency / exact:.3f}" for frequency in found))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the coarse meshes are meant
    tables = {table.__name__: table for table in (preset, echoes, rubber, hinges, membrane)}
    for name in sys.argv[1:] or tables:
        print(name)
        tables[name]()
