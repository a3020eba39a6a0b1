"""A case from NumPy's arrays: a curved strip, a sampled load and a computed initial velocity."""

from typing import Any

import numpy as np

import dualdyn

along = np.linspace(0.0, 4.0, 6)
points = [[(x, 0.3 * np.sin(np.pi * x / 4) + y) for y in (0.0, 0.2)] for x in along]
strip = dualdyn.Patch([2, 1], [[0, 0, 0, 1, 2, 3, 4, 4, 4], [0, 0, 1, 1]], points)

time = np.linspace(0.0, 0.02, 201)
pulse = np.column_stack([time, np.sin(np.pi * time / 0.02) ** 2])

case: dict[str, Any] = {
    "geometry": {"patch": strip, "degree": 3, "subdivisions": [8, 3]},
    "material": {"density": 2500, "young": 30e9, "poisson": 0.2},
    "boundary": [{"name": "ends", "side": ["u0", "u1"], "fix": "all"}],
    "load": [{"side": "v1", "pressure": 1e5, "time": pulse}],
    "initial": {"velocity": lambda x, y, z: [0.0, 0.1 * np.sin(np.pi * x / 4) ** 2]},
    "time": {"end": 0.04},
    "probe": [{"name": "crown", "parameter": [0.5, 1.0]}],
}
result = dualdyn.run(case)
print(result)
print("the crown sinks by up to", -result.probes["crown"].displacement[:, 1].min())
print("stresses at the end:", result.evaluate("von_mises", [[1.0, 0.3], [2.0, 0.4]]))
print("frequencies:", dualdyn.modes(case, count=3).frequency)
print("pictures:", *result.plot("results/arrays"))
