import os
import subprocess

import pytest


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the program, which must end with `code`, and returns all that it prints."""

    def run(*words, code=0):
        program = os.environ["DUALDYN_PROGRAM"]
        done = subprocess.run([program, *map(str, words)], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stderr + done.stdout

    return run


@pytest.fixture
def string():
    """sin(πx) cos(πt), for one period."""
    return {
        "geometry": {"box": [1.0], "degree": 4, "subdivisions": 20},
        "material": {"model": "wave", "density": 1, "modulus": 1},
        "boundary": {"side": "all", "fix": "all"},
        "initial": {"displacement": "sin(pi*x)"},
        "time": {"end": 2.0, "step": 1e-3},
        "probe": {"name": "middle", "point": [0.5]},
    }


@pytest.fixture
def beam():
    """A cantilever in pure bending: the stress is xx = 6 y, whose moment is 0.032."""
    return {
        "geometry": {"box": [2.0, [-0.2, 0.2]], "degree": 3, "subdivisions": [8, 2]},
        "material": {"density": 2, "young": 1000, "poisson": 0.0},
        "boundary": {"name": "wall", "side": "u0", "fix": "all"},
        "load": {"side": "u1", "traction": ["6*y", 0]},
        "probe": {"name": "top", "point": [1.0, 0.2]},
    }
