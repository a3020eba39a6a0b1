"""Draws the last frame of a series into one file. `dualdyn plot` does that and more.

Usage: python -m dualdyn.picture FIELDS.pvd PICTURE.png
"""

import sys
from pathlib import Path

if not __package__:  # it was started by its path
    sys.path[0] = str(Path(__file__).resolve().parent.parent)

from dualdyn._frames import Frames
from dualdyn._plot_fields import Choices, still
from dualdyn._result import Result, load


def draw(series: str, picture: str) -> None:
    """The deformed body, coloured by von Mises' stress if it has one."""
    folder = Path(series).parent
    result = load(folder) if (folder / "summary.json").exists() else Result(folder, {})
    result._frames = Frames(Path(series))
    field = "von_mises" if "von_mises" in result.frames[-1] else None
    still(result, Choices(field)).savefig(picture, dpi=100)


if __name__ == "__main__":
    draw(sys.argv[1], sys.argv[2])
