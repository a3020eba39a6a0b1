"""Prints the manual's tables of costs that `dualdyn bench` does not give, as Markdown's rows.

Usage: ./dev python bench/cost_tables.py [plasticity] [contact] [layers] [python]
The cases of a row are timed alternately, and each figure is the median of 15 ratios to the first.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import dualdyn
from accuracy_tables import Tables, print_row

# Before OpenMP may bind this thread to one of them, which a child process would inherit.
CORES = os.sched_getaffinity(0)
NEO_HOOKEAN = {"model": "neo-hookean"}
FLOWING = {"model": "plastic", "yield_stress": 1e-7, "hardening": 1e-3}
CUBES = ((2, 16), (2, 64), (3, 16), (3, 64))


def median_ratios(timers: Sequence[Callable[[], float]]) -> list[str]:
    seconds = np.array([[timer() for timer in timers] for _ in range(15)])
    return [f"{ratio:.2f}" for ratio in np.median(seconds[:, 1:] / seconds[:, :1], axis=0)]


def stepping_seconds(solver: dualdyn.Solver) -> float:
    start = time.perf_counter()
    solver.advance(10 if solver.properties.dofs > 1e5 else 100)
    return time.perf_counter() - start


def compare_steps(label: str, models: Sequence[dualdyn.Model]) -> None:
    solvers = [dualdyn.Solver(model) for model in models]
    for solver in solvers:
        solver.advance(60)
    ratios = median_ratios([partial(stepping_seconds, solver) for solver in solvers])
    print_row(f"{label}, with {solvers[0].properties.dofs:,}", ratios)


def cube(degree: int, elements: int, material: Tables, contact: Any = None) -> dualdyn.Model:
    """It is pressed together, and on to the plane z = 0."""
    case = {
        "geometry": {"box": [1, 1, 1], "degree": degree, "subdivisions": elements},
        "material": {"density": 1, "young": 1, "poisson": 0.3, **material},
        "initial": {"velocity": ["0.02*x", "0.02*y", "-0.05*z - 0.001"]},
        "contact": contact,
        "time": {"step": 1e-4},
    }
    return dualdyn.Model(case)


def plasticity() -> None:
    table = [[0, 1e-7], [1e-4, 2e-7], [1e-3, 3e-7], [1e-2, 4e-7], [1, 1e-6]]
    heated = {"b": 1e-7, "n": 0.2, "c": 0.01, "m": 1.1, "reference_rate": 1e-6}
    heated |= {"reference_temperature": 0, "melting_temperature": 1, "specific_heat": 1}
    materials: list[Tables] = [
        NEO_HOOKEAN,
        {"model": "plastic", "yield_stress": 0.3},
        FLOWING,
        {"model": "plastic", "yield_stress": table},
        {"model": "plastic", "yield_stress": 1e-7, "johnson_cook": heated},
        {**FLOWING, "bulk_viscosity": True},
    ]
    for degree, elements in CUBES:
        compare_steps(str(degree), [cube(degree, elements, own) for own in materials])


def contact() -> None:
    floor = {"plane": {"point": [0, 0, 0], "normal": [0, 0, 1]}, "friction": 0.2}
    materials: list[Tables] = [NEO_HOOKEAN, FLOWING, {"model": "elastic"}]
    for material in materials:
        for degree, elements in CUBES:
            models = [cube(degree, elements, material, own) for own in (None, floor)]
            compare_steps(f"{material['model']}, degree {degree}", models)


def layers() -> None:
    """LOH.3 with the default scheme. The study `loh` has the same for the preset."""
    case = dualdyn.example_path("loh3.toml").read_text(encoding="utf-8")
    elastic = "\n".join(line for line in case.splitlines() if not line.startswith("attenuation"))
    cheap = ["scheme.preset=default", "geometry.degree=3", "constants.size=100"]
    models = [
        dualdyn.Model(text, *cheap, *sides)
        for text in (elastic, case)
        for sides in (["boundary=[]"], [])
    ]
    compare_steps("LOH.3", models)


def python() -> None:
    """The time of a run's steps from Python, over that of the program."""

    def program_seconds(overrides: Sequence[str]) -> float:
        with tempfile.TemporaryDirectory() as folder:
            words = ["run", str(dualdyn.example_path()), "--json", "--output", folder]
            words += [word for own in overrides for word in ("--set", own)]
            printed = subprocess.check_output(
                [sys.executable, "-m", "dualdyn", *words],
                preexec_fn=lambda: os.sched_setaffinity(0, CORES),
            )
        return float(json.loads(printed)["stepping_seconds"])

    def own_seconds(overrides: Sequence[str]) -> float:
        return float(dualdyn.run(dualdyn.example_path(), overrides).summary["stepping_seconds"])

    for mesh, steps in (([24, 2, 12], 5000), ([120, 10, 60], 200)):
        overrides = [f"geometry.subdivisions={mesh}", f"time.steps={steps}", "output={}"]
        timers = [partial(timer, overrides) for timer in (program_seconds, own_seconds)]
        print_row(f"The demo with {mesh} elements", median_ratios(timers))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    tables = {table.__name__: table for table in (plasticity, contact, layers, python)}
    for name in sys.argv[1:] or tables:
        print(name)
        tables[name]()
