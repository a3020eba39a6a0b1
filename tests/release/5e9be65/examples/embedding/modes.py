"""The operators in SciPy: the lowest frequencies of a membrane, and a run of the demo case."""

import sys

import numpy as np

import dualdyn


def lowest_frequencies() -> bool:
    model = dualdyn.Model()
    model.add_box([1.0, 1.0])
    model.refine(degree=3, subdivisions=12)
    model.add_material("wave", density=1.0, modulus=1.0)
    for side in ("u0", "u1", "v0", "v1"):
        model.fix(side)

    operators = dualdyn.Operators(model)
    product = operators.inverse_mass @ operators.stiffness  # any of SciPy's solvers takes it
    squares = np.sort(np.linalg.eigvals(product @ np.eye(product.shape[0])).real)
    found = np.sqrt(squares[-operators.properties.free_dofs :][:4]) / np.pi
    exact = np.sqrt([2, 5, 5, 8])
    print(f"omega / pi = {found}, exactly {exact}")
    return bool(np.allclose(found, exact, rtol=1e-4))


def run_demo() -> bool:
    solver = dualdyn.Solver(dualdyn.Model(dualdyn.example_path(), "time.end=0.3"))
    history = solver.finish()
    print(f"the crown of the dam moves by up to {np.abs(history.displacement).max():.4g} m")
    return solver.energy_error < 1e-9


if __name__ == "__main__":
    sys.exit(0 if lowest_frequencies() and run_demo() else 1)
